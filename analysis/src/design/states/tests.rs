use std::collections::{BTreeSet, HashSet};

use fastrand::Rng;
use petrel_net::{Arc, Marking, Net, NetBuilder, Sequence, Tokens, Transition};

use super::*;
use crate::testing::{Coverability, growing_net, limits, net, random_net, seeds};
use crate::{Options, Property, Quantity, Report, analyse};
use Level::*;

/// The graph under priorities by the plainest means, as far as it goes within so many markings.
struct Plain {
    markings: Vec<Marking>,
    edges: Vec<Vec<(usize, usize)>>,
}

impl Plain {
    fn of(net: &Net, most: usize) -> Self {
        let (mut markings, mut edges) = (vec![net.initial_marking().to_vec()], Vec::new());
        while let Some(marking) = markings.get(edges.len()).cloned().filter(|_| markings.len() <= most) {
            let step = |transition| {
                let mut next = marking.clone();
                net.fire(&mut next, transition).unwrap();
                let known = markings.iter().position(|other| *other == next);
                markings.extend(known.is_none().then_some(next));
                (transition, known.unwrap_or(markings.len() - 1))
            };
            edges.push(net.enabled_with_priorities(&marking).into_iter().map(step).collect());
        }
        Self { markings, edges }
    }

    fn is_whole(&self) -> bool {
        self.edges.len() == self.markings.len()
    }

    /// For each marking, those that it is seen to reach.
    fn futures(&self) -> Vec<BTreeSet<usize>> {
        let future = |start| {
            let (mut seen, mut open) = (BTreeSet::new(), vec![start]);
            while let Some(state) = open.pop() {
                if seen.insert(state) {
                    open.extend(self.edges.get(state).into_iter().flatten().map(|edge: &(usize, usize)| edge.1));
                }
            }
            seen
        };
        (0..self.markings.len()).map(future).collect()
    }

    fn targets(&self, state: usize, transition: usize) -> impl Iterator<Item = usize> {
        self.edges.get(state).into_iter().flatten().filter(move |edge| edge.0 == transition).map(|edge| edge.1)
    }

    fn end_of(&self, net: &Net, run: &Sequence) -> usize {
        let end = net.replay_with_priorities(net.initial_marking(), run).unwrap();
        self.markings.iter().position(|marking| *marking == end).unwrap()
    }
}

/// A third of the nets get a priority.
fn ranked(net: Net, seed: u64) -> Net {
    let (mut builder, mut rng) = (NetBuilder::from(&net), Rng::with_seed(seed));
    let (higher, lower) = (rng.usize(net.transition_ids()), rng.usize(net.transition_ids()));
    if seed.is_multiple_of(3) && higher != lower {
        builder.priority(vec![higher], vec![lower]);
    }
    builder.build().unwrap()
}

fn report(net: &Net, properties: &[Property]) -> Report {
    analyse(net, &Options { threads: 1, ..Options::only(properties, &limits(300_000)) })
}

fn profile_of(net: &Net, work: u64) -> Profile {
    profile(net, &report(net, &[]), &crate::Limits { threads: Some(1), ..limits(work) })
}

fn exactly(number: usize) -> Option<Quantity> {
    Some(Quantity::Exactly((number as i128).into()))
}

