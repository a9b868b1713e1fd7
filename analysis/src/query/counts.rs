use super::Amount;

/// The size of a net's reachability graph.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct StateCounts {
    pub markings: Amount,
    /// The graph's edges: one for each marking and each transition that it enables.
    pub firings: Amount,
    /// The markings that enable nothing.
    pub dead: Amount,
    pub most_in_place: Amount,
    pub most_in_marking: Amount,
}

/// One of the fields of [`StateCounts`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Figure {
    Markings,
    Firings,
    Dead,
    MostInPlace,
    MostInMarking,
}

impl Figure {
    pub const ALL: [Self; 5] = [Self::Markings, Self::Firings, Self::Dead, Self::MostInPlace, Self::MostInMarking];
}
