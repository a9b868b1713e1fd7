//! The names that one text hands on to the claims that are read after it.

use super::held::Held;
use super::{Definition, Evaluator};
use crate::SymbolKind;
use crate::petri::tree::{AboutRuns, Form, Statement};

/// The constants and `let`s outside every block. Of two with one name, the later counts.
pub(crate) type Exports = Vec<(String, Export)>;

pub(crate) struct Export(Content);

enum Content {
    Constant(Held),
    Definition(Definition),
}

impl Export {
    pub fn kind(&self) -> SymbolKind {
        match self.0 {
            Content::Constant(_) => SymbolKind::Constant,
            Content::Definition(Definition::Sum(_)) => SymbolKind::Sum,
            Content::Definition(Definition::Formula(_)) => SymbolKind::Formula,
        }
    }

    /// Whether this export, whose name is `own`, is the constant that a setting changes as a whole or in an entry.
    pub fn is_set_by(&self, own: &str, setting: &str) -> bool {
        let indices = setting.strip_prefix(own).filter(|_| self.kind() == SymbolKind::Constant);
        indices.is_some_and(|indices| indices.is_empty() || indices.starts_with('['))
    }

    pub fn indices(&self) -> usize {
        if let Content::Constant(held) = &self.0 { held.depth() } else { 0 }
    }
}

impl Evaluator<'_, '_> {
    pub(super) fn inherit(&mut self) {
        for &(symbol, Export(held)) in &self.settings.inherited {
            match held {
                Content::Constant(held) => self.assign(symbol, held.clone()),
                Content::Definition(definition) => _ = self.definitions.insert(symbol, definition.clone()),
            }
        }
    }

    pub(super) fn exports(&mut self, statements: &[Statement]) -> Exports {
        let mut exports = Exports::new();
        for statement in statements {
            let (Form::Constants(items) | Form::AboutRuns(AboutRuns::Let(items))) = &statement.form else { continue };
            for item in items {
                let Ok(id) = self.symbol(&item.name) else { continue };
                let (symbol, value) = (&self.draft.map.symbols[id], &self.values[id]);
                let held = match self.definitions.remove(&id) {
                    Some(definition) => Content::Definition(definition),
                    None if matches!(value, Held::Unknown) => continue,
                    None => Content::Constant(value.clone()),
                };
                exports.push((symbol.name.clone(), Export(held)));
            }
        }
        exports
    }
}
