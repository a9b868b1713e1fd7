//! A net is reversible if each firing can be undone with nothing but the tokens that it leaves.

use petrel_net::{Arc, Marking};
use rustc_hash::FxHashSet;

use crate::board::Board;
use crate::budget::Budget;
use crate::search::{Exactly, reach};
use crate::{Method, Property, Stop};

const EFFORT_EACH: u64 = 2_000_000;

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
        let Some(Some(way_back)) = budget.within(EFFORT_EACH, search)? else { return Ok(()) };
        // A step of the cycle that has no token to spare is undone by the rest of the cycle.
        let mut now = after;
        for step in way_back {
            undone[step] |= now == marking(net.pre(step));
            net.fire(&mut now, step).map_err(|_| Stop::Overflow)?;
        }
    }
    board.prove(Property::Reversible, Method::Undoing);
    Ok(())
}
