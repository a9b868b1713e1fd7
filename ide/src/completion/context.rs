//! What may come next in a statement.

use petrel_syntax::{Format, Span, SymbolKind, TokenKind};

use super::runs;
use super::statement::Wanted::{Names, Statements, Sum, Words};
use super::statement::{NUMBERS, Open, Statement, Wanted, Word, has};

const PLACES: &[Wanted] = &[Names(SymbolKind::Place)];
const TERMS: &[Wanted] = &[Names(SymbolKind::Place), Names(SymbolKind::Variable), Names(SymbolKind::Constant), Sum];
const STATEMENT_WORDS: [&str; 6] = ["net", "const", "place", "trans", "for", "if"];
/// How far back a statement of several lines is followed.
const MOST_LINES: usize = 200;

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
    let goes_on = |word: &Word| {
        matches!(word.text, "+" | "," | ":" | "(" | "[")
            || word.kind == TokenKind::Keyword && matches!(word.text, "and" | "or" | "until" | "implies" | "leads_to")
    };
    let is_keyword = |word: &Word| {
        // The `final` that goes on a formula is a keyword too, but starts nothing.
        let starts_one = STATEMENT_WORDS.contains(&word.text) || runs::KEYWORDS.contains(&word.text);
        word.kind == TokenKind::Keyword && starts_one && word.text != "final"
    };
    let begins_statement = |index: usize| {
        let (previous, word) = (&before[index - 1], &before[index]);
        matches!(previous.text, ";" | "{" | "}") || (word.starts_line && (!goes_on(previous) || is_keyword(word)))
    };
    let words = &before[(1..before.len()).rfind(|&index| begins_statement(index)).unwrap_or(0)..];
    let Some(statement) = Statement::new(words) else { return &[Statements] };
    let (last, top, after_operand) = (statement.last, &statement.top, statement.is_after_operand());
    if matches!(last.text, ";" | "{") || (on_new_line && !goes_on(&last)) {
        return &[Statements];
    }
    match (statement.first.text, &statement.open) {
        _ if last.text == "}" => &[Words(&["else"])],
        (keyword, _) if runs::KEYWORDS.contains(&keyword) => runs::wanted(&statement),
        (_, Some(Open::Range(inner, _))) => match inner[..] {
            [] => &[],
            [_] => &[Words(&["in"])],
            _ if after_operand => &[],
            _ if has(inner, ":") => TERMS,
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
