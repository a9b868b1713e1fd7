//! The rules, after Berthelot, "Checking properties of nets using transformations".

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;

use petrel_net::{Arc, PlaceId, Tokens};
use rustc_hash::FxHashMap;

use super::workbench::{Arcs, Workbench, weight};
use super::{Origin, Shadow};
use crate::budget::Budget;
use crate::query::Stop;
use crate::tuning::reduce::LONGEST_FUSION;
use crate::tuning::reduce::MOST_FUSED_ARCS;

/// A place that no transition changes, and that has what each needs, constrains nothing.
pub(super) fn drop_constant_places(bench: &mut Workbench, _: &Budget) -> Result<bool, Stop> {
    let is_constant = |&place: &PlaceId| {
        bench.consumers[place].iter().chain(&bench.producers[place]).all(|&transition| {
            let arcs = bench.arcs(transition);
            weight(&arcs.pre, place) == weight(&arcs.post, place) && weight(&arcs.pre, place) <= bench.tokens[place]
        })
    };
    let shadow = |place| Shadow { place, of: None, divisor: 1, offset: bench.tokens[place] };
    let shadows: Vec<_> = bench.removable_places().into_iter().filter(is_constant).map(shadow).collect();
    bench.remove_places(&shadows);
    Ok(!shadows.is_empty())
}

/// Post-agglomeration. A token in the place is all that its consumers need, so one of them may as well fire at once.
/// Since that only moves tokens on, the bounds of the reduced net hold in the original.
pub(super) fn fuse_with_successors(bench: &mut Workbench, budget: &Budget) -> Result<bool, Stop> {
    each_place(bench, budget, |bench, place| {
        let (firsts, seconds) = (&bench.producers[place], &bench.consumers[place]);
        if bench.tokens[place] > 0 || firsts.is_empty() || !adds_at_most(1, firsts.len(), seconds.len()) {
            return None;
        }
        let follows_freely = |&second: &usize| {
            let arcs = bench.arcs(second);
            arcs.pre == [Arc { place, weight: 1 }]
                && arcs.inhibitors.is_empty()
                && arcs.post.iter().all(|arc| arc.place != place && !bench.is_watched[arc.place])
        };
        seconds.iter().all(follows_freely).then_some(())?;
        let output = *seconds.iter().find_map(|&second| bench.arcs(second).post.first())?;
        let mut fused = Vec::new();
        for (&first, &second) in firsts.iter().flat_map(|first| seconds.iter().map(move |second| (first, second))) {
            let before = bench.arcs(first);
            // Several tokens could each go another way.
            let times = Some(weight(&before.post, place)).filter(|&times| times == 1 || seconds.len() == 1)?;
            let post = sum(&before.post, &bench.arcs(second).post, times, place)?;
            let origin = Origin::Fused { first, second, times: times as u64, decisive: first };
            fused.push((Arcs { post, ..before.clone() }, origin));
        }
        replace(bench, fused, Shadow { place, of: Some(output.place), divisor: output.weight, offset: 0 })
    })
}

/// Pre-agglomeration. The place's one producer competes with nobody and feeds nothing else, so it may as well wait until
/// a consumer needs it. It must not be enabled at the start, or a way back could leave its token stranded.
pub(super) fn fuse_with_predecessor(bench: &mut Workbench, budget: &Budget) -> Result<bool, Stop> {
    each_place(bench, budget, |bench, place| {
        let first = *bench.producers[place].first().filter(|_| bench.producers[place].len() == 1)?;
        let before = bench.arcs(first);
        let is_private =
            |arc: &Arc| arc.place != place && bench.consumers[arc.place].len() == 1 && !bench.is_watched[arc.place];
        let can_wait = bench.tokens[place] == 0
            && before.post == [Arc { place, weight: 1 }]
            && before.inhibitors.is_empty()
            && before.pre.iter().all(is_private)
            && !bench.consumers[place].is_empty();
        let input = *before.pre.iter().find(|arc| can_wait && bench.tokens[arc.place] < arc.weight)?;
        let mut fused = Vec::new();
        for &second in &bench.consumers[place] {
            let after = Some(bench.arcs(second)).filter(|after| weight(&after.pre, place) == 1)?;
            let pre = sum(&after.pre, &before.pre, 1, place)?;
            fused.push((Arcs { pre, ..after.clone() }, Origin::Fused { first, second, times: 1, decisive: second }));
        }
        let postponed = (first, before.pre.clone());
        replace(bench, fused, Shadow { place, of: Some(input.place), divisor: input.weight, offset: 0 })?;
        bench.reduction.postponed.push(postponed);
        Some(())
    })
}

