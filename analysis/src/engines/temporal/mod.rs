//! The engines for claims about runs, and for nets with priorities. All of them honour priorities.

pub(crate) mod constants;
pub(crate) mod docket;
pub(crate) mod listing;
pub(crate) mod on_the_fly;
pub(crate) mod priorities;
mod progress;
#[cfg(test)]
mod tests;
mod witness;
