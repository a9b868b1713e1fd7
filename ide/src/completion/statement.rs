//! The unfinished statement before the cursor, and the kinds of word that it may want.

use petrel_syntax::{SymbolKind, TokenKind};

#[derive(Clone, Copy, Debug)]
pub(super) enum Wanted {
    Statements,
    Names(SymbolKind),
    Sum,
    /// `len`, `min`, `max` and `abs`.
    Functions,
    /// The formulas that take their operands in brackets.
    Formulas,
    Properties,
    Words(&'static [&'static str]),
}

pub(super) const NUMBERS: &[Wanted] =
    &[Wanted::Names(SymbolKind::Variable), Wanted::Names(SymbolKind::Constant), Wanted::Functions];

#[derive(Clone, Copy)]
pub(super) struct Word<'a> {
    pub text: &'a str,
    pub kind: TokenKind,
    pub starts_line: bool,
}

pub(super) fn has(words: &[Word], text: &str) -> bool {
    words.iter().any(|word| word.text == text)
}

/// Whether the last word is the `max` or `min` that starts a question.
fn is_question(words: &[Word], depth: usize) -> bool {
    matches!(words, [first, ..] if first.text == "ask")
        && depth == 0
        && matches!(words[words.len() - 2].text, "ask" | ",")
}

pub(super) enum Open<'a> {
    Index,
    Group,
    /// The words directly inside it, and the `sum`, `all` or `any` before it.
    Range(Vec<Word<'a>>, &'a str),
    /// After `enabled`, `fires` or `live`.
    Transitions,
}

pub(super) struct Statement<'a> {
    pub first: Word<'a>,
    pub last: Word<'a>,
    pub length: usize,
    /// The words outside all brackets.
    pub top: Vec<Word<'a>>,
    /// The innermost bracket that is still open.
    pub open: Option<Open<'a>>,
    /// Whether one of the open brackets holds transitions.
    pub is_in_group: bool,
}

impl<'a> Statement<'a> {
    /// `None` where there are no words.
    pub fn new(words: &[Word<'a>]) -> Option<Self> {
        let (mut top, mut open) = (Vec::new(), Vec::new());
        for (index, &word) in words.iter().enumerate() {
            let previous = words[..index].last().map_or("", |word| word.text);
            let depth = open.len();
            match (word.text, open.last_mut()) {
                ("(", _) if matches!(previous, "sum" | "all" | "any") => open.push(Open::Range(Vec::new(), previous)),
                ("(", _) if matches!(previous, "enabled" | "fires" | "live") => open.push(Open::Transitions),
                ("(", _)
                    if matches!(previous, "min" | "max")
                        && words[index..].get(2).is_some_and(|next| next.text == "in") =>
                {
                    open.push(Open::Range(Vec::new(), previous));
                }
                ("(", _)
                    if matches!(previous, "len" | "min" | "max" | "abs") && !is_question(&words[..index], depth) =>
                {
                    open.push(Open::Index);
                }
                ("(", None | Some(Open::Group)) => open.push(Open::Group),
                ("(", Some(Open::Range(inner, "all" | "any"))) if has(inner, ":") => open.push(Open::Group),
                ("(" | "[", _) => open.push(Open::Index),
                (")" | "]", _) => _ = open.pop(),
                (_, Some(Open::Range(inner, _))) => inner.push(word),
                (_, Some(_)) => {}
                (_, None) => top.push(word),
            }
        }
        let is_in_group = open.iter().any(|bracket| matches!(bracket, Open::Transitions));
        Some(Self {
            first: *words.first()?,
            last: *words.last()?,
            length: words.len(),
            top,
            open: open.pop(),
            is_in_group,
        })
    }

    pub fn is_after_operand(&self) -> bool {
        matches!(self.last.kind, TokenKind::Name | TokenKind::Number | TokenKind::Property)
            || matches!(self.last.text, "]" | ")")
    }

    /// The words of `top` from its last comma on.
    pub fn item(&self) -> &[Word<'a>] {
        &self.top[self.top.iter().rposition(|word| word.text == ",").unwrap_or(0)..]
    }
}
