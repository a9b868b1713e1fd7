//! A stretch of firings, summed up so that one look tells how often it can fire again.

use petrel_net::{Net, PlaceId, Sequence, Tokens, TransitionId};
use rustc_hash::FxHashMap;

use super::shift;
use crate::Stop;

/// A transition, and whether its firing pays off a count that is owed.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Label {
    pub transition: TransitionId,
    pub owed: bool,
}

impl Label {
    fn code(self) -> usize {
        2 * self.transition + usize::from(self.owed)
    }

    /// The plain sequence of the firings that `keep` accepts, from one that a block wrote.
    pub fn decode(steps: &Sequence, keep: impl Fn(Label) -> bool) -> Sequence {
        steps.substitute(&mut |code, plain| {
            if keep(Label { transition: code / 2, owed: code % 2 == 1 }) {
                plain.push(code / 2);
            }
        })
    }
}

/// What a block needs in a place before it starts, and what it changes there.
#[derive(Clone, Copy, Default)]
struct Use {
    need: i128,
    change: i128,
}

impl Use {
    fn then(&mut self, next: Use) {
        self.need = self.need.max(next.need - self.change);
        self.change += next.change;
    }

    fn times(self, times: u64) -> Use {
        let times = i128::from(times);
        Use { need: self.need + (times - 1) * (-self.change).max(0), change: self.change * times }
    }
}

/// Only firings that have happened go into a block, so its sums stay within the range of token counts.
#[derive(Default)]
pub(crate) struct Block {
    /// Coded by [`Label::code`].
    pub steps: Sequence,
    pub counts: FxHashMap<Label, u128>,
    places: FxHashMap<PlaceId, Use>,
}

impl Block {
    /// Fires a transition that is enabled `times` times in a row, and adds that to the block.
    pub fn fire(&mut self, net: &Net, marking: &mut [Tokens], label: Label, times: u64) -> Result<(), Stop> {
        for arc in net.effect(label.transition) {
            shift(&mut marking[arc.place], arc.weight.into(), times.into())?;
        }
        let mut uses: Vec<_> = net
            .pre(label.transition)
            .iter()
            .map(|arc| (arc.place, Use { need: arc.weight.into(), change: 0 }))
            .collect();
        let inputs = uses.len();
        for arc in net.effect(label.transition) {
            match uses[..inputs].binary_search_by_key(&arc.place, |entry| entry.0) {
                Ok(index) => uses[index].1.change = arc.weight.into(),
                Err(_) => uses.push((arc.place, Use { need: 0, change: arc.weight.into() })),
            }
        }
        uses.into_iter().for_each(|(place, once)| self.places.entry(place).or_default().then(once.times(times)));
        *self.counts.entry(label).or_default() += u128::from(times);
        self.steps.repeat(times, Sequence::from_iter([label.code()]));
        Ok(())
    }

    pub fn append(&mut self, next: Block) {
        if self.steps.is_empty() {
            *self = next;
            return;
        }
        next.places.into_iter().for_each(|(place, next)| self.places.entry(place).or_default().then(next));
        for (label, count) in next.counts {
            let sum = self.counts.entry(label).or_default();
            *sum = sum.saturating_add(count);
        }
        self.steps.append(next.steps);
    }

    /// How many more times the block can fire from a marking, within what is `owed`. `None` is for ever.
    pub fn repeats(&self, marking: &[Tokens], owed: &[u64]) -> Option<u64> {
        let by_tokens = self.places.iter().filter_map(|(&place, &Use { need, change })| {
            let spare = i128::from(marking[place]) - need;
            if spare < 0 { Some(0) } else { (change < 0).then(|| (spare / -change) as u64 + 1) }
        });
        let paying = self.counts.iter().filter(|(label, _)| label.owed);
        by_tokens.chain(paying.map(|(label, &count)| (u128::from(owed[label.transition]) / count) as u64)).min()
    }

    /// Fires the block again, `more` times.
    pub fn repeat(&mut self, marking: &mut [Tokens], more: u64) -> Result<(), Stop> {
        let times = more.checked_add(1).ok_or(Stop::Overflow)?;
        for (&place, once) in &mut self.places {
            shift(&mut marking[place], once.change, more.into())?;
            *once = once.times(times);
        }
        self.counts.values_mut().for_each(|count| *count = count.saturating_mul(times.into()));
        let once = std::mem::take(&mut self.steps);
        self.steps.repeat(times, once);
        Ok(())
    }

    pub fn gains(&self) -> bool {
        self.places.values().any(|once| once.change > 0)
    }

    /// The work of one pass over the sums.
    pub fn work(&self) -> usize {
        10 + 6 * (self.places.len() + self.counts.len())
    }
}
