//! Undoes each firing with nothing but the tokens that it leaves.
//!
//! **Proves** reversible. It refutes nothing.
//!
//! **Sound** because without inhibitor arcs more tokens never disable a sequence. So a way from a transition's outputs back
//! to its inputs undoes it at every marking, and any run can be undone step by step.
//!
//! **Costs** one small search for each transition, whatever the initial marking. It gives up at the first that fails.

use petrel_net::{Arc, Marking};
use rustc_hash::FxHashSet;

use crate::board::Board;
use crate::budget::Budget;
use crate::search::{Exactly, reach};
use crate::tuning::explicit::UNDOING_EFFORT;
use crate::{Method, Property, Stop};

pub(crate) fn run(board: &Board, budget: &Budget) -> Result<(), Stop> {
    let net = &board.net;
    if net.has_inhibitors() {
        return Ok(());
    }
    let marking = |arcs: &[Arc]| -> Marking {
        let mut marking = vec![0; net.places().len()];
        arcs.iter().for_each(|arc| marking[arc.place] = arc.weight);
        marking
    };
    let arcs: FxHashSet<_> =
        net.transition_ids().map(|transition| (net.pre(transition), net.post(transition))).collect();
    let mut undone: Vec<_> =
        net.transition_ids().map(|transition| arcs.contains(&(net.post(transition), net.pre(transition)))).collect();
    for transition in net.transition_ids() {
        if undone[transition] || board.known().can_fire[transition] == Some(false) {
            continue;
        }
        let (before, after) = (marking(net.pre(transition)), marking(net.post(transition)));
        let search = || reach(net, &after, &Exactly::new(net, &before), budget);
        let Some(way_back) = budget.look_for(UNDOING_EFFORT, search)? else { return Ok(()) };
        // A step of the cycle that has no token to spare is undone by the rest of the cycle.
        let mut now = after;
        for step in way_back {
            budget.spend(now.len())?;
            undone[step] |= now == marking(net.pre(step));
            net.fire(&mut now, step).map_err(|_| Stop::Overflow)?;
        }
    }
    board.prove(Property::Reversible, Method::Undoing);
    Ok(())
}
