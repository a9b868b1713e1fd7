//! What may come next in a statement.

use petrel_syntax::{Format, Span, SymbolKind, TokenKind};

use super::statement::Wanted::{Names, Statements, Sum, Words};
use super::statement::{NUMBERS, Open, Statement, Wanted, Word, has};
use super::{parts, runs};
use crate::model::Model;

const PLACES: &[Wanted] = &[Names(SymbolKind::Place)];
const TERMS: &[Wanted] = &[Names(SymbolKind::Place), Names(SymbolKind::Variable), Names(SymbolKind::Constant), Sum];
const STATEMENT_WORDS: [&str; 10] = ["net", "const", "place", "trans", "for", "if", "module", "part", "import", "enum"];
/// How far back a statement of several lines is followed.
const MOST_LINES: usize = 200;

/// What stands before the cursor.
pub(super) struct Context<'a> {
    /// The word at the cursor.
    pub span: Span,
    before: Vec<Word<'a>>,
    on_new_line: bool,
    /// Whether the cursor is in a comment, a label or a number.
    is_mute: bool,
}

impl<'a> Context<'a> {
    /// What may stand at the cursor, and the parts whose dots lead to it.
    pub fn wanted(&self, model: &Model) -> (&'static [Wanted], Vec<&'a str>) {
        let (before, owners) = parts::split_owners(&self.before);
        let wanted = match model.document.format {
            _ if self.is_mute || before.last().is_some_and(|last| last.text == ".") => &[],
            Format::Tina => tina(before, self.on_new_line),
            _ => petri(model, before, self.on_new_line && owners.is_empty()),
        };
        (wanted, owners)
    }

    /// The words of the statement that the cursor is in, up to the cursor.
    pub fn statement(&self) -> &[Word<'a>] {
        let words = last_statement(&self.before);
        if self.on_new_line && words.last().is_some_and(|last| !goes_on(last)) { &[] } else { words }
    }
}

pub(super) fn context(text: &str, format: Format, offset: usize) -> Context<'_> {
    let start = text[..offset].rmatch_indices('\n').nth(MOST_LINES).map_or(0, |(end, _)| end + 1);
    let end = text[offset..].find(['\n', '\r']).map_or(text.len(), |length| offset + length);
    let (mut before, mut current, mut previous_end) = (Vec::new(), Span::at(offset), start);
    for token in petrel_syntax::tokens(&text[start..end], format) {
        let span = Span::new(start + token.span.start, start + token.span.end);
        match token.kind {
            _ if span.start >= offset => break,
            TokenKind::Comment | TokenKind::Label | TokenKind::Number if span.end >= offset => {
                return Context { span: current, before, on_new_line: false, is_mute: true };
            }
            TokenKind::Comment => {}
            kind if span.end >= offset && kind != TokenKind::Operator => {
                // A quote that is still open runs to the end of the line, which is not all its own.
                current = if kind == TokenKind::Invalid { Span::new(span.start, offset) } else { span };
            }
            kind => {
                let starts_line = text[previous_end..span.start].contains(['\n', '\r']);
                before.push(Word { text: &text[span.range()], kind, starts_line });
                previous_end = span.end;
            }
        }
    }
    let on_new_line = text[previous_end.min(current.start)..current.start].contains(['\n', '\r']);
    Context { span: current, before, on_new_line, is_mute: false }
}

fn tina(before: &[Word], on_new_line: bool) -> &'static [Wanted] {
    let line = &before[before.iter().rposition(|word| word.starts_line).unwrap_or(0)..];
    match line {
        _ if on_new_line || line.is_empty() => &[Statements],
        [.., last] if matches!(last.text, ":" | "*" | "?" | "?-" | "!" | "!-" | "(") => &[],
        [first] if first.text == "pl" => PLACES,
        [first, _, ..] if first.text == "tr" => PLACES,
        [first, ..] if matches!(first.text, "pl" | "pr") => &[Names(SymbolKind::Transition)],
        _ => &[],
    }
}

fn goes_on(word: &Word) -> bool {
    matches!(word.text, "+" | "," | ":" | "(" | "[")
        || word.kind == TokenKind::Keyword && matches!(word.text, "and" | "or" | "until" | "implies" | "leads_to")
}

fn last_statement<'w, 'a>(before: &'w [Word<'a>]) -> &'w [Word<'a>] {
    let is_keyword = |word: &Word| {
        // The `final` that goes on a formula is a keyword too, but starts nothing.
        let starts_one = STATEMENT_WORDS.contains(&word.text) || runs::KEYWORDS.contains(&word.text);
        word.kind == TokenKind::Keyword && starts_one && word.text != "final"
    };
    let mut start = 0;
    for (index, pair) in before.windows(2).enumerate() {
        let (previous, word) = (&pair[0], &pair[1]);
        let is_parameter = before[start].text == "module" && matches!(word.text, "place" | "trans" | "const");
        let is_new_line = word.starts_line && (!goes_on(previous) || is_keyword(word) && !is_parameter);
        if is_new_line || matches!(previous.text, ";" | "{" | "}") {
            start = index + 1;
        }
    }
    &before[start..]
}

fn petri(model: &Model, before: &[Word], on_new_line: bool) -> &'static [Wanted] {
    let words = last_statement(before);
    let Some(statement) = Statement::new(words) else { return &[Statements] };
    let (last, top, after_operand) = (statement.last, &statement.top, statement.is_after_operand());
    if matches!(last.text, ";" | "{") || (on_new_line && !goes_on(&last)) {
        return &[Statements];
    }
    match (statement.first.text, &statement.open) {
        _ if last.text == "}" => &[Words(&["else"])],
        (keyword, _) if runs::KEYWORDS.contains(&keyword) => runs::wanted(&statement),
        ("part" | "module", None | Some(Open::Group)) => parts::wanted(model, &statement, words),
        (_, Some(Open::Range(inner, word))) => match inner[..] {
            [] => &[],
            [_] => &[Words(&["in"])],
            _ if after_operand => &[],
            _ if has(inner, ":") && *word == "sum" && statement.first.text == "trans" => TERMS,
            _ => NUMBERS,
        },
        ("for", None) if statement.length == 2 => &[Words(&["in"])],
        ("trans", None) if after_operand && has(top, "if") => &[Words(&["and"])],
        ("trans", None) if after_operand && has(top, "->") => &[Words(&["if"])],
        ("if", None | Some(Open::Group)) if after_operand => &[Words(&["and", "or"])],
        _ if after_operand => &[],
        (_, Some(_)) | ("if", _) => NUMBERS,
        ("for", _) if has(top, "in") => NUMBERS,
        ("const" | "place", _) if has(statement.item(), "=") => NUMBERS,
        ("trans", _) if matches!(last.text, "if" | "and") => PLACES,
        ("trans", _) if has(top, "if") => NUMBERS,
        ("trans", _) if has(top, ":") => TERMS,
        _ => &[],
    }
}
