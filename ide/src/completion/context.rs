//! What may come next in a statement.

use petrel_syntax::{Format, Span, SymbolKind, TokenKind};

#[derive(Clone, Copy, Debug)]
pub(super) enum Wanted {
    Statements,
    Names(SymbolKind),
    Sum,
    Properties,
    Words(&'static [&'static str]),
}

use Wanted::{Names, Properties, Statements, Sum, Words};

const NUMBERS: &[Wanted] = &[Names(SymbolKind::Variable), Names(SymbolKind::Constant)];
const PLACES: &[Wanted] = &[Names(SymbolKind::Place)];
const TERMS: &[Wanted] = &[Names(SymbolKind::Place), Names(SymbolKind::Variable), Names(SymbolKind::Constant), Sum];
const STATEMENT_WORDS: [&str; 7] = ["net", "const", "place", "trans", "for", "if", "expect"];
/// How far back a statement of several lines is followed.
const MOST_LINES: usize = 200;

#[derive(Clone, Copy)]
struct Word<'a> {
    text: &'a str,
    kind: TokenKind,
    starts_line: bool,
}

/// The word at the cursor, and what may stand there.
pub(super) fn wanted(text: &str, format: Format, offset: usize) -> (Span, &'static [Wanted]) {
    let start = text[..offset].rmatch_indices('\n').nth(MOST_LINES).map_or(0, |(end, _)| end + 1);
    let end = text[offset..].find(['\n', '\r']).map_or(text.len(), |length| offset + length);
    let (mut before, mut current, mut previous_end) = (Vec::new(), Span::at(offset), start);
    for token in petrel_syntax::tokens(&text[start..end], format) {
        let span = Span::new(start + token.span.start, start + token.span.end);
        match token.kind {
            _ if span.start >= offset => break,
            TokenKind::Comment | TokenKind::Label | TokenKind::Number if span.end >= offset => return (current, &[]),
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
    (current, if format == Format::Tina { tina(&before, on_new_line) } else { petri(&before, on_new_line) })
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

fn petri(before: &[Word], on_new_line: bool) -> &'static [Wanted] {
    let goes_on = |word: &Word| matches!(word.text, "+" | "," | "and" | "or");
    let begins_statement = |index: usize| {
        let (previous, word) = (&before[index - 1], &before[index]);
        matches!(previous.text, ";" | "{" | "}")
            || (word.starts_line && (!goes_on(previous) || STATEMENT_WORDS.contains(&word.text)))
    };
    let statement = &before[(1..before.len()).rfind(|&index| begins_statement(index)).unwrap_or(0)..];
    let (Some(first), Some(last)) = (statement.first(), statement.last()) else { return &[Statements] };
    if matches!(last.text, ";" | "{") || (on_new_line && !goes_on(last)) {
        return &[Statements];
    }
    let (top, open) = nesting(statement);
    let has = |words: &[Word], text: &str| words.iter().any(|word| word.text == text);
    let after_operand = matches!(last.kind, TokenKind::Name | TokenKind::Number | TokenKind::Property)
        || matches!(last.text, "]" | ")");
    let item = &top[top.iter().rposition(|word| word.text == ",").unwrap_or(0)..];
    match (first.text, open) {
        _ if last.text == "}" => &[Words(&["else"])],
        (_, Some(Open::Sum(inner))) => match inner[..] {
            [] => &[],
            [_] => &[Words(&["in"])],
            _ if after_operand => &[],
            _ if has(&inner, ":") => TERMS,
            _ => NUMBERS,
        },
        ("for", None) if statement.len() == 2 => &[Words(&["in"])],
        ("trans", None) if after_operand && has(&top, "if") => &[Words(&["and"])],
        ("trans", None) if after_operand && has(&top, "->") => &[Words(&["if"])],
        ("if" | "expect", None | Some(Open::Group)) if after_operand && last.kind != TokenKind::Property => {
            &[Words(&["and", "or"])]
        }
        _ if after_operand => &[],
        ("expect", Some(Open::Group)) => TERMS,
        (_, Some(_)) | ("if", _) => NUMBERS,
        ("for", _) if has(&top, "in") => NUMBERS,
        ("const" | "place", _) if has(item, "=") => NUMBERS,
        ("trans", _) if matches!(last.text, "if" | "and") => PLACES,
        ("trans", _) if has(&top, "if") => NUMBERS,
        ("trans", _) if has(&top, ":") => TERMS,
        ("expect", _) if has(item, "always") || has(item, "reachable") => TERMS,
        ("expect", _) if last.text == "not" => &[Properties],
        ("expect", _) => &[Properties, Words(&["not", "always", "reachable"])],
        _ => &[],
    }
}

enum Open<'a> {
    Index,
    Group,
    /// With the words directly inside it.
    Sum(Vec<Word<'a>>),
}

/// The words of a statement outside all brackets, and the innermost bracket that is still open.
fn nesting<'a>(statement: &[Word<'a>]) -> (Vec<Word<'a>>, Option<Open<'a>>) {
    let (mut top, mut open) = (Vec::new(), Vec::new());
    for (index, &word) in statement.iter().enumerate() {
        match (word.text, open.last_mut()) {
            ("(", _) if statement[..index].last().is_some_and(|word| word.text == "sum") => {
                open.push(Open::Sum(Vec::new()));
            }
            ("(", None | Some(Open::Group)) => open.push(Open::Group),
            ("(" | "[", _) => open.push(Open::Index),
            (")" | "]", _) => _ = open.pop(),
            (_, Some(Open::Sum(inner))) => inner.push(word),
            (_, Some(_)) => {}
            (_, None) => top.push(word),
        }
    }
    (top, open.pop())
}
