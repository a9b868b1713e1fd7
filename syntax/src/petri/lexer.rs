use std::borrow::Cow;

use logos::Logos;
use unicode_ident::{is_xid_continue, is_xid_start};

use crate::Span;
use crate::words::is_blank;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t]+")]
pub(super) enum Kind {
    /// One or more line ends.
    #[regex(r"[\r\n][ \t\r\n]*")]
    Break,
    #[regex(r"#[^\r\n]*", allow_greedy = true)]
    Comment,
    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    #[regex(r#""([^"\\\r\n]|\\["\\nr])*""#)]
    Name,
    #[regex("[0-9][0-9_]*")]
    Number,
    #[token("->")]
    Arrow,
    #[token("..")]
    Dots,
    #[token(".")]
    Dot,
    #[token("=")]
    Assign,
    #[token(":")]
    Colon,
    #[token(",")]
    Comma,
    #[token(";")]
    Semicolon,
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    Star,
    #[token("/")]
    Slash,
    #[token("%")]
    Percent,
    #[token("<")]
    Less,
    #[token("<=")]
    AtMost,
    #[token("==")]
    Equal,
    #[token("!=")]
    Unequal,
    #[token(">=")]
    AtLeast,
    #[token(">")]
    Greater,
    #[token("(")]
    OpenParen,
    #[token(")")]
    CloseParen,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    Net,
    Const,
    Place,
    Trans,
    For,
    In,
    If,
    Else,
    And,
    Or,
    Not,
    Expect,
    // Names that their place in a statement makes special.
    Sum,
    Fair,
    Strongly,
    Final,
    Let,
    Ask,
    Max,
    Min,
    Always,
    Eventually,
    Next,
    Reachable,
    EveryRun,
    SomeRun,
    Until,
    Implies,
    LeadsTo,
    All,
    Any,
    Enabled,
    Fires,
    Live,
    Module,
    Part,
    Import,
    Enum,
    /// `len`, `min`, `max` or `abs` before a bracket.
    Function,
    // Reserved words that start no statement where they stand.
    /// The `if` after a range.
    Filter,
    PlaceParameter,
    TransParameter,
    ConstParameter,
    Property,
    ClaimName,
    /// The text in quotes between a transition's name and its `:`.
    Label,
    /// A quoted name that is not closed on its line, or has a bad escape.
    BadQuote,
    Invalid,
}

pub(super) const RESERVED: [(&str, Kind); 12] = [
    ("place", Kind::Place),
    ("trans", Kind::Trans),
    ("const", Kind::Const),
    ("for", Kind::For),
    ("if", Kind::If),
    ("expect", Kind::Expect),
    ("net", Kind::Net),
    ("else", Kind::Else),
    ("in", Kind::In),
    ("and", Kind::And),
    ("or", Kind::Or),
    ("not", Kind::Not),
];

impl Kind {
    pub fn starts_statement(self) -> bool {
        matches!(self, Self::Net | Self::Const | Self::Place | Self::Trans | Self::For | Self::If)
            || matches!(self, Self::Module | Self::Part | Self::Import | Self::Enum)
            || self.is_about_runs()
    }

    /// Whether it starts a statement that leaves the net as it is.
    pub fn is_about_runs(self) -> bool {
        matches!(self, Self::Expect | Self::Fair | Self::Strongly | Self::Final | Self::Let | Self::Ask)
    }

    pub fn is_prefix(self) -> bool {
        matches!(self, Self::Always | Self::Eventually | Self::Next | Self::Reachable | Self::EveryRun | Self::SomeRun)
    }

    pub fn is_infix(self) -> bool {
        matches!(self, Self::Until | Self::Implies | Self::LeadsTo)
    }

    /// Whether it is a keyword that takes its operands in brackets.
    pub fn is_call(self) -> bool {
        matches!(self, Self::Sum | Self::All | Self::Any | Self::Enabled | Self::Fires | Self::Live | Self::Function)
    }

