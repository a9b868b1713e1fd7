use crate::{Format, Span, petri, tina, tool_formats};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TokenKind {
    /// Also words such as `sum`, `always` and `fair`, where they act as keywords.
    Keyword,
    Comment,
    /// Also the `w` of a Tina interval.
    Number,
    /// Also brackets, `,`, `:` and `;`.
    Operator,
    /// A verdict or a class after `expect`.
    Property,
    /// Any other name. [`SourceMap::occurrence_at`](crate::SourceMap::occurrence_at) tells what it stands for.
    Name,
    /// A transition's label, a Tina note, the path after `import`, or the name of a claim.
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
pub fn tokens(text: &str, format: Format) -> Vec<Token> {
    match format {
        Format::Petri => petri::tokens(text),
        Format::Tina => tina::tokens(text),
        _ => tool_formats::tokens(text, format),
    }
}
