//! Adds places to a sum of tokens that never grows, so that one linear program bounds all the branches of a choice.

use std::collections::{BTreeMap, BTreeSet};

use dashu_int::IBig;
use petrel_net::{Net, PlaceId, TransitionId};
use rustc_hash::FxHashMap;

use crate::Stop;
use crate::budget::Budget;
use crate::query::Integer;

/// The same weights, and more places with the greatest of them. A place joins where it starts empty, and each transition
/// that fills it is `dead` or takes that much more out of the sum than it puts in. So the sum starts as it did, and
/// still never grows.
pub(crate) fn widened(
    net: &Net,
    weights: Vec<(PlaceId, Integer)>,
    dead: &[bool],
    budget: &Budget,
) -> Result<Vec<(PlaceId, Integer)>, Stop> {
    let Some(unit) = weights.iter().map(|term| term.1.0.clone()).max() else { return Ok(weights) };
    let mut sum = Widening { net, weights: BTreeMap::new(), losses: FxHashMap::default(), open: BTreeSet::new() };
    weights.into_iter().try_for_each(|(place, weight)| sum.add(place, weight.0, budget))?;
    // In rounds, so that a place with many feeders is not looked at again for each of them.
    let mut round = Vec::new();
    while let Some(place) = round.pop().or_else(|| {
        round.extend(std::mem::take(&mut sum.open));
        round.pop()
    }) {
        if net.initial_marking()[place] > 0 || sum.weights.contains_key(&place) {
            continue;
        }
        let mut producers = net.producers(place).iter();
        let has_room = producers.all(|&(transition, tokens)| {
            dead[transition] || sum.losses.get(&transition).is_some_and(|loss| *loss >= &unit * tokens)
        });
        budget.spend(10 + 8 * (net.producers(place).len() - producers.len()))?;
        if has_room {
            sum.add(place, unit.clone(), budget)?;
        }
    }
    Ok(sum.weights.into_iter().map(|(place, weight)| (place, Integer(weight))).collect())
}

struct Widening<'a> {
    net: &'a Net,
    weights: BTreeMap<PlaceId, IBig>,
    /// What each firing takes out of the sum.
    losses: FxHashMap<TransitionId, IBig>,
    /// Places that may have become able to join.
    open: BTreeSet<PlaceId>,
}

impl Widening<'_> {
    fn add(&mut self, place: PlaceId, weight: IBig, budget: &Budget) -> Result<(), Stop> {
        for &(transition, tokens) in self.net.producers(place) {
            budget.spend(20)?;
            *self.losses.entry(transition).or_default() -= &weight * tokens;
        }
        for &(transition, tokens) in self.net.consumers(place) {
            let outputs = self.net.post(transition);
            budget.spend(20 + 10 * outputs.len())?;
            *self.losses.entry(transition).or_default() += &weight * tokens;
            self.open.extend(outputs.iter().map(|arc| arc.place));
        }
        self.weights.insert(place, weight);
        Ok(())
    }
}
