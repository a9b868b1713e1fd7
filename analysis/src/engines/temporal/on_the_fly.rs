//! Searches for the run that settles a claim, making markings only as it comes to them.
//!
//! **Decides** any claim with fairness on a bounded net, given time, and most of those that a few runs settle at once,
//! however many markings there are. On an unbounded net it finds loops and pumps, and proofs where the formula or
//! stubborn sets confine the search to finitely many markings.
//!
//! **Sound** because a run that it finds is a fair run that the formula's automaton accepts, and it says that there is
//! none only after it has exhausted the product with no guard left undecided (Couvreur, "On-the-fly verification of
//! linear temporal logic", FM 1999). `temporal/chooser.rs` shows why its stubborn sets lose no such run.
//!
//! **Costs** memory for the markings of one attempt. The claims take turns, and the attempts for each vary in style and
//! length, so a proof takes a few times as long as one full search would.

use super::docket::Docket;
use crate::board::Board;
use crate::budget::Budget;
use crate::query::{Method, Property, Stop};
use crate::temporal::{Attempt, Explorer, Outcome};
use crate::tuning::temporal::{FIRST_AUTOMATON_EFFORT, MOST_SETBACKS};

pub(crate) fn run(board: &Board, budget: &Budget) -> Result<(), Stop> {
    if !board.has_open_claims() {
        return Ok(());
    }
    let mut docket = Docket::new(board, budget)?;
    let mut explorer = Explorer::new(&board.net, &board.fairness);
    let (mut setbacks, mut gave_up) = (vec![0; board.claims.len()], Ok(()));
    loop {
        let mut open = board.open_claims();
        open.retain(|&claim| setbacks[claim] < MOST_SETBACKS);
        let notes = board.notes();
        let Some(round) = open.iter().map(|&claim| notes.claims[claim].attempts).min() else { return gave_up };
        open.retain(|&claim| notes.claims[claim].attempts == round);
        drop(notes);
        explorer.is_bounded = board.value(Property::Bounded) == Some(true);
        for claim in open {
            budget.spend(100)?;
            docket.refresh()?;
            board.notes().claims[claim].attempts += 1;
            match attempt(board, &mut docket, &mut explorer, (claim, round), budget) {
                // Another attempt may well keep to smaller counts, or to fewer markings.
                Err(stop) if Stop::SETBACKS.contains(&stop) => {
                    setbacks[claim] += 1;
                    gave_up = if setbacks[claim] < MOST_SETBACKS { gave_up } else { Err(stop) };
                }
                other => other?,
            }
        }
    }
}

fn attempt(
    board: &Board,
    docket: &mut Docket,
    explorer: &mut Explorer,
    (claim, number): (usize, u64),
    budget: &Budget,
) -> Result<(), Stop> {
    let unfinished = board.notes().claims[claim].unfinished.clone();
    if let Some(unfinished) = unfinished {
        return docket.witnesses.try_to_finish(claim, &unfinished, number).map(|_| ());
    }
    let attempt = Attempt::number(number, &board.net);
    for part in docket.parts(claim) {
        if docket.parts(claim).contains(&part)
            && docket.prepare(part, attempt.work.max(FIRST_AUTOMATON_EFFORT >> number.min(8)))?
        {
            let outcome = explorer.find((&docket.terms, &docket.automata), part, attempt, budget)?;
            if outcome != Outcome::Undecided {
                budget.encourage();
            }
            docket.settle(claim, part, outcome, Method::OnTheFly)?;
        }
    }
    Ok(())
}
