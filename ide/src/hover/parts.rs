//! The hover of modules, parts and imports.

use petrel_syntax::{Part, SymbolId, SymbolKind};

use super::Hover;
use crate::model::Model;
use crate::{parts, wording};

/// Gives the hover of a module its first line and its facts.
pub(super) fn module(model: &Model, symbol: SymbolId, hover: &mut Hover) {
    let map = model.map();
    let Some(module) = map.modules.iter().position(|module| module.symbol == symbol) else { return };
    hover.code = Some(wording::clip(&format!("module {}", parts::signature(map, module).0), super::LONGEST_LINE));
    let all: Vec<_> = map.parts.iter().filter(|part| part.module == module).collect();
    parts::class_words(model, module, &all).into_iter().for_each(|class| hover.fact("Own net", class));
    if model.net().is_some() {
        hover.fact("Parts", if all.is_empty() { "none in this file".to_owned() } else { names(&all) });
    }
}

pub(super) fn part(model: &Model, symbol: SymbolId, hover: &mut Hover) {
    let map = model.map();
    let all: Vec<_> = map.parts.iter().filter(|part| map.declarations[part.declaration].symbol == symbol).collect();
    let Some(first) = all.first() else { return };
    let size = |part: &Part| [part.places.len(), part.transitions.len()];
    let [places, transitions] = size(first);
    let words = format!("{} and {}", wording::count(places, "place"), wording::count(transitions, "transition"));
    if all.len() > 1 {
        hover.fact("Parts", names(&all));
    }
    match all.iter().all(|part| size(part) == size(first)) {
        true => hover.fact("Size", words),
        false => hover.fact(format!("Size ({})", wording::clip(&first.name, super::LONGEST_LINE)), words),
    }
}

fn names(parts: &[&Part]) -> String {
    wording::list(parts.iter().map(|part| part.name.clone()))
}

/// What the file at the offset brings.
pub(super) fn import(model: &Model, offset: usize) -> Option<Hover> {
    let (map, import) = (model.map(), parts::import_at(model.map(), offset)?);
    let mut hover = Hover { span: import.span, ..Hover::default() };
    hover.fact("File", &import.file.path);
    for (heading, kind) in
        [("Modules", SymbolKind::Module), ("Enums", SymbolKind::Enum), ("Constants", SymbolKind::Constant)]
    {
        let brought = map.symbols.iter().filter(|symbol| {
            let imported = map.declarations[symbol.declarations[0]].imported.as_ref();
            symbol.kind == kind && !symbol.scope.is_empty() && imported.is_some_and(|from| from.file == import.file)
        });
        let names: Vec<_> = brought.map(|symbol| symbol.name.clone()).collect();
        if !names.is_empty() {
            hover.fact(heading, wording::list(names));
        }
    }
    Some(hover)
}
