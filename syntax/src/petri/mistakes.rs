//! Words a syntax error, and saves what it can of the statement.
//!
//! A message starts with what to do, or else with the word at fault, because some editors show only its start.

use super::grammar::Expected;
use super::lexer::{Kind, RESERVED, Token};
use super::soft_words::STATEMENTS;
use crate::words::{found, nearest, one_of, pasted_sign, quote};
use crate::{Code, Problem, Span, SymbolKind};

fn error(span: Span, message: impl Into<String>) -> Problem {
    Problem::error(Code::Syntax, span, message)
}

pub(super) fn explain(text: &str, tokens: &[Token], expected: Expected) -> Problem {
    let written = |token: &Token| &text[token.span.range()];
    let previous = expected.position.checked_sub(1).map(|position| &tokens[position]);
    let wanted = describe(expected, tokens[0].kind);
    let Some(token) = tokens.get(expected.position) else {
        let last = &tokens[tokens.len() - 1];
        let problem = error(last.span, format!("expected {wanted} after {}", quote(written(last))));
        // A transition that only parts give arcs to has none of its own.
        let has_no_arcs = tokens[0].kind == Kind::Trans && expected.has(Kind::Label);
        return if has_no_arcs {
            problem.with_fix("Insert `: ->`".into(), Span::at(last.span.end), ": ->")
        } else {
            problem
        };
    };
    let word = written(token);
    if let Some(problem) = pasted_sign(word, token.span) {
        return problem;
    }
    if token.kind == Kind::BadQuote {
        let has_escape = word.contains('\\') && word[1..].contains('"');
        let message = if has_escape {
            r#"in quotes, write `\\` for a backslash and `\"` for a quote"#
        } else {
            "this `\"` is not closed on its line"
        };
        return error(token.span, message);
    }
    let after = tokens.get(expected.position + 1);
    let name_fits = after.is_none_or(|after| !matches!(after.kind, Kind::Name | Kind::Number));
    if token.kind.is_reserved() && expected.has(Kind::Name) && name_fits {
        let message = format!("`{word}` is a keyword; as a name, write `\"{word}\"`");
        return error(token.span, message).with_replacement(&format!("\"{word}\""));
    }
    if let Some(problem) = misspelt_marking(text, tokens, expected).or_else(|| without_keyword(tokens, expected)) {
        return problem;
    }
    let touches = after.is_some_and(|after| after.span.start == token.span.end);
    let pair = after.filter(|_| touches).map_or(token.span, |after| token.span.to(after.span));
    let slip = match (&text[pair.range()], word) {
        ("=>" | "-->", _) if expected.has(Kind::Arrow) => Some((pair, "->")),
        (_, ">") if expected.has(Kind::Arrow) && !touches => Some((token.span, "->")),
        (_, "-") if expected.has(Kind::Arrow) && after.is_some_and(|after| after.kind == Kind::Greater) => {
            after.map(|after| (token.span.to(after.span), "->"))
        }
        (_, "=") if expected.has(Kind::Colon) && tokens[0].kind == Kind::Trans => Some((token.span, ":")),
        (_, "=") if expected.has(Kind::In) => Some((token.span, "in")),
        ("//", _) => Some((pair, "#")),
        ("&&", _) if expected.has(Kind::And) => Some((pair, "and")),
        ("||", _) if expected.has(Kind::Or) => Some((pair, "or")),
        (_, "=") if expected.has(Kind::Equal) => Some((token.span, "==")),
        (_, "," | "and") if expected.has(Kind::Plus) && tokens[0].kind == Kind::Trans => Some((token.span, "+")),
        _ if previous.is_none() => intended_keyword(word).map(|(keyword, _)| (token.span, keyword)),
        _ => None,
    };
    if let Some((span, mended)) = slip {
        let message = format!("did you mean `{mended}`? Found {}, expected {wanted}", quote(&text[span.range()]));
        return error(span, message).with_replacement(mended);
    }
    let Some(previous) = previous else {
        return error(token.span, format!("{} starts no statement; expected {wanted}", found(word)));
    };
    if let Some(hint) = hint(previous, token, tokens[0].kind).or_else(|| form_hint(text, tokens, expected)) {
        return error(token.span, format!("{hint}; expected {wanted}, found {}", found(word)));
    }
    match missing_separator(expected, token, tokens[0].kind) {
        Some(insertion) => {
            let sign = insertion.trim();
            let problem = error(token.span, format!("is `{sign}` missing before {}?", quote(word)));
            problem.with_fix(format!("Insert `{sign}`"), Span::at(previous.span.end), insertion)
        }
        None => error(token.span, format!("unexpected {}; expected {wanted}", found(word))),
    }
}

