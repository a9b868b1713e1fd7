//! From verdicts to warnings. One cause gets one diagnostic, and what the author expects gets none.

mod workflow;

use std::borrow::Cow;

use petrel_analysis::{IBig, Property, Report, Verdict, Witness};
use petrel_net::{Marking, Net, Node, Sequence};
use petrel_syntax::{Claim, Format};

use super::{Code, Diagnostic, capped, nodes};
use crate::model::Model;
use crate::sinks::Rest;
use crate::story::{self, Story};
use crate::{ends, runs, wording};

/// A run of so many names or fewer shares a note with the marking that it leaves.
const SHORT_RUN: usize = 8;
const MOST_LAST_STEPS: usize = 3;
const UNTIMED: &str = "this is about the untimed net; the times in the file may rule it out";

/// Which failures to warn of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Failures {
    Unexpected,
    All,
}

pub(super) fn warnings(model: &Model, net: &Net, report: &Report, failures: Failures) -> Vec<Diagnostic> {
    let stuck = ends::stuck(model, report);
    let case = Case { model, net, report, failures, stuck: stuck.as_ref().map(Cow::as_ref) };
    let mut found = match report.classes.workflow_ends() {
        Some((source, _)) if case.is_judged_by_soundness() => case.workflow(source),
        // A net whose transitions are yet to be typed is not worth a warning.
        _ if net.transitions().is_empty() => Vec::new(),
        _ if ends::are_declared(model) => case.finishing(),
        _ => case.progress(),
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
    /// Stands in for the verdict on deadlocks, where the net can stop outside its declared ends.
    stuck: Option<&'a Verdict>,
}

impl<'a> Case<'a> {
    fn verdict(&self, property: Property) -> Option<&'a Verdict> {
        self.stuck.filter(|_| property == Property::DeadlockFree).or_else(|| self.report.verdicts.get(&property))
    }

    fn failure(&self, property: Property) -> Option<&'a Witness> {
        let verdict = self.verdict(property)?;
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
        &self.verdict(property).expect("only a failure is told").witness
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
        let finding = self.verdict(property).and_then(|verdict| wording::finding(self.net, property, verdict));
        let message = finding.unwrap_or_else(plain);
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

    /// A net that is meant to end is neither live nor reversible. A deadlock explains that it cannot finish.
    fn finishing(&self) -> Vec<Diagnostic> {
        let is_dead_at_once = self.failure(Property::DeadlockFree).is_some_and(is_at_the_start);
        let mut found = if is_dead_at_once { Vec::new() } else { self.dead_transitions() };
        // The search for such a deadlock may still be under way.
        let has_none =
            self.report.done || self.model.improper_stop(self.report).is_none_or(|stop| stop.value.is_some());
        if self.stuck.is_some() {
            found.extend(self.deadlock());
        } else if has_none && self.surprise(Property::CanFinish).is_some() {
            found.push(self.untold(Code::CannotFinish, Property::CanFinish));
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
        let end = self.marking_after(property);
        if end.as_ref().is_some_and(|marking| ends::is_proper_end(self.model, Some(self.report), marking)) {
            return None;
        }
        let story = self.story(property);
        let is_circular = story.as_ref().is_some_and(Story::is_circular);
        let mut diagnostic =
            match (end.as_ref().filter(|_| !is_circular).and_then(|end| self.short_of_an_end(end)), story) {
                (Some(diagnostic), _) => diagnostic,
                (None, Some(story)) => self.told(Code::Deadlock, property, &story),
                (None, None) => self.untold(Code::Deadlock, property),
            };
        match end.and_then(|marking| Some((Rest::at(self.net, &marking)?, marking))) {
            _ if self.stuck.is_some() => diagnostic.notes.push("that marking is none of the declared ends".to_owned()),
            Some((rest, marking)) => self.suggest_an_end(&mut diagnostic, &rest, &marking),
            None => {}
        }
        if self.net.initial_marking().iter().all(|&tokens| tokens == 0) && is_at_the_start(self.witness(property)) {
            diagnostic.label = Some("no place has a token".to_owned());
        }
        Some(diagnostic)
    }

    /// Sits on the token that one more step would take to a declared end.
    fn short_of_an_end(&self, marking: &Marking) -> Option<Diagnostic> {
        let steps = self.stuck.map(|_| ends::last_steps(self.model, self.net, marking))?;
        let held = steps.first()?.held;
        let mut diagnostic = self.diagnostic(Code::Deadlock, Property::DeadlockFree, Some(Node::Place(held)));
        diagnostic.label =
            Some(format!("{} is left waiting, one step short of an end", wording::place(self.net, held)));
        self.tell_run(&mut diagnostic, Property::DeadlockFree);
        for step in steps.iter().filter(|step| step.held == held).take(MOST_LAST_STEPS) {
            let (name, lacking) =
                (wording::transition(self.net, step.transition), wording::places(self.net, &step.lacking));
            diagnostic.notes.push(format!("{name} would be that step, but waits for {lacking}"));
        }
        Some(diagnostic)
    }

    fn suggest_an_end(&self, diagnostic: &mut Diagnostic, rest: &Rest, marking: &Marking) {
        diagnostic.notes.push(match &rest.marked_sinks[..] {
            [] => "this run just uses up the net's supply of tokens, and leaves none under way".to_owned(),
            [sink] => format!("here the net just runs to its sink {}", wording::place(self.net, *sink)),
            sinks => format!("here the net just runs to its sinks {}", wording::places(self.net, sinks)),
        });
        diagnostic.help = Some(match rest.declaration(self.model, marking) {
            Some((line, _)) => format!("if that is a good end, declare it: `{line}`"),
            None if self.model.document.format == Format::Petri => {
                "if that is a good end, declare it with `final`".to_owned()
            }
            None => "if that is a good end, declare it with `final` in a file for `petrel check --claims`".to_owned(),
        });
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
}

fn is_at_the_start(witness: &Witness) -> bool {
    witness.sequence.as_ref().is_some_and(Sequence::is_empty)
}

fn last_firing(sequence: &Sequence) -> Option<Node> {
    let mut last = None;
    sequence.for_each_count(&mut |transition, _| last = Some(Node::Transition(transition)));
    last
}
