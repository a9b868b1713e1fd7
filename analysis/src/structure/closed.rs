//! The one way to find a siphon or a trap within a set of places: drop the places that break its rule, until none does.
//!
//! Each rule has the same form. Some arcs of a transition *support* it, and the places on some others *rely* on that
//! support. A place may stay only while every transition that it relies on has a supporting arc to a place inside.

use petrel_net::{Arc, Net, PlaceId, Tokens, TransitionId};

use crate::budget::{Budget, size};
use crate::query::Stop;

#[derive(Clone, Copy)]
enum Rule<'a> {
    /// Whatever feeds a place of the set also needs one.
    Siphon,
    /// Whatever needs a place of the set also feeds one, but for the transitions that are marked as dead here.
    Trap { dead: &'a [bool] },
    /// Whatever adds to a place of the set lacks tokens in one at this marking, so that the set never gains any.
    Starving { marking: &'a [Tokens] },
}

/// A set of places that keeps to its rule.
pub(crate) struct Closed<'a> {
    net: &'a Net,
    rule: Rule<'a>,
    inside: Vec<bool>,
    /// For each transition, how many arcs support it.
    support: Vec<usize>,
}

impl<'a> Closed<'a> {
    /// The largest siphon whose places all have consumers, and too little for any of them.
    pub fn deadlocked(net: &'a Net, marking: &[Tokens], budget: &Budget) -> Result<Self, Stop> {
        let starved = |place| net.consumers(place).iter().map(|arc| arc.1).min().is_some_and(|w| marking[place] < w);
        Self::largest(net, Rule::Siphon, net.place_ids().map(starved).collect(), budget)
    }

    /// The largest trap `within` these places. `dead` may be empty.
    pub fn trap(net: &'a Net, within: Vec<bool>, dead: &'a [bool], budget: &Budget) -> Result<Self, Stop> {
        Self::largest(net, Rule::Trap { dead }, within, budget)
    }

    /// The largest set of places that each hold too little for some consumer, and never gain a token. With weights it
    /// may be larger than any deadlocked siphon.
    pub fn starving(net: &'a Net, marking: &'a [Tokens], budget: &Budget) -> Result<Self, Stop> {
        let lacks = |place| net.consumers(place).iter().any(|&(_, needed)| marking[place] < needed);
        Self::largest(net, Rule::Starving { marking }, net.place_ids().map(lacks).collect(), budget)
    }

    fn largest(net: &'a Net, rule: Rule<'a>, inside: Vec<bool>, budget: &Budget) -> Result<Self, Stop> {
        budget.spend(2 * size(net))?;
        let mut set = Self { net, rule, inside, support: Vec::new() };
        set.support = net.transition_ids().map(|transition| set.count_support(transition)).collect();
        let unsupported = net.transition_ids().filter(|&transition| set.support[transition] == 0);
        let exposed = unsupported.flat_map(|transition| set.relying_on(transition)).collect();
        set.remove(exposed, |_| false, &mut Vec::new());
        Ok(set)
    }

    /// A transition that can never fire has a support that no removal takes away.
    fn count_support(&self, transition: TransitionId) -> usize {
        let (arcs, never_fires) = match self.rule {
            Rule::Siphon => (self.net.pre(transition), false),
            Rule::Trap { dead } => (self.net.post(transition), dead.get(transition) == Some(&true)),
            Rule::Starving { .. } => {
                (self.net.pre(transition), self.net.inhibitors(transition).iter().any(|arc| arc.weight == 0))
            }
        };
        let counts = |arc: &&Arc| self.inside[arc.place] && self.rule.supports(arc.place, arc.weight);
        arcs.iter().filter(counts).count() + usize::from(never_fires)
    }

