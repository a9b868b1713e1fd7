//! A whole analysis of a smaller net, inside one job.

use petrel_net::Net;

use super::job::{Job, Stage};
use super::one_thread::Turns;
use crate::board::{Asked, Board, Client};
use crate::budget::Budget;
use crate::query::{Property, Stop};

/// Makes the job from which all others for a net follow.
pub(super) type Opening = fn(&Stage) -> Job;

pub(super) struct Inquiry {
    pub board: Board,
    turns: Turns,
}

impl Inquiry {
    /// `label` tells its net from the others in statistics.
    pub fn new(net: Net, properties: Vec<Property>, asked: Asked, label: &'static str, opening: Opening) -> Self {
        let board = Board::new(net, asked, Client::Caller(properties, Box::new(|| {})));
        Self { turns: Turns::new(vec![opening(&Stage::new(board.clone(), label))]), board }
    }

    pub fn is_busy(&self) -> bool {
        self.turns.is_busy()
    }

    /// Gives its engines turns until they have used about so much work, or `is_wanted` turns false. A fault here becomes
    /// one of `parent`, which then withholds its answers.
    pub fn advance(
        &mut self,
        work: u64,
        is_wanted: &dyn Fn() -> bool,
        parent: &Board,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let mut used = 0u64;
        while used < work && self.is_busy() && is_wanted() {
            used += budget.lend(|payer| self.turns.take_one(payer, true))?.max(1);
            let mut faults = std::mem::take(&mut self.turns.outcome.faults);
            faults.append(&mut self.board.known().faults);
            faults.into_iter().for_each(|fault| parent.distrust(fault));
        }
        Ok(())
    }
}
