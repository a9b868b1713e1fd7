//! What the arcs alone say about a net: siphons, traps and semiflows. Inhibitor arcs play no part in them.

mod closed;
mod semiflows;
mod siphons;
#[cfg(test)]
mod tests;

use petrel_net::{Net, Tokens};

pub use self::semiflows::Semiflows;
pub(crate) use self::siphons::minimal_siphons;
use crate::budget::Budget;
use crate::linear::incidence_rows;
use crate::{Limits, PlaceSets};
pub(crate) use closed::Closed;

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
