//! Reads and writes Petri nets: the `.petri` language, PNML and the formats of other tools, and draws them.
//!
//! ```
//! use petrel_syntax::{Format, ReadOptions, read, write};
//!
//! let document = read("place off = 1, on\ntrans press: off -> on", Format::Petri, &ReadOptions::default());
//! let net = document.net.expect("the text has no error");
//! assert!(write(&net, Format::Tina)?.text.contains("tr press off -> on"));
//! # Ok::<(), petrel_syntax::WriteError>(())
//! ```

mod claims;
mod comments;
mod contest;
mod decode;
mod document;
mod draft;
pub mod draw;
mod extras;
mod foreign;
mod format;
mod groups;
mod imports;
mod index;
mod layout;
pub mod limits;
mod parts;
mod petri;
mod pnml;
mod problem;
mod read;
mod rename;
mod span;
mod spots;
mod tina;
mod tokens;
mod tool_formats;
mod words;
mod write;
mod xml;

pub use decode::{decode, decode_owned};
pub use document::{
    AffineMarking, Ask, CAN_FINISH, CLASSES, Claim, Document, Expectation, Extreme, Premise, ReadOptions, VERDICTS,
    Value,
};
pub use draw::{Picture, draw};
pub use format::Format;
pub use imports::{Import, Imported, Location, SourceFile, imported_paths};
pub use index::{
    Computed, Declaration, NodeSource, Occurrence, SavedPosition, SourceMap, Symbol, SymbolId, SymbolKind,
};
pub use layout::format;
pub use parts::{Module, Part};
pub use petri::{Stretch, affine_marking, stretch};
pub use problem::{Code, Edit, Fix, Problem, Severity};
pub use read::{read, read_with_preview};
pub use rename::{rename, spell};
pub use span::Span;
pub use tokens::{Token, TokenKind, tokens};
pub use write::{WriteError, Written, write, write_document};
