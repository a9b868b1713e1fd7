use dashu_int::IBig;
use petrel_net::{PlaceId, Sequence, Tokens, TransitionId};

use crate::query::{Finding, Invariant, Method, Property};

/// Something that an engine has found out.
pub(crate) enum Fact {
    Verdict(Property, Finding),
    /// Whether a reachable marking meets the goal with this number.
    Goal(usize, Finding),
    /// Whether the claim with this number holds.
    Claim(usize, Finding),
    /// About the greatest value of the sum with this number.
    Sum(usize, Peak, Method),
    /// These places never gain a token, which shows some transitions dead.
    Starving(Vec<PlaceId>, Method),
    /// An invariant with positive weights, which bounds its places.
    Invariant(Invariant, Method),
    /// Each of these fires in some run. This fact and those below it are taken on trust.
    Fire(Vec<TransitionId>, Method),
    /// None of these ever fires.
    Dead(Vec<TransitionId>, Method),
    /// An upper bound for each of these places.
    Bounds(Vec<(PlaceId, Tokens)>, Method),
    /// For each transition, whether it is live.
    Liveness(Vec<bool>, Method),
}

/// What an engine can find out about the greatest value of a sum.
pub(crate) enum Peak {
    /// The sum is at least what it is after this sequence.
    After(Sequence),
    /// The sum grows with each turn of the pump.
    Pumped { sequence: Sequence, pump: Sequence },
    /// The invariant, which outweighs `scale` times the sum, keeps it at or below `most`.
    Capped { most: i128, invariant: Invariant, scale: IBig },
    /// No marking has a larger sum. This is taken on trust.
    AtMost(i128),
    /// Some marking has this sum, and none a larger one. This is taken on trust.
    Exactly(i128),
}

/// What a fault is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Subject {
    Property(Property),
    Goal(usize),
    Claim(usize),
    Sum(usize),
    /// A question on a net that was made to help with this one.
    Foreign,
}

impl Subject {
    pub fn describe(self) -> String {
        match self {
            Self::Property(property) => property.name().into(),
            Self::Goal(_) | Self::Claim(_) => "a claim".into(),
            Self::Foreign => "a part of the net".into(),
            Self::Sum(_) => "a greatest or least number".into(),
        }
    }
}

impl Fact {
    /// The question that the fact bears on most directly, and how it was found.
    pub(super) fn source(&self) -> (Subject, Method) {
        match self {
            Self::Verdict(property, finding) => (Subject::Property(*property), finding.method),
            Self::Goal(goal, finding) => (Subject::Goal(*goal), finding.method),
            Self::Claim(claim, finding) => (Subject::Claim(*claim), finding.method),
            Self::Sum(sum, _, method) => (Subject::Sum(*sum), *method),
            Self::Starving(_, method) | Self::Fire(_, method) | Self::Dead(_, method) => {
                (Subject::Property(Property::QuasiLive), *method)
            }
            Self::Invariant(_, method) | Self::Bounds(_, method) => (Subject::Property(Property::Bounded), *method),
            Self::Liveness(_, method) => (Subject::Property(Property::Live), *method),
        }
    }
}
