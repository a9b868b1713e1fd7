//! The paper's two algorithms, which lead a live H1S net with a T-sequence back to its initial marking.
//!
//! Both follow the endless repetition of the T-sequence, and fire its earliest occurrence that is still missing. The
//! first catches up on the rivals that were passed over, with detours while the shared place is short. The second
//! completes the last repetition, and needs none. They run once for the whole sequence, not once for each firing.

use std::collections::BTreeSet;

use petrel_net::{Marking, Net, Sequence, TransitionId};

use super::Obstacle;
use super::firing::{Block, Label, in_conflict, replay};
use super::premises::{H1s, Live};
use super::reversibility::{Cycle, cycle};
use crate::budget::{Budget, Lease};
use crate::{Classes, Stop};

/// A sequence that leads from the marking after `fired` to the initial one.
pub(crate) fn way_back(
    net: Live<H1s>,
    classes: &Classes,
    fired: &Sequence,
    budget: &Budget,
) -> Result<Sequence, Obstacle> {
    match cycle(net, classes, budget)? {
        Cycle::Fires(t_sequence) => Ok(along(net, &t_sequence, fired, budget)?),
        Cycle::Impossible(_) | Cycle::Lost(_) => Err(Obstacle::NoTSequence),
        Cycle::Unknown => Err(Obstacle::TSequenceUnknown),
    }
}

/// The way back in a live net, along a given T-sequence.
fn along(net: Live<H1s>, t_sequence: &Sequence, fired: &Sequence, budget: &Budget) -> Result<Sequence, Stop> {
    let net = net.class().net();
    let mut lease = budget.lease();
    let bytes = usize::try_from(t_sequence.len()).map_or(usize::MAX, |length| length.saturating_mul(16));
    lease.resize(bytes)?;
    let start = replay(net, net.initial_marking(), fired)?;
    let transitions = net.transitions().len();
    let (counts, positions) = (vec![0; transitions], vec![Vec::new(); transitions]);
    let mut walk = Return { net, marking: start.clone(), counts, positions, bytes, lease };
    for (position, transition) in t_sequence.firings().enumerate() {
        budget.spend(10)?;
        walk.positions[transition].push(position);
    }
    fired.for_each_count(&mut |transition, count| {
        walk.counts[transition] = count.saturating_add(walk.counts[transition])
    });
    if walk.counts.iter().any(|&count| count > u128::MAX / 4) {
        return Err(Stop::Overflow);
    }
    let mut steps = Sequence::new();
    while walk.marking != net.initial_marking() {
        let (mut block, repetition) = walk.complete_repetition(budget)?;
        if walk.marking != net.initial_marking() {
            walk.repeat(&mut block, repetition)?;
        }
        steps.append(block.steps);
    }
    let sequence = Label::decode(&steps, |_| true);
    assert!(replay(net, &start, &sequence)? == net.initial_marking(), "a way back failed its check");
    Ok(sequence)
}

struct Return<'net> {
    net: &'net Net,
    marking: Marking,
    /// The firings since the initial marking.
    counts: Vec<u128>,
    /// Where each transition stands in the T-sequence.
    positions: Vec<Vec<usize>>,
    bytes: usize,
    lease: Lease,
}

impl Return<'_> {
    /// The repetition and the position of a transition's first missing occurrence.
    fn next(&self, transition: TransitionId) -> (u128, usize, TransitionId) {
        let (count, positions) = (self.counts[transition], &self.positions[transition]);
        (count / positions.len() as u128, positions[(count % positions.len() as u128) as usize], transition)
    }

    /// Fires what is missing from the earliest repetition that misses anything, or less if that gets home.
    fn complete_repetition(&mut self, budget: &Budget) -> Result<(Block, u128), Stop> {
        let net = self.net;
        budget.spend(40 * self.counts.len())?;
        let mut missing: BTreeSet<_> = net.transition_ids().map(|transition| self.next(transition)).collect();
        let repetition = missing.first().map_or(0, |next| next.0);
        let mut block = Block::default();
        while let Some(&earliest) = missing.first().filter(|next| next.0 == repetition) {
            let may_fire = |&&next: &&(_, _, TransitionId)| {
                (next == earliest || !in_conflict(net, next.2)) && net.is_enabled(&self.marking, next.2)
            };
            let next = *missing.iter().find(may_fire).expect("in a live net, detours fill the shared place");
            budget.spend(100 + self.marking.len() / 4 + if next == earliest { 0 } else { 5 * missing.len() })?;
            block.fire(net, &mut self.marking, Label { transition: next.2, owed: false }, 1)?;
            self.bytes += 96;
            self.lease.resize(self.bytes)?;
            self.counts[next.2] += 1;
            missing.remove(&next);
            missing.insert(self.next(next.2));
            if self.marking == net.initial_marking() {
                break;
            }
        }
        Ok((block, repetition))
    }

    /// Fires the block for the following repetitions too, up to the first that misses something else.
    fn repeat(&mut self, block: &mut Block, repetition: u128) -> Result<(), Stop> {
        let limits = self.net.transition_ids().filter_map(|transition| {
            let in_block = block.counts.get(&Label { transition, owed: false }).copied().unwrap_or(0);
            let period = self.positions[transition].len() as u128;
            let ahead = self.counts[transition] - (repetition + 1) * period;
            let keeps_up = if ahead == 0 { in_block == period } else { in_block > 0 };
            (!keeps_up).then_some(ahead / period)
        });
        let by_order = limits.min().map_or(0, |limit| limit.min(u128::from(u64::MAX / 2)) as u64);
        let more = block.repeats(&self.marking, &[]).map_or(by_order, |more| more.min(by_order));
        block.counts.iter().for_each(|(label, count)| self.counts[label.transition] += count * u128::from(more));
        block.repeat(&mut self.marking, more)
    }
}
