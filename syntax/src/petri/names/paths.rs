//! Names with dots, and names that are spelt otherwise than they are declared.
//!
//! A node's name is plain text, so `at[saw].busy` and `"at[saw].busy"` are one place. That holds whether a part makes
//! it or it is declared in quotes, as it is in an export, where no enum says what `saw` is.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Names, Need};
use crate::petri::lexer::{shape, unquote};
use crate::petri::tree::Ref;
use crate::words::nearest;
use crate::{Span, SymbolId, SymbolKind, limits};

/// What is known of the top-level nodes whose names hold dots or words in brackets.
#[derive(Default)]
pub(super) struct Spellings {
    /// By their kinds and their names without indices.
    symbols: FxHashMap<(SymbolKind, String), SymbolId>,
    /// What stands in their brackets.
    indices: FxHashSet<String>,
}

impl Names<'_> {
    fn spellings(&self) -> &Spellings {
        self.spellings.get_or_init(|| {
            let mut found = Spellings::default();
            for kind in [SymbolKind::Place, SymbolKind::Transition] {
                for (name, &(symbol, _)) in
                    self.scopes[0].of_kind(kind).iter().filter(|(name, _)| name.contains(['.', '[']))
                {
                    found.symbols.entry((kind, shape(name))).or_insert(symbol);
                    let indices = name.split('[').skip(1).filter_map(|piece| piece.split_once(']'));
                    found.indices.extend(indices.map(|(index, _)| index.to_owned()));
                }
            }
            found
        })
    }

    /// What a whole reference stands for. The symbol is that of its last word.
    pub fn find_whole(&self, name: &Ref, need: Need) -> Option<SymbolId> {
        let direct = match name.owners() {
            [] => self.find(name.word, need),
            _ if need == Need::Number => None,
            [first, inner @ ..] => {
                let descend = |part, owner: &Ref| self.inside(part, owner.word, Need::Part);
                let part = self.find(first.word, Need::Part).and_then(|first| inner.iter().try_fold(first, descend));
                part.and_then(|part| self.inside(part, name.word, need))
            }
        };
        direct.or_else(|| self.by_spelling(name, need))
    }

    /// What the word after a dot stands for in the part before it.
    pub fn inside(&self, part: SymbolId, word: Span, need: Need) -> Option<SymbolId> {
        self.member(part, &super::family(&self.text[word.range()]), need.node_kind())
    }

    fn member(&self, part: SymbolId, name: &str, kind: SymbolKind) -> Option<SymbolId> {
        self.made_of.get(&part)?.iter().map(|&module| &self.modules[module]).find_map(|module| {
            let &(symbol, span) = self.scopes[module.scope].of_kind(kind).get(name)?;
            module.parameters.iter().all(|&(_, parameter)| parameter != span).then_some(symbol)
        })
    }

    /// A node whose name is the same text, but for its indices.
    pub fn by_spelling(&self, name: &Ref, need: Need) -> Option<SymbolId> {
        let words: Vec<_> =
            name.owners().iter().chain([name]).map(|step| unquote(&self.text[step.word.range()])).collect();
        let (whole, kind) = (words.join("."), need.node_kind());
        if matches!(need, Need::Number | Need::Part) || name.index_count() == 0 && !whole.contains(['.', '[']) {
            return None;
        }
        let shape = shape(&whole);
        let declared_in_quotes = || self.spellings().symbols.get(&(kind, shape.clone())).filter(|_| self.scope() == 0);
        let built = || {
            let Some((owners, last)) = shape.rsplit_once('.') else {
                return self
                    .here()
                    .of_kind(kind)
                    .get(shape.as_str())
                    .filter(|_| !self.members.is_empty())
                    .map(|found| found.0);
            };
            let mut owners = owners.split('.');
            let first = self.here().parts.get(owners.next()?)?.0;
            self.member(owners.try_fold(first, |part, owner| self.member(part, owner, SymbolKind::Part))?, last, kind)
        };
        declared_in_quotes().copied().or_else(built)
    }

    /// For a dotted name that another text's net does not have: the nearest one that it has, without indices.
    pub fn nearest_spelling(&self, name: &Ref, need: Need) -> Option<&str> {
        let known = self.spellings().symbols.keys().filter(|(kind, _)| *kind == need.node_kind());
        let mut shapes: Vec<_> =
            known.map(|(_, shape)| shape.as_str()).take(super::COMPARISONS / limits::PROBLEMS).collect();
        shapes.sort_unstable();
        nearest(&shape(&self.text[name.span.range()]), shapes)
    }

    /// Whether a word that is no number here may still be an index in the name of a node.
    pub fn is_spelt_index(&self, word: Span) -> bool {
        let name = unquote(&self.text[word.range()]);
        self.members.contains(&name) || self.colours.contains(&*name) || self.spellings().indices.contains(&*name)
    }
}
