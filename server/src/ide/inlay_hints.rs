use std::collections::BTreeMap;

use petrel_syntax::{Format, Span};

use super::Known;
use super::structure::Bound;
use crate::model::Model;
use crate::wording;

#[derive(Debug)]
pub(crate) struct Hint {
    pub offset: usize,
    pub label: String,
    pub tooltip: &'static str,
}

/// The value after each computed expression.
pub(crate) fn values(model: &Model, within: Span) -> Vec<Hint> {
    let shown = model.map().computed.iter().filter(|computed| within.touches(computed.span.end));
    let hint =
        |offset, value| Hint { offset, label: format!("= {}", wording::number(value)), tooltip: "Computed value" };
    shown.map(|computed| hint(computed.span.end, computed.value)).collect()
}

/// A bound after each declaration of places, which holds for all that it makes.
pub(crate) fn bounds(known: Known, within: Span) -> Vec<Hint> {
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
            Bound::AtMost(tokens) => (format!("≤ {}", wording::number(tokens)), "It never holds more tokens than this"),
            Bound::Unbounded => ("unbounded".to_owned(), "It can grow without limit"),
            Bound::Unknown => return None,
        };
        Some(Hint { offset, label, tooltip })
    };
    declared.into_iter().filter_map(hint).collect()
}
