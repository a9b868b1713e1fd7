use petrel_net::PlaceId;

use super::{Integer, named};

/// A limit on a weighted sum of tokens that every reachable marking keeps.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LinearFact {
    /// Sorted by place, with each place once and no weight of zero. Some may be negative.
    pub weights: Vec<(PlaceId, Integer)>,
    /// Whether the sum is at least the limit, and not at most.
    pub is_at_least: bool,
    pub limit: Integer,
    pub ground: Ground,
}

named! {
    /// Why a [`LinearFact`] holds.
    Ground {
        /// The sum starts at the limit, and no transition changes it.
        Constant = "constant",
        /// The sum starts at the limit, and no transition moves it that way.
        Monotone = "monotone",
        /// The places start with a token, and each transition that takes from one of them gives to one of them.
        Trap = "trap",
    }
}
