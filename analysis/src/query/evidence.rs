use petrel_net::{Net, Node, PlaceId, Sequence, TransitionId};

use super::{Integer, named};

/// Why an answer is right. Each `sequence` fires from the initial marking.
///
/// A siphon, a trap or an invariant may leave out of account the transitions that the same report has as dead.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Evidence {
    /// There is nothing short to show, as after a search of all markings. The answer rests on its method.
    #[default]
    Trusted,
    /// The sequence leads to a marking that settles the question.
    Run { sequence: Sequence },
    /// Nothing can fire after the sequence.
    Deadlock { sequence: Sequence, blame: Option<Blame> },
    /// The place holds at least two tokens after the sequence.
    SecondToken { sequence: Sequence, place: PlaceId },
    /// After the sequence, the pump fires again and again, and each time leaves more tokens in the place.
    Pump { sequence: Sequence, pump: Sequence, place: PlaceId },
    /// After the sequence, the cycle fires for ever and returns to the same marking. It is empty at a deadlock.
    Loop { sequence: Sequence, cycle: Sequence },
    /// The transition never fires.
    Dead {
        transition: TransitionId,
        /// Places that never gain a token, since whatever feeds one lacks tokens in one. So does the transition.
        starving: Option<Vec<PlaceId>>,
    },
    /// The transition never fires after the sequence.
    Lost {
        sequence: Sequence,
        transition: TransitionId,
        /// As for [`Dead`](Self::Dead), from the end of the sequence on.
        starving: Option<Vec<PlaceId>>,
    },
    /// The transition needs a place of a siphon that is deadlocked after the sequence.
    Starved { sequence: Sequence, transition: TransitionId, blame: Blame },
    /// The initial marking is out of reach after the sequence.
    NoWayBack {
        sequence: Sequence,
        /// A trap that starts empty and is marked after the sequence.
        trap: Option<Vec<PlaceId>>,
    },
    /// The sequence fires every transition and returns to the initial marking.
    TSequence { sequence: Sequence },
    /// A vector over places or over transitions, without its zeros, that solves a structural program or refutes it.
    Vector { entries: Vec<(Node, Integer)> },
    /// The answer follows from these.
    Invariants { invariants: Vec<Invariant> },
    /// A workflow is not sound. Here the sequence fires from one token in the source place.
    Unsound { flaw: Option<Flaw>, sequence: Option<Sequence>, node: Option<Node> },
}

impl Evidence {
    /// The firing sequence that the evidence starts with, if it has one.
    pub fn sequence(&self) -> Option<&Sequence> {
        match self {
            Self::Run { sequence }
            | Self::Deadlock { sequence, .. }
            | Self::SecondToken { sequence, .. }
            | Self::Pump { sequence, .. }
            | Self::Loop { sequence, .. }
            | Self::Lost { sequence, .. }
            | Self::Starved { sequence, .. }
            | Self::NoWayBack { sequence, .. }
            | Self::TSequence { sequence } => Some(sequence),
            Self::Unsound { sequence, .. } => sequence.as_ref(),
            Self::Trusted | Self::Dead { .. } | Self::Vector { .. } | Self::Invariants { .. } => None,
        }
    }

    /// The transition that the evidence shows to be dead, at the start or after its sequence.
    pub(crate) fn transition(&self) -> Option<TransitionId> {
        match *self {
            Self::Dead { transition, .. } | Self::Lost { transition, .. } | Self::Starved { transition, .. } => {
                Some(transition)
            }
            _ => None,
        }
    }

    pub(crate) fn deadlock(sequence: Sequence) -> Self {
        Self::Deadlock { sequence, blame: None }
    }

    pub(crate) fn lost(sequence: Sequence, transition: TransitionId) -> Self {
        Self::Lost { sequence, transition, starving: None }
    }

    pub(crate) fn no_way_back(sequence: Sequence) -> Self {
        Self::NoWayBack { sequence, trap: None }
    }
}

/// A deadlocked siphon: each of its places holds too little for any consumer, and only those consumers feed it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Blame {
    pub siphon: Vec<PlaceId>,
    /// The place of the siphon that is most to blame.
    pub place: PlaceId,
}

/// A weighted sum of tokens that starts at or below `at_most`, and that no firing raises.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Invariant {
    /// Sorted by place, with each place once and no weight of zero.
    pub weights: Vec<(PlaceId, Integer)>,
    pub at_most: Integer,
}

impl Invariant {
    /// These weights, with their sum at the initial marking as the limit.
    pub(crate) fn from_the_start(net: &Net, weights: Vec<(PlaceId, Integer)>) -> Self {
        let at_most = Integer(weights.iter().map(|(place, weight)| &weight.0 * net.initial_marking()[*place]).sum());
        Self { weights, at_most }
    }
}

named! {
    /// What makes a workflow net unsound.
    Flaw {
        /// After the witness's sequence, the final marking is out of reach.
        CannotFinish = "cannot-finish",
        /// The witness's sequence marks the sink and leaves tokens in the witness's place.
        TokensLeft = "tokens-left",
        /// The witness's transition never fires.
        DeadTransition = "dead-transition",
    }
}
