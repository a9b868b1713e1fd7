//! The places to blame where transitions can no longer fire.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use petrel_net::{Net, PlaceId, Tokens};

use crate::budget::Budget;
use crate::query::Stop;
use crate::structure::Closed;

/// The places that hold too little for one of their consumers.
pub(super) fn lacking(net: &Net, marking: &[Tokens]) -> BTreeSet<PlaceId> {
    net.place_ids().filter(|&place| net.consumers(place).iter().any(|&(_, needed)| marking[place] < needed)).collect()
}

/// A minimal set of lacking places that stay so for good, since each of their producers waits for one of them. It is
/// empty where there is no such set.
pub(super) fn starving(net: &Net, marking: &[Tokens], budget: &Budget) -> Result<BTreeSet<PlaceId>, Stop> {
    let largest = Closed::starving(net, marking, budget)?;
    // A place that starts empty is seldom what a modeller would blame, so those are the first to go.
    let mut candidates = largest.places();
    candidates.sort_by_key(|&place| Reverse((net.initial_marking()[place], place)));
    Ok(largest.minimal_by(candidates, |_| true, budget)?.into_iter().flatten().collect())
}