#[test]
fn graphs_components_and_counts_are_those_of_brute_force() {
    let mut with_priorities = 0;
    for seed in seeds(400) {
        let (net, limits) = (ranked(random_net(seed), seed), limits(u64::MAX));
        let plain = Plain::of(&net, 80);
        if !plain.is_whole() {
            continue;
        }
        let (space, futures) = (state_space(&net, 80, &limits).unwrap(), plain.futures());
        let all = Vec::from_iter(0..plain.markings.len());
        assert_eq!((space.states(), space.is_coverability_graph()), (all.len(), false), "seed {seed}");
        for (state, run) in space.runs(&net, &all, &limits).iter().enumerate() {
            assert_eq!(space.tokens(state), Vec::from_iter(plain.markings[state].iter().copied().map(Some)));
            assert_eq!(Vec::from_iter(space.steps(state)), plain.edges[state], "seed {seed}");
            assert_eq!(space.find(&plain.markings[state]), Some(state));
            assert_eq!(plain.end_of(&net, run.as_ref().unwrap()), state);
            let returns = |other: &usize| futures[*other].contains(&state);
            assert_eq!(space.is_terminal(space.component(state).unwrap()), futures[state].iter().all(returns));
            for other in &all {
                let is_mutual = futures[state].contains(other) && returns(other);
                assert_eq!(space.component(state) == space.component(*other), is_mutual, "seed {seed}");
            }
        }
        assert!(all.len() == 1 || state_space(&net, all.len() - 1, &limits).err() == Some(NoGraph::TooLarge));
        let counts = count_states(&net, &limits);
        let most = |of: fn(&Marking) -> Tokens| plain.markings.iter().map(of).max().unwrap() as usize;
        let expected = [
            all.len(),
            plain.edges.concat().len(),
            plain.edges.iter().filter(|edges| edges.is_empty()).count(),
            most(|marking| marking.iter().copied().max().unwrap()),
            most(|marking| marking.iter().sum()),
        ];
        let found = [counts.markings, counts.firings, counts.dead, counts.most_in_place, counts.most_in_marking];
        assert_eq!(found.map(|amount| amount.value), expected.map(exactly), "seed {seed}");
        with_priorities += net.priorities().len();
    }
    assert!(with_priorities > 30, "{with_priorities}");
}

#[test]
fn a_coverability_graph_follows_every_run_and_has_the_bounds_of_the_tree() {
    let (mut graphs, mut guarded, mut refusals) = (0, 0, 0);
    for seed in seeds(900) {
        let net = ranked(if seed % 2 == 0 { growing_net(seed) } else { random_net(seed) }, seed);
        let (plain, limits) = (Plain::of(&net, 150), limits(u64::MAX));
        let space = match state_space(&net, 300, &limits) {
            Ok(space) if space.is_coverability_graph() => space,
            Err(NoGraph::Inhibits { .. } | NoGraph::Outranks { .. }) => {
                assert!(!plain.is_whole(), "seed {seed}");
                refusals += 1;
                continue;
            }
            _ => continue,
        };
        assert!(!plain.is_whole(), "seed {seed}");
        let (mut seen, mut open) = (HashSet::new(), vec![(0, 0)]);
        while let Some((marking, state)) = open.pop() {
            let tokens = space.tokens(state);
            assert!(tokens.iter().zip(&plain.markings[marking]).all(|(own, &held)| own.is_none_or(|own| own == held)));
            for &(transition, next) in plain.edges.get(marking).into_iter().flatten() {
                let pair = (next, space.steps(state).find(|step| step.0 == transition).unwrap().1);
                open.extend(seen.insert(pair).then_some(pair));
            }
        }
        graphs += 1;
        let is_guarded = net.has_inhibitors() || !net.priorities().is_empty();
        guarded += usize::from(is_guarded);
        let Some(tree) = Coverability::of(&net, 3000).filter(|_| !is_guarded) else { continue };
        let most =
            |place: usize| (0..space.states()).try_fold(0, |most, state| Some(space.tokens(state)[place]?.max(most)));
        assert_eq!(Vec::from_iter(net.place_ids().map(most)), tree.bounds, "seed {seed}");
    }
    assert!(graphs > 150 && guarded > 15 && refusals > 10, "{graphs}, {guarded}, {refusals}");
}

#[test]
fn omega_is_refused_only_in_a_place_that_holds_something_back() {
    let graph = |text| state_space(&net(text), 100, &limits(u64::MAX)).map(|space| space.states());
    assert_eq!(graph("a; fill: -> a; test: !a ->"), Err(NoGraph::Inhibits { place: 0, transition: 1 }));
    assert_eq!(graph("a; fill: !3*a -> a"), Ok(4));
    assert_eq!(graph("a stop; fill: !stop -> a; halt: !stop -> stop"), Ok(4));
    let net = net("a on=1; fill: ?on -> 3*a; halt: on ->");
    let space = state_space(&net, 100, &limits(u64::MAX)).unwrap();
    let runs = space.runs(&net, &[0, 1, 2, 3, 4], &limits(u64::MAX));
    let runs = runs.iter().map(|run| run.as_ref().map(|run| Vec::from_iter(run.firings())));
    assert_eq!(Vec::from_iter(runs), [Some(vec![]), Some(vec![0]), Some(vec![1]), Some(vec![0, 1]), None]);
    assert_eq!(count_states(&net, &limits(1 << 24)).dead.value, Some(Quantity::Unbounded));
}

