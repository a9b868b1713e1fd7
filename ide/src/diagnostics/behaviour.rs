//! From verdicts to warnings. One cause gets one diagnostic, and what the author expects gets none.

use petrel_analysis::{Flaw, Property, Report, Witness};
use petrel_net::{Marking, Net, Node, PlaceId, Sequence};
use petrel_syntax::Claim;

use super::{Code, Diagnostic, capped, nodes};
use crate::model::Model;
use crate::wording;

pub(super) fn warnings(model: &Model, net: &Net, report: &Report) -> Vec<Diagnostic> {
    let case = Case { model, net, report };
    let mut found = match report.classes.workflow_ends() {
        Some((source, _)) => case.workflow(source),
        // A net whose transitions are yet to be typed is not worth a warning.
        None if net.transitions().is_empty() => Vec::new(),
        None => case.progress(),
    };
    let is_new =
        |growth: &Diagnostic| found.iter().all(|other| other.code != Code::Unsound || other.span != growth.span);
    let growth = case.growth().filter(is_new);
    found.extend(growth);
    found
}

struct Case<'a> {
    model: &'a Model,
    net: &'a Net,
    report: &'a Report,
}

impl Case<'_> {
    fn failure(&self, property: Property) -> Option<&Witness> {
        let verdict = self.report.verdicts.get(&property)?;
        (verdict.value == Some(false)).then_some(&verdict.witness)
    }

    fn is_meant(&self, property: Property) -> bool {
        let denial = Claim::Property { name: property.name(), value: false };
        self.model.document.expectations.iter().any(|expectation| expectation.claim == denial)
    }

    fn surprise(&self, property: Property) -> Option<&Witness> {
        self.failure(property).filter(|_| !self.is_meant(property))
    }

    fn diagnostic(&self, code: Code, property: Property, node: Option<Node>) -> Diagnostic {
        let verdict = &self.report.verdicts[&property];
        let plain = || format!("the net is {}", wording::property_value(property, Some(false)));
        let message = wording::finding(self.net, property, verdict).unwrap_or_else(plain);
        let notes = Vec::from_iter(wording::steps(self.net, &verdict.witness));
        Diagnostic { notes, ..Diagnostic::on(self.model, code, node, message) }
    }

    fn growth(&self) -> Option<Diagnostic> {
        let (code, property) = match self.failure(Property::Bounded) {
            Some(_) => (Code::Unbounded, Property::Bounded),
            None => (Code::NotStructurallyBounded, Property::StructurallyBounded),
        };
        let place = wording::growing_place(self.net, self.surprise(property)?);
        let mut diagnostic = self.diagnostic(code, property, place.map(Node::Place));
        if self.report.value(Property::Bounded) == Some(true) {
            diagnostic.notes.push("from this initial marking the net is bounded".to_owned());
        }
        Some(diagnostic)
    }

    /// A deadlock explains "not live", which in turn explains "not reversible". A dead transition explains "not live".
    fn progress(&self) -> Vec<Diagnostic> {
        let deadlock = self.failure(Property::DeadlockFree);
        let mut found = Vec::new();
        if !deadlock.is_some_and(is_at_the_start) {
            found = self.dead_transitions();
        }
        if deadlock.is_some() {
            found.extend(self.deadlock());
        } else if self.failure(Property::Live).is_some() && self.failure(Property::QuasiLive).is_none() {
            found.extend(self.surprise(Property::Live).map(|_| self.starvation(Code::NotLive, Property::Live)));
        } else if let Some(witness) = self.surprise(Property::Reversible) {
            let last = witness.sequence.as_ref().and_then(last_firing);
            let mut diagnostic = self.diagnostic(Code::NotReversible, Property::Reversible, last);
            diagnostic.label = last.map(|last| format!("the last step is {}", wording::name(self.net, last)));
            found.push(diagnostic);
        }
        found
    }

    fn dead_transitions(&self) -> Vec<Diagnostic> {
        let warnings = |_| capped(nodes::dead_transitions(self.model, self.net, self.report));
        self.surprise(Property::QuasiLive).map_or_else(Vec::new, warnings)
    }

    /// The warning also stands for "not live", so to expect either silences it.
    fn deadlock(&self) -> Option<Diagnostic> {
        let witness = self.surprise(Property::DeadlockFree).filter(|_| !self.is_meant(Property::Live))?;
        let ends_properly = self.marking_after(witness).is_some_and(|marking| self.is_final(&marking));
        (!ends_properly).then(|| self.starvation(Code::Deadlock, Property::DeadlockFree))
    }

    fn marking_after(&self, witness: &Witness) -> Option<Marking> {
        self.net.replay(self.net.initial_marking(), witness.sequence.as_ref()?).ok()
    }

    fn is_final(&self, marking: &Marking) -> bool {
        let only_in = |sink| marking.iter().enumerate().all(|(place, &tokens)| tokens == i64::from(place == sink));
        match self.net.final_marking() {
            Some(end) => end == marking,
            None => self.report.classes.workflow_ends().is_some_and(|(_, sink)| only_in(sink)),
        }
    }

    fn starvation(&self, code: Code, property: Property) -> Diagnostic {
        let witness = &self.report.verdicts[&property].witness;
        let siphon = witness.siphon.as_deref().unwrap_or_default();
        let place = witness.place.or(siphon.first().copied());
        let node = place.map(Node::Place).or(witness.transition.map(Node::Transition));
        let mut diagnostic = self.diagnostic(code, property, node);
        if let Some(place) = place.filter(|place| siphon.contains(place)) {
            let is_empty = self.marking_after(witness).is_some_and(|marking| siphon.iter().all(|&id| marking[id] == 0));
            let verb = if is_at_the_start(witness) { "is" } else { "runs" };
            let fate = format!("{verb} {} for good", if is_empty { "empty" } else { "short of tokens" });
            let others: Vec<_> = siphon.iter().copied().filter(|&other| other != place).collect();
            let company = if others.is_empty() {
                String::new()
            } else {
                format!(", with {}", wording::places(self.net, &others))
            };
            diagnostic.label = Some(format!("{} {fate}{company}", wording::place(self.net, place)));
        }
        diagnostic.blame(self.model, siphon.iter().copied().map(Node::Place), "is in the deadlocked siphon");
        diagnostic
    }

    /// A workflow is meant to end, so soundness speaks for all that can go wrong on the way.
    fn workflow(&self, source: PlaceId) -> Vec<Diagnostic> {
        let mut found = Vec::from_iter(self.surprise(Property::Sound).map(|witness| self.unsound(witness)));
        if self.net.initial_marking()[source] == 0 {
            if self.surprise(Property::DeadlockFree).is_some() {
                let name = wording::place(self.net, source);
                let message = format!("nothing can fire, because the workflow's source {name} has no token");
                let help = Some(format!("put 1 token in {name}; soundness is judged as if it were there"));
                let warning = Diagnostic::on(self.model, Code::Deadlock, Some(Node::Place(source)), message);
                found.push(Diagnostic { help, ..warning });
            }
        } else if self.report.done && self.report.value(Property::Sound).is_none() {
            found.extend(self.dead_transitions());
            found.extend(self.deadlock());
        }
        found
    }

    fn unsound(&self, witness: &Witness) -> Diagnostic {
        let (place, transition) = (witness.place.map(Node::Place), witness.transition.map(Node::Transition));
        let blamed = if witness.flaw == Some(Flaw::DeadTransition) { transition } else { place.or(transition) };
        let node = blamed.or(witness.sequence.as_ref().and_then(last_firing));
        self.diagnostic(Code::Unsound, Property::Sound, node)
    }
}

fn is_at_the_start(witness: &Witness) -> bool {
    witness.sequence.as_ref().is_some_and(Sequence::is_empty)
}

fn last_firing(sequence: &Sequence) -> Option<Node> {
    let mut last = None;
    sequence.for_each_count(&mut |transition, _| last = Some(Node::Transition(transition)));
    last
}
