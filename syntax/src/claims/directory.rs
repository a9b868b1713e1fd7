//! The nodes of a net, by the names that a text from outside may give them.

use petrel_net::Node;
use rustc_hash::FxHashMap;

use crate::groups::Group;
use crate::{NodeSource, SourceMap, SymbolKind};

/// A PNML node has a name and an id, and one node's id may be another's name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Naming {
    NamesFirst,
    IdsFirst,
}

pub(crate) struct Directory<'a> {
    pub map: &'a SourceMap,
    naming: Naming,
    places: Entries<'a>,
    transitions: Entries<'a>,
    /// `None` for an id that is shared.
    groups: FxHashMap<(SymbolKind, &'a str), Option<&'a Group>>,
}

/// `None` for an id that several nodes share, as those of different components may.
type Entries<'a> = FxHashMap<&'a str, Option<usize>>;

impl<'a> Directory<'a> {
    pub fn new(map: &'a SourceMap, naming: Naming) -> Self {
        let [mut places, mut transitions] = [&map.places, &map.transitions].map(|sources| entries(sources, naming));
        let mut groups = FxHashMap::default();
        for (group, id) in map.groups.iter().filter_map(|group| Some((group, group.id.as_deref()?))) {
            let (entries, sources) = match group.kind {
                SymbolKind::Place => (&mut places, &map.places),
                _ => (&mut transitions, &map.transitions),
            };
            let is_of_a_node = |entry: &Option<usize>| entry.is_none_or(|node| sources[node].id.as_deref() == Some(id));
            let is_shared = entries.get(id).is_some_and(is_of_a_node) || groups.contains_key(&(group.kind, id));
            groups.insert((group.kind, id), (!is_shared).then_some(group));
            if is_shared && naming == Naming::IdsFirst {
                entries.insert(id, None);
            }
        }
        for group in &map.groups {
            let entry = groups.entry((group.kind, group.name.as_str())).or_insert(Some(group));
            if naming == Naming::NamesFirst {
                *entry = Some(group);
            }
        }
        Self { map, naming, places, transitions, groups }
    }

    /// The positions of the nodes that a name stands for. In a coloured net those are all that unfold from it, or with
    /// indices all whose names start so. There are none for a colour that never occurs.
    pub fn find_all(&self, name: &str, kind: SymbolKind) -> Option<Vec<usize>> {
        let sources = self.map.sources(kind);
        let is_preferred = |own_name: &str, id: &Option<String>| match self.naming {
            Naming::NamesFirst => own_name == name,
            Naming::IdsFirst => id.as_deref() == Some(name),
        };
        let group = |name| self.groups.get(&(kind, name)).copied().flatten();
        let is_a_group = group(name).is_some_and(|group| is_preferred(&group.name, &group.id));
        if let Some(Node::Place(only) | Node::Transition(only)) = self.find(name, kind)
            && (!is_a_group || is_preferred(&sources[only].name, &sources[only].id))
        {
            return Some(vec![only]);
        }
        let mut stems = std::iter::once(name.len()).chain(name.rmatch_indices('[').map(|(end, _)| end));
        stems.find_map(|end| group(&name[..end])?.select(&name[end..], sources))
    }

    /// Each name and id of a group.
    pub fn group_names(&self, kind: SymbolKind) -> impl Iterator<Item = &'a str> {
        let groups = self.map.groups.iter().filter(move |group| group.kind == kind);
        groups.flat_map(|group| std::iter::once(group.name.as_str()).chain(group.id.as_deref()))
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
        let sources = self.map.sources(kind);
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
