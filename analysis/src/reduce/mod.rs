//! Structural reductions. The reduced net is bounded, deadlock-free, quasi-live, live and reversible exactly when the
//! original is, apart from the dead transitions that were taken out. What is found about it is lifted back.

mod lift;
mod rules;
#[cfg(test)]
mod tests;
mod workbench;

use petrel_net::{Arc, Net, PlaceId, Tokens, TransitionId};

use self::workbench::Workbench;
use crate::Stop;
use crate::budget::{Budget, size};
use crate::tuning::memory::NET_BYTES_FOR_EACH_ITEM;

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

const RULES: [Rule; 5] = [
    rules::drop_constant_places,
    rules::fuse_with_successors,
    rules::fuse_with_predecessor,
    rules::drop_twin_transitions,
    rules::drop_twin_places,
];

/// `dead` marks the transitions that are known never to fire.
pub(crate) fn reduce(net: &Net, dead: &[bool], budget: &Budget) -> Result<(Net, Reduction), Stop> {
    reduce_by(&RULES, net, dead, budget)
}

fn reduce_by(rules: &[Rule], net: &Net, dead: &[bool], budget: &Budget) -> Result<(Net, Reduction), Stop> {
    budget.make_room(size(net) * NET_BYTES_FOR_EACH_ITEM)?;
    budget.spend(20 * size(net))?;
    let mut bench = Workbench::new(net, dead);
    loop {
        let mut changed = false;
        for rule in rules {
            budget.spend(bench.size() * 12)?;
            changed |= rule(&mut bench, budget)?;
        }
        if !changed {
            budget.make_room(bench.size() * NET_BYTES_FOR_EACH_ITEM)?;
            return bench.finish(net);
        }
    }
}
