use std::borrow::Cow;

use crate::Span;
use crate::words::{is_blank, line_length};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Keyword {
    Net,
    Transition,
    Place,
    Label,
    Priority,
    Note,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Keyword(Keyword),
    /// A name or a number: only its place in a declaration tells which.
    Word,
    Braced,
    Unclosed,
    Comment,
    Colon,
    Comma,
    Bracket,
    Open,
    Close,
    Arrow,
    Order,
    Weight,
    Reset,
    Test,
    Inhibitor,
    Stopwatch,
    Invalid,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub span: Span,
}

impl Token {
    pub fn is_name(self) -> bool {
        matches!(self.kind, Kind::Word | Kind::Braced)
    }

    pub fn ends_declaration(self) -> bool {
        matches!(self.kind, Kind::Keyword(_) | Kind::End)
    }
}

pub(super) struct Lexer<'a> {
    text: &'a str,
    offset: usize,
    previous: Kind,
    /// How far the search for a `}` has failed. It is not made twice.
    unclosed_until: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, offset: 0, previous: Kind::End, unclosed_until: 0 }
    }

    /// The length of a name in braces. A second `{` ends the search, so a half-typed name cannot swallow the next.
    fn braced(&mut self, start: usize) -> Option<usize> {
        if start < self.unclosed_until {
            return None;
        }
        let mut offset = start + 1;
        loop {
            match self.text.as_bytes().get(offset) {
                Some(b'\\') => offset += 2,
                Some(b'}') => return Some(offset + 1 - start),
                Some(b'{') | None => break,
                Some(_) => offset += 1,
            }
        }
        self.unclosed_until = offset;
        None
    }

    /// A keyword is a name where only a name can stand, as in `net net`, and may be in capitals at a line's start.
    fn word(&self, word: &str, gap: &str) -> Kind {
        let Some(keyword) = keyword(word) else { return Kind::Word };
        let starts_line = self.previous == Kind::End || gap.contains(['\n', '\r']);
        let needs_name = matches!(self.previous, Kind::Keyword(_) | Kind::Colon);
        if starts_line || (!needs_name && word.bytes().all(|byte| byte.is_ascii_lowercase())) {
            Kind::Keyword(keyword)
        } else {
            Kind::Word
        }
    }
}

impl Iterator for Lexer<'_> {
    type Item = Token;

    fn next(&mut self) -> Option<Token> {
        let rest = self.text[self.offset..].trim_start_matches(is_blank);
        let start = self.text.len() - rest.len();
        let first = rest.chars().next()?;
        let (kind, length) = match rest.as_bytes() {
            [b'#', ..] => (Kind::Comment, line_length(rest)),
            [b'{', ..] => self.braced(start).map_or_else(|| (Kind::Unclosed, line_length(rest)), |n| (Kind::Braced, n)),
            [b'-', b'>', ..] => (Kind::Arrow, 2),
            [b'*', b'*', ..] => (Kind::Reset, 2),
            [b'?', b'-', ..] => (Kind::Inhibitor, 2),
            [b'!', b'-', ..] => (Kind::Stopwatch, 2),
            [b'*', ..] => (Kind::Weight, 1),
            [b'?', ..] => (Kind::Test, 1),
            [b'!', ..] => (Kind::Stopwatch, 1),
            [b':', ..] => (Kind::Colon, 1),
            [b',', ..] => (Kind::Comma, 1),
            [b'[' | b']', ..] => (Kind::Bracket, 1),
            [b'(', ..] => (Kind::Open, 1),
            [b')', ..] => (Kind::Close, 1),
            [b'<' | b'>', ..] => (Kind::Order, 1),
            _ if is_word_character(first) => {
                let length = rest.find(|character| !is_word_character(character)).unwrap_or(rest.len());
                (self.word(&rest[..length], &self.text[self.offset..start]), length)
            }
            _ => (Kind::Invalid, first.len_utf8()),
        };
        (self.offset, self.previous) = (start + length, kind);
        Some(Token { kind, span: Span::new(start, self.offset) })
    }
}

pub(super) fn keyword(word: &str) -> Option<Keyword> {
    use Keyword::{Label, Net, Note, Place, Priority, Transition};
    let all = [("tr", Transition), ("pl", Place), ("net", Net), ("lb", Label), ("pr", Priority), ("nt", Note)];
    all.into_iter().find(|(spelling, _)| spelling.eq_ignore_ascii_case(word)).map(|(_, keyword)| keyword)
}

fn is_word_character(character: char) -> bool {
    character == '\'' || unicode_ident::is_xid_continue(character) && character != '·'
}

/// The name that a word or a text in braces stands for.
pub(crate) fn unbrace(written: &str) -> Cow<'_, str> {
    let Some(inner) = written.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')) else { return written.into() };
    if !inner.contains('\\') {
        return inner.into();
    }
    let (mut name, mut characters) = (String::new(), inner.chars().peekable());
    while let Some(character) = characters.next() {
        let escaped = characters.next_if(|next| character == '\\' && matches!(next, '{' | '}' | '\\'));
        name.push(escaped.unwrap_or(character));
    }
    name.into()
}

/// Tina itself takes only ASCII without braces.
pub(crate) fn spell(name: &str) -> Cow<'_, str> {
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'\'';
    if !name.is_empty() && name.bytes().all(is_plain) && keyword(name).is_none() {
        return name.into();
    }
    format!("{{{}}}", name.replace('\\', "\\\\").replace('{', "\\{").replace('}', "\\}")).into()
}
