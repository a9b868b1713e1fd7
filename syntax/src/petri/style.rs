//! What the formatter and the highlighter need to know of each token.

use super::lexer::{Kind, lex};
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
        Kind::Sum | Kind::Always | Kind::Reachable => Some(TokenKind::Keyword),
        _ => Some(if kind.is_reserved() { TokenKind::Keyword } else { TokenKind::Operator }),
    };
    lex(text, limits::WORDS)
        .iter()
        .filter_map(|token| Some(Token { span: token.span, kind: class(token.kind)? }))
        .collect()
}

/// The lines of a text without syntax errors.
pub(crate) fn lines(text: &str) -> Vec<Line<'_>> {
    let mut tokens = lex(text, usize::MAX);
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
    let ends_operand = |kind: Kind| matches!(kind, Kind::Name | Kind::Number) || kind.closes();
    match (left, right) {
        (_, Kind::Comma | Kind::Colon | Kind::Semicolon | Kind::Dots) | (Kind::Dots | Kind::Sum, _) => false,
        (Kind::OpenBrace, Kind::CloseBrace) => false,
        _ if left.opens() || right.closes() => false,
        (_, Kind::OpenBracket) => !ends_operand(left),
        (Kind::Minus, _) => ends_operand(before),
        (Kind::Star, _) | (_, Kind::Star) => !matches!(statement, Kind::Trans | Kind::Expect),
        _ => true,
    }
}
