//! A sequence that fires each of some transitions of a live net.

use petrel_net::{Net, Sequence, TransitionId};

use super::allowed;
use super::firing::{Run, replay};
use crate::Stop;
use crate::budget::Budget;
use crate::query::enabled;
use crate::search::reach;
use crate::tuning::theorems::TRY;

/// Rounds cope with any number of tokens, and a search with the rivals that must take their turns in a rare order.
pub(super) fn tour(net: &Net, wanted: &[TransitionId], budget: &Budget) -> Result<Option<Sequence>, Stop> {
    for attempt in [in_rounds, by_search] {
        match budget.within(allowed(TRY, net), || attempt(net, wanted, budget)) {
            Ok(Some(Some(sequence))) => return Ok(Some(sequence)),
            Ok(_) | Err(Stop::Overflow | Stop::Memory) => {}
            Err(stop) => return Err(stop),
        }
    }
    Ok(None)
}

/// The first turn rotates, so that no rival always loses.
fn in_rounds(net: &Net, wanted: &[TransitionId], budget: &Budget) -> Result<Option<Sequence>, Stop> {
    let pace = vec![1; net.transitions().len()];
    let mut run = Run::new(net, net.initial_marking(), &pace, budget);
    let mut first = wanted[0];
    loop {
        let mut missing = vec![0; pace.len()];
        wanted.iter().for_each(|&transition| missing[transition] = u64::from(run.fired()[transition] == 0));
        if run.pay(missing)? {
            return Ok(Some(run.sequence()));
        }
        if !run.free_round_from(first)? {
            return Ok(None);
        }
        first = (first + 1) % pace.len();
    }
}

/// In a live net no path to one transition spoils the way to the next.
pub(super) fn by_search(net: &Net, wanted: &[TransitionId], budget: &Budget) -> Result<Option<Sequence>, Stop> {
    let (mut sequence, mut marking) = (Sequence::new(), net.initial_marking().to_vec());
    let mut has_fired = vec![false; net.transitions().len()];
    for &transition in wanted {
        if has_fired[transition] {
            continue;
        }
        let Some(mut path) = reach(net, &marking, &enabled(net, transition), budget)? else { return Ok(None) };
        path.push(transition);
        path.iter().for_each(|&step| has_fired[step] = true);
        let leg = Sequence::from_iter(path);
        marking = replay(net, &marking, &leg)?;
        sequence.append(leg);
    }
    Ok(Some(sequence))
}
