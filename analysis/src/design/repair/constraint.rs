//! A limit on a weighted sum of tokens, and the place that enforces it (Yamalidou, Moody, Lemmon and Antsaklis,
//! "Feedback control of Petri nets based on place invariants").

use std::collections::BTreeMap;

use petrel_net::{Condition, Net, PlaceId, Tokens};

use super::NewPlace;

/// The sum of each weight times the tokens of its place stays at or below a limit.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Constraint {
    /// Sorted by place, with each place once and no weight of zero. Some may be negative.
    pub weights: Vec<(PlaceId, Tokens)>,
    pub at_most: Tokens,
}

impl Constraint {
    /// Terms of one place add up. `None` where a number does not fit.
    pub(super) fn new(terms: impl IntoIterator<Item = (PlaceId, i128)>, at_most: i128) -> Option<Self> {
        let mut sums = BTreeMap::<_, i128>::new();
        for (place, weight) in terms {
            let sum = sums.entry(place).or_default();
            *sum = sum.checked_add(weight)?;
        }
        let fitting =
            sums.into_iter().filter(|term| term.1 != 0).map(|(place, sum)| Some((place, sum.try_into().ok()?)));
        Some(Self { weights: fitting.collect::<Option<_>>()?, at_most: at_most.try_into().ok()? })
    }

    pub(super) fn terms(&self) -> impl Iterator<Item = (PlaceId, i128)> {
        self.weights.iter().map(|&(place, weight)| (place, weight.into()))
    }

    /// How far the sum is below its limit at a marking. `None` where that number does not fit.
    pub(super) fn slack(&self, marking: &[Tokens]) -> Option<Tokens> {
        let spend =
            |left: i128, (place, weight): (PlaceId, i128)| left.checked_sub(weight * i128::from(*marking.get(place)?));
        self.terms().try_fold(self.at_most.into(), spend)?.try_into().ok()
    }

    pub(super) fn forbids(&self, marking: &[Tokens]) -> bool {
        self.slack(marking).is_some_and(|slack| slack < 0)
    }

    pub(super) fn condition(&self) -> Condition {
        Condition::AtMost { terms: self.terms().collect(), bound: self.at_most.into() }
    }

    /// The place that holds the slack. `None` where the initial marking is forbidden, or a number does not fit.
    pub(super) fn as_place(&self, net: &Net) -> Option<NewPlace> {
        let mut effects = BTreeMap::<_, Tokens>::new();
        for &(place, weight) in &self.weights {
            for (arcs, sign) in [(net.consumers(place), 1), (net.producers(place), -1)] {
                for &(transition, moved) in arcs {
                    let effect = effects.entry(transition).or_default();
                    *effect = effect.checked_add(weight.checked_mul(sign * moved)?)?;
                }
            }
        }
        Some(NewPlace {
            watched: self.weights.iter().map(|term| term.0).collect(),
            tokens: self.slack(net.initial_marking()).filter(|&slack| slack >= 0)?,
            effects: effects.into_iter().filter(|effect| effect.1 != 0).collect(),
            constraint: self.clone(),
        })
    }
}

/// Holds at the markings that none of the constraints forbids.
pub(super) fn all_hold(constraints: &[Constraint]) -> Condition {
    Condition::All(constraints.iter().map(Constraint::condition).collect())
}

/// Comparisons that hold at `marking`, and together imply a condition that holds there. Of alternatives, it takes the
/// first that does.
pub(super) fn implying(condition: &Condition, marking: &[Tokens]) -> Vec<Constraint> {
    match condition {
        Condition::AtMost { terms, bound } => Vec::from_iter(Constraint::new(terms.iter().copied(), *bound)),
        Condition::All(parts) => parts.iter().flat_map(|part| implying(part, marking)).collect(),
        Condition::Any(parts) => {
            let holding = parts.iter().find(|part| part.holds(marking) == Some(true));
            holding.map_or_else(Vec::new, |part| implying(part, marking))
        }
    }
}
