//! Looks for a marking that meets some clauses and that no invariant excludes. A SAT solver proposes; pairs, traps and
//! the state equation object, in that order of cost, and each objection becomes a clause.

use std::cell::Cell;
use std::collections::BTreeMap;

use batsat::{Callbacks, Lit, Solver, SolverInterface, SolverOpts, lbool};
use dashu_int::IBig;
use petrel_net::{Condition, Marking, Net, PlaceId, Tokens, TransitionId};

use super::congruences::{Congruence, congruences};
use super::state_equation::GIVEN;
use super::{Pairs, StateEquation, Window, violated_trap};
use crate::Stop;
use crate::budget::{Budget, Lease};
use crate::linear::Var;
use crate::tuning::invariant::CONGRUENCES_EFFORT;

/// What is already known about a net, for the oracle to build on.
pub(crate) struct Lemmas<'a> {
    pub net: &'a Net,
    pub bounds: Vec<Option<Tokens>>,
    pub dead: Vec<bool>,
    pub pairs: Option<&'a Pairs>,
}

/// A solution of the state equation, which may or may not be reachable.
pub(crate) struct Candidate {
    pub marking: Marking,
    /// Rounded up.
    pub firings: Vec<Tokens>,
}

struct Paying<'a> {
    budget: &'a Budget,
    stop: Cell<Option<Stop>>,
}

impl Callbacks for Paying<'_> {
    fn stop(&self) -> bool {
        self.stop.set(self.budget.spend(20).err());
        self.stop.get().is_some()
    }
}

/// A weighted sum of places, with a literal for each "at least" that has come up. The first sums are the places.
struct Sum {
    change: Var,
    initial: IBig,
    thresholds: BTreeMap<i128, Lit>,
}

pub(crate) struct Oracle<'a> {
    net: &'a Net,
    pairs: Option<&'a Pairs>,
    budget: &'a Budget,
    bounds: Vec<Option<Tokens>>,
    dead: Vec<bool>,
    sat: Solver<Paying<'a>>,
    truth: Lit,
    equation: StateEquation,
    sums: Vec<Sum>,
    /// Found when a solution first has a fraction of a firing.
    congruences: Option<Vec<Congruence>>,
    literals: usize,
    lease: Lease,
}

impl<'a> Oracle<'a> {
    pub fn new(Lemmas { net, bounds, dead, pairs }: Lemmas<'a>, budget: &'a Budget) -> Result<Self, Stop> {
        let equation = StateEquation::without(net, &dead, budget)?;
        let mut sat = Solver::new(SolverOpts::default(), Paying { budget, stop: Cell::new(None) });
        let truth = Lit::new(sat.new_var_default(), true);
        sat.add_clause_reuse(&mut vec![truth]);
        let sum = |place| Sum {
            change: equation.change(place),
            initial: net.initial_marking()[place].into(),
            thresholds: BTreeMap::new(),
        };
        let (sums, lease) = (net.place_ids().map(sum).collect(), budget.lease());
        let mut oracle = Self {
            net,
            pairs,
            budget,
            bounds,
            dead,
            sat,
            truth,
            equation,
            sums,
            congruences: None,
            literals: 0,
            lease,
        };
        for place in net.place_ids() {
            budget.spend(100)?;
            oracle.at_least(place, 1);
            if let Some(bound) = oracle.bounds[place] {
                let most = bound - net.initial_marking()[place];
                oracle.equation.simplex.at_most(oracle.sums[place].change, most, GIVEN);
            }
        }
        Ok(oracle)
    }

    /// The literal for "the place holds at least so many tokens".
    pub fn at_least(&mut self, place: PlaceId, tokens: i128) -> Lit {
        match self.bounds[place] {
            _ if tokens <= 0 => self.truth,
            Some(bound) if tokens > bound.into() => !self.truth,
            _ => self.threshold(place, tokens),
        }
    }

    fn threshold(&mut self, sum: usize, least: i128) -> Lit {
        let thresholds = &self.sums[sum].thresholds;
        if let Some(&known) = thresholds.get(&least) {
            return known;
        }
        let weaker = thresholds.range(..least).next_back().map(|entry| *entry.1);
        let stronger = thresholds.range(least..).next().map(|entry| *entry.1);
        let literal = self.fresh();
        weaker.into_iter().for_each(|weaker| self.require(vec![!literal, weaker]));
        stronger.into_iter().for_each(|stronger| self.require(vec![!stronger, literal]));
        self.sums[sum].thresholds.insert(least, literal);
        literal
    }

