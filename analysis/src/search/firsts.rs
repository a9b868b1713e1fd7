//! Makes the most of a run that was hard to find: where it enables one new transition, others are often a step away.

use petrel_net::{Arc, Net, Sequence, Tokens, TransitionId};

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
    let mut search = Firsts { net, known, found: Vec::new(), open: Vec::new() };
    path.for_each_count(&mut |transition, _| _ = search.is_first(transition));
    search.is_first(target);
    // The target's rivals are looked at too, before it takes their tokens.
    search.look_beyond(net.pre(target), &marking, budget)?;
    search.open.push(target);
    while let Some(transition) = search.open.pop() {
        budget.spend(10 + net.pre(transition).len())?;
        if net.fire(&mut marking, transition).is_ok() {
            search.look_beyond(net.post(transition), &marking, budget)?;
        }
    }
    Ok(search.found)
}

struct Firsts<'a> {
    net: &'a Net,
    known: &'a mut [bool],
    found: Vec<TransitionId>,
    /// Those that are still to be fired, if they still can be.
    open: Vec<TransitionId>,
}

impl Firsts<'_> {
    fn is_first(&mut self, transition: TransitionId) -> bool {
        let is_new = !std::mem::replace(&mut self.known[transition], true);
        self.found.extend(is_new.then_some(transition));
        is_new
    }

    /// Finds the enabled consumers of the places of these arcs.
    fn look_beyond(&mut self, arcs: &[Arc], marking: &[Tokens], budget: &Budget) -> Result<(), Stop> {
        let net = self.net;
        for &(next, _) in arcs.iter().flat_map(|arc| net.consumers(arc.place)) {
            budget.spend(if self.known[next] { 1 } else { 1 + net.pre(next).len() })?;
            if !self.known[next] && net.is_enabled(marking, next) {
                self.is_first(next);
                self.open.push(next);
            }
        }
        Ok(())
    }
}
