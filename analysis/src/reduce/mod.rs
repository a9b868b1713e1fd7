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

#[derive(Clone, Copy)]
struct Rule {
    pass: Pass,
    /// Whether it looks at one place and its transitions at a time, and so can be tried on a few places alone.
    is_local: bool,
}

/// Makes one pass, and says whether it changed the net.
type Pass = fn(&mut Workbench, &Budget) -> Result<bool, Stop>;

const fn local(pass: Pass) -> Rule {
    Rule { pass, is_local: true }
}

const fn global(pass: Pass) -> Rule {
    Rule { pass, is_local: false }
}

const RULES: [Rule; 5] = [
    local(rules::drop_constant_places),
    local(rules::fuse_with_successors),
    local(rules::fuse_with_predecessor),
    global(rules::drop_twin_transitions),
    global(rules::drop_twin_places),
];

const RULES_FOR_OBSERVED_PLACES: [Rule; 6] = [
    global(focus::slice),
    local(rules::drop_constant_places),
    local(rules::fuse_with_successors),
    local(focus::fuse_on_demand),
    global(rules::drop_twin_transitions),
    global(rules::drop_twin_places),
];

/// `dead` marks the transitions that are known never to fire.
pub(crate) fn reduce(net: &Net, dead: &[bool], budget: &Budget) -> Result<(Net, Reduction), Stop> {
    reduce_by(&RULES, Workbench::new(net, dead, budget)?, net, budget)
}

/// A net in which the `observed` places reach just the counts that they do in this one. Only runs carry back from it.
pub(crate) fn around(net: &Net, observed: &[bool], dead: &[bool], budget: &Budget) -> Result<(Net, Reduction), Stop> {
    reduce_by(&RULES_FOR_OBSERVED_PLACES, Workbench::new(net, dead, budget)?.observing(observed), net, budget)
}

fn reduce_by(rules: &[Rule], mut bench: Workbench, net: &Net, budget: &Budget) -> Result<(Net, Reduction), Stop> {
    loop {
        let mut changed = false;
        for rule in rules {
            budget.spend(bench.size() * 12)?;
            changed |= (rule.pass)(&mut bench, budget)?;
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
            for rule in rules.iter().filter(|rule| rule.is_local) {
                (rule.pass)(&mut bench, budget)?;
            }
        }
        bench.scope = None;
    }
}
