//! Rough numbers of firings, from a net in which tokens are never used up. They only guide searches.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use petrel_net::{Arc, Net, PlaceId, Tokens, TransitionId};

/// Stands for every larger distance, and for none at all.
const FAR: u64 = 1 << 24;

/// For each place, how far it is from `marking` to a token there.
pub(crate) fn distances_from(net: &Net, marking: &[Tokens]) -> Vec<u64> {
    spread(net, marking, Net::consumers, Net::pre, Net::post)
}

/// For each place, how far it is from a token there to tokens only where `marking` has some.
pub(crate) fn distances_to(net: &Net, marking: &[Tokens]) -> Vec<u64> {
    spread(net, marking, Net::producers, Net::post, Net::pre)
}

fn spread(
    net: &Net,
    marking: &[Tokens],
    users: fn(&Net, PlaceId) -> &[(TransitionId, Tokens)],
    near: fn(&Net, TransitionId) -> &[Arc],
    far: fn(&Net, TransitionId) -> &[Arc],
) -> Vec<u64> {
    let mut distance = vec![None; marking.len()];
    let mut waiting: Vec<_> = net.transition_ids().map(|transition| (near(net, transition).len(), 1)).collect();
    let marked = net.place_ids().filter(|&place| marking[place] > 0).map(|place| Reverse((0, place)));
    let free = net.transition_ids().filter(|&t| waiting[t].0 == 0).flat_map(|t| far(net, t));
    let mut open: BinaryHeap<_> = marked.chain(free.map(|arc| Reverse((1, arc.place)))).collect();
    while let Some(Reverse((cost, place))) = open.pop() {
        if distance[place].is_some() {
            continue;
        }
        distance[place] = Some(cost);
        for &(transition, weight) in users(net, place) {
            let (missing, sum) = &mut waiting[transition];
            (*missing, *sum) = (*missing - 1, FAR.min(*sum + cost * FAR.min(weight as u64)));
            if *missing == 0 {
                open.extend(far(net, transition).iter().map(|arc| Reverse((*sum, arc.place))));
            }
        }
    }
    distance.into_iter().map(|cost| cost.unwrap_or(FAR)).collect()
}
