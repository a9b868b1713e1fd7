//! Where the soundness of a workflow net starts and ends.

use petrel_net::{Marking, Net, PlaceId, Tokens};

use super::Classes;

pub(crate) struct Workflow {
    pub source: PlaceId,
    pub sink: PlaceId,
    /// One token in the source, whatever the net's own marking is.
    pub start: Marking,
    /// The final marking that the net states, or else one token in the sink.
    pub end: Marking,
}

impl Workflow {
    pub fn new(net: &Net, (source, sink): (PlaceId, PlaceId)) -> Self {
        let only = |marked| net.place_ids().map(|place| Tokens::from(place == marked)).collect();
        let stated = net.final_marking().filter(|end| end.iter().any(|&tokens| tokens > 0));
        Self { source, sink, start: only(source), end: stated.map_or_else(|| only(sink), <[_]>::to_vec) }
    }

    /// `None` where the net is no workflow net.
    pub fn of(net: &Net) -> Option<Self> {
        Some(Self::new(net, Classes::of(net).workflow_ends()?))
    }
}
