//! Decides boundedness, liveness, reversibility and more for Petri nets. A verdict is true, false or unknown, never a
//! guess, and carries its evidence.
//!
//! ```
//! use petrel_analysis::{Options, Property, analyse};
//! use petrel_net::{NetBuilder, Transition};
//!
//! let mut builder = NetBuilder::new("light");
//! let (off, on) = (builder.place("off", 1), builder.place("on", 0));
//! builder.transition(Transition::new("press").input(off, 1).output(on, 1));
//! let report = analyse(&builder.build()?, &Options::default());
//! assert_eq!(report.value(Property::Safe), Some(true));
//! assert_eq!(report.value(Property::Live), Some(false));
//! # Ok::<(), petrel_net::BuildError>(())
//! ```

// From the ground up. Each module uses only those above it here, which `tests/layers.rs` holds them to.
mod tuning;

mod query;

mod budget;
mod check;

mod linear;

mod structure;

mod relax;
mod search;

mod temporal;

mod board;

mod polish;
mod reduce;
mod theorems;

mod engines;

mod schedule;

mod design;

#[cfg(test)]
mod testing;

pub use budget::{Cancel, Clock, CountingAllocator, EngineStats, Finds, Limits, Log};
pub use dashu_int::IBig;
pub use design::{
    Basis, Constraint, Hindrance, Proposal, Proposals, RepairGoal, RepairKind, RepairRequest, never_hold_back,
};
pub use design::{
    Family, Home, Level, MarkingFacts, NewPlace, NoGraph, Profile, REPAIRABLE, Repair, Span, StateSpace, count_states,
    examine_marking, is_repair, looped_schedule, profile, repairs, state_space, sweep, way_back, why, why_unreachable,
};
pub use query::{
    Amount, Answer, Blame, Evidence, Fault, Flaw, Ground, Integer, Invariant, LinearFact, Method, Property, Quantity,
    Question, StateCounts, Stop, Unknown, Verdict, Witness,
};
pub use schedule::{Options, Report, analyse, analyse_with_progress};
pub use structure::{
    Breach, Class, Classes, MOST_LISTED, PlaceSets, Semiflows, place_semiflows, siphons, transition_semiflows, traps,
};
pub use theorems::{Meeting, Obstacle, liveness_program, reversibility_obstacle, structural_bounds, theta_net};
