//! Sets of markings as shared, quasi-reduced decision diagrams. A node's level follows from its depth.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use petrel_net::Tokens;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::Stop;
use crate::budget::{Budget, Lease};
use crate::tuning::symbolic::MOST_CACHE_SLOTS;

pub(super) type Set = u32;
pub(super) const EMPTY: Set = 0;
/// The set that holds the marking of no places.
pub(super) const UNIT: Set = 1;

/// The position of the child for a number of tokens. No node has a child for a number that is negative or huge.
#[inline]
pub(super) fn child_position(tokens: Tokens) -> usize {
    usize::try_from(tokens).unwrap_or(usize::MAX)
}

pub(super) type Key = [u32; 3];

/// Remembers results, and forgets one when another needs its slot.
pub(super) struct Cache {
    slots: Vec<(Key, Set)>,
    stored: u64,
    lease: Lease,
}

impl Cache {
    pub fn new(budget: &Budget) -> Self {
        Self { slots: vec![Default::default(); 256], stored: 0, lease: budget.lease() }
    }

    #[inline]
    fn slot(&self, [a, b, c]: Key) -> usize {
        let mixed = (u64::from(a) << 32 | u64::from(b)).wrapping_mul(0x9e37_79b9_7f4a_7c15) ^ u64::from(c) << 20;
        (mixed.wrapping_mul(0xbf58_476d_1ce4_e5b9) >> (64 - self.slots.len().trailing_zeros())) as usize
    }

    /// No key is all zeros, since no operation is asked about the empty set.
    #[inline]
    pub fn get(&self, key: Key) -> Option<Set> {
        let (found, result) = self.slots[self.slot(key)];
        (found == key).then_some(result)
    }

    #[inline]
    pub fn put(&mut self, key: Key, result: Set, budget: &Budget) -> Result<Set, Stop> {
        self.stored += 1;
        let size = self.slots.len();
        if 2 * self.stored > size as u64 && size < MOST_CACHE_SLOTS && self.lease.resize(64 * size).is_ok() {
            for entry in std::mem::replace(&mut self.slots, vec![Default::default(); 4 * size]) {
                budget.spend(4)?;
                let slot = self.slot(entry.0);
                self.slots[slot] = entry;
            }
        }
        let slot = self.slot(key);
        self.slots[slot] = (key, result);
        Ok(result)
    }
}

const SHARDS: usize = 16;

pub(super) struct Forest<'a> {
    pub budget: &'a Budget,
    /// Node `n` has the children `edges[starts[n]..starts[n + 1]]`, one for each count, the last one not empty.
    starts: Vec<u32>,
    edges: Vec<Set>,
    unique: Vec<HashTable<(u32, Set)>>,
    /// The children of the nodes under construction, innermost last.
    pub stack: Vec<Set>,
    unions: Cache,
    /// Intersections are kept here too.
    differences: Cache,
    lease: Lease,
}

impl<'a> Forest<'a> {
    pub fn new(budget: &'a Budget) -> Self {
        let unique = (0..SHARDS).map(|_| HashTable::new()).collect();
        let (unions, differences) = (Cache::new(budget), Cache::new(budget));
        Self {
            budget,
            starts: vec![0; 3],
            edges: Vec::new(),
            unique,
            stack: Vec::new(),
            unions,
            differences,
            lease: budget.lease(),
        }
    }

    #[inline]
    pub fn children(&self, set: Set) -> &[Set] {
        &self.edges[self.starts[set as usize] as usize..self.starts[set as usize + 1] as usize]
    }

    #[inline]
    pub fn child(&self, set: Set, count: usize) -> Set {
        self.children(set).get(count).copied().unwrap_or(EMPTY)
    }

    /// Turns the stack from `base` on into a node.
    pub fn close(&mut self, base: usize) -> Result<Set, Stop> {
        while self.stack.len() > base && self.stack.last() == Some(&EMPTY) {
            self.stack.pop();
        }
        let children = &self.stack[base..];
        self.budget.spend(if self.starts.len() < 1 << 15 { 16 } else { 40 } + 2 * children.len())?;
        if children.is_empty() {
            return Ok(EMPTY);
        }
        let hash = FxBuildHasher.hash_one(children).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let (tag, shard) = ((hash >> 32) as u32, (hash >> 28) as usize % SHARDS);
        let spread = |tag: u32| u64::from(tag) << 32 | u64::from(tag);
        let known =
            self.unique[shard].find(spread(tag), |&(other, set)| other == tag && self.children(set) == children);
        let set = match known {
            Some(&(_, set)) => set,
            None => {
                let set = self.starts.len() as Set - 1;
                if set.is_multiple_of(256) {
                    self.lease.resize(4 * self.edges.len() + 26 * self.starts.len())?;
                }
                self.edges.extend_from_slice(children);
                self.starts.push(self.edges.len().try_into().map_err(|_| Stop::Memory)?);
                self.unique[shard].insert_unique(spread(tag), (tag, set), |entry| spread(entry.0));
                set
            }
        };
        self.stack.truncate(base);
        Ok(set)
    }

