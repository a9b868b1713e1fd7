//! Each theorem by itself, with no search behind it, against brute force.

pub(crate) mod generate;
mod liveness;
mod reversibility;
