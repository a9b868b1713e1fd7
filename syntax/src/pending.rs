//! Entry points that refuse every input until their own modules take their place.

use std::fmt;

use petrel_net::{Net, Node};

use crate::{AffineMarking, Code, Document, Edit, Format, Problem, ReadOptions, SourceMap, Span, SymbolId};

fn refusal() -> Problem {
    Problem::error(Code::Unsupported, Span::default(), "not implemented")
}

/// Reads a text. It never fails: what is wrong is in [`Document::problems`].
pub fn read(text: &str, format: Format, _options: &ReadOptions) -> Document {
    if format == Format::Tina {
        return crate::tina::read(text).finish(format);
    }
    let (problems, map) = (vec![refusal()], SourceMap::default());
    Document { format, net: None, problems, notes: Vec::new(), expectations: Vec::new(), map }
}

/// Proves that a top-level constant of a `.petri` text only sets initial tokens, and linearly. Claims do not count.
///
/// The problem says where the constant does more, or is the text's first error.
pub fn affine_marking(_text: &str, _options: &ReadOptions, _constant: &str) -> Result<AffineMarking, Problem> {
    Err(refusal())
}

/// The text laid out in the standard way, with its comments. The problem is its first syntax error; PNML is refused.
pub fn format(_text: &str, _format: Format) -> Result<String, Problem> {
    Err(refusal())
}

/// A name as the format writes it, quoted only if it must be. In `.petri`, `fork[3]` stays as it is.
pub fn spell(name: &str, _format: Format) -> String {
    name.to_owned()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TokenKind {
    /// Also `sum`, `always` and `reachable`, where they act as keywords.
    Keyword,
    Comment,
    /// Also a Tina interval.
    Number,
    /// Also brackets, `,`, `:` and `;`.
    Operator,
    /// A verdict or a class after `expect`.
    Property,
    /// Any other name. [`SourceMap::occurrence_at`] tells what it stands for.
    Name,
    /// A Tina label or note.
    Label,
    Invalid,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Token {
    pub span: Span,
    pub kind: TokenKind,
}

/// All of a text but its blanks and line ends, in order, whatever errors it has. PNML gives none.
pub fn tokens(_text: &str, _format: Format) -> Vec<Token> {
    Vec::new()
}

/// The edits that give a symbol a new name, which may come quoted or not, or why that would make another net.
pub fn rename(_text: &str, _document: &Document, _symbol: SymbolId, _name: &str) -> Result<Vec<Edit>, Problem> {
    Err(refusal())
}

/// A net as text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Written {
    pub text: String,
    /// What the format could not hold, such as a final marking. The user must be told.
    pub losses: Vec<String>,
}

/// Why a net cannot be written or drawn.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WriteError(String);

impl fmt::Display for WriteError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for WriteError {}

/// Writes a net so that it reads back the same. It fails where the text would behave otherwise than the net's source.
pub fn write(_net: &Net, _format: Format) -> Result<Written, WriteError> {
    Err(WriteError(refusal().message))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Picture {
    Dot,
    Svg,
    Tikz,
}

/// Draws a net, with some nodes lit. It fails where the net is too large to lay out.
pub fn draw(_net: &Net, _picture: Picture, _highlights: &[Node]) -> Result<String, WriteError> {
    Err(WriteError(refusal().message))
}
