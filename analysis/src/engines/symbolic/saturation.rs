//! All reachable markings as one decision diagram, built by saturation (Ciardo, Lüttgen and Siminiceanu, "Saturation: an
//! efficient iteration strategy for symbolic state-space generation").
//!
//! **Decides** every property of behaviour, every goal, greatest value and claim about runs, on a bounded net.
//!
//! **Sound** because the diagram is the least set that holds the initial marking and is closed under firing. Each witness
//! is traced back through it, and replayed by the checker.
//!
//! **Costs** what the diagram's size is. That depends on the order of the places, and hardly on the number of markings.
//! One diagram serves all questions, which then take turns with a growing effort.

use petrel_net::{Condition, PlaceId};

use super::claims::Claims;
use super::forest::EMPTY;
use super::space::{Orders, Space, with_space};
use crate::board::{Board, Fact, Peak};
use crate::budget::Budget;
use crate::query::Property::*;
use crate::query::{Evidence, Method, Stop, at_least};
use crate::tuning::symbolic::FIRST_QUESTION_EFFORT;

const METHOD: Method = Method::Saturation;

pub(crate) fn with_best_order(board: &Board, budget: &Budget) -> Result<(), Stop> {
    with_space(board, Orders::Best, budget, |space| judge(board, space, budget)).map(drop)
}

pub(crate) fn with_other_orders(board: &Board, budget: &Budget) -> Result<(), Stop> {
    with_space(board, Orders::Others, budget, |space| judge(board, space, budget)).map(drop)
}

#[derive(Clone, Copy)]
enum Task {
    Firings,
    SecondToken(PlaceId),
    Goal(usize),
    Sum(usize),
    Deadlock,
    Returns,
    Claim(usize),
}

fn judge<'a>(board: &'a Board, space: &mut Space, budget: &'a Budget) -> Result<(), Stop> {
    let bounds = space.bounds()?;
    let crowded = bounds.iter().position(|&bound| bound > 1);
    board.tell(Fact::Bounds(bounds.into_iter().enumerate().collect(), METHOD));
    let mut tasks = vec![Task::Firings];
    tasks.extend(crowded.map(Task::SecondToken));
    tasks.extend(board.open_goals().into_iter().map(Task::Goal));
    tasks.extend(board.open_sums().into_iter().map(Task::Sum));
    tasks.extend([Task::Deadlock, Task::Returns]);
    tasks.extend(board.open_claims().into_iter().map(Task::Claim));
    let mut claims = None;
    let mut effort = FIRST_QUESTION_EFFORT;
    while !tasks.is_empty() {
        let allowed = if tasks.len() == 1 { u64::MAX } else { effort };
        for task in std::mem::take(&mut tasks) {
            let attempt = |space: &mut Space| match (task, &mut claims) {
                (Task::Claim(claim), Some(claims)) => Claims::decide(claims, space, claim),
                (Task::Claim(claim), none) => none.insert(Claims::new(board, space, budget)?).decide(space, claim),
                _ => perform(board, space, task),
            };
            match space.within(allowed, attempt) {
                Ok(None) => tasks.push(task),
                // One question that is too large for the numbers leaves the others their chance.
                Ok(Some(())) | Err(Stop::Overflow) => {}
                Err(stop) => return Err(stop),
            }
        }
        effort = effort.saturating_mul(4);
    }
    Ok(())
}

fn perform(board: &Board, space: &mut Space, task: Task) -> Result<(), Stop> {
    match task {
        Task::Firings => {
            let enabled = space.guards.enabled_in(&space.forest, space.reachable)?;
            let (fire, dead) = board.net.transition_ids().partition(|&transition| enabled[transition]);
            board.tell(Fact::Fire(fire, METHOD));
            board.tell(Fact::Dead(dead, METHOD));
        }
        Task::SecondToken(place) if board.wants(Safe) => {
            let crowded = space.select(space.reachable, &Condition::at_least(place, 2))?;
            board.refute(Safe, METHOD, Evidence::SecondToken { sequence: space.path_into(crowded)?, place });
        }
        Task::Goal(goal) if board.known().goals[goal].is_none() => {
            let meeting = space.select(space.reachable, &board.goals[goal])?;
            board.settle_goal(goal, METHOD, (meeting != EMPTY).then(|| space.path_into(meeting)).transpose()?);
        }
        Task::Sum(sum) if !board.range(sum).is_settled() => greatest(board, space, sum)?,
        Task::Deadlock if board.wants(DeadlockFree) => {
            match space.guards.deadlocks(&mut space.forest, space.reachable)? {
                EMPTY => board.prove(DeadlockFree, METHOD),
                stuck => board.refute(DeadlockFree, METHOD, Evidence::deadlock(space.path_into(stuck)?)),
            }
        }
        Task::Returns if board.wants_any(&[Live, Reversible]) => judge_returns(board, space)?,
        _ => {}
    }
    Ok(())
}

/// The value is certain at once. A run to it is shown where one is soon found.
fn greatest(board: &Board, space: &mut Space, sum: usize) -> Result<(), Stop> {
    let asked = &board.sums[sum];
    let extremes = space.summation(&asked.terms)?.extremes(&space.forest, 0, space.reachable)?;
    let value = extremes.greatest.checked_add(asked.constant).ok_or(Stop::Overflow)?;
    if board.range(sum).floor() != Some(value) {
        let run = space.within(FIRST_QUESTION_EFFORT / 4, |space| {
            let highest = space.select(space.reachable, &at_least(asked, value).ok_or(Stop::Overflow)?)?;
            space.path_into(highest)
        })?;
        run.into_iter().for_each(|run| board.tell(Fact::Sum(sum, Peak::After(run), METHOD)));
    }
    board.tell(Fact::Sum(sum, Peak::Exactly(value), METHOD));
    Ok(())
}

/// Looks at one terminal component after another, beyond the markings that return to the start.
fn judge_returns(board: &Board, space: &mut Space) -> Result<(), Stop> {
    let returning = space.past(space.start, space.reachable)?;
    let mut undecided = space.forest.minus(space.reachable, returning)?;
    if undecided == EMPTY {
        board.prove(Reversible, METHOD);
        return Ok(());
    }
    if board.wants(Reversible) {
        board.refute(Reversible, METHOD, Evidence::no_way_back(space.path_into(undecided)?));
    }
    let mut candidates = undecided;
    while undecided != EMPTY {
        if !board.wants(Live) {
            return Ok(());
        }
        let seed = space.single(&space.pick(candidates))?;
        let future = space.future(seed)?;
        if let Some(transition) = space.guards.enabled_in(&space.forest, future)?.iter().position(|&fires| !fires) {
            board.refute(Live, METHOD, Evidence::lost(space.path_into(seed)?, transition));
            return Ok(());
        }
        // Whatever reaches the seed is in no terminal component, or in the seed's own, where everything fires.
        let past = space.past(seed, space.reachable)?;
        undecided = space.forest.minus(undecided, past)?;
        let beyond = space.forest.minus(future, past)?;
        candidates = if beyond == EMPTY { undecided } else { beyond };
    }
    board.prove(Live, METHOD);
    Ok(())
}
