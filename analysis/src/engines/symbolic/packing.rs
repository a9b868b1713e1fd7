//! Places of which at most one is ever marked, such as the states of one process, become a single counter. The diagram
//! then has a level for each process, which is far fewer to order and to walk through.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use petrel_net::{Net, NetBuilder, PlaceId, Tokens, Transition};

use crate::Stop;
use crate::board::Board;
use crate::budget::Budget;
use crate::relax::Pairs;
use crate::tuning::symbolic::LARGEST_GROUP;

/// A net with the same transitions and the same runs.
pub(super) struct Packed {
    pub net: Net,
    /// For each place of the original, its counter, and the value that stands for it if it shares the counter.
    pub slots: Vec<(PlaceId, Option<Tokens>)>,
}

impl Packed {
    pub fn of(board: &Board, budget: &Budget) -> Result<Self, Stop> {
        let (net, mut builder) = (&board.net, NetBuilder::new(""));
        let mut slots = vec![(0, None); net.places().len()];
        for group in groups(board, budget)? {
            let counter = builder.place("", 0);
            for (&place, value) in group.iter().zip(1..) {
                slots[place] = (counter, (group.len() > 1).then_some(value));
                builder.places[counter].tokens += net.initial_marking()[place] * value;
            }
        }
        for transition in net.transition_ids() {
            budget.spend(200 + 30 * (net.pre(transition).len() + net.post(transition).len()))?;
            builder.transition(pack(net, transition, &slots));
        }
        Ok(Self { net: builder.build().map_err(|_| Stop::Overflow)?, slots })
    }
}

fn pack(net: &Net, id: usize, slots: &[(PlaceId, Option<Tokens>)]) -> Transition {
    let mut packed = Transition::default();
    let mut is_possible = true;
    for (arcs, is_input) in [(net.pre(id), true), (net.post(id), false)] {
        let mut counters = Vec::new();
        for arc in arcs {
            let (counter, value) = slots[arc.place];
            let weight = value.unwrap_or(arc.weight);
            if value.is_some() {
                is_possible &= arc.weight == 1 && !counters.contains(&counter);
                counters.push(counter);
                // The counter must show exactly the place that is taken, or none where one is only given.
                if is_input || packed.inputs.iter().all(|input| input.place != counter) {
                    packed = packed.inhibitor(counter, if is_input { weight + 1 } else { 1 });
                }
            }
            packed = if is_input { packed.input(counter, weight) } else { packed.output(counter, weight) };
        }
    }
    for arc in net.inhibitors(id) {
        packed = packed.inhibitor(slots[arc.place].0, arc.weight);
    }
    if is_possible { packed } else { Transition::default().inhibitor(0, 0) }
}

/// A partition of the places, in the order of their first members. The largest groups get first pick, so that a lock
/// does not take the critical sections away from their processes.
fn groups(board: &Board, budget: &Budget) -> Result<Vec<Vec<PlaceId>>, Stop> {
    let net = &board.net;
    let Some(pairs) = board.known_pairs() else {
        return Ok(net.place_ids().map(|place| vec![place]).collect());
    };
    let mut free: Vec<_> = net.place_ids().map(|place| pairs.bound(place).is_some()).collect();
    net.transition_ids().flat_map(|transition| net.inhibitors(transition)).for_each(|arc| free[arc.place] = false);
    let mut groups: Vec<_> = net.place_ids().filter(|&place| !free[place]).map(|place| vec![place]).collect();
    let mut covered = vec![false; free.len()];
    let mut open = BinaryHeap::new();
    let mut seeds: Vec<_> = net.place_ids().filter(|&place| free[place]).collect();
    seeds.sort_by_key(|&place| net.initial_marking()[place] == 0);
    for seed in seeds {
        let group = if covered[seed] { Vec::new() } else { grow(net, pairs, seed, &free, budget)? };
        group.iter().for_each(|&place| covered[place] = true);
        open.push((group.len(), Reverse(seed)));
    }
    while let Some((expected, Reverse(seed))) = open.pop() {
        if !free[seed] {
            continue;
        }
        let group = grow(net, pairs, seed, &free, budget)?;
        if group.len() < expected {
            open.push((group.len(), Reverse(seed)));
        } else {
            group.iter().for_each(|&place| free[place] = false);
            groups.push(group);
        }
    }
    groups.sort_by_key(|group| group.iter().min().copied());
    Ok(groups)
}

/// Follows a token forward and backward from `seed`, through places that exclude all those passed so far.
fn grow(net: &Net, pairs: &Pairs, seed: PlaceId, free: &[bool], budget: &Budget) -> Result<Vec<PlaceId>, Stop> {
    let (mut group, mut inside, mut next) = (vec![seed], vec![false; free.len()], 0);
    inside[seed] = true;
    while let Some(&place) = group.get(next) {
        next += 1;
        let onward = net.consumers(place).iter().map(|&(t, _)| (t, net.post(t), net.pre(t)));
        let back = net.producers(place).iter().map(|&(t, _)| (t, net.pre(t), net.post(t)));
        for (transition, far, near) in onward.chain(back) {
            budget.spend(4 + far.len())?;
            if !pairs.may_fire[transition] || group.len() >= LARGEST_GROUP || far.iter().any(|arc| inside[arc.place]) {
                continue;
            }
            budget.spend(2 * far.len() * group.len())?;
            let moved = far.iter().map(|arc| arc.place).filter(|&far| near.iter().all(|arc| arc.place != far));
            let fitting = moved.filter(|&new| free[new] && group.iter().all(|&old| !pairs.allows((new, 1), (old, 1))));
            if let Some(new) = fitting.min_by_key(|&new| net.consumers(new).len()) {
                inside[new] = true;
                group.push(new);
            }
        }
    }
    Ok(group)
}
