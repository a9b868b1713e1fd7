//! What the formatter and the highlighter need to know of each token.

use std::cell::LazyCell;

use super::lexer::Kind;
use super::soft_words::{ATOMS, declared_names, scan};
use crate::layout::{Line, line_ends};
use crate::{Token, TokenKind, limits};

pub(crate) fn tokens(text: &str) -> Vec<Token> {
    let class = |kind: Kind| match kind {
        Kind::Break => None,
        Kind::Comment => Some(TokenKind::Comment),
        Kind::Name => Some(TokenKind::Name),
        Kind::Number => Some(TokenKind::Number),
        Kind::Property => Some(TokenKind::Property),
        Kind::BadQuote | Kind::Invalid => Some(TokenKind::Invalid),
        Kind::ClaimName | Kind::Label => Some(TokenKind::Label),
        _ => Some(if kind.is_keyword() { TokenKind::Keyword } else { TokenKind::Operator }),
    };
    let scanned = scan(text, limits::WORDS, &|_| false);
    let (declared, mut statement) = (LazyCell::new(|| declared_names(text, &scanned)), Kind::Break);
    let mut tokens = Vec::with_capacity(scanned.len());
    for (index, token) in scanned.iter().enumerate() {
        statement = if token.kind.starts_statement() { token.kind } else { statement };
        let word = &text[token.span.range()];
        let could_be_keyword = match statement {
            Kind::Fair => word == "all",
            _ => statement.is_about_runs() && ATOMS.contains(&word),
        };
        let is_dotted = || scanned[index.saturating_sub(1)..].iter().take(3).any(|near| near.kind == Kind::Dot);
        let is_keyword = token.kind == Kind::Name && could_be_keyword && !is_dotted() && !declared.contains(word);
        let kind = match token.kind {
            _ if is_keyword => Some(TokenKind::Keyword),
            Kind::Name if index > 0 && scanned[index - 1].kind == Kind::Import => Some(TokenKind::Label),
            kind => class(kind),
        };
        tokens.extend(kind.map(|kind| Token { span: token.span, kind }));
    }
    tokens
}

/// The lines of a text without syntax errors.
pub(crate) fn lines(text: &str) -> Vec<Line<'_>> {
    let mut tokens = scan(text, usize::MAX, &|_| false);
    tokens.retain(|token| token.kind != Kind::Break);
    let mut lines: Vec<Line> = Vec::new();
    let (mut blocks, mut end, mut statement) = (0_usize, 0, Kind::Break);
    // The last two tokens other than comments.
    let (mut before, mut previous) = (Kind::Break, Kind::Break);
    for (index, token) in tokens.iter().enumerate() {
        let (kind, written) = (token.kind, &text[token.span.range()]);
        let breaks = line_ends(&text[end..token.span.start]);
        end = token.span.end;
        blocks = blocks.saturating_sub((kind == Kind::CloseBrace).into());
        if breaks > 0 || index == 0 {
            let goes_on = !kind.closes() && previous.goes_on(kind);
            let opens_block = previous == Kind::OpenBrace && lines.last().is_some_and(|line| !line.code.is_empty());
            let after_blank = breaks > 1 && !opens_block && kind != Kind::CloseBrace;
            lines.push(Line { after_blank, indent: blocks + usize::from(goes_on), ..Line::default() });
        }
        let Some(line) = lines.last_mut() else { continue };
        if kind == Kind::Comment {
            line.comment = Some(written);
            continue;
        }
        let is_guard = kind == Kind::If && statement == Kind::Trans && !line.code.is_empty();
        if kind.starts_statement() && !is_guard || matches!(kind, Kind::Semicolon | Kind::CloseBrace) {
            statement = kind;
        }
        if previous == Kind::Colon && line.column.is_none() && line.code.starts_with("trans ") {
            line.column = Some(line.code.len());
        }
        if !line.code.is_empty() && is_spaced([before, previous, kind], statement) {
            line.code.push(' ');
        }
        line.code += written;
        blocks += usize::from(kind == Kind::OpenBrace);
        (before, previous) = (previous, kind);
    }
    lines
}

fn is_spaced([before, left, right]: [Kind; 3], statement: Kind) -> bool {
    match (left, right) {
        (_, Kind::Comma | Kind::Colon | Kind::Semicolon | Kind::Dots | Kind::Dot) => false,
        (Kind::Dots | Kind::Dot, _) => false,
        (Kind::Name, Kind::OpenParen) => false,
        (Kind::OpenBrace, Kind::CloseBrace) => false,
        _ if left.opens() || left.is_call() || right.closes() => false,
        (_, Kind::OpenBracket) => !left.ends_operand(),
        (Kind::Minus, _) => before.ends_operand(),
        (Kind::Star, _) | (_, Kind::Star) => statement != Kind::Trans && !statement.is_about_runs(),
        _ => true,
    }
}
