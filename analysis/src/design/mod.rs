//! Callers of [`analyse`](crate::schedule::analyse), for questions that take several analyses or that lean on one.

mod dataflow;
mod markings;
mod reasons;
mod repair;
mod states;
mod sweep;

pub use dataflow::looped_schedule;
pub use markings::{MarkingFacts, examine_marking, way_back};
pub use reasons::{why, why_unreachable};
pub use repair::{
    Basis, Constraint, Hindrance, NewPlace, Proposal, Proposals, REPAIRABLE, Repair, RepairGoal, RepairKind,
    RepairRequest, is_repair, repairs,
};
pub use states::{Home, Level, NoGraph, Profile, StateSpace, count_states, profile, state_space};
pub use sweep::{Family, Span, never_hold_back, sweep};

use crate::budget::{Budget, Limits};
use crate::tuning::design::SHARES;

/// The limits for one of the many analyses that `budget` is for, so that a hard one leaves time for the others.
fn share_of(budget: &Budget) -> Limits {
    let (whole, mut left) = (budget.meter().limits.time, budget.meter().remaining());
    left.time = left.time.zip(whole).map(|(left, whole)| left.min(whole / SHARES));
    left
}
