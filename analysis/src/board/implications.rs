//! The one table of what follows from what. The board applies it to one net, and sweeps to a whole range of nets.

use petrel_net::{Net, Sequence};

use self::Premise::*;
use super::Knowledge;
use crate::check;
use crate::query::Property::{self, *};
use crate::query::{Blame, Evidence, Finding, Method};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Premise {
    Is(Property, bool),
    /// Whether some transition is enabled at the initial marking.
    Starts(bool),
    HasTransitions(bool),
    /// The run that refutes liveness ends in a deadlock.
    LossIsDeadlock,
    /// The transition that refutes liveness can fire at the start, so a way back would revive it.
    LossCouldFire,
}

/// Turns the evidence for an implication's first premise into evidence for its conclusion.
type Inherit = fn(&Net, &Evidence) -> Option<Evidence>;

struct Implication {
    premises: &'static [Premise],
    conclusion: (Property, bool),
    inherit: Option<Inherit>,
}

const fn rule(premises: &'static [Premise], property: Property, value: bool, inherit: Option<Inherit>) -> Implication {
    Implication { premises, conclusion: (property, value), inherit }
}

const IMPLICATIONS: &[Implication] = &[
    rule(&[Is(Safe, true)], Bounded, true, None),
    rule(&[Is(StructurallyBounded, true)], Bounded, true, None),
    rule(&[Is(Bounded, false)], Safe, false, Some(pump_twice)),
    rule(&[Is(Live, true), HasTransitions(true)], DeadlockFree, true, None),
    rule(&[Is(Reversible, true), Starts(true)], DeadlockFree, true, None),
    rule(&[Is(Live, false), LossIsDeadlock], DeadlockFree, false, Some(as_deadlock)),
    rule(&[Is(Live, true)], QuasiLive, true, None),
    rule(&[HasTransitions(false)], Live, true, None),
    rule(&[Is(Reversible, true), Is(QuasiLive, true)], Live, true, None),
    rule(&[Is(DeadlockFree, false), HasTransitions(true)], Live, false, Some(as_loss)),
    rule(&[Is(QuasiLive, false)], Live, false, Some(as_loss)),
    rule(&[Starts(false)], Reversible, true, None),
    rule(&[Is(DeadlockFree, false), Starts(true)], Reversible, false, Some(as_no_way_back)),
    rule(&[Is(Live, false), Is(QuasiLive, true)], Reversible, false, Some(as_no_way_back)),
    rule(&[Is(Live, false), LossCouldFire], Reversible, false, Some(as_no_way_back)),
];

/// A cycle through every transition would be a consistency vector. These conclusions come with no firing sequence, so
/// on a board they wait until the engines have failed to find one.
const LAST_RESORTS: &[Implication] = &[
    rule(&[Is(Consistent, false), Is(Bounded, true)], Live, false, Some(unchanged)),
    rule(&[Is(Consistent, false), Is(QuasiLive, true)], Reversible, false, Some(unchanged)),
];

fn pump_twice(_: &Net, cause: &Evidence) -> Option<Evidence> {
    let Evidence::Pump { sequence, pump, place } = cause else { return None };
    let mut sequence = sequence.clone();
    sequence.repeat(2, pump.clone());
    Some(Evidence::SecondToken { sequence, place: *place })
}

fn as_deadlock(_: &Net, cause: &Evidence) -> Option<Evidence> {
    let blame = if let Evidence::Starved { blame, .. } = cause { Some(blame.clone()) } else { None };
    Some(Evidence::Deadlock { sequence: cause.sequence()?.clone(), blame })
}

/// A deadlock or a dead transition as evidence against liveness. At a deadlock any transition will do, and one that
/// the blamed place starves tells most.
pub(crate) fn as_loss(net: &Net, cause: &Evidence) -> Option<Evidence> {
    Some(match cause.clone() {
        Evidence::Deadlock { sequence, blame: Some(blame) } => starved(net, sequence, blame),
        Evidence::Deadlock { sequence, blame: None } => Evidence::lost(sequence, 0),
        Evidence::Dead { transition, starving } => Evidence::Lost { sequence: Sequence::new(), transition, starving },
        _ => return None,
    })
}

