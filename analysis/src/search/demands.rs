//! Conditions as least numbers of tokens, which is the form that a backward search works on.

use std::collections::BTreeMap;

use petrel_net::{Arc, Condition, PlaceId, Tokens};

use crate::tuning::explicit::MOST_DEMANDS;

/// At least so many tokens in these places, sorted by place.
pub(crate) type Demand = Vec<Arc>;

/// Demands of which every marking that meets the condition covers one. What cannot be said that way, such as an upper
/// limit, is left out, and so is a part with too many cases. The empty demand is covered by every marking.
pub(crate) fn demands_of(condition: &Condition) -> Vec<Demand> {
    let exact = match condition {
        Condition::AtMost { terms, bound } => ways_to_reach(terms, *bound),
        Condition::Any(parts) => Some(parts.iter().flat_map(demands_of).collect()),
        Condition::All(parts) => Some(parts.iter().map(demands_of).fold(vec![Vec::new()], both)),
    };
    let is_of_use = |demands: &Vec<Demand>| demands.len() <= MOST_DEMANDS && !demands.iter().any(Vec::is_empty);
    exact.filter(is_of_use).unwrap_or_else(|| vec![Vec::new()])
}

fn both(some: Vec<Demand>, others: Vec<Demand>) -> Vec<Demand> {
    if some.len() * others.len() > MOST_DEMANDS {
        return some;
    }
    let join = |one: &Demand, other: &Demand| {
        let mut most = BTreeMap::<_, Tokens>::new();
        one.iter().chain(other).for_each(|arc| {
            _ = most.entry(arc.place).and_modify(|old| *old = arc.weight.max(*old)).or_insert(arc.weight)
        });
        most.into_iter().map(|(place, weight)| Arc { place, weight }).collect()
    };
    some.iter().flat_map(|one| others.iter().map(|other| join(one, other))).collect()
}

/// The ways for the places with a negative factor to bring the sum down to `bound`. `None` where there are too many.
fn ways_to_reach(terms: &[(PlaceId, i128)], bound: i128) -> Option<Vec<Demand>> {
    let mut worths = BTreeMap::<_, i128>::new();
    for &(place, factor) in terms {
        let worth = worths.entry(place).or_default();
        *worth = worth.checked_sub(factor)?;
    }
    worths.retain(|_, worth| *worth > 0);
    // Each demand so far, with what it still lacks.
    let (mut ways, mut open) = (Vec::new(), vec![(Vec::new(), bound.checked_neg().filter(|&lack| lack > 0)?)]);
    for (position, (&place, &worth)) in worths.iter().enumerate() {
        for (demand, lack) in std::mem::take(&mut open) {
            let with = |weight| demand.iter().copied().chain((weight > 0).then_some(Arc { place, weight })).collect();
            let enough = Tokens::try_from((lack - 1) / worth + 1).ok()?;
            ways.push(with(enough));
            if position + 1 < worths.len() {
                (enough as u128 + (ways.len() + open.len()) as u128 <= MOST_DEMANDS as u128).then_some(())?;
                open.extend((0..enough).map(|fewer| (with(fewer), lack - i128::from(fewer) * worth)));
            }
        }
    }
    Some(ways)
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::testing::seeds;

    fn random_condition(rng: &mut Rng, depth: u8, factors: std::ops::Range<i128>) -> Condition {
        if depth == 0 {
            let terms = (0..rng.usize(1..4)).map(|_| (rng.usize(..4), rng.i128(factors.clone()))).collect();
            return Condition::AtMost { terms, bound: rng.i128(-3..1) };
        }
        let parts = (0..rng.usize(..3)).map(|_| random_condition(rng, depth - 1, factors.clone())).collect();
        if rng.bool() { Condition::All(parts) } else { Condition::Any(parts) }
    }

    #[test]
    fn demands_allow_all_that_a_condition_does_and_no_more_where_it_only_asks_for_tokens() {
        for seed in seeds(300) {
            let (mut rng, only_asks) = (Rng::with_seed(seed), seed % 2 == 0);
            let condition =
                random_condition(&mut rng, if only_asks { 1 } else { 2 }, -2..if only_asks { 0 } else { 3 });
            let demands = demands_of(&condition);
            for code in 0..256 {
                let marking = [0, 2, 4, 6].map(|shift| code >> shift & 3);
                let covers = demands.iter().any(|demand| demand.iter().all(|arc| marking[arc.place] >= arc.weight));
                let holds = condition.holds(&marking).unwrap();
                assert!(if only_asks { covers == holds } else { covers || !holds }, "seed {seed}");
            }
        }
    }
}
