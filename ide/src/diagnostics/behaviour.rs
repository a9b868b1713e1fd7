//! From verdicts to warnings. One cause gets one diagnostic, and what the author expects gets none.

use petrel_analysis::{Flaw, IBig, Property, Report, Witness};
use petrel_net::{Marking, Net, Node, PlaceId, Sequence};
use petrel_syntax::Claim;

use super::{Code, Diagnostic, capped, nodes};
use crate::model::Model;
use crate::story::{self, Story};
use crate::{runs, wording};

/// A run of so many names or fewer shares a note with the marking that it leaves.
const SHORT_RUN: usize = 8;
const UNTIMED: &str = "this is about the untimed net; the times in the file may rule it out";

/// Which failures to warn of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Failures {
    Unexpected,
    All,
}

pub(super) fn warnings(model: &Model, net: &Net, report: &Report, failures: Failures) -> Vec<Diagnostic> {
    let case = Case { model, net, report, failures };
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
    if model.is_timed() {
        // Times only take runs away, so they cannot help a transition that never fires.
        let depends_on_a_run = |warning: &&mut Diagnostic| warning.steps.is_some();
        found.iter_mut().filter(depends_on_a_run).for_each(|warning| warning.notes.push(UNTIMED.to_owned()));
    }
    found
}

struct Case<'a> {
    model: &'a Model,
    net: &'a Net,
    report: &'a Report,
    failures: Failures,
}

