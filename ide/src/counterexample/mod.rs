//! What the verdict on a formula comes to, in the model's own names.

mod lasso;
mod reason;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;

use petrel_analysis::Witness;
use petrel_net::{Formula, Net, Node};
use petrel_syntax::Document;

use self::lasso::Lasso;
pub(crate) use self::lasso::PassedOver;
use self::reason::{Narrator, goal_of, opened};
use crate::wording;

/// A run of so many names or fewer is told in the message itself.
const SHORT_RUN: usize = 24;

/// Whether [`cause`] ends with the steps of the witness.
pub(crate) fn tells_the_steps(witness: &Witness) -> bool {
    let parts = [&witness.sequence, &witness.cycle, &witness.pump].into_iter().flatten();
    (witness.cycle.is_some() || witness.pump.is_some())
        && parts.map(wording::written_length).sum::<usize>() <= SHORT_RUN
}

/// Whether a run can show that the claim has this value. One that holds of all runs may rest on a run too, as
/// `always reachable initial` does on a T-sequence, but that run is no example of it.
pub(crate) fn is_shown_by_a_run(claim: &Formula, holds: bool) -> bool {
    !holds || matches!(claim, Formula::SomeRun(_))
}

/// Why a claim holds or fails: "waiting[1] can stay marked for ever: ask[1], then again and again ask[0] enter[0]".
pub(crate) fn cause(net: &Net, document: &Document, claim: &Formula, holds: bool, witness: &Witness) -> String {
    let no_witness = Witness::default();
    let witness = if is_shown_by_a_run(claim, holds) { witness } else { &no_witness };
    let narrator = Narrator { net, ends: document.ends.as_ref() };
    let run = if document.fairness.is_empty() { "run" } else { "fair run" };
    let is_finite = witness.cycle.is_none() && witness.pump.is_none();
    let steps = witness.sequence.as_ref().filter(|_| is_finite);
    let end = steps.and_then(|steps| Some((net.replay(net.initial_marking(), steps).ok()?, steps.len())));
    let particular = match (holds, end) {
        (true, Some((marking, firings))) => narrator.reached(claim, &marking, firings),
        (false, Some((marking, firings))) => narrator.at_marking(claim, &marking, firings),
        (true, None) => None,
        (false, None) => {
            Lasso::of(net, witness, claim).and_then(|lasso| narrator.on_run(&lasso, &about_one_run(&opened(claim)), 0))
        }
    };
    let lead = steps.filter(|steps| !steps.is_empty()).map(|steps| {
        let verb = if holds { "shows" } else { "refutes" };
        format!("a run of {} leads to a marking that {verb} it", wording::count(steps.len(), "step"))
    });
    let clause = particular.or(lead).unwrap_or_else(|| match (claim, holds) {
        (Formula::SomeRun(_), true) => format!("some {run} meets it"),
        (Formula::SomeRun(_), false) => match goal_of(claim) {
            Some(goal) => format!("no {run} comes to {}", narrator.quoted(goal)),
            None => format!("no {run} meets it"),
        },
        (_, true) if !is_about_one_run(&opened(claim)) => "it is true at the initial marking".to_owned(),
        (_, true) => format!("every {run} meets it"),
        (_, false) => match wording::growing_place(net, witness).filter(|_| witness.pump.is_some()) {
            Some(place) => format!("a {run} on which {} grows for ever does not meet it", wording::place(net, place)),
            None if is_finite && !is_about_one_run(&opened(claim)) => "it is false at the initial marking".to_owned(),
            None => format!("some {run} does not meet it"),
        },
    });
    match wording::steps(net, witness).filter(|_| tells_the_steps(witness)) {
        Some(steps) => format!("{clause}: {steps}"),
        None => clause,
    }
}

/// What the formula asks of the run at hand, as one of those that each `every_run` in it speaks of.
fn about_one_run(formula: &Formula) -> Formula {
    match formula {
        Formula::EveryRun(inner) => about_one_run(inner),
        Formula::Always(inner) => Formula::always(about_one_run(inner)),
        Formula::Next(inner) => Formula::next(about_one_run(inner)),
        Formula::All(parts) => Formula::All(parts.iter().map(about_one_run).collect()),
        Formula::Any(parts) => Formula::Any(parts.iter().map(about_one_run).collect()),
        other => other.clone(),
    }
}

/// Whether it speaks of firings or later steps outside every `every_run` and `some_run`.
fn is_about_one_run(formula: &Formula) -> bool {
    match formula {
        Formula::Not(_) | Formula::All(_) | Formula::Any(_) => formula.operands().into_iter().any(is_about_one_run),
        Formula::EveryRun(_) | Formula::SomeRun(_) => false,
        _ => matches!(formula, Formula::Fires(_)) || !formula.operands().is_empty(),
    }
}

/// The transitions that the loop of a witness passes over. Those that bear on the claim directly come first, and the
/// number says how many they are.
pub(crate) fn passed_over(net: &Net, claim: &Formula, witness: &Witness) -> (Vec<PassedOver>, usize) {
    let mut named = BTreeSet::new();
    collect_nodes(claim, &mut named);
    let bears_on_it = |waiting: &PassedOver| {
        let mut changed = net.effect(waiting.transition).iter().map(|arc| Node::Place(arc.place));
        named.contains(&Node::Transition(waiting.transition)) || changed.any(|place| named.contains(&place))
    };
    let all = Lasso::of(net, witness, claim).map_or_else(Vec::new, |lasso| lasso.passed_over());
    let (near, far): (Vec<_>, Vec<_>) = all.into_iter().partition(bears_on_it);
    let count = near.len();
    ([near, far].concat(), count)
}

/// "enter[1] is enabled again and again, but never fires".
pub(crate) fn neglect(net: &Net, claim: &Formula, witness: &Witness) -> Vec<String> {
    let (mut waiting, near) = passed_over(net, claim, witness);
    waiting.truncate(if near > 0 { near } else { usize::MAX });
    let sentence = |throughout: bool| {
        let alike = waiting.iter().filter(|waiting| waiting.throughout == throughout);
        let transitions: Vec<_> = alike.map(|waiting| waiting.transition).collect();
        let how = if throughout { "all the time" } else { "again and again" };
        let (is, fires) = if transitions.len() == 1 { ("is", "fires") } else { ("are", "fire") };
        let names = wording::transitions(net, &transitions);
        (!transitions.is_empty())
            .then(|| format!("while the steps repeat, {names} {is} enabled {how}, but never {fires}"))
    };
    [true, false].into_iter().filter_map(sentence).collect()
}

fn collect_nodes(formula: &Formula, nodes: &mut BTreeSet<Node>) {
    match formula {
        Formula::Holds(condition) => condition.for_each_place(&mut |place| _ = nodes.insert(Node::Place(place))),
        Formula::Enabled(group) | Formula::Fires(group) => nodes.extend(group.iter().copied().map(Node::Transition)),
        _ => formula.operands().into_iter().for_each(|operand| collect_nodes(operand, nodes)),
    }
}
