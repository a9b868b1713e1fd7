//! The checker that every witness passes. It uses the net's own firing rule and no engine's data.

use std::collections::BTreeSet;

use petrel_net::{Condition, Marking, Net, PlaceId, Sequence, Tokens};

use crate::Property::{self, *};
use crate::linear;
use crate::verdict::Finding;

/// Whether the finding has the witness that its kind must have, and whether that shows what it should.
pub(crate) fn accepts(net: &Net, property: Property, finding: &Finding) -> bool {
    let witness = &finding.witness;
    if matches!(property, StructurallyBounded | Conservative | Consistent) {
        return witness.vector.as_ref().is_some_and(|vector| linear::proves(net, property, finding.value, vector));
    }
    let Some(sequence) = &witness.sequence else {
        return match property {
            _ if finding.value => true,
            QuasiLive => witness.transition.is_some_and(|t| !net.is_enabled(net.initial_marking(), t)),
            Live => witness.vector.is_some(),
            _ => property == Reversible,
        };
    };
    let Ok(end) = net.replay(net.initial_marking(), sequence) else { return false };
    let siphon_holds = witness.siphon.as_ref().is_none_or(|siphon| is_deadlocked_siphon(net, &end, siphon));
    match (property, finding.value) {
        (Reversible, true) => end == net.initial_marking() && fires_every_transition(net, sequence),
        (_, true) => true,
        (Reversible, _) => end != net.initial_marking(),
        (DeadlockFree, _) => siphon_holds && net.enabled(&end).next().is_none(),
        (Safe, _) => end.iter().any(|&tokens| tokens > 1),
        (Bounded, _) => witness.pump.as_ref().is_some_and(|pump| pumped_place(net, &end, pump).is_some()),
        _ => siphon_holds && witness.transition.is_some_and(|transition| !net.is_enabled(&end, transition)),
    }
}

pub(crate) fn accepts_goal(net: &Net, goal: &Condition, finding: &Finding) -> bool {
    !finding.value || end_of(net, finding).is_some_and(|end| goal.holds(&end) == Some(true))
}

/// The marking that a finding's sequence leads to.
pub(crate) fn end_of(net: &Net, finding: &Finding) -> Option<Marking> {
    net.replay(net.initial_marking(), finding.witness.sequence.as_ref()?).ok()
}

/// A place that grows without end where `pump` can fire for ever from `start`.
pub(crate) fn pumped_place(net: &Net, start: &[Tokens], pump: &Sequence) -> Option<PlaceId> {
    let end = net.replay(start, pump).ok()?;
    let mut repeats = start.iter().zip(&end).all(|(before, after)| before <= after);
    pump.for_each_count(&mut |transition, _| {
        repeats &= net.inhibitors(transition).iter().all(|arc| start[arc.place] == end[arc.place]);
    });
    net.place_ids().find(|&place| repeats && end[place] > start[place])
}

pub(crate) fn is_deadlocked_siphon(net: &Net, marking: &[Tokens], siphon: &[PlaceId]) -> bool {
    let starved: BTreeSet<_> = siphon.iter().flat_map(|&place| net.consumers(place)).map(|arc| arc.0).collect();
    let stays_short = |&place: &PlaceId| {
        net.consumers(place).iter().all(|&(_, weight)| marking[place] < weight)
            && net.producers(place).iter().all(|(transition, _)| starved.contains(transition))
    };
    !starved.is_empty() && siphon.iter().all(stays_short)
}

fn fires_every_transition(net: &Net, sequence: &Sequence) -> bool {
    let mut fired = vec![false; net.transitions().len()];
    sequence.for_each_count(&mut |transition, _| fired[transition] = true);
    !fired.contains(&false)
}
