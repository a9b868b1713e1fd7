//! The engines. Each takes a board and a budget, tells the board what it finds, and calls no other engine.
//!
//! Each file opens with what its engine proves, why that is sound, and what it costs. `schedule/roster.rs` lists them.

pub(crate) mod explicit;
pub(crate) mod invariant;
pub(crate) mod symbolic;
pub(crate) mod temporal;
#[cfg(test)]
mod tests;
pub(crate) mod theorems;
