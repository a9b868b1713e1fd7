//! A text, what it says, and what an analysis makes of its claims.

mod questions;

use petrel_net::Net;
use petrel_syntax::{Document, Edit, Format, ReadOptions, SourceMap};

pub(crate) use self::questions::class_behind;
pub use self::questions::{Asked, Judgement, Selection};
use crate::edits::edited;

/// A text that has been read.
pub struct Model {
    pub text: String,
    pub document: Document,
    pub read_options: ReadOptions,
    /// What to decide, where that is not everything.
    pub only: Option<Selection>,
}

impl Model {
    pub fn read(text: String, format: Format, read_options: ReadOptions) -> Self {
        Self { document: petrel_syntax::read(&text, format, &read_options), text, read_options, only: None }
    }

    /// The text after some edits, read with the same options.
    pub(crate) fn edited(&self, edits: &[Edit]) -> Self {
        Self::read(edited(&self.text, edits), self.document.format, self.read_options.clone())
    }

    /// `None` where the text has errors.
    pub fn net(&self) -> Option<&Net> {
        self.document.net.as_ref()
    }

    pub fn map(&self) -> &SourceMap {
        &self.document.map
    }

    /// Whether the text has times, which the net leaves out.
    pub(crate) fn is_timed(&self) -> bool {
        self.document.notes.iter().any(|note| note.contains("untimed net"))
    }
}
