//! A weighted sum of places, as a claim would write it.

use std::collections::BTreeMap;

use petrel_analysis::Constraint;
use petrel_net::{Node, PlaceId, Tokens};
use petrel_syntax::Part;

use super::loops::{Ring, for_all_turns_but_one, for_every_turn};
use super::numbers::{Linear, times};
use crate::model::Model;

/// Each term's text with its weight.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Sides(Vec<(String, Tokens)>);

impl Sides {
    /// Each place by its name.
    pub fn listed(model: &Model, constraint: &Constraint) -> Self {
        Self(
            constraint
                .weights
                .iter()
                .map(|&(place, weight)| (model.map().mention(Node::Place(place)), weight))
                .collect(),
        )
    }

    /// With a `sum` for each declaration in a loop whose places, or all but one of them, have one weight.
    pub fn summed(model: &Model, constraint: &Constraint) -> Self {
        let (map, mut groups) = (model.map(), BTreeMap::<_, Vec<_>>::new());
        for &(place, weight) in &constraint.weights {
            groups.entry((map.places[place].declaration, weight)).or_default().push(Node::Place(place));
        }
        let terms = groups.into_iter().flat_map(|((_, weight), places)| match for_every_turn(model, &places) {
            Some((loops, place)) => {
                vec![(loops.iter().rev().fold(place, |inner, head| format!("sum({}: {inner})", head.head())), weight)]
            }
            None => match for_all_turns_but_one(model, &places) {
                Some((head, place)) => vec![(format!("sum({head}: {place})"), weight)],
                None => places.iter().map(|&place| (map.mention(place), weight)).collect(),
            },
        });
        Self(terms.collect())
    }

    /// As the turn `own` of a ring names the places.
    pub fn in_ring(model: &Model, constraint: &Constraint, ring: &Ring, own: i64) -> Self {
        let term = |&(place, weight): &(PlaceId, Tokens)| {
            let name = model.map().mention(Node::Place(place));
            let Some(&(_, turn)) = model.map().places[place].turn.first() else { return (name, weight) };
            let (label, index) = (ring.0.label(turn), ring.index(&ring.0.variable, own, turn));
            (name.replacen(&format!("[{label}]"), &format!("[{index}]"), 1), weight)
        };
        Self(constraint.weights.iter().map(term).collect())
    }

    /// As a part's module names the places. `None` where one lies outside the part.
    pub fn in_part(model: &Model, constraint: &Constraint, part: &Part) -> Option<Self> {
        let term = |(name, weight): (String, Tokens)| {
            Some((name.strip_prefix(&part.name)?.strip_prefix('.')?.to_owned(), weight))
        };
        Self::listed(model, constraint).0.into_iter().map(term).collect::<Option<_>>().map(Self)
    }

    /// A module's sum, as the top level names it in one part.
    pub fn of_part(&self, part: &Part) -> Self {
        Self(self.0.iter().map(|(name, weight)| (format!("{}.{name}", part.name), *weight)).collect())
    }

    /// The terms whose weights have this sign, added up.
    pub fn side(&self, sign: Tokens) -> String {
        let terms = self.0.iter().filter(|term| term.1.signum() == sign);
        terms.map(|(name, weight)| times(weight.unsigned_abs(), name)).collect::<Vec<_>>().join(" + ")
    }

    /// "a + 2*b <= n - 1", or "a + b >= 1" where all weights are negative.
    pub fn at_most(&self, limit: &Linear) -> String {
        match (self.side(1), self.side(-1)) {
            (left, right) if right.is_empty() => format!("{left} <= {limit}"),
            (left, right) if left.is_empty() => format!("{right} >= {}", limit.negated()),
            (left, right) => format!("{left} <= {}", limit.after(&right)),
        }
    }
}
