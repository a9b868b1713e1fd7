//! Which markings of a set enable which transitions.

use super::events::{DONE, Events, RuleId};
use super::forest::{Cache, EMPTY, Forest, Set, UNIT};
use crate::Stop;

/// The guards of the transitions.
pub(super) struct Guards {
    events: Events,
    cache: Cache,
}

/// Tags that tell apart the operations in the cache.
const MEETS: u32 = 0;
const WITHOUT: u32 = 1;
const STUCK: u32 = 2;

impl Guards {
    pub fn new(events: Events, forest: &Forest) -> Self {
        Self { events, cache: Cache::new(forest.budget) }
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
        if self.events.heads.contains(&DONE) { Ok(EMPTY) } else { self.stuck(forest, 0, set) }
    }

    /// The markings that enable no transition that starts at this level or below.
    fn stuck(&mut self, forest: &mut Forest, level: usize, set: Set) -> Result<Set, Stop> {
        if set <= UNIT {
            return Ok(set);
        }
        if let Some(known) = self.cache.get([set, DONE, STUCK]) {
            return Ok(known);
        }
        forest.budget.spend(forest.children(set).len() * self.events.starting_at[level].len())?;
        let base = forest.stack.len();
        for count in 0..forest.children(set).len() {
            let mut child = self.stuck(forest, level + 1, forest.child(set, count))?;
            for at in 0..self.events.starting_at[level].len() {
                let rule = self.events.rules[self.events.starting_at[level][at] as usize];
                if rule.admits(count) {
                    child = self.without(forest, level + 1, child, rule.next)?;
                }
            }
            forest.stack.push(child);
        }
        let result = forest.close(base)?;
        self.cache.put([set, DONE, STUCK], result, forest.budget)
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