/// The error for `place p(3)`, `place p 3` and `place p: 3`, which is how other tools write a marking.
fn misspelt_marking(text: &str, tokens: &[Token], expected: Expected) -> Option<Problem> {
    if tokens[0].kind != Kind::Place || !expected.has(Kind::Assign) {
        return None;
    }
    let (name, rest) = (tokens[expected.position - 1], &tokens[expected.position..]);
    let mut depth = 0_usize;
    let length = rest.iter().position(|token| {
        depth = (depth + usize::from(token.kind.opens())).saturating_sub(token.kind.closes().into());
        depth == 0 && token.kind == Kind::Comma
    });
    let marking = &rest[..length.unwrap_or(rest.len())];
    let value = match marking {
        [open, value @ .., close] if open.kind == Kind::OpenParen && close.kind == Kind::CloseParen => value,
        [colon, assign, value @ ..] if colon.kind == Kind::Colon && assign.kind == Kind::Assign => value,
        [colon, value @ ..] if colon.kind == Kind::Colon => value,
        [number] if number.kind == Kind::Number => marking,
        _ => return None,
    };
    let value = &text[value.first()?.span.to(value.last()?.span).range()];
    let whole = marking[0].span.to(marking[marking.len() - 1].span);
    let mended = quote(&format!("= {value}"));
    let problem = error(whole, format!("write {mended} for the tokens, not {}", quote(&text[whole.range()])));
    Some(problem.with_fix(format!("Change to {mended}"), Span::new(name.span.end, whole.end), format!(" = {value}")))
}

/// The error for `t: a -> b`, which is how books write a transition.
fn without_keyword(tokens: &[Token], expected: Expected) -> Option<Problem> {
    let [name, colon, rest @ ..] = tokens else { return None };
    let is_transition =
        (name.kind, colon.kind) == (Kind::Name, Kind::Colon) && rest.iter().any(|token| token.kind == Kind::Arrow);
    (expected.position == 0 && is_transition).then(|| {
        error(name.span, "a transition starts with `trans`").with_fix(
            "Insert `trans`".into(),
            Span::at(name.span.start),
            "trans ",
        )
    })
}

/// Shows the form that the statement seems to aim at.
fn form_hint(text: &str, tokens: &[Token], expected: Expected) -> Option<&'static str> {
    let [previous, word] = [expected.position - 1, expected.position].map(|at| &text[tokens[at].span.range()]);
    let is_before_colon =
        matches!(tokens[expected.position..], [Token { kind: Kind::Name, .. }, Token { kind: Kind::Colon, .. }, ..]);
    Some(match (tokens[0].kind, previous, word) {
        (Kind::Trans, "trans", ":") => "a transition needs a name, as in `trans go: a -> b`",
        (Kind::Trans, _, "->" | "+") if expected.has(Kind::Colon) => {
            "a transition needs a name, as in `trans go: a -> b`"
        }
        (Kind::Trans, ..) if expected.has(Kind::Label) && is_before_colon => {
            "a label, or a name with a blank, goes in double quotes"
        }
        (Kind::Trans, _, "->" | "<") => "a transition has one `->`, from its inputs to its outputs",
        (Kind::Import, ..) => "the path goes in double quotes, as in `import \"machine.petri\"`",
        (Kind::Enum, _, "{" | ":" | "(" | "[" | "=" | "|") => "an enum is written `enum Stage = saw, drill`",
        (Kind::Part, _, ":" | "(") if expected.has(Kind::Assign) => "a part is written `part m = Machine(a, b)`",
        (Kind::Module, ..) if expected.has(Kind::PlaceParameter) || matches!(word, ":" | "=" | "[") => {
            "a module starts as in `module Machine(place input, trans tick, const slots) {`"
        }
        (_, _, "to") if expected.has(Kind::Dots) => "a range is written `0..n`, and ends before `n`",
        (Kind::Expect, "deadlock", "free") | (Kind::Expect, "no", "deadlock") => "the property is `deadlock_free`",
        _ => return None,
    })
}

