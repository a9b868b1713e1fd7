//! For which values of a constant a property holds.

use petrel_analysis::{Family, Limits, Property, Span};
use petrel_syntax::{Value, affine_marking, read};

use crate::model::Model;
use crate::wording;

const MOST_RANGES_IN_WORDS: usize = 6;

/// The ranges from `from` to `to`, or without end. `None` where the model has no such top-level number.
pub fn ranges(
    model: &Model,
    constant: &str,
    property: Property,
    (from, to): (i64, Option<i64>),
    limits: &Limits,
) -> Option<Vec<Span>> {
    let Some(Value::Number(_)) = model.map().constant(constant)?.value else { return None };
    let affine = affine_marking(&model.text, &model.read_options, constant);
    let mut net_at = |value| {
        let options = model.read_options.clone().with(constant, Value::Number(value));
        read(&model.text, model.document.format, &options).net
    };
    let family = match &affine {
        Ok(affine) => Family::Affine { net: &affine.net, base: &affine.base, slope: &affine.slope },
        Err(_) => Family::Any(&mut net_at),
    };
    Some(petrel_analysis::sweep(family, property, from, to, limits))
}

/// The sweep from 0 on, as [`sentence`] puts it. `None` where there is nothing to tell.
pub fn in_words(model: &Model, constant: &str, property: Property, limits: &Limits) -> Option<String> {
    let ranges = ranges(model, constant, property, (0, None), limits)?;
    ranges.iter().any(|range| range.value.is_some()).then(|| sentence(constant, property, &ranges))
}

/// "live for 1 to 15 users; not live for 0, or from 16 on".
pub fn sentence(constant: &str, property: Property, ranges: &[Span]) -> String {
    let mut unnamed = Some(wording::clip(constant, 80));
    let mut clauses = Vec::new();
    for value in [Some(true), Some(false), None] {
        let alike: Vec<_> = ranges.iter().filter(|range| range.value == value).collect();
        let mut phrases: Vec<_> =
            alike.iter().take(MOST_RANGES_IN_WORDS).map(|range| phrase(range, unnamed.take())).collect();
        if alike.len() > phrases.len() {
            phrases.push(format!("in {}", wording::count(alike.len() - phrases.len(), "more range")));
        }
        let Some(last) = phrases.pop() else { continue };
        let said = if value.is_some() { wording::property_value(property, value) } else { "unknown".to_owned() };
        let before = if phrases.is_empty() { String::new() } else { format!("{}, or ", phrases.join(", ")) };
        clauses.push(format!("{said} {before}{last}"));
    }
    clauses.join("; ")
}

/// A name that reads as a plural follows the numbers, and any other comes first.
fn phrase(range: &Span, constant: Option<String>) -> String {
    let is_plural = |name: &str| name.len() > 2 && name.ends_with('s') && range.to.unwrap_or(range.from) != 1;
    let (before, after) = match constant {
        Some(name) if is_plural(&name) => (String::new(), format!(" {name}")),
        Some(name) => (format!("{name} = "), String::new()),
        None => Default::default(),
    };
    let from = wording::number(range.from);
    match range.to {
        None => format!("from {before}{from}{after} on"),
        Some(to) if to == range.from => format!("for {before}{from}{after}"),
        Some(to) => format!("for {before}{from} to {}{after}", wording::number(to)),
    }
}
