//! Rules that keep only which counts the observed places can have at once. They may lose deadlocks, cycles and bounds.

use petrel_net::Arc;

use super::rules::{adds_at_most, each_place, replace, sum};
use super::workbench::{Arcs, Workbench, weight};
use super::{Origin, Shadow};
use crate::budget::Budget;
use crate::query::Stop;
use crate::tuning::reduce::MOST_EXTRA_TRANSITIONS;

/// Keeps the transitions that change an observed place, and those that can help to enable one that is kept. To leave
/// the others out of a run only leaves more tokens where they are needed, and fewer where they inhibit.
pub(super) fn slice(bench: &mut Workbench, _: &Budget) -> Result<bool, Stop> {
    let (mut matters, mut is_of_use) = (bench.observed.clone(), vec![false; bench.transitions.len()]);
    let mut open: Vec<_> = (0..matters.len()).filter(|&place| matters[place]).collect();
    while let Some(place) = open.pop() {
        for &transition in bench.producers[place].iter().chain(&bench.consumers[place]) {
            let arcs = bench.arcs(transition);
            let change = weight(&arcs.post, place) - weight(&arcs.pre, place);
            if (change > 0 || change < 0 && bench.is_watched[place])
                && !std::mem::replace(&mut is_of_use[transition], true)
            {
                let guards = arcs.pre.iter().chain(&arcs.inhibitors).map(|arc| arc.place);
                open.extend(guards.filter(|&guard| !std::mem::replace(&mut matters[guard], true)));
            }
        }
    }
    let useless: Vec<_> =
        (0..is_of_use.len()).filter(|&id| !is_of_use[id] && bench.transitions[id].is_some()).collect();
    useless.iter().for_each(|&transition| _ = bench.remove(transition));
    let idle = (0..matters.len()).filter(|&place| bench.kept[place] && !matters[place]);
    let shadows: Vec<_> = idle.map(Shadow::unknown).collect();
    bench.remove_places(&shadows);
    Ok(!useless.is_empty() || !shadows.is_empty())
}

/// Free agglomeration (Thierry-Mieg, "Structural reductions revisited"). The place's producers do nothing else that can
/// be seen, so each firing of one may wait until its token is needed, or be left out if it never is.
pub(super) fn fuse_on_demand(bench: &mut Workbench, budget: &Budget) -> Result<bool, Stop> {
    each_place(bench, budget, |bench, place| {
        let (firsts, seconds) = (&bench.producers[place], &bench.consumers[place]);
        let can_wait = |&first: &usize| {
            let arcs = bench.arcs(first);
            arcs.post == [Arc { place, weight: 1 }]
                && arcs.inhibitors.is_empty()
                && arcs.pre.iter().all(|arc| arc.place != place && !bench.is_watched[arc.place])
        };
        let stays_small = adds_at_most(MOST_EXTRA_TRANSITIONS, firsts.len(), seconds.len());
        let takes_one = |&second: &usize| weight(&bench.arcs(second).pre, place) == 1;
        (bench.tokens[place] == 0 && stays_small && firsts.iter().all(can_wait) && seconds.iter().all(takes_one))
            .then_some(())?;
        let mut fused = Vec::new();
        for (&first, &second) in firsts.iter().flat_map(|first| seconds.iter().map(move |second| (first, second))) {
            let after = bench.arcs(second);
            let pre = sum(&after.pre, &bench.arcs(first).pre, 1, place)?;
            fused.push((Arcs { pre, ..after.clone() }, Origin::Fused { first, second, times: 1, decisive: second }));
        }
        replace(bench, fused, Shadow::unknown(place))
    })
}
