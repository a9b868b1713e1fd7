use petrel_net::{Net, PlaceId, Tokens};

use crate::budget::Budget;
use crate::query::Stop;
use crate::structure::Closed;

/// A small trap within `empty` that `start` marks. It never runs empty, so no reachable marking leaves all of `empty`
/// without a token. Transitions that are `dead` need not refill it.
pub(crate) fn violated_trap(
    net: &Net,
    start: &[Tokens],
    empty: Vec<bool>,
    dead: &[bool],
    budget: &Budget,
) -> Result<Option<Vec<PlaceId>>, Stop> {
    let largest = Closed::trap(net, empty, dead, budget)?;
    let Some(seed) = net.place_ids().find(|&place| largest.contains(place) && start[place] > 0) else {
        return Ok(None);
    };
    // A smaller trap rules out more markings. So one is grown from a single marked place of the largest, by giving each
    // transition that takes from it one output inside. That is far cheaper than shrinking the largest to a minimal one.
    let (mut trap, mut inside, mut is_refilling) = (vec![seed], vec![false; start.len()], dead.to_vec());
    inside[seed] = true;
    let mut next = 0;
    while let Some(&place) = trap.get(next) {
        next += 1;
        budget.spend(4 * net.consumers(place).len())?;
        for &(transition, _) in net.consumers(place) {
            let outputs = net.post(transition).iter().map(|arc| arc.place);
            if !std::mem::replace(&mut is_refilling[transition], true) && !outputs.clone().any(|output| inside[output])
            {
                let possible = outputs.filter(|&output| largest.contains(output));
                let output = possible.min_by_key(|&output| net.consumers(output).len());
                output.into_iter().for_each(|output| inside[output] = true);
                trap.extend(output);
            }
        }
    }
    Ok(Some(trap))
}