#[test]
fn the_textbook_net_has_a_transition_at_each_level() {
    let net = net("p1=1 p2 p3 idle=1; t0: p1 p3 ->; t1: p1 -> p3; t2: p2 ?p3 ->; t3: ?p1 -> p2; t4: ?idle ->");
    let found = profile_of(&net, 1 << 24);
    assert_eq!(found.levels, [L0..=L0, L1..=L1, L2..=L2, L3..=L3, L4..=L4]);
    assert_eq!(found.most_tokens, [exactly(1), Some(Quantity::Unbounded), exactly(1), exactly(1)]);
    assert_eq!(profile_of(&self::net("log; write: -> log"), 1 << 24).home, Home::Drifts(0));
}

#[test]
fn levels_and_home_markings_of_bounded_nets_are_those_of_brute_force() {
    let (mut levels, mut homeless, mut without_the_graph) = (BTreeSet::new(), 0, 0);
    for seed in seeds(300) {
        let net = ranked(random_net(seed), seed);
        let plain = Plain::of(&net, 60);
        if !plain.is_whole() {
            continue;
        }
        let (futures, states) = (plain.futures(), 0..plain.markings.len());
        let level = |id| {
            let fires_after = |state: usize| futures[state].iter().any(|&later| plain.targets(later, id).count() > 0);
            let cycles = |state| plain.targets(state, id).any(|next| futures[next].contains(&state));
            let holds = [(L4, states.clone().all(fires_after)), (L3, states.clone().any(cycles)), (L1, fires_after(0))];
            holds.into_iter().find(|level| level.1).map_or(L0, |level| level.0)
        };
        let is_home = |home: usize| futures.iter().all(|future| future.contains(&home));
        let limits = crate::Limits { threads: Some(1), ..limits(3_000_000) };
        let listed = profile(&net, &report(&net, &[]), &limits);
        let asked = super::profile::without_the_graph(&net, &report(&net, Property::ALL), &limits);
        assert_eq!(listed.levels, Vec::from_iter(net.transition_ids().map(|id| level(id)..=level(id))), "seed {seed}");
        assert_eq!(listed.home.exists(), Some(states.clone().any(is_home)), "seed {seed}");
        assert!(net.transition_ids().all(|id| asked.levels[id].contains(&level(id))), "seed {seed}");
        for home in [&listed.home, &asked.home] {
            assert_ne!(home.exists(), listed.home.exists().map(|exists| !exists), "seed {seed}");
            match home {
                Home::After(run) => assert!(is_home(plain.end_of(&net, run)), "seed {seed}"),
                Home::Apart { one, other: Some(other) } => {
                    assert!(futures[plain.end_of(&net, one)].is_disjoint(&futures[plain.end_of(&net, other)]));
                }
                _ => {}
            }
        }
        levels.extend(listed.levels.iter().map(|range| *range.start()));
        homeless += usize::from(listed.home.exists() == Some(false));
        without_the_graph += usize::from(asked.levels == listed.levels && asked.home != Home::Unknown);
    }
    assert!(levels.len() == 4 && homeless > 10 && without_the_graph > 120, "{homeless}, {without_the_graph}");
}

