//! What the engines that visit markings one by one have in common.

mod cover;
mod demands;
mod distance;
mod firsts;
mod prune;
mod reach;
mod realise;
mod reversed;
mod stepper;
mod store;
mod stubborn;
mod walker;

pub(crate) use cover::{Backward, Cover};
pub(crate) use demands::{Demand, demands_of};
pub(crate) use distance::{distances_from, distances_to};
pub(crate) use firsts::firsts_along;
pub(crate) use prune::drop_idle_steps;
pub(crate) use reach::{Exactly, Target, reach, shortest_path};
pub(crate) use realise::realise;
pub(crate) use reversed::reversed;
pub(crate) use stepper::Stepper;
pub(crate) use store::{Store, fingerprint};
pub(crate) use stubborn::Stubborn;
pub(crate) use walker::Walker;
