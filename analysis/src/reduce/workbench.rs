//! A net that can be edited, and remembers where its parts came from.

use std::collections::BTreeSet;

use petrel_net::{Arc, Net, NetBuilder, PlaceId, Tokens, Transition};

use super::{Origin, Reduction, Shadow};
use crate::Stop;
use crate::budget::{Budget, size};
use crate::structure::weight_on;
use crate::tuning::memory::NET_BYTES_FOR_EACH_ITEM;

/// A transition's arcs, each list sorted by place.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Arcs {
    pub pre: Vec<Arc>,
    pub post: Vec<Arc>,
    pub inhibitors: Vec<Arc>,
}

pub(super) fn weight(arcs: &[Arc], place: PlaceId) -> Tokens {
    weight_on(arcs, place).unwrap_or(0)
}

pub(super) struct Workbench {
    pub tokens: Vec<Tokens>,
    pub kept: Vec<bool>,
    /// Whether the question at hand reads a place.
    pub observed: Vec<bool>,
    /// Whether a place is observed or inhibits some transition, so that the moment at which it changes matters.
    pub is_watched: Vec<bool>,
    pub consumers: Vec<BTreeSet<usize>>,
    pub producers: Vec<BTreeSet<usize>>,
    /// Indexed like `origins`; `None` for those that are gone.
    pub transitions: Vec<Option<Arcs>>,
    /// How many firings of the original each transition stands for.
    pub lengths: Vec<u64>,
    pub reduction: Reduction,
    /// The places whose transitions have changed since this was last taken.
    pub disturbed: BTreeSet<PlaceId>,
    /// The only places that rules are to look at, where not all.
    pub scope: Option<Vec<PlaceId>>,
}

impl Workbench {
    pub fn new(net: &Net, dead: &[bool], budget: &Budget) -> Result<Self, Stop> {
        budget.make_room(size(net) * NET_BYTES_FOR_EACH_ITEM)?;
        budget.spend(20 * size(net))?;
        let places = net.places().len();
        let mut bench = Self {
            tokens: net.initial_marking().to_vec(),
            kept: vec![true; places],
            observed: vec![false; places],
            is_watched: vec![false; places],
            consumers: vec![BTreeSet::new(); places],
            producers: vec![BTreeSet::new(); places],
            transitions: Vec::new(),
            lengths: Vec::new(),
            disturbed: BTreeSet::new(),
            scope: None,
            reduction: Reduction {
                places: Vec::new(),
                transitions: Vec::new(),
                origins: Vec::new(),
                shadows: Vec::new(),
                postponed: Vec::new(),
                dead: net.transition_ids().filter(|&transition| dead[transition]).collect(),
            },
        };
        for id in net.transition_ids().filter(|&transition| !dead[transition]) {
            net.inhibitors(id).iter().for_each(|arc| bench.is_watched[arc.place] = true);
            let arcs = Arcs {
                pre: net.pre(id).to_vec(),
                post: net.post(id).to_vec(),
                inhibitors: net.inhibitors(id).to_vec(),
            };
            bench.add(arcs, Origin::Original(id), 1);
        }
        Ok(bench)
    }

    pub fn observing(mut self, observed: &[bool]) -> Self {
        self.observed = observed.to_vec();
        self.is_watched.iter_mut().zip(observed).for_each(|(is_watched, is_observed)| *is_watched |= is_observed);
        self
    }

    pub fn size(&self) -> usize {
        self.kept.len()
            + self.transitions.iter().flatten().map(|arcs| 1 + arcs.pre.len() + arcs.post.len()).sum::<usize>()
    }

    /// The places that rules may take out.
    pub fn removable_places(&self) -> Vec<PlaceId> {
        let mut places = self.scope.clone().unwrap_or_else(|| Vec::from_iter(0..self.kept.len()));
        places.retain(|&place| self.kept[place] && !self.is_watched[place]);
        places
    }

    pub fn arcs(&self, transition: usize) -> &Arcs {
        self.transitions[transition].as_ref().expect("places list only the transitions that are there")
    }

    pub fn add(&mut self, arcs: Arcs, origin: Origin, length: u64) {
        let id = self.transitions.len();
        self.relink(&arcs, |list| list.insert(id));
        self.transitions.push(Some(arcs));
        self.lengths.push(length);
        self.reduction.origins.push(origin);
    }

    pub fn remove(&mut self, id: usize) -> Option<Arcs> {
        let arcs = self.transitions[id].take()?;
        self.relink(&arcs, |list| list.remove(&id));
        self.disturbed.extend(arcs.pre.iter().chain(&arcs.post).map(|arc| arc.place));
        Some(arcs)
    }

    fn relink(&mut self, arcs: &Arcs, edit: impl Fn(&mut BTreeSet<usize>) -> bool) {
        arcs.pre.iter().for_each(|arc| _ = edit(&mut self.consumers[arc.place]));
        arcs.post.iter().for_each(|arc| _ = edit(&mut self.producers[arc.place]));
    }

    /// Takes out places with their arcs. They go together, so that a transition with many of them is rewritten once.
    pub fn remove_places(&mut self, shadows: &[Shadow]) {
        let mut touched = BTreeSet::new();
        for shadow in shadows {
            self.kept[shadow.place] = false;
            touched.extend(std::mem::take(&mut self.consumers[shadow.place]));
            touched.extend(std::mem::take(&mut self.producers[shadow.place]));
        }
        for transition in touched {
            if let Some(arcs) = &mut self.transitions[transition] {
                arcs.pre.retain(|arc| self.kept[arc.place]);
                arcs.post.retain(|arc| self.kept[arc.place]);
                self.disturbed.extend(arcs.pre.iter().chain(&arcs.post).map(|arc| arc.place));
            }
        }
        self.reduction.shadows.extend(shadows);
    }

    pub fn finish(self, original: &Net, budget: &Budget) -> Result<(Net, Reduction), Stop> {
        budget.make_room(self.size() * NET_BYTES_FOR_EACH_ITEM)?;
        budget.spend(30 * self.size())?;
        let (mut builder, mut reduction) = (NetBuilder::new(original.name()), self.reduction);
        reduction.shadows.sort_by_key(|shadow| shadow.of);
        let mut new_id = vec![0; self.kept.len()];
        for place in original.place_ids().filter(|&place| self.kept[place]) {
            new_id[place] = builder.place(original.places()[place].name.as_str(), self.tokens[place]);
            reduction.places.push(place);
        }
        let mut remaining: Vec<_> =
            self.transitions.into_iter().enumerate().filter_map(|(id, arcs)| Some((id, arcs?))).collect();
        // Fused transitions go back among their neighbours, as several engines do better in the author's order.
        remaining.sort_by_key(|(_, arcs)| arcs.pre.first().map(|arc| arc.place));
        for (id, arcs) in remaining {
            let renumber =
                |arcs: Vec<Arc>| arcs.into_iter().map(|arc| Arc { place: new_id[arc.place], ..arc }).collect();
            let mut transition = Transition::default();
            (transition.inputs, transition.outputs) = (renumber(arcs.pre), renumber(arcs.post));
            transition.inhibitors = renumber(arcs.inhibitors);
            builder.transition(transition);
            reduction.transitions.push(id);
        }
        Ok((builder.build().map_err(|_| Stop::Overflow)?, reduction))
    }
}
