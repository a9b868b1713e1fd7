//! Evidence that is a firing sequence.

use petrel_net::{FiringError, Formula, Marking, Net, PlaceId, Sequence, Tokens};

use super::lasso::{Ending, Lasso};
use super::{Checked, Refusal, require};
use crate::tuning::temporal::MOST_UNROLLED;

fn replay(net: &Net, start: &[Tokens], sequence: &Sequence) -> Checked<Marking> {
    let mut exists = true;
    sequence.for_each_count(&mut |transition, _| exists &= transition < net.transitions().len());
    require(exists, "the sequence names a transition that the net lacks")?;
    net.replay_with_priorities(start, sequence).map_err(|error| match error {
        FiringError::Overflow(_) => Refusal::Overflow,
        _ => Refusal::Wrong("the sequence does not fire"),
    })
}

/// The marking that a sequence leads to from the initial one.
pub(crate) fn end_of(net: &Net, sequence: &Sequence) -> Checked<Marking> {
    replay(net, net.initial_marking(), sequence)
}

/// What each turn of `pump` adds to each place, where it can fire for ever from `start`. That is so where it takes
/// nothing away, and adds nothing to a place that inhibits one of its transitions.
pub(crate) fn grows(net: &Net, start: &[Tokens], pump: &Sequence) -> Checked<Vec<Tokens>> {
    let growth: Vec<_> = replay(net, start, pump)?.iter().zip(start).map(|(after, before)| after - before).collect();
    require(growth.iter().all(|&gain| gain >= 0), "the pump takes tokens away")?;
    if !net.priorities().is_empty() {
        // More tokens may enable a higher transition, which only later turns show.
        let most_steps =
            usize::try_from(pump.len()).unwrap_or(usize::MAX).saturating_mul(8).saturating_add(MOST_UNROLLED);
        let lasso = Lasso { net, fairness: &[], start, most_steps };
        lasso.value(&Formula::constant(true), &Sequence::new(), Ending::Pump(pump), &mut 0)?;
    }
    let mut is_inhibited = false;
    pump.for_each_count(&mut |transition, _| {
        is_inhibited |= net.inhibitors(transition).iter().any(|arc| growth[arc.place] > 0);
    });
    require(!is_inhibited, "the pump fills a place that inhibits it").map(|()| growth)
}

/// A place that grows without end where `pump` can fire for ever from `start`.
pub(crate) fn pumped_place(net: &Net, start: &[Tokens], pump: &Sequence) -> Option<PlaceId> {
    grows(net, start, pump).ok()?.iter().position(|&gain| gain > 0)
}

pub(super) fn t_sequence(net: &Net, sequence: &Sequence) -> Checked {
    require(end_of(net, sequence)? == net.initial_marking(), "the sequence does not return to the initial marking")?;
    let mut fired = vec![false; net.transitions().len()];
    sequence.for_each_count(&mut |transition, _| fired[transition] = true);
    require(!fired.contains(&false), "the sequence leaves out a transition")
}
