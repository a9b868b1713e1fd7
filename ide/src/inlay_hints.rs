//! Computed values, answers and bounds, to show within the text.

use std::collections::BTreeMap;

use petrel_analysis::Amount;
use petrel_net::PlaceId;
use petrel_syntax::{Computed, Declaration, Format, Span};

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

/// The answer after each `ask`. In a loop, it has one for each turn unless they all agree.
pub fn answers(known: Known, within: Span) -> Vec<Hint> {
    let Some(report) = known.report else { return Vec::new() };
    let mut asked = BTreeMap::<usize, Vec<_>>::new();
    for (ask, amount) in known.model.amounts(report).filter(|(ask, _)| within.touches(ask.span.end)) {
        // A question of an imported module sits on the name of a part, where a number would seem to be the part's.
        if known.model.map().occurrence_at(ask.span.start).is_none_or(|name| name.reference != ask.span) {
            asked.entry(ask.span.end).or_default().push(amount);
        }
    }
    asked.retain(|_, turns| report.done || turns.iter().all(|amount| amount.value.is_some()));
    let hint = |(offset, mut turns): (usize, Vec<&Amount>)| {
        if turns.iter().all(|amount| amount.value == turns[0].value) {
            turns.truncate(1);
        }
        let label = format!("= {}", wording::list(turns.into_iter().map(wording::quantity)));
        Hint { offset, label, tooltip: "Over all reachable markings" }
    };
    asked.into_iter().map(hint).collect()
}

/// A bound after each declaration of places, which holds for all that it makes. It is in words and in parentheses, so
/// that it does not read as a part of the marking before it. Where a statement's bounds agree, one hint says so.
pub fn bounds(known: Known, within: Span) -> Vec<Hint> {
    let (model, map) = (known.model, known.model.map());
    if model.net().is_none_or(|net| net.transitions().is_empty()) {
        return Vec::new();
    }
    let mut statements = BTreeMap::<Span, BTreeMap<usize, Vec<PlaceId>>>::new();
    for (place, source) in map.places.iter().enumerate() {
        let declaration = &map.declarations[source.declaration];
        let is_in_sight = declaration.statement.start <= within.end && within.start <= declaration.statement.end;
        if is_in_sight && declaration.imported.is_none() {
            statements
                .entry(declaration.statement)
                .or_default()
                .entry(end_of(model, declaration))
                .or_default()
                .push(place);
        }
    }
    let (mut hints, bound_of) = (Vec::new(), known.bounds());
    let widest = |places: Vec<PlaceId>| places.into_iter().map(&bound_of).max().unwrap_or(Bound::Unknown);
    for declared in statements.into_values() {
        let is_coloured = model.document.format == Format::Pnml && declared.values().any(|places| places.len() > 1);
        let bounds: Vec<_> = declared.into_iter().map(|(offset, places)| (offset, widest(places))).collect();
        // In Tina, one line declares its transition and places alike, so "each" would not say which are meant.
        match &bounds[..] {
            [others @ .., (offset, Bound::AtMost(most))]
                if model.document.format == Format::Petri
                    && !others.is_empty()
                    && others.iter().all(|(_, other)| matches!(other, Bound::AtMost(tokens) if tokens == most)) =>
            {
                let label = format!("(max {} each)", wording::number(most));
                hints.push(Hint { offset: *offset, label, tooltip: "None of these places ever holds more tokens" });
            }
            [(offset, Bound::AtMost(most))] if is_coloured => {
                let label = format!("(max {} of a colour)", wording::number(most));
                hints.push(Hint { offset: *offset, label, tooltip: "It never holds more tokens of one colour" });
            }
            _ => hints.extend(bounds.iter().filter_map(|(offset, bound)| bound_hint(*offset, bound))),
        }
    }
    hints.retain(|hint| within.touches(hint.offset));
    hints
}

fn end_of(model: &Model, declaration: &Declaration) -> usize {
    let end = declaration.value.unwrap_or(declaration.span).end;
    match model.document.format {
        // Past the weight or the closing parenthesis.
        Format::Tina => model.text[end..].find(char::is_whitespace).map_or(model.text.len(), |length| end + length),
        Format::Petri => end,
        // The marking lies deep in its element or in another section, and often out of sight.
        _ => declaration.span.end,
    }
}

fn bound_hint(offset: usize, bound: &Bound) -> Option<Hint> {
    let (label, tooltip) = match bound {
        Bound::AtMost(tokens) => (format!("(max {})", wording::number(tokens)), "It never holds more tokens than this"),
        Bound::Unbounded => ("(unbounded)".to_owned(), "It can grow without limit"),
        Bound::Unknown => return None,
    };
    Some(Hint { offset, label, tooltip })
}
