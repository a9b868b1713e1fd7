//! What the formatter and the highlighter need to know of each token.

use super::lexer::{Keyword, Kind, Lexer};
use crate::layout::{Line, line_ends};
use crate::{Token, TokenKind, limits};

fn takes_number(kind: Kind) -> bool {
    matches!(kind, Kind::Weight | Kind::Test | Kind::Inhibitor | Kind::Stopwatch | Kind::Open | Kind::Comma)
}

pub(crate) fn tokens(text: &str) -> Vec<Token> {
    let (mut keyword, mut position, mut previous, mut in_interval) = (None, 0, Kind::End, false);
    let classify = |token: super::lexer::Token| {
        let kind = match token.kind {
            Kind::Comment => return Token { span: token.span, kind: TokenKind::Comment },
            Kind::Keyword(new) => {
                (keyword, position, in_interval) = (Some(new), 0, false);
                TokenKind::Keyword
            }
            Kind::Word | Kind::Braced => match (keyword, position) {
                (Some(Keyword::Note), 2) => TokenKind::Number,
                (Some(Keyword::Note), _) | (Some(Keyword::Label), 2) => TokenKind::Label,
                _ if previous == Kind::Colon => TokenKind::Label,
                _ if in_interval || takes_number(previous) => TokenKind::Number,
                _ => TokenKind::Name,
            },
            Kind::Invalid | Kind::Unclosed => TokenKind::Invalid,
            _ => TokenKind::Operator,
        };
        in_interval ^= token.kind == Kind::Bracket;
        (position, previous) = (position + 1, token.kind);
        Token { span: token.span, kind }
    };
    Lexer::new(text).take(limits::WORDS).map(classify).collect()
}

/// The lines of a text without syntax errors.
pub(crate) fn lines(text: &str) -> Vec<Line<'_>> {
    let mut lines: Vec<Line> = Vec::new();
    let (mut end, mut previous, mut in_interval) = (0, Kind::End, false);
    for token in Lexer::new(text) {
        let breaks = line_ends(&text[end..token.span.start]);
        if breaks > 0 || lines.is_empty() {
            let goes_on = !matches!(token.kind, Kind::Keyword(_) | Kind::Comment);
            lines.push(Line { after_blank: breaks > 1, indent: goes_on.into(), ..Line::default() });
        }
        end = token.span.end;
        let (Some(line), written) = (lines.last_mut(), &text[token.span.range()]) else { continue };
        if token.kind == Kind::Comment {
            line.comment = Some(written);
            continue;
        }
        let clings =
            matches!(token.kind, Kind::Close | Kind::Reset) || takes_number(token.kind) && token.kind != Kind::Open;
        if !(line.code.is_empty() || in_interval || clings || takes_number(previous)) {
            line.code.push(' ');
        }
        line.code += written;
        in_interval ^= token.kind == Kind::Bracket;
        previous = token.kind;
    }
    lines
}
