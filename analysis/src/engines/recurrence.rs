//! Proves liveness without reversibility or a bound. For each transition, the oracle proposes a marking with no known
//! way to fire it; a search finds one; and all markings from which those steps fire are struck out.

use crate::board::Board;
use crate::budget::Budget;
use crate::relax::{Oracle, windows};
use crate::search::{drop_idle_steps, enabled, reach, realise};
use crate::{Method, Property, Stop, Witness};

pub(crate) fn run(board: &Board, budget: &Budget) -> Result<(), Stop> {
    let (net, mut oracle) = (&board.net, Oracle::new(board, budget)?);
    // Every run can come to enable a transition that is proved live, so the next proof may start from there.
    let mut starts = Vec::new();
    for transition in net.transition_ids() {
        let (target, this_proof) = (enabled(net, transition), oracle.fresh());
        starts.push(this_proof);
        while let Some(candidate) = oracle.find(&starts)? {
            let marking = &candidate.marking;
            let Some(mut path) = reach(net, marking, &target, budget)? else {
                if let Some(sequence) = realise(net, &candidate.firings, &|at| at.marking() == marking, 8, budget)? {
                    let witness = Witness { transition: Some(transition), ..Witness::after(sequence) };
                    board.refute(Property::Live, Method::Recurrence, witness);
                }
                return Ok(());
            };
            drop_idle_steps(net, marking, &mut path, &|end| net.is_enabled(end, transition), budget)?;
            path.push(transition);
            let mut clause = oracle.outside(windows(net, &path));
            clause.push(!this_proof);
            oracle.require(clause);
        }
        oracle.require(vec![!this_proof]);
        starts = oracle.guards(transition);
    }
    board.prove(Property::Live, Method::Recurrence);
    Ok(())
}
