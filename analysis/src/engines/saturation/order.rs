//! The order of the places decides whether a diagram is tiny or hopeless, and no one rule suits all nets.

use fastrand::Rng;
use petrel_net::{Net, PlaceId};

use crate::Stop;
use crate::budget::Budget;

/// Sets of places that should lie close together, each with a weight.
type Groups = Vec<(Vec<PlaceId>, f64)>;

/// Orders of the places from the top level down, the most promising first.
pub(super) fn candidates(net: &Net, budget: &Budget) -> Result<Vec<Vec<PlaceId>>, Stop> {
    let (touched, count) = (touched_groups(net), net.places().len());
    let mut groups = touched.clone();
    groups.extend(flow_groups(net, budget)?);
    let written: Vec<_> = net.place_ids().collect();
    let mut orders = vec![written.clone(), force(&groups, written, budget)?];
    let mut rng = Rng::with_seed(1);
    for _ in 0..if count > 0 { 3 } else { 0 } {
        let grown = grow(&groups, count, rng.usize(..count), budget)?;
        orders.push(force(&groups, grown.clone(), budget)?);
        orders.push(grown);
    }
    let mut scored = Vec::new();
    for mut order in orders {
        let level = levels(&order);
        let ends = |places: &Vec<PlaceId>| {
            places.iter().fold((count, 0), |(top, low), &p| (top.min(level[p]), low.max(level[p])))
        };
        let spans: f64 = groups.iter().map(|(places, weight)| weight * (ends(places).1 - ends(places).0) as f64).sum();
        // Saturation gains most where transitions start low.
        let (from_top, from_bottom) = touched
            .iter()
            .map(|group| ends(&group.0))
            .fold((0, 0), |sum, (top, low)| (sum.0 + top, sum.1 + count - 1 - low));
        if from_top < from_bottom {
            order.reverse();
        }
        scored.push((spans, order));
    }
    scored.sort_by(|a, b| a.0.total_cmp(&b.0));
    scored.dedup_by(|a, b| a.0 == b.0);
    Ok(scored.into_iter().map(|(_, order)| order).collect())
}

pub(super) fn levels(order: &[PlaceId]) -> Vec<usize> {
    let mut level = vec![0; order.len()];
    order.iter().enumerate().for_each(|(at, &place)| level[place] = at);
    level
}

fn touched_groups(net: &Net) -> Groups {
    let places_of = |transition| {
        let arcs = net.pre(transition).iter().chain(net.post(transition)).chain(net.inhibitors(transition));
        let mut places: Vec<_> = arcs.map(|arc| arc.place).collect();
        places.sort_unstable();
        places.dedup();
        places
    };
    let mut groups: Vec<_> = net.transition_ids().filter(|&t| !net.effect(t).is_empty()).map(places_of).collect();
    groups.sort_unstable();
    groups.dedup();
    groups.into_iter().filter(|places| places.len() > 1).map(|places| (places, 1.0)).collect()
}

/// The supports of small semiflows. Each one that spans a level multiplies the nodes there.
fn flow_groups(net: &Net, budget: &Budget) -> Result<Groups, Stop> {
    let flows = budget.within(3_000_000, || crate::relax::flows(net, budget))?.unwrap_or_default();
    let weight = (net.transitions().len() as f64 / flows.len().max(1) as f64).max(1.0);
    let supports = flows.into_iter().map(|flow| flow.into_iter().map(|term| term.0).collect::<Vec<_>>());
    Ok(supports.filter(|places| places.len() > 1).map(|places| (places, weight)).collect())
}

/// FORCE (Aloul, Markov and Sakallah): each place moves to the mean of the centres of its groups.
fn force(groups: &Groups, mut order: Vec<PlaceId>, budget: &Budget) -> Result<Vec<PlaceId>, Stop> {
    let mut best = (f64::INFINITY, order.clone());
    let mut stale = 0;
    while stale < 4 {
        let level = levels(&order);
        let mut pull: Vec<_> = level.iter().map(|&at| (at as f64 * 1e-3, 1e-3)).collect();
        let mut spans = 0.0;
        for (places, weight) in groups {
            budget.spend(4 * places.len())?;
            let positions = places.iter().map(|&place| level[place]);
            let centre = positions.clone().sum::<usize>() as f64 / places.len() as f64;
            spans += weight * (positions.clone().max().unwrap_or(0) - positions.min().unwrap_or(0)) as f64;
            let share = weight / places.len() as f64;
            places.iter().for_each(|&place| pull[place] = (pull[place].0 + centre * share, pull[place].1 + share));
        }
        stale = if spans < 0.998 * best.0 { 0 } else { stale + 1 };
        if spans < best.0 {
            best = (spans, order.clone());
        }
        budget.spend(20 * order.len())?;
        order.sort_by(|&a, &b| (pull[a].0 / pull[a].1).total_cmp(&(pull[b].0 / pull[b].1)));
    }
    Ok(best.1)
}

/// Adds, one at a time, the place that does most to finish the groups that are begun and least to begin others.
fn grow(groups: &Groups, count: usize, first: PlaceId, budget: &Budget) -> Result<Vec<PlaceId>, Stop> {
    let mut groups_of = vec![Vec::new(); count];
    groups.iter().enumerate().for_each(|(id, group)| group.0.iter().for_each(|&place| groups_of[place].push(id)));
    let mut missing: Vec<_> = groups.iter().map(|group| group.0.len()).collect();
    let worth = |id: usize, missing: usize| match groups[id] {
        (ref places, weight) if missing == places.len() => -weight / places.len() as f64,
        (_, weight) => weight / missing.max(1) as f64,
    };
    let mut score: Vec<f64> = groups_of.iter().map(|ids| ids.iter().map(|&id| worth(id, missing[id])).sum()).collect();
    let (mut order, mut rest): (Vec<_>, Vec<_>) = (0..count).partition(|&place| place == first);
    let mut is_near = vec![false; count];
    while let Some(&last) = order.last() {
        for &id in &groups_of[last] {
            budget.spend(groups[id].0.len())?;
            let gain = worth(id, missing[id] - 1) - worth(id, missing[id]);
            missing[id] -= 1;
            groups[id].0.iter().for_each(|&place| (score[place], is_near[place]) = (score[place] + gain, true));
        }
        budget.spend(rest.len())?;
        let better = |&a: &usize, &b: &usize| {
            is_near[rest[a]].cmp(&is_near[rest[b]]).then(score[rest[a]].total_cmp(&score[rest[b]]))
        };
        let Some(next) = (0..rest.len()).rev().max_by(better) else { break };
        order.push(rest.remove(next));
    }
    Ok(order)
}
