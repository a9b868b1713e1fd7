//! Engines that visit markings one by one. They find witnesses quickly, and prove things only by running out of
//! markings.

pub(crate) mod backward;
pub(crate) mod census;
pub(crate) mod errands;
pub(crate) mod guided;
pub(crate) mod jam;
pub(crate) mod novelty;
pub(crate) mod search;
pub(crate) mod stranded;
mod tracker;
pub(crate) mod undoing;
pub(crate) mod walk;
