use std::collections::BTreeMap;

use petrel_syntax::{Computed, Format, Span};

use super::Known;
use super::structure::Bound;
use crate::model::Model;
use crate::wording;

#[derive(Debug)]
pub struct Hint {
    pub offset: usize,
    pub label: String,
    pub tooltip: &'static str,
}

/// The value after each computed expression. The name of a constant that is a plain number computes nothing.
pub fn values(model: &Model, within: Span) -> Vec<Hint> {
    let map = model.map();
    let only_names_a_number = |span: Span| {
        let name = map.occurrence_at(span.start).filter(|occurrence| occurrence.span == span);
        let value = name.and_then(|name| map.declarations[map.symbols[name.symbol].declarations[0]].value);
        value.is_some_and(|value| model.text[value.range()].bytes().all(|byte| byte.is_ascii_digit() || byte == b'_'))
    };
    let hint = |computed: &Computed| Hint {
        offset: computed.span.end,
        label: format!("= {}", wording::number(computed.value)),
        tooltip: "Computed value",
    };
    let visible = map.computed.iter().filter(|computed| within.touches(computed.span.end));
    visible.filter(|computed| !only_names_a_number(computed.span)).map(hint).collect()
}

/// A bound after each declaration of places, which holds for all that it makes. It is in words and in parentheses, so
/// that it does not read as a part of the marking before it.
pub fn bounds(known: Known, within: Span) -> Vec<Hint> {
    let (model, map) = (known.model, known.model.map());
    let mut declared = BTreeMap::<_, Vec<_>>::new();
    for (place, source) in map.places.iter().enumerate() {
        let declaration = &map.declarations[source.declaration];
        let mut end = declaration.value.unwrap_or(declaration.span).end;
        if model.document.format == Format::Tina && within.touches(end) {
            // Past the weight or the closing parenthesis.
            end += model.text[end..].find(char::is_whitespace).unwrap_or(model.text.len() - end);
        }
        if within.touches(end) {
            declared.entry(end).or_default().push(place);
        }
    }
    let hint = |(offset, places): (usize, Vec<_>)| {
        let (label, tooltip) = match known.bound(places) {
            Bound::AtMost(tokens) => {
                (format!("(max {})", wording::number(tokens)), "It never holds more tokens than this")
            }
            Bound::Unbounded => ("(unbounded)".to_owned(), "It can grow without limit"),
            Bound::Unknown => return None,
        };
        Some(Hint { offset, label, tooltip })
    };
    declared.into_iter().filter_map(hint).collect()
}
