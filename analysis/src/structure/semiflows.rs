//! Minimal semiflows, by Farkas elimination on sparse rows in exact arithmetic.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use dashu_base::Abs;
use dashu_int::IBig;
use rustc_hash::FxHashMap;

use super::MOST_LISTED;
use crate::Stop;
use crate::budget::{Budget, Lease};
use crate::linear::{added_up, common_divisor};

/// The entries of a vector that are not zero, in order.
type Sparse = Vec<(usize, IBig)>;

const WORK_PER_ENTRY: usize = 16;

/// Minimal semiflows. There can be exponentially many, so the list may stop short.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Semiflows {
    /// Each is a list of places, or of transitions, in order, with positive weights that have no common divisor.
    pub minimal: Vec<Vec<(usize, IBig)>>,
    pub complete: bool,
}

/// The minimal ways to add up `rows` to zero.
pub(super) fn minimal(rows: &[Sparse], budget: &Budget) -> Semiflows {
    let Semiflows { mut minimal, complete } = Table::solve(rows, 0..rows.len(), budget);
    if !complete {
        // A table that dropped rows no longer vouches for minimality, but a run on one semiflow's support does.
        let refine = |flow: &Sparse| Table::solve(rows, flow.iter().map(|entry| entry.0), budget);
        let refined = minimal.iter().take(MOST_LISTED).map(refine).filter(|run| run.complete);
        minimal = refined.flat_map(|run| run.minimal).collect();
    }
    minimal.sort_unstable();
    minimal.dedup();
    let complete = complete && minimal.len() <= MOST_LISTED;
    minimal.truncate(MOST_LISTED);
    Semiflows { minimal, complete }
}

/// A combination of the given rows, and what it adds up to.
struct Row {
    weights: Sparse,
    sum: Sparse,
}

impl Row {
    fn entries(&self) -> usize {
        self.weights.len() + self.sum.len()
    }

    /// The smallest combination of the two, whose signs in `column` differ, that has a zero there.
    fn cancel(&self, other: &Row, column: usize) -> Row {
        let size = |row: &Row| row.sum[row.sum.partition_point(|entry| entry.0 < column)].1.clone().abs();
        let (own, others) = (size(other), size(self));
        let mut weights = combine(&self.weights, &own, &other.weights, &others);
        let mut sum = combine(&self.sum, &own, &other.sum, &others);
        let divisor = common_divisor(weights.iter().map(|entry| &entry.1));
        if divisor != IBig::ONE {
            weights.iter_mut().chain(&mut sum).for_each(|entry| entry.1 /= &divisor);
        }
        Row { weights, sum }
    }
}

fn combine(left: &Sparse, left_factor: &IBig, right: &Sparse, right_factor: &IBig) -> Sparse {
    let mut entries: Sparse = left.iter().map(|(at, value)| (*at, value * left_factor)).collect();
    entries.extend(right.iter().map(|(at, value)| (*at, value * right_factor)));
    added_up(entries)
}

/// The rows that have an entry in one column.
#[derive(Default)]
struct Column {
    /// Those with a negative entry, then those with a positive one.
    rows: [BTreeSet<usize>; 2],
    entries: usize,
}

impl Column {
    /// Columns that add the fewest rows go first; among those, short rows, so that a ring is merged like a tree.
    fn cost(&self) -> (i64, usize) {
        let [negative, positive] = [0, 1].map(|sign| self.rows[sign].len() as i64);
        (negative * positive - negative - positive, self.entries)
    }
}

struct Table<'a> {
    rows: FxHashMap<usize, Row>,
    rows_made: usize,
    columns: FxHashMap<usize, Column>,
    /// Holds outdated costs too, which are skipped.
    queue: BinaryHeap<Reverse<((i64, usize), usize)>>,
    changed: BTreeSet<usize>,
    /// The rows by the first position of their weights.
    starting_at: FxHashMap<usize, BTreeSet<usize>>,
    entries: usize,
    lease: Lease,
    budget: &'a Budget,
}

