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
mod t_sequence;
#[cfg(test)]
pub(crate) mod tests;
mod theta;
mod tour;
mod way_back;

pub(crate) use family::Line;
pub(crate) use liveness::liveness;
pub use lp_format::liveness_program;
pub use marking::{Meeting, structural_bounds};
pub(crate) use marking::{firings_to, meet};
pub use obstacle::Obstacle;
pub(crate) use premises::{H1s, H1sWmg, Live};
pub(crate) use reversibility::reversibility;
pub use reversibility::reversibility_obstacle;
pub use theta::theta_net;
pub(crate) use way_back::way_back;

use crate::budget::{allowed, size};

/// What a liveness theorem says of a net in its class.
enum Liveness {
    Live,
    /// The run deadlocks a siphon.
    Starves(petrel_net::Sequence),
}
