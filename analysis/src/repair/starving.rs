//! The places to blame where transitions can no longer fire.

use std::collections::BTreeSet;

use petrel_net::{Net, PlaceId, Tokens};

use super::judge::Judge;

/// The places that hold too little for one of their consumers.
pub(super) fn lacking(net: &Net, marking: &[Tokens]) -> BTreeSet<PlaceId> {
    net.place_ids().filter(|&place| net.consumers(place).iter().any(|&(_, needed)| marking[place] < needed)).collect()
}

/// Lacking places that stay so for good, since each of their producers waits for one of them. The set is minimal unless
/// the time runs out, and empty where there is no such set.
pub(super) fn starving(judge: &Judge<'_>, net: &Net, marking: &[Tokens]) -> BTreeSet<PlaceId> {
    let mut set = largest_starving(net, marking, lacking(net, marking));
    // A place that starts empty is seldom what a modeller would blame, so those are the first to go.
    let mut order = Vec::from_iter(set.iter().copied());
    order.sort_by_key(|&place| net.initial_marking()[place]);
    for place in order {
        if set.contains(&place) && !judge.is_stopped() {
            let smaller = largest_starving(net, marking, &set - &BTreeSet::from([place]));
            if !smaller.is_empty() {
                set = smaller;
            }
        }
    }
    set
}

fn largest_starving(net: &Net, marking: &[Tokens], mut set: BTreeSet<PlaceId>) -> BTreeSet<PlaceId> {
    let mut open: Vec<_> = set.iter().flat_map(|&place| net.producers(place)).map(|arc| arc.0).collect();
    while let Some(transition) = open.pop() {
        if !net.pre(transition).iter().any(|arc| marking[arc.place] < arc.weight && set.contains(&arc.place)) {
            for fed in net.post(transition).iter().filter(|arc| set.remove(&arc.place)) {
                open.extend(net.consumers(fed.place).iter().map(|arc| arc.0));
            }
        }
    }
    set
}
