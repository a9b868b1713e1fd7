//! Finds the siphon and the place to blame at a marking.

use petrel_net::{Net, PlaceId, Tokens, TransitionId};

use crate::budget::Budget;

const EFFORT: u64 = 4_000_000;

/// The largest siphon among the marked places of `members`.
fn shrink_to_siphon(net: &Net, members: &mut [bool]) {
    let mut guards: Vec<_> =
        net.transition_ids().map(|t| net.pre(t).iter().filter(|arc| members[arc.place]).count()).collect();
    let mut free: Vec<_> = net.transition_ids().filter(|&transition| guards[transition] == 0).collect();
    while let Some(transition) = free.pop() {
        for arc in net.post(transition) {
            if std::mem::take(&mut members[arc.place]) {
                for &(consumer, _) in net.consumers(arc.place) {
                    guards[consumer] -= 1;
                    if guards[consumer] == 0 {
                        free.push(consumer);
                    }
                }
            }
        }
    }
}

/// A deadlocked siphon that holds an input of `starving`, where one is named. It is as small as the budget allows.
pub(crate) fn deadlocked_siphon(
    net: &Net,
    marking: &[Tokens],
    starving: Option<TransitionId>,
    budget: &Budget,
) -> Option<Vec<PlaceId>> {
    let is_short = |place: PlaceId| {
        !net.consumers(place).is_empty() && net.consumers(place).iter().all(|&(_, weight)| marking[place] < weight)
    };
    let will_do = |members: &[bool]| match starving {
        Some(transition) => net.pre(transition).iter().any(|arc| members[arc.place]),
        None => members.contains(&true),
    };
    let mut members: Vec<_> = net.place_ids().map(is_short).collect();
    shrink_to_siphon(net, &mut members);
    if !will_do(&members) {
        return None;
    }
    // Places that began with tokens are tried last, as a siphon that ran empty explains more than one that began so.
    let mut order: Vec<_> = net.place_ids().collect();
    order.sort_by_key(|&place| (net.initial_marking()[place] > 0, net.consumers(place).len()));
    let shrink = |place: PlaceId| {
        if members[place] {
            budget.spend(2 * members.len() + 6 * net.transitions().len())?;
            let mut smaller = members.clone();
            smaller[place] = false;
            shrink_to_siphon(net, &mut smaller);
            if will_do(&smaller) {
                members = smaller;
            }
        }
        Ok(())
    };
    _ = budget.within(EFFORT, || order.into_iter().try_for_each(shrink));
    Some(net.place_ids().filter(|&place| members[place]).collect())
}

/// Of a siphon's places, the resource that most transitions compete for.
pub(crate) fn culprit(net: &Net, siphon: &[PlaceId]) -> Option<PlaceId> {
    siphon.iter().copied().rev().max_by_key(|&place| (net.initial_marking()[place] > 0, net.consumers(place).len()))
}
