//! Writes a list of firings with as few names as nested blocks allow.
//!
//! A dynamic program goes from the last firing to the first. At each it chooses between the single firing and each
//! block that starts there, and a block's body is folded in the same way.

use std::convert::Infallible;

use petrel_net::{Sequence, Step, TransitionId};
use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::query::Stop;
use crate::tuning::polish::{BLOCK_SEARCH, LONGEST_BLOCK};

/// What a reader pays for a name and for a block. With these `a a` stays as it is, and `a a a` becomes `3 × a`.
const NAME: usize = 2;
const BLOCK: usize = 3;

/// The same firings, with immediate repetitions written as blocks.
pub(crate) fn compress(firings: &[TransitionId]) -> Sequence {
    let longest = (BLOCK_SEARCH / firings.len().max(1)).clamp(LONGEST_BLOCK, 4 * LONGEST_BLOCK);
    let Ok((_, sequence)) = Folder::new(longest, &|_| Ok::<(), Infallible>(())).fold(firings);
    sequence
}

/// Like [`compress`], with blocks of any length.
pub(crate) fn compress_fully(firings: &[TransitionId], budget: &Budget) -> Result<Sequence, Stop> {
    Ok(Folder::new(usize::MAX, &|work| budget.spend(work)).fold(firings)?.1)
}

/// How much there is to read in a sequence, in names.
pub(crate) fn written_size(sequence: &Sequence) -> usize {
    fn price(sequence: &Sequence) -> usize {
        let of = |step: &Step| if let Step::Repeat { steps, .. } = step { BLOCK + price(steps) } else { NAME };
        sequence.steps().iter().map(of).sum()
    }
    price(sequence).div_ceil(NAME)
}

struct Folder<'a, E> {
    longest: usize,
    spend: &'a dyn Fn(usize) -> Result<(), E>,
    bodies: FxHashMap<&'a [TransitionId], (usize, Sequence)>,
}

/// The best way to write the firings from one position on. It starts with so many turns of so many firings.
#[derive(Clone, Copy, Default)]
struct Choice {
    price: usize,
    length: usize,
    turns: usize,
}

impl<'a, E> Folder<'a, E> {
    fn new(longest: usize, spend: &'a dyn Fn(usize) -> Result<(), E>) -> Self {
        Self { longest, spend, bodies: FxHashMap::default() }
    }

    fn fold(&mut self, firings: &'a [TransitionId]) -> Result<(usize, Sequence), E> {
        let mut best = vec![Choice::default(); firings.len() + 1];
        // For each length, how many firings from the present one on come again that much later.
        let mut echoes = vec![0; self.longest.min(firings.len() / 2) + 1];
        for at in (0..firings.len()).rev() {
            (self.spend)(echoes.len())?;
            best[at] = Choice { price: NAME + best[at + 1].price, length: 1, turns: 1 };
            let mut covered = 0;
            for (length, later) in (1..echoes.len()).zip(&firings[at + 1..]) {
                echoes[length] = if *later == firings[at] { echoes[length] + 1 } else { 0 };
                // A body that is itself a repetition was met at its shorter length.
                if echoes[length] < length || 2 * length <= covered {
                    continue;
                }
                covered = length + echoes[length];
                let body = self.price_of(&firings[at..at + length])?;
                // The last turn may serve the next block better.
                for turns in (covered / length - 1).max(2)..=covered / length {
                    let price = BLOCK + body + best[at + turns * length].price;
                    if price <= best[at].price {
                        best[at] = Choice { price, length, turns };
                    }
                }
            }
        }
        let (mut sequence, mut at) = (Sequence::new(), 0);
        while at < firings.len() {
            let Choice { length, turns, .. } = best[at];
            match turns {
                1 => sequence.push(firings[at]),
                _ => sequence.repeat(turns as u64, self.bodies[&firings[at..at + length]].1.clone()),
            }
            at += length * turns;
        }
        Ok((best[0].price, sequence))
    }

    fn price_of(&mut self, body: &'a [TransitionId]) -> Result<usize, E> {
        (self.spend)(10 + body.len())?;
        if !self.bodies.contains_key(body) {
            let folded = self.fold(body)?;
            self.bodies.insert(body, folded);
        }
        Ok(self.bodies[body].0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::seeds;

    #[test]
    fn repetitions_become_blocks_of_the_same_firings() {
        let firings = [vec![7], [1, 2, 3].repeat(10), vec![4; 5]].concat();
        let sequence = compress(&firings);
        assert_eq!(sequence.steps().len(), 3);
        assert_eq!(sequence.firings().collect::<Vec<_>>(), firings);
    }

    #[test]
    fn blocks_nest_and_start_as_early_as_they_can() {
        let mut body = Sequence::from_iter([1]);
        body.repeat(5, Sequence::from_iter([2]));
        let mut expected = Sequence::new();
        expected.repeat(4, body);
        expected.push(1);
        assert_eq!(compress(&expected.firings().collect::<Vec<_>>()), expected);
    }

    #[test]
    fn any_firings_stay_the_same_and_get_no_longer_to_read() {
        for seed in seeds(500) {
            let mut rng = fastrand::Rng::with_seed(seed);
            let firings: Vec<_> = (0..rng.usize(..80)).map(|_| rng.usize(..=(seed % 3) as usize)).collect();
            let sequence = compress(&firings);
            assert_eq!(sequence.firings().collect::<Vec<_>>(), firings);
            assert!(written_size(&sequence) <= firings.len());
        }
    }
}
