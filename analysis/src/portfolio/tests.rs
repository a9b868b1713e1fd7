use std::sync::Arc;

use fastrand::Rng;
use petrel_net::{Net, NetBuilder, Transition};

use super::*;
use crate::Property::*;
use crate::evidence::checker;
use crate::testing::{BruteForce, limits, net, pool, random_goal, random_net, seeds};
use crate::verdict::Finding;
use crate::{Flaw, Method};

fn options(work: u64) -> Options {
    Options { limits: limits(work), threads: 1, ..Options::default() }
}

fn assert_witnesses_hold(net: &Net, report: &Report) {
    for (&property, verdict) in report.verdicts.iter().filter(|entry| *entry.0 != Sound) {
        match (verdict.value, verdict.method) {
            (Some(value), Some(method)) => {
                assert!(checker::accepts(net, property, &Finding { value, method, witness: verdict.witness.clone() }))
            }
            _ => assert!(verdict.reason.as_ref().is_some_and(|reason| !reason.contains("bug")), "{verdict:?}"),
        }
    }
}

#[test]
fn verdicts_agree_with_brute_force() {
    for seed in seeds(200) {
        let net = random_net(seed);
        let goal = random_goal(&net, &mut Rng::with_seed(seed));
        let report = analyse(&net, &Options { goals: vec![goal.clone()], threads: 2, ..options(6_000_000) });
        assert_witnesses_hold(&net, &report);
        let Some(graph) = BruteForce::of(&net, 300) else { continue };
        for property in [Bounded, Safe, DeadlockFree, QuasiLive, Live, Reversible] {
            assert_eq!(report.value(property), Some(graph.holds(property)), "seed {seed}, {property:?}");
        }
        assert_eq!(
            report.goals[0].value,
            Some(graph.markings.iter().any(|marking| goal.holds(marking).unwrap())),
            "seed {seed}"
        );
    }
}

fn philosophers(count: usize, last_is_left_handed: bool) -> Net {
    let places: Vec<_> = (0..count).map(|i| format!("fork{i}=1 think{i}=1")).collect();
    let seat = |i: usize| {
        let (a, b) = if last_is_left_handed && i + 1 == count { (0, i) } else { (i, (i + 1) % count) };
        format!(
            "one{i}: think{i} fork{a} -> wait{i}; two{i}: wait{i} fork{b} -> eat{i}; done{i}: eat{i} -> think{i} fork{a} fork{b};"
        )
    };
    net(&format!("{}; {}", places.join(" "), (0..count).map(seat).collect::<String>()))
}

#[test]
fn a_deadlock_is_short_and_blames_a_minimal_siphon() {
    let net = philosophers(30, false);
    let report = analyse(&net, &options(200_000_000));
    let witness = &report.verdicts[&DeadlockFree].witness;
    assert_eq!(witness.sequence.as_ref().unwrap().len(), 30);
    assert_eq!(witness.siphon.as_ref().unwrap().len(), 60);
    assert!(net.places()[witness.place.unwrap()].name.starts_with("fork"));
    assert_witnesses_hold(&net, &report);
}

#[test]
fn a_large_live_net_is_decided() {
    let report = analyse(&philosophers(30, true), &options(200_000_000));
    assert!([Safe, DeadlockFree, Live, Reversible].iter().all(|&property| report.value(property) == Some(true)));
}

#[test]
fn one_thread_repeats_exactly() {
    let run = || analyse(&philosophers(12, false), &options(200_000_000));
    assert_eq!(run(), run());
}

#[test]
fn limits_give_unknown_with_the_reason() {
    let net = philosophers(200, true);
    let reason = |options: &Options| analyse(&net, options).verdicts[&Reversible].reason.clone().unwrap();
    assert_eq!(reason(&options(1)), "the work budget ran out");
    let cancelled = options(u64::MAX);
    cancelled.limits.cancel.cancel();
    assert_eq!(reason(&cancelled), "the analysis was cancelled");
    let mut starved = options(3_000_000);
    starved.limits.memory = 1000;
    assert!(reason(&starved).starts_with("the memory limit was reached"));
}

#[test]
fn counts_never_wrap() {
    let report = analyse(&net("a=9223372036854775807 b=1; t: b -> a"), &options(5_000_000));
    assert_eq!((report.value(Bounded), report.value(Safe)), (Some(true), Some(false)));
    assert_ne!(report.value(DeadlockFree), Some(true));
}

