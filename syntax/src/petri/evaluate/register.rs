//! The nodes that have been made, by their names.
//!
//! Most names are a word with no index or one small one. Those are found by position, without spelling them out.

use petrel_net::Node;
use rustc_hash::FxHashMap;

use crate::petri::names::Names;
use crate::{SourceMap, SymbolId};

/// A symbol and its index, if it has one.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub symbol: SymbolId,
    pub index: Option<usize>,
}

/// The default one has no slots, and finds every node by its name.
#[derive(Default)]
pub(super) struct Register {
    families: Vec<Family>,
    by_name: FxHashMap<Box<str>, Node>,
}

/// The nodes of one symbol.
#[derive(Clone, Default)]
struct Family {
    unindexed: Option<Node>,
    indexed: Vec<Option<Node>>,
    /// Whether a slot might not tell which node is meant: `"fork[3]"` in quotes is `fork[3]` too, and a place and a
    /// transition of one name must be found to clash.
    goes_by_name: bool,
    /// Whether a node with a slot is kept by name, because its index lies far beyond the others.
    has_strays: bool,
}

impl Register {
    pub fn new(text: &str, names: &Names, map: &SourceMap) -> Self {
        let mut families = vec![Family::default(); map.symbols.len()];
        let quoted = map.occurrences.iter().filter(|mention| text.as_bytes()[mention.span.range()].ends_with(b"]\""));
        for symbol in quoted.map(|mention| mention.symbol).chain(names.namesakes()) {
            families[symbol].goes_by_name = true;
        }
        Self { families, by_name: FxHashMap::default() }
    }

    #[inline]
    pub fn at(&self, slot: Slot) -> Option<Node> {
        let family = &self.families[slot.symbol];
        slot.index.map_or(family.unindexed, |index| *family.indexed.get(index)?)
    }

    /// A node that is not [`at`](Self::at) its slot, or has none.
    pub fn named(&self, slot: Option<Slot>, name: &str) -> Option<Node> {
        let family = slot.map(|slot| &self.families[slot.symbol]);
        let may_be_here = family.is_none_or(|family| family.goes_by_name || family.has_strays);
        may_be_here.then(|| self.by_name.get(name).copied())?
    }

    /// `siblings` is how many nodes the symbol has, which bounds the room for gaps between its indices.
    pub fn insert(&mut self, slot: Option<Slot>, name: &str, node: Node, siblings: usize) {
        if let Some(Slot { symbol, index }) = slot
            && let family @ Family { goes_by_name: false, .. } = &mut self.families[symbol]
        {
            match index {
                None => return family.unindexed = Some(node),
                Some(index) if index <= 4 * siblings => {
                    family.indexed.resize(family.indexed.len().max(index + 1), None);
                    return family.indexed[index] = Some(node);
                }
                Some(_) => family.has_strays = true,
            }
        }
        self.by_name.insert(name.into(), node);
    }
}
