//! Ceilings for the sums whose greatest value is asked for, and walks that try to reach them.
//!
//! **Proves** that a sum never passes a number: first by one linear program, and then, where runs stay below that, by
//! the oracle, which also knows traps, pairs and whole numbers.
//!
//! **Sound** because every reachable marking solves the state equation. The program's dual solution is an invariant
//! that outweighs the sum, which the checker confirms.
//!
//! **Costs** a linear program for each sum, and a few calls of the oracle for each that this leaves open.

use std::collections::BTreeMap;

use dashu_int::IBig;
use petrel_net::Tokens;

use crate::board::{Board, Fact, Peak};
use crate::budget::Budget;
use crate::linear::{Optimum, Side};
use crate::query::{Integer, Invariant, Method, Stop, at_least};
use crate::relax::{Oracle, StateEquation};
use crate::search::{Stepper, realise};
use crate::tuning::invariant::FIRST_QUESTION_EFFORT;

const METHOD: Method = Method::StateEquation;

pub(crate) fn run(board: &Board, budget: &Budget) -> Result<(), Stop> {
    board.open_sums().into_iter().for_each(|sum| by_known_bounds(board, sum));
    let mut equation = StateEquation::without(&board.net, &board.dead_transitions(), budget)?;
    for sum in board.open_sums() {
        by_program(board, sum, &mut equation, budget)?;
    }
    let (mut oracle, mut effort) = (Oracle::new(board.lemmas(), budget)?, FIRST_QUESTION_EFFORT);
    // Other engines keep raising the floors, and each new floor is a new question.
    while board.has_open_sums() {
        for sum in board.open_sums() {
            budget.within(effort, || by_oracle(board, sum, &mut oracle, effort, budget))?;
        }
        budget.spend(100)?;
        effort = effort.saturating_mul(2);
    }
    Ok(())
}

/// Each place at its own bound. That is often exact where the sum is of one place, and costs nothing.
fn by_known_bounds(board: &Board, sum: usize) {
    let known = board.known();
    let add = |total: i128, &(place, factor): &(usize, i128)| {
        total.checked_add(if factor < 0 { 0 } else { factor.checked_mul(known.bounds[place]?.into())? })
    };
    let most = board.sums[sum].terms.iter().try_fold(board.sums[sum].constant, add);
    drop(known);
    most.into_iter().for_each(|most| board.tell(Fact::Sum(sum, Peak::AtMost(most), METHOD)));
}

fn by_program(board: &Board, sum: usize, equation: &mut StateEquation, budget: &Budget) -> Result<(), Stop> {
    let (net, terms) = (&board.net, &board.sums[sum].terms);
    let row: Vec<_> = terms.iter().map(|&(place, factor)| (equation.change(place), factor)).collect();
    let growth = equation.simplex.row(row, budget)?;
    let Optimum::At(greatest) = equation.simplex.maximise(growth, budget)? else { return Ok(()) };
    budget.spend(20 * net.transitions().len())?;
    let count = |id| Tokens::try_from(equation.simplex.value(equation.firings(id)).ceil()).unwrap_or(Tokens::MAX);
    let firings: Vec<_> = net.transition_ids().map(count).collect();
    let start = board.sums[sum].at(net.initial_marking()).ok_or(Stop::Overflow)?;
    let Ok(most) = i128::try_from(greatest.floor() + start) else { return Ok(()) };

    // To ask for one more is a conflict, whose multipliers are the invariant.
    equation.simplex.push();
    equation.simplex.at_least(growth, greatest.floor() + 1, 0);
    let is_possible = equation.simplex.check(budget);
    let (mut weights, mut scale) = (BTreeMap::<_, IBig>::new(), IBig::ZERO);
    for culprit in equation.simplex.conflict().iter().filter(|culprit| culprit.side == Side::Lower) {
        match equation.place_of(culprit.var) {
            _ if culprit.var == growth => scale = culprit.multiplier.clone(),
            Some(place) => *weights.entry(place).or_default() += &culprit.multiplier,
            None => {}
        }
    }
    equation.simplex.pop();
    if !is_possible? {
        terms.iter().for_each(|&(place, factor)| *weights.entry(place).or_default() += &scale * factor);
        let weights = weights.into_iter().filter(|term| !term.1.is_zero()).map(|term| (term.0, Integer(term.1)));
        let invariant = Invariant::from_the_start(net, weights.collect());
        board.tell(Fact::Sum(sum, Peak::Capped { most, invariant, scale }, METHOD));
    }
    if !board.range(sum).is_settled() {
        walk_towards(board, sum, most, &firings, 4, budget)?;
    }
    Ok(())
}

/// Asks for a marking above the floor, for as long as a walk then gets there.
fn by_oracle(board: &Board, sum: usize, oracle: &mut Oracle, effort: u64, budget: &Budget) -> Result<(), Stop> {
    board.tell(Fact::Sum(sum, Peak::After(Default::default()), Method::InitialMarking));
    while let Some(floor) = board.range(sum).floor().filter(|_| !board.range(sum).is_settled()) {
        let higher = floor.checked_add(1).and_then(|value| at_least(&board.sums[sum], value)).ok_or(Stop::Overflow)?;
        let is_higher = oracle.implying(&higher)?;
        let Some(candidate) = oracle.find(&[is_higher])? else {
            board.tell(Fact::Sum(sum, Peak::AtMost(floor), METHOD));
            break;
        };
        let attempts = 8 * (effort / FIRST_QUESTION_EFFORT);
        if !walk_towards(board, sum, floor + 1, &candidate.firings, attempts, budget)? {
            break;
        }
    }
    Ok(())
}

/// Whether a walk with these firing counts got the sum up to the value.
fn walk_towards(
    board: &Board,
    sum: usize,
    value: i128,
    firings: &[Tokens],
    attempts: u64,
    budget: &Budget,
) -> Result<bool, Stop> {
    let is_high = |stepper: &Stepper| {
        // A stop that this causes is seen at the walk's next step.
        _ = budget.spend(board.sums[sum].terms.len());
        board.sums[sum].at(stepper.marking()) >= Some(value)
    };
    let Some(run) = realise(&board.net, firings, &is_high, attempts, budget)? else { return Ok(false) };
    board.tell(Fact::Sum(sum, Peak::After(run), METHOD));
    Ok(true)
}
