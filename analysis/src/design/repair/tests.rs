use fastrand::Rng;
use petrel_net::Transition;

use super::*;
use crate::testing::{BruteForce, limits, net, pool, random_net, seeds};

const WORK: u64 = 20_000_000;
const LITTLE_WORK: u64 = 100_000;
const MOST_MARKINGS: usize = 300;

fn philosophers(count: usize) -> Net {
    let places: Vec<_> = (0..count).map(|i| format!("f{i}=1 t{i}=1")).collect();
    let seat = |i| {
        let next = (i + 1) % count;
        format!("l{i}: t{i} f{i} -> h{i}; r{i}: h{i} f{next} -> e{i}; d{i}: e{i} -> t{i} f{i} f{next}")
    };
    net(&format!("{}; {}", places.join(" "), (0..count).map(seat).collect::<Vec<_>>().join("; ")))
}

/// Whether `changed` has the property and can fire all that `before` could, where it is small enough to tell.
fn works(before: &BruteForce, changed: &Net, property: Property) -> Option<bool> {
    let after = BruteForce::of(changed, MOST_MARKINGS)?;
    Some(after.holds(property) && changed.transition_ids().all(|t| after.can_fire(t)[0] || !before.can_fire(t)[0]))
}

fn moved(repair: &Repair) -> Option<Tokens> {
    let Repair::Tokens(changes) = repair else { return None };
    Some(changes.iter().map(|change| change.1.abs()).sum())
}

#[test]
fn the_pool_needs_a_cabin_or_a_bag_more_or_a_user_less() {
    let found = repairs(&pool(15, 10, 5), Property::Live, &limits(WORK));
    for change in [(2, 1), (1, 1), (0, -1)] {
        assert!(found.contains(&Repair::Tokens(vec![change])), "{found:?}");
    }
    assert!(
        matches!(found.last(), Some(Repair::Monitors(monitors)) if monitors.len() == 1 && monitors[0].tokens == 14)
    );
}

#[test]
fn a_wide_gap_is_closed_exactly() {
    let found = repairs(&pool(100, 3, 2), Property::Live, &limits(WORK));
    assert_eq!(found.iter().filter_map(moved).collect::<Vec<_>>(), [96; 3]);
}

#[test]
fn a_monitor_seats_all_philosophers_but_one() {
    let net = philosophers(4);
    let found = repairs(&net, Property::DeadlockFree, &limits(WORK));
    let Some(Repair::Monitors(monitors)) = found.last() else { panic!("{found:?}") };
    assert_eq!(monitors.iter().map(|monitor| (monitor.tokens, monitor.effects.len())).collect::<Vec<_>>(), [(3, 8)]);
}

#[test]
fn two_deadlocks_get_two_monitors() {
    let pair = |n: u8| {
        format!(
            "a{n}: p{n} x{n} -> px{n}; b{n}: px{n} y{n} -> p{n} x{n} y{n}; c{n}: q{n} y{n} -> qy{n};
             d{n}: qy{n} x{n} -> q{n} x{n} y{n}"
        )
    };
    let net = net(&format!("p1=1 q1=1 x1=1 y1=1 p2=1 q2=1 x2=1 y2=1; {}; {}", pair(1), pair(2)));
    let found = repairs(&net, Property::Live, &limits(WORK));
    assert!(matches!(found.last(), Some(Repair::Monitors(monitors)) if monitors.len() == 2), "{found:?}");
    assert_eq!(moved(&found[0]), Some(2));
}

#[test]
fn each_buffer_gets_the_least_capacity_that_keeps_the_net_live() {
    let net = net("a b; make: -> 2*a; pass: 3*a -> 4*b; use: 6*b ->");
    let [Repair::Capacities(places)] = &repairs(&net, Property::Bounded, &limits(WORK))[..] else { panic!() };
    assert_eq!(places.iter().map(|place| place.tokens).collect::<Vec<_>>(), [4, 8]);
}

#[test]
fn a_counter_gets_no_capacity_since_that_would_stop_the_net() {
    assert_eq!(repairs(&net("a=1; t: a -> a count"), Property::Bounded, &limits(WORK)), []);
}

#[test]
fn a_net_that_has_the_property_gets_no_repair() {
    assert_eq!(repairs(&pool(3, 2, 2), Property::Live, &limits(WORK)), []);
}

#[test]
fn a_change_that_kills_a_transition_is_no_repair() {
    let net = net("a=1 b=1; spin: a -> a; once: b ->");
    assert!(is_repair(&net, &net.with_marking(&[1, 2]), Property::DeadlockFree, &limits(WORK)));
    assert!(!is_repair(&net, &net.with_marking(&[1, 0]), Property::DeadlockFree, &limits(WORK)));
}

#[test]
fn least_finds_the_threshold() {
    for threshold in [0, 1, 8, 9, 10, 777, 1 << 40] {
        assert_eq!(least(0, 1 << 40, |number| number >= threshold), Some(threshold));
    }
    assert_eq!((least(0, 99, |_| false), least(1, 0, |_| true)), (None, None));
}

