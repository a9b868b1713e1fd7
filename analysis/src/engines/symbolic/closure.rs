//! Saturation (Ciardo, Lüttgen and Siminiceanu): each node is closed under the transitions that start at its level
//! before the node above it is built.

use super::events::{DONE, Events, RuleId};
use super::forest::{Cache, EMPTY, Forest, Set, UNIT};
use crate::Stop;
use crate::tuning::symbolic::MOST_TOKENS;

/// As a limit, every marking.
pub(super) const ANYWHERE: Set = Set::MAX;

/// The closure of sets under some transitions, without leaving a limiting set.
pub(super) struct Closure {
    events: Events,
    cache: Cache,
    /// Beside the forest's stack: for each count, the child that the transitions last fired from.
    fired_from: Vec<Set>,
}

impl Closure {
    pub fn new(events: Events, forest: &Forest) -> Self {
        Self { events, cache: Cache::new(forest.budget), fired_from: Vec::new() }
    }

    /// `set` lies within `limit`.
    pub fn of(&mut self, forest: &mut Forest, set: Set, limit: Set) -> Result<Set, Stop> {
        self.image(forest, 0, set, SATURATE, limit)
    }

    /// The closed image of `set` under the chain from `rule`.
    fn image(&mut self, forest: &mut Forest, level: usize, set: Set, rule: RuleId, limit: Set) -> Result<Set, Stop> {
        if set == EMPTY || limit == EMPTY {
            return Ok(EMPTY);
        }
        // Below its last rule, a chain leaves a closed set as it is, unless another limit now applies to it.
        if set == UNIT || rule == DONE && (limit == ANYWHERE || limit == set) {
            return Ok(set);
        }
        if let Some(known) = self.cache.get([set, rule, limit]) {
            return Ok(known);
        }
        let base = forest.stack.len();
        let here = self.events.rules.get(rule as usize).copied().filter(|here| here.level == level);
        let width = forest.children(set).len() as i64;
        let counts = here.map_or(0..width, |here| here.at_least..here.below.min(width));
        for count in counts.map(|count| count as usize) {
            let child = forest.child(set, count);
            let (target, next) = match here {
                _ if child == EMPTY => continue,
                Some(here) => (shifted(count, here.change)?, here.next),
                None => (count, rule),
            };
            forest.budget.spend(14)?;
            let result = self.image(forest, level + 1, child, next, within(forest, limit, target))?;
            if result != EMPTY {
                forest.stack.resize(base + target, EMPTY);
                forest.stack.push(result);
            }
        }
        self.saturate(forest, level, base, limit)?;
        let result = forest.close(base)?;
        self.cache.put([set, rule, limit], result, forest.budget)
    }

    /// Fires this level's transitions on the node under construction until nothing changes.
    fn saturate(&mut self, forest: &mut Forest, level: usize, base: usize, limit: Set) -> Result<(), Stop> {
        if self.events.starting_at[level].is_empty() || forest.stack.len() == base {
            return Ok(());
        }
        self.fired_from.truncate(base);
        let mut upward = true;
        loop {
            // Sweeping up and down follows both the chains that add tokens and those that take them.
            let (mut at, mut changed) = (if upward { base } else { forest.stack.len() - 1 }, false);
            while (base..forest.stack.len()).contains(&at) {
                self.fired_from.resize(forest.stack.len(), EMPTY);
                if std::mem::replace(&mut self.fired_from[at], forest.stack[at]) != forest.stack[at] {
                    self.fire_all(forest, level, base, at - base, limit)?;
                    self.fired_from.truncate(forest.stack.len());
                    changed = true;
                } else {
                    at = if upward { at + 1 } else { at.wrapping_sub(1) };
                }
            }
            forest.budget.spend(forest.stack.len() - base)?;
            if !changed {
                self.fired_from.truncate(base);
                return Ok(());
            }
            upward = !upward;
        }
    }

    fn fire_all(
        &mut self,
        forest: &mut Forest,
        level: usize,
        base: usize,
        count: usize,
        limit: Set,
    ) -> Result<(), Stop> {
        for at in 0..self.events.starting_at[level].len() {
            let rule = self.events.rules[self.events.starting_at[level][at] as usize];
            if rule.at_least > count as i64 {
                break;
            } else if !rule.admits(count) {
                continue;
            }
            forest.budget.spend(24)?;
            let target = shifted(count, rule.change)?;
            let (old, limit) =
                (forest.stack.get(base + target).copied().unwrap_or(EMPTY), within(forest, limit, target));
            if old == limit {
                continue;
            }
            let added = self.image(forest, level + 1, forest.stack[base + count], rule.next, limit)?;
            if added != EMPTY {
                let merged = forest.union(old, added)?;
                forest.stack.resize(forest.stack.len().max(base + target + 1), EMPTY);
                forest.stack[base + target] = merged;
            }
        }
        Ok(())
    }
}

/// In place of a rule: change nothing, but close every node on the way.
const SATURATE: RuleId = RuleId::MAX;

fn within(forest: &Forest, limit: Set, count: usize) -> Set {
    if limit == ANYWHERE { ANYWHERE } else { forest.child(limit, count) }
}

fn shifted(count: usize, change: i64) -> Result<usize, Stop> {
    let after = isize::try_from(change).ok().and_then(|change| count.checked_add_signed(change));
    after.filter(|&count| count <= MOST_TOKENS).ok_or(Stop::Cancelled)
}
