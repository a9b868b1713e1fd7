//! The nodes of a net, by the names that a text from outside may give them.

use petrel_net::Node;
use rustc_hash::FxHashMap;

use crate::{NodeSource, SourceMap, SymbolKind};

/// A PNML node has a name and an id, and one node's id may be another's name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Naming {
    NamesFirst,
    IdsFirst,
}

pub(crate) struct Directory<'a> {
    pub map: &'a SourceMap,
    places: Entries<'a>,
    transitions: Entries<'a>,
}

/// `None` for an id that several nodes share, as those of different components may.
type Entries<'a> = FxHashMap<&'a str, Option<usize>>;

impl<'a> Directory<'a> {
    pub fn new(map: &'a SourceMap, naming: Naming) -> Self {
        Self { map, places: entries(&map.places, naming), transitions: entries(&map.transitions, naming) }
    }

    pub fn find(&self, name: &str, kind: SymbolKind) -> Option<Node> {
        match kind {
            SymbolKind::Place => self.places.get(name).copied().flatten().map(Node::Place),
            _ => self.transitions.get(name).copied().flatten().map(Node::Transition),
        }
    }

    pub fn is_shared(&self, name: &str, kind: SymbolKind) -> bool {
        let entries = if kind == SymbolKind::Place { &self.places } else { &self.transitions };
        entries.get(name) == Some(&None)
    }

    /// Each name and id that stands for one node, in the order of the nodes.
    pub fn names(&self, kind: SymbolKind) -> impl Iterator<Item = (&'a str, Node)> {
        let sources = if kind == SymbolKind::Place { &self.map.places } else { &self.map.transitions };
        let names = sources.iter().map(|source| source.name.as_str());
        let ids = sources.iter().filter_map(|source| source.id.as_deref().filter(|&id| id != source.name));
        names.chain(ids).filter_map(move |name| Some((name, self.find(name, kind)?)))
    }
}

fn entries(sources: &[NodeSource], naming: Naming) -> Entries<'_> {
    let mut entries = Entries::with_capacity_and_hasher(sources.len(), Default::default());
    for (position, source) in sources.iter().enumerate() {
        if let Some(id) = &source.id {
            entries.entry(id).and_modify(|shared| *shared = None).or_insert(Some(position));
        }
    }
    for (position, source) in sources.iter().enumerate() {
        let entry = entries.entry(&source.name).or_insert(Some(position));
        if naming == Naming::NamesFirst {
            *entry = Some(position);
        }
    }
    entries
}
