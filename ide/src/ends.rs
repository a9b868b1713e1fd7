//! What the declared ends of a model make of its verdicts. A net that is meant to end is neither live nor reversible,
//! and has deadlocks, so those verdicts are no news. What counts is whether it can stop elsewhere, or never finish.

use std::borrow::Cow;

use petrel_analysis::{Property, Report, Verdict};
use petrel_net::{Arc, Net, PlaceId, Tokens, TransitionId};

use crate::model::Model;
use crate::{runs, wording};

/// Each try costs a copy of the marking.
const MOST_TRIED: usize = 200;

pub fn are_declared(model: &Model) -> bool {
    model.document.ends.is_some()
}

fn is_declared_end(model: &Model, marking: &[Tokens]) -> bool {
    model.document.ends.as_ref().is_some_and(|ends| ends.holds(marking) == Some(true))
}

/// A declared end or, where none is declared, one token in a workflow's sink.
pub(crate) fn is_proper_end(model: &Model, report: Option<&Report>, marking: &[Tokens]) -> bool {
    let only_in = |sink| marking.iter().enumerate().all(|(place, &tokens)| tokens == Tokens::from(place == sink));
    match are_declared(model) {
        true => is_declared_end(model, marking),
        false => report.and_then(|report| report.classes.workflow_ends()).is_some_and(|(_, sink)| only_in(sink)),
    }
}

/// "the workflow can finish in 4 steps", where the witness of a deadlock only shows that.
pub(crate) fn proper_finish(model: &Model, report: &Report) -> Option<String> {
    let steps = report.verdicts.get(&Property::DeadlockFree)?.witness.sequence.as_ref()?;
    let subject = match runs::is_sound_as_marked(model.net()?, report) {
        _ if stuck(model, report).is_some() => return None,
        true => "workflow",
        false if are_declared(model) => "net",
        false => return None,
    };
    Some(format!("the {subject} can finish in {}", wording::count(steps.len(), "step")))
}

/// A failed `deadlock_free` whose witness leads to a dead marking that is none of the declared ends. The report's own
/// witness may well lead to one of them, and hide such a marking.
pub(crate) fn stuck<'a>(model: &Model, report: &'a Report) -> Option<Cow<'a, Verdict>> {
    let net = model.net().filter(|_| are_declared(model))?;
    let ends_badly = |verdict: &&Verdict| {
        let end = verdict.witness.sequence.as_ref().and_then(|steps| net.replay(net.initial_marking(), steps).ok());
        verdict.value == Some(false) && end.is_some_and(|marking| !is_declared_end(model, &marking))
    };
    if let Some(verdict) = report.verdicts.get(&Property::DeadlockFree).filter(ends_badly) {
        return Some(Cow::Borrowed(verdict));
    }
    let mut verdict = model.improper_stop(report).filter(|verdict| verdict.value == Some(true))?.clone();
    (verdict.value, verdict.witness.cycle) = (Some(false), None);
    Some(Cow::Owned(verdict))
}

/// The verdict on a property, with the witness that its author needs to see.
pub fn telling_verdict<'a>(model: &Model, report: &'a Report, property: Property) -> Option<Cow<'a, Verdict>> {
    let stuck = (property == Property::DeadlockFree).then(|| stuck(model, report)).flatten();
    stuck.or_else(|| report.verdicts.get(&property).map(Cow::Borrowed))
}

/// Whether the net can stop, and can always do as its ends declare.
pub fn stops_properly(report: &Report) -> bool {
    report.value(Property::CanFinish) == Some(true) && report.value(Property::DeadlockFree) == Some(false)
}

/// A transition that holds a token, lacks another, and would take a dead marking to a declared end.
pub(crate) struct LastStep {
    pub transition: TransitionId,
    pub held: PlaceId,
    pub lacking: Vec<PlaceId>,
}

/// In a protocol, spare messages lie about at every end. These steps tell them from the token that is really stuck.
pub(crate) fn last_steps(model: &Model, net: &Net, marking: &[Tokens]) -> Vec<LastStep> {
    let half_ready = |transition| {
        let (held, lacking): (Vec<&Arc>, Vec<_>) =
            net.pre(transition).iter().partition(|arc| marking[arc.place] >= arc.weight);
        // A step whose result is there already would only do again what has been done.
        let is_new = net.effect(transition).iter().all(|arc| arc.weight < 0 || marking[arc.place] == 0);
        let lacking: Vec<_> = lacking.iter().map(|arc| arc.place).collect();
        Some(LastStep { transition, held: held.first().filter(|_| is_new && !lacking.is_empty())?.place, lacking })
    };
    let would_end = |step: &LastStep| {
        let mut after = marking.to_vec();
        net.effect(step.transition)
            .iter()
            .for_each(|arc| after[arc.place] = after[arc.place].saturating_add(arc.weight).max(0));
        is_declared_end(model, &after)
    };
    net.transition_ids().filter_map(half_ready).take(MOST_TRIED).filter(would_end).collect()
}
