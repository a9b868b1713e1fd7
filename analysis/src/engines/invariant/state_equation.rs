//! Proofs from the state equation, traps and pairs (Esparza and Melzer, "Verification of safety properties using integer
//! programming"). Where a proof fails, its counterexample guides a walk.
//!
//! **Proves** bounds, deadlock-free, transitions dead and goals out of reach, and refutes them where the walk succeeds.
//!
//! **Sound** because every reachable marking solves the state equation and keeps the marked traps marked. The arithmetic
//! is exact. A bound comes with its weights, which the checker confirms.
//!
//! **Costs** a linear program for each bound, and for the rest a SAT solver that calls one at each of its proposals.

use batsat::Lit;
use dashu_int::IBig;
use petrel_net::{Sequence, TransitionId};

use crate::Property::*;
use crate::board::{Board, Fact};
use crate::budget::Budget;
use crate::linear::{Optimum, Side};
use crate::query::{Evidence, Integer, Method, Stop};
use crate::relax::{Oracle, StateEquation, widened};
use crate::search::{Stepper, realise};
use crate::tuning::invariant::FIRST_QUESTION_EFFORT;

const METHOD: Method = Method::StateEquation;

/// Bounds each place by one linear program, unless the proof for an earlier place covers it.
pub(crate) fn bounds(board: &Board, budget: &Budget) -> Result<(), Stop> {
    let (net, start) = (&board.net, board.net.initial_marking());
    let dead = board.dead_transitions();
    let mut equation = StateEquation::without(net, &dead, budget)?;
    for place in net.place_ids() {
        let (known, change) = (board.known().bounds[place], equation.change(place));
        let most = match known {
            Some(..=1) => continue,
            _ if board.wants(Safe) && start[place] <= 1 => IBig::from(1 - start[place]),
            Some(_) => continue,
            None => match equation.simplex.maximise(change, budget)? {
                Optimum::At(most) => most.floor(),
                _ => continue,
            },
        };
        equation.simplex.push();
        equation.simplex.at_least(change, most + 1, 0);
        if !equation.simplex.check(budget)? {
            // The conflict's multipliers weigh the places so that no transition adds to the sum.
            let culprits = equation.simplex.conflict().iter().filter(|culprit| culprit.side == Side::Lower);
            let weights: Vec<_> =
                culprits.filter_map(|c| Some((equation.place_of(c.var)?, Integer(c.multiplier.clone())))).collect();
            board.bound_by(widened(net, weights, &dead, budget)?, budget)?;
        }
        equation.simplex.pop();
    }
    Ok(())
}

enum Answer {
    Never,
    After(Sequence),
    Open,
}

fn ask(
    board: &Board,
    oracle: &mut Oracle,
    assumptions: &[Lit],
    wanted: &dyn Fn(&Stepper) -> bool,
    budget: &Budget,
) -> Result<Answer, Stop> {
    let Some(candidate) = oracle.find(assumptions)? else { return Ok(Answer::Never) };
    Ok(realise(&board.net, &candidate.firings, wanted, 8, budget)?.map_or(Answer::Open, Answer::After))
}

pub(crate) fn deadlock(board: &Board, budget: &Budget) -> Result<(), Stop> {
    let mut oracle = Oracle::new(board.lemmas(), budget)?;
    for transition in board.net.transition_ids() {
        budget.spend(40 * (1 + board.net.pre(transition).len()))?;
        let disabled = oracle.guards(transition).into_iter().map(|guard| !guard).collect();
        oracle.require(disabled);
    }
    match ask(board, &mut oracle, &[], &|stepper| stepper.enabled().is_empty(), budget)? {
        Answer::Never => board.prove(DeadlockFree, METHOD),
        Answer::After(sequence) => board.refute(DeadlockFree, METHOD, Evidence::deadlock(sequence)),
        Answer::Open => {}
    }
    Ok(())
}

#[derive(Clone, Copy)]
enum Question {
    Goal(usize),
    Fires(TransitionId),
    SecondToken(usize),
}

/// The goals, the transitions that have not fired, and the places that are not yet known to be safe. One hard question
/// does not hold up the rest, as each gets a growing allowance.
pub(crate) fn reachability(board: &Board, budget: &Budget) -> Result<(), Stop> {
    let mut oracle = Oracle::new(board.lemmas(), budget)?;
    let mut open: Vec<_> = board.open_goals().into_iter().map(Question::Goal).collect();
    open.extend(board.doubtful_transitions().into_iter().map(Question::Fires));
    open.extend(board.net.place_ids().map(Question::SecondToken));
    let mut effort = FIRST_QUESTION_EFFORT;
    while !open.is_empty() {
        for question in std::mem::take(&mut open) {
            if budget.within(effort, || settle(board, &mut oracle, question, budget))?.is_none() {
                open.push(question);
            }
        }
        effort = effort.saturating_mul(4);
    }
    Ok(())
}

fn settle(board: &Board, oracle: &mut Oracle, question: Question, budget: &Budget) -> Result<(), Stop> {
    match question {
        Question::Goal(goal) if board.known().goals[goal].is_none() => {
            let (condition, meets) = (&board.goals[goal], oracle.implying(&board.goals[goal])?);
            match ask(board, oracle, &[meets], &|stepper| condition.holds(stepper.marking()) == Some(true), budget)? {
                Answer::Never => {
                    board.settle_goal(goal, METHOD, None);
                    // The claims of one model are often alike, and each proof leaves clauses for the next.
                    (0..3).for_each(|_| budget.encourage());
                }
                Answer::After(path) => board.settle_goal(goal, METHOD, Some(path)),
                Answer::Open => {}
            }
        }
        Question::Fires(transition) if board.wants(QuasiLive) && board.known().can_fire[transition].is_none() => {
            let guards = oracle.guards(transition);
            match ask(board, oracle, &guards, &|stepper| stepper.is_enabled(transition), budget)? {
                Answer::Never => board.tell(Fact::Dead(vec![transition], METHOD)),
                Answer::After(path) => {
                    board.fire_after(&path, transition, METHOD, budget)?;
                    budget.encourage();
                }
                Answer::Open => {}
            }
        }
        Question::SecondToken(place)
            if board.wants(Safe) && board.known().bounds[place].is_none_or(|most| most > 1) =>
        {
            let crowded = oracle.at_least(place, 2);
            match ask(board, oracle, &[crowded], &|stepper| stepper.marking()[place] > 1, budget)? {
                Answer::Never => {
                    oracle.require(vec![!crowded]);
                    board.tell(Fact::Bounds(vec![(place, 1)], METHOD));
                }
                Answer::After(sequence) => board.refute(Safe, METHOD, Evidence::SecondToken { sequence, place }),
                Answer::Open => {}
            }
        }
        _ => {}
    }
    Ok(())
}
