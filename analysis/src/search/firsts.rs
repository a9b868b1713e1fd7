//! Makes the most of a run that was hard to find: where it enables one new transition, others are often a step away.

use petrel_net::{Net, Sequence, TransitionId};

use crate::Stop;
use crate::budget::Budget;

/// The transitions that are not yet `known` to fire, and that fire in the path or are enabled as it is continued by
/// `target` and by such transitions alone. They become known. There are none where the path and `target` do not fire.
///
/// Beside one copy of the marking, this costs what the firings touch.
pub(crate) fn firsts_along(
    net: &Net,
    path: &Sequence,
    target: TransitionId,
    known: &mut [bool],
    budget: &Budget,
) -> Result<Vec<TransitionId>, Stop> {
    budget.spend(net.places().len() / 8 + 10 * path.steps().len())?;
    let end = net.replay(net.initial_marking(), path);
    let Some(mut marking) = end.ok().filter(|end| net.is_enabled(end, target)) else { return Ok(Vec::new()) };
    let mut firsts = Vec::new();
    let mut is_first = |transition: TransitionId| {
        let is_new = !std::mem::replace(&mut known[transition], true);
        firsts.extend(is_new.then_some(transition));
        is_new
    };
    path.for_each_count(&mut |transition, _| _ = is_first(transition));
    is_first(target);
    let (mut open, mut is_start) = (vec![target], true);
    while let Some(transition) = open.pop() {
        // The target's rivals are looked at too, before it takes their tokens.
        let inputs = net.pre(transition).iter().filter(|_| is_start);
        for &(rival, _) in inputs.flat_map(|arc| net.consumers(arc.place)) {
            budget.spend(2)?;
            open.extend((net.is_enabled(&marking, rival) && is_first(rival)).then_some(rival));
        }
        is_start = false;
        if net.fire(&mut marking, transition).is_err() {
            continue;
        }
        for &(next, _) in net.post(transition).iter().flat_map(|arc| net.consumers(arc.place)) {
            budget.spend(2)?;
            open.extend((net.is_enabled(&marking, next) && is_first(next)).then_some(next));
        }
    }
    Ok(firsts)
}
