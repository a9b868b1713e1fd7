//! Splits a text into words by the rules of one format, and steps through them.

use petrel_net::Tokens;

use crate::words::{found, is_blank, pasted_sign, quote};
use crate::{Code, Problem, Span, Token, TokenKind, limits};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Keyword,
    /// A name or a number: only the grammar tells which.
    Plain,
    /// A text with the quotes or braces around it.
    Quoted,
    Sign,
    Comment,
    /// A comment or a quoted text that never ends.
    Unclosed,
    LineEnd,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Word {
    pub kind: Kind,
    pub span: Span,
}

pub(super) struct Lexicon {
    /// Whether the end of a line ends a statement. Otherwise it is a blank.
    pub has_lines: bool,
    /// The kind and the length of the word that a text starts with. It is told whether that word starts its line.
    pub first_word: fn(&str, bool) -> (Kind, usize),
}

impl Lexicon {
    pub fn words<'a>(&self, text: &'a str) -> Words<'a> {
        Words { text, offset: 0, starts_line: true, has_lines: self.has_lines, first_word: self.first_word }
    }

    pub fn tokens(&self, text: &str) -> Vec<Token> {
        let token = |Word { kind, span }| {
            let kind = match kind {
                Kind::Keyword => TokenKind::Keyword,
                Kind::Plain if decimal(&text[span.range()]).is_some() => TokenKind::Number,
                Kind::Plain => TokenKind::Name,
                Kind::Quoted => TokenKind::Label,
                Kind::Sign => TokenKind::Operator,
                Kind::Comment => TokenKind::Comment,
                Kind::Unclosed => TokenKind::Invalid,
                Kind::LineEnd | Kind::End => return None,
            };
            Some(Token { span, kind })
        };
        self.words(text).take(limits::WORDS).filter_map(token).collect()
    }
}

pub(super) struct Words<'a> {
    text: &'a str,
    offset: usize,
    starts_line: bool,
    has_lines: bool,
    first_word: fn(&str, bool) -> (Kind, usize),
}

impl Iterator for Words<'_> {
    type Item = Word;

    fn next(&mut self) -> Option<Word> {
        let rest = self.text[self.offset..].trim_start_matches(is_blank);
        let start = self.text.len() - rest.len();
        if let Some(end) = self.text[self.offset..start].find(['\n', '\r']).filter(|_| !self.starts_line) {
            self.starts_line = true;
            if self.has_lines {
                return Some(Word { kind: Kind::LineEnd, span: Span::at(self.offset + end) });
            }
        }
        let first = rest.chars().next()?;
        let (kind, length) = match (self.first_word)(rest, std::mem::take(&mut self.starts_line)) {
            (_, 0) => (Kind::Sign, first.len_utf8()),
            word => word,
        };
        self.offset = start + length;
        Some(Word { kind, span: Span::new(start, self.offset) })
    }
}

/// A terminal's colour code ends a word too, so that it is reported and not taken into a name.
pub(super) fn length_while(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|character| is_blank(character) || character == '\u{1b}' || !belongs(character)).unwrap_or(text.len())
}

/// A word that starts with `open` and runs to the next `close`.
pub(super) fn enclosed(text: &str, open: &str, close: &str, kind: Kind) -> (Kind, usize) {
    text[open.len()..].find(close).map_or((Kind::Unclosed, text.len()), |at| (kind, open.len() + at + close.len()))
}

pub(super) fn decimal(word: &str) -> Option<f32> {
    let is_written_in_digits = word.trim_start_matches(['-', '.']).starts_with(|first: char| first.is_ascii_digit());
    word.parse().ok().filter(|number: &f32| is_written_in_digits && number.is_finite())
}

