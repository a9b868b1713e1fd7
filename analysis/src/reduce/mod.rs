//! Structural reductions. The reduced net is bounded, deadlock-free, quasi-live, live and reversible exactly when the
//! original is, apart from the dead transitions that were taken out. What is found about it is lifted back.
//!
//! Other reductions keep less, and so take out more: what some given places can hold, or the number of markings.

mod focus;
mod lift;
mod merge;
mod parts;
mod redundant;
mod rules;
#[cfg(test)]
mod tests;
mod ways;
mod workbench;

use petrel_net::{Arc, Net, PlaceId, Tokens, TransitionId};

pub(crate) use self::merge::{Merged, merged};
pub(crate) use self::parts::{Embedding, Part, Split, parts};
use self::workbench::Workbench;
use crate::Stop;
use crate::budget::Budget;

/// What a transition of the reduced net stands for. The numbers index [`Reduction::origins`].
#[derive(Clone, Copy)]
enum Origin {
    Original(TransitionId),
    /// Fires `first`, then `second` so many times. It is dead exactly where `decisive`, one of the two, is.
    Fused {
        first: usize,
        second: usize,
        times: u64,
        decisive: usize,
    },
    /// The two had the same arcs.
    Twins {
        kept: usize,
        dropped: usize,
    },
}

/// How the bound of a place that was taken out follows from that of another.
#[derive(Clone, Copy)]
struct Shadow {
    place: PlaceId,
    /// `None` for a place whose count never changes.
    of: Option<PlaceId>,
    divisor: Tokens,
    offset: Tokens,
}

impl Shadow {
    /// For a place of which the reduced net says nothing. It follows itself, and so never gets a bound.
    fn unknown(place: PlaceId) -> Self {
        Self { place, of: Some(place), divisor: 1, offset: 0 }
    }
}

/// The way back from a reduced net to its original.
pub(crate) struct Reduction {
    places: Vec<PlaceId>,
    transitions: Vec<usize>,
    origins: Vec<Origin>,
    /// Sorted by the place that each follows.
    shadows: Vec<Shadow>,
    /// Transitions that the reduced net puts off, with their inputs. The original fires them on its way to a deadlock.
    postponed: Vec<(usize, Vec<Arc>)>,
    pub dead: Vec<TransitionId>,
}

/// Makes one pass, and says whether it changed the net.
type Rule = fn(&mut Workbench, &Budget) -> Result<bool, Stop>;

struct Rules {
    /// These look at the whole net.
    global: &'static [Rule],
    /// These look at one place and its transitions at a time.
    local: [Rule; 3],
}

const RULES: Rules = Rules {
    global: &[rules::drop_twin_transitions, rules::drop_twin_places],
    local: [rules::drop_constant_places, rules::fuse_with_successors, rules::fuse_with_predecessor],
};

const RULES_FOR_OBSERVED_PLACES: Rules = Rules {
    global: &[focus::slice, rules::drop_twin_transitions, rules::drop_twin_places],
    local: [rules::drop_constant_places, rules::fuse_with_successors, focus::fuse_on_demand],
};

/// `dead` marks the transitions that are known never to fire.
pub(crate) fn reduce(net: &Net, dead: &[bool], budget: &Budget) -> Result<(Net, Reduction), Stop> {
    reduce_by(&RULES, Workbench::new(net, dead, budget)?, net, budget)
}

/// A net in which the `observed` places reach just the counts that they do in this one. Only runs carry back from it.
pub(crate) fn around(net: &Net, observed: &[bool], dead: &[bool], budget: &Budget) -> Result<(Net, Reduction), Stop> {
    reduce_by(&RULES_FOR_OBSERVED_PLACES, Workbench::new(net, dead, budget)?.observing(observed), net, budget)
}

fn reduce_by(rules: &Rules, mut bench: Workbench, net: &Net, budget: &Budget) -> Result<(Net, Reduction), Stop> {
    loop {
        let mut changed = false;
        for rule in rules.global.iter().chain(&rules.local) {
            budget.spend(bench.size() * 12)?;
            changed |= rule(&mut bench, budget)?;
        }
        if !changed {
            return bench.finish(net, budget);
        }
        // One change often allows the next beside it. A pass over the whole net for each would be quadratic.
        while !bench.disturbed.is_empty() {
            let scope = Vec::from_iter(std::mem::take(&mut bench.disturbed));
            let degree = |&place: &PlaceId| bench.consumers[place].len() + bench.producers[place].len();
            budget.spend(100 + 40 * scope.len() + 8 * scope.iter().map(degree).sum::<usize>())?;
            bench.scope = Some(scope);
            rules.local.iter().try_for_each(|rule| rule(&mut bench, budget).map(drop))?;
        }
        bench.scope = None;
    }
}
