//! Reading XML, for PNML and the contest's properties, and text in XML, for PNML and SVG.

mod labels;
mod parse;
mod scan;
#[cfg(test)]
mod tests;
mod tree;

use std::borrow::Cow;

pub(crate) use self::labels::Said;
pub(crate) use self::parse::parse;
pub(crate) use self::tree::{Element, Tree};

pub(crate) fn can_hold(character: char) -> bool {
    matches!(character, '\t' | '\n' | '\r' | ' '..='\u{fffd}' | '\u{10000}'..)
}

pub(crate) fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' => escaped += "&quot;",
            '\r' => escaped += "&#13;",
            _ => escaped.push(if can_hold(character) { character } else { '\u{fffd}' }),
        }
    }
    escaped
}

/// Without the line ends and indents that tools put around and inside a label.
pub(crate) fn one_line(text: &str) -> String {
    on_one_line(text.into()).into_owned()
}

/// Like [`one_line`], but a single word is not copied.
pub(crate) fn on_one_line(text: Cow<'_, str>) -> Cow<'_, str> {
    if text.bytes().all(|byte| byte.is_ascii_graphic()) {
        return text;
    }
    text.split_whitespace().collect::<Vec<_>>().join(" ").into()
}
