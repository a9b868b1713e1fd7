//! Pieces of messages that all readers share.

use crate::{Code, Problem, Span};

const QUOTED_CHARS: usize = 60;

/// The user's text in backquotes: short, on one line, and with nothing that a terminal would obey.
pub(crate) fn quote(text: &str) -> String {
    let mut quoted = String::from("`");
    for (count, character) in text.chars().enumerate() {
        match character {
            _ if count == QUOTED_CHARS => return quoted + "…`",
            '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => quoted.extend(character.escape_unicode()),
            _ if character.is_control() => quoted.extend(character.escape_default()),
            _ => quoted.push(character),
        }
    }
    quoted + "`"
}

/// `1,000,000`.
pub(crate) fn grouped(number: usize) -> String {
    match number {
        0..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

/// `a, b or c`.
pub(crate) fn one_of(choices: &[&str]) -> String {
    match choices {
        [rest @ .., last] if !rest.is_empty() => format!("{} or {last}", rest.join(", ")),
        _ => choices.concat(),
    }
}

/// Whether a character only separates words. That takes in what word processors and web pages put between them.
pub(crate) fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}' | '\u{2060}')
}

/// The length of the first line, without its end.
pub(crate) fn line_length(text: &str) -> usize {
    text.find(['\n', '\r']).unwrap_or(text.len())
}

/// The error for a sign that pasting has brought in.
pub(crate) fn pasted_sign(found: &str, span: Span) -> Option<Problem> {
    let (what, plain) = match found {
        "→" | "⟶" | "⇒" | "➔" | "➜" | "↦" => ("a typographic arrow", "->"),
        "≤" | "⩽" => ("a typographic sign", "<="),
        "≥" | "⩾" => ("a typographic sign", ">="),
        "≠" => ("a typographic sign", "!="),
        "×" | "·" | "⋅" | "∗" => ("a typographic sign", "*"),
        "−" | "–" | "—" | "‑" => ("a typographic dash", "-"),
        "…" => ("an ellipsis", ".."),
        "“" | "”" | "„" => ("a typographic quote", "\""),
        "：" => ("a full-width colon", ":"),
        "，" => ("a full-width comma", ","),
        "\u{1b}" => return Some(Problem::error(Code::Syntax, span, "this is a terminal's colour code; remove it")),
        _ => return None,
    };
    let message = format!("`{found}` is {what}; write `{plain}`");
    Some(Problem::error(Code::Syntax, span, message).with_replacement(plain))
}

/// What was found where something else was expected. A character that may not show gets its code.
pub(crate) fn found(text: &str) -> String {
    let mut characters = text.chars();
    match (characters.next(), characters.next()) {
        (Some(only), None) if !only.is_ascii_graphic() && !only.is_alphanumeric() => {
            format!("{} (U+{:04X})", quote(text), u32::from(only))
        }
        _ => quote(text),
    }
}

/// The candidate that a slip of the finger most likely stands for.
pub(crate) fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST_COMPARED: usize = 64;
    let lower = word.to_lowercase();
    let length = lower.chars().count();
    let allowed = (length / 3).clamp(1, 3);
    let distance = |candidate: &'a str| {
        if length > LONGEST_COMPARED || candidate.len().abs_diff(word.len()) > 2 * allowed {
            return None;
        }
        let distance = strsim::osa_distance(&lower, &candidate.to_lowercase());
        (distance <= allowed && distance < length).then_some((distance, candidate))
    };
    candidates.into_iter().filter_map(distance).min_by_key(|&(distance, _)| distance).map(|(_, candidate)| candidate)
}
