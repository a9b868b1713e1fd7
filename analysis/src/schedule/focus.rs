//! Each goal on a net of its own, reduced around the places that the goal reads.
//!
//! **Decides** goals, by whichever engine does so on the smaller net.
//!
//! **Sound** because that net reaches the same counts in those places as the original. A run is mapped back, and the
//! checker replays it on the original.
//!
//! **Costs** a reduction for each goal, and then an analysis of what is left. The goals take turns with a growing effort.

use petrel_net::Condition;

use super::inquiry::{Inquiry, Opening};
use crate::board::{Asked, Board, Subject};
use crate::budget::{Budget, size};
use crate::query::{Finding, Stop};
use crate::reduce::{Reduction, around};
use crate::tuning::schedule::{FIRST_INQUIRY, FOCUS_PERCENT};

pub(super) const LABEL: &str = "focused";

struct Focus {
    goal: usize,
    reduction: Reduction,
    inquiry: Inquiry,
}

pub(super) fn run(board: &Board, opening: Opening, budget: &Budget) -> Result<(), Stop> {
    let is_open = |goal: usize| board.known().is_open(Subject::Goal(goal));
    let (mut waiting, mut begun, mut effort) = (board.open_goals().into_iter(), Vec::new(), FIRST_INQUIRY);
    loop {
        // A goal is reduced only just before its first turn, since other engines settle most of them sooner.
        let mut earlier = std::mem::take(&mut begun).into_iter();
        let mut next = || match earlier.next() {
            Some(focus) => Some(Ok(Some(focus))),
            None => waiting.find(|&goal| is_open(goal)).map(|goal| Focus::on(board, goal, opening, budget)),
        };
        while let Some(focus) = next() {
            let Some(mut focus) = focus? else { continue };
            let goal = focus.goal;
            focus.inquiry.advance(effort, &|| is_open(goal), board, budget)?;
            let found = focus.inquiry.board.known().goals[0].clone();
            match found {
                Some(Finding { method, evidence, .. }) => {
                    board.settle_goal(goal, method, evidence.sequence().map(|run| focus.reduction.expanded(run)));
                    budget.encourage();
                }
                None if is_open(goal) && focus.inquiry.is_busy() => begun.push(focus),
                None => {}
            }
        }
        if begun.is_empty() {
            return Ok(());
        }
        effort = effort.saturating_mul(2);
    }
}

impl Focus {
    /// `None` where too little of the net goes for that to pay.
    fn on(board: &Board, goal: usize, opening: Opening, budget: &Budget) -> Result<Option<Self>, Stop> {
        let mut is_read = vec![false; board.net.places().len()];
        board.goals[goal].for_each_place(&mut |place| is_read[place] = true);
        let (net, reduction) = around(&board.net, &is_read, &board.dead_transitions(), budget)?;
        let nodes = |net: &petrel_net::Net| net.places().len() + net.transitions().len();
        if 100 * nodes(&net) > FOCUS_PERCENT * nodes(&board.net) {
            return Ok(None);
        }
        budget.spend(20 * size(&net))?;
        let goals: Vec<Condition> = vec![reduction.condition(&board.goals[goal])];
        let inquiry = Inquiry::new(net, Vec::new(), Asked { goals, ..Asked::default() }, LABEL, opening);
        Ok(Some(Self { goal, reduction, inquiry }))
    }
}