    pub fn fresh(&mut self) -> Lit {
        Lit::new(self.sat.new_var_default(), true)
    }

    pub fn require(&mut self, mut clause: Vec<Lit>) {
        self.literals += 8 + clause.len();
        self.sat.add_clause_reuse(&mut clause);
    }

    /// The literals that all hold exactly where the transition is enabled.
    pub fn guards(&mut self, transition: TransitionId) -> Vec<Lit> {
        let net = self.net;
        let mut guards: Vec<_> =
            net.pre(transition).iter().map(|arc| self.at_least(arc.place, arc.weight.into())).collect();
        guards.extend(net.inhibitors(transition).iter().map(|arc| !self.at_least(arc.place, arc.weight.into())));
        guards
    }

    /// A clause that holds where some place is outside its window.
    pub fn outside(&mut self, windows: impl IntoIterator<Item = (PlaceId, Window)>) -> Vec<Lit> {
        let mut clause = Vec::new();
        for (place, window) in windows {
            clause.push(!self.at_least(place, window.least));
            clause.extend(window.most.map(|most| self.at_least(place, most + 1)));
        }
        clause
    }

    /// Strikes out the markings that agree with this one on the given places.
    pub fn exclude(&mut self, marking: &[Tokens], places: impl IntoIterator<Item = PlaceId>) {
        let exactly = |tokens: i128| Window { least: tokens, most: Some(tokens), change: 0 };
        let clause = self.outside(places.into_iter().map(|place| (place, exactly(marking[place].into()))));
        self.require(clause);
    }

    /// A literal that can hold only where the condition does.
    pub fn implying(&mut self, condition: &Condition) -> Result<Lit, Stop> {
        let parts = match condition {
            Condition::AtMost { terms, bound } => return self.at_most(terms, *bound),
            Condition::All(parts) | Condition::Any(parts) => parts,
        };
        let parts = parts.iter().map(|part| self.implying(part)).collect::<Result<Vec<_>, _>>()?;
        let whole = self.fresh();
        match condition {
            Condition::All(_) => parts.into_iter().for_each(|part| self.require(vec![!whole, part])),
            _ => self.require(parts.into_iter().chain([!whole]).collect()),
        }
        Ok(whole)
    }

    fn at_most(&mut self, terms: &[(PlaceId, i128)], bound: i128) -> Result<Lit, Stop> {
        let above = bound.checked_add(1).ok_or(Stop::Overflow)?;
        Ok(match terms[..] {
            [(place, 1)] => !self.at_least(place, above),
            [(place, -1)] => self.at_least(place, 1i128.checked_sub(above).ok_or(Stop::Overflow)?),
            _ => {
                let row: Vec<_> = terms.iter().map(|&(place, factor)| (self.equation.change(place), factor)).collect();
                let change = self.equation.simplex.row(row, self.budget)?;
                let initial = terms.iter().map(|&(place, factor)| &self.sums[place].initial * factor).sum();
                self.sums.push(Sum { change, initial, thresholds: BTreeMap::new() });
                !self.threshold(self.sums.len() - 1, above)
            }
        })
    }

    /// `None` proves that no reachable marking meets the clauses and the assumptions.
    pub fn find(&mut self, assumptions: &[Lit]) -> Result<Option<Candidate>, Stop> {
        loop {
            self.lease.resize(8 * self.literals + 200 * self.sat.num_clauses() as usize)?;
            let before = self.sat.num_propagations();
            let answer = self.sat.solve_limited(assumptions);
            self.budget.spend_wide(8 * (self.sat.num_propagations() - before) + 10 * self.sums.len() as u64)?;
            if answer == lbool::FALSE {
                return Ok(None);
            } else if answer != lbool::TRUE {
                return Err(self.sat.cb().stop.get().unwrap_or(Stop::Work));
            }
            let least =
                |sum: &Sum| sum.thresholds.iter().rev().find(|entry| self.holds(*entry.1)).map_or(0, |entry| *entry.0);
            let floor: Marking = self.sums[..self.bounds.len()].iter().map(|sum| least(sum).min(2) as Tokens).collect();
            if !(self.object_with_pairs(&floor)? || self.object_with_trap(&floor)?)
                && let Some(candidate) = self.solve_equation()?
            {
                return Ok(Some(candidate));
            }
        }
    }

