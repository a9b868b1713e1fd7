//! Walks somewhere, then proves that a transition is dead from there, or that there is no way back.
//!
//! **Refutes** live and reversible, in nets that have no deadlock to show it.
//!
//! **Sound** because the walk is replayed, and what is proved at its end holds for every run from there: some places
//! never gain a token, a trap that began empty is marked, the state equation has no way home, the pairs exclude it, or
//! a search runs out of markings. The checker confirms the first two.
//!
//! **Costs** a walk and a pass over the net for each try. The dearer proofs come at doubling intervals.

use petrel_net::{Net, PlaceId, Tokens, TransitionId};

use crate::board::Board;
use crate::budget::Budget;
use crate::query::Property::*;
use crate::query::{Evidence, Method, Stop};
use crate::relax::{Pairs, StateEquation, violated_trap};
use crate::search::{Exactly, Walker, reach};
use crate::structure::Closed;
use crate::tuning::explicit::STRANDED_EFFORT;

pub(crate) fn run(board: &Board, budget: &Budget) -> Result<(), Stop> {
    let net = &board.net;
    let (mut walker, mut equation) = (Walker::new(net, 2 + budget.attempt()), StateEquation::new(net, budget)?);
    for run in 1u64.. {
        walker.restart(&[])?;
        while walker.step(budget)?.is_some() {}
        let (end, effort) = (End { board, walker: &walker, budget }, STRANDED_EFFORT * run);
        let is_lost = end.by_siphons_and_traps()?;
        if run.is_power_of_two() && board.wants(Reversible) {
            let solve = || can_return(net, &mut equation, walker.stepper.marking(), &is_lost, budget);
            if budget.within(effort, solve)? == Some(false) {
                end.has_no_way_back(Method::StateEquation, None);
            }
        }
        if run.is_power_of_two() && run >= 4 {
            budget.within(4 * effort, || end.by_pairs())?;
            budget.within(effort / 2, || end.by_search())?;
        }
    }
    Ok(())
}

/// The marking at which a walk has ended.
struct End<'a> {
    board: &'a Board,
    walker: &'a Walker<'a>,
    budget: &'a Budget,
}

impl End<'_> {
    /// Gives, for each transition, whether it is shown never to fire from here.
    fn by_siphons_and_traps(&self) -> Result<Vec<bool>, Stop> {
        let (net, marking) = (&self.board.net, self.walker.stepper.marking());
        let (starving, dead) = (Closed::starving(net, marking, self.budget)?, self.board.dead_transitions());
        let is_lost: Vec<_> = net.transition_ids().map(|id| dead[id] || starving.starves(id)).collect();
        self.has_lost(|transition| is_lost[transition], Method::Siphons, Some(&starving));
        let empty_at_home = net.initial_marking().iter().map(|&tokens| tokens == 0).collect();
        if let Some(trap) = violated_trap(net, marking, empty_at_home, &is_lost, self.budget)? {
            // A trap that leans on what is lost only from here on is more than the checker can confirm.
            self.has_no_way_back(Method::Siphons, (is_lost == dead).then_some(trap));
        }
        Ok(is_lost)
    }

    fn by_pairs(&self) -> Result<(), Stop> {
        let (net, bounds) = (&self.board.net, self.board.known().bounds.clone());
        if let Some(pairs) = Pairs::of(net, self.walker.stepper.marking(), &bounds, self.budget)? {
            self.has_lost(|transition| !pairs.may_fire[transition], Method::Pairs, None);
            if pairs.clashes(net.initial_marking()).next().is_some() {
                self.has_no_way_back(Method::Pairs, None);
            }
        }
        Ok(())
    }

    fn by_search(&self) -> Result<(), Stop> {
        let net = &self.board.net;
        let search =
            || reach(net, self.walker.stepper.marking(), &Exactly::new(net, net.initial_marking()), self.budget);
        if self.board.wants(Reversible) && search()?.is_none() {
            self.has_no_way_back(Method::StubbornSearch, None);
        }
        Ok(())
    }

    fn has_lost(&self, is_lost: impl Fn(TransitionId) -> bool, method: Method, starving: Option<&Closed>) {
        let lost: Vec<_> = self.board.net.transition_ids().filter(|&transition| is_lost(transition)).collect();
        // One that can fire from the start makes the better witness, as it rules out a way back too.
        let could_fire = {
            let known = self.board.known();
            lost.iter().find(|&&transition| known.can_fire[transition] == Some(true))
        };
        if let Some(&transition) = could_fire.or(lost.first()).filter(|_| self.board.wants(Live)) {
            let (sequence, starving) = (self.walker.sequence(..), starving.map(Closed::places));
            self.board.refute(Live, method, Evidence::Lost { sequence, transition, starving });
        }
        if could_fire.is_some() {
            self.has_no_way_back(method, None);
        }
    }

    fn has_no_way_back(&self, method: Method, trap: Option<Vec<PlaceId>>) {
        if self.board.wants(Reversible) {
            self.board.refute(Reversible, method, Evidence::NoWayBack { sequence: self.walker.sequence(..), trap });
        }
    }
}

/// Whether the state equation has a way from the marking to the initial one, without the transitions that are lost.
fn can_return(
    net: &Net,
    equation: &mut StateEquation,
    marking: &[Tokens],
    is_lost: &[bool],
    budget: &Budget,
) -> Result<bool, Stop> {
    equation.simplex.push();
    net.transition_ids().filter(|&transition| is_lost[transition]).for_each(|lost| equation.forbid(lost));
    for place in net.place_ids() {
        let (change, gap) = (equation.change(place), net.initial_marking()[place] - marking[place]);
        equation.simplex.at_least(change, gap, 0);
        equation.simplex.at_most(change, gap, 0);
    }
    let solvable = equation.simplex.check(budget);
    equation.simplex.pop();
    solvable
}
