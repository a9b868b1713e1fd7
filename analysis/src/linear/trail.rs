//! The bounds in force at a node of the search, why each holds, and what is learnt when they fail together.

use std::collections::BTreeSet;

use super::{Bound, Side, Simplex, Tag};
use crate::Stop;
use crate::budget::{Budget, Lease};
use crate::tuning::linear::LONGEST_KEPT_CLAUSE;

struct Entry {
    bound: Bound,
    level: usize,
    /// The earlier entries that imply this one. A decision has none.
    reasons: Vec<Tag>,
}

/// A simplex under clauses of bounds. A bound's tag is its position on the trail.
pub(super) struct Trail {
    pub simplex: Simplex,
    entries: Vec<Entry>,
    /// The position of each decision.
    decisions: Vec<usize>,
    propagated: usize,
    clauses: Vec<Vec<Bound>>,
    /// For each variable and side, the clauses that a new bound there can make false.
    watchers: Vec<[Vec<usize>; 2]>,
    bytes: usize,
    lease: Lease,
}

impl Trail {
    pub fn new(budget: &Budget) -> Self {
        Self {
            simplex: Simplex::new(budget),
            entries: Vec::new(),
            decisions: Vec::new(),
            propagated: 0,
            clauses: Vec::new(),
            watchers: Vec::new(),
            bytes: 0,
            lease: budget.lease(),
        }
    }

    pub fn bound(&self, tag: Tag) -> &Bound {
        &self.entries[tag].bound
    }

    pub fn is_true(&self, bound: &Bound) -> bool {
        self.simplex.limit(bound.var, bound.side).is_some_and(|(at, _)| at.cmp(&bound.value) != bound.side.beyond())
    }

    /// The entry that contradicts a bound.
    pub fn refuter(&self, bound: &Bound) -> Option<Tag> {
        let (at, tag) = self.simplex.limit(bound.var, bound.side.opposite())?;
        (at.cmp(&bound.value) == bound.side.beyond()).then_some(*tag)
    }

    pub fn decide(&mut self, bound: Bound) {
        self.decisions.push(self.entries.len());
        self.simplex.push();
        self.imply(bound, Vec::new());
    }

    fn imply(&mut self, bound: Bound, reasons: Vec<Tag>) {
        self.simplex.assert(bound.var, bound.side, bound.value.clone(), self.entries.len());
        self.entries.push(Entry { bound, level: self.decisions.len(), reasons });
    }

    pub fn back_to(&mut self, level: usize) {
        for start in self.decisions.split_off(level).into_iter().rev() {
            self.simplex.pop();
            self.entries.truncate(start);
        }
        self.propagated = self.propagated.min(self.entries.len());
    }

    /// Adds a clause while nothing is decided, and says whether it can still hold.
    pub fn add(&mut self, clause: &[Bound]) -> Result<bool, Stop> {
        if clause.len() > 1 {
            self.keep(clause.to_vec())?;
        }
        Ok(match self.force(clause) {
            Ok(forced) => {
                forced.into_iter().for_each(|(bound, reasons)| self.imply(bound, reasons));
                true
            }
            Err(_) => false,
        })
    }

    fn keep(&mut self, clause: Vec<Bound>) -> Result<(), Stop> {
        self.bytes += 64 * clause.len();
        self.lease.resize(self.bytes)?;
        for bound in &clause {
            if self.watchers.len() <= bound.var {
                self.watchers.resize_with(bound.var + 1, Default::default);
            }
            self.watchers[bound.var][bound.side.opposite() as usize].push(self.clauses.len());
        }
        self.clauses.push(clause);
        Ok(())
    }

    /// The one bound that is left to meet a clause, with the reasons, or the entries that make the clause false.
    fn force(&self, clause: &[Bound]) -> Result<Option<(Bound, Vec<Tag>)>, Vec<Tag>> {
        let mut open = clause.iter().filter(|bound| self.refuter(bound).is_none());
        let reasons = || clause.iter().filter_map(|bound| self.refuter(bound)).collect();
        match (open.next(), open.next()) {
            (None, _) => Err(reasons()),
            (Some(last), None) if !self.is_true(last) => Ok(Some((last.clone(), reasons()))),
            _ => Ok(None),
        }
    }

    /// Asserts what the clauses force, and gives the entries that make one false, if any do.
    pub fn propagate(&mut self, budget: &Budget) -> Result<Option<Vec<Tag>>, Stop> {
        while let Some(entry) = self.entries.get(self.propagated) {
            let (var, side): (_, Side) = (entry.bound.var, entry.bound.side);
            for index in 0..self.watchers.get(var).map_or(0, |sides| sides[side as usize].len()) {
                let clause = &self.clauses[self.watchers[var][side as usize][index]];
                budget.spend(8 + 2 * clause.len())?;
                match self.force(clause) {
                    Ok(Some((bound, reasons))) => self.imply(bound, reasons),
                    Ok(None) => {}
                    Err(conflict) => return Ok(Some(conflict)),
                }
            }
            self.propagated += 1;
        }
        Ok(None)
    }

    /// Goes back to the last node at which the conflict forces something new. False where it rests on no decision.
    pub fn learn(&mut self, conflict: Vec<Tag>, budget: &Budget) -> Result<bool, Stop> {
        let decided = |tag: &Tag| self.entries[*tag].level > 0;
        let mut blamed: BTreeSet<_> = conflict.into_iter().filter(decided).collect();
        let (last, level) = loop {
            let Some(last) = blamed.pop_last() else { return Ok(false) };
            let (entry, level) = (&self.entries[last], blamed.last().map_or(0, |&tag| self.entries[tag].level));
            if level < entry.level {
                break (last, level);
            }
            budget.spend(10 * (1 + entry.reasons.len()))?;
            blamed.extend(entry.reasons.iter().copied().filter(decided));
        };
        let forced = self.bound(last).negated();
        if (1..LONGEST_KEPT_CLAUSE).contains(&blamed.len()) {
            self.keep(blamed.iter().chain([&last]).map(|&tag| self.bound(tag).negated()).collect())?;
        }
        self.back_to(level);
        self.imply(forced, blamed.into_iter().collect());
        Ok(true)
    }
}
