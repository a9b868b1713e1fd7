//! The language server: the protocol, the open documents, and the work that runs behind them.
//!
//! It has no streams, threads, clock or disk of its own. The `petrel` binary and the WebAssembly build each bring a
//! [`Platform`], and hand the client's messages to a [`Connection`]. This Rust API is internal.

mod capabilities;
mod connection;
mod custom;
mod disk;
mod document;
mod editor;
mod fix_command;
mod handlers;
mod ids;
mod imports;
mod languages;
mod leniency;
mod outline;
mod paths;
mod picture;
mod platform;
mod play;
mod positions;
mod project;
mod publisher;
mod remote_disk;
mod render;
mod server;
mod settings;
mod snapshot;
mod states;
mod trace;
mod uris;
mod workers;

pub use self::connection::Connection;
pub use self::disk::{Disk, Entry, NO_SUCH_FILE, Stamp};
pub use self::languages::language_id;
pub use self::leniency::parse;
pub use self::paths::{file_uri, slashed};
pub use self::platform::{OnNews, Platform};
pub use self::remote_disk::decode;
