//! Applying edits to a text.

use petrel_syntax::{Edit, Span};

/// Of edits that overlap, the later is dropped, so whoever cannot rule that out checks the result.
pub(crate) fn edited(text: &str, edits: &[Edit]) -> String {
    let mut in_order = Vec::from_iter(edits);
    in_order.sort_by_key(|edit| edit.span);
    let (mut result, mut copied) = (String::new(), 0);
    for edit in in_order {
        if let Some(unchanged) = text.get(copied..edit.span.start) {
            result.extend([unchanged, &edit.text]);
            copied = edit.span.end;
        }
    }
    result + &text[copied..]
}

/// The text of a span after edits that lie within it.
pub fn edited_within(text: &str, span: Span, edits: &[Edit]) -> String {
    let moved = |edit: &Edit| Edit {
        span: Span::new(edit.span.start - span.start, edit.span.end - span.start),
        ..edit.clone()
    };
    edited(&text[span.range()], &edits.iter().map(moved).collect::<Vec<_>>())
}

/// The line end that the text uses.
pub(crate) fn line_end(text: &str) -> &'static str {
    if text.contains("\r\n") { "\r\n" } else { "\n" }
}

/// Adds a line after all others.
pub(crate) fn at_the_end(text: &str, line: &str) -> Edit {
    let end = line_end(text);
    let before = if text.is_empty() || text.ends_with(['\n', '\r']) { "" } else { end };
    Edit { span: Span::at(text.len()), text: format!("{before}{line}{end}") }
}
