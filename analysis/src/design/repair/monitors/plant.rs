//! The net whose markings are sorted into good and bad. It is the user's own, unless that has endlessly many.

use std::borrow::Cow;

use petrel_net::{Arc, Condition, Net, NetBuilder, PlaceId, Tokens};

use crate::Property;
use crate::design::repair::judge::Judge;
use crate::design::repair::{RepairGoal, constraint};
use crate::structure::{Workflow, weight_on};

/// How far the good markings of a [`Plant`] are those of the user's net.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fidelity {
    Exact,
    /// They are, but for the tokens in places that only count.
    WithoutCounters,
    /// Markings with very many tokens in a place are taken for bad, though they may be good.
    Clipped,
}

pub(super) struct Plant {
    /// It has the nodes of the user's net.
    pub net: Net,
    pub has_lost_counters: bool,
    /// Where set, nothing is added to a place that holds more than so many tokens.
    pub capacity: Option<Tokens>,
}

impl Plant {
    /// `None` where diagrams are of no use. With priorities, to block one transition lets others fire.
    pub fn of(judge: &Judge<'_>) -> Option<Self> {
        let property = judge.request.property();
        if judge.net.unmodelled().is_some() || property == Some(Property::Bounded) {
            return None;
        }
        let is_unbounded = |net: &Net| judge.value(net, Property::Bounded) == Some(false);
        let mut plant = Self { net: started(judge).into_owned(), has_lost_counters: false, capacity: None };
        if !is_unbounded(&plant.net) {
            return Some(plant);
        }
        let counters = counters(judge);
        if !counters.is_empty() {
            let mut builder = NetBuilder::from(&plant.net);
            for transition in &mut builder.transitions {
                transition.outputs.retain(|arc| !counters.contains(&arc.place));
            }
            (plant.net, plant.has_lost_counters) = (builder.build().ok()?, true);
            if !is_unbounded(&plant.net) {
                return Some(plant);
            }
        }
        // To be live, a net has no need to be bounded.
        if matches!(property, Some(Property::Live | Property::DeadlockFree)) {
            return None;
        }
        let capacity = capacity(judge)?;
        let mut builder = NetBuilder::from(&plant.net);
        for (id, transition) in builder.transitions.iter_mut().enumerate() {
            for arc in plant.net.effect(id).iter().filter(|arc| arc.weight > 0) {
                if weight_on(plant.net.inhibitors(id), arc.place).is_none() {
                    transition.inhibitors.push(Arc { place: arc.place, weight: capacity + 1 });
                }
            }
        }
        Some(Self { net: builder.build().ok()?, capacity: Some(capacity), ..plant })
    }
}

/// The places that no transition reads and the goal does not name.
fn counters(judge: &Judge<'_>) -> Vec<PlaceId> {
    let net = judge.net;
    if judge.request.property() == Some(Property::Sound) || judge.progress() == Some(Property::Sound) {
        return Vec::new();
    }
    let mut is_read: Vec<_> = net.place_ids().map(|place| !net.consumers(place).is_empty()).collect();
    net.transition_ids().flat_map(|id| net.inhibitors(id)).for_each(|arc| is_read[arc.place] = true);
    for condition in claim(judge).into_iter().chain(&judge.request.ends) {
        condition.for_each_place(&mut |place| is_read[place] = true);
    }
    net.place_ids().filter(|&place| !is_read[place]).collect()
}

fn claim<'a>(judge: &'a Judge<'_>) -> Option<&'a Condition> {
    if let RepairGoal::Always(condition) = &judge.request.goal { Some(condition) } else { None }
}

/// Twice the largest number in the net and in the claim.
fn capacity(judge: &Judge<'_>) -> Option<Tokens> {
    let net = judge.net;
    let weights = net.transition_ids().flat_map(|id| [net.pre(id), net.post(id), net.inhibitors(id)]).flatten();
    let claimed = claim(judge).map_or_else(Vec::new, |claim| constraint::implying(claim, net.initial_marking()));
    let numbers = weights.map(|arc| arc.weight).chain(claimed.iter().map(|row| row.at_most));
    let largest = numbers.chain(net.initial_marking().iter().copied()).fold(1, Tokens::max);
    (largest < Tokens::MAX / 4).then(|| 2 * largest)
}

/// The net as the goal sees it: for soundness, with one token in the source.
pub(super) fn started<'a>(judge: &Judge<'a>) -> Cow<'a, Net> {
    match Workflow::of(judge.net).filter(|_| judge.request.property() == Some(Property::Sound)) {
        Some(workflow) => Cow::Owned(judge.net.with_marking(&workflow.start)),
        None => Cow::Borrowed(judge.net),
    }
}

pub(in crate::design::repair) fn is_started_workflow(net: &Net) -> bool {
    Workflow::of(net).is_some_and(|workflow| net.initial_marking() == workflow.start)
}
