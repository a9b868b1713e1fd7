//! A short cut past the grammar for places and transitions that are written out, with no arithmetic, loop or guard.
//!
//! Generated files hold hundreds of thousands of these. What the short cut does not know, or finds wrong, it leaves to
//! the grammar, so it has no errors of its own.

use super::lexer::{Kind, Token};
use super::tree::{Expr, ExprForm, Form, Item, Ref, Term, Transition};
use crate::Span;

/// More digits might not fit in 64 bits.
const MOST_DIGITS: usize = 18;

pub(super) fn statement(text: &str, tokens: &[Token]) -> Option<Form> {
    let (keyword, rest) = tokens.split_first()?;
    match keyword.kind {
        Kind::Place => list(rest, Kind::Comma, |item| place(text, item)).map(Form::Places),
        Kind::Trans => transition(text, rest).map(|transition| Form::Transition(Box::new(transition))),
        _ => None,
    }
}

fn list<T>(tokens: &[Token], separator: Kind, item: impl Fn(&[Token]) -> Option<T>) -> Option<Vec<T>> {
    let parts = tokens.split(|token| token.kind == separator);
    let mut items = Vec::with_capacity(parts.clone().count());
    for part in parts {
        items.push(item(part)?);
    }
    Some(items)
}

fn place(text: &str, tokens: &[Token]) -> Option<Item> {
    Some(match tokens {
        [name @ .., Token { kind: Kind::Assign, .. }, Token { kind: Kind::Number, span }] => {
            Item::new(reference(text, name)?, Some(number(*span)))
        }
        name => Item::new(reference(text, name)?, None),
    })
}

fn transition(text: &str, tokens: &[Token]) -> Option<Transition> {
    let position = |kind| tokens.iter().position(|token| token.kind == kind);
    let (colon, arrow) = (position(Kind::Colon)?, position(Kind::Arrow)?);
    let side = |tokens: &[Token]| match tokens {
        [] => Some(Vec::new()),
        _ => list(tokens, Kind::Plus, |term| arc(text, term)),
    };
    let (name, label) = match &tokens[..colon] {
        [name @ .., Token { kind: Kind::Label, span }] => (name, Some(*span)),
        name => (name, None),
    };
    Some(Transition {
        item: Item::new(reference(text, name)?, None),
        label,
        inputs: side(tokens.get(colon + 1..arrow)?)?,
        arrow: tokens[arrow].span,
        outputs: side(&tokens[arrow + 1..])?,
        guards: Vec::new(),
    })
}

fn arc(text: &str, tokens: &[Token]) -> Option<Term> {
    let (weights, name) = match tokens {
        [Token { kind: Kind::Number, span }, Token { kind: Kind::Star, .. }, name @ ..] => (vec![number(*span)], name),
        name => (Vec::new(), name),
    };
    let name = reference(text, name)?;
    Some(Term::Arc { weights, place: Expr { span: name.span, form: ExprForm::Ref(name) } })
}

fn number(span: Span) -> Expr {
    Expr { span, form: ExprForm::Number(span, None) }
}

/// A name whose indices are written just as the net spells them.
fn reference(text: &str, tokens: &[Token]) -> Option<Ref> {
    let (word, rest) = tokens.split_first().filter(|(word, _)| word.kind == Kind::Name)?;
    let mut name = Ref::plain(word.span);
    for index in rest.chunks(3) {
        let [Token { kind: Kind::OpenBracket, .. }, Token { kind: Kind::Number, span }, close] = index else {
            return None;
        };
        let digits = &text.as_bytes()[span.range()];
        let is_canonical = !matches!(digits, [b'0', _, ..]) && !digits.contains(&b'_') && digits.len() <= MOST_DIGITS;
        if close.kind != Kind::CloseBracket || !is_canonical || close.span.end != name.span.end + digits.len() + 2 {
            return None;
        }
        (name.span.end, name.literal_indices) = (close.span.end, name.literal_indices + 1);
    }
    Some(name)
}

#[cfg(test)]
mod tests {
    use crate::{Document, Format, ReadOptions, read};

    const NAMES: [&str; 11] =
        ["a", "a[0]", "a[1]", "a[ 1]", "a[01]", "a[1_0]", "a[10]", "a[900]", "b[1][2]", "\"a\"[1]", "\"b[1]\"[2]"];

    /// A number in parentheses sends its statement through the grammar. Blanks in their place keep every span.
    #[test]
    fn the_short_cut_and_the_grammar_agree() {
        let mut nets = 0;
        for seed in 0..2000 {
            let mut random = fastrand::Rng::with_seed(seed);
            let [first, second, used, other] = [(); 4].map(|()| NAMES[random.usize(..NAMES.len())]);
            let transition = if random.bool() { "t[1]" } else { other };
            let long = format!("place {first} = (2), {second}\ntrans {transition}: {first} + (3)*{second} -> {used}");
            let short = long.replace(['(', ')'], " ");
            let outcome = |text: &str| {
                let Document { net, problems, map, .. } = read(text, Format::Petri, &ReadOptions::default());
                (net, format!("{problems:?} {:?} {:?}", map.occurrences, map.symbols))
            };
            assert_eq!(outcome(&short), outcome(&long), "{short}");
            nets += usize::from(outcome(&short).0.is_some());
        }
        assert!(nets > 100, "{nets}");
    }
}
