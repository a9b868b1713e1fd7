//! The library's lines and columns as the protocol's types.

use petrel_ide::positions::{self, Encoding, Position};
use petrel_syntax::Span;
use tower_lsp_server::ls_types as lsp;

pub(crate) struct Positions(positions::Positions);

impl Positions {
    pub fn new(text: &str, encoding: Encoding) -> Self {
        Self(positions::Positions::new(text, encoding))
    }

    pub fn position(&self, offset: usize) -> lsp::Position {
        let Position { line, character } = self.0.position(offset);
        lsp::Position::new(line, character)
    }

    pub fn range(&self, span: Span) -> lsp::Range {
        lsp::Range::new(self.position(span.start), self.position(span.end))
    }

    pub fn offset(&self, position: lsp::Position) -> usize {
        self.0.offset(plain(position))
    }

    pub fn span(&self, range: lsp::Range) -> Span {
        self.0.span(plain(range.start)..plain(range.end))
    }
}

pub(crate) fn apply(text: &mut String, change: lsp::TextDocumentContentChangeEvent, encoding: Encoding) {
    match change.range {
        Some(range) => positions::replace(text, plain(range.start)..plain(range.end), &change.text, encoding),
        None => *text = change.text,
    }
}

fn plain(position: lsp::Position) -> Position {
    Position::new(position.line, position.character)
}
