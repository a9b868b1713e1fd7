//! The siphons and traps that lie within a given set of places.

use petrel_net::{Arc, Net, PlaceId, Tokens, TransitionId};

use crate::Stop;
use crate::budget::{Budget, size};

/// A set of places, kept a siphon or a trap by dropping the places that break the rule.
pub(crate) struct Closed<'net> {
    net: &'net Net,
    trap: bool,
    inside: Vec<bool>,
    /// For each transition, how many of its inputs are inside; for a trap, its outputs.
    support: Vec<usize>,
}

impl<'net> Closed<'net> {
    /// The largest siphon whose places all have consumers, and too little for any of them.
    pub fn deadlocked(net: &'net Net, marking: &[Tokens], budget: &Budget) -> Result<Self, Stop> {
        let starved = |place| net.consumers(place).iter().map(|arc| arc.1).min().is_some_and(|w| marking[place] < w);
        Self::largest(net, false, net.place_ids().map(starved).collect(), budget)
    }

    pub fn trap(net: &'net Net, within: Vec<bool>, budget: &Budget) -> Result<Self, Stop> {
        Self::largest(net, true, within, budget)
    }

    fn largest(net: &'net Net, trap: bool, inside: Vec<bool>, budget: &Budget) -> Result<Self, Stop> {
        budget.spend(3 * size(net))?;
        let mut set = Self { net, trap, inside, support: Vec::new() };
        let support = |t| set.arcs(t)[0].iter().filter(|arc| set.inside[arc.place]).count();
        set.support = net.transition_ids().map(support).collect();
        let unsupported = net.transition_ids().filter(|&t| set.support[t] == 0);
        let exposed = unsupported.flat_map(|t| set.arcs(t)[1]).map(|arc| arc.place).collect();
        set.remove(exposed, |_| false, &mut Vec::new());
        Ok(set)
    }

    /// The arcs that support a transition, and those whose places rely on that.
    fn arcs(&self, transition: TransitionId) -> [&'net [Arc]; 2] {
        let (pre, post) = (self.net.pre(transition), self.net.post(transition));
        if self.trap { [post, pre] } else { [pre, post] }
    }

    fn supported(&self, place: PlaceId) -> &'net [(TransitionId, Tokens)] {
        if self.trap { self.net.producers(place) } else { self.net.consumers(place) }
    }

    /// Removes places and all that rely on them into `removed`. Gives up, with false, on meeting a `needed` one.
    fn remove(&mut self, mut open: Vec<PlaceId>, needed: impl Fn(PlaceId) -> bool, removed: &mut Vec<PlaceId>) -> bool {
        while let Some(place) = open.pop() {
            if needed(place) {
                return false;
            }
            if std::mem::take(&mut self.inside[place]) {
                removed.push(place);
                for &(transition, _) in self.supported(place) {
                    self.support[transition] -= 1;
                    if self.support[transition] == 0 {
                        open.extend(self.arcs(transition)[1].iter().map(|arc| arc.place));
                    }
                }
            }
        }
        true
    }

    pub fn is_empty(&self) -> bool {
        !self.inside.contains(&true)
    }

    /// A minimal subset that still holds a `wanted` place, or `None` where the whole set holds none.
    pub fn minimal(mut self, wanted: impl Fn(PlaceId) -> bool, budget: &Budget) -> Result<Option<Vec<PlaceId>>, Stop> {
        let mut candidates: Vec<_> = self.net.place_ids().filter(|&place| self.inside[place]).collect();
        let mut left = candidates.iter().filter(|&&place| wanted(place)).count();
        if left == 0 {
            return Ok(None);
        }
        let mut needed = vec![false; self.inside.len()];
        while let Some(candidate) = candidates.pop() {
            let mut removed = Vec::new();
            let spared = self.remove(vec![candidate], |place| needed[place], &mut removed);
            budget.spend(10 + removed.iter().map(|&place| 10 + 4 * self.supported(place).len()).sum::<usize>())?;
            let lost = removed.iter().filter(|&&place| wanted(place)).count();
            if spared && lost < left {
                left -= lost;
                continue;
            }
            needed[candidate] = true;
            for &place in &removed {
                self.inside[place] = true;
                self.supported(place).iter().for_each(|&(transition, _)| self.support[transition] += 1);
            }
            // Those that fell last are next to a needed place, so their turns end at once.
            candidates.extend(removed);
        }
        Ok(Some(self.net.place_ids().filter(|&place| self.inside[place]).collect()))
    }
}
