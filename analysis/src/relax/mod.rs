//! Supersets of the reachable markings. What they exclude is unreachable; what they allow may or may not be.

mod bounds;
mod congruences;
mod flows;
mod oracle;
mod pairs;
mod state_equation;
mod traps;
mod widening;
mod window;

pub(crate) use bounds::place_bounds;
pub(crate) use flows::flows;
pub(crate) use oracle::{Lemmas, Oracle};
pub(crate) use pairs::Pairs;
pub(crate) use state_equation::{GIVEN, StateEquation};
pub(crate) use traps::violated_trap;
pub(crate) use widening::widened;
pub(crate) use window::{Window, windows};
