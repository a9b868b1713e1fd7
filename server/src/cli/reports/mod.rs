//! The formats of `petrel check` for many files at once: a table for people, and three for build servers.

pub(super) mod github;
pub(super) mod junit;
mod record;
pub(super) mod sarif;
pub(super) mod table;

pub(super) use self::record::Record;
