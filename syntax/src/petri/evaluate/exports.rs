//! The names that one text hands on to the claims that are read after it.

use std::sync::Arc;

use super::held::Held;
use super::{Definition, Evaluator};
use crate::SymbolKind;
use crate::petri::tree::{AboutRuns, Form, Statement};

/// The constants, enums and `let`s outside every block. Of two with one name, the later counts.
pub(crate) type Exports = Vec<(String, Export)>;

pub(crate) struct Export {
    content: Content,
    /// The members of every enum that the texts so far declare, which its numbers may count in.
    enums: Arc<[Arc<[String]>]>,
}

enum Content {
    Constant(Held),
    Definition(Definition),
}

impl Export {
    pub fn kind(&self) -> SymbolKind {
        match self.content {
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
        if let Content::Constant(held) = &self.content { held.depth() } else { 0 }
    }
}

impl Evaluator<'_, '_> {
    pub(super) fn inherit(&mut self) {
        for &(symbol, Export { content, enums }) in &self.settings.inherited {
            if enums.len() > self.enums.len() {
                self.enums = enums.to_vec();
            }
            match content {
                Content::Constant(held) => self.assign(symbol, held.clone()),
                Content::Definition(definition) => _ = self.definitions.insert(symbol, definition.clone()),
            }
        }
    }

    pub(super) fn exports(&mut self, statements: &[Statement]) -> Exports {
        let mut symbols = self.names.imported();
        for statement in statements {
            match &statement.form {
                Form::Constants(items) | Form::AboutRuns(AboutRuns::Let(items)) => {
                    symbols.extend(items.iter().flat_map(|item| self.symbol(&item.name)));
                }
                Form::Enum(declared) => {
                    symbols.extend(
                        declared.members.iter().chain([&declared.name]).flat_map(|item| self.symbol(&item.name)),
                    );
                }
                _ => {}
            }
        }
        let enums: Arc<[_]> = self.enums.clone().into();
        let export = |id: usize| {
            let content = match (self.definitions.remove(&id), &self.values[id]) {
                (Some(definition), _) => Content::Definition(definition),
                (None, Held::Unknown) => return None,
                (None, held) => Content::Constant(held.clone()),
            };
            Some((self.draft.map.symbols[id].name.clone(), Export { content, enums: Arc::clone(&enums) }))
        };
        symbols.into_iter().filter_map(export).collect()
    }
}