fn starved(net: &Net, sequence: Sequence, blame: Blame) -> Evidence {
    Evidence::Starved { sequence, transition: net.consumers(blame.place)[0].0, blame }
}

pub(crate) fn as_no_way_back(_: &Net, cause: &Evidence) -> Option<Evidence> {
    Some(cause.sequence().cloned().map_or(Evidence::Trusted, Evidence::no_way_back))
}

fn unchanged(_: &Net, cause: &Evidence) -> Option<Evidence> {
    Some(cause.clone())
}

/// The premises that need no analysis.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub starts: bool,
    pub has_transitions: bool,
}

impl Implication {
    /// The conclusion, where all premises hold. Inherited evidence keeps the method that found it.
    fn apply(&self, net: &Net, holds: impl Fn(Premise) -> bool, known: &Knowledge) -> Option<(Property, Finding)> {
        let (property, value) = self.conclusion;
        if !self.premises.iter().all(|&premise| holds(premise)) {
            return None;
        }
        let finding = match (self.inherit, self.premises[0]) {
            (Some(inherit), Is(cause, _)) => {
                let cause = &known.verdicts[&cause];
                Finding::new(value, cause.method).with(inherit(net, &cause.evidence)?)
            }
            _ => Finding::new(value, Method::Implication),
        };
        Some((property, finding))
    }
}

/// A verdict that follows from the known ones and is not among them. It may contradict one of them.
pub(super) fn next_consequence(net: &Net, shape: Shape, known: &Knowledge) -> Option<(Property, Finding)> {
    let loss = || known.verdicts.get(&Live).map(|finding| &finding.evidence);
    let holds = |premise| match premise {
        Is(property, value) => known.value(property) == Some(value),
        Starts(value) => shape.starts == value,
        HasTransitions(value) => shape.has_transitions == value,
        LossIsDeadlock => known.loss_is_deadlock,
        LossCouldFire => loss().and_then(Evidence::transition).is_some_and(|id| known.can_fire[id] == Some(true)),
    };
    let is_news = |rule: &&Implication| !holds(Is(rule.conclusion.0, rule.conclusion.1));
    IMPLICATIONS.iter().filter(is_news).find_map(|rule| rule.apply(net, holds, known))
}

/// Whether the evidence has a sequence that ends in a deadlock.
pub(super) fn ends_in_deadlock(net: &Net, evidence: &Evidence) -> bool {
    let end = evidence.sequence().and_then(|sequence| check::end_of(net, sequence).ok());
    end.is_some_and(|end| net.enabled(&end).next().is_none())
}

/// What follows from a lack of consistency.
pub(crate) fn last_resorts(net: &Net, known: &Knowledge) -> Vec<(Property, Finding)> {
    let holds = |premise| matches!(premise, Is(property, value) if known.value(property) == Some(value));
    LAST_RESORTS.iter().filter_map(|rule| rule.apply(net, holds, known)).collect()
}

/// The value of a property that follows, in any number of steps, from premises that the caller vouches for.
pub(crate) fn follows(property: Property, mut given: Vec<Premise>) -> Option<bool> {
    let rules = || IMPLICATIONS.iter().chain(LAST_RESORTS);
    let conclusion = |rule: &Implication| Is(rule.conclusion.0, rule.conclusion.1);
    while let Some(rule) = rules()
        .find(|rule| !given.contains(&conclusion(rule)) && rule.premises.iter().all(|premise| given.contains(premise)))
    {
        given.push(conclusion(rule));
    }
    [true, false].into_iter().find(|&value| given.contains(&Is(property, value)))
}
