//! The size of the reachability graph, from the diagram of its markings.
//!
//! **Counts** markings, firings and dead markings, and the most tokens in a place and in a marking.
//!
//! **Sound** because a marking is one path through the diagram, and the paths below a node add up over its children.
//!
//! **Costs** one pass over the diagram in numbers of any size, and for the firings one over each transition's levels.

use dashu_int::UBig;
use rustc_hash::FxHashMap;

use super::events::{DONE, Rule, RuleId};
use super::forest::{EMPTY, Forest, Set, UNIT};
use super::space::{Orders, Space, with_space};
use crate::board::Board;
use crate::budget::Budget;
use crate::query::{Figure, Integer, Stop};
use crate::reduce::Merged;

/// Tells each figure as soon as it is known, the number of markings first.
pub(crate) fn run(board: &Board, orders: Orders, budget: &Budget, tell: &dyn Fn(Figure, Integer)) -> Result<(), Stop> {
    let count = |space: &mut Space| {
        let mut paths = Paths::default();
        tell(Figure::Markings, Integer(paths.below(&space.forest, space.reachable)?.into()));
        tell(Figure::MostInPlace, i128::from(space.bounds()?.into_iter().max().unwrap_or(0)).into());
        let mut all_tokens = space.summation(&board.net.place_ids().map(|place| (place, 1)).collect::<Vec<_>>())?;
        tell(Figure::MostInMarking, all_tokens.extremes(&space.forest, 0, space.reachable)?.greatest.into());
        tell(Figure::Firings, Integer(firings(space, &mut paths)?.into()));
        let dead = space.guards.deadlocks(&mut space.forest, space.reachable)?;
        tell(Figure::Dead, Integer(paths.below(&space.forest, dead)?.into()));
        Ok(())
    };
    with_space(board, orders, budget, count).map(drop)
}

/// The markings of the net that `merged` was made from. The board is for the merged net.
pub(crate) fn of_merged(
    board: &Board,
    merged: &Merged,
    orders: Orders,
    budget: &Budget,
) -> Result<Option<Integer>, Stop> {
    let count = |space: &mut Space| {
        let weights = weights_by_level(space, merged, budget)?;
        let mut below = FxHashMap::from_iter([(UNIT, UBig::ONE)]);
        for (layer, weights) in space.forest.layers(space.reachable)?.iter().zip(&weights).rev() {
            let mut here = FxHashMap::default();
            for &node in layer {
                let children = space.forest.children(node).iter().zip(weights).filter(|(child, _)| **child != EMPTY);
                let total: UBig = children.map(|(child, weight)| &below[child] * weight).sum();
                budget.spend_each(space.forest.children(node).len(), 20 + 2 * total.as_words().len())?;
                here.insert(node, total);
            }
            below = here;
        }
        Ok(below.into_values().sum::<UBig>())
    };
    let counted =
        if board.net.places().is_empty() { Some(UBig::ONE) } else { with_space(board, orders, budget, count)? };
    let Some(mut total) = counted else { return Ok(None) };
    for &(way, tokens) in &merged.of_constants {
        total *= merged.ways.at(way, tokens, budget)?;
        budget.spend(total.as_words().len())?;
    }
    Ok(Some(Integer(total.into())))
}

/// For each level and each value of its counter, how many ways the original has to hold those tokens.
fn weights_by_level(space: &Space, merged: &Merged, budget: &Budget) -> Result<Vec<Vec<UBig>>, Stop> {
    let needed = merged.of_places.iter().zip(space.bounds()?).map(|(&way, most)| (way, most.max(1) as usize));
    let tables = merged.ways.tables(&needed.collect::<Vec<_>>(), budget)?;
    let mut weights = vec![vec![UBig::ONE]; space.level_of.len()];
    for (&(counter, value), table) in space.packed.slots.iter().zip(tables) {
        let level = &mut weights[space.level_of[counter]];
        let Some(value) = value.map(|value| value as usize) else {
            *level = table;
            continue;
        };
        // The places of a shared level are all empty but the one whose value the counter has.
        budget.spend(20 * (level.len() + value))?;
        level.resize(level.len().max(value + 1), level[0].clone());
        level.iter_mut().enumerate().for_each(|(at, weight)| *weight *= &table[usize::from(at == value)]);
    }
    Ok(weights)
}

/// How many paths below a node pass a chain of guards.
#[derive(Default)]
struct Paths(FxHashMap<(Set, RuleId), UBig>);

impl Paths {
    fn below(&mut self, forest: &Forest, set: Set) -> Result<UBig, Stop> {
        self.passing(forest, &[], 0, set, DONE)
    }

    fn passing(&mut self, forest: &Forest, rules: &[Rule], level: usize, set: Set, id: RuleId) -> Result<UBig, Stop> {
        if set <= UNIT {
            return Ok(set.into());
        }
        if let Some(known) = self.0.get(&(set, id)) {
            return Ok(known.clone());
        }
        let (here, mut total) = (rules.get(id as usize).filter(|rule| rule.level == level), UBig::ZERO);
        for (count, &child) in forest.children(set).iter().enumerate() {
            if child != EMPTY && here.is_none_or(|rule| rule.admits(count)) {
                total += self.passing(forest, rules, level + 1, child, here.map_or(id, |rule| rule.next))?;
                forest.budget.spend(20 + total.as_words().len())?;
            }
        }
        if self.0.len() == self.0.capacity() {
            forest.budget.make_room(80 * self.0.len())?;
        }
        self.0.insert((set, id), total.clone());
        Ok(total)
    }
}

/// For each transition and each node at its top level, the paths down to the node times those below that enable it.
fn firings(space: &Space, paths: &mut Paths) -> Result<UBig, Stop> {
    let (forest, events) = (&space.forest, space.guards.events());
    let mut heads_at = vec![Vec::new(); space.level_of.len()];
    for &head in &events.heads {
        heads_at[if head == DONE { 0 } else { events.rules[head as usize].level }].push(head);
    }
    let (mut above, mut total) = (FxHashMap::from_iter([(space.reachable, UBig::ONE)]), UBig::ZERO);
    for (level, heads) in heads_at.iter().enumerate() {
        let mut next = FxHashMap::<Set, UBig>::default();
        for (&node, ways) in &above {
            forest.budget.spend_each(heads.len() + forest.children(node).len(), 20 + ways.as_words().len())?;
            let mut enabling = UBig::ZERO;
            for &head in heads {
                enabling += paths.passing(forest, &events.rules, level, node, head)?;
            }
            total += enabling * ways;
            for &child in forest.children(node).iter().filter(|&&child| child != EMPTY) {
                *next.entry(child).or_default() += ways;
            }
        }
        above = next;
    }
    Ok(total)
}
