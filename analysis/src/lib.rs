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

mod board;
mod budget;
mod classes;
mod engines;
mod evidence;
mod implications;
mod linear;
mod options;
mod paper;
mod portfolio;
mod reduce;
mod relax;
mod repair;
mod report;
mod search;
mod structure;
mod sweep;
#[cfg(test)]
mod testing;
mod verdict;

pub use budget::{Cancel, Limits, Stop};
pub use classes::{Breach, Class, Classes};
pub use dashu_int::IBig;
pub use options::Options;
pub use paper::{
    MarkingFacts, Meeting, Obstacle, examine_marking, liveness_program, reversibility_obstacle, structural_bounds,
    theta_net, way_back,
};
pub use portfolio::{analyse, analyse_with_progress};
pub use repair::{NewPlace, REPAIRABLE, Repair, is_repair, repairs};
pub use report::{PlaceSets, Report};
pub use structure::{MOST_LISTED, Semiflows, place_semiflows, siphons, transition_semiflows, traps};
pub use sweep::{Family, Span, sweep};
pub use verdict::{Flaw, Method, Property, Verdict, Witness};
