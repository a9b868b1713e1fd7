use std::sync::Arc;

use fastrand::Rng;
use petrel_net::{Net, NetBuilder, Transition};

use super::*;
use crate::Property::*;
use crate::check::Checker;
use crate::query::Finding;
use crate::testing::{BruteForce, Coverability, growing_net, limits, net, pool, random_goal, random_net, seeds};
use crate::{Clock, Flaw, Log, Method, Unknown};

fn options(work: u64) -> Options {
    Options { limits: limits(work), threads: 1, ..Options::default() }
}

fn assert_witnesses_hold(net: &Net, report: &Report) {
    for (&property, verdict) in report.verdicts.iter().filter(|entry| *entry.0 != Sound) {
        match (verdict.value, verdict.method) {
            (Some(value), Some(method)) => {
                let finding = Finding { value, method, evidence: verdict.evidence.clone() };
                assert_eq!(Checker { net, can_fire: &report.can_fire }.verdict(property, &finding), Ok(()));
            }
            _ => assert!(verdict.unknown.is_some_and(|unknown| unknown != Unknown::Internal), "{verdict:?}"),
        }
    }
}

#[test]
fn verdicts_agree_with_brute_force() {
    for seed in seeds(200) {
        let net = random_net(seed);
        let goal = random_goal(&net, &mut Rng::with_seed(seed));
        let report =
            analyse(&net, &Options { goals: vec![goal.clone()], threads: 1 + seed as usize % 2, ..options(6_000_000) });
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

#[test]
fn unbounded_nets_agree_with_the_coverability_tree() {
    for seed in seeds(100) {
        let net = growing_net(seed);
        let Some(tree) = Coverability::of(&net, 300) else { continue };
        let properties = vec![Bounded, Safe, QuasiLive];
        let report = analyse(&net, &Options { properties, threads: 1 + seed as usize % 2, ..options(30_000_000) });
        assert_witnesses_hold(&net, &report);
        tree.assert_details(&report.bounds, &report.can_fire, seed);
        for property in [Bounded, Safe, QuasiLive] {
            assert_eq!(report.value(property), tree.holds(property), "seed {seed}, {property:?}");
        }
    }
}

#[test]
fn one_thread_spawns_nothing_and_keeps_to_the_clock_that_it_is_given() {
    let (caller, ticks) = (std::thread::current().id(), Arc::new(std::sync::atomic::AtomicU64::new(0)));
    let mut options = Options { threads: 8, ..options(u64::MAX) };
    let counter = Arc::clone(&ticks);
    options.limits.clock = Clock::new(move || {
        assert_eq!(std::thread::current().id(), caller);
        std::time::Duration::from_secs(counter.fetch_add(1, std::sync::atomic::Ordering::Relaxed))
    });
    (options.limits.threads, options.limits.time) = (Some(1), Some(std::time::Duration::from_secs(300)));
    let report = analyse(&philosophers(8_000, true), &options);
    assert_eq!(report.verdicts[&Reversible].unknown, Some(Unknown::Stopped { stop: crate::Stop::Time, before: None }));
    assert!((300..330).contains(&ticks.load(std::sync::atomic::Ordering::Relaxed)));
}

#[test]
fn the_clock_may_run_another_analysis_whose_memory_is_its_own() {
    let alone = |memory| {
        let mut options = options(200_000_000);
        (options.limits.threads, options.limits.memory) = (Some(1), memory);
        options
    };
    let (kept, mut outer) = (Arc::new(std::sync::Mutex::new(Vec::new())), alone(8 << 20));
    let ballast = Arc::clone(&kept);
    outer.limits.time = Some(std::time::Duration::from_secs(1));
    outer.limits.clock = Clock::new(move || {
        let mut ballast = ballast.lock().unwrap();
        if ballast.len() < 20 {
            assert_eq!(analyse(&pool(2, 1, 1), &alone(8 << 20)).value(Live), Some(false));
            ballast.push(Vec::<u8>::with_capacity(16 << 20));
        }
        std::time::Duration::ZERO
    });
    let net = philosophers(20, false);
    assert_eq!(analyse(&net, &outer).verdicts, analyse(&net, &alone(8 << 20)).verdicts);
    assert!(kept.lock().unwrap().len() > 2);
}

#[test]
fn the_log_says_what_each_engine_spent_and_found() {
    for threads in [1, 2] {
        let mut options = Options { threads, ..options(200_000_000) };
        options.limits.log = Log::with_stats();
        let report = analyse(&philosophers(20, false), &options);
        let stats = options.limits.log.stats();
        let found: Vec<_> = stats.iter().flat_map(|engine| &engine.finds.verdicts).collect();
        assert_eq!(found.len(), report.verdicts.len(), "{stats:#?}");
        assert!(stats.iter().any(|engine| engine.engine == "full-search" && engine.work > 0));
        assert!(stats.iter().any(|engine| engine.finds.transitions > 0));
    }
}

#[test]
fn a_wrong_or_crashing_engine_gives_unknown_and_a_fault_in_any_build() {
    let (net, options) = (net("off=1 on; press: off -> on"), options(1_000_000));
    let report_after = |engine: fn(&Board)| {
        let (meter, bell) = (Meter::start(&options.limits), Arc::new(Bell::default()));
        let board = Board::new(net.clone(), Default::default(), caller(vec![DeadlockFree], &bell));
        let job = Job::new("liar", &Stage::new(board.clone(), ""), 1, move |board, _| {
            engine(board);
            Ok(Vec::new())
        });
        let outcome = one_thread::run(&meter, vec![job], &bell, &mut || {});
        let findings = Findings { board, soundness: Arc::default(), siphons: Arc::default() };
        Reporter::new(&findings, &options, Vec::new(), Budget::new(&options.limits)).report(Some(&outcome))
    };
    type Engine = fn(&Board);
    let engines: [(Engine, &str); 3] = [
        (|board| board.refute(DeadlockFree, Method::Walk, crate::Evidence::deadlock(Default::default())), "refused"),
        (
            |board| {
                board.prove(DeadlockFree, Method::Pairs);
                board.refute(DeadlockFree, Method::Walk, crate::Evidence::deadlock([0].into_iter().collect()));
            },
            "disagrees",
        ),
        (|_| panic!("oh dear"), "the engine liar failed: oh dear"),
    ];
    for (engine, said) in engines {
        let report = report_after(engine);
        assert_eq!(
            (report.value(DeadlockFree), report.verdicts[&DeadlockFree].unknown),
            (None, Some(Unknown::Internal))
        );
        assert!(report.faults[0].to_string().contains(said), "{:?}", report.faults);
    }
}

/// Two random nets side by side, and sometimes the first again.
fn side_by_side(seed: u64) -> Net {
    let mut builder = NetBuilder::new("parts");
    for part in [seed, !seed, seed].into_iter().take(2 + usize::from(seed.is_multiple_of(3))).map(random_net) {
        let offset = builder.places.len();
        builder.places.extend_from_slice(part.places());
        for mut transition in part.transitions().iter().cloned() {
            let lists =
                [&mut transition.inputs, &mut transition.outputs, &mut transition.tests, &mut transition.inhibitors];
            lists.into_iter().flatten().for_each(|arc| arc.place += offset);
            builder.transition(transition);
        }
    }
    builder.build().unwrap()
}

#[test]
fn the_parts_alone_decide_a_net_that_falls_apart() {
    for seed in seeds(200) {
        let net = side_by_side(seed);
        let Some(graph) = BruteForce::of(&net, 400) else { continue };
        let board = crate::testing::board(&net, Default::default());
        parts::run(&board, plan::plain_opening, &crate::testing::budget(u64::MAX)).unwrap();
        crate::testing::assert_agrees(&board, &graph, seed);
        assert!(!board.is_busy(), "seed {seed}");
    }
}

#[test]
fn a_transition_that_changes_nothing_does_not_hold_parts_together() {
    let (mut tried, mut split) = (0, 0);
    for seed in seeds(300) {
        let (apart, mut builder) = (side_by_side(seed), NetBuilder::new("onlooker"));
        builder.places.extend_from_slice(apart.places());
        apart.transitions().iter().for_each(|transition| _ = builder.transition(transition.clone()));
        let last = apart.places().len() - 1;
        builder.transition(petrel_net::Transition::default().input(0, 1).output(0, 1).input(last, 1).output(last, 1));
        let net = builder.build().unwrap();
        let Some(graph) = BruteForce::of(&net, 400) else { continue };
        let board = crate::testing::board(&net, Default::default());
        parts::run(&board, plan::plain_opening, &crate::testing::budget(u64::MAX)).unwrap();
        crate::testing::assert_agrees(&board, &graph, seed);
        (tried, split) = (tried + 1, split + usize::from(board.value(Property::Reversible).is_some()));
    }
    assert!(10 * split >= 9 * tried && tried > 30, "{split} of {tried}");
}

#[test]
fn goals_on_their_own_nets_agree_with_brute_force() {
    let mut settled = 0;
    for seed in seeds(200) {
        let (net, mut rng) = (side_by_side(seed), Rng::with_seed(seed));
        let Some(graph) = BruteForce::of(&net, 400) else { continue };
        let goals = vec![random_goal(&net, &mut rng), random_goal(&net, &mut rng)];
        let board = crate::testing::board(&net, crate::board::Asked { goals, ..Default::default() });
        focus::run(&board, plan::plain_opening, &crate::testing::budget(u64::MAX)).unwrap();
        crate::testing::assert_agrees(&board, &graph, seed);
        settled += 2 - board.open_goals().len();
    }
    assert!(settled > 100, "{settled}");
}

#[test]
fn sums_on_their_own_nets_agree_with_brute_force() {
    let mut settled = 0;
    for seed in seeds(200) {
        let (net, mut rng) = (side_by_side(seed), Rng::with_seed(seed));
        let Some(graph) = BruteForce::of(&net, 400) else { continue };
        let sum =
            petrel_net::Sum::new([1, rng.i128(-2..3)].map(|factor| (rng.usize(net.place_ids()), factor)).into(), 3);
        let greatest = graph.markings.iter().map(|marking| sum.at(marking)).max().unwrap();
        let board = crate::testing::board(&net, crate::board::Asked { sums: vec![sum], ..Default::default() });
        focus::run(&board, plan::plain_opening, &crate::testing::budget(u64::MAX)).unwrap();
        crate::testing::assert_agrees(&board, &graph, seed);
        if board.range(0).is_settled() {
            assert_eq!(board.range(0).floor(), greatest, "seed {seed}");
            settled += 1;
        }
    }
    assert!(settled > 40, "{settled}");
}

#[test]
fn claims_are_not_written_out_without_limit_and_are_still_decided() {
    use petrel_net::Formula;
    let net = philosophers(1_000, false);
    let any_step = Formula::reachable(Formula::Enabled(net.transition_ids().collect()));
    let options =
        Options { questions: vec![crate::Question::Holds(any_step); 100], ..Options::only(&[], &limits(u64::MAX)) };
    let asked = Questions::new(&net, &options).asked;
    assert!(asked.goals.len() < 50 && asked.goals.len() + asked.claims.len() == 100);
    assert!(analyse(&net, &options).answers.iter().all(|answer| answer.verdict().unwrap().value == Some(true)));
}

#[test]
fn on_the_same_net_only_a_new_claim_is_worked_on() {
    use petrel_net::{Condition, Formula};

    let net = Arc::new(philosophers(14, true));
    let eats = |seat: usize| {
        let place = net.places().iter().position(|place| place.name == format!("eat{seat}")).unwrap();
        Formula::Holds(Condition::at_least(place, 1))
    };
    let can_always_eat = |seat| crate::Question::Holds(Formula::always(Formula::reachable(eats(seat))));
    let analysed = |questions, earlier| {
        let mut options = Options { questions, earlier, ..options(2_000_000_000) };
        options.limits.log = Log::with_stats();
        (Arc::new(analyse(&net, &options)), options.limits.log.stats())
    };
    let (first, _) = analysed(vec![can_always_eat(0)], None);
    assert!(first.memory.board.diagram.get().is_some());
    let earlier = Some((net.clone(), first.clone()));
    let (again, stats) = analysed(vec![can_always_eat(0)], earlier.clone());
    assert_eq!(again, first);
    assert!(
        stats.iter().all(|engine| engine.finds == crate::Finds::default() && engine.engine != "saturation"),
        "{stats:#?}"
    );
    let (more, stats) = analysed(vec![can_always_eat(5), can_always_eat(0)], earlier);
    assert_eq!((&more.verdicts, &more.answers[1]), (&first.verdicts, &first.answers[0]));
    assert_eq!(more.answers[0].verdict().unwrap().value, Some(true));
    assert!(Arc::ptr_eq(more.memory.board.diagram.get().unwrap(), first.memory.board.diagram.get().unwrap()));
    assert_eq!(stats.iter().map(|engine| engine.finds.claims).sum::<u64>(), 1);
}

#[test]
fn answers_taken_over_from_the_same_net_are_those_of_a_fresh_analysis() {
    use crate::testing::runs::{Logic, random_fairness, random_formula};

    for seed in seeds(60) {
        let (net, mut rng) = (Arc::new(random_net(seed)), Rng::with_seed(seed));
        if BruteForce::of(&net, 60).is_none() {
            continue;
        }
        let formulas: Vec<_> =
            (0..4).map(|_| crate::Question::Holds(random_formula(&net, Logic::Mixed, 3, &mut rng))).collect();
        let (goals, fairness) = ([(); 3].map(|()| random_goal(&net, &mut rng)), random_fairness(&net, &mut rng));
        let version = |rng: &mut Rng| Options {
            questions: rng.choose_multiple(formulas.iter().cloned(), 3),
            goals: rng.choose_multiple(goals.iter().cloned(), 2),
            fairness: if rng.bool() { fairness.clone() } else { Vec::new() },
            ends: goals.get(rng.usize(..4)).cloned(),
            ..options(50_000_000)
        };
        let earlier = Some((net.clone(), Arc::new(analyse(&net, &version(&mut rng)))));
        let later = version(&mut rng);
        let values = |report: Report| {
            let answers = report.answers.iter().filter_map(crate::Answer::verdict);
            report
                .verdicts
                .values()
                .chain(&report.goals)
                .chain(answers)
                .map(|verdict| verdict.value)
                .collect::<Vec<_>>()
        };
        assert_eq!(
            values(analyse(&net, &Options { earlier, ..later.clone() })),
            values(analyse(&net, &later)),
            "seed {seed}"
        );
    }
}
