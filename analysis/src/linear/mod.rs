//! Exact linear and integer programming. Nothing here knows of nets.

mod branch;
mod farkas;
mod float;
mod form;
mod homogeneous;
mod lattice;
mod maximise;
mod program;
mod simplex;
mod tableau;
#[cfg(test)]
mod tests;
mod trail;

pub(crate) use branch::Search;
pub(crate) use float::propose;
pub(crate) use form::{added_up, common_divisor, gcd};
pub(crate) use homogeneous::{Alternative, Homogeneous, whole_multiple};
pub(crate) use maximise::Optimum;
pub(crate) use program::{Bound, Program};
pub(crate) use simplex::{Side, Simplex, Tag};

/// An unknown or a row, numbered in the order in which they were added.
pub(crate) type Var = usize;
