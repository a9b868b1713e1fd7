//! Looks for a firing sequence with given counts. The transitions outside the conflict fire first, as that can do no
//! harm, so the search branches only on who takes from the shared place.

use petrel_net::{Marking, Net, Sequence, TransitionId};
use rustc_hash::FxHashSet;

use super::firing::{enabling, in_conflict, shift};
use crate::Stop;
use crate::budget::Budget;

struct Backtracker<'net> {
    net: &'net Net,
    marking: Marking,
    owed: Vec<u64>,
    path: Vec<(TransitionId, u64)>,
}

/// `None` where no order of these firings fires from the initial marking.
pub(super) fn with_counts(net: &Net, counts: Vec<u64>, budget: &Budget) -> Result<Option<Sequence>, Stop> {
    let (rivals, others): (Vec<_>, Vec<_>) = net.transition_ids().partition(|&t| in_conflict(net, t));
    let mut search = Backtracker { net, marking: net.initial_marking().to_vec(), owed: counts, path: Vec::new() };
    search.saturate(others, budget)?;
    // The rivals' counts settle all the others, so they name a state.
    let mut seen = FxHashSet::<Vec<u64>>::default();
    let mut lease = budget.lease();
    let mut stack = vec![(search.path.len(), rivals.iter())];
    while let Some((depth, untried)) = stack.last_mut() {
        search.undo(*depth)?;
        budget.spend(30 + 4 * rivals.len() + search.owed.len() / 2)?;
        if search.owed.iter().all(|&count| count == 0) {
            let mut sequence = Sequence::new();
            search.path.into_iter().for_each(|(t, times)| sequence.repeat(times, Sequence::from_iter([t])));
            return Ok(Some(sequence));
        }
        let Some(&rival) = untried.find(|&&t| search.owed[t] > 0 && net.is_enabled(&search.marking, t)) else {
            stack.pop();
            continue;
        };
        let mut woken = Vec::new();
        search.fire(rival, 1, &mut woken)?;
        if seen.insert(rivals.iter().map(|&t| search.owed[t]).collect()) {
            search.saturate(woken, budget)?;
            lease.resize(seen.len() * (96 + 8 * rivals.len()) + 16 * search.path.capacity())?;
            stack.push((search.path.len(), rivals.iter()));
        }
    }
    Ok(None)
}

impl Backtracker<'_> {
    fn fire(&mut self, transition: TransitionId, times: u64, woken: &mut Vec<TransitionId>) -> Result<(), Stop> {
        for arc in self.net.effect(transition) {
            shift(&mut self.marking[arc.place], arc.weight.into(), times.into())?;
            if let [(consumer, _)] = self.net.consumers(arc.place)
                && arc.weight > 0
                && !in_conflict(self.net, *consumer)
            {
                woken.push(*consumer);
            }
        }
        self.owed[transition] -= times;
        self.path.push((transition, times));
        Ok(())
    }

    fn saturate(&mut self, mut open: Vec<TransitionId>, budget: &Budget) -> Result<(), Stop> {
        open.reverse();
        let mut lease = budget.lease();
        while let Some(transition) = open.pop() {
            budget.spend(20 + 10 * self.net.effect(transition).len())?;
            lease.resize(16 * self.path.capacity())?;
            let times = enabling(self.net, &self.marking, transition, self.owed[transition]);
            if times > 0 {
                self.fire(transition, times, &mut open)?;
            }
        }
        Ok(())
    }

    fn undo(&mut self, depth: usize) -> Result<(), Stop> {
        for (transition, times) in self.path.drain(depth..).rev() {
            self.owed[transition] += times;
            for arc in self.net.effect(transition) {
                shift(&mut self.marking[arc.place], (-arc.weight).into(), times.into())?;
            }
        }
        Ok(())
    }
}
