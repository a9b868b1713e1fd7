//! Weighted sums of tokens over a set of markings: their extremes, and the markings at which they stay below a number.

use rustc_hash::FxHashMap;

use super::forest::{EMPTY, Forest, Set};
use crate::budget::Lease;
use crate::query::Stop;

/// What one level adds to a sum.
#[derive(Clone, Default)]
pub(super) struct Share {
    /// For each token of a place that has the level to itself.
    pub factor: i128,
    /// Where several places share the level, for each value of their counter.
    pub by_value: Vec<i128>,
}

impl Share {
    fn at(&self, count: usize) -> Result<i128, Stop> {
        let linear = self.factor.checked_mul(count as i128).ok_or(Stop::Overflow)?;
        Ok(self.by_value.get(count).copied().unwrap_or(linear))
    }
}

/// The least and the greatest value of a sum.
#[derive(Clone, Copy)]
pub(super) struct Extremes {
    pub least: i128,
    pub greatest: i128,
}

/// One sum, with what has been worked out about it.
pub(super) struct Summation {
    /// From the top level down to the last that the sum reads.
    shares: Vec<Share>,
    extremes: FxHashMap<Set, Extremes>,
    selections: FxHashMap<(Set, i128), Set>,
    lease: Lease,
}

impl Summation {
    pub fn new(shares: Vec<Share>, forest: &Forest) -> Self {
        Self { shares, extremes: FxHashMap::default(), selections: FxHashMap::default(), lease: forest.budget.lease() }
    }

    /// Over a set that is not empty, and whose top is at `level`.
    pub fn extremes(&mut self, forest: &Forest, level: usize, set: Set) -> Result<Extremes, Stop> {
        if level >= self.shares.len() {
            return Ok(Extremes { least: 0, greatest: 0 });
        }
        if let Some(&known) = self.extremes.get(&set) {
            return Ok(known);
        }
        forest.budget.spend(20 + 8 * forest.children(set).len())?;
        let mut found = Extremes { least: i128::MAX, greatest: i128::MIN };
        for (count, &child) in forest.children(set).iter().enumerate().filter(|entry| *entry.1 != EMPTY) {
            let (own, below) = (self.shares[level].at(count)?, self.extremes(forest, level + 1, child)?);
            found.least = found.least.min(own.checked_add(below.least).ok_or(Stop::Overflow)?);
            found.greatest = found.greatest.max(own.checked_add(below.greatest).ok_or(Stop::Overflow)?);
        }
        self.reserve()?;
        self.extremes.insert(set, found);
        Ok(found)
    }

    /// The markings at which the sum is at most `bound`. Nodes that lie wholly on one side of it are not entered.
    pub fn at_most(&mut self, forest: &mut Forest, level: usize, set: Set, bound: i128) -> Result<Set, Stop> {
        if set == EMPTY {
            return Ok(EMPTY);
        }
        let Extremes { least, greatest } = self.extremes(forest, level, set)?;
        if greatest <= bound || least > bound {
            return Ok(if least > bound { EMPTY } else { set });
        }
        if let Some(&known) = self.selections.get(&(set, bound)) {
            return Ok(known);
        }
        forest.budget.spend(12 * forest.children(set).len())?;
        let base = forest.stack.len();
        for count in 0..forest.children(set).len() {
            let left = bound.checked_sub(self.shares[level].at(count)?).ok_or(Stop::Overflow)?;
            let child = self.at_most(forest, level + 1, forest.child(set, count), left)?;
            forest.stack.push(child);
        }
        let result = forest.close(base)?;
        self.reserve()?;
        self.selections.insert((set, bound), result);
        Ok(result)
    }

    fn reserve(&mut self) -> Result<(), Stop> {
        self.lease.resize(100 * (self.extremes.capacity() + self.selections.capacity()))
    }
}
