//! The order of the places decides whether a diagram is tiny or hopeless, and no one rule suits all nets.

use std::collections::BTreeSet;

use petrel_net::{Net, PlaceId};

use super::packing::Packed;
use crate::Stop;
use crate::budget::Budget;
use crate::relax::flows;
use crate::tuning::symbolic::{SEMIFLOWS_EFFORT, SIFT_EFFORTS};

/// Sets of places that should lie close together, each with a weight.
type Groups = Vec<(Vec<PlaceId>, f64)>;

/// Orders of the places from the top level down, the most promising first.
pub(super) fn candidates(original: &Net, packed: &Packed, budget: &Budget) -> Result<Vec<Vec<PlaceId>>, Stop> {
    let net = &packed.net;
    let (touched, count) = (touched_groups(net), net.places().len());
    let mut groups = touched.clone();
    let flows = flow_supports(original, packed, budget)?;
    groups.extend(flows.into_iter().map(|places| (places, 1.0)));
    let written: Vec<_> = net.place_ids().collect();
    let mut orders = vec![written.clone(), force(&groups, written, budget)?];
    // Each growth starts where the last one ended, which soon is one end of a long net.
    let mut first = 0;
    for _ in 0..3 {
        let grown = grow(&groups, count, first, budget)?;
        first = grown[count - 1];
        orders.extend([force(&groups, grown.clone(), budget)?, grown]);
    }
    let rank = |orders: &mut Vec<Vec<PlaceId>>, most| {
        let cost = |order: &Vec<PlaceId>| (1e3 * spans(&groups, &levels(order))) as u64;
        orders.sort_by_cached_key(cost);
        orders.dedup_by_key(|order| cost(order));
        orders.truncate(most);
    };
    rank(&mut orders, 4);
    for (order, effort) in orders.iter_mut().zip(SIFT_EFFORTS) {
        budget.within(effort, || sift(&groups, order, budget))?;
        // Saturation gains most where transitions start low.
        let level = levels(order);
        let twice_the_middle = |(places, _): &(Vec<PlaceId>, f64)| {
            let (top, bottom) = ends(places, &level);
            (top + bottom + 1) as u64
        };
        if touched.iter().map(twice_the_middle).sum::<u64>() < count as u64 * touched.len() as u64 {
            order.reverse();
        }
    }
    rank(&mut orders, 4);
    Ok(orders)
}

/// The highest and the lowest level of some places.
fn ends(places: &[PlaceId], level: &[usize]) -> (usize, usize) {
    places.iter().fold((usize::MAX, 0), |(top, bottom), &place| (top.min(level[place]), bottom.max(level[place])))
}

fn spans(groups: &Groups, level: &[usize]) -> f64 {
    let span = |(top, bottom): (usize, usize)| (bottom - top) as f64;
    groups.iter().map(|(places, weight)| weight * span(ends(places, level))).sum()
}

pub(super) fn levels(order: &[PlaceId]) -> Vec<usize> {
    let mut level = vec![0; order.len()];
    order.iter().enumerate().for_each(|(at, &place)| level[place] = at);
    level
}

fn touched_groups(net: &Net) -> Groups {
    let places_of = |transition| {
        let arcs = net.pre(transition).iter().chain(net.post(transition)).chain(net.inhibitors(transition));
        arcs.map(|arc| arc.place).collect()
    };
    let moving = net.transition_ids().filter(|&transition| !net.effect(transition).is_empty());
    let groups = distinct(moving.map(places_of));
    // However many transitions tie a place to the far side of a level, the diagram carries just its one value across.
    let mut uses = vec![0; net.places().len()];
    groups.iter().flatten().for_each(|&place| uses[place] += 1);
    let weight = |places: &[PlaceId]| 1.0 / f64::from(places.iter().map(|&place| uses[place]).fold(1, i32::max));
    groups.into_iter().map(|places| (weight(&places), places)).map(|(weight, places)| (places, weight)).collect()
}

/// The supports of small semiflows. Each one that spans a level multiplies the nodes there.
fn flow_supports(original: &Net, packed: &Packed, budget: &Budget) -> Result<Vec<Vec<PlaceId>>, Stop> {
    let flows = budget.within(SEMIFLOWS_EFFORT, || flows(original, budget))?.unwrap_or_default();
    let counters = |flow: Vec<(PlaceId, i64)>| flow.into_iter().map(|term| packed.slots[term.0].0).collect();
    Ok(distinct(flows.into_iter().map(counters)))
}

fn distinct(sets: impl Iterator<Item = BTreeSet<PlaceId>>) -> Vec<Vec<PlaceId>> {
    sets.filter(|set| set.len() > 1).collect::<BTreeSet<_>>().into_iter().map(Vec::from_iter).collect()
}

/// Moves each place in turn to where the groups span least, until that no longer pays. The order is whole at any stop.
fn sift(groups: &Groups, order: &mut Vec<PlaceId>, budget: &Budget) -> Result<(), Stop> {
    let size: usize = groups.iter().map(|group| group.0.len()).sum();
    let mut improved = true;
    while std::mem::take(&mut improved) {
        for place in 0..order.len() {
            budget.spend(size + 3 * order.len())?;
            let level = levels(order);
            // The change in cost from each gap between the other places to the next.
            let mut slope = vec![0.0; order.len() + 1];
            for (places, weight) in groups {
                let others = places.iter().filter(|&&other| other != place);
                let positions = others.map(|&other| level[other] - usize::from(level[other] > level[place]));
                let (top, bottom, count) =
                    positions.fold((usize::MAX, 0, 0), |(a, b, n), at| (a.min(at), b.max(at), n + 1));
                if count < places.len() {
                    slope[0] -= weight;
                    slope[top] += weight;
                    slope[bottom + 1] += weight;
                } else {
                    slope[top] += weight;
                    slope[top + 1] -= weight;
                    slope[bottom] -= weight;
                    slope[bottom + 1] += weight;
                }
            }
            let (mut step, mut cost, mut costs) = (0.0, 0.0, Vec::with_capacity(order.len()));
            for change in &slope[..order.len()] {
                costs.push(cost);
                step += change;
                cost += step;
            }
            let best = (0..costs.len()).min_by(|&a, &b| costs[a].total_cmp(&costs[b])).unwrap_or(0);
            if costs[best] < costs[level[place]] - 1e-6 {
                order.remove(level[place]);
                order.insert(best, place);
                improved = true;
            }
        }
    }
    Ok(())
}

/// FORCE (Aloul, Markov and Sakallah): each place moves to the mean of the centres of its groups.
fn force(groups: &Groups, mut order: Vec<PlaceId>, budget: &Budget) -> Result<Vec<PlaceId>, Stop> {
    let mut best = (f64::INFINITY, order.clone());
    let mut stale = 0;
    while stale < 4 {
        let level = levels(&order);
        let mut pull: Vec<_> = level.iter().map(|&at| (at as f64 * 1e-3, 1e-3)).collect();
        let spans = spans(groups, &level);
        for (places, weight) in groups {
            budget.spend(4 * places.len())?;
            let centre = places.iter().map(|&place| level[place]).sum::<usize>() as f64 / places.len() as f64;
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
