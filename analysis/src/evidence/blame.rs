//! Finds the siphon and the place to blame at a marking.

use petrel_net::{Net, PlaceId, Tokens, TransitionId};

use crate::budget::Budget;
use crate::structure::Closed;

const EFFORT: u64 = 4_000_000;

/// A minimal deadlocked siphon that holds an input of `starving`, where one is named.
pub(crate) fn deadlocked_siphon(
    net: &Net,
    marking: &[Tokens],
    starving: Option<TransitionId>,
    budget: &Budget,
) -> Option<Vec<PlaceId>> {
    let will_do = |place| starving.is_none_or(|transition| net.pre(transition).iter().any(|arc| arc.place == place));
    budget.within(EFFORT, || Closed::deadlocked(net, marking, budget)?.minimal(will_do, budget)).ok()??
}

/// Of a siphon's places, the resource that most transitions compete for.
pub(crate) fn culprit(net: &Net, siphon: &[PlaceId]) -> Option<PlaceId> {
    siphon.iter().copied().rev().max_by_key(|&place| (net.initial_marking()[place] > 0, net.consumers(place).len()))
}
