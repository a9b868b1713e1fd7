//! The smallest statements about one step of a run.

use petrel_net::{Condition, Net, PlaceId, Tokens, TransitionId};

use crate::query::Stop;
use crate::query::enabled;

/// Each list is sorted and names a node once.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Atom {
    /// The weighted sum of places is at most the bound.
    AtMost(Vec<(PlaceId, i128)>, i128),
    Enabled(Vec<TransitionId>),
    Fires(Vec<TransitionId>),
    Deadlock,
    Initial,
}

impl Atom {
    /// A comparison in lowest terms whose first factor is positive, and whether it is the given one or its negation.
    /// Two ways to write one comparison thus become one atom. `None` where that would overflow.
    pub fn lowest_terms(summands: &[(PlaceId, i128)], bound: i128) -> Option<(Self, bool)> {
        let mut sorted = summands.to_vec();
        sorted.sort_unstable();
        let mut merged = Vec::new();
        for same in sorted.chunk_by(|a, b| a.0 == b.0) {
            let factor = same.iter().try_fold(0i128, |sum, summand| sum.checked_add(summand.1))?;
            merged.extend((factor != 0).then_some((same[0].0, factor)));
        }
        let mut divisor = 0;
        for &(_, factor) in &merged {
            let mut rest = factor.checked_abs()?;
            while rest != 0 {
                (divisor, rest) = (rest, divisor % rest);
            }
        }
        let is_same = merged.first().is_none_or(|first| first.1 > 0);
        merged.iter_mut().for_each(|summand| summand.1 /= if is_same { divisor } else { -divisor });
        let bound = bound.div_euclid(divisor.max(1));
        Some((Self::AtMost(merged, if is_same { bound } else { !bound }), is_same))
    }

    /// The value that the atom has at every marking within the given bounds of the places, if it has just one.
    pub fn value_within(&self, most: impl Fn(PlaceId) -> Option<Tokens>) -> Option<bool> {
        match self {
            Self::AtMost(summands, bound) => {
                let extreme = |sign: i128| {
                    let mut of_sign = summands.iter().filter(|summand| summand.1.signum() == sign);
                    of_sign.try_fold(0i128, |sum, &(place, factor)| {
                        sum.checked_add(factor.checked_mul(most(place)?.into())?)
                    })
                };
                if extreme(1).is_some_and(|greatest| greatest <= *bound) {
                    return Some(true);
                }
                extreme(-1).is_some_and(|least| least > *bound).then_some(false)
            }
            Self::Enabled(transitions) | Self::Fires(transitions) => transitions.is_empty().then_some(false),
            Self::Deadlock | Self::Initial => None,
        }
    }

    /// Whether the atom has the value `holds`, as a condition on the marking under the plain firing rule.
    pub fn condition(&self, net: &Net, holds: bool) -> Option<Condition> {
        let condition = match self {
            Self::AtMost(summands, bound) => Condition::AtMost { terms: summands.clone(), bound: *bound },
            Self::Enabled(transitions) => Condition::Any(transitions.iter().map(|&t| enabled(net, t)).collect()),
            Self::Deadlock => Condition::All(net.transition_ids().map(|t| enabled(net, t).negated()).collect()),
            Self::Initial => Condition::exactly(net.initial_marking()),
            Self::Fires(_) => return None,
        };
        Some(if holds { condition } else { condition.negated() })
    }
}

#[inline]
pub(crate) fn sum_at(summands: &[(PlaceId, i128)], marking: &[Tokens]) -> Result<i128, Stop> {
    let add = |sum: i128, &(place, factor): &(PlaceId, i128)| match i64::try_from(factor) {
        // Two 64-bit numbers multiply without the slow check for overflow.
        Ok(small) => sum.checked_add(i128::from(small).wrapping_mul(marking[place].into())),
        Err(_) => sum.checked_add(factor.checked_mul(marking[place].into())?),
    };
    summands.iter().try_fold(0, add).ok_or(Stop::Overflow)
}
