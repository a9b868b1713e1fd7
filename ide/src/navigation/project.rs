//! References and rename over all the files that can see a name.
//!
//! A file knows what it imports but not who imports it. So each file of the project that leads to the declaration is
//! read by itself, and the name is known in each by where it is declared.

use std::collections::BTreeMap;
use std::sync::Arc;

use petrel_syntax::{Edit, Format, Occurrence, ReadOptions, Severity, Span, SymbolId, SymbolKind};

use crate::edits::edited;
use crate::model::Model;

/// The `.petri` files that may import one another.
pub struct Project<'a> {
    /// Lists their paths. It is called only for a name that another file could see.
    pub paths: &'a dyn Fn() -> Vec<String>,
    /// Gives the present text at a path, or why there is none.
    pub load: &'a dyn Fn(&str) -> Result<String, String>,
}

/// A file that knows the name, and its symbol there.
pub struct Sharer {
    pub model: Arc<Model>,
    symbol: SymbolId,
}

impl Sharer {
    pub fn occurrences(&self) -> impl Iterator<Item = &Occurrence> {
        self.model.map().occurrences_of(self.symbol)
    }
}

impl Project<'_> {
    /// The files that know the name at the offset. The first is the model itself.
    pub fn references(&self, model: &Arc<Model>, offset: usize) -> Vec<Sharer> {
        let Some(&Occurrence { symbol, .. }) = model.map().occurrence_at(offset) else { return Vec::new() };
        let mut sharers = vec![Sharer { model: Arc::clone(model), symbol }];
        let Some((home, span)) = home(model, symbol).filter(|_| is_exported(model, symbol)) else { return sharers };
        let imported = model.map().imports.iter().map(|import| import.file.path.clone());
        let mut paths: Vec<_> = (self.paths)().into_iter().chain(imported).collect();
        paths.sort_unstable();
        paths.dedup();
        let mut texts =
            BTreeMap::from_iter(model.read_options.path().map(|own| (own.to_owned(), Ok(model.text.clone()))));
        for path in paths.iter().filter(|path| Some(path.as_str()) != model.read_options.path()) {
            // A large file that nothing imports is not kept.
            let Ok(text) = (self.load)(path) else { continue };
            let (mut options, mut leads_home) = (ReadOptions::default(), path == home);
            options.load_imports(None, path, &text, &mut |path| {
                leads_home |= path == home;
                texts.entry(path.to_owned()).or_insert_with(|| (self.load)(path)).clone()
            });
            if leads_home {
                let other = Model::read(text, Format::Petri, options);
                let same = (0..other.map().symbols.len()).find(|&id| self::home(&other, id) == Some((home, span)));
                sharers.extend(same.map(|symbol| Sharer { model: Arc::new(other), symbol }));
            }
        }
        sharers
    }

    /// The edits for each of the files that know the name at the offset, or why they would make another net.
    pub fn rename(&self, model: &Arc<Model>, offset: usize, name: &str) -> Result<Vec<(Sharer, Vec<Edit>)>, String> {
        let mut all = Vec::new();
        for sharer in self.references(model, offset) {
            let Model { text, document, .. } = &*sharer.model;
            let edits = petrel_syntax::rename(text, document, sharer.symbol, name);
            let edits = edits.map_err(|problem| problem.message + &elsewhere(model, &sharer.model))?;
            all.push((sharer, edits));
        }
        if all.is_empty() {
            return Err("there is no place, transition or constant here".to_owned());
        }
        self.check(model, &all).map(|()| all)
    }

    /// A module hides names and an enum spells them, so only reading the files again tells whether all stays as it is.
    fn check(&self, model: &Model, all: &[(Sharer, Vec<Edit>)]) -> Result<(), String> {
        let map = model.map();
        let is_plain = map.modules.is_empty() && map.symbols.iter().all(|symbol| symbol.kind != SymbolKind::Enum);
        if is_plain && all.len() == 1 && map.imports.is_empty() {
            return Ok(());
        }
        let texts: Vec<_> =
            all.iter().map(|(Sharer { model, .. }, edits)| (model, edited(&model.text, edits))).collect();
        let mut load = |path: &str| {
            let changed = texts.iter().find(|(model, _)| model.read_options.path() == Some(path));
            changed.map_or_else(|| (self.load)(path), |(_, text)| Ok(text.clone()))
        };
        for (old, text) in &texts {
            let mut options = ReadOptions::default();
            old.read_options.path().into_iter().for_each(|path| options.load_imports(None, path, text, &mut load));
            let new = Model::read(text.clone(), Format::Petri, options);
            let errors = |model: &Model| {
                let errors = model.document.problems.iter().filter(|problem| problem.severity == Severity::Error);
                errors.map(|problem| problem.message.clone()).collect::<Vec<_>>()
            };
            let meanings = |model: &Model| {
                let occurrences = model.map().occurrences.iter();
                occurrences.map(|occurrence| (occurrence.symbol, occurrence.nodes.clone())).collect::<Vec<_>>()
            };
            let (before, after) = (errors(old), errors(&new));
            if let Some(error) =
                after.iter().find(|error| !before.contains(error)).filter(|_| after.len() > before.len())
            {
                return Err(format!("that name would bring an error{}: {error}", elsewhere(model, old)));
            } else if after.len() == before.len() && meanings(old) != meanings(&new) {
                return Err(format!("that name would change what another name stands for{}", elsewhere(model, old)));
            }
        }
        Ok(())
    }
}

/// The path and the span of a symbol's first declaration.
fn home(model: &Model, symbol: SymbolId) -> Option<(&str, Span)> {
    let map = model.map();
    let declaration = &map.declarations[map.symbols[symbol].declarations[0]];
    match &declaration.imported {
        Some(imported) => Some((&imported.file.path, imported.declaration.span)),
        None => Some((model.read_options.path()?, declaration.span)),
    }
}

/// Whether an import could bring the name, or a dot could reach it from another file.
fn is_exported(model: &Model, id: SymbolId) -> bool {
    let (map, symbol) = (model.map(), &model.map().symbols[id]);
    symbol.settable
        || matches!(symbol.kind, SymbolKind::Module | SymbolKind::Enum | SymbolKind::Member)
        || map.declarations[symbol.declarations[0]].imported.is_some()
        || map.modules.iter().any(|module| module.members.contains(&id))
}

/// ` in line.petri`, unless that is the file where the user is.
fn elsewhere(here: &Model, there: &Model) -> String {
    let path = there.read_options.path().filter(|&path| Some(path) != here.read_options.path());
    path.and_then(|path| path.rsplit('/').next()).map(|name| format!(" in {name}")).unwrap_or_default()
}