/// A first phase fills a tank with any amount, and in the second some transitions of a bounded net burn it. So what
/// lies on a cycle is L2, and is L3 just where a cycle burns nothing.
#[test]
fn what_needs_fuel_to_repeat_is_l2_and_no_more() {
    let mut counts = [0; 5];
    for seed in seeds(200) {
        let (base, mut rng) = (random_net(seed), Rng::with_seed(seed));
        let plain = Plain::of(&base, 20);
        if !plain.is_whole() {
            continue;
        }
        let burns: Vec<_> = base.transition_ids().map(|_| rng.u8(..3) == 0).collect();
        let mut builder = NetBuilder::from(&base);
        let [filling, running, tank] =
            [("filling", 1), ("running", 0), ("tank", 0)].map(|(name, n)| builder.place(name, n));
        for (transition, &burns) in builder.transitions.iter_mut().zip(&burns) {
            *transition = transition.clone().test(running, 1);
            transition.inputs.extend(burns.then_some(Arc { place: tank, weight: 1 }));
        }
        builder.transition(Transition::new("fill").test(filling, 1).output(tank, 1));
        builder.transition(Transition::new("start").input(filling, 1).output(running, 1));
        let found = profile_of(&builder.build().unwrap(), 2_000_000);

        let free = |edges: &Vec<(usize, usize)>| edges.iter().copied().filter(|edge| !burns[edge.0]).collect();
        let frugal = Plain { markings: plain.markings.clone(), edges: plain.edges.iter().map(free).collect() };
        let cycles = |graph: &Plain, id| {
            let futures = graph.futures();
            (0..futures.len()).any(|state| graph.targets(state, id).any(|next| futures[next].contains(&state)))
        };
        for (id, range) in found.levels.iter().enumerate().take(burns.len()) {
            let fires = plain.edges.concat().iter().any(|edge| edge.0 == id);
            let holds = [(L3, cycles(&frugal, id)), (L2, cycles(&plain, id)), (L1, fires)];
            let level = holds.into_iter().find(|level| level.1).map_or(L0, |level| level.0);
            assert_eq!([*range.start(), *range.end()].map(|end| end.min(L3)), [level; 2], "seed {seed}");
            counts[level as usize] += 1;
        }
    }
    assert!(counts[..4].iter().all(|&count| count > 20), "{counts:?}");
}

/// No finite search decides these, so each level is held against what its definition implies.
#[test]
fn levels_of_unbounded_nets_agree_with_counters_pumps_and_trees() {
    let (mut levels, mut settled, mut all) = (BTreeSet::new(), 0, 0);
    for seed in seeds(250) {
        let net = growing_net(seed);
        let Some(tree) = Coverability::of(&net, 60).filter(|tree| tree.bounds.contains(&None)) else { continue };
        let (found, plain) = (profile_of(&net, 3_000_000), Plain::of(&net, 120));
        let futures = plain.futures();
        let later: Vec<_> =
            plain.markings.iter().take(12).map(|m| Coverability::of(&net.with_marking(m), 300)).collect();
        for (id, range) in found.levels.iter().enumerate() {
            let (least, most) = (*range.start(), *range.end());
            assert_eq!((least >= L1, most >= L1), (tree.can_fire[id], tree.can_fire[id]), "seed {seed}");
            let mut counting = NetBuilder::from(&net);
            let counter = counting.place("counter", 0);
            counting.transitions[id] = counting.transitions[id].clone().output(counter, 1);
            if let Some(tree) = Coverability::of(&counting.build().unwrap(), 1000) {
                assert_eq!([least >= L2, most >= L2], [tree.bounds[counter].is_none(); 2], "seed {seed}");
            }
            let covers =
                |high: &usize, low: usize| plain.markings[*high].iter().zip(&plain.markings[low]).all(|(a, b)| a >= b);
            let pumps_from = |low: usize| {
                let mut after = futures[low].iter().flat_map(|&state| plain.targets(state, id));
                after.any(|next| futures[next].iter().any(|high| covers(high, low)))
            };
            assert!(least >= L3 || !(0..20).any(pumps_from), "seed {seed}");
            assert!(least < L4 || later.iter().flatten().all(|tree| tree.can_fire[id]), "seed {seed}");
            levels.insert(least);
            (settled, all) = (settled + usize::from(least == most), all + 1);
        }
    }
    assert!(levels.len() >= 4 && all > 150 && 10 * settled > 9 * all, "{levels:?}, {settled} of {all}");
}
