//! Transitions as chains of rules, one rule for each level that they touch. Equal tails are shared, and so are their
//! cached results.

use std::collections::BTreeMap;

use petrel_net::{Net, Tokens};
use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::query::Stop;

pub(super) type RuleId = u32;
/// The end of a chain, which changes nothing.
pub(super) const DONE: RuleId = 0;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Rule {
    /// Counted from the top.
    pub level: usize,
    pub at_least: Tokens,
    pub below: Tokens,
    pub change: Tokens,
    pub next: RuleId,
}

impl Rule {
    #[inline]
    pub fn admits(&self, count: usize) -> bool {
        (self.at_least..self.below).contains(&(count as Tokens))
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Direction {
    Forward,
    Backward,
    /// The guards alone.
    Test,
}

pub(super) struct Events {
    pub rules: Vec<Rule>,
    /// The first rule of each transition.
    pub heads: Vec<RuleId>,
    /// The distinct first rules of the transitions that change something, at each level and by the count that they need.
    pub starting_at: Vec<Vec<RuleId>>,
}

impl Events {
    pub fn new(net: &Net, level_of: &[usize], direction: Direction, budget: &Budget) -> Result<Self, Stop> {
        let free = |level| Rule { level, at_least: 0, below: Tokens::MAX, change: 0, next: DONE };
        let mut events =
            Self { rules: vec![free(usize::MAX)], heads: Vec::new(), starting_at: vec![Vec::new(); level_of.len()] };
        let mut shared = FxHashMap::default();
        for transition in net.transition_ids() {
            budget.spend(
                20 + 30 * (net.pre(transition).len() + net.post(transition).len() + net.inhibitors(transition).len()),
            )?;
            let mut chain = BTreeMap::new();
            let mut edit = |place: usize, change: &dyn Fn(&mut Rule)| {
                change(chain.entry(level_of[place]).or_insert(free(level_of[place])))
            };
            net.pre(transition).iter().for_each(|arc| edit(arc.place, &|rule| rule.at_least = arc.weight));
            net.inhibitors(transition).iter().for_each(|arc| edit(arc.place, &|rule| rule.below = arc.weight));
            for arc in net.effect(transition).iter().filter(|_| direction != Direction::Test) {
                edit(arc.place, &|rule| match direction {
                    Direction::Backward => {
                        rule.at_least += arc.weight;
                        rule.below = rule.below.saturating_add(arc.weight);
                        rule.change = -arc.weight;
                    }
                    _ => rule.change = arc.weight,
                });
            }
            let head = chain.into_values().rev().fold(DONE, |next, rule| {
                *shared.entry(Rule { next, ..rule }).or_insert_with_key(|&rule| {
                    events.rules.push(rule);
                    events.rules.len() as RuleId - 1
                })
            });
            events.heads.push(head);
            if head != DONE && !net.effect(transition).is_empty() {
                events.starting_at[events.rules[head as usize].level].push(head);
            }
        }
        for heads in &mut events.starting_at {
            heads.sort_unstable_by_key(|&head| (events.rules[head as usize].at_least, head));
            heads.dedup();
        }
        Ok(events)
    }
}
