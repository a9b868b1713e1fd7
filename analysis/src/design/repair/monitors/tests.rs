//! Monitors against brute force, which shares nothing with the diagrams.

use std::collections::HashSet;

use fastrand::Rng;
use petrel_net::{Condition, Marking, Net, NetBuilder};

use super::*;
use crate::design::repair::{RepairGoal, RepairRequest};
use crate::testing::{BruteForce, limits, net, random_goal, random_net, seeds};

const WORK: u64 = 20_000_000;
const MOST_MARKINGS: usize = 3000;

/// Jobs that each hold one resource after another, and take the next before they give back the last. Some stages have
/// a choice of two resources, and some need two units of one.
fn random_cell(rng: &mut Rng) -> Net {
    let units: Vec<_> = (0..rng.usize(3..6)).map(|_| 1 + i64::from(rng.u8(..4) == 0)).collect();
    let mut places: Vec<_> = units.iter().enumerate().map(|(id, units)| format!("r{id}={units}")).collect();
    let mut transitions = Vec::new();
    for job in 0..rng.usize(2..4) {
        places.push(format!("idle{job}={}", rng.i64(1..3)));
        let mut route = Vec::from_iter(0..units.len());
        rng.shuffle(&mut route);
        let mut stages = vec![vec![format!("idle{job}")]];
        for _ in 0..rng.usize(3..5) {
            let choices = route.split_off(route.len().saturating_sub(1 + usize::from(rng.u8(..5) == 0)));
            let holding = |id: &usize| format!("s{job}_{id} {}*r{id}", if rng.u8(..4) == 0 { units[*id] } else { 1 });
            stages.extend(Some(choices.iter().map(holding).collect::<Vec<_>>()).filter(|stage| !stage.is_empty()));
        }
        for (at, stage) in stages.iter().enumerate() {
            for (from, to) in
                stage.iter().flat_map(|from| stages[(at + 1) % stages.len()].iter().map(move |to| (from, to)))
            {
                let [(from, freed), (to, taken)] = [from, to].map(|stage| stage.split_once(' ').unwrap_or((stage, "")));
                transitions.push(format!("t{}: {from} {taken} -> {to} {freed}", transitions.len()));
            }
        }
    }
    net(&format!("{}; {}", places.join(" "), transitions.join("; ")))
}

fn request(goal: RepairGoal) -> RepairRequest {
    RepairRequest { kinds: vec![RepairKind::Monitors], ..RepairRequest::new(goal) }
}

fn proposals(net: &Net, request: &RepairRequest) -> Vec<Proposal> {
    request.proposals(net, &limits(WORK)).collect()
}

fn places(proposal: &Proposal) -> &[NewPlace] {
    let Repair::Monitors(places) = &proposal.repair else { panic!("{proposal:?}") };
    places
}

fn number(count: &Option<Integer>) -> usize {
    count.as_ref().unwrap().to_i128().unwrap() as usize
}

/// Whether the goal's own demand is met at a state, within the `good` states.
fn demand(graph: &BruteForce, net: &Net, request: &RepairRequest, good: &[bool]) -> Vec<bool> {
    let steps = |state: usize| graph.edges[state].iter().filter(|edge| good[edge.1]);
    let reaching = |target: &dyn Fn(usize) -> bool| {
        let mut reaches: Vec<_> = (0..good.len()).map(|state| good[state] && target(state)).collect();
        loop {
            let before = reaches.clone();
            for state in (0..good.len()).rev() {
                reaches[state] |= good[state] && steps(state).any(|edge| reaches[edge.1]);
            }
            if reaches == before {
                return reaches;
            }
        }
    };
    let meets = |condition: &Condition, state: usize| condition.holds(&graph.markings[state]).unwrap();
    match &request.goal {
        RepairGoal::Always(claim) => (0..good.len()).map(|state| meets(claim, state)).collect(),
        RepairGoal::Property(Property::DeadlockFree) => (0..good.len()).map(|state| steps(state).count() > 0).collect(),
        RepairGoal::Property(Property::Live) => {
            let each: Vec<_> =
                net.transition_ids().map(|t| reaching(&|state| steps(state).any(|edge| edge.0 == t))).collect();
            (0..good.len()).map(|state| each.iter().all(|fires| fires[state])).collect()
        }
        _ => reaching(&|state| meets(request.ends.as_ref().unwrap(), state)),
    }
}

