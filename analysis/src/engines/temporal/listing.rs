//! Lists the graph of all markings once, and decides every claim on it.
//!
//! **Decides** all of CTL* with weak and strong fairness on a bounded net. A witness has as short a stem as any that its
//! automaton accepts.
//!
//! **Sound** because a fair run meets a path formula just where the product of the graph and the formula's automaton has
//! a reachable cycle that accepts and is fair. Inner quantifiers are decided first, for all markings (Emerson and Lei,
//! "Modalities for model checking: branching time logic strikes back", 1987).
//!
//! **Costs** memory for every firing of the graph. Each quantifier takes time for those firings, times the size of its
//! automaton, times one more than the number of strongly fair groups at worst.

use super::docket::Docket;
use crate::board::Board;
use crate::budget::Budget;
use crate::query::{Method, Stop};
use crate::temporal::Listed;
use crate::tuning::temporal::FIRST_AUTOMATON_EFFORT;

pub(crate) fn run(board: &Board, budget: &Budget) -> Result<(), Stop> {
    if !board.has_open_claims() {
        return Ok(());
    }
    let mut docket = Docket::new(board, budget)?;
    let (mut effort, mut gave_up) = (FIRST_AUTOMATON_EFFORT, Ok(()));
    loop {
        // A formula with a huge automaton waits for a later round, so that it does not hold up the others.
        let (mut ready, mut is_last_round) = (Vec::new(), true);
        for claim in board.open_claims() {
            for part in docket.outer_parts(claim) {
                match docket.prepare(part, effort) {
                    Ok(true) => ready.push((claim, part)),
                    Ok(false) => is_last_round = false,
                    Err(stop @ (Stop::Memory | Stop::Formula)) => gave_up = Err(stop),
                    Err(stop) => return Err(stop),
                }
            }
        }
        if !ready.is_empty() {
            let (terms, automata) = (docket.terms.clone(), docket.automata.clone());
            let parts: Vec<_> = ready.iter().map(|&(_, part)| part).collect();
            let mut listed = Listed::new(&board.net, &board.fairness, (&terms, &automata), &parts, budget)?;
            for (claim, part) in ready {
                if docket.outer_parts(claim).contains(&part) {
                    docket.settle(claim, part, listed.find(part)?, Method::Search)?;
                    budget.encourage();
                }
            }
        }
        if is_last_round {
            return gave_up;
        }
        effort = effort.saturating_mul(16);
    }
}
