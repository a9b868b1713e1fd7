//! Words the syntax errors that only statements about runs have, such as the signs of other tools' logics.

use super::grammar::Expected;
use super::lexer::{Kind, Token};
use super::soft_words::{CALLS, INFIXES, PREFIXES, among};
use crate::words::{nearest, quote};
use crate::{Code, Problem, Span};

/// How LTL and CTL write what goes before a formula.
const PREFIX_SIGNS: [(&[&str], &str); 13] = [
    (&["G", "[]", "□", "◻", "globally"], "always"),
    (&["F", "<>", "◇", "◊", "finally"], "eventually"),
    (&["X", "○"], "next"),
    (&["A"], "every_run"),
    (&["E"], "some_run"),
    (&["AG"], "every_run always"),
    (&["AF"], "every_run eventually"),
    (&["AX"], "every_run next"),
    (&["EG"], "some_run always"),
    (&["EF"], "reachable"),
    (&["EX"], "some_run next"),
    (&["never"], "always not"),
    (&["!", "~", "¬"], "not"),
];

const INFIX_SIGNS: [(&[&str], &str); 5] = [
    (&["U"], "until"),
    (&["->", "=>", "→", "⇒"], "implies"),
    (&["~>", "-->", "↝", "⇝", "leads to", "leadsto"], "leads_to"),
    (&["∧", "/\\"], "and"),
    (&["∨", "\\/"], "or"),
];

/// `None` where the general wording serves.
pub(super) fn explain(text: &str, tokens: &[Token], expected: Expected) -> Option<Problem> {
    let written = |token: &Token| &text[token.span.range()];
    let error = |span, message: String| Some(Problem::error(Code::Syntax, span, message));
    let Some(previous) = expected.position.checked_sub(1).map(|position| &tokens[position]) else {
        among(&INFIXES, written(&tokens[0]))?;
        return error(tokens[0].span, format!("put `{}` at the end of the line above", written(&tokens[0])));
    };
    let token = tokens.get(expected.position).filter(|_| tokens[0].kind.is_about_runs())?;
    let rest = &tokens[expected.position..];
    if expected.has(Kind::Until) {
        let by_sign = sign(text, rest, &INFIX_SIGNS);
        let near = || Some((token.span, nearest(written(token), INFIXES.map(|(infix, _)| infix))?));
        if let Some((span, word)) = by_sign.or_else(near) {
            return Some(respelt(text, span, word));
        }
    }
    if expected.has(Kind::Always) {
        return sign(text, rest, &PREFIX_SIGNS).map(|(span, word)| respelt(text, span, word));
    }
    let starts_operand = matches!(token.kind, Kind::Name | Kind::Number | Kind::OpenParen | Kind::Not)
        || token.kind.is_prefix()
        || among(&CALLS, written(token)) == Some(token.kind);
    match (previous.kind, token.kind) {
        (Kind::Property, Kind::And | Kind::Or | Kind::Until | Kind::Implies | Kind::LeadsTo) => {
            let message = format!("`{}` is a claim by itself; separate claims with `,`", written(previous));
            let problem = error(token.span, message)?;
            let gap = Span::new(previous.span.end, token.span.end);
            Some(if token.kind == Kind::And { problem.with_fix("Change to `,`".into(), gap, ",") } else { problem })
        }
        (Kind::Name, Kind::OpenBracket) if tokens[0].kind == Kind::Let && expected.has(Kind::Assign) => {
            error(token.span, "a `let` takes no index; in a loop, it has a value for each turn".to_owned())
        }
        (Kind::Name, _) if starts_operand && expected.has(Kind::Until) => {
            let word = written(previous);
            let calls = CALLS.iter().filter(|_| token.kind == Kind::OpenParen);
            let near = || nearest(word, PREFIXES.iter().chain(calls).map(|&(keyword, _)| keyword));
            let meant = match word {
                "forall" => Some("all"),
                "exists" => Some("any"),
                "fireable" => Some("enabled"),
                _ => sign(text, std::slice::from_ref(previous), &PREFIX_SIGNS).map(|(_, word)| word).or_else(near),
            };
            if among(&CALLS, word).is_some() {
                return error(previous.span, format!("what follows `{word}` goes in brackets"));
            } else if meant == Some(word) {
                return error(previous.span, format!("`{word}` goes before a whole formula, not inside a comparison"));
            }
            meant.map(|meant| respelt(text, previous.span, meant))
        }
        _ => None,
    }
}

/// The longest of the signs that the tokens start with, and the word for it.
fn sign(text: &str, tokens: &[Token], signs: &[(&[&str], &'static str)]) -> Option<(Span, &'static str)> {
    tokens.iter().take(2).rev().find_map(|last| {
        let span = tokens[0].span.to(last.span);
        signs.iter().find(|(spellings, _)| spellings.contains(&&text[span.range()])).map(|&(_, word)| (span, word))
    })
}

fn respelt(text: &str, span: Span, word: &str) -> Problem {
    let problem = Problem::error(Code::Syntax, span, format!("write `{word}` for {}", quote(&text[span.range()])));
    let is_call = among(&CALLS, word).is_some();
    let before = if text[..span.start].ends_with([' ', '\t', '(']) { "" } else { " " };
    let after = if is_call || text[span.end..].starts_with([' ', '\t']) { "" } else { " " };
    problem.with_fix(format!("Change to `{word}`"), span, format!("{before}{word}{after}"))
}
