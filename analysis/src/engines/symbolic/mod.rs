//! Engines that hold whole sets of markings as decision diagrams.

mod claims;
mod closure;
pub(crate) mod counting;
mod events;
mod forest;
mod guards;
mod lasso;
mod order;
mod packing;
mod product;
pub(crate) mod regions;
mod rehearsal;
pub(crate) mod saturation;
mod space;
mod steps;
mod sums;
mod trace;

pub(crate) use space::Orders;