/// What to insert after the previous word where two names follow each other.
fn missing_separator(expected: Expected, token: &Token, keyword: Kind) -> Option<&'static str> {
    match keyword {
        _ if token.kind != Kind::Name => None,
        Kind::Trans if expected.has(Kind::Colon) => Some(":"),
        Kind::Trans if expected.has(Kind::Plus) && !expected.has(Kind::Minus) => Some(" +"),
        Kind::Place | Kind::Const | Kind::Enum | Kind::Part if expected.has(Kind::Comma) => Some(","),
        _ => None,
    }
}

fn hint(previous: &Token, token: &Token, keyword: Kind) -> Option<&'static str> {
    let touches = previous.span.end == token.span.start;
    Some(match (previous.kind, token.kind) {
        (Kind::Number, Kind::Name) if keyword == Kind::Trans => "a weight is written `2*p`",
        (Kind::Number, Kind::Dot) => "numbers are whole, and a range is written `0..n`",
        (Kind::Comma, Kind::Number) if matches!(keyword, Kind::Place | Kind::Const | Kind::Trans) => {
            "digits are grouped with `_`, as in `1_000`"
        }
        (Kind::Property, Kind::Minus) => "a property is written with `_`, as in `deadlock_free`",
        (Kind::Name, Kind::Minus | Kind::Dot | Kind::Invalid) if touches && keyword != Kind::Import => {
            "a name with such a sign goes in double quotes"
        }
        (_, Kind::Unequal) if keyword == Kind::Trans => "a guard has no `!=`, but `p != 0` is `p > 0`",
        (_, kind) if kind.starts_statement() => "a statement starts on a new line, or after `;`",
        _ => return None,
    })
}

/// Leaves out the operators that could go on any number, as they are hardly ever what is missing.
fn describe(expected: Expected, keyword: Kind) -> String {
    if expected.position == 0 {
        return "`place`, `trans`, `const`, `for`, `if`, `module`, `part`, `expect` or another keyword".into();
    }
    if expected.has(Kind::Always) && keyword != Kind::If {
        return match keyword {
            _ if expected.has(Kind::Property) => "a property or a formula",
            Kind::Let => "a sum of places or a formula",
            Kind::Final => "a condition",
            _ => "a formula",
        }
        .into();
    }
    let in_side = keyword == Kind::Trans && !expected.has(Kind::Minus);
    let operand = match (expected.has(Kind::Number), in_side) {
        (true, true) => "a place",
        (true, false) => "a number or a name",
        (false, _) if keyword == Kind::Import => "a path",
        (false, _) if expected.has(Kind::Any) => "a transition",
        (false, _) => "a name",
    };
    let choices = [
        (Kind::PlaceParameter, "`place`, `trans`, `const`"),
        (Kind::Name, operand),
        (Kind::Plus, if in_side { "`+`" } else { "" }),
        (Kind::Equal, "a comparison"),
        (Kind::Fair, "`fair`"),
        (Kind::Max, "`max`"),
        (Kind::Min, "`min`"),
        (Kind::Assign, "`=`"),
        (Kind::Colon, "`:`"),
        (Kind::Arrow, "`->`"),
        (Kind::In, "`in`"),
        (Kind::Dots, "`..`"),
        (Kind::Comma, "`,`"),
        (Kind::If, "`if`"),
        (Kind::And, "`and`"),
        (Kind::Or, "`or`"),
        (Kind::Until, if keyword == Kind::Expect { "`until`, `implies`, `leads_to`" } else { "" }),
        (Kind::CloseParen, "`)`"),
        (Kind::CloseBracket, "`]`"),
        (Kind::OpenBrace, "`{`"),
        (Kind::Break, "the end of the statement"),
    ];
    let possible = choices.into_iter().filter(|&(kind, words)| expected.has(kind) && !words.is_empty());
    one_of(&possible.map(|(_, words)| words).collect::<Vec<_>>())
}

