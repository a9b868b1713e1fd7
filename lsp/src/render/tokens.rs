//! Semantic tokens.

use petrel_ide::highlighting::{Highlight, Role};
use tower_lsp_server::ls_types::{
    Position, SemanticToken, SemanticTokenModifier, SemanticTokenType, SemanticTokens, SemanticTokensLegend,
};

use crate::positions::Positions;

const TYPES: [(Role, SemanticTokenType); 12] = [
    (Role::Place, SemanticTokenType::VARIABLE),
    (Role::Transition, SemanticTokenType::FUNCTION),
    (Role::Constant, SemanticTokenType::ENUM_MEMBER),
    (Role::Variable, SemanticTokenType::PARAMETER),
    (Role::NetName, SemanticTokenType::NAMESPACE),
    (Role::Property, SemanticTokenType::PROPERTY),
    (Role::Label, SemanticTokenType::STRING),
    (Role::Keyword, SemanticTokenType::KEYWORD),
    (Role::Number, SemanticTokenType::NUMBER),
    (Role::Comment, SemanticTokenType::COMMENT),
    (Role::Module, SemanticTokenType::CLASS),
    (Role::Enum, SemanticTokenType::ENUM),
];

pub(crate) fn legend() -> SemanticTokensLegend {
    SemanticTokensLegend {
        token_types: TYPES.map(|(_, name)| name).into(),
        token_modifiers: vec![SemanticTokenModifier::DECLARATION, SemanticTokenModifier::new("shared")],
    }
}

/// Not every client takes a token of several lines, so those are left to the grammar.
pub(crate) fn semantic_tokens(positions: &Positions, highlights: Vec<Highlight>) -> SemanticTokens {
    let mut last = Position::default();
    let encode = |highlight: Highlight| {
        let range = Some(positions.range(highlight.span)).filter(|range| range.start.line == range.end.line)?;
        let previous = std::mem::replace(&mut last, range.start);
        Some(SemanticToken {
            delta_line: last.line - previous.line,
            delta_start: last.character - if last.line == previous.line { previous.character } else { 0 },
            length: range.end.character - range.start.character,
            token_type: TYPES.iter().position(|(role, _)| *role == highlight.role)? as u32,
            token_modifiers_bitset: u32::from(highlight.is_declaration) | u32::from(highlight.is_shared) << 1,
        })
    };
    SemanticTokens { result_id: None, data: highlights.into_iter().filter_map(encode).collect() }
}