#[test]
fn earlier_evidence_is_used_only_while_it_holds() {
    let old = Arc::new(pool(15, 10, 5));
    let earlier = Some((old.clone(), Arc::new(analyse(&old, &options(50_000_000)))));
    let mut builder = NetBuilder::from(&*old);
    builder.place("Spare", 0);
    let again = analyse(&builder.build().unwrap(), &Options { earlier: earlier.clone(), ..options(50_000_000) });
    assert_eq!(again.verdicts[&DeadlockFree].method, Some(Method::EarlierEvidence));
    assert_eq!(analyse(&pool(15, 10, 6), &Options { earlier, ..options(50_000_000) }).value(Live), Some(true));
}

#[test]
fn priorities_leave_behaviour_unknown() {
    let mut builder = NetBuilder::from(&pool(1, 1, 1));
    builder.unmodelled = Some(petrel_net::Unmodelled::Priorities);
    let report = analyse(&builder.build().unwrap(), &options(5_000_000));
    assert_eq!((report.value(Conservative), report.value(Live)), (Some(true), None));
    assert!(report.verdicts[&Live].reason.as_ref().unwrap().contains("priorities"));
}

#[test]
fn unsound_workflows_name_their_flaw() {
    let flaw = |text| analyse(&net(text), &options(20_000_000)).verdicts[&Sound].witness.flaw;
    assert_eq!(flaw("i=1; a: i -> p; b: i -> q; c: p q -> o"), Some(Flaw::CannotFinish));
    assert_eq!(flaw("i; a: i -> p q; b: p -> o; c: q -> o"), Some(Flaw::TokensLeft));
    assert_eq!(flaw("i=1; a: i -> p; b: p -> o; c: 2*p -> o"), Some(Flaw::DeadTransition));
    assert_eq!(flaw("i=1; a: i -> p; b: p -> p q; c: p -> o; d: q -> o"), Some(Flaw::TokensLeft));
}

#[test]
fn soundness_agrees_with_brute_force() {
    let mut seen = [0, 0];
    for seed in seeds(1500) {
        let (mut builder, mut rng) = (NetBuilder::new("workflow"), Rng::with_seed(seed));
        let last = rng.usize(2..5);
        (0..=last).for_each(|place| _ = builder.place(format!("p{place}"), i64::from(place == 0)));
        for _ in 0..rng.usize(2..6) {
            let mut step = Transition::new("t").input(rng.usize(..last), 1).output(rng.usize(1..=last), 1);
            match rng.u8(..12) {
                0 => step = step.input(rng.usize(1..last), 1),
                1 => step = step.output(rng.usize(1..=last), 1),
                2 => step = step.inhibitor(rng.usize(..last), 1),
                _ => {}
            }
            builder.transition(step);
        }
        let net = builder.build().unwrap();
        let Some(graph) =
            BruteForce::of(&net, 200).filter(|_| crate::Classes::of(&net).workflow_ends() == Some((0, last)))
        else {
            continue;
        };
        let is_end = |state: usize| graph.markings[state][last] == 1 && graph.markings[state].iter().sum::<i64>() == 1;
        let ends_cleanly = (0..graph.markings.len()).all(|state| graph.markings[state][last] == 0 || is_end(state));
        let can_finish = graph.can_reach(is_end);
        let sound = ends_cleanly && !can_finish.contains(&false) && graph.holds(QuasiLive);
        let report = analyse(&net, &Options { properties: vec![Sound], ..options(20_000_000) });
        assert_eq!(report.value(Sound), Some(sound), "seed {seed}");
        let witness = &report.verdicts[&Sound].witness;
        let end = witness.sequence.as_ref().map(|sequence| net.replay(net.initial_marking(), sequence).unwrap());
        let state = end.map(|end| graph.markings.iter().position(|marking| *marking == end).unwrap());
        match witness.flaw {
            Some(Flaw::CannotFinish) => assert!(!can_finish[state.unwrap()], "seed {seed}"),
            Some(Flaw::TokensLeft) => assert!(graph.markings[state.unwrap()][last] > 0 && !is_end(state.unwrap())),
            Some(Flaw::DeadTransition) => assert!(!graph.can_fire(witness.transition.unwrap())[0]),
            None => assert!(sound, "seed {seed}"),
        }
        seen[usize::from(sound)] += 1;
    }
    assert!(seen[0] > 20 && seen[1] > 20, "{seen:?}");
}

#[test]
fn an_answer_that_does_not_carry_back_from_the_reduced_net_is_sought_on_the_original() {
    // `spare` is a twin of the ring's last place, so the reduced net is safe. The opening's walk does not get that far.
    let steps: String = (0..299).map(|i| format!("t{i}: p{i} ?on -> p{}; back{i}: p{i} ?on -> p0;", i + 1)).collect();
    let net = net(&format!("p0=1 on=1 spare=1; {}", steps.replace("-> p299;", "-> p299 spare;")));
    let report = analyse(&net, &Options { properties: vec![Safe], siphons: false, ..options(2_000_000_000) });
    assert_eq!(report.value(Safe), Some(false));
}