    /// The set of one marking, given from the top level down.
    pub fn single(&mut self, counts: &[usize]) -> Result<Set, Stop> {
        counts.iter().rev().try_fold(UNIT, |below, &count| {
            let base = self.stack.len();
            self.stack.resize(base + count, EMPTY);
            self.stack.push(below);
            self.close(base)
        })
    }

    /// Some marking of a set that is not empty, from the top level down.
    pub fn pick(&self, mut set: Set) -> Vec<usize> {
        let mut counts = Vec::new();
        while let Some(count) = self.children(set).iter().position(|&child| child != EMPTY) {
            counts.push(count);
            set = self.child(set, count);
        }
        counts
    }

    pub fn union(&mut self, a: Set, b: Set) -> Result<Set, Stop> {
        let (a, b) = (a.min(b), a.max(b));
        if a == EMPTY || a == b {
            return Ok(b);
        }
        if let Some(known) = self.unions.get([a, b, 0]) {
            return Ok(known);
        }
        let base = self.stack.len();
        for count in 0..self.children(a).len().max(self.children(b).len()) {
            let child = self.union(self.child(a, count), self.child(b, count))?;
            self.stack.push(child);
        }
        let result = self.close(base)?;
        self.unions.put([a, b, 0], result, self.budget)
    }

    pub fn both(&mut self, a: Set, b: Set) -> Result<Set, Stop> {
        let (a, b) = (a.min(b), a.max(b));
        if a == EMPTY || a == b {
            return Ok(a);
        }
        if let Some(known) = self.differences.get([a, b, 1]) {
            return Ok(known);
        }
        let base = self.stack.len();
        for count in 0..self.children(a).len().min(self.children(b).len()) {
            let child = self.both(self.child(a, count), self.child(b, count))?;
            self.stack.push(child);
        }
        let result = self.close(base)?;
        self.differences.put([a, b, 1], result, self.budget)
    }

    pub fn minus(&mut self, a: Set, b: Set) -> Result<Set, Stop> {
        if a == EMPTY || a == b || b == EMPTY {
            return Ok(if a == b { EMPTY } else { a });
        }
        if let Some(known) = self.differences.get([a, b, 0]) {
            return Ok(known);
        }
        let base = self.stack.len();
        for count in 0..self.children(a).len() {
            let child = self.minus(self.child(a, count), self.child(b, count))?;
            self.stack.push(child);
        }
        let result = self.close(base)?;
        self.differences.put([a, b, 0], result, self.budget)
    }

    /// The nodes of a set as a [`SavedDiagram`](crate::board::SavedDiagram) has them, unless there are more than `most`.
    pub fn copy(&self, set: Set, most: usize) -> Result<Option<Vec<Box<[u32]>>>, Stop> {
        let layers = self.layers(set)?;
        if layers.iter().map(Vec::len).sum::<usize>() > most {
            return Ok(None);
        }
        let (mut numbers, mut nodes) = (FxHashMap::from_iter([(EMPTY, 0), (UNIT, 1)]), Vec::new());
        for &node in layers.iter().rev().flatten() {
            self.budget.spend(20 + 4 * self.children(node).len())?;
            nodes.push(self.children(node).iter().map(|child| numbers[child]).collect());
            numbers.insert(node, nodes.len() as u32 + 1);
        }
        Ok(Some(nodes))
    }

    pub fn restore(&mut self, nodes: &[Box<[u32]>]) -> Result<Set, Stop> {
        let mut sets = vec![EMPTY, UNIT];
        for children in nodes {
            let base = self.stack.len();
            self.stack.extend(children.iter().map(|&child| sets[child as usize]));
            sets.push(self.close(base)?);
        }
        Ok(sets[sets.len() - 1])
    }

    /// The distinct nodes of a set at each level, from the top down.
    pub fn layers(&self, set: Set) -> Result<Vec<Vec<Set>>, Stop> {
        let (mut layers, mut layer) = (Vec::new(), vec![set]);
        while layer.first().is_some_and(|&node| node > UNIT) {
            let mut next: Vec<_> =
                layer.iter().flat_map(|&node| self.children(node)).copied().filter(|&child| child != EMPTY).collect();
            self.budget.spend(8 * next.len())?;
            next.sort_unstable();
            next.dedup();
            layers.push(std::mem::replace(&mut layer, next));
        }
        Ok(layers)
    }
}
