//! Definition, references, highlights and rename. `fork[0]` and `fork[i]` are one name.

mod project;

use std::collections::BTreeSet;

use petrel_syntax::{Location, Occurrence, Span};

pub use self::project::{Project, Sharer};
use crate::model::Model;
use crate::parts;

/// The declarations that make what the name at the offset stands for, or the file that an `import` names.
pub fn definitions(model: &Model, offset: usize) -> Vec<Location> {
    let map = model.map();
    let Some(occurrence) = map.occurrence_at(offset) else {
        let start = |import: &petrel_syntax::Import| {
            let mut location = Location::from(Span::default());
            location.file = Some(import.file.clone());
            location
        };
        return parts::import_at(map, offset).map(start).into_iter().collect();
    };
    let all = &map.symbols[occurrence.symbol].declarations;
    let declarations: BTreeSet<_> = match &occurrence.nodes[..] {
        _ if parts::is_parameter(map, occurrence.symbol) => all[..1].iter().copied().collect(),
        [] => all.iter().copied().collect(),
        nodes => nodes.iter().map(|&node| map.node(node).declaration).collect(),
    };
    let mut found: Vec<_> = declarations.into_iter().map(|index| map.declarations[index].location()).collect();
    found.sort_by_key(|location| location.span);
    found
}

/// The mentions in this text of the name at the offset. [`Project::references`] has those in other files too.
pub fn references(model: &Model, offset: usize) -> impl Iterator<Item = &Occurrence> {
    let map = model.map();
    map.occurrence_at(offset).into_iter().flat_map(|occurrence| map.occurrences_of(occurrence.symbol))
}
