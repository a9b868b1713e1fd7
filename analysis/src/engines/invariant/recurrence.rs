//! Liveness without reversibility or a bound. For each transition, the oracle proposes a marking with no known way to fire
//! it; a search finds one; and all markings from which those steps fire are struck out.
//!
//! **Proves** live, or refutes it where a marking with no such way turns out to be reachable.
//!
//! **Sound** because once no marking is left, every reachable one has steps that fire the transition.
//!
//! **Costs** a call of the oracle and a short search for each box of markings, for each transition.

use crate::board::Board;
use crate::budget::Budget;
use crate::query::{Evidence, Method, Property, Stop, enabled};
use crate::relax::{Oracle, windows};
use crate::search::{drop_idle_steps, reach, realise};

pub(crate) fn run(board: &Board, budget: &Budget) -> Result<(), Stop> {
    let (net, mut oracle) = (&board.net, Oracle::new(board.lemmas(), budget)?);
    // Every run can come to enable a transition that is proved live, so the next proof may start from there.
    let mut starts = Vec::new();
    for transition in net.transition_ids() {
        let (target, this_proof) = (enabled(net, transition), oracle.fresh());
        starts.push(this_proof);
        while let Some(candidate) = oracle.find(&starts)? {
            let marking = &candidate.marking;
            let Some(mut path) = reach(net, marking, &target, budget)? else {
                if let Some(sequence) = realise(net, &candidate.firings, &|at| at.marking() == marking, 8, budget)? {
                    board.refute(Property::Live, Method::Recurrence, Evidence::lost(sequence, transition));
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
