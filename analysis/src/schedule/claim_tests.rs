//! Claims, good ends and priorities through the whole analysis.

use fastrand::Rng;
use petrel_net::{Condition, Formula, Net, NetBuilder, Sum, Unmodelled};

use super::{Options, Report, analyse};
use crate::board::BEHAVIOUR;
use crate::check::end_of;
use crate::query::Property::*;
use crate::query::{Evidence, Quantity, Question, Verdict, needs_whole_run};
use crate::testing::runs::*;
use crate::testing::*;

fn asking(questions: Vec<Question>) -> Options {
    Options { limits: limits(20_000_000), threads: 1, questions, ..Options::default() }
}

fn verdict(report: &Report, question: usize) -> &Verdict {
    report.answers[question].verdict().unwrap()
}

fn ranked(text: &str, higher: usize, lower: usize) -> Net {
    let mut builder = NetBuilder::from(&net(text));
    builder.priority(vec![higher], vec![lower]);
    builder.build().unwrap()
}

#[test]
fn claims_ends_and_priorities_agree_with_brute_force() {
    let mut finishes = [0; 2];
    for seed in seeds(250) {
        let (net, mut rng) = (random_net(seed), Rng::with_seed(seed));
        let net = if seed % 3 == 0 { with_random_priorities(&net, &mut rng) } else { net };
        let Some(graph) = BruteForce::of(&net, 60) else { continue };
        let ends = Condition::exactly(rng.choice(&graph.markings).unwrap());
        let stuck = Formula::reachable(Formula::All(vec![Formula::Deadlock, Formula::Holds(ends.negated())]));
        let mut claims = vec![stuck, Formula::always(random_formula(&net, Logic::Branching, 0, &mut rng))];
        claims.extend([Logic::Linear, Logic::Mixed].map(|logic| random_formula(&net, logic, 3, &mut rng)));
        let mut options = asking(claims.iter().cloned().map(Question::Holds).collect());
        (options.fairness, options.ends) = (random_fairness(&net, &mut rng), Some(ends.clone()));
        options.threads += seed as usize % 2;
        let (report, runs) = (analyse(&net, &options), Runs::of(&graph, &options.fairness));
        for (at, claim) in claims.iter().enumerate() {
            let (Verdict { value, evidence, .. }, holds) = (verdict(&report, at), runs.holds(claim));
            assert_eq!(*value, Some(holds), "seed {seed}: {claim:?}");
            assert!(
                matches!(evidence, Evidence::Loop { .. }) || !needs_whole_run(claim, holds),
                "seed {seed}: {claim:?}"
            );
        }
        BEHAVIOUR
            .iter()
            .for_each(|&property| assert_eq!(report.value(property), Some(graph.holds(property)), "seed {seed}"));
        let can_finish = graph.can_reach(|state| ends.holds(&graph.markings[state]).unwrap());
        let holds = !can_finish.contains(&false);
        assert_eq!(report.value(CanFinish), Some(holds), "seed {seed}");
        if !holds {
            let end = end_of(&net, report.verdicts[&CanFinish].evidence.sequence().unwrap()).unwrap();
            assert!(!can_finish[graph.markings.iter().position(|marking| *marking == end).unwrap()], "seed {seed}");
        }
        finishes[usize::from(holds)] += 1;
    }
    assert!(finishes.iter().all(|&count| count > 10), "{finishes:?}");
}

#[test]
fn only_a_net_with_good_ends_can_finish() {
    assert!(!analyse(&net("a=1; t: a -> b"), &asking(Vec::new())).verdicts.contains_key(&CanFinish));
}

#[test]
fn a_deadlock_after_a_billion_steps_is_no_good_end() {
    let net = pool(2_000_000_000, 1_000_000_000, 1_000_000_000);
    let ends = Condition::exactly(net.initial_marking());
    let stuck = Formula::reachable(Formula::All(vec![Formula::Deadlock, Formula::Holds(ends.negated())]));
    let report = analyse(&net, &Options { ends: Some(ends), ..asking(vec![Question::Holds(stuck)]) });
    assert_eq!((report.value(CanFinish), verdict(&report, 0).value), (Some(false), Some(true)));
}

#[test]
fn a_claim_that_one_transition_is_live_follows_from_the_verdicts() {
    let live = Formula::every_run(Formula::always(Formula::reachable(Formula::Enabled(vec![3]))));
    for (users, is_live) in [(1_999_999_999, true), (2_000_000_000, false)] {
        let report = analyse(&pool(users, 1_000_000_000, 1_000_000_000), &asking(vec![Question::Holds(live.clone())]));
        assert_eq!(verdict(&report, 0).value, Some(is_live));
    }
}

#[test]
fn a_priority_can_bound_a_net_and_a_pump_can_survive_one() {
    let drained = analyse(&ranked("p; fill: -> p; drain: p ->", 1, 0), &asking(Vec::new()));
    assert!(BEHAVIOUR.iter().all(|&property| drained.value(property) == Some(true)));
    let filled = analyse(&ranked("p; fill: -> p; drain: p ->", 0, 1), &asking(Vec::new()));
    assert_eq!(
        [Bounded, Safe, DeadlockFree].map(|property| filled.value(property)),
        [Some(false), Some(false), Some(true)]
    );
}

#[test]
fn what_no_run_of_the_plain_net_does_carries_over() {
    let text = "a=1000000000 b c; go: a -> b; back: b -> a; never: c -> a";
    let few = Formula::every_run(Formula::always(Formula::Holds(Condition::at_most(1, 1_000_000_000))));
    let options = asking(vec![Question::Holds(few), Question::Most(Sum::new(vec![(0, 1)], 0))]);
    let report = analyse(&ranked(text, 0, 1), &options);
    assert_eq!(
        [Bounded, DeadlockFree, QuasiLive].map(|property| report.value(property)),
        [Some(true), Some(true), Some(false)]
    );
    assert_eq!(verdict(&report, 0).value, Some(true));
    assert_eq!(report.answers[1].amount().unwrap().value, Some(Quantity::Exactly(1_000_000_000i128.into())));

    for (feature, is_deadlock_free) in [(Unmodelled::Priorities, Some(true)), (Unmodelled::Stopwatches, None)] {
        let mut builder = NetBuilder::from(&net("a=1 b; go: a -> b; back: b -> a"));
        builder.unmodelled = Some(feature);
        let report = analyse(&builder.build().unwrap(), &options);
        let values =
            [Conservative, Safe, DeadlockFree, QuasiLive, Live, Reversible].map(|property| report.value(property));
        assert_eq!(values, [Some(true), Some(true), is_deadlock_free, None, None, None]);
        assert_eq!(report.verdicts[&Live].unknown, Some(crate::Unknown::Unmodelled(feature)));
    }
}
