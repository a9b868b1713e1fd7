//! The checker is handed good evidence, and then the same with one thing wrong.

use dashu_int::IBig;
use fastrand::Rng;
use petrel_net::{Node, Sequence, Unmodelled};

use super::*;
use crate::query::{Blame, Invariant, Method};
use crate::testing::{BruteForce, net, random_net, seeds};

fn run(firings: &[usize]) -> Sequence {
    firings.iter().copied().collect()
}

fn judge(net: &Net, property: Property, value: bool, evidence: Evidence) -> Checked {
    Checker::of(net).verdict(property, &Finding::new(value, Method::Search).with(evidence))
}

fn invariant(weights: &[(usize, i128)], at_most: i128) -> Invariant {
    Invariant {
        weights: weights.iter().map(|&(place, weight)| (place, weight.into())).collect(),
        at_most: at_most.into(),
    }
}

#[track_caller]
fn assert_refused(checked: Checked, why: &str) {
    assert!(matches!(checked, Err(Refusal::Wrong(said)) if said.contains(why)), "{checked:?}");
}

/// Two workers who each take one tool and wait for the other.
fn workshop() -> Net {
    net("saw=1 drill=1 hasSaw hasDrill; a1: saw -> hasSaw; a2: hasSaw drill -> saw drill;
         b1: drill -> hasDrill; b2: hasDrill saw -> saw drill")
}

#[test]
fn a_deadlock_must_fire_and_be_dead_and_its_siphon_must_be_one() {
    let blamed = |siphon: &[usize], place| Some(Blame { siphon: siphon.to_vec(), place });
    let deadlock =
        |firings, blame| judge(&workshop(), DeadlockFree, false, Evidence::Deadlock { sequence: run(firings), blame });
    assert_eq!(deadlock(&[0, 2], blamed(&[0, 1], 0)), Ok(()));
    assert_refused(deadlock(&[0], None), "can still fire");
    assert_refused(deadlock(&[0, 0], None), "does not fire");
    assert_refused(deadlock(&[9], None), "net lacks");
    assert_refused(deadlock(&[0, 2], blamed(&[1], 1)), "not a siphon");
    assert_refused(deadlock(&[0, 2], blamed(&[0, 1, 2], 0)), "not deadlocked");
    assert_refused(deadlock(&[0, 2], blamed(&[0, 1], 3)), "not in the siphon");
    assert_refused(deadlock(&[0, 2], blamed(&[0, 1, 9], 0)), "net lacks");
}

#[test]
fn no_refutation_but_that_of_reversibility_is_taken_on_trust() {
    for property in [Bounded, Safe, DeadlockFree, QuasiLive, Live, StructurallyBounded, Conservative, Consistent] {
        assert_refused(judge(&workshop(), property, false, Evidence::Trusted), "kind");
    }
    assert_refused(judge(&workshop(), Conservative, true, Evidence::Trusted), "kind");
    assert_refused(judge(&workshop(), Live, true, Evidence::deadlock(run(&[0, 2]))), "kind");
}

#[test]
fn a_pump_must_fill_its_place_and_take_nothing() {
    let pump = |text, pump, place| {
        judge(&net(text), Bounded, false, Evidence::Pump { sequence: run(&[]), pump: run(pump), place })
    };
    assert_eq!(pump("a=1 b; t: a -> a b", &[0], 1), Ok(()));
    assert_refused(pump("a=1 b; t: a -> a b", &[0], 0), "does not fill");
    assert_refused(pump("a=1 b; t: a -> a b", &[], 1), "does not fill");
    assert_refused(pump("a=9 b; t: a -> b", &[0], 1), "takes tokens away");
    assert_refused(pump("a=1 b; t: a !5*b -> a b", &[0], 1), "inhibits");
}

#[test]
fn a_dead_transition_needs_a_set_that_nothing_refills() {
    let dead = |text, transition, starving: &[usize]| {
        judge(&net(text), QuasiLive, false, Evidence::Dead { transition, starving: Some(starving.to_vec()) })
    };
    let text = "a=1 b c=1; t: 2*a -> b; u: b -> a; v: c -> c";
    assert_eq!(dead(text, 1, &[0, 1]), Ok(()));
    assert_refused(dead(text, 1, &[1]), "not starved feeds");
    assert_refused(dead(text, 2, &[0, 1]), "is enabled");
    assert_refused(dead(text, 1, &[]), "does not starve");
    assert_refused(dead(text, 7, &[0, 1]), "no such transition");
    assert_refused(dead("a=1 b c=1; t: 2*a -> b; u: b -> a; v: c -> a", 1, &[0, 1]), "not starved feeds");
}

#[test]
fn weights_must_never_grow_and_must_cover_every_place() {
    let ring = net("a=2 b; t: 2*a -> b; u: b -> 2*a");
    let by = |property, weights: &[(usize, i128)], most| {
        judge(&ring, property, true, Evidence::Invariants { invariants: vec![invariant(weights, most)] })
    };
    assert_eq!(by(Bounded, &[(0, 1), (1, 2)], 2), Ok(()));
    assert_refused(by(Safe, &[(0, 1), (1, 2)], 2), "without that bound");
    assert_refused(by(Bounded, &[(0, 1), (1, 1)], 2), "raises");
    assert_refused(by(Bounded, &[(0, 1), (1, 2)], 1), "initial marking breaks");
    assert_refused(by(Bounded, &[(0, -1), (1, -2)], -2), "not positive");
    assert_refused(by(Bounded, &[(1, 2), (0, 1)], 2), "order");
    assert_refused(by(Bounded, &[], 0), "without that bound");
}

#[test]
fn a_proof_may_leave_out_only_what_is_known_to_be_dead() {
    let net = net("a=1 b; t: b -> a b");
    let only_a = invariant(&[(0, 1)], 1);
    assert_refused(Checker { net: &net, can_fire: &[None] }.invariant(&only_a), "raises");
    assert_eq!(Checker { net: &net, can_fire: &[Some(false)] }.invariant(&only_a), Ok(()));
}

#[test]
fn a_ceiling_must_cover_the_sum_and_be_low_enough() {
    let ring = net("a=5 b; t: 2*a -> b; u: b -> 2*a");
    let ceiling = |terms: &[(usize, i128)], most, scale: i32| {
        Checker::of(&ring).ceiling(terms, most, &invariant(&[(0, 1), (1, 2)], 5), &IBig::from(scale))
    };
    assert_eq!(ceiling(&[(1, 1)], 2, 2), Ok(()));
    assert_refused(ceiling(&[(1, 1)], 1, 2), "larger sum");
    assert_refused(ceiling(&[(0, 1)], 2, 2), "cover");
    assert_refused(ceiling(&[(1, 1)], -9, -1), "scale");
}

#[test]
fn ways_back_and_their_absence_are_checked() {
    let net = net("a=1 b c; t: a -> b; u: b -> a; v: b -> c");
    let lost = |firings, trap: Option<&[usize]>| {
        judge(&net, Reversible, false, Evidence::NoWayBack { sequence: run(firings), trap: trap.map(<[_]>::to_vec) })
    };
    assert_eq!(lost(&[0, 2], Some(&[2])), Ok(()));
    assert_refused(lost(&[0, 1], None), "ends at the initial marking");
    assert_refused(lost(&[0], Some(&[2])), "not marked");
    assert_refused(lost(&[0], Some(&[1, 2])), "not a trap");
    assert_refused(lost(&[0], Some(&[0, 1, 2])), "start empty");
    assert_refused(judge(&net, Reversible, true, Evidence::TSequence { sequence: run(&[0, 1]) }), "leaves out");
    assert_refused(judge(&net, Reversible, true, Evidence::TSequence { sequence: run(&[0, 2]) }), "does not return");
}

#[test]
fn runs_must_end_where_they_say() {
    let (net, goal) = (net("a=1 b=1; t: a -> b"), Condition::at_least(1, 2));
    let reached = |evidence| Checker::of(&net).goal(&goal, &Finding::new(true, Method::Walk).with(evidence));
    assert_eq!(reached(Evidence::Run { sequence: run(&[0]) }), Ok(()));
    assert_refused(reached(Evidence::Run { sequence: run(&[]) }), "does not meet");
    assert_refused(reached(Evidence::Trusted), "kind");
    assert_refused(judge(&net, Safe, false, Evidence::SecondToken { sequence: run(&[0]), place: 0 }), "fewer than two");
}

#[test]
fn a_growing_vector_refutes_no_bound_where_priorities_or_guards_may_keep_one() {
    let grows = |net: &Net| vector(net, StructurallyBounded, false, &[(Node::Transition(0), 1.into())]);
    let mut builder = petrel_net::NetBuilder::from(&net("p; fill: -> p; drain: p ->"));
    assert_eq!(grows(&builder.clone().build().unwrap()), Ok(()));
    for feature in [Unmodelled::Priorities, Unmodelled::Stopwatches] {
        builder.unmodelled = Some(feature);
        assert_refused(grows(&builder.clone().build().unwrap()), "may stop");
    }
    assert_refused(grows(&net("p; fill: !3*p -> p")), "may stop");
}

#[test]
fn random_sets_and_weights_that_pass_are_true_of_every_marking() {
    let mut passed = [0; 2];
    for seed in seeds(1500) {
        let (net, mut rng) = (random_net(seed), Rng::with_seed(seed));
        let Some(graph) = BruteForce::of(&net, 100) else { continue };
        let places: Vec<_> = net.place_ids().filter(|_| rng.bool()).collect();
        for (transition, _) in Checker::of(&net)
            .starved_by(net.initial_marking(), &places)
            .iter()
            .flatten()
            .enumerate()
            .filter(|entry| *entry.1)
        {
            assert!(!graph.can_fire(transition)[0], "seed {seed}");
            passed[0] += 1;
        }
        let weights: Vec<_> = places.iter().map(|&place| (place, rng.i128(1..3))).collect();
        for (place, bound) in Checker::of(&net).bounds(&invariant(&weights, rng.i128(0..6))).into_iter().flatten() {
            assert!(graph.markings.iter().all(|marking| IBig::from(marking[place]) <= bound), "seed {seed}");
            passed[1] += 1;
        }
    }
    assert!(passed.iter().all(|&count| count > 50), "{passed:?}");
}
