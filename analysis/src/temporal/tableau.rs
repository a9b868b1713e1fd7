//! The ways to meet a path formula in one step: what must hold now, and what is left for the rest of the run
//! (Couvreur, "On-the-fly verification of linear temporal logic", FM 1999). A way that asks more than another is dropped
//! (Gastin and Oddoux, "Fast LTL to Büchi automata translation", CAV 2001).

use rustc_hash::FxHashMap;

use super::terms::{Shape, Term, Terms};
use crate::budget::{Budget, Lease};
use crate::query::Stop;

/// Each list is a sorted conjunction.
#[derive(Clone, Default)]
pub(super) struct Way {
    pub now: Vec<Term>,
    pub later: Vec<Term>,
    /// The `until`s whose goal this way puts off.
    pub postponed: Vec<Term>,
}

impl Way {
    fn lists(&self) -> [&[Term]; 3] {
        [&self.now, &self.later, &self.postponed]
    }

    fn size(&self) -> usize {
        self.now.len() + self.later.len() + self.postponed.len()
    }

    fn asks_no_more_than(&self, other: &Self) -> bool {
        let is_subset = |(few, many): (&[Term], &[Term])| few.iter().all(|term| many.binary_search(term).is_ok());
        self.lists().into_iter().zip(other.lists()).all(is_subset)
    }

    /// `None` where the two contradict each other.
    fn and(&self, other: &Self) -> Option<Self> {
        let [now, later, postponed] = [0, 1, 2].map(|at| sorted([self.lists()[at], other.lists()[at]].concat()));
        let clashes = |terms: &[Term]| terms.windows(2).any(|pair| pair[0] == !pair[1]);
        (!clashes(&now) && !clashes(&later)).then_some(Self { now, later, postponed })
    }
}

fn sorted(mut terms: Vec<Term>) -> Vec<Term> {
    terms.sort_unstable();
    terms.dedup();
    terms
}

pub(super) struct Tableau<'a> {
    pub terms: &'a mut Terms,
    budget: &'a Budget,
    known: FxHashMap<Term, Vec<Way>>,
    bytes: usize,
    lease: Lease,
}

impl<'a> Tableau<'a> {
    pub fn new(terms: &'a mut Terms, budget: &'a Budget) -> Self {
        Self { terms, budget, known: FxHashMap::default(), bytes: 0, lease: budget.lease() }
    }

    /// The ways to meet all the obligations.
    pub fn ways_of_all(&mut self, obligations: &[Term]) -> Result<Vec<Way>, Stop> {
        obligations.iter().try_fold(vec![Way::default()], |ways, &term| {
            let more = self.ways(term)?;
            self.both(&ways, &more)
        })
    }

    /// Leaves out each obligation that a `release` among the others unfolds anyway. It would not do to leave out all
    /// that the others imply: an `until` that is never unfolded is never seen to be put off.
    pub fn essential(&self, obligations: &[Term]) -> Vec<Term> {
        let kept = |&term: &Term| match *self.terms.shape(term) {
            Shape::Release(_, kept) => self.terms.conjuncts(kept),
            _ => Vec::new(),
        };
        let unfolded = sorted(obligations.iter().flat_map(kept).collect());
        obligations.iter().copied().filter(|term| unfolded.binary_search(term).is_err()).collect()
    }

    fn ways(&mut self, term: Term) -> Result<Vec<Way>, Stop> {
        if let Some(ways) = self.known.get(&term) {
            return Ok(ways.clone());
        }
        let again = |postponed: Vec<Term>| [Way { now: Vec::new(), later: vec![term], postponed }];
        let ways = match self.terms.shape(term).clone() {
            _ if term == Term::FALSE => Vec::new(),
            _ if self.terms.is_guard(term) => vec![Way { now: sorted(self.terms.conjuncts(term)), ..Way::default() }],
            Shape::Next(inner) => vec![Way { later: sorted(self.terms.conjuncts(inner)), ..Way::default() }],
            Shape::All(parts) => self.ways_of_all(&parts)?,
            Shape::Any(parts) => {
                let (guards, mut choices): (Vec<_>, Vec<_>) =
                    parts.iter().partition(|&&part| self.terms.is_guard(part));
                choices.push(self.terms.any(guards));
                let each = choices.into_iter().map(|choice| self.ways(choice)).collect::<Result<Vec<_>, _>>()?;
                self.least(each.concat())?
            }
            Shape::Until(before, goal) => {
                let (waiting, arriving) = (self.ways(before)?, self.ways(goal)?);
                let waiting = self.both(&waiting, &again(vec![term]))?;
                self.least([arriving, waiting].concat())?
            }
            Shape::Release(end, kept) => {
                let (ending, keeping) = (self.ways(end)?, self.ways(kept)?);
                self.both(&keeping, &[&ending[..], &again(Vec::new())].concat())?
            }
            Shape::Atom(..) | Shape::SomeRun(_) | Shape::EveryRun(_) => unreachable!("these are guards"),
        };
        self.known.insert(term, ways.clone());
        Ok(ways)
    }

    fn both(&mut self, first: &[Way], second: &[Way]) -> Result<Vec<Way>, Stop> {
        let mut joined = Vec::new();
        for (one, other) in first.iter().flat_map(|one| second.iter().map(move |other| (one, other))) {
            let size = one.size() + other.size();
            self.budget.spend(40 + 4 * size)?;
            // The automaton's states and edges are made of these, so the count covers them too.
            self.bytes += 2 * size_of::<Way>() + 8 * size;
            self.lease.resize(self.bytes.next_multiple_of(1 << 14))?;
            joined.extend(one.and(other));
        }
        self.least(joined)
    }

    fn least(&self, mut ways: Vec<Way>) -> Result<Vec<Way>, Stop> {
        ways.sort_by_key(Way::size);
        let mut kept: Vec<Way> = Vec::new();
        for way in ways {
            self.budget.spend(4 * kept.len())?;
            if !kept.iter().any(|easier| easier.asks_no_more_than(&way)) {
                kept.push(way);
            }
        }
        Ok(kept)
    }
}
