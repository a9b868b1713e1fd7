use petrel_net::{FiringError, Net, Node, PlaceId};

use crate::{Breach, Class, Stop};

/// Why a theorem gives no answer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Obstacle {
    Inhibitors,
    /// The source has priorities or stopwatches.
    Unmodelled,
    /// The theorem needs this class.
    Outside(Class, Breach),
    /// The net, or what is left of it without its shared place, is not strongly connected.
    NotStronglyConnected,
    /// The state equation gives the place no bound.
    NoBound(PlaceId),
    NotLive,
    LivenessUnknown,
    /// It is proved that no T-sequence fires, so the net is not reversible.
    NoTSequence,
    /// The search ended with neither a T-sequence nor a proof that there is none.
    TSequenceUnknown,
    /// The marking does not solve the state equation.
    NoSolution,
    /// The given sequence does not fire from the initial marking.
    DoesNotFire(FiringError),
    Stopped(Stop),
}

impl From<Stop> for Obstacle {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

impl Obstacle {
    /// A clause in plain text, in the net's own names.
    pub fn describe(&self, net: &Net) -> String {
        let place = |id: &PlaceId| net.name_of(Node::Place(*id));
        let transition = |id: &usize| net.name_of(Node::Transition(*id));
        match self {
            Self::Inhibitors => "the net has inhibitor arcs".into(),
            Self::Unmodelled => "the net has priorities or stopwatches".into(),
            Self::Outside(_, Breach::Shared { places }) => match &places[..] {
                [first, second] => format!("both {} and {} are shared", place(first), place(second)),
                [first, second, ..] => {
                    format!("{} places are shared, among them {} and {}", places.len(), place(first), place(second))
                }
                _ => "a place is shared".into(),
            },
            Self::Outside(_, Breach::UnequalWeights { place: id, transitions: [first, second] }) => {
                format!("{} and {} need different amounts from {}", transition(first), transition(second), place(id))
            }
            Self::Outside(_, Breach::Producers { place: id }) => {
                format!("{} is not shared, but several transitions fill it", place(id))
            }
            Self::Outside(class, _) => format!("the net is not in the class {}", class.name()),
            Self::NotStronglyConnected => "the net is not strongly connected, with and without its shared place".into(),
            Self::NoBound(id) => format!("the state equation gives {} no bound", place(id)),
            Self::NotLive => "the net is not live".into(),
            Self::LivenessUnknown => "the net is not known to be live".into(),
            Self::NoTSequence => "no T-sequence fires, so the net is not reversible".into(),
            Self::TSequenceUnknown => "no T-sequence was found".into(),
            Self::NoSolution => "the marking does not solve the state equation".into(),
            Self::DoesNotFire(FiringError::Disabled(id)) => {
                format!("the sequence does not fire, as {} is not enabled in its turn", transition(id))
            }
            Self::DoesNotFire(_) => Stop::Overflow.to_string(),
            Self::Stopped(stop) => stop.to_string(),
        }
    }
}