    fn holds(&self, literal: Lit) -> bool {
        self.sat.value_lit(literal) == lbool::TRUE
    }

    fn object_with_pairs(&mut self, marking: &[Tokens]) -> Result<bool, Stop> {
        let Some(pairs) = self.pairs else { return Ok(false) };
        self.budget.spend(marking.len() * (4 + marking.len() / 32))?;
        let clashes: Vec<_> = pairs.clashes(marking).collect();
        for &(first, second) in &clashes {
            let mut clause = Vec::new();
            for place in [first, second] {
                clause.push(!self.at_least(place, marking[place].into()));
                clause.extend((marking[place] < 2).then(|| self.at_least(place, (marking[place] + 1).into())));
            }
            self.require(clause);
        }
        Ok(!clashes.is_empty())
    }

    fn object_with_trap(&mut self, marking: &[Tokens]) -> Result<bool, Stop> {
        let mut empty: Vec<_> = marking.iter().map(|&tokens| tokens == 0).collect();
        let mut found = false;
        while let Some(trap) =
            violated_trap(self.net, self.net.initial_marking(), empty.clone(), &self.dead, self.budget)?
        {
            trap.iter().for_each(|&place| empty[place] = false);
            let clause = trap.into_iter().map(|place| self.at_least(place, 1)).collect();
            self.require(clause);
            found = true;
        }
        Ok(found)
    }

    /// `None` where a clause or a threshold was added instead.
    fn solve_equation(&mut self) -> Result<Option<Candidate>, Stop> {
        let mut asserted = Vec::new();
        self.equation.simplex.push();
        for sum in &self.sums {
            let holds = |entry: &(&i128, &Lit)| self.sat.value_lit(*entry.1) == lbool::TRUE;
            if let Some((&least, &literal)) = sum.thresholds.iter().rev().find(holds) {
                self.equation.simplex.at_least(sum.change, IBig::from(least) - &sum.initial, asserted.len());
                asserted.push(literal);
            }
            if let Some((&least, &literal)) = sum.thresholds.iter().find(|entry| !holds(entry)) {
                self.equation.simplex.at_most(sum.change, IBig::from(least) - 1 - &sum.initial, asserted.len());
                asserted.push(!literal);
            }
        }
        let outcome = self.equation.simplex.check(self.budget).and_then(|feasible| {
            if feasible {
                return self.read_solution();
            }
            let blamed = self.equation.simplex.conflict().iter().filter_map(|culprit| asserted.get(culprit.tag));
            self.require(blamed.map(|&literal| !literal).collect());
            Ok(None)
        });
        self.equation.simplex.pop();
        outcome
    }

    fn read_solution(&mut self) -> Result<Option<Candidate>, Stop> {
        self.budget.spend(20 * (self.bounds.len() + self.dead.len()))?;
        let simplex = &self.equation.simplex;
        let tokens = |sum: &Sum| Tokens::try_from(simplex.floor(sum.change) + &sum.initial).map_err(|_| Stop::Overflow);
        let marking = self.sums[..self.bounds.len()].iter().map(tokens).collect::<Result<Marking, _>>()?;
        if let Some(place) = self.net.place_ids().find(|&place| !simplex.is_whole(self.sums[place].change)) {
            self.threshold(place, i128::from(marking[place]) + 1);
            return Ok(None);
        }
        let count =
            |var| Tokens::try_from(simplex.floor(var) + u8::from(!simplex.is_whole(var))).unwrap_or(Tokens::MAX);
        let firings = self.net.transition_ids().map(|transition| count(self.equation.firings(transition))).collect();
        let is_whole = self.net.transition_ids().all(|transition| simplex.is_whole(self.equation.firings(transition)));
        Ok((is_whole || !self.object_with_congruence(&marking)?).then_some(Candidate { marking, firings }))
    }

    fn object_with_congruence(&mut self, marking: &[Tokens]) -> Result<bool, Stop> {
        if self.congruences.is_none() {
            self.congruences = Some(
                self.budget.within(CONGRUENCES_EFFORT, || congruences(self.net, self.budget))?.unwrap_or_default(),
            );
        }
        let broken = self.congruences.iter().flatten().filter(|sum| sum.separates(self.net.initial_marking(), marking));
        let supports: Vec<Vec<_>> = broken.map(|sum| sum.factors.iter().map(|term| term.0).collect()).collect();
        supports.iter().for_each(|places| self.exclude(marking, places.iter().copied()));
        Ok(!supports.is_empty())
    }
}
