//! A firing sequence to a marking of a diagram.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use petrel_net::{Arc, PlaceId, Sequence, Tokens, TransitionId};

use super::forest::Set;
use super::space::Space;
use crate::query::Stop;
use crate::search::{Store, distances_from};

impl Space<'_> {
    /// Searches backward from a marking of `targets`, best first. Within the reachable markings there are no dead ends
    /// that way.
    pub fn path_into(&self, targets: Set) -> Result<Sequence, Stop> {
        let (net, budget) = (&self.packed.net, self.forest.budget);
        if self.contains(targets, net.initial_marking()) {
            return Ok(Sequence::new());
        }
        let (mut marking, remoteness) = (self.pick(targets), Remoteness::new(self)?);
        let mut store = Store::new(&marking, 48, budget)?;
        store.insert()?;
        let mut leads_to: Vec<(usize, TransitionId)> = vec![(0, 0)];
        // Of equally remote markings the latest goes first, so that a plateau is crossed and not flooded.
        let mut open = BinaryHeap::from([(Reverse(0), 0)]);
        while let Some((Reverse(remote), state)) = open.pop() {
            store.load(state, &mut marking);
            if marking == net.initial_marking() {
                let states = std::iter::successors(Some(state), |&state| Some(leads_to[state].0));
                return Ok(states.take_while(|&state| state > 0).map(|state| leads_to[state].1).collect());
            }
            budget.spend(marking.len() + 2 * net.transitions().len())?;
            let may_be_last = |&id: &TransitionId| net.post(id).iter().all(|arc| marking[arc.place] >= arc.weight);
            for transition in net.transition_ids().filter(may_be_last).collect::<Vec<_>>() {
                budget.spend(2 * marking.len() + store.cost())?;
                let undo: Vec<_> =
                    net.effect(transition).iter().map(|&arc| Arc { weight: -arc.weight, ..arc }).collect();
                let mut earlier = marking.clone();
                undo.iter().for_each(|arc| earlier[arc.place] = earlier[arc.place].saturating_add(arc.weight));
                if !net.is_enabled(&earlier, transition) || !self.contains(self.reachable, &earlier) {
                    continue;
                }
                store.step(&marking, &undo, true)?;
                if let (id, true) = store.insert()? {
                    let change = |arc: &Arc| remoteness.of(arc.place, &earlier) - remoteness.of(arc.place, &marking);
                    leads_to.push((state, transition));
                    open.push((Reverse(remote + undo.iter().map(change).sum::<i64>()), id));
                }
                store.step(&marking, &undo, false)?;
            }
        }
        unreachable!("a reachable marking has a path from the initial one")
    }
}

/// A guess at how far a marking is from the initial one: each token that is not there at the start counts as much as
/// its place is far away.
struct Remoteness<'a> {
    start: &'a [Tokens],
    /// For each counter, the distance of its place, or of each place that shares it by that place's value.
    distances: Vec<Vec<i64>>,
}

impl<'a> Remoteness<'a> {
    fn new(space: &Space<'a>) -> Result<Self, Stop> {
        let (original, start) = (space.original, space.packed.net.initial_marking());
        space.forest.budget.spend(4 * crate::budget::size(original))?;
        let mut distances = vec![vec![0]; start.len()];
        for (&(counter, value), distance) in
            space.packed.slots.iter().zip(distances_from(original, original.initial_marking()))
        {
            let (slots, at) = (&mut distances[counter], value.unwrap_or(0) as usize);
            slots.resize(slots.len().max(at + 1), 0);
            slots[at] = 1 + distance as i64;
        }
        Ok(Self { start, distances })
    }

    fn of(&self, counter: PlaceId, marking: &[Tokens]) -> i64 {
        match &self.distances[counter][..] {
            [each] => (marking[counter] - self.start[counter]).max(0) * each,
            _ if marking[counter] == self.start[counter] => 0,
            by_value => by_value[marking[counter] as usize],
        }
    }
}
