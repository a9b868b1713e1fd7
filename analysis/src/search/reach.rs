//! Searches for one path. `None` means that the search was exhaustive and there is no path.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use petrel_net::{Condition, Net, PlaceId, Tokens, TransitionId};

use super::{Stepper, Store, Stubborn, distances_to};
use crate::Stop;
use crate::budget::Budget;

/// The markings that a search looks for.
pub(crate) trait Target {
    /// A guess at how far the target is: zero exactly where it is met.
    fn distance(&self, marking: &[Tokens]) -> Result<u64, Stop>;

    /// Adds places, each with up (true) or down, such that every path to the target moves one of them that way.
    fn needed_moves(&self, marking: &[Tokens], moves: &mut Vec<(PlaceId, bool)>) -> Result<(), Stop>;

    /// The work of either method.
    fn cost(&self) -> usize;
}

/// One marking.
pub(crate) struct Exactly<'a> {
    marking: &'a [Tokens],
    weights: Vec<u64>,
}

impl<'a> Exactly<'a> {
    pub fn new(net: &Net, marking: &'a [Tokens]) -> Self {
        Self { marking, weights: distances_to(net, marking) }
    }

    fn gaps(&self, marking: &[Tokens]) -> impl Iterator<Item = u64> {
        let gap = |((&is, &should), &weight): ((&Tokens, &Tokens), &u64)| {
            is.abs_diff(should).saturating_mul(if is > should { 1 + 2 * weight } else { 1 })
        };
        marking.iter().zip(self.marking).zip(&self.weights).map(gap)
    }
}

impl Target for Exactly<'_> {
    fn distance(&self, marking: &[Tokens]) -> Result<u64, Stop> {
        Ok(self.gaps(marking).fold(0, u64::saturating_add))
    }

    fn needed_moves(&self, marking: &[Tokens], moves: &mut Vec<(PlaceId, bool)>) -> Result<(), Stop> {
        let worst = self.gaps(marking).enumerate().max_by_key(|&(_, gap)| gap);
        moves.extend(worst.map(|(place, _)| (place, marking[place] < self.marking[place])));
        Ok(())
    }

    fn cost(&self) -> usize {
        self.marking.len()
    }
}

impl Target for Condition {
    fn distance(&self, marking: &[Tokens]) -> Result<u64, Stop> {
        match self {
            Self::AtMost { terms, bound } => {
                let add = |sum: i128, &(place, factor): &(PlaceId, i128)| {
                    sum.checked_add(factor.checked_mul(marking[place].into())?)
                };
                let sum = terms.iter().try_fold(0, add).ok_or(Stop::Overflow)?;
                Ok(sum.saturating_sub(*bound).clamp(0, u64::MAX.into()) as u64)
            }
            Self::All(parts) => {
                parts.iter().try_fold(0, |sum: u64, part| Ok(sum.saturating_add(part.distance(marking)?)))
            }
            Self::Any(parts) => parts.iter().try_fold(u64::MAX, |least, part| Ok(least.min(part.distance(marking)?))),
        }
    }

    fn needed_moves(&self, marking: &[Tokens], moves: &mut Vec<(PlaceId, bool)>) -> Result<(), Stop> {
        match self {
            Self::AtMost { terms, .. } => moves.extend(terms.iter().map(|&(place, factor)| (place, factor < 0))),
            Self::Any(parts) => parts.iter().try_for_each(|part| part.needed_moves(marking, moves))?,
            Self::All(parts) => {
                for part in parts {
                    if part.distance(marking)? > 0 {
                        return part.needed_moves(marking, moves);
                    }
                }
            }
        }
        Ok(())
    }

    fn cost(&self) -> usize {
        let mut mentions = 1;
        self.for_each_place(&mut |_| mentions += 1);
        4 * mentions
    }
}

/// Best first, and only along stubborn sets that keep the target within reach.
pub(crate) fn reach(
    net: &Net,
    start: &[Tokens],
    target: &dyn Target,
    budget: &Budget,
) -> Result<Option<Vec<TransitionId>>, Stop> {
    let (mut stubborn, mut moves, cost) = (Stubborn::new(net), Vec::new(), target.cost());
    let mut choose = |stepper: &Stepper, chosen: &mut Vec<TransitionId>| {
        moves.clear();
        target.needed_moves(stepper.marking(), &mut moves)?;
        chosen.extend(stubborn.around(stepper, &moves));
        budget.spend_wide(stubborn.take_work() as u64 + cost as u64 * (1 + chosen.len() as u64))
    };
    best_first(net, start, &|marking| target.distance(marking), &mut choose, budget)
}

/// Breadth first.
pub(crate) fn shortest_path(
    net: &Net,
    start: &[Tokens],
    is_target: &dyn Fn(&[Tokens]) -> bool,
    budget: &Budget,
) -> Result<Option<Vec<TransitionId>>, Stop> {
    let mut choose = |stepper: &Stepper, chosen: &mut Vec<TransitionId>| {
        chosen.extend(stepper.enabled());
        chosen.sort_unstable();
        budget.spend_wide(start.len() as u64 * chosen.len() as u64 / 2)
    };
    best_first(net, start, &|marking| Ok((!is_target(marking)).into()), &mut choose, budget)
}

type Distance<'a> = dyn Fn(&[Tokens]) -> Result<u64, Stop> + 'a;
type Choice<'a> = dyn FnMut(&Stepper, &mut Vec<TransitionId>) -> Result<(), Stop> + 'a;

fn best_first(
    net: &Net,
    start: &[Tokens],
    distance: &Distance,
    choose: &mut Choice,
    budget: &Budget,
) -> Result<Option<Vec<TransitionId>>, Stop> {
    if distance(start)? == 0 {
        return Ok(Some(Vec::new()));
    }
    let (mut stepper, mut store) = (Stepper::new(net, start), Store::new(start, 48, budget)?);
    store.insert()?;
    let mut came_from = vec![(0, 0)];
    let mut open = BinaryHeap::from([Reverse((0, 0))]);
    let (mut marking, mut chosen) = (start.to_vec(), Vec::new());
    while let Some(Reverse((_, state))) = open.pop() {
        store.load(state, &mut marking);
        stepper.go_to(&marking);
        chosen.clear();
        choose(&stepper, &mut chosen)?;
        let storing = 2 * chosen.len() as u64 * store.cost() as u64;
        budget.spend_wide((20 + marking.len() + stepper.take_work()) as u64 + storing)?;
        for &transition in &chosen {
            let effect = net.effect(transition);
            store.step(&marking, effect, true)?;
            let (next, is_new) = store.insert()?;
            store.step(&marking, effect, false)?;
            if !is_new {
                continue;
            }
            came_from.push((state, transition));
            effect.iter().for_each(|arc| marking[arc.place] += arc.weight);
            let left = distance(&marking)?;
            effect.iter().for_each(|arc| marking[arc.place] -= arc.weight);
            if left == 0 {
                let states =
                    std::iter::successors(Some(next), |&state| Some(came_from[state].0).filter(|&from| from > 0));
                let mut path: Vec<_> = states.map(|state| came_from[state].1).collect();
                path.reverse();
                return Ok(Some(path));
            }
            open.push(Reverse((left, next)));
        }
    }
    Ok(None)
}
