//! The names that one text hands on to the claims that are read after it.

use super::number::Number;
use super::{Definition, Evaluator};
use crate::SymbolKind;
use crate::petri::tree::{AboutRuns, Form, Statement};

/// The constants and `let`s outside every block. Of two with one name, the later counts.
pub(crate) type Exports = Vec<(String, Export)>;

pub(crate) struct Export(Held);

enum Held {
    Constant { numbers: Vec<Number>, is_table: bool },
    Definition(Definition),
}

impl Export {
    pub fn kind(&self) -> SymbolKind {
        match self.0 {
            Held::Constant { .. } => SymbolKind::Constant,
            Held::Definition(Definition::Sum(_)) => SymbolKind::Sum,
            Held::Definition(Definition::Formula(_)) => SymbolKind::Formula,
        }
    }

    pub fn is_constant(&self) -> bool {
        self.kind() == SymbolKind::Constant
    }

    pub fn is_table(&self) -> bool {
        matches!(self.0, Held::Constant { is_table: true, .. })
    }
}

impl Evaluator<'_, '_> {
    pub(super) fn inherit(&mut self) {
        for &(symbol, Export(held)) in &self.settings.inherited {
            match held {
                Held::Constant { numbers, .. } => self.assign(symbol, numbers),
                Held::Definition(definition) => _ = self.definitions.insert(symbol, definition.clone()),
            }
        }
    }

    pub(super) fn exports(&mut self, statements: &[Statement]) -> Exports {
        let mut exports = Exports::new();
        for statement in statements {
            let (Form::Constants(items) | Form::AboutRuns(AboutRuns::Let(items))) = &statement.form else { continue };
            for item in items {
                let Ok(id) = self.symbol(&item.name) else { continue };
                let (symbol, numbers) = (&self.draft.map.symbols[id], &self.values[id]);
                let held = match self.definitions.remove(&id) {
                    Some(definition) => Held::Definition(definition),
                    None if numbers.is_empty() => continue,
                    None => Held::Constant { numbers: numbers.clone(), is_table: symbol.indices > 0 },
                };
                exports.push((symbol.name.clone(), Export(held)));
            }
        }
        exports
    }
}