    fn relying_on(&self, transition: TransitionId) -> impl Iterator<Item = PlaceId> + use<'a> {
        let arcs = match self.rule {
            Rule::Siphon => self.net.post(transition),
            Rule::Trap { .. } => self.net.pre(transition),
            Rule::Starving { .. } => self.net.effect(transition),
        };
        arcs.iter().filter(|arc| arc.weight > 0).map(|arc| arc.place)
    }

    fn supported_by(&self, place: PlaceId) -> impl Iterator<Item = TransitionId> + use<'a> {
        let rule = self.rule;
        let arcs = if let Rule::Trap { .. } = rule { self.net.producers(place) } else { self.net.consumers(place) };
        arcs.iter().filter(move |arc| rule.supports(place, arc.1)).map(|arc| arc.0)
    }

    /// Removes places and all that rely on them into `removed`. Gives up, with false, on meeting a `needed` one.
    fn remove(&mut self, mut open: Vec<PlaceId>, needed: impl Fn(PlaceId) -> bool, removed: &mut Vec<PlaceId>) -> bool {
        while let Some(place) = open.pop() {
            if needed(place) {
                return false;
            }
            if std::mem::take(&mut self.inside[place]) {
                removed.push(place);
                for transition in self.supported_by(place) {
                    self.support[transition] -= 1;
                    if self.support[transition] == 0 {
                        open.extend(self.relying_on(transition));
                    }
                }
            }
        }
        true
    }

    pub fn is_empty(&self) -> bool {
        !self.inside.contains(&true)
    }

    pub fn contains(&self, place: PlaceId) -> bool {
        self.inside[place]
    }

    pub fn places(&self) -> Vec<PlaceId> {
        self.net.place_ids().filter(|&place| self.inside[place]).collect()
    }

    /// For a starving set, whether it keeps the transition from ever firing.
    pub fn starves(&self, transition: TransitionId) -> bool {
        self.support[transition] > 0
    }

    /// A minimal subset that still holds a `wanted` place, or `None` where the whole set holds none.
    pub fn minimal(self, wanted: impl Fn(PlaceId) -> bool, budget: &Budget) -> Result<Option<Vec<PlaceId>>, Stop> {
        let candidates = self.places();
        self.minimal_by(candidates, wanted, budget)
    }

    /// Like [`minimal`](Self::minimal). `candidates` has all the set's places, and the last is the first to go.
    pub fn minimal_by(
        mut self,
        mut candidates: Vec<PlaceId>,
        wanted: impl Fn(PlaceId) -> bool,
        budget: &Budget,
    ) -> Result<Option<Vec<PlaceId>>, Stop> {
        let mut left = candidates.iter().filter(|&&place| wanted(place)).count();
        if left == 0 {
            return Ok(None);
        }
        let mut needed = vec![false; self.inside.len()];
        while let Some(candidate) = candidates.pop() {
            let mut removed = Vec::new();
            let spared = self.remove(vec![candidate], |place| needed[place], &mut removed);
            let fallen = removed.iter().flat_map(|&place| self.supported_by(place));
            let relying = |t: TransitionId| if self.support[t] == 0 { self.relying_on(t).size_hint().1 } else { None };
            let spreading: u64 = fallen.map(|t| 4 + relying(t).unwrap_or(0) as u64).sum();
            budget.spend_wide(10 + 10 * removed.len() as u64 + spreading)?;
            let lost = removed.iter().filter(|&&place| wanted(place)).count();
            if spared && lost < left {
                left -= lost;
                continue;
            }
            needed[candidate] = true;
            for &place in &removed {
                self.inside[place] = true;
                self.supported_by(place).for_each(|transition| self.support[transition] += 1);
            }
            // Those that fell last are next to a needed place, so their turns end at once.
            candidates.extend(removed);
        }
        Ok(Some(self.places()))
    }
}

impl Rule<'_> {
    /// Whether an arc of this weight, on the supporting side of its transition, counts.
    fn supports(self, place: PlaceId, weight: Tokens) -> bool {
        if let Self::Starving { marking } = self { marking[place] < weight } else { true }
    }
}
