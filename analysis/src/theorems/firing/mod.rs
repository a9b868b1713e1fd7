//! Fires whole blocks at once, so that 10^15 tokens cost no more than ten.

mod block;
mod record;
mod run;

use petrel_net::{FiringError, Marking, Net, Sequence, Tokens, TransitionId};

pub(super) use block::{Block, Label};
pub(super) use run::{Ending, Run};

use crate::Stop;

/// Replays a sequence that was built to fire.
pub(super) fn replay(net: &Net, start: &[Tokens], sequence: &Sequence) -> Result<Marking, Stop> {
    net.replay(start, sequence).map_err(|error| match error {
        FiringError::Disabled(_) => panic!("a witness failed its replay: {error}"),
        _ => Stop::Overflow,
    })
}

/// Whether firing the transition can disable another.
pub(super) fn in_conflict(net: &Net, transition: TransitionId) -> bool {
    net.pre(transition).iter().any(|arc| net.consumers(arc.place).len() > 1)
}

/// How often in a row a transition can fire, up to `most`.
pub(super) fn enabling(net: &Net, marking: &[Tokens], transition: TransitionId, most: u64) -> u64 {
    if !net.is_enabled(marking, transition) {
        return 0;
    }
    let mut needs = net.pre(transition).iter();
    net.effect(transition).iter().filter(|arc| arc.weight < 0).fold(most, |most, loss| {
        let need = needs.find(|arc| arc.place == loss.place).map_or(0, |arc| arc.weight);
        most.min(((marking[loss.place] - need) / -loss.weight) as u64 + 1)
    })
}

/// Adds `times` times a change to a place.
pub(super) fn shift(tokens: &mut Tokens, change: i128, times: i128) -> Result<(), Stop> {
    let after = change.checked_mul(times).and_then(|total| total.checked_add((*tokens).into()));
    *tokens = after.and_then(|after| after.try_into().ok()).ok_or(Stop::Overflow)?;
    Ok(())
}