/// Of transitions with the same arcs, one is enough.
pub(super) fn drop_twin_transitions(bench: &mut Workbench, _: &Budget) -> Result<bool, Stop> {
    let mut seen = FxHashMap::<&Arcs, Vec<usize>>::default();
    for (id, arcs) in bench.transitions.iter().enumerate() {
        arcs.iter().for_each(|arcs| seen.entry(arcs).or_default().push(id));
    }
    let mut families: Vec<_> = seen.into_values().filter(|family| family.len() > 1).collect();
    families.sort_unstable();
    for family in &families {
        family.iter().copied().reduce(|kept, dropped| {
            if let Some(arcs) = bench.remove(dropped).and(bench.remove(kept)) {
                bench.add(arcs, Origin::Twins { kept, dropped }, bench.lengths[kept]);
            }
            bench.transitions.len() - 1
        });
    }
    Ok(!families.is_empty())
}

/// Of places with the same arcs, the one with the fewest tokens is the only one that ever blocks.
pub(super) fn drop_twin_places(bench: &mut Workbench, _: &Budget) -> Result<bool, Stop> {
    let mut places = bench.removable_places();
    places.sort_by_key(|&place| bench.tokens[place]);
    let mut seen = FxHashMap::default();
    let mut shadows = Vec::new();
    for place in places {
        let pre: Vec<_> = bench.consumers[place].iter().map(|&t| (t, weight(&bench.arcs(t).pre, place))).collect();
        let post: Vec<_> = bench.producers[place].iter().map(|&t| (t, weight(&bench.arcs(t).post, place))).collect();
        match seen.entry((pre, post)) {
            Entry::Vacant(slot) => _ = slot.insert(place),
            Entry::Occupied(slot) => {
                let offset = bench.tokens[place] - bench.tokens[*slot.get()];
                shadows.push(Shadow { place, of: Some(*slot.get()), divisor: 1, offset });
            }
        }
    }
    bench.remove_places(&shadows);
    Ok(!shadows.is_empty())
}

/// Tries a rule on each place. It may look at all arcs of the place's transitions, but none is fused that has many.
pub(super) fn each_place(
    bench: &mut Workbench,
    budget: &Budget,
    rule: impl Fn(&mut Workbench, PlaceId) -> Option<()>,
) -> Result<bool, Stop> {
    let mut changed = false;
    for place in bench.removable_places() {
        let neighbours = bench.consumers[place].iter().chain(&bench.producers[place]).map(|&id| bench.arcs(id));
        let widths = neighbours.map(|arcs| arcs.pre.len().max(arcs.post.len()));
        if widths.clone().all(|width| width <= MOST_FUSED_ARCS) {
            let work: usize = widths.sum();
            let is_applied = rule(bench, place).is_some();
            budget.spend(if is_applied { 200 + 40 * work } else { work / 4 })?;
            changed |= is_applied;
        }
    }
    Ok(changed)
}

/// Whether fusing each of so many producers with each of so many consumers leaves at most `extra` more transitions.
pub(super) fn adds_at_most(extra: usize, producers: usize, consumers: usize) -> bool {
    producers.saturating_mul(consumers) <= producers + consumers + extra
}

/// `first + times * second`, without `skipped`.
pub(super) fn sum(first: &[Arc], second: &[Arc], times: Tokens, skipped: PlaceId) -> Option<Vec<Arc>> {
    (first.len() + second.len() <= MOST_FUSED_ARCS).then_some(())?;
    let mut weights: BTreeMap<_, _> = first.iter().map(|arc| (arc.place, arc.weight)).collect();
    for arc in second {
        let weight = weights.entry(arc.place).or_insert(0);
        *weight = weight.checked_add(arc.weight.checked_mul(times)?)?;
    }
    weights.remove(&skipped);
    Some(weights.into_iter().map(|(place, weight)| Arc { place, weight }).collect())
}

/// Puts the fused transitions in place of all that touch the shadow's place.
pub(super) fn replace(bench: &mut Workbench, fused: Vec<(Arcs, Origin)>, shadow: Shadow) -> Option<()> {
    let length = |origin: &Origin| match *origin {
        Origin::Fused { first, second, .. } => {
            Some(bench.lengths[first] + bench.lengths[second]).filter(|&sum| sum <= LONGEST_FUSION)
        }
        _ => None,
    };
    let lengths: Vec<_> = fused.iter().map(|(_, origin)| length(origin)).collect::<Option<_>>()?;
    let touching: Vec<_> = bench.producers[shadow.place].union(&bench.consumers[shadow.place]).copied().collect();
    touching.into_iter().for_each(|transition| _ = bench.remove(transition));
    bench.remove_places(&[shadow]);
    fused.into_iter().zip(lengths).for_each(|((arcs, origin), length)| bench.add(arcs, origin, length));
    Some(())
}