impl<'a> Case<'a> {
    fn failure(&self, property: Property) -> Option<&'a Witness> {
        let verdict = self.report.verdicts.get(&property)?;
        (verdict.value == Some(false)).then_some(&verdict.witness)
    }

    fn is_meant(&self, property: Property) -> bool {
        let denial = Claim::Property { name: property.name(), value: false };
        let mut claims = self.model.document.expectations.iter().map(|expectation| &expectation.claim);
        self.failures == Failures::Unexpected && claims.any(|claim| *claim == denial)
    }

    fn surprise(&self, property: Property) -> Option<&'a Witness> {
        self.failure(property).filter(|_| !self.is_meant(property))
    }

    fn witness(&self, property: Property) -> &'a Witness {
        &self.report.verdicts[&property].witness
    }

    fn marking_after(&self, property: Property) -> Option<Marking> {
        let start = runs::start(self.net, self.report, property);
        self.net.replay(&start, self.witness(property).sequence.as_ref()?).ok()
    }

    fn story(&self, property: Property) -> Option<Story<'a>> {
        let start = runs::start(self.net, self.report, property);
        story::after(self.net, &start, self.witness(property).sequence.as_ref()?)
    }

    /// What a verdict's witness shows, without its steps.
    fn diagnostic(&self, code: Code, property: Property, node: Option<Node>) -> Diagnostic {
        let plain = || format!("the net is {}", wording::property_value(property, Some(false)));
        let message = wording::finding(self.net, property, &self.report.verdicts[&property]).unwrap_or_else(plain);
        Diagnostic::on(self.model, code, node, message)
    }

    /// Adds the steps of a witness, and where they leave the tokens.
    fn tell_run(&self, diagnostic: &mut Diagnostic, property: Property) {
        let witness = self.witness(property);
        let Some(steps) = wording::steps(self.net, witness) else { return };
        let end = self.marking_after(property).filter(|_| witness.pump.is_none());
        let tokens = end.map(|end| wording::marking(self.net, &runs::start(self.net, self.report, property), &end));
        match (tokens, witness.sequence.as_ref().map_or(0, wording::written_length)) {
            (Some(tokens), ..=SHORT_RUN) => {
                diagnostic.notes.push(format!("{steps} leaves {tokens}"));
                diagnostic.steps = Some(steps);
            }
            (tokens, _) => {
                diagnostic.tell_steps(steps);
                diagnostic.notes.extend(tokens.map(|tokens| format!("that leaves {tokens}")));
            }
        }
    }

    /// Sits on what the story blames.
    fn told(&self, code: Code, property: Property, story: &Story) -> Diagnostic {
        let mut labels = story.labels().into_iter();
        let (node, label) = labels.next().unzip();
        let mut diagnostic = Diagnostic { label, ..self.diagnostic(code, property, node) };
        labels.for_each(|(node, label)| diagnostic.label_too(self.model, node, label));
        self.tell_run(&mut diagnostic, property);
        diagnostic.notes.extend(story.notes());
        diagnostic
    }

    /// Where there is no story: it sits on the transition that the witness names, or else on its last step.
    fn untold(&self, code: Code, property: Property) -> Diagnostic {
        let witness = self.witness(property);
        let last = witness.sequence.as_ref().and_then(last_firing).filter(|_| witness.transition.is_none());
        let mut diagnostic = self.diagnostic(code, property, witness.transition.map(Node::Transition).or(last));
        diagnostic.label = last.map(|last| format!("the last step is {}", wording::name(self.net, last)));
        self.tell_run(&mut diagnostic, property);
        diagnostic
    }

    fn growth(&self) -> Option<Diagnostic> {
        let (code, property) = match self.failure(Property::Bounded) {
            Some(_) => (Code::Unbounded, Property::Bounded),
            None => (Code::NotStructurallyBounded, Property::StructurallyBounded),
        };
        let witness = self.surprise(property)?;
        let place = wording::growing_place(self.net, witness);
        let mut diagnostic = self.diagnostic(code, property, place.map(Node::Place));
        let gain = place.and_then(|place| wording::gains(self.net, witness).remove(&place));
        if let Some((place, gain)) = place.zip(gain).filter(|(_, gain)| *gain > IBig::ZERO) {
            let (gain, place) = (wording::count(gain, "token"), wording::place(self.net, place));
            diagnostic.label = match (&witness.pump, &witness.vector) {
                (Some(_), _) => Some(format!("each turn adds {gain} to {place}")),
                (None, Some(firings)) => {
                    let firings = wording::weighted_sum(self.net, firings);
                    Some(format!("given the tokens to fire, {firings} adds {gain} to {place} and lowers no place"))
                }
                (None, None) => None,
            };
        }
        self.tell_run(&mut diagnostic, property);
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
            found.extend(self.surprise(Property::Live).map(|_| self.starvation()));
        } else if self.surprise(Property::Reversible).is_some() {
            found.push(self.untold(Code::NotReversible, Property::Reversible));
        }
        found
    }

    fn dead_transitions(&self) -> Vec<Diagnostic> {
        let warnings = |_| capped(nodes::dead_transitions(self.model, self.net, self.report));
        self.surprise(Property::QuasiLive).map_or_else(Vec::new, warnings)
    }

    /// The warning also stands for "not live", so to expect either silences it.
    fn deadlock(&self) -> Option<Diagnostic> {
        let property = Property::DeadlockFree;
        self.surprise(property).filter(|_| !self.is_meant(Property::Live))?;
        if self.marking_after(property).is_some_and(|marking| runs::is_proper_end(self.net, self.report, &marking)) {
            return None;
        }
        let Some(story) = self.story(property) else { return Some(self.untold(Code::Deadlock, property)) };
        let mut diagnostic = self.told(Code::Deadlock, property, &story);
        if self.net.initial_marking().iter().all(|&tokens| tokens == 0) && is_at_the_start(self.witness(property)) {
            diagnostic.label = Some("no place has a token".to_owned());
        }
        Some(diagnostic)
    }

    fn starvation(&self) -> Diagnostic {
        let (code, property) = (Code::NotLive, Property::Live);
        let Some(story) = self.story(property) else { return self.untold(code, property) };
        let mut diagnostic = self.told(code, property, &story);
        if let Some(victim) = story.victim() {
            diagnostic.message =
                wording::starving(self.net, self.witness(property), victim).unwrap_or(diagnostic.message);
        }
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
        let (code, property) = (Code::Unsound, Property::Sound);
        match (witness.flaw, witness.place) {
            (Some(Flaw::TokensLeft), Some(place)) => {
                let mut diagnostic = self.diagnostic(code, property, Some(Node::Place(place)));
                let name = wording::place(self.net, place);
                diagnostic.label = Some(match self.report.classes.workflow_ends() {
                    Some((_, sink)) if sink == place => format!("{name} is reached more than once"),
                    _ => format!("{name} still has a token when the end is reached"),
                });
                self.tell_run(&mut diagnostic, property);
                diagnostic
            }
            (Some(Flaw::CannotFinish), _) => match self.story(property).filter(Story::is_a_wait) {
                Some(story) => self.told(code, property, &story),
                None => self.untold(code, property),
            },
            _ => {
                let label = witness.transition.map(|transition| nodes::never_enabled(self.net, transition));
                Diagnostic { label, ..self.untold(code, property) }
            }
        }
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