fn intended_keyword(word: &str) -> Option<(&'static str, Kind)> {
    let keywords = || RESERVED.into_iter().chain(STATEMENTS).filter(|(_, kind)| kind.starts_statement());
    let keyword = match word {
        "pl" => "place",
        "tr" | "transition" => "trans",
        "constant" => "const",
        "assert" | "claim" | "invariant" | "ltl" | "ctl" => "expect",
        "include" | "use" | "require" => "import",
        "component" | "template" => "module",
        "instance" => "part",
        "strong" => "strongly",
        _ => nearest(word, keywords().map(|(keyword, _)| keyword))?,
    };
    keywords().find(|&(spelling, _)| spelling == keyword)
}

/// The names of a broken statement, with what each seems to declare, so that their uses draw no further errors.
pub(super) fn salvage(text: &str, tokens: &[Token]) -> Vec<(Span, Option<SymbolKind>)> {
    let intended = intended_keyword(&text[tokens[0].span.range()]).map(|(_, kind)| kind);
    let (mut keyword, mut previous, mut depth) = (tokens[0].kind, tokens[0].kind, 0_usize);
    if let Some(intended) = intended.filter(|_| keyword == Kind::Name) {
        (keyword, previous) = (intended, intended);
    }
    let mut names = Vec::new();
    let mut parameter = None;
    if keyword == Kind::Name {
        names.push((tokens[0].span, None));
    }
    for (position, token) in tokens.iter().enumerate().skip(1) {
        let next = tokens.get(position + 1).map(|next| next.kind);
        let follows_operator =
            matches!(previous, Kind::Assign | Kind::Plus | Kind::Minus | Kind::Star | Kind::Slash | Kind::Percent);
        let declares = match keyword {
            Kind::Place if depth == 0 && !follows_operator || previous == Kind::Comma => Some(SymbolKind::Place),
            Kind::Const if previous == keyword || next == Some(Kind::Assign) => Some(SymbolKind::Constant),
            Kind::Let if previous == keyword || previous == Kind::Comma => Some(SymbolKind::Sum),
            Kind::Trans if previous == keyword => Some(SymbolKind::Transition),
            Kind::Module if previous == keyword => (position == 1).then_some(SymbolKind::Module),
            Kind::Module => parameter,
            Kind::Part if depth == 0 && (previous == keyword || previous == Kind::Comma) => Some(SymbolKind::Part),
            Kind::Enum => Some(SymbolKind::Constant),
            _ if previous == Kind::For || next == Some(Kind::In) => Some(SymbolKind::Variable),
            _ => None,
        };
        match token.kind {
            Kind::Name if previous == Kind::Dot => {}
            Kind::PlaceParameter => parameter = Some(SymbolKind::Place),
            Kind::TransParameter => parameter = Some(SymbolKind::Transition),
            Kind::ConstParameter => parameter = Some(SymbolKind::Constant),
            Kind::Name => names.push((token.span, declares)),
            kind if kind.starts_statement() => keyword = kind,
            kind => depth = (depth + usize::from(kind.opens())).saturating_sub(kind.closes().into()),
        }
        previous = token.kind;
    }
    names
}