/// The fewest tokens that work, up to two, by trying every way to move them.
fn fewest_by_brute_force(before: &BruteForce, net: &Net, property: Property) -> Option<Tokens> {
    let singles: Vec<_> = net.place_ids().flat_map(|place| [(place, 1), (place, -1)]).collect();
    let pairs =
        singles.iter().enumerate().flat_map(|(at, &one)| singles[at..].iter().map(move |&other| vec![one, other]));
    let mut changes = singles.iter().map(|&one| vec![one]).chain(pairs).map(Repair::Tokens);
    let is_enough =
        |change: &Repair| change.apply_unnamed(net).is_some_and(|net| works(before, &net, property) == Some(true));
    changes.find(is_enough).as_ref().and_then(moved)
}

#[test]
fn repairs_of_random_nets_work_and_move_the_fewest_tokens() {
    let mut of_size = [0; 3];
    for seed in seeds(70) {
        let (net, property) = (random_net(seed), [Property::Live, Property::DeadlockFree][seed as usize % 2]);
        let Some(before) = BruteForce::of(&net, MOST_MARKINGS).filter(|graph| !graph.holds(property)) else { continue };
        let found = repairs(&net, property, &limits(LITTLE_WORK));
        for repair in &found {
            assert_ne!(
                works(&before, &repair.apply_unnamed(&net).unwrap(), property),
                Some(false),
                "{seed} {repair:?}"
            );
        }
        if let Some(fewest) = fewest_by_brute_force(&before, &net, property) {
            assert!(found.first().and_then(moved).is_some_and(|count| count <= fewest), "{seed} {found:?}");
            of_size[fewest as usize] += 1;
        }
    }
    assert!(of_size[1] >= 3 && of_size[2] >= 1, "{of_size:?}");
}

/// A dataflow graph without cycles whose rates agree. It is live, and nothing holds its first actor back.
fn random_dataflow(rng: &mut Rng) -> Net {
    let repetitions: Vec<_> = (0..rng.usize(2..5)).map(|_| rng.i64(1..4)).collect();
    let mut builder = NetBuilder::new("dataflow");
    builder.transitions = (0..repetitions.len()).map(|id| Transition::new(format!("t{id}"))).collect();
    for reader in (1..repetitions.len()).chain([repetitions.len() - 1]) {
        let writer = rng.usize(..reader);
        let place = builder.place(format!("p{}", builder.places.len()), rng.i64(0..3));
        builder.transitions[writer].outputs.push(Arc { place, weight: repetitions[reader] });
        builder.transitions[reader].inputs.push(Arc { place, weight: repetitions[writer] });
    }
    builder.build().unwrap()
}

#[test]
fn capacities_keep_random_dataflow_live_and_none_could_be_smaller() {
    for seed in seeds(12) {
        let net = random_dataflow(&mut Rng::with_seed(seed));
        let Some(Repair::Capacities(places)) = repairs(&net, Property::Bounded, &limits(WORK)).pop() else {
            panic!("{seed}")
        };
        let is_live = |places| {
            let changed = Repair::Capacities(places).apply_unnamed(&net);
            changed.is_some_and(|changed| BruteForce::of(&changed, 100_000).unwrap().holds(Property::Live))
        };
        assert!(is_live(places.clone()), "{seed}");
        for position in 0..places.len() {
            let mut tighter = places.clone();
            tighter[position].tokens -= 1;
            assert!(!is_live(tighter), "{seed}");
        }
    }
}

#[test]
fn buffers_that_are_all_too_small_each_get_the_least_room_that_works() {
    for seed in seeds(12) {
        let open = random_dataflow(&mut Rng::with_seed(seed));
        let Some(Repair::Capacities(mut places)) = repairs(&open, Property::Bounded, &limits(WORK)).pop() else {
            panic!("{seed}")
        };
        places.iter_mut().for_each(|room| room.tokens = room.tokens.min(1));
        let net = Repair::Capacities(places).apply_unnamed(&open).unwrap();
        let is_live = |changes: &[(PlaceId, Tokens)]| {
            let changed = Repair::Tokens(changes.to_vec()).apply_unnamed(&net).unwrap();
            BruteForce::of(&changed, 100_000).unwrap().holds(Property::Live)
        };
        let mut request = RepairRequest::new(RepairGoal::Property(Property::Live));
        request.fixed = open.place_ids().collect();
        let first = request.proposals(&net, &limits(WORK)).next().map(|proposal| proposal.repair);
        assert_eq!(first.is_none(), is_live(&[]), "{seed}");
        let Some(Repair::Tokens(changes)) = first else { continue };
        assert!(is_live(&changes) && changes.iter().all(|change| change.0 >= open.places().len()), "{seed}");
        for position in 0..changes.len() {
            let mut fewer = changes.clone();
            fewer[position].1 -= 1;
            assert!(!is_live(&fewer), "{seed}");
        }
    }
}

#[test]
fn a_small_change_comes_before_monitors_and_a_large_one_after_them() {
    let kinds = |net: &Net| {
        let found = RepairRequest::new(RepairGoal::Property(Property::Live)).proposals(net, &limits(WORK));
        let mut kinds: Vec<_> = found.map(|proposal| proposal.kind).collect();
        kinds.dedup();
        kinds
    };
    assert_eq!(kinds(&pool(9, 5, 4)), [RepairKind::Tokens, RepairKind::Monitors]);
    assert_eq!(kinds(&pool(6, 2, 2)), [RepairKind::Monitors, RepairKind::Tokens]);
}
