//! The results of Hujsa, Berthomieu, Dal Zilio and Le Botlan, "On the Petri Nets with a Single Shared Place and
//! Beyond". Their cost follows the size of the net, not its number of tokens.

mod backward;
mod choice_free;
mod equation;
mod family;
mod firing;
mod hac;
mod liveness;
mod lp_format;
mod marking;
mod obstacle;
mod periods;
mod premises;
mod reversibility;
mod siphon;
mod t_sequence;
#[cfg(test)]
pub(crate) mod tests;
mod theta;
mod tour;
mod way_back;

pub(crate) use family::Line;
pub(crate) use liveness::liveness;
pub use lp_format::liveness_program;
pub use marking::{MarkingFacts, Meeting, examine_marking, structural_bounds};
pub use obstacle::Obstacle;
pub use reversibility::reversibility_obstacle;
pub(crate) use reversibility::reversibility_of_live;
pub use theta::theta_net;
pub use way_back::way_back;

use petrel_net::Net;

use crate::budget::size;

/// What a try that may well fail is worth.
fn effort(net: &Net) -> u64 {
    1_000_000 + 2_000 * size(net) as u64
}
