use petrel_net::{Net, PlaceId, Tokens};

use crate::Stop;
use crate::budget::Budget;

/// For each transition, false where it needs a place that no transition which may fire can fill up.
pub(crate) fn may_fire(net: &Net, marking: &[Tokens]) -> Vec<bool> {
    let lacks = |transition| net.pre(transition).iter().filter(|arc| marking[arc.place] < arc.weight).count();
    let never = |transition| usize::from(net.inhibitors(transition).iter().any(|arc| arc.weight == 0));
    let mut lacking: Vec<_> = net.transition_ids().map(|transition| lacks(transition) + never(transition)).collect();
    let mut open: Vec<_> = net.transition_ids().filter(|&transition| lacking[transition] == 0).collect();
    let mut filled = vec![false; marking.len()];
    while let Some(transition) = open.pop() {
        for arc in net.effect(transition).iter().filter(|arc| arc.weight > 0) {
            if !std::mem::replace(&mut filled[arc.place], true) {
                for &(consumer, _) in net.consumers(arc.place).iter().filter(|need| marking[arc.place] < need.1) {
                    lacking[consumer] -= 1;
                    if lacking[consumer] == 0 {
                        open.push(consumer);
                    }
                }
            }
        }
    }
    lacking.into_iter().map(|count| count == 0).collect()
}

/// A small trap within `empty` that `start` marks. It never runs empty, so no reachable marking leaves all of `empty`
/// without a token. Transitions that are `dead` need not refill it.
pub(crate) fn violated_trap(
    net: &Net,
    start: &[Tokens],
    mut empty: Vec<bool>,
    dead: &[bool],
    budget: &Budget,
) -> Result<Option<Vec<PlaceId>>, Stop> {
    budget.spend(2 * start.len() + 6 * dead.len())?;
    let refills = |transition| net.post(transition).iter().filter(|arc| empty[arc.place]).count();
    let mut refilled: Vec<_> = net.transition_ids().map(refills).collect();
    let mut leaks: Vec<_> = net.transition_ids().filter(|&transition| refilled[transition] == 0).collect();
    while let Some(transition) = leaks.pop() {
        for arc in net.pre(transition).iter().filter(|_| !dead[transition]) {
            if std::mem::take(&mut empty[arc.place]) {
                for &(producer, _) in net.producers(arc.place) {
                    refilled[producer] -= 1;
                    if refilled[producer] == 0 {
                        leaks.push(producer);
                    }
                }
            }
        }
    }
    let Some(seed) = net.place_ids().find(|&place| empty[place] && start[place] > 0) else { return Ok(None) };
    // Growing it again from one place, with one output for each transition, keeps it small and so its lesson general.
    let (mut trap, mut inside) = (vec![seed], vec![false; start.len()]);
    inside[seed] = true;
    let mut next = 0;
    while let Some(&place) = trap.get(next) {
        next += 1;
        budget.spend(4 * net.consumers(place).len())?;
        for &(transition, _) in net.consumers(place).iter().filter(|arc| !dead[arc.0]) {
            let outputs = net.post(transition).iter().map(|arc| arc.place);
            if !outputs.clone().any(|output| inside[output]) {
                let output = outputs.filter(|&output| empty[output]).min_by_key(|&output| net.consumers(output).len());
                output.into_iter().for_each(|output| inside[output] = true);
                trap.extend(output);
            }
        }
    }
    Ok(Some(trap))
}
