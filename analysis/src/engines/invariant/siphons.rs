//! Transitions that starve from the start.
//!
//! **Proves** transitions dead, and so the net not quasi-live.
//!
//! **Sound** because of the set that it hands to the checker: places that are fed only by transitions which lack tokens
//! in one of them. No such transition can be the first to fire. In an ordinary net that is an empty siphon.
//!
//! **Costs** one pass over the arcs.

use crate::board::{Board, Fact};
use crate::budget::Budget;
use crate::query::{Method, Stop};
use crate::structure::Closed;

pub(crate) fn run(board: &Board, budget: &Budget) -> Result<(), Stop> {
    let starving = Closed::starving(&board.net, board.net.initial_marking(), budget)?;
    board.tell(Fact::Starving(starving.places(), Method::Siphons));
    Ok(())
}
