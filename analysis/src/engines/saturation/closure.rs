//! Saturation (Ciardo, Lüttgen and Siminiceanu): each node is closed under the transitions that start at its level
//! before the node above it is built.

use super::events::{DONE, Events, RuleId};
use super::forest::{Cache, EMPTY, Forest, Set, UNIT};
use crate::Stop;

/// Nodes have a child for each count, so larger counts are left to the other engines.
pub(super) const MOST_TOKENS: usize = 1 << 11;
/// As a limit, every marking.
pub(super) const ANYWHERE: Set = Set::MAX;

/// The closure of sets under some transitions, without leaving a limiting set.
pub(super) struct Closure {
    events: Events,
    cache: Cache,
}

impl Closure {
    pub fn new(events: Events, forest: &Forest) -> Self {
        Self { events, cache: Cache::new(forest.budget) }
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
        for count in 0..forest.children(set).len() {
            let child = forest.child(set, count);
            let (target, next) = match here {
                _ if child == EMPTY => continue,
                Some(here) if here.admits(count) => (shifted(count, here.change)?, here.next),
                Some(_) => continue,
                None => (count, rule),
            };
            let result = self.image(forest, level + 1, child, next, within(forest, limit, target))?;
            if result != EMPTY {
                forest.stack.resize(base + target, EMPTY);
                forest.stack.push(result);
            }
        }
        self.saturate(forest, level, base, limit)?;
        let result = forest.close(base)?;
        Ok(self.cache.put([set, rule, limit], result))
    }

    /// Fires this level's transitions on the node under construction until nothing changes.
    fn saturate(&mut self, forest: &mut Forest, level: usize, base: usize, limit: Set) -> Result<(), Stop> {
        if self.events.starting_at[level].is_empty() {
            return Ok(());
        }
        // For each count, the child that the transitions last fired from.
        let mut fired_from = [EMPTY; 4];
        let mut fired_from_more = Vec::new();
        let mut count = 0;
        let (mut upward, mut settled) = (true, 0);
        while settled < forest.stack.len() - base {
            if count >= fired_from.len() + fired_from_more.len() {
                fired_from_more.resize(count + 1 - fired_from.len(), EMPTY);
            }
            let last = fired_from.get_mut(count).unwrap_or_else(|| &mut fired_from_more[count - 4]);
            let child = forest.stack[base + count];
            if std::mem::replace(last, child) != child {
                self.fire_all(forest, level, base, count, limit)?;
                settled = 0;
                continue;
            }
            // Sweeping up and down follows both the chains that add tokens and those that take them.
            let at_end = if upward { base + count + 1 == forest.stack.len() } else { count == 0 };
            settled += 1;
            if at_end {
                if settled >= forest.stack.len() - base {
                    break;
                }
                (upward, settled) = (!upward, 1);
            }
            count = if upward { count + 1 } else { count - 1 };
        }
        Ok(())
    }

    fn fire_all(
        &mut self,
        forest: &mut Forest,
        level: usize,
        base: usize,
        count: usize,
        limit: Set,
    ) -> Result<(), Stop> {
        forest.budget.spend(6 * self.events.starting_at[level].len())?;
        for at in 0..self.events.starting_at[level].len() {
            let rule = self.events.rules[self.events.starting_at[level][at] as usize];
            if !rule.admits(count) {
                continue;
            }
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
    count.checked_add_signed(change as isize).filter(|&count| count <= MOST_TOKENS).ok_or(Stop::Cancelled)
}