    pub fn is_keyword(self) -> bool {
        let is_operator = self.is_prefix() || self.is_infix() || self.is_call();
        let is_inner = self.is_parameter() || matches!(self, Self::Max | Self::Min | Self::Filter);
        is_operator || is_inner || self.is_reserved() || self.starts_statement()
    }

    pub fn is_parameter(self) -> bool {
        matches!(self, Self::PlaceParameter | Self::TransParameter | Self::ConstParameter)
    }

    pub fn ends_operand(self) -> bool {
        matches!(self, Self::Name | Self::Number | Self::Property | Self::ClaimName) || self.closes()
    }

    pub fn is_reserved(self) -> bool {
        RESERVED.iter().any(|&(_, kind)| kind == self)
    }

    pub fn opens(self) -> bool {
        matches!(self, Self::OpenParen | Self::OpenBracket)
    }

    pub fn closes(self) -> bool {
        matches!(self, Self::CloseParen | Self::CloseBracket)
    }

    /// Whether a statement goes on over a line end between this token and the next.
    pub fn goes_on(self, next: Kind) -> bool {
        let is_joint = matches!(self, Self::Plus | Self::Comma | Self::Colon | Self::And | Self::Or);
        let is_unfinished = is_joint || self.opens() || self.is_infix();
        next.closes() || is_unfinished && !next.starts_statement() && !matches!(next, Self::Else | Self::CloseBrace)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Token {
    pub kind: Kind,
    pub span: Span,
}

/// The first `most` tokens of a text, comments and line ends included. Only reserved words are keywords yet.
pub(super) fn lex(text: &str, most: usize) -> Vec<Token> {
    let mut tokens = Vec::with_capacity((text.len() / 4).min(most));
    let (mut lexer, mut base) = (Kind::lexer(text), 0);
    while let Some(outcome) = lexer.next().filter(|_| tokens.len() < most) {
        let (start, end) = (base + lexer.span().start, base + lexer.span().end);
        let (kind, length) = match outcome {
            Ok(Kind::Name) if !text[start..].starts_with('"') => word(&text[start..], end - start),
            Ok(kind) => (Some(kind), end - start),
            Err(()) => irregular(&text[start..]),
        };
        if start + length != end {
            base = start + length;
            lexer = Kind::lexer(&text[base..]);
        }
        if let Some(kind) = kind {
            tokens.push(Token { kind, span: Span::new(start, start + length) });
        }
    }
    tokens
}

/// A name or keyword, of which the first `known` bytes are read.
fn word(rest: &str, known: usize) -> (Option<Kind>, usize) {
    let length = rest[known..].find(|next| !is_xid_continue(next) || next == '·').map_or(rest.len(), |n| known + n);
    (Some(reserved(&rest[..length]).unwrap_or(Kind::Name)), length)
}

fn reserved(word: &str) -> Option<Kind> {
    let first = word.as_bytes().first();
    RESERVED
        .iter()
        .find(|&&(spelling, _)| spelling.as_bytes().first() == first && spelling == word)
        .map(|&(_, kind)| kind)
}

/// What the ASCII patterns leave. A blank has no kind.
fn irregular(rest: &str) -> (Option<Kind>, usize) {
    let first = rest.chars().next().unwrap_or_default();
    match first {
        '"' => (Some(Kind::BadQuote), rest.find(['\r', '\n']).unwrap_or(rest.len())),
        _ if is_xid_start(first) => word(rest, first.len_utf8()),
        _ => ((!is_blank(first)).then_some(Kind::Invalid), first.len_utf8()),
    }
}

/// A piece of a statement without its comments, and with one blank wherever there are any.
pub(super) fn on_one_line(written: &str) -> String {
    let (mut line, mut end) = (String::new(), 0);
    for token in lex(written, usize::MAX).iter().filter(|token| !matches!(token.kind, Kind::Break | Kind::Comment)) {
        line += if token.span.start > end { " " } else { "" };
        line += &written[token.span.range()];
        end = token.span.end;
    }
    line
}

/// The name that a word or a text in quotes stands for.
pub(crate) fn unquote(written: &str) -> Cow<'_, str> {
    let Some(inner) = written.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) else { return written.into() };
    if !inner.contains('\\') {
        return inner.into();
    }
    let (mut name, mut characters) = (String::new(), inner.chars());
    while let Some(character) = characters.next() {
        name.push(match (character == '\\').then(|| characters.next()).flatten() {
            Some('n') => '\n',
            Some('r') => '\r',
            escaped => escaped.unwrap_or(character),
        });
    }
    name.into()
}

