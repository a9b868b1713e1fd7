//! Definition, references, highlights and rename. `fork[0]` and `fork[i]` are one name.

use std::collections::BTreeSet;

use petrel_syntax::{Edit, Occurrence, Span};

use crate::model::Model;

/// The declarations that make what the name at the offset stands for.
pub fn definitions(model: &Model, offset: usize) -> BTreeSet<Span> {
    let map = model.map();
    let Some(occurrence) = map.occurrence_at(offset) else { return BTreeSet::new() };
    if occurrence.nodes.is_empty() {
        map.symbols[occurrence.symbol].declarations.iter().map(|&index| map.declarations[index].span).collect()
    } else {
        occurrence.nodes.iter().map(|&node| map.span(node)).collect()
    }
}

pub fn references(model: &Model, offset: usize) -> impl Iterator<Item = &Occurrence> {
    let map = model.map();
    map.occurrence_at(offset).into_iter().flat_map(|occurrence| map.occurrences_of(occurrence.symbol))
}

pub fn rename(model: &Model, offset: usize, name: &str) -> Result<Vec<Edit>, String> {
    let occurrence = model.map().occurrence_at(offset).ok_or("there is no place, transition or constant here")?;
    petrel_syntax::rename(&model.text, &model.document, occurrence.symbol, name).map_err(|problem| problem.message)
}