fn legal_markings(graph: &BruteForce, net: &Net, request: &RepairRequest) -> HashSet<Marking> {
    let mut good = vec![true; graph.markings.len()];
    loop {
        let (before, met) = (good.clone(), demand(graph, net, request, &good));
        for state in 0..good.len() {
            let escapes =
                graph.edges[state].iter().any(|edge| request.uncontrollable.contains(&edge.0) && !before[edge.1]);
            good[state] &= met[state] && !escapes;
        }
        if good == before {
            break;
        }
    }
    let (mut reached, mut open) = (HashSet::new(), vec![0]);
    while let Some(state) = open.pop() {
        if good[state] && reached.insert(graph.markings[state].clone()) {
            open.extend(graph.edges[state].iter().map(|edge| edge.1));
        }
    }
    reached
}

/// The markings of the plant under the monitors, if that meets the goal and no uncontrollable transition is blocked.
fn outcome(net: &Net, request: &RepairRequest, monitors: &[NewPlace]) -> Option<(BruteForce, Net)> {
    let changed = Repair::Monitors(monitors.to_vec()).apply_unnamed(net).unwrap();
    let graph = BruteForce::of(&changed, MOST_MARKINGS).unwrap();
    let blocks = |marking: &Marking| {
        request.uncontrollable.iter().any(|&t| net.is_enabled(marking, t) && !changed.is_enabled(marking, t))
    };
    let is_met = !demand(&graph, &changed, request, &vec![true; graph.markings.len()]).contains(&false);
    (is_met && !graph.markings.iter().any(blocks)).then_some((graph, changed))
}

/// From one token in the source, every transition can fire, and one token in the sink alone stays within reach.
fn is_sound(net: &Net) -> bool {
    let Some((source, sink)) = crate::Classes::of(net).workflow_ends() else { return false };
    let only = |marked| net.place_ids().map(|place| i64::from(place == marked)).collect::<Marking>();
    let graph = BruteForce::of(&net.with_marking(&only(source)), MOST_MARKINGS).unwrap();
    graph.holds(Property::QuasiLive) && !graph.can_reach(|state| graph.markings[state] == only(sink)).contains(&false)
}

#[derive(Debug, Default)]
struct Tally {
    broken: usize,
    mended: usize,
    lossless: usize,
    by_several: usize,
}

impl Tally {
    /// Holds every proposal against brute force.
    fn check(&mut self, net: &Net, request: &RepairRequest, seed: u64) {
        let Some(plant) = BruteForce::of(net, MOST_MARKINGS) else { return };
        let (legal, found) = (legal_markings(&plant, net, request), proposals(net, request));
        if legal.is_empty() || legal.len() == plant.markings.len() {
            return assert_eq!(found, [], "seed {seed}");
        }
        for proposal in &found {
            let monitors = places(proposal);
            let (graph, changed) = outcome(net, request, monitors).unwrap_or_else(|| panic!("seed {seed}"));
            assert_eq!(
                [number(&proposal.kept), number(&proposal.legal)],
                [graph.markings.len(), legal.len()],
                "{seed}"
            );
            for marking in &graph.markings {
                let (own, held) = marking.split_at(net.places().len());
                assert!(legal.contains(own), "seed {seed}");
                assert!(
                    monitors.iter().zip(held).all(|(new, &held)| new.constraint.slack(own) == Some(held)),
                    "{seed}"
                );
            }
            let killed = |graph: &BruteForce| {
                net.transition_ids().filter(|&t| plant.can_fire(t)[0] && !graph.can_fire(t)[0]).collect::<Vec<_>>()
            };
            assert_eq!(killed(&graph), proposal.kills, "seed {seed}");
            let progress = [Property::Live, Property::DeadlockFree].into_iter().find(|&kind| plant.holds(kind));
            let progress = progress.filter(|_| request.property().is_none());
            let is_lost = match request.property().is_none() && is_started_workflow(net) {
                true => is_sound(net) && !is_sound(&changed),
                false => progress.is_some_and(|kind| !graph.holds(kind)),
            };
            assert_eq!(is_lost, proposal.loses.is_some(), "seed {seed}: {proposal:?}");
            assert!(proposal.is_minimal && changed.places().len() > net.places().len(), "seed {seed}");
            for dropped in 0..monitors.len() {
                let fewer = [&monitors[..dropped], &monitors[dropped + 1..]].concat();
                let is_as_good = |(other, _): (BruteForce, Net)| {
                    let mut kinds = [Property::Live, Property::DeadlockFree].into_iter().filter(|_| progress.is_some());
                    killed(&other) == proposal.kills && kinds.all(|kind| other.holds(kind) || !graph.holds(kind))
                };
                assert!(!outcome(net, request, &fewer).is_some_and(is_as_good), "seed {seed}: {dropped} is needless");
            }
        }
        self.broken += 1;
        self.mended += usize::from(!found.is_empty());
        self.lossless += usize::from(found.iter().any(|proposal| proposal.kept == proposal.legal));
        self.by_several += usize::from(found.first().is_some_and(|proposal| places(proposal).len() > 1));
    }

