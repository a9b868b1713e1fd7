//! Names that claims may use beside those of single nodes, such as that of a coloured place.

use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::{NodeSource, SourceMap, SymbolKind};

/// The values that one index can have.
#[derive(Clone, Debug)]
pub(crate) enum Indices {
    Numbers(RangeInclusive<i64>),
    /// By their positions.
    Words(Arc<[String]>),
}

impl Indices {
    pub fn append(&self, value: i64, name: &mut String) {
        match self {
            Self::Numbers(_) => name.extend(["[", itoa::Buffer::new().format(value), "]"]),
            Self::Words(words) => name.extend(["[", &words[value as usize], "]"]),
        }
    }

    fn has(&self, written: &str) -> bool {
        match self {
            Self::Numbers(range) => {
                written.parse().is_ok_and(|value: i64| range.contains(&value) && value.to_string() == written)
            }
            Self::Words(words) => words.iter().any(|word| word == written),
        }
    }
}

/// A name for a run of places or of transitions.
#[derive(Clone, Debug)]
pub(crate) struct Group {
    pub name: String,
    /// Its id in PNML.
    pub id: Option<String>,
    pub kind: SymbolKind,
    pub nodes: Range<usize>,
    /// What follows the group's name in those of its nodes. Not every tuple of them need have a node.
    pub indices: Vec<Indices>,
    /// Whether a node may also stand for indices other than those in its name, so that indices select nothing.
    pub is_merged: bool,
}

impl SourceMap {
    /// Whether the nodes come from unfolding a net with colours, so that writing the net anew would lose them.
    pub fn is_unfolded(&self) -> bool {
        self.groups.iter().any(|group| !group.indices.is_empty())
    }

    /// The words that an index can be.
    pub(crate) fn colours(&self) -> impl Iterator<Item = &str> {
        let mut seen = FxHashSet::default();
        let lists = self.groups.iter().flat_map(|group| &group.indices).filter_map(move |indices| match indices {
            Indices::Words(words) if seen.insert(words.as_ptr()) => Some(words.iter()),
            _ => None,
        });
        lists.flatten().map(String::as_str)
    }
}

impl Group {
    /// The nodes whose indices start as written, as in `[3][red]`. `None` if the group has no such indices.
    pub fn select(&self, written: &str, sources: &[NodeSource]) -> Option<Vec<usize>> {
        if written.is_empty() {
            return Some(self.nodes.clone().collect());
        } else if self.is_merged {
            return None;
        }
        let given: Vec<&str> = written.strip_prefix('[')?.strip_suffix(']')?.split("][").collect();
        let fits = given.len() <= self.indices.len() && self.indices.iter().zip(given).all(|(all, one)| all.has(one));
        let starts_so =
            |&node: &usize| sources[node].name.get(self.name.len()..).is_some_and(|own| own.starts_with(written));
        fits.then(|| self.nodes.clone().filter(starts_so).collect())
    }
}
