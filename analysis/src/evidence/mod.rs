//! Checks witnesses, and makes them fit to be read.

pub(crate) mod blame;
pub(crate) mod checker;
mod compress;
pub(crate) mod shorten;
