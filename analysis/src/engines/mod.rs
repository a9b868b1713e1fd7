//! The general engines. Each takes a board and a budget, reports what it finds, and calls no other engine.

pub(crate) mod backward;
pub(crate) mod explore;
pub(crate) mod guided;
pub(crate) mod home;
pub(crate) mod invariants;
pub(crate) mod novelty;
pub(crate) mod pairs;
pub(crate) mod recurrence;
pub(crate) mod saturation;
pub(crate) mod stranded;
#[cfg(test)]
mod tests;
pub(crate) mod theorems;
pub(crate) mod undo;
pub(crate) mod walk;
