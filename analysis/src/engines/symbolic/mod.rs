//! Engines that hold whole sets of markings as decision diagrams.

mod closure;
pub(crate) mod counting;
mod events;
mod forest;
mod guards;
mod order;
mod packing;
pub(crate) mod saturation;
mod space;
mod sums;
mod trace;

pub(crate) use space::Orders;
