//! A sequence with a position in it. Blocks are never unrolled, so a run may be far longer than memory.

use std::collections::BTreeSet;

use petrel_net::{Marking, Net, Sequence, Step, TransitionId};

/// The first `position` firings of a sequence, and the rest.
pub(super) fn split(sequence: &Sequence, mut position: u128) -> (Sequence, Sequence) {
    let (mut before, mut after) = (Sequence::new(), Sequence::new());
    for step in sequence.steps() {
        match step {
            Step::Fire(transition) if position == 0 => after.push(*transition),
            Step::Fire(transition) => {
                before.push(*transition);
                position -= 1;
            }
            Step::Repeat { times, steps } => {
                let turn = steps.len();
                let whole = u64::try_from(position / turn).map_or(*times, |whole| whole.min(*times));
                position -= u128::from(whole) * turn;
                before.repeat(whole, steps.clone());
                let mut left = times - whole;
                if left > 0 && position > 0 {
                    let (head, tail) = split(steps, std::mem::take(&mut position));
                    before.append(head);
                    after.append(tail);
                    left -= 1;
                }
                after.repeat(left, steps.clone());
            }
        }
    }
    (before, after)
}

/// Under priorities each step has to be fired, so a run is cut off after this many.
const MOST_RANKED_STEPS: usize = 100_000;

/// The longest start of a sequence that fires.
pub(super) fn firing_part(net: &Net, start: &Marking, sequence: &Sequence) -> Sequence {
    if !net.priorities().is_empty() {
        let mut marking = start.clone();
        let fires = |&transition: &TransitionId| net.fire_with_priorities(&mut marking, transition).is_ok();
        return split(sequence, sequence.firings().take(MOST_RANKED_STEPS).take_while(fires).count() as u128).0;
    }
    if net.replay(start, sequence).is_ok() {
        return sequence.clone();
    }
    let (mut fires, mut fails) = (0, sequence.len());
    while fails - fires > 1 {
        let middle = fires.midpoint(fails);
        if net.replay(start, &split(sequence, middle).0).is_ok() { fires = middle } else { fails = middle }
    }
    split(sequence, fires).0
}

pub(super) fn firing_at(sequence: &Sequence, position: u128) -> Option<TransitionId> {
    split(sequence, position).1.firings().next()
}

/// Each transition that fires in a sequence, once, in the order of the net.
pub(super) fn transitions_of(sequence: &Sequence) -> Vec<TransitionId> {
    let mut all = BTreeSet::new();
    sequence.for_each_count(&mut |transition, _| _ = all.insert(transition));
    all.into_iter().collect()
}

#[test]
fn a_split_agrees_with_the_unrolled_sequence() {
    let mut inner = Sequence::from_iter([0]);
    inner.repeat(3, Sequence::from_iter([1, 2]));
    let mut sequence = Sequence::from_iter([3]);
    sequence.repeat(4, inner);
    sequence.push(4);
    let all: Vec<_> = sequence.firings().collect();
    for position in 0..=all.len() + 1 {
        let (before, after) = split(&sequence, position as u128);
        let expected = all.split_at(position.min(all.len()));
        assert_eq!((&before.firings().collect::<Vec<_>>()[..], &after.firings().collect::<Vec<_>>()[..]), expected);
    }
}
