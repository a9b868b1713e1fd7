//! The cheap invariants: semiflows, and then which two places can be marked at once. The other engines go on to use
//! both.
//!
//! **Proves** bounds on places, and so bounded and safe, transitions dead, and goals out of reach.
//!
//! **Sound** because a semiflow is a sum of tokens that no firing changes, which the checker confirms. The relation on
//! pairs holds at the start and is closed under firing, so a count or a pair outside it is never reached (Kovalyov and
//! Esparza, "A polynomial algorithm to compute the concurrency relation of free-choice signal transition graphs").
//!
//! **Costs** a sparse Gaussian elimination, and a bit for each pair of places. Both give up at a fixed effort.

use std::sync::Arc;

use crate::board::{Board, Fact};
use crate::budget::{Budget, allowed};
use crate::query::{Method, Stop};
use crate::relax::{Pairs, flows};
use crate::search::{Demand, Target, demands_of};
use crate::tuning::explicit::MOST_DEMANDS;
use crate::tuning::invariant::{PAIRS_EFFORT, SEMIFLOWS_EFFORT};

pub(crate) fn run(board: &Board, budget: &Budget) -> Result<(), Stop> {
    if board.pairs.get().is_none() {
        compute(board, budget)?;
    }
    board.known_pairs().map_or(Ok(()), |pairs| rule_out_goals(board, pairs, budget))
}

/// Most claims of mutual exclusion end here.
fn rule_out_goals(board: &Board, pairs: &Pairs, budget: &Budget) -> Result<(), Stop> {
    for goal in board.open_goals() {
        budget.spend_each(MOST_DEMANDS, board.goals[goal].cost())?;
        let demands = demands_of(&board.goals[goal]);
        budget.spend_wide(demands.iter().map(|demand| 4 * (demand.len() as u64).pow(2)).sum())?;
        let is_allowed = |demand: &Demand| {
            let needs = || demand.iter().map(|arc| (arc.place, arc.weight));
            needs().all(|one| needs().all(|other| pairs.allows_covering(one, other)))
        };
        if !demands.iter().any(is_allowed) {
            board.settle_goal(goal, Method::Pairs, None);
        }
    }
    Ok(())
}

fn compute(board: &Board, budget: &Budget) -> Result<(), Stop> {
    // Other engines wait for the pairs, so they must hear of it where there will be none.
    let (pairs, outcome) = match budget.look_for(PAIRS_EFFORT, || find(board, budget)) {
        Ok(pairs) => (pairs, Ok(())),
        Err(stop @ (Stop::Memory | Stop::Overflow)) => (None, Err(stop)),
        Err(stop) => return Err(stop),
    };
    board.pairs.get_or_init(|| pairs.map(Arc::new));
    outcome
}

/// `None` where the net is too large for the relation.
fn find(board: &Board, budget: &Budget) -> Result<Option<Pairs>, Stop> {
    let net = &board.net;
    let flows = budget.within(allowed(SEMIFLOWS_EFFORT, net), || flows(net, budget))?.unwrap_or_default();
    for flow in flows.into_iter().filter(|flow| flow.iter().all(|term| term.1 > 0)) {
        let weights = flow.into_iter().map(|(place, weight)| (place, i128::from(weight).into())).collect();
        board.bound_by(weights, budget)?;
    }
    let bounds = board.known().bounds.clone();
    let Some(pairs) = Pairs::of(net, net.initial_marking(), &bounds, budget)? else { return Ok(None) };
    board.tell(Fact::Dead(net.transition_ids().filter(|&id| !pairs.may_fire[id]).collect(), Method::Pairs));
    let bounds = net.place_ids().filter_map(|place| Some((place, pairs.bound(place)?)));
    board.tell(Fact::Bounds(bounds.collect(), Method::Pairs));
    Ok(Some(pairs))
}
