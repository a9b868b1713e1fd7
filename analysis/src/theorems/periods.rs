//! The firing ratios that a weighted marked graph imposes, found without a linear program.

use dashu_int::IBig;
use dashu_ratio::RBig;
use petrel_net::{Net, PlaceId, TransitionId};
use rustc_hash::FxHashMap;

use crate::Stop;
use crate::budget::Budget;
use crate::linear::whole_multiple;

/// A ratio longer than this starts another component, so that a long chain of weights stays cheap.
const MOST_BYTES: usize = 48;

/// Transitions that are tied together by places with one producer and one consumer.
pub(crate) struct Component {
    pub members: Vec<TransitionId>,
    /// Whether one period changes no place at all.
    pub balanced: bool,
}

pub(crate) struct Periods {
    pub components: Vec<Component>,
    /// For each transition, its firings in one period of its component.
    pub counts: Vec<IBig>,
}

impl Periods {
    pub fn of(net: &Net, budget: &Budget) -> Result<Self, Stop> {
        let mut counts = vec![IBig::ZERO; net.transitions().len()];
        let mut seen = vec![false; counts.len()];
        let mut components = Vec::new();
        for root in net.transition_ids() {
            if std::mem::replace(&mut seen[root], true) {
                continue;
            }
            let (mut members, mut rates, mut next) = (vec![root], vec![RBig::ONE], 0);
            while let Some(&transition) = members.get(next) {
                budget.spend(50 + 30 * net.effect(transition).len())?;
                for arc in net.effect(transition) {
                    let (&[producer], &[consumer]) = (net.producers(arc.place), net.consumers(arc.place)) else {
                        continue;
                    };
                    let (other, weight) = if producer.0 == transition { consumer } else { producer };
                    if seen[other] {
                        continue;
                    }
                    let rate = &rates[next] * RBig::from_parts_signed(arc.weight.abs().into(), weight.into());
                    if size_of_val(rate.numerator().as_sign_words().1) + size_of_val(rate.denominator().as_words())
                        <= MOST_BYTES
                    {
                        seen[other] = true;
                        members.push(other);
                        rates.push(rate);
                    }
                }
                next += 1;
            }
            members.iter().zip(whole_multiple(&rates, budget)?).for_each(|(&member, count)| counts[member] = count);
            let balanced = effect(net, &members, &counts).values().all(IBig::is_zero);
            components.push(Component { members, balanced });
        }
        Ok(Self { components, counts })
    }

    /// How often each transition fires in one turn of a round: its period, or once where that is too long to count.
    pub fn pace(&self) -> Vec<u64> {
        let mut pace = vec![1; self.counts.len()];
        for Component { members, .. } in &self.components {
            if let Ok(counts) = to_counts(members.iter().map(|&member| &self.counts[member])) {
                members.iter().zip(counts).for_each(|(&member, count)| pace[member] = count);
            }
        }
        pace
    }
}

/// What some transitions change when each fires as often as `counts` says.
pub(super) fn effect(net: &Net, transitions: &[TransitionId], counts: &[IBig]) -> FxHashMap<PlaceId, IBig> {
    let mut changes = FxHashMap::<_, IBig>::default();
    for &transition in transitions {
        for arc in net.effect(transition) {
            *changes.entry(arc.place).or_default() += &counts[transition] * arc.weight;
        }
    }
    changes
}

pub(super) fn to_counts<'a>(vector: impl IntoIterator<Item = &'a IBig>) -> Result<Vec<u64>, Stop> {
    vector.into_iter().map(|count| u64::try_from(count).map_err(|_| Stop::Overflow)).collect()
}
