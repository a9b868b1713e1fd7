//! The language server, as editors see it.

mod claims;
mod client;
mod completion;
mod diagnostics;
mod editing;
mod fixture;
mod hover;
mod large;
mod lifecycle;
mod navigation;
mod other_clients;
mod parts;
mod picture;
mod preview;
mod repairs;
mod robustness;
mod states;
mod summary;
mod trace;
mod typing;