    fn assert_at_least(&self, broken: usize, percent_mended: usize, percent_lossless: usize) {
        assert!(self.broken >= broken && 100 * self.mended >= percent_mended * self.broken, "{self:?}");
        assert!(100 * self.lossless >= percent_lossless * self.mended, "{self:?}");
    }
}

fn some_transitions(net: &Net, rng: &mut Rng) -> Vec<usize> {
    net.transition_ids().filter(|_| rng.u8(..4) == 0).collect()
}

#[test]
fn random_cells_become_live_or_deadlock_free() {
    let mut tally = Tally::default();
    for seed in seeds(70) {
        let property = [Property::Live, Property::Live, Property::DeadlockFree][seed as usize % 3];
        tally.check(&random_cell(&mut Rng::with_seed(seed)), &request(RepairGoal::Property(property)), seed);
    }
    tally.assert_at_least(35, 100, 90);
    assert!(tally.by_several >= 5, "{tally:?}");
}

#[test]
fn no_monitor_blocks_an_uncontrollable_transition() {
    let mut tally = Tally::default();
    for seed in seeds(70) {
        let mut rng = Rng::with_seed(seed);
        let net = random_cell(&mut rng);
        let uncontrollable = some_transitions(&net, &mut rng);
        tally.check(&net, &RepairRequest { uncontrollable, ..request(RepairGoal::Property(Property::Live)) }, seed);
    }
    tally.assert_at_least(25, 95, 80);
}

#[test]
fn random_claims_get_supervisors() {
    let mut tally = Tally::default();
    for seed in seeds(120) {
        let mut rng = Rng::with_seed(seed);
        let net = random_cell(&mut rng);
        let busy = net.place_ids().filter(|&place| net.initial_marking()[place] == 0 && rng.bool());
        let limit =
            Condition::AtMost { terms: busy.map(|place| (place, 1)).collect(), bound: 1 + i128::from(seed % 2) };
        let claim = if seed % 3 == 0 { limit } else { Condition::Any(vec![limit, random_goal(&net, &mut rng)]) };
        let uncontrollable = if rng.bool() { some_transitions(&net, &mut rng) } else { Vec::new() };
        tally.check(&net, &RepairRequest { uncontrollable, ..request(RepairGoal::Always(claim)) }, seed);
    }
    tally.assert_at_least(35, 95, 75);
}

#[test]
fn nets_of_any_kind_get_right_monitors_for_every_goal() {
    let mut tally = Tally::default();
    // The last two seeds give sound workflows, whose progress is not liveness.
    for seed in seeds(1200).chain([12704, 44184]) {
        let (net, mut rng) = (random_net(seed), Rng::with_seed(seed));
        let condition = random_goal(&net, &mut rng);
        let request = match seed % 4 {
            0 => request(RepairGoal::Always(condition)),
            1 => RepairRequest { ends: Some(condition), ..request(RepairGoal::Property(Property::CanFinish)) },
            2 => request(RepairGoal::Property(Property::Live)),
            _ => request(RepairGoal::Property(Property::DeadlockFree)),
        };
        if BruteForce::of(&net, 100).is_some() {
            tally.check(&net, &request, seed);
        }
    }
    tally.assert_at_least(30, 50, 75);
}

#[test]
fn a_batch_of_jobs_can_always_finish() {
    let mut tally = Tally::default();
    for seed in seeds(25) {
        let cell = random_cell(&mut Rng::with_seed(seed));
        let (mut builder, mut jobs) = (NetBuilder::from(&cell), 0);
        let done = builder.place("done", 0);
        for idle in cell.place_ids().filter(|&place| cell.places()[place].name.starts_with("idle")) {
            jobs += cell.initial_marking()[idle];
            let outputs = builder.transitions.iter_mut().flat_map(|transition| &mut transition.outputs);
            outputs.filter(|arc| arc.place == idle).for_each(|arc| arc.place = done);
        }
        let ends = Some(Condition::at_least(done, jobs));
        let request = RepairRequest { ends, ..request(RepairGoal::Property(Property::CanFinish)) };
        tally.check(&builder.build().unwrap(), &request, seed);
    }
    tally.assert_at_least(10, 100, 80);
}