/// The words of a text without its comments, with one of look-ahead.
pub(super) struct Cursor<'a> {
    words: Words<'a>,
    pub next: Word,
    /// The word taken last, other than a line's end.
    pub last: Span,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, lexicon: &Lexicon) -> Self {
        let next = Word { kind: Kind::End, span: Span::default() };
        let mut cursor = Self { words: lexicon.words(text), next, last: next.span };
        cursor.advance();
        cursor.skip_line_ends();
        cursor
    }

    pub fn text(&self, span: Span) -> &'a str {
        &self.words.text[span.range()]
    }

    pub fn peek(&self) -> &'a str {
        self.text(self.next.span)
    }

    pub fn advance(&mut self) -> Span {
        if !self.ends_line() {
            self.last = self.next.span;
        }
        let end = Word { kind: Kind::End, span: Span::at(self.words.text.len()) };
        self.next = self.words.find(|word| word.kind != Kind::Comment).unwrap_or(end);
        self.last
    }

    pub fn is_done(&self) -> bool {
        self.next.kind == Kind::End
    }

    pub fn ends_line(&self) -> bool {
        matches!(self.next.kind, Kind::LineEnd | Kind::End)
    }

    /// Takes a keyword or a sign, if it comes next.
    pub fn take(&mut self, spelling: &str) -> bool {
        let is_next = matches!(self.next.kind, Kind::Keyword | Kind::Sign) && self.peek() == spelling;
        is_next.then(|| self.advance()).is_some()
    }

    pub fn expect(&mut self, spelling: &str) -> Result<Span, Problem> {
        if self.take(spelling) { Ok(self.last) } else { Err(self.unexpected(&format!("`{spelling}`"))) }
    }

    pub fn word(&mut self, kind: Kind, what: &str) -> Result<Span, Problem> {
        if self.next.kind == kind { Ok(self.advance()) } else { Err(self.unexpected(what)) }
    }

    pub fn number(&mut self, what: &str) -> Result<Tokens, Problem> {
        if self.next.kind != Kind::Plain {
            return Err(self.unexpected(what));
        }
        let span = self.advance();
        whole_number(self.text(span), span, what)
    }

    pub fn skip_until(&mut self, stops: impl Fn(&Self) -> bool) {
        while !self.is_done() && !stops(self) {
            self.advance();
        }
    }

    pub fn skip_line_ends(&mut self) {
        self.skip_until(|cursor| !cursor.ends_line());
    }

    /// Passes over what is left of the line, unless a quoted text in it is never closed.
    pub fn skip_line(&mut self) -> Result<(), Problem> {
        self.skip_until(|cursor| cursor.ends_line() || cursor.next.kind == Kind::Unclosed);
        self.end_line()
    }

    pub fn end_line(&self) -> Result<(), Problem> {
        if self.ends_line() { Ok(()) } else { Err(self.unexpected("the end of the line")) }
    }

    pub fn next_line(&mut self) {
        self.skip_until(Self::ends_line);
        self.skip_line_ends();
    }

    pub fn unexpected(&self, expected: &str) -> Problem {
        let (word, span) = (self.peek(), self.next.span);
        let (span, message) = match self.next.kind {
            Kind::End if self.last.is_empty() => (span, format!("the file is empty; expected {expected}")),
            Kind::End | Kind::LineEnd => {
                (self.last, format!("expected {expected} after {}", quote(self.text(self.last))))
            }
            Kind::Unclosed => {
                let opening = Span::new(span.start, span.start + if word.starts_with("/*") { 2 } else { 1 });
                (opening, format!("this {} is not closed", quote(self.text(opening))))
            }
            _ => (span, format!("unexpected {}; expected {expected}", found(word))),
        };
        pasted_sign(word, span).unwrap_or_else(|| Problem::error(Code::Syntax, span, message))
    }
}

pub(super) fn whole_number(digits: &str, span: Span, what: &str) -> Result<Tokens, Problem> {
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        let message = format!("expected {what}, but {} is no whole number from 0 up", quote(digits));
        return Err(Problem::error(Code::Syntax, span, message));
    }
    digits.parse().map_err(|_| too_large(digits, span))
}

pub(super) fn too_large(written: &str, span: Span) -> Problem {
    Problem::error(Code::OutOfRange, span, format!("{} is more than 2^63 - 1", quote(written)))
}
