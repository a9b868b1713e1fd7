//! A search of its own for each goal, and for each sum, led by the distance to it.
//!
//! **Decides** goals, by a run or by running out of markings, and closes in on a sum's greatest value in the same way.
//!
//! **Sound** because each step fires a stubborn set with all transitions that could bring the goal nearer, so that no
//! way to it is lost (Schmidt, "Stubborn sets for standard properties").
//!
//! **Costs** up to a full search for each goal. The goals take turns with a growing effort.

use petrel_net::{Condition, Sequence};

use crate::board::{Board, Fact, Peak};
use crate::budget::Budget;
use crate::query::{Method, Stop, at_least};
use crate::search::reach;
use crate::tuning::explicit::FIRST_GUIDED_EFFORT;

const METHOD: Method = Method::StubbornSearch;

pub(crate) fn run(board: &Board, budget: &Budget) -> Result<(), Stop> {
    let mut effort = FIRST_GUIDED_EFFORT;
    while board.has_open_goals() || board.has_open_sums() {
        for goal in board.open_goals() {
            if let Some(run) = budget.within(effort, || run_to(board, &board.goals[goal], budget))? {
                board.settle_goal(goal, METHOD, run);
            }
        }
        for sum in board.open_sums() {
            board.tell(Fact::Sum(sum, Peak::After(Sequence::new()), Method::InitialMarking));
            // The ceiling is often the answer. Where it is not, the range is halved until it closes.
            budget.within(effort / 2, || try_for(board, sum, board.range(sum).ceiling(), budget))?;
            budget.within(effort, || {
                while let Some(value) = board.range(sum).next_to_try() {
                    try_for(board, sum, Some(value), budget)?;
                }
                Ok(())
            })?;
        }
        budget.spend(100)?;
        effort = effort.saturating_mul(4);
    }
    Ok(())
}

/// `None` where no reachable marking meets the goal.
fn run_to(board: &Board, goal: &Condition, budget: &Budget) -> Result<Option<Sequence>, Stop> {
    Ok(reach(&board.net, board.net.initial_marking(), goal, budget)?.map(Sequence::from_iter))
}

/// Finds out whether the sum gets as high as this value.
fn try_for(board: &Board, sum: usize, value: Option<i128>, budget: &Budget) -> Result<(), Stop> {
    let Some(value) = value else { return Ok(()) };
    budget.spend(100)?;
    let run = run_to(board, &at_least(&board.sums[sum], value).ok_or(Stop::Overflow)?, budget)?;
    board.tell(Fact::Sum(sum, run.map_or(Peak::AtMost(value - 1), Peak::After), METHOD));
    Ok(())
}