impl<'a> Table<'a> {
    /// The semiflows over the `chosen` rows. Where the list is incomplete, they may not be minimal.
    fn solve(rows: &[Sparse], chosen: impl Iterator<Item = usize>, budget: &'a Budget) -> Semiflows {
        let mut table = Self {
            rows: FxHashMap::default(),
            rows_made: 0,
            columns: FxHashMap::default(),
            queue: BinaryHeap::new(),
            changed: BTreeSet::new(),
            starting_at: FxHashMap::default(),
            entries: 0,
            lease: budget.lease(),
            budget,
        };
        let mut start = chosen.map(|at| Row { weights: vec![(at, IBig::ONE)], sum: rows[at].clone() });
        let complete = start.try_for_each(|row| table.insert(row)).and_then(|()| table.eliminate_all()) == Ok(true);
        let minimal = table.rows.into_values().filter(|row| row.sum.is_empty()).map(|row| row.weights).collect();
        Semiflows { minimal, complete }
    }

    /// Whether no row had to be dropped.
    fn eliminate_all(&mut self) -> Result<bool, Stop> {
        let most_rows = self.rows.len() + 2 * MOST_LISTED;
        let mut complete = true;
        while let Some(column) = self.cheapest_column() {
            let [negative, positive] = self.columns[&column].rows.clone();
            let room = most_rows + negative.len() + positive.len() - self.rows.len();
            let mut made = Vec::new();
            for (&a, &b) in negative.iter().flat_map(|a| positive.iter().map(move |b| (a, b))) {
                if made.len() == room {
                    complete = false;
                    break;
                }
                if self.adjacent(a, b)? {
                    made.push(self.rows[&a].cancel(&self.rows[&b], column));
                }
            }
            negative.into_iter().chain(positive).for_each(|row| self.remove(row));
            made.into_iter().try_for_each(|row| self.insert(row))?;
        }
        Ok(complete)
    }

    fn cheapest_column(&mut self) -> Option<usize> {
        for column in std::mem::take(&mut self.changed) {
            self.queue.push(Reverse((self.columns[&column].cost(), column)));
        }
        loop {
            let Reverse((cost, column)) = self.queue.pop()?;
            if self.columns[&column].entries > 0 && self.columns[&column].cost() == cost {
                return Some(column);
            }
        }
    }

    /// Two rows combine to a minimal one iff no third lies within their joint support.
    fn adjacent(&self, a: usize, b: usize) -> Result<bool, Stop> {
        let mut joint: Vec<_> = [a, b].iter().flat_map(|row| &self.rows[row].weights).map(|entry| entry.0).collect();
        joint.sort();
        joint.dedup();
        self.budget.spend(joint.len() * WORK_PER_ENTRY)?;
        for &third in joint.iter().filter_map(|first| self.starting_at.get(first)).flatten() {
            let weights = &self.rows[&third].weights;
            let inside = weights.iter().take_while(|entry| joint.binary_search(&entry.0).is_ok()).count();
            self.budget.spend(4 * (1 + inside))?;
            if inside == weights.len() && third != a && third != b {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn insert(&mut self, row: Row) -> Result<(), Stop> {
        let id = self.rows_made;
        self.rows_made += 1;
        self.entries += row.entries();
        self.lease.resize(self.entries * 2 * size_of::<(usize, IBig)>())?;
        self.budget.spend((row.weights.len() + 8 * row.sum.len()) * WORK_PER_ENTRY)?;
        for (at, value) in &row.sum {
            let column = self.columns.entry(*at).or_default();
            column.rows[usize::from(*value > IBig::ZERO)].insert(id);
            column.entries += row.entries();
            self.changed.insert(*at);
        }
        self.starting_at.entry(row.weights[0].0).or_default().insert(id);
        self.rows.insert(id, row);
        Ok(())
    }

    fn remove(&mut self, id: usize) {
        let Some(row) = self.rows.remove(&id) else { return };
        self.entries -= row.entries();
        for (at, value) in &row.sum {
            let column = self.columns.entry(*at).or_default();
            column.rows[usize::from(*value > IBig::ZERO)].remove(&id);
            column.entries -= row.entries();
            self.changed.insert(*at);
        }
        self.starting_at.entry(row.weights[0].0).or_default().remove(&id);
    }
}
