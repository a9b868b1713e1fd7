use dashu_int::IBig;
use petrel_net::{Node, PlaceId, Sequence, TransitionId};

use super::{Evidence, Flaw};

/// A flat view of [`Evidence`], for callers that print whichever parts there are.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Witness {
    /// Fires from the initial marking; for soundness, from one token in the source place.
    pub sequence: Option<Sequence>,
    /// Fires after `sequence`, again and again, and leaves more tokens each time.
    pub pump: Option<Sequence>,
    /// Fires after `sequence`, again and again, and returns to the same marking. It is empty at a deadlock.
    pub cycle: Option<Sequence>,
    /// Can never fire, or never again after `sequence`.
    pub transition: Option<TransitionId>,
    /// The place most to blame: the one that grows, holds two tokens or starves.
    pub place: Option<PlaceId>,
    /// A siphon that is deadlocked after `sequence`.
    pub siphon: Option<Vec<PlaceId>>,
    /// The entries of a vector over places or over transitions, without its zeros.
    pub vector: Option<Vec<(Node, IBig)>>,
    pub flaw: Option<Flaw>,
}

impl From<&Evidence> for Witness {
    fn from(evidence: &Evidence) -> Self {
        let mut witness =
            Self { sequence: evidence.sequence().cloned(), transition: evidence.transition(), ..Self::default() };
        match evidence {
            Evidence::Deadlock { blame: Some(blame), .. } | Evidence::Starved { blame, .. } => {
                (witness.siphon, witness.place) = (Some(blame.siphon.clone()), Some(blame.place));
            }
            Evidence::SecondToken { place, .. } => witness.place = Some(*place),
            Evidence::Pump { pump, place, .. } => (witness.pump, witness.place) = (Some(pump.clone()), Some(*place)),
            Evidence::Loop { cycle, .. } => witness.cycle = Some(cycle.clone()),
            Evidence::Vector { entries } => {
                witness.vector = Some(entries.iter().map(|(node, entry)| (*node, entry.0.clone())).collect());
            }
            Evidence::Unsound { flaw, node, .. } => {
                witness.flaw = *flaw;
                match *node {
                    Some(Node::Place(place)) => witness.place = Some(place),
                    Some(Node::Transition(transition)) => witness.transition = Some(transition),
                    None => {}
                }
            }
            _ => {}
        }
        witness
    }
}