#[test]
fn a_workflow_whose_branches_must_agree_becomes_sound() {
    let net = net("i=1; split: i -> a b; a1: a -> x1; a2: a -> x2; b1: b -> y1; b2: b -> y2;
                   end1: x1 y1 -> o; end2: x2 y2 -> o");
    let [found] = &proposals(&net, &request(RepairGoal::Property(Property::Sound)))[..] else { panic!() };
    assert_eq!([number(&found.kept), number(&found.legal), places(found).len()], [9, 9, 2]);
    let graph = BruteForce::of(&found.repair.apply_unnamed(&net).unwrap(), 100).unwrap();
    let sink = net.places().iter().position(|place| place.name == "o").unwrap();
    let is_the_end = |state: usize| graph.markings[state][sink] == 1 && graph.markings[state].iter().sum::<i64>() == 1;
    assert!(!graph.can_reach(is_the_end).contains(&false) && graph.holds(Property::QuasiLive));
    assert!(places(found).iter().all(|monitor| monitor.tokens == 0));
}

#[test]
fn the_reason_is_given_where_no_monitor_can_help() {
    let hindrance = |text: &str, property| {
        let net = net(text);
        let mut found = request(RepairGoal::Property(property)).proposals(&net, &limits(WORK));
        assert_eq!(found.next(), None);
        found.hindrance()
    };
    assert_eq!(hindrance("a=1 b; t: 2*a -> b; u: b -> 2*a", Property::Live), Some(Hindrance::BadStart));
    assert_eq!(hindrance("a=1; spin: a -> a; stop: a ->", Property::DeadlockFree), Some(Hindrance::Kills(1)));
}

const CROSSING: &str = "p=1 q=1 x=1 y=1; a: p x -> px; b: px y -> p x y made; c: q y -> qy; d: qy x -> q x y";

#[test]
fn a_place_that_only_counts_does_not_hide_the_markings() {
    let [found] = &proposals(&net(CROSSING), &request(RepairGoal::Property(Property::Live)))[..] else { panic!() };
    assert_eq!((found.basis, &found.kept, places(found).len()), (Some(Basis::Diagrams), &None, 1));
}

#[test]
fn an_unbounded_net_falls_back_on_siphons_and_respects_what_is_uncontrollable() {
    let net = net(&format!(
        "{}; use: made ->; start: rest -> p",
        CROSSING.replace("p=1", "p rest=1").replace("> p x", "> rest x")
    ));
    for uncontrollable in [vec![], vec![0]] {
        let request = RepairRequest { uncontrollable, ..request(RepairGoal::Property(Property::Live)) };
        let [found] = &proposals(&net, &request)[..] else { panic!() };
        assert_eq!((found.basis, &found.legal), (Some(Basis::Siphons), &None));
        let takes_from_a = places(found).iter().any(|monitor| monitor.effects.contains(&(0, -1)));
        assert_eq!(takes_from_a, request.uncontrollable.is_empty());
    }
}

#[test]
fn a_claim_that_bounds_an_unbounded_net_is_kept_exactly() {
    let net = net("buffer idle=1 made; make: idle -> made; put: made -> idle 2*buffer; get: 3*buffer ->");
    let request = RepairRequest { uncontrollable: vec![1], ..request(RepairGoal::Always(Condition::at_most(0, 5))) };
    let [found] = &proposals(&net, &request)[..] else { panic!() };
    assert_eq!([number(&found.kept), number(&found.legal)], [10, 10]);
    assert_eq!(places(found)[0].constraint, Constraint { weights: vec![(0, 1), (2, 2)], at_most: 5 });
}

#[test]
fn a_cancelled_search_gives_nothing_and_says_so() {
    let (net, limits) = (net(CROSSING), limits(WORK));
    limits.cancel.cancel();
    let mut found = request(RepairGoal::Property(Property::Live)).proposals(&net, &limits);
    assert!(found.next().is_none() && found.is_cut_short());
}

#[test]
fn a_place_that_a_sum_names_twice_counts_twice() {
    let net = net("a=3 b; t: a -> b; u: b -> a");
    let request = RepairRequest::new(RepairGoal::Always(Condition::at_most(1, 2)));
    let least = |sum: &[_]| request.least_limits(&net, &[sum.to_vec()], &limits(1 << 30));
    assert_eq!(least(&[(1, 1)]), Some(vec![2]));
    assert_eq!(least(&[(1, 1), (1, 1)]), Some(vec![4]));
    assert_eq!(least(&[(2, 1)]), None);
}
