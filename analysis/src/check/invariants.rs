//! Evidence that is a weighted sum of tokens which never grows.

use std::collections::BTreeMap;

use dashu_int::IBig;
use petrel_net::{PlaceId, Tokens};

use super::{Checked, Checker, require};
use crate::query::Invariant;

impl Checker<'_> {
    /// The sum starts within its limit, and no transition that may fire raises it. The cost follows the arcs of the
    /// invariant's own places, so that many small invariants of a large net stay cheap.
    pub fn invariant(&self, invariant: &Invariant) -> Checked {
        let (net, weights) = (self.net, &invariant.weights);
        require(weights.is_sorted_by(|a, b| a.0 < b.0), "the weights are not in order")?;
        require(weights.iter().all(|term| term.0 < net.places().len()), "a weight is on a place that the net lacks")?;
        let start: IBig = weights.iter().map(|(place, weight)| &weight.0 * net.initial_marking()[*place]).sum();
        require(start <= invariant.at_most.0, "the initial marking breaks the invariant")?;
        let mut changes = BTreeMap::<_, IBig>::new();
        for (place, weight) in weights {
            for (arcs, sign) in [(net.producers(*place), 1), (net.consumers(*place), -1)] {
                for &(transition, tokens) in arcs {
                    *changes.entry(transition).or_default() += &weight.0 * (sign * tokens);
                }
            }
        }
        let never_grows = changes.iter().all(|(&transition, change)| *change <= IBig::ZERO || self.is_dead(transition));
        require(never_grows, "a transition raises the weighted sum")
    }

    /// The bounds that an invariant proves. With a negative weight it proves none, since that place could make up for
    /// any growth of the others.
    pub fn bounds(&self, invariant: &Invariant) -> Checked<Vec<(PlaceId, IBig)>> {
        self.invariant(invariant)?;
        require(invariant.weights.iter().all(|term| term.1.0 > IBig::ZERO), "a weight is not positive")?;
        Ok(invariant.weights.iter().map(|(place, weight)| (*place, &invariant.at_most.0 / &weight.0)).collect())
    }

    /// Between them the invariants bound every place, by `most` where that is given.
    pub(super) fn bounded_by(&self, invariants: &[Invariant], most: Option<Tokens>) -> Checked {
        let mut is_bounded = vec![false; self.net.places().len()];
        for invariant in invariants {
            for (place, bound) in self.bounds(invariant)? {
                is_bounded[place] |= most.is_none_or(|most| bound <= most.into());
            }
        }
        require(!is_bounded.contains(&false), "the invariants leave a place without that bound")
    }

    /// The invariant keeps the sum of `terms` at or below `most`. It does so where its weights are at least `scale`
    /// times the sum's factors, place by place, since no place holds fewer than no tokens.
    pub fn ceiling(&self, terms: &[(PlaceId, i128)], most: i128, invariant: &Invariant, scale: &IBig) -> Checked {
        self.invariant(invariant)?;
        require(*scale > IBig::ZERO, "the scale is not positive")?;
        let mut surplus: BTreeMap<_, _> = invariant.weights.iter().map(|term| (term.0, term.1.0.clone())).collect();
        terms.iter().for_each(|&(place, factor)| *surplus.entry(place).or_default() -= scale * factor);
        require(surplus.values().all(|left| *left >= IBig::ZERO), "the weights do not cover the sum")?;
        require(invariant.at_most.0 < scale * (IBig::from(most) + 1), "the invariant allows a larger sum")
    }
}
