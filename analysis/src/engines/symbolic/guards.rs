//! Which markings of a set enable which transitions.

use petrel_net::TransitionId;
use rustc_hash::FxHashMap;

use super::events::{DONE, Events, RuleId};
use super::forest::{Cache, EMPTY, Forest, Set, UNIT};
use crate::Stop;

/// The guards of the transitions.
pub(super) struct Guards {
    events: Events,
    cache: Cache,
    /// A number for each list of first rules that has been asked about, for the cache.
    lists: FxHashMap<Vec<(usize, RuleId)>, u32>,
}

/// Tags that tell apart the operations in the cache.
const MEETS: u32 = 0;
const WITHOUT: u32 = 1;
const STUCK: u32 = 2;

impl Guards {
    pub fn new(events: Events, forest: &Forest) -> Self {
        Self { events, cache: Cache::new(forest.budget), lists: FxHashMap::default() }
    }

    pub fn events(&self) -> &Events {
        &self.events
    }

    /// For each transition, whether a marking of the set enables it.
    pub fn enabled_in(&mut self, forest: &Forest, set: Set) -> Result<Vec<bool>, Stop> {
        let layers = forest.layers(set)?;
        let transitions = self.events.heads.len();
        let enabled = |transition: usize| {
            let head = self.events.heads[transition];
            let level = self.events.rules[head as usize].level;
            forest.budget.spend(layers.get(level).map_or(1, |layer| 2 * layer.len()))?;
            for &node in layers.get(level).into_iter().flatten() {
                if self.meets(forest, level, node, head)? {
                    return Ok(true);
                }
            }
            Ok(head == DONE)
        };
        (0..transitions).map(enabled).collect()
    }

    fn meets(&mut self, forest: &Forest, level: usize, set: Set, id: RuleId) -> Result<bool, Stop> {
        if set == EMPTY || id == DONE {
            return Ok(set != EMPTY);
        }
        if let Some(known) = self.cache.get([set, id, MEETS]) {
            return Ok(known == UNIT);
        }
        forest.budget.spend(12 + forest.children(set).len())?;
        let (rule, mut found) = (self.events.rules[id as usize], false);
        for (count, &child) in forest.children(set).iter().enumerate() {
            found = found
                || match rule.level == level {
                    true => rule.admits(count) && self.meets(forest, level + 1, child, rule.next)?,
                    false => self.meets(forest, level + 1, child, id)?,
                };
        }
        Ok(self.cache.put([set, id, MEETS], found.into(), forest.budget)? == UNIT)
    }

    pub fn deadlocks(&mut self, forest: &mut Forest, set: Set) -> Result<Set, Stop> {
        self.disabling(forest, set, &Vec::from_iter(0..self.events.heads.len()))
    }

    /// The markings of the set that enable none of these transitions.
    pub fn disabling(&mut self, forest: &mut Forest, set: Set, transitions: &[TransitionId]) -> Result<Set, Stop> {
        forest.budget.spend(20 * transitions.len())?;
        let heads = transitions.iter().map(|&transition| self.events.heads[transition]);
        let mut heads: Vec<_> = heads.map(|head| (self.events.rules[head as usize].level, head)).collect();
        heads.sort_unstable();
        heads.dedup();
        if heads.last().is_some_and(|last| last.1 == DONE) {
            return Ok(EMPTY);
        }
        let count = self.lists.len() as u32;
        let list = *self.lists.entry(heads.clone()).or_insert(count);
        self.stuck(forest, 0, set, &heads, list)
    }

    /// The markings that pass none of the chains from these `heads`, which start at this level or below. They are the
    /// end of the list with this number.
    fn stuck(
        &mut self,
        forest: &mut Forest,
        level: usize,
        set: Set,
        heads: &[(usize, RuleId)],
        list: u32,
    ) -> Result<Set, Stop> {
        if set == EMPTY || heads.is_empty() {
            return Ok(set);
        }
        if let Some(known) = self.cache.get([set, list, STUCK]) {
            return Ok(known);
        }
        let (here, below) = heads.split_at(heads.partition_point(|head| head.0 == level));
        forest.budget.spend_each(forest.children(set).len(), 4 + here.len())?;
        let base = forest.stack.len();
        for count in 0..forest.children(set).len() {
            let mut child = self.stuck(forest, level + 1, forest.child(set, count), below, list)?;
            for &(_, head) in here {
                let rule = self.events.rules[head as usize];
                if rule.admits(count) {
                    child = self.without(forest, level + 1, child, rule.next)?;
                }
            }
            forest.stack.push(child);
        }
        let result = forest.close(base)?;
        self.cache.put([set, list, STUCK], result, forest.budget)
    }

    /// The markings that fail some rule of a chain.
    fn without(&mut self, forest: &mut Forest, level: usize, set: Set, id: RuleId) -> Result<Set, Stop> {
        if set == EMPTY || id == DONE {
            return Ok(EMPTY);
        }
        if let Some(known) = self.cache.get([set, id, WITHOUT]) {
            return Ok(known);
        }
        let (rule, base) = (self.events.rules[id as usize], forest.stack.len());
        for count in 0..forest.children(set).len() {
            let child = match forest.child(set, count) {
                child if rule.level != level => self.without(forest, level + 1, child, id)?,
                child if rule.admits(count) => self.without(forest, level + 1, child, rule.next)?,
                child => child,
            };
            forest.stack.push(child);
        }
        let result = forest.close(base)?;
        self.cache.put([set, id, WITHOUT], result, forest.budget)
    }
}
