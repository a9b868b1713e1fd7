//! Reductions that keep the number of markings, after Berthomieu, Le Botlan and Dal Zilio, "Counting Petri net markings
//! from reduction equations" (STTT, 2020).
//!
//! Places among which tokens move freely become one place that holds their sum. A marking of the smaller net then stands
//! for as many markings as there are ways to share its tokens out again, and each of those is reachable.

use petrel_net::{Arc, Net, PlaceId, Tokens};

use super::ways::{Way, Ways};
use super::workbench::{Arcs, Workbench};
use super::{Shadow, redundant, rules};
use crate::budget::Budget;
use crate::query::Stop;
use crate::temporal::Components;
use crate::tuning::reduce::REDUNDANCY_EFFORT;

/// A smaller net, and how many markings of the original each of its markings stands for.
pub(crate) struct Merged {
    pub net: Net,
    pub ways: Ways,
    /// For each place of the smaller net.
    pub of_places: Vec<Way>,
    /// For the places that were taken out because their count never changes, with that count.
    pub of_constants: Vec<(Way, Tokens)>,
}

pub(crate) fn merged(net: &Net, dead: &[bool], budget: &Budget) -> Result<Merged, Stop> {
    let mut ways = Ways::default();
    let of_places = vec![ways.single(); net.places().len()];
    let bench = Workbench::new(net, dead, budget)?;
    let mut merger = Merger { bench, ways, of_places, of_constants: Vec::new(), seeks_redundancy: true, budget };
    let mut size = usize::MAX;
    while std::mem::replace(&mut size, merger.bench.size()) > size {
        budget.spend(60 * size)?;
        merger.drop_redundant_places()?;
        merger.merge_loops()?;
        merger.merge_chains()?;
        merger.drop_what_follows_from_the_rest()?;
    }
    let Merger { bench, ways, of_places, of_constants, .. } = merger;
    let (net, reduction) = bench.finish(net, budget)?;
    Ok(Merged { net, ways, of_places: reduction.places.iter().map(|&place| of_places[place]).collect(), of_constants })
}

struct Merger<'a> {
    bench: Workbench,
    ways: Ways,
    of_places: Vec<Way>,
    of_constants: Vec<(Way, Tokens)>,
    seeks_redundancy: bool,
    budget: &'a Budget,
}

impl Merger<'_> {
    /// The two places, where the transition does nothing but move one token from one to another.
    fn simple_move(&self, transition: usize) -> Option<(PlaceId, PlaceId)> {
        let Arcs { pre, post, inhibitors } = self.bench.transitions[transition].as_ref()?;
        let (&[Arc { place: from, weight: 1 }], &[Arc { place: to, weight: 1 }]) = (&pre[..], &post[..]) else {
            return None;
        };
        let is_free = from != to && inhibitors.is_empty() && !self.bench.is_watched[from] && !self.bench.is_watched[to];
        is_free.then_some((from, to))
    }

    /// Within a cycle of simple moves, any token can go anywhere.
    fn merge_loops(&mut self) -> Result<(), Stop> {
        let (places, mut loops) = (Vec::from_iter(0..self.of_places.len() as u32), Vec::new());
        let onward = |place: u32| {
            self.bench.consumers[place as usize].iter().filter_map(|&id| Some(self.simple_move(id)?.1 as u32))
        };
        Components::new(places.len()).split(&places, onward, self.budget, |members| {
            loops.extend((members.len() > 1).then(|| members.to_vec()));
            Ok(())
        })?;
        for members in loops {
            members[1..].iter().try_for_each(|&member| self.merge(members[0] as usize, member as usize))?;
        }
        Ok(())
    }

    /// A place that starts empty and is fed by one simple move can get any of the tokens that wait before that move.
    fn merge_chains(&mut self) -> Result<(), Stop> {
        for place in self.bench.removable_places() {
            let feeders = &self.bench.producers[place];
            let only_move = feeders.first().filter(|_| feeders.len() == 1).and_then(|&only| self.simple_move(only));
            if let Some((from, _)) = only_move.filter(|_| self.bench.tokens[place] == 0) {
                self.merge(from, place)?;
            }
        }
        Ok(())
    }

    fn merge(&mut self, into: PlaceId, gone: PlaceId) -> Result<(), Stop> {
        let bench = &mut self.bench;
        let touching: Vec<_> = bench.producers[gone].union(&bench.consumers[gone]).copied().collect();
        for transition in touching {
            let (origin, Some(mut arcs)) = (bench.reduction.origins[transition], bench.remove(transition)) else {
                continue;
            };
            self.budget.spend(200 + 60 * (arcs.pre.len() + arcs.post.len()))?;
            for side in [&mut arcs.pre, &mut arcs.post] {
                let Ok(at) = side.binary_search_by_key(&gone, |arc| arc.place) else { continue };
                let weight = side.remove(at).weight;
                match side.binary_search_by_key(&into, |arc| arc.place) {
                    Ok(at) => side[at].weight = side[at].weight.checked_add(weight).ok_or(Stop::Overflow)?,
                    Err(at) => side.insert(at, Arc { place: into, weight }),
                }
            }
            // A transition that changes nothing leads to no further marking.
            if arcs.pre != arcs.post {
                bench.add(arcs, origin, 1);
            }
        }
        bench.tokens[into] = bench.tokens[into].checked_add(bench.tokens[gone]).ok_or(Stop::Overflow)?;
        bench.kept[gone] = false;
        self.of_places[into] = self.ways.shared(self.of_places[into], self.of_places[gone]);
        Ok(())
    }

    /// A redundant place holds one count at each marking of the rest, so it adds no markings unless it is a merged one.
    /// The search is dear, and is not repeated once it has found nothing or has used up its effort.
    fn drop_redundant_places(&mut self) -> Result<(), Stop> {
        if !self.seeks_redundancy {
            return Ok(());
        }
        let (mut candidates, mut found) = (self.bench.removable_places(), Vec::new());
        candidates.retain(|&place| self.ways.is_single(self.of_places[place]));
        let search = || redundant::find(&self.bench, &candidates, &mut found, self.budget);
        self.seeks_redundancy = self.budget.within(REDUNDANCY_EFFORT, search)?.is_some() && !found.is_empty();
        self.bench.remove_places(&found.into_iter().map(Shadow::unknown).collect::<Vec<_>>());
        self.bench.reduction.shadows.clear();
        Ok(())
    }

    /// Constant places and twins. Their shadows are exact, so each says what the place holds at every marking.
    fn drop_what_follows_from_the_rest(&mut self) -> Result<(), Stop> {
        for rule in [rules::drop_twin_transitions, rules::drop_twin_places, rules::drop_constant_places] {
            rule(&mut self.bench, self.budget)?;
        }
        for Shadow { place, of, offset, .. } in std::mem::take(&mut self.bench.reduction.shadows) {
            match of {
                Some(twin) => {
                    self.of_places[twin] = self.ways.twinned(self.of_places[twin], self.of_places[place], offset)
                }
                None => self.of_constants.push((self.of_places[place], offset)),
            }
        }
        Ok(())
    }
}
