//! A search of its own for each goal, led by the distance to it.

use crate::board::{Board, Fact};
use crate::budget::Budget;
use crate::search::reach;
use crate::verdict::Finding;
use crate::{Method, Stop, Witness};

pub(crate) fn run(board: &Board, budget: &Budget) -> Result<(), Stop> {
    let (net, mut effort) = (&board.net, 200_000u64);
    while !board.open_goals().is_empty() {
        for goal in board.open_goals() {
            if let Some(path) =
                budget.within(effort, || reach(net, net.initial_marking(), &board.goals[goal], budget))?
            {
                let witness = Witness { sequence: path.map(FromIterator::from_iter), ..Witness::default() };
                board.tell(Fact::Goal(
                    goal,
                    Finding::new(witness.sequence.is_some(), Method::StubbornSearch).with(witness),
                ));
            }
        }
        effort = effort.saturating_mul(4);
    }
    Ok(())
}
