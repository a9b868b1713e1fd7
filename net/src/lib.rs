//! Place/transition nets with weights, test arcs, inhibitor arcs and priorities, and their checked firing.
//!
//! ```
//! use petrel_net::{NetBuilder, Sequence, Transition};
//!
//! let mut builder = NetBuilder::new("light");
//! let (off, on) = (builder.place("off", 1), builder.place("on", 0));
//! let press = builder.transition(Transition::new("press").input(off, 1).output(on, 1));
//! let net = builder.build()?;
//! assert_eq!(net.replay(net.initial_marking(), &Sequence::from_iter([press])), Ok(vec![0, 1]));
//! # Ok::<(), petrel_net::BuildError>(())
//! ```

mod builder;
mod condition;
mod firing;
mod formula;
mod net;
mod priority;
mod rows;
mod sequence;

pub use builder::{BuildError, NetBuilder};
pub use condition::Condition;
pub use firing::FiringError;
pub use formula::{Fairness, Formula, Sum};
pub use net::{Arc, Marking, Net, Node, Place, PlaceId, Tokens, Transition, TransitionId, Unmodelled};
pub use priority::Priority;
pub use sequence::{Sequence, Step};