/// A name without the indices at its end: `fork` for `fork[3][-1]`.
pub(crate) fn stem(mut name: &str) -> &str {
    while let Some((before, index)) = name.strip_suffix(']').and_then(|rest| rest.rsplit_once('[')) {
        if !index.parse().is_ok_and(|value: i64| value != i64::MIN && value.to_string() == index) {
            break;
        }
        name = before;
    }
    name
}

/// A name where no index may follow, in quotes if it must be.
pub(crate) fn spell_whole(name: &str) -> Cow<'_, str> {
    let starts_word = name.starts_with(|first| first == '_' || is_xid_start(first));
    if starts_word && word(name, 0) == (Some(Kind::Name), name.len()) {
        return name.into();
    }
    quoted(name).into()
}

/// A name or a label in double quotes.
pub(crate) fn quoted(text: &str) -> String {
    let escaped = text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n").replace('\r', "\\r");
    format!("\"{escaped}\"")
}

pub(crate) fn spell(name: &str) -> String {
    let stem = stem(name);
    spell_whole(stem).into_owned() + &name[stem.len()..]
}

/// A name without any of its indices: `at.busy` for `at[saw].busy`.
pub(super) fn shape(name: &str) -> String {
    let mut pieces = name.split('[');
    let first = pieces.next().unwrap_or_default();
    pieces.fold(first.to_owned(), |shape, piece| shape + piece.split_once(']').map_or(piece, |(_, rest)| rest))
}

/// Whether a name with dots and indices reads as itself without quotes.
pub(crate) fn is_plain_path(name: &str) -> bool {
    let is_fit = |token: &Token| {
        use Kind::{CloseBracket, Dot, Minus, Name, Number, OpenBracket};
        matches!(token.kind, Name | Number | Minus | Dot | OpenBracket | CloseBracket)
    };
    let tokens = lex(name, usize::MAX);
    let has_stray_sign = tokens.windows(2).any(|pair| match pair[1].kind {
        Kind::Minus => pair[0].kind != Kind::OpenBracket,
        Kind::Number => !matches!(pair[0].kind, Kind::OpenBracket | Kind::Minus),
        _ => false,
    });
    tokens.iter().all(is_fit) && !has_stray_sign && !name.contains(|next| next == '"' || is_blank(next))
}

/// The paths after `import`, with their quotes.
pub(crate) fn import_words(text: &str) -> Vec<Span> {
    let has_path = |at: usize| text[at + "import".len()..].trim_start_matches(is_blank).starts_with('"');
    // Large texts hardly ever import anything, and so are spared another pass of the lexer.
    if !memchr::memmem::find_iter(text.as_bytes(), "import").any(has_path) {
        return Vec::new();
    }
    let tokens = lex(text, crate::limits::WORDS);
    let starts_statement = |at: usize| {
        at == 0 || matches!(tokens[at - 1].kind, Kind::Break | Kind::Semicolon | Kind::OpenBrace | Kind::CloseBrace)
    };
    let path = |(at, pair): (usize, &[Token])| {
        let is_import = &text[pair[0].span.range()] == "import" && starts_statement(at);
        (is_import && pair[1].kind == Kind::Name && text[pair[1].span.range()].starts_with('"')).then_some(pair[1].span)
    };
    tokens.windows(2).enumerate().filter_map(path).collect()
}
