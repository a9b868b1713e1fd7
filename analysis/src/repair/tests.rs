use petrel_net::{Net, Tokens};

use super::*;
use crate::testing::{BruteForce, limits, net, pool, random_net, seeds};

const WORK: u64 = 20_000_000;
const MOST_MARKINGS: usize = 2000;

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
    let found = repairs(&pool(1000, 10, 5), Property::Live, &limits(WORK));
    assert_eq!(found.iter().filter_map(moved).collect::<Vec<_>>(), [986; 3]);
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

#[test]
fn repairs_of_random_nets_work_and_miss_no_single_token() {
    let (mut of_tokens, mut of_monitors) = (0, 0);
    for seed in seeds(120) {
        let (net, property) = (random_net(seed), [Property::Live, Property::DeadlockFree][seed as usize % 2]);
        let Some(before) = BruteForce::of(&net, MOST_MARKINGS).filter(|graph| !graph.holds(property)) else { continue };
        let found = repairs(&net, property, &limits(WORK / 50));
        for repair in &found {
            assert_ne!(
                works(&before, &repair.apply_unnamed(&net).unwrap(), property),
                Some(false),
                "{seed} {repair:?}"
            );
            *(if moved(repair).is_some() { &mut of_tokens } else { &mut of_monitors }) += 1;
        }
        let singles = net.place_ids().flat_map(|place| [1, -1].map(|step| Repair::Tokens(vec![(place, step)])));
        if singles.filter_map(|one| one.apply_unnamed(&net)).any(|net| works(&before, &net, property) == Some(true)) {
            assert_eq!(found.first().and_then(moved), Some(1), "{seed}");
        }
    }
    assert!(of_tokens >= 10 && of_monitors >= 1, "{of_tokens} {of_monitors}");
}

#[test]
fn capacities_of_random_nets_bound_them_and_are_tight() {
    let mut checked = 0;
    for seed in seeds(200) {
        let net = random_net(seed);
        for repair in repairs(&net, Property::Bounded, &limits(WORK / 50)) {
            let Some(after) = BruteForce::of(&repair.apply_unnamed(&net).unwrap(), 50 * MOST_MARKINGS) else {
                panic!("{seed}: {repair:?} leaves too many markings")
            };
            let mut marking = net.initial_marking().to_vec();
            let mut rng = fastrand::Rng::with_seed(seed);
            for _ in 0..50 {
                let Some(transition) = rng.choice(net.enabled(&marking).collect::<Vec<_>>()) else { break };
                assert!(after.can_fire(transition)[0], "{seed}");
                net.fire(&mut marking, transition).unwrap();
            }
            let Repair::Capacities(places) = repair else { continue };
            for position in (0..places.len()).filter(|_| after.holds(Property::Live)) {
                let mut tighter = places.clone();
                tighter[position].tokens -= 1;
                let graph = Repair::Capacities(tighter).apply_unnamed(&net).and_then(|net| BruteForce::of(&net, 9999));
                assert!(!graph.is_some_and(|graph| graph.holds(Property::Live)), "{seed}");
                checked += 1;
            }
        }
    }
    assert!(checked >= 3, "{checked}");
}
