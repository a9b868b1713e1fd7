//! Hovers as Markdown, in which the user's names stay text.

use petrel_ide::hover::Hover;

pub(super) fn hover(hover: &Hover, language: &str) -> String {
    let code = hover.code.iter().map(|code| {
        let fence = "`".repeat(code.split(|c| c != '`').map(str::len).max().unwrap_or(0).max(2) + 1);
        format!("{fence}{language}\n{code}\n{fence}")
    });
    let paragraphs = hover.paragraphs.iter().map(|text| text.lines().map(line).collect::<Vec<_>>().join("\n"));
    let facts = hover.facts.iter().map(|(heading, text)| format!("- **{}**: {}", escaped(heading), escaped(text)));
    sections(code.chain(paragraphs), facts)
}

pub(super) fn plain_hover(hover: &Hover) -> String {
    let facts = hover.facts.iter().map(|(heading, text)| format!("{heading}: {text}"));
    sections(hover.code.iter().chain(&hover.paragraphs).cloned(), facts)
}

fn sections(paragraphs: impl Iterator<Item = String>, facts: impl Iterator<Item = String>) -> String {
    let facts = Some(facts.collect::<Vec<_>>().join("\n")).filter(|facts| !facts.is_empty());
    paragraphs.chain(facts).collect::<Vec<_>>().join("\n\n")
}

/// At the start of a line, more characters have a meaning.
fn line(text: &str) -> String {
    format!("{}{}", if text.starts_with(['#', '>', '[', '=', '|']) { "\\" } else { "" }, escaped(text))
}

/// Some editors show the backslashes, so `fork[1]`, `a_b` and `x <= 1`, which are harmless, get none.
fn escaped(text: &str) -> String {
    let chars: Vec<char> = text.chars().collect();
    let mut escaped = String::new();
    for (index, &c) in chars.iter().enumerate() {
        let before = index.checked_sub(1).map_or(' ', |index| chars[index]);
        let after = chars.get(index + 1).copied().unwrap_or(' ');
        let is_markup = match c {
            '\\' | '`' | '*' | '~' | '$' => true,
            '_' => !(before.is_alphanumeric() && after.is_alphanumeric()),
            '<' => !matches!(after, ' ' | '='),
            '&' => after != ' ',
            '(' => before == ']',
            _ => false,
        };
        escaped.extend(is_markup.then_some('\\').into_iter().chain([c]));
    }
    escaped
}

#[test]
fn only_what_would_be_markup_is_escaped() {
    assert_eq!(escaped("fork[1] + a_b <= 1"), "fork[1] + a_b <= 1");
    assert_eq!(escaped("![x](y) <b> *a* _a_ &lt; `"), r"![x]\(y) \<b> \*a\* \_a\_ \&lt; \`");
}
