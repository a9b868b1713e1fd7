//! Makes a witness short, and names what is to blame. The result passes the checker again, or the original stays.

use std::collections::hash_map::Entry;

use petrel_net::{Condition, Net, Sequence, Tokens, TransitionId};
use rustc_hash::FxHashMap;

use super::compress::compress;
use super::{blame, checker};
use crate::Property::{self, *};
use crate::Stop;
use crate::budget::Budget;
use crate::search::{Exactly, drop_idle_steps, fingerprint, reach, shortest_path};
use crate::verdict::Finding;

/// Longer sequences are left in their blocks.
const MOST_FIRINGS: u128 = 1 << 20;
/// The work for each of the attempts, about 2 ms.
const EFFORT: u64 = 600_000;

pub(crate) fn polish(net: &Net, property: Property, finding: &Finding, budget: &Budget) -> Finding {
    let Some(end) = checker::end_of(net, finding).filter(|_| !finding.value) else { return finding.clone() };
    let mut polished = finding.clone();
    let witness = &mut polished.witness;
    if matches!(property, DeadlockFree | Live) && witness.siphon.is_none() {
        // At a deadlock every transition is starved, so the choice of siphon is free.
        let starving = witness.transition.filter(|_| net.enabled(&end).next().is_some());
        witness.siphon = blame::deadlocked_siphon(net, &end, starving, budget);
        witness.place = witness.siphon.as_ref().and_then(|siphon| blame::culprit(net, siphon));
        if property == Live && starving.is_none() {
            witness.transition = witness.place.map(|place| net.consumers(place)[0].0).or(witness.transition);
        }
    }
    let starved = |marking: &[Tokens], siphon: &[usize]| {
        siphon.iter().all(|&place| net.consumers(place).iter().all(|&(_, weight)| marking[place] < weight))
    };
    let siphon = witness.siphon.clone();
    let shows = |marking: &[Tokens]| match (property, &siphon) {
        (Safe, _) => marking.iter().any(|&tokens| tokens > 1),
        (DeadlockFree, Some(siphon)) => starved(marking, siphon) && net.enabled(marking).next().is_none(),
        (DeadlockFree, None) => net.enabled(marking).next().is_none(),
        (Live, Some(siphon)) => starved(marking, siphon),
        _ => marking == end,
    };
    if let Some(sequence) = &mut witness.sequence {
        shorten(net, sequence, &shows, budget);
        if property == Reversible {
            cut_at_no_return(net, sequence, budget);
        }
    }
    if let (Safe, Some(end)) = (property, checker::end_of(net, &polished)) {
        polished.witness.place = net.place_ids().find(|&place| end[place] > 1);
    }
    if let Some(pump) = polished.witness.pump.as_mut().filter(|pump| pump.len() <= MOST_FIRINGS) {
        *pump = compress(&pump.firings().collect::<Vec<_>>());
    }
    if checker::accepts(net, property, &polished) { polished } else { finding.clone() }
}

pub(crate) fn polish_goal(net: &Net, goal: &Condition, finding: &Finding, budget: &Budget) -> Finding {
    let mut polished = finding.clone();
    if let Some(sequence) = &mut polished.witness.sequence {
        shorten(net, sequence, &|marking| goal.holds(marking) == Some(true), budget);
    }
    if checker::accepts_goal(net, goal, &polished) { polished } else { finding.clone() }
}

/// Looks for a shorter way to a marking that `shows` the same, and keeps the blocks of one that it cannot better.
fn shorten(net: &Net, sequence: &mut Sequence, shows: &dyn Fn(&[Tokens]) -> bool, budget: &Budget) {
    let start = net.initial_marking();
    let attempt = |job: &dyn Fn() -> Result<Option<Vec<TransitionId>>, Stop>| budget.within(EFFORT, job).ok()??;
    let mut best = attempt(&|| shortest_path(net, start, shows, budget));
    if best.is_none() && sequence.len() <= MOST_FIRINGS {
        let Ok(end) = net.replay(start, sequence) else { return };
        let direct = attempt(&|| reach(net, start, &Exactly::new(net, &end), budget));
        let straightened = without_cycles(net, sequence);
        let firings = direct.filter(|direct| direct.len() < straightened.len()).unwrap_or(straightened);
        let mut pruned = firings;
        _ = budget.within(EFFORT, || drop_idle_steps(net, start, &mut pruned, shows, budget));
        best = Some(pruned);
    }
    if let Some(firings) = best {
        let compressed = compress(&firings);
        if compressed.steps().len() < sequence.steps().len() || 2 * compressed.len() < sequence.len() {
            *sequence = compressed;
        }
    }
}

/// Markings are compared by fingerprint; a collision would only make the checker refuse the result.
fn without_cycles(net: &Net, sequence: &Sequence) -> Vec<TransitionId> {
    let mut kept: Vec<(TransitionId, u64)> = Vec::new();
    let mut seen = FxHashMap::from_iter([(0, 0)]);
    let mut print = 0u64;
    for transition in sequence.firings() {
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
    kept.into_iter().map(|(transition, _)| transition).collect()
}

/// Ends the sequence at the first marking from which a search shows that there is no way back.
fn cut_at_no_return(net: &Net, sequence: &mut Sequence, budget: &Budget) {
    if sequence.len() > MOST_FIRINGS {
        return;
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
    while returns + 1 < lost {
        let middle = usize::midpoint(returns, lost);
        if is_lost(middle) { lost = middle } else { returns = middle }
    }
    if lost < firings.len() {
        *sequence = compress(&firings[..lost]);
    }
}
