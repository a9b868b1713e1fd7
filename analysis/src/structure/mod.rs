//! What the arcs alone say about a net: classes, siphons, traps and semiflows. Inhibitor arcs play no part in them.

pub(crate) mod blame;
mod classes;
mod closed;
pub(crate) mod programs;
mod semiflows;
mod siphons;
#[cfg(test)]
mod tests;
mod workflow;

use petrel_net::{Arc, Net, PlaceId, Tokens, TransitionId};

pub use self::classes::{Breach, Class, Classes};
pub(crate) use self::closed::Closed;
pub use self::semiflows::Semiflows;
pub use self::siphons::PlaceSets;
pub(crate) use self::siphons::minimal_siphons;
pub(crate) use self::workflow::Workflow;
use crate::budget::{Budget, Limits};

/// A list of siphons, traps or semiflows stops at this length, and then says that it is incomplete.
pub const MOST_LISTED: usize = 1000;

/// The minimal siphons: sets of places that only gain tokens from transitions that also need one of them.
pub fn siphons(net: &Net, limits: &Limits) -> PlaceSets {
    minimal_siphons(net, &Budget::new(limits))
}

/// The minimal traps: sets of places that only lose tokens to transitions that also feed one of them.
pub fn traps(net: &Net, limits: &Limits) -> PlaceSets {
    siphons::minimal_traps(net, &Budget::new(limits))
}

/// The minimal P-semiflows: weights on places whose weighted sum of tokens no transition changes.
pub fn place_semiflows(net: &Net, limits: &Limits) -> Semiflows {
    let row = |row: Vec<(usize, Tokens)>| row.into_iter().map(|(id, change)| (id, change.into())).collect();
    semiflows::minimal(&incidence_rows(net).into_iter().map(row).collect::<Vec<_>>(), &Budget::new(limits))
}

/// The minimal T-semiflows: numbers of firings that together leave every marking as it was.
pub fn transition_semiflows(net: &Net, limits: &Limits) -> Semiflows {
    let row = |transition| net.effect(transition).iter().map(|arc| (arc.place, arc.weight.into())).collect();
    semiflows::minimal(&net.transition_ids().map(row).collect::<Vec<_>>(), &Budget::new(limits))
}

/// Each place's row of the incidence matrix, without its zeros.
pub(crate) fn incidence_rows(net: &Net) -> Vec<Vec<(TransitionId, Tokens)>> {
    let mut rows = vec![Vec::new(); net.places().len()];
    for transition in net.transition_ids() {
        net.effect(transition).iter().for_each(|arc| rows[arc.place].push((transition, arc.weight)));
    }
    rows
}

/// The weight of the arc to a place, among one of a transition's lists of arcs.
pub(crate) fn weight_on(arcs: &[Arc], place: PlaceId) -> Option<Tokens> {
    arcs.binary_search_by_key(&place, |arc| arc.place).ok().map(|at| arcs[at].weight)
}
