//! What each word of a text is, for semantic tokens.

use petrel_net::Node;
use petrel_syntax::{Span, SymbolKind, Token, TokenKind};

use crate::model::Model;

/// Editors ask again after every edit. Past this many words, their own grammar does the colouring.
const MOST_HIGHLIGHTS: usize = 100_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Place,
    Transition,
    Constant,
    Variable,
    /// Also a part, which holds names as a net does.
    NetName,
    Module,
    Enum,
    Property,
    Label,
    Keyword,
    Number,
    Comment,
}

#[derive(Debug)]
pub struct Highlight {
    pub span: Span,
    pub role: Role,
    pub is_declaration: bool,
    pub is_shared: bool,
}

pub fn highlights(model: &Model) -> Vec<Highlight> {
    let map = model.map();
    let is_shared = |node: &Node| match (node, model.net()) {
        (Node::Place(place), Some(net)) => net.consumers(*place).len() > 1,
        _ => false,
    };
    let highlight = |Token { span, kind, .. }| {
        let occurrence = map.occurrence_at(span.start).filter(|occurrence| occurrence.span == span);
        let role = match (occurrence.map(|occurrence| map.symbols[occurrence.symbol].kind), kind) {
            (Some(SymbolKind::Place), _) => Role::Place,
            (Some(SymbolKind::Transition), _) => Role::Transition,
            (Some(SymbolKind::Constant | SymbolKind::Sum | SymbolKind::Formula), _) => Role::Constant,
            (Some(SymbolKind::Member), _) => Role::Constant,
            (Some(SymbolKind::Module), _) => Role::Module,
            (Some(SymbolKind::Part), _) => Role::NetName,
            (Some(SymbolKind::Enum), _) => Role::Enum,
            (Some(_), _) => Role::Variable,
            (None, TokenKind::Name) if map.header.start < span.start && span.end <= map.header.end => Role::NetName,
            (None, TokenKind::Property) => Role::Property,
            (None, TokenKind::Label) => Role::Label,
            (None, TokenKind::Keyword) => Role::Keyword,
            (None, TokenKind::Number) => Role::Number,
            (None, TokenKind::Comment) => Role::Comment,
            _ => return None,
        };
        let is_declaration = occurrence.is_some_and(|occurrence| occurrence.is_declaration);
        let is_shared = occurrence.is_some_and(|occurrence| occurrence.nodes.iter().any(is_shared));
        Some(Highlight { span, role, is_declaration, is_shared })
    };
    petrel_syntax::tokens(&model.text, model.document.format)
        .into_iter()
        .filter_map(highlight)
        .take(MOST_HIGHLIGHTS)
        .collect()
}
