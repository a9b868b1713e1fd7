//! Walks somewhere, then proves that a transition is dead from there, or that there is no way back.

use petrel_net::{Net, Tokens};

use crate::Property::*;
use crate::board::Board;
use crate::budget::Budget;
use crate::relax::{Pairs, StateEquation, may_fire, violated_trap};
use crate::search::{Exactly, Walker, reach};
use crate::{Method, Stop, Witness};

/// What a proof found out about a marking.
struct Loss {
    may_fire: Vec<bool>,
    no_way_back: bool,
    method: Method,
}

pub(crate) fn run(board: &Board, budget: &Budget) -> Result<(), Stop> {
    let net = &board.net;
    let (mut walker, mut equation) = (Walker::new(net, 2), StateEquation::new(net, budget)?);
    for run in 1u64.. {
        walker.restart(&[])?;
        while walker.step(budget)?.is_some() {}
        let marking = walker.stepper.marking();
        let mut loss = by_siphons_and_traps(board, marking, budget)?;
        // The dearer proofs come at doubling intervals, so that walking keeps its part of the time.
        let effort = 500_000 * run;
        if run.is_power_of_two() && board.wants(Reversible) && !loss.no_way_back {
            let solvable = budget.within(effort, || can_return(net, &mut equation, marking, &loss.may_fire, budget))?;
            (loss.no_way_back, loss.method) = (solvable == Some(false), Method::StateEquation);
        }
        report(board, &walker, &loss);
        if run.is_power_of_two() && run >= 4 {
            if let Some(Some(loss)) = budget.within(4 * effort, || by_pairs(board, marking, budget))? {
                report(board, &walker, &loss);
            }
            let home = Exactly::new(net, net.initial_marking());
            if board.wants(Reversible)
                && budget.within(effort / 2, || reach(net, marking, &home, budget))? == Some(None)
            {
                board.refute(Reversible, Method::StubbornSearch, Witness::after(walker.sequence(..)));
            }
        }
    }
    Ok(())
}

fn report(board: &Board, walker: &Walker, loss: &Loss) {
    let dead = board.net.transition_ids().filter(|&transition| !loss.may_fire[transition]);
    let lost = {
        let known = board.known();
        dead.clone().find(|&transition| known.can_fire[transition] == Some(true))
    };
    if let Some(transition) = lost.or(dead.clone().next()).filter(|_| board.wants(Live)) {
        board.refute(
            Live,
            loss.method,
            Witness { transition: Some(transition), ..Witness::after(walker.sequence(..)) },
        );
    }
    if (loss.no_way_back || lost.is_some()) && board.wants(Reversible) {
        board.refute(Reversible, loss.method, Witness::after(walker.sequence(..)));
    }
}

fn by_siphons_and_traps(board: &Board, marking: &[Tokens], budget: &Budget) -> Result<Loss, Stop> {
    let net = &board.net;
    budget.spend(marking.len() + 12 * net.transitions().len())?;
    let mut may_fire = may_fire(net, marking);
    may_fire.iter_mut().zip(&board.known().can_fire).for_each(|(may, can)| *may &= *can != Some(false));
    let dead: Vec<_> = may_fire.iter().map(|fires| !fires).collect();
    let empty_at_home = net.initial_marking().iter().map(|&tokens| tokens == 0).collect();
    let no_way_back = violated_trap(net, marking, empty_at_home, &dead, budget)?.is_some();
    Ok(Loss { may_fire, no_way_back, method: Method::Siphons })
}

fn can_return(
    net: &Net,
    equation: &mut StateEquation,
    marking: &[Tokens],
    may_fire: &[bool],
    budget: &Budget,
) -> Result<bool, Stop> {
    equation.simplex.push();
    net.transition_ids().filter(|&transition| !may_fire[transition]).for_each(|dead| equation.forbid(dead));
    for place in net.place_ids() {
        let (change, gap) = (equation.change(place), net.initial_marking()[place] - marking[place]);
        equation.simplex.at_least(change, gap, 0);
        equation.simplex.at_most(change, gap, 0);
    }
    let solvable = equation.simplex.check(budget);
    equation.simplex.pop();
    solvable
}

fn by_pairs(board: &Board, marking: &[Tokens], budget: &Budget) -> Result<Option<Loss>, Stop> {
    let bounds = board.known().bounds.clone();
    Ok(Pairs::of(&board.net, marking, &bounds, budget)?.map(|pairs| {
        let no_way_back = pairs.clashes(board.net.initial_marking()).next().is_some();
        Loss { may_fire: pairs.may_fire, no_way_back, method: Method::Pairs }
    }))
}
