//! The markings from which one firing leads into a set.

use petrel_net::TransitionId;
use rustc_hash::FxHashMap;

use super::events::{DONE, Events, RuleId};
use super::forest::{Cache, EMPTY, Forest, Set, child_position};
use crate::query::Stop;

/// A set of transitions, by its number among those that [`Steps`] has been asked about.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Choice(u32);

struct Members {
    transitions: Vec<TransitionId>,
    /// Their distinct first rules, by level.
    heads: Vec<(usize, RuleId)>,
    /// Whether one of them has no arcs at all, and so leads from every marking to itself.
    has_idle: bool,
}

pub(super) struct Steps {
    /// The transitions, backward.
    events: Events,
    choices: Vec<Members>,
    numbers: FxHashMap<Vec<TransitionId>, Choice>,
    by_choice: Cache,
    by_chain: Cache,
}

impl Steps {
    pub fn new(events: Events, forest: &Forest) -> Self {
        let (by_choice, by_chain) = (Cache::new(forest.budget), Cache::new(forest.budget));
        Self { events, choices: Vec::new(), numbers: FxHashMap::default(), by_choice, by_chain }
    }

    /// `transitions` are sorted.
    pub fn choice(&mut self, transitions: Vec<TransitionId>) -> Choice {
        *self.numbers.entry(transitions).or_insert_with_key(|transitions| {
            let heads = transitions.iter().map(|&transition| self.events.heads[transition]);
            let mut heads: Vec<_> = heads.map(|head| (self.events.rules[head as usize].level, head)).collect();
            heads.sort_unstable();
            heads.dedup();
            let has_idle = heads.pop_if(|last| last.1 == DONE).is_some();
            self.choices.push(Members { transitions: transitions.clone(), heads, has_idle });
            Choice(self.choices.len() as u32 - 1)
        })
    }

    pub fn transitions(&self, choice: Choice) -> &[TransitionId] {
        &self.choices[choice.0 as usize].transitions
    }

    /// The markings of `limit` from which one of the transitions leads into `set`.
    pub fn before(&mut self, forest: &mut Forest, choice: Choice, set: Set, limit: Set) -> Result<Set, Stop> {
        let moved = self.starting_below(forest, 0, (choice, 0), set, limit)?;
        let stayed = if self.choices[choice.0 as usize].has_idle { forest.both(set, limit)? } else { EMPTY };
        forest.union(moved, stayed)
    }

    /// The same for the transitions that start at this level or below, whose heads come from position `first` on.
    fn starting_below(
        &mut self,
        forest: &mut Forest,
        level: usize,
        (choice, first): (Choice, usize),
        set: Set,
        limit: Set,
    ) -> Result<Set, Stop> {
        let heads = &self.choices[choice.0 as usize].heads;
        if set == EMPTY || limit == EMPTY || first == heads.len() {
            return Ok(EMPTY);
        }
        if let Some(known) = self.by_choice.get([set, choice.0, limit]) {
            return Ok(known);
        }
        let deeper = first + heads[first..].iter().take_while(|head| head.0 == level).count();
        let (base, width) = (forest.stack.len(), forest.children(limit).len());
        forest.budget.spend(6 * (width + deeper - first))?;
        for count in 0..width {
            let (set, limit) = (forest.child(set, count), forest.child(limit, count));
            let child = self.starting_below(forest, level + 1, (choice, deeper), set, limit)?;
            forest.stack.push(child);
        }
        for at in first..deeper {
            self.add_images(forest, level, base, self.choices[choice.0 as usize].heads[at].1, set, limit)?;
        }
        let result = forest.close(base)?;
        self.by_choice.put([set, choice.0, limit], result, forest.budget)
    }

    /// Adds what the chain from `id` makes of `set` to the node under construction, which is as wide as `limit`.
    fn add_images(
        &mut self,
        forest: &mut Forest,
        level: usize,
        base: usize,
        id: RuleId,
        set: Set,
        limit: Set,
    ) -> Result<(), Stop> {
        let (rule, width) = (self.events.rules[id as usize], forest.children(set).len() as i64);
        let is_here = rule.level == level;
        let (change, next) = if is_here { (rule.change, rule.next) } else { (0, id) };
        for count in if is_here { rule.at_least..rule.below.min(width) } else { 0..width } {
            let target = child_position(count.saturating_add(change));
            let (from, into) = (forest.child(set, count as usize), forest.child(limit, target));
            forest.budget.spend(2)?;
            if from != EMPTY && into != EMPTY && forest.stack[base + target] != into {
                forest.budget.spend(12)?;
                let image = self.chain(forest, level + 1, next, from, into)?;
                forest.stack[base + target] = forest.union(forest.stack[base + target], image)?;
            }
        }
        Ok(())
    }

    fn chain(&mut self, forest: &mut Forest, level: usize, id: RuleId, set: Set, limit: Set) -> Result<Set, Stop> {
        if id == DONE {
            return forest.both(set, limit);
        }
        if let Some(known) = self.by_chain.get([set, id, limit]) {
            return Ok(known);
        }
        let base = forest.stack.len();
        forest.stack.resize(base + forest.children(limit).len(), EMPTY);
        self.add_images(forest, level, base, id, set, limit)?;
        let result = forest.close(base)?;
        self.by_chain.put([set, id, limit], result, forest.budget)
    }
}
