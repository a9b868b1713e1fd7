//! Engines that hold whole sets of markings as decision diagrams.

mod closure;
mod events;
mod forest;
mod order;
mod packing;
mod queries;
pub(crate) mod saturation;
