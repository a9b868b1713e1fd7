//! Shorter sequences that show the same thing.

use std::collections::hash_map::Entry;

use petrel_net::{Net, Sequence, Step, Tokens, TransitionId};
use rustc_hash::FxHashMap;

use super::compress::{compress, written_size};
use super::reorder::tidied;
use crate::budget::{Budget, size};
use crate::query::Stop;
use crate::search::{Exactly, drop_idle_steps, fingerprint, reach, shortest_path};
use crate::tuning::polish::{EFFORT, MOST_FIRINGS, READABLE_NAMES};

/// A short and tidy way to a marking that `shows` the same.
pub(super) fn shortened(
    net: &Net,
    sequence: &Sequence,
    shows: &dyn Fn(&[Tokens]) -> bool,
    budget: &Budget,
) -> Sequence {
    let tidy = |sequence| tidied(net, net.initial_marking(), sequence, budget);
    let trim = |sequence| {
        let mut steps = tidy(sequence);
        let length = steps.len();
        // The sequence is whole wherever this stops.
        _ = budget.within(EFFORT, || drop_idle_turns(net, &mut steps, shows, budget));
        if steps.len() < length { tidy(steps) } else { steps }
    };
    let found = shorter_firings(net, sequence, shows, budget).ok().flatten().map(|firings| trim(compress(&firings)));
    match found {
        Some(found) if written_size(&found) <= READABLE_NAMES && found.len() <= sequence.len() => found,
        // A few more steps are a fair price for far less to read.
        found => {
            let burden = |steps: &Sequence| steps.len().saturating_mul(written_size(steps) as u128);
            found.into_iter().chain([trim(sequence.clone())]).min_by_key(burden).unwrap_or_default()
        }
    }
}

/// Gives each block, from the last to the first, as few turns as it needs, and leaves out single steps likewise.
fn drop_idle_turns(
    net: &Net,
    sequence: &mut Sequence,
    shows: &dyn Fn(&[Tokens]) -> bool,
    budget: &Budget,
) -> Result<(), Stop> {
    let parts = |step: &Step| match step {
        Step::Fire(transition) => (1, Sequence::from_iter([*transition])),
        Step::Repeat { times, steps } => (*times, steps.clone()),
    };
    let mut work = net.places().len() as u64;
    sequence.for_each_count(&mut |transition, _| work += 20 + 4 * net.effect(transition).len() as u64);
    budget.spend_wide(work)?;
    let mut blocks: Vec<_> = sequence.steps().iter().map(parts).collect();
    for at in (0..blocks.len()).rev() {
        let (mut fewest, mut enough) = (0, blocks[at].0);
        while fewest < enough {
            budget.spend_wide(work)?;
            // To leave the block out is tried first, since that may work where half of it does not.
            blocks[at].0 = if fewest == 0 { 0 } else { fewest.midpoint(enough) };
            let mut trial = Sequence::new();
            blocks.iter().for_each(|(times, steps)| trial.repeat(*times, steps.clone()));
            match net.replay(net.initial_marking(), &trial) {
                Ok(end) if shows(&end) => (*sequence, enough) = (trial, blocks[at].0),
                _ => fewest = blocks[at].0 + 1,
            }
        }
        blocks[at].0 = enough;
    }
    Ok(())
}

/// The shortest path where a quick search finds it, and otherwise the given one without its detours.
fn shorter_firings(
    net: &Net,
    sequence: &Sequence,
    shows: &dyn Fn(&[Tokens]) -> bool,
    budget: &Budget,
) -> Result<Option<Vec<TransitionId>>, Stop> {
    let start = net.initial_marking();
    let attempt = |search: &dyn Fn() -> Result<Option<Vec<TransitionId>>, Stop>| {
        // A search that cannot even set itself up within its effort is not begun.
        if size(net) as u64 > EFFORT / 8 { None } else { budget.look_for(EFFORT, search).ok()? }
    };
    let shortest = attempt(&|| shortest_path(net, start, shows, budget));
    if shortest.is_some() || sequence.len() > MOST_FIRINGS {
        return Ok(shortest);
    }
    let end = net.replay(start, sequence).map_err(|_| Stop::Overflow)?;
    let direct = attempt(&|| reach(net, start, &Exactly::new(net, &end), budget));
    let straightened = without_cycles(net, sequence, budget)?;
    let mut firings = direct.filter(|direct| direct.len() < straightened.len()).unwrap_or(straightened);
    // The path is whole wherever this stops.
    _ = budget.within(EFFORT, || drop_idle_steps(net, start, &mut firings, shows, budget));
    Ok(Some(firings))
}

/// Markings are compared by fingerprint; a collision would only make the checker refuse the result.
fn without_cycles(net: &Net, sequence: &Sequence, budget: &Budget) -> Result<Vec<TransitionId>, Stop> {
    let mut kept: Vec<(TransitionId, u64)> = Vec::new();
    let mut seen = FxHashMap::from_iter([(0, 0)]);
    let mut print = 0u64;
    for transition in sequence.firings() {
        budget.spend(30 + 4 * net.effect(transition).len())?;
        print =
            net.effect(transition).iter().fold(print, |sum, arc| sum.wrapping_add(fingerprint(arc.place, arc.weight)));
        match seen.entry(print) {
            Entry::Vacant(slot) => {
                kept.push((transition, print));
                slot.insert(kept.len());
            }
            Entry::Occupied(slot) => {
                let length = *slot.get();
                kept.drain(length..).for_each(|(_, print)| _ = seen.remove(&print));
            }
        }
    }
    Ok(kept.into_iter().map(|(transition, _)| transition).collect())
}

/// Ends the sequence at the first marking from which a search shows that there is no way back.
pub(super) fn cut_at_no_return(net: &Net, sequence: Sequence, budget: &Budget) -> Sequence {
    if sequence.len() > MOST_FIRINGS || size(net) as u64 > EFFORT / 32 {
        return sequence;
    }
    let firings: Vec<_> = sequence.firings().collect();
    let home = Exactly::new(net, net.initial_marking());
    let is_lost = |length: usize| {
        let Ok(marking) = net.replay(net.initial_marking(), &firings[..length].iter().copied().collect()) else {
            return false;
        };
        budget.within(EFFORT / 4, || reach(net, &marking, &home, budget)) == Ok(Some(None))
    };
    let (mut returns, mut lost) = (0, firings.len());
    while returns + 1 < lost && budget.spend(8 * lost).is_ok() {
        let middle = usize::midpoint(returns, lost);
        if is_lost(middle) { lost = middle } else { returns = middle }
    }
    if lost < firings.len() { compress(&firings[..lost]) } else { sequence }
}
