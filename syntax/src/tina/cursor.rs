use petrel_net::Tokens;

use super::lexer::{Kind, Lexer, Token};
use crate::words::{found, pasted_sign, quote};
use crate::{Code, Problem, Span};

/// The tokens of a text with one of look-ahead, and the small parts of a declaration.
pub(super) struct Cursor<'a> {
    text: &'a str,
    lexer: Lexer<'a>,
    pub next: Token,
    /// The token taken last.
    pub last: Span,
    pub comments: Vec<Span>,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str) -> Self {
        let next = Token { kind: Kind::End, span: Span::default() };
        let mut cursor = Self { text, lexer: Lexer::new(text), next, last: next.span, comments: Vec::new() };
        cursor.advance();
        cursor
    }

    pub fn text(&self, span: Span) -> &'a str {
        &self.text[span.range()]
    }

    pub fn advance(&mut self) -> Span {
        self.last = self.next.span;
        self.next = loop {
            match self.lexer.next() {
                Some(Token { kind: Kind::Comment, span }) => self.comments.push(span),
                Some(token) => break token,
                None => break Token { kind: Kind::End, span: Span::at(self.text.len()) },
            }
        };
        self.last
    }

    pub fn take(&mut self, kind: Kind) -> Option<Span> {
        (self.next.kind == kind).then(|| self.advance())
    }

    pub fn expect(&mut self, kind: Kind, what: &str) -> Result<Span, Problem> {
        self.take(kind).ok_or_else(|| self.unexpected(what))
    }

    pub fn name(&mut self, what: &str) -> Result<Span, Problem> {
        if self.next.is_name() { Ok(self.advance()) } else { Err(self.unexpected(what)) }
    }

    pub fn number(&mut self, what: &str) -> Result<Tokens, Problem> {
        let word = self.text(self.next.span);
        let power = word.chars().last().and_then(|suffix| "KMGTPE".find(suffix)).map_or(0, |power| power + 1);
        let digits = &word[..word.len() - power.min(1)];
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(self.unexpected(what));
        }
        let span = self.advance();
        let value =
            digits.parse().ok().and_then(|value| (0..power).try_fold(value, |v: Tokens, _| v.checked_mul(1000)));
        value.ok_or_else(|| Problem::error(Code::OutOfRange, span, format!("{} is more than 2^63 - 1", quote(word))))
    }

    /// Reads an interval such as `]2,5]`, and tells whether it says more than the default `[0,w[`.
    pub fn interval(&mut self) -> Result<bool, Problem> {
        let open = self.advance();
        let earliest = self.number("the earliest time")?;
        self.expect(Kind::Comma, "`,`")?;
        let latest = if self.text(self.next.span) == "w" {
            self.advance();
            None
        } else {
            Some(self.number("the latest time or `w`")?)
        };
        let span = open.to(self.expect(Kind::Bracket, "`]` or `[`")?);
        if latest.is_some_and(|latest| latest < earliest) {
            let message = format!("the interval {} ends before it starts", quote(self.text(span)));
            return Err(Problem::error(Code::OutOfRange, span, message));
        }
        Ok(self.text(open) == "]" || earliest > 0 || latest.is_some())
    }

    pub fn unexpected(&self, expected: &str) -> Problem {
        let Token { kind, span } = self.next;
        let (word, error) = (self.text(span), |span, message: String| Problem::error(Code::Syntax, span, message));
        if self.next.ends_declaration() {
            return error(self.last, format!("expected {expected} after {}", quote(self.text(self.last))));
        }
        let hint = match kind {
            Kind::Unclosed => return error(span, "this `{` is not closed; inside a name, write `\\{`".into()),
            Kind::Invalid if word == "+" => "only blanks separate arcs",
            Kind::Invalid if span.start == self.last.end && self.text(self.last).ends_with(char::is_alphanumeric) => {
                "a name with such a sign goes in braces, and a number is whole"
            }
            _ => "",
        };
        let message = match hint {
            "" => format!("unexpected {}; expected {expected}", found(word)),
            _ => format!("{hint}; expected {expected}, found {}", found(word)),
        };
        pasted_sign(word, span).unwrap_or_else(|| error(span, message))
    }
}
