//! Minimal siphons and traps, by SAT.
//!
//! The solver only ever decides to leave a place out. Every place of a model is then forced by those decisions, so no
//! smaller model exists, and one clause that forbids its supersets leads on to the next.

use batsat::{Callbacks, Lit, Solver, SolverInterface, SolverOpts, lbool};
use petrel_net::{Arc, Net, PlaceId, Tokens, TransitionId};

use super::MOST_LISTED;
use crate::Stop;
use crate::budget::Budget;
use crate::tuning::structure::LIST_EFFORT;
use crate::tuning::structure::LONGEST_CLAUSE;

const WORK_PER_LITERAL: usize = 20;

/// Minimal siphons or traps, each sorted. There can be exponentially many, so the list may stop short.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct PlaceSets {
    pub minimal: Vec<Vec<PlaceId>>,
    pub complete: bool,
}

pub(crate) fn minimal_siphons(net: &Net, budget: &Budget) -> PlaceSets {
    minimal_sets(net, Net::producers, Net::pre, budget)
}

pub(super) fn minimal_traps(net: &Net, budget: &Budget) -> PlaceSets {
    minimal_sets(net, Net::consumers, Net::post, budget)
}

type TransitionsOf = fn(&Net, PlaceId) -> &[(TransitionId, Tokens)];
type PlacesOf = fn(&Net, TransitionId) -> &[Arc];

/// The minimal sets that hold, for each of the `transitions_of` a member, one of the `places_of` that transition.
fn minimal_sets(net: &Net, transitions_of: TransitionsOf, places_of: PlacesOf, budget: &Budget) -> PlaceSets {
    let mut minimal = Vec::new();
    let listed = Formula::new(net, transitions_of, places_of, budget)
        .and_then(|mut formula| budget.within(LIST_EFFORT, || formula.list(&mut minimal)));
    minimal.sort_unstable();
    PlaceSets { minimal, complete: listed == Ok(Some(true)) }
}

struct Paying<'a>(&'a Budget);

impl Callbacks for Paying<'_> {
    fn stop(&self) -> bool {
        self.0.spend(WORK_PER_LITERAL).is_err()
    }
}

struct Formula<'a> {
    solver: Solver<Paying<'a>>,
    /// For each place, that it is in the set.
    members: Vec<Lit>,
    budget: &'a Budget,
}

impl<'a> Formula<'a> {
    fn new(net: &Net, transitions_of: TransitionsOf, places_of: PlacesOf, budget: &'a Budget) -> Result<Self, Stop> {
        let mut solver = Solver::new(SolverOpts::default(), Paying(budget));
        let members = net.place_ids().map(|_| Lit::new(solver.new_var(lbool::FALSE, true), true)).collect();
        let mut formula = Self { solver, members, budget };
        let mut met = Vec::with_capacity(net.transitions().len());
        for transition in net.transition_ids() {
            let places = places_of(net, transition).iter().map(|arc| formula.members[arc.place]).collect();
            met.push(formula.any(places)?);
        }
        for place in net.place_ids() {
            for &(transition, _) in transitions_of(net, place) {
                formula.require(vec![!formula.members[place], met[transition]])?;
            }
        }
        formula.require(formula.members.clone())?;
        Ok(formula)
    }

    /// Whether `found` has got every set.
    fn list(&mut self, found: &mut Vec<Vec<PlaceId>>) -> Result<bool, Stop> {
        loop {
            let before = self.solver.num_propagations();
            let answer = self.solver.solve_limited(&[]);
            if answer == lbool::FALSE {
                return Ok(true);
            }
            self.budget.spend_wide((self.solver.num_propagations() - before) * WORK_PER_LITERAL as u64)?;
            if answer != lbool::TRUE || found.len() == MOST_LISTED {
                return Ok(false);
            }
            let is_member = |place: &PlaceId| self.solver.value_lit(self.members[*place]) == lbool::TRUE;
            let set: Vec<_> = (0..self.members.len()).filter(is_member).collect();
            let one_less = set.iter().map(|&place| !self.members[place]).collect();
            found.push(set);
            self.budget.spend(self.members.len())?;
            self.require(one_less)?;
        }
    }

    fn require(&mut self, clause: Vec<Lit>) -> Result<(), Stop> {
        let mut clause = self.shortened(clause)?;
        self.solver.add_clause_reuse(&mut clause);
        self.budget.spend((1 + clause.len()) * WORK_PER_LITERAL)
    }

    fn shortened(&mut self, mut clause: Vec<Lit>) -> Result<Vec<Lit>, Stop> {
        while clause.len() > LONGEST_CLAUSE {
            clause = clause.chunks(LONGEST_CLAUSE / 2).map(|part| self.any(part.to_vec())).collect::<Result<_, _>>()?;
        }
        Ok(clause)
    }

    /// A literal that holds iff one of `literals` does. It follows from them, and is never a decision.
    fn any(&mut self, literals: Vec<Lit>) -> Result<Lit, Stop> {
        let mut literals = self.shortened(literals)?;
        if let [only] = literals[..] {
            return Ok(only);
        }
        let any = Lit::new(self.solver.new_var(lbool::UNDEF, false), true);
        literals.iter().try_for_each(|&literal| self.require(vec![!literal, any]))?;
        literals.push(!any);
        self.solver.add_clause_reuse(&mut literals);
        Ok(any)
    }
}
