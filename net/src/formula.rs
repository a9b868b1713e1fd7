//! What can be said about a net's runs.

use crate::{Condition, PlaceId, Tokens, TransitionId};

/// A formula of CTL*. It is true or false at a point of a run: a marking, and what fires there next.
///
/// A run goes on while anything can fire. At a deadlock it stays in that marking for ever, and nothing fires. As a
/// claim about a net, a formula holds where every fair run from the initial marking meets it at its first point.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Formula {
    /// The marking meets the condition.
    Holds(Condition),
    /// Nothing can fire.
    Deadlock,
    /// The marking is the initial one.
    Initial,
    /// One of these transitions can fire.
    Enabled(Vec<TransitionId>),
    /// One of these transitions is what fires next.
    Fires(Vec<TransitionId>),
    Not(Box<Formula>),
    All(Vec<Formula>),
    Any(Vec<Formula>),
    Next(Box<Formula>),
    Always(Box<Formula>),
    Eventually(Box<Formula>),
    /// The second formula comes to hold, and the first holds at each point before that.
    Until(Box<Formula>, Box<Formula>),
    /// Each fair run from this marking meets the formula.
    EveryRun(Box<Formula>),
    /// Some fair run from this marking meets the formula.
    SomeRun(Box<Formula>),
}

impl Formula {
    pub fn constant(value: bool) -> Self {
        if value { Self::All(Vec::new()) } else { Self::Any(Vec::new()) }
    }

    pub fn negated(self) -> Self {
        match self {
            Self::Not(inner) => *inner,
            other => Self::Not(Box::new(other)),
        }
    }

    pub fn implies(self, then: Self) -> Self {
        Self::Any(vec![self.negated(), then])
    }

    pub fn until(self, goal: Self) -> Self {
        Self::Until(Box::new(self), Box::new(goal))
    }

    /// Whenever this formula holds, `goal` holds then or later.
    pub fn leads_to(self, goal: Self) -> Self {
        Self::always(self.implies(Self::eventually(goal)))
    }

    pub fn next(inner: Self) -> Self {
        Self::Next(Box::new(inner))
    }

    pub fn always(inner: Self) -> Self {
        Self::Always(Box::new(inner))
    }

    pub fn eventually(inner: Self) -> Self {
        Self::Eventually(Box::new(inner))
    }

    pub fn every_run(inner: Self) -> Self {
        Self::EveryRun(Box::new(inner))
    }

    pub fn some_run(inner: Self) -> Self {
        Self::SomeRun(Box::new(inner))
    }

    pub fn reachable(inner: Self) -> Self {
        Self::some_run(Self::eventually(inner))
    }

    /// The formulas that this one is directly made of.
    pub fn operands(&self) -> Vec<&Formula> {
        match self {
            Self::Holds(_) | Self::Deadlock | Self::Initial | Self::Enabled(_) | Self::Fires(_) => Vec::new(),
            Self::All(parts) | Self::Any(parts) => parts.iter().collect(),
            Self::Until(before, goal) => vec![before, goal],
            Self::Not(inner)
            | Self::Next(inner)
            | Self::Always(inner)
            | Self::Eventually(inner)
            | Self::EveryRun(inner)
            | Self::SomeRun(inner) => vec![inner],
        }
    }
}

/// A promise that a group of transitions is not passed over for ever. The group counts as one transition, which is
/// enabled where any member is, and fires when any member does.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Fairness {
    pub transitions: Vec<TransitionId>,
    pub strong: bool,
}

impl Fairness {
    /// No run leaves the group enabled for ever without firing it.
    pub fn weak(transitions: Vec<TransitionId>) -> Self {
        Self { transitions, strong: false }
    }

    /// No run has the group enabled again and again without firing it again and again.
    pub fn strong(transitions: Vec<TransitionId>) -> Self {
        Self { transitions, strong: true }
    }
}

/// A number that depends on the marking: a constant, plus each factor times the tokens of its place.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Sum {
    pub terms: Vec<(PlaceId, i128)>,
    pub constant: i128,
}

impl Sum {
    pub fn new(terms: Vec<(PlaceId, i128)>, constant: i128) -> Self {
        Self { terms, constant }
    }

    /// `None` where the sum overflows 128 bits, or names a place that the marking lacks.
    pub fn at(&self, marking: &[Tokens]) -> Option<i128> {
        let add = |sum: i128, &(place, factor): &(PlaceId, i128)| {
            sum.checked_add(factor.checked_mul((*marking.get(place)?).into())?)
        };
        self.terms.iter().try_fold(self.constant, add)
    }
}
