use petrel_net::{Net, Sequence, Step};

use super::generate::{Kind, inflated, member};
use crate::budget::Budget;
use crate::structure::blame;
use crate::testing::{BruteForce, budget, limits, net, pool, random_net, seeds};
use crate::theorems::hac;
use crate::theorems::liveness::{Rows, by_siphons, by_theta};
use crate::theorems::premises::{ChoiceFree, Connected, H1sWmg, Hac};
use crate::theorems::{Liveness, Obstacle, choice_free, liveness, liveness_program, theta_net};
use crate::{Classes, Evidence, Method, Property, Witness};

const WORK: u64 = 30_000_000;

fn assert_shows_not_live(net: &Net, evidence: &Evidence) {
    let witness = Witness::from(evidence);
    let end = net.replay(net.initial_marking(), witness.sequence.as_ref().unwrap()).unwrap();
    let siphon = witness.siphon.as_ref().unwrap();
    let starved = |t: usize| net.pre(t).iter().any(|arc| siphon.contains(&arc.place));
    for &place in siphon {
        assert!(net.consumers(place).iter().all(|&(_, weight)| end[place] < weight));
        assert!(net.producers(place).iter().all(|&(producer, _)| starved(producer)));
    }
    assert!(starved(witness.transition.unwrap()) && siphon.contains(&witness.place.unwrap()));
}

fn assert_starves(net: &Net, sequence: Sequence) {
    let end = net.replay(net.initial_marking(), &sequence).unwrap();
    let blame = blame::at(net, &end, None, &budget(WORK)).unwrap().unwrap();
    assert_shows_not_live(net, &Evidence::Starved { sequence, transition: net.consumers(blame.place)[0].0, blame });
}

/// `theorem` may give no answer, but must decide `share` percent of the nets.
fn against_brute_force(kind: Kind, share: u64, theorem: impl Fn(&Net, &Classes, &Budget) -> Option<Liveness>) {
    let (mut live, mut dead, mut answered) = (0, 0, 0);
    for seed in seeds(500) {
        let (net, budget) = (member(kind, seed), budget(WORK));
        println!("seed {seed}");
        let Some(answer) = theorem(&net, &Classes::of(&net), &budget) else { continue };
        answered += 1;
        if let Liveness::Starves(sequence) = answer {
            assert_starves(&net, sequence);
            dead += 1;
        } else if let Some(graph) = BruteForce::of(&net, 500) {
            assert!(graph.holds(Property::Live));
            live += 1;
        }
    }
    assert!(live > 50 && dead > 50, "{live} live, {dead} not");
    assert!(100 * answered >= share * seeds(500).end, "{answered} answered");
}

#[test]
fn the_theta_program_decides_strongly_connected_nets() {
    against_brute_force(Kind::Connected, 85, |net, classes, budget| {
        by_theta(Connected::new(H1sWmg::new(net, classes).unwrap()).unwrap(), budget).unwrap()
    });
}

#[test]
fn the_siphon_program_decides_every_h1s_wmg() {
    for (kind, rows) in [(Kind::H1sWmg, Rows::Clauses), (Kind::H1sWmg, Rows::BigM), (Kind::MarkedGraph, Rows::Clauses)]
    {
        against_brute_force(kind, 100, |net, classes, budget| {
            Some(by_siphons(H1sWmg::new(net, classes).unwrap(), rows, budget).unwrap())
        });
    }
}

#[test]
fn firing_decides_every_choice_free_net() {
    for kind in [Kind::ChoiceFree, Kind::MarkedGraph] {
        against_brute_force(kind, 100, |net, classes, budget| {
            Some(choice_free::decide(ChoiceFree::new(net, classes).unwrap(), budget).unwrap())
        });
    }
}

#[test]
fn siphons_decide_most_hac_nets() {
    for kind in [Kind::H1s, Kind::Hac] {
        against_brute_force(kind, 80, |net, classes, budget| {
            hac::decide(Hac::new(net, classes).unwrap(), budget).unwrap()
        });
    }
}

#[test]
fn the_two_programs_agree_at_any_number_of_tokens() {
    let mut answers = [0; 2];
    for seed in seeds(300) {
        println!("seed {seed}");
        let net = inflated(&member(Kind::Connected, seed), 10_i64.pow(seed as u32 % 16), seed);
        let class = H1sWmg::new(&net, &Classes::of(&net)).unwrap();
        let Some(theta) = by_theta(Connected::new(class).unwrap(), &budget(WORK)).unwrap() else { continue };
        let is_live = matches!(theta, Liveness::Live);
        assert_eq!(is_live, matches!(by_siphons(class, Rows::Clauses, &budget(WORK)).unwrap(), Liveness::Live));
        answers[usize::from(is_live)] += 1;
    }
    assert!(answers.iter().all(|&count| count > 30), "{answers:?}");
}

fn depth(sequence: &Sequence) -> usize {
    let nested = |step: &Step| if let Step::Repeat { steps, .. } = step { 1 + depth(steps) } else { 0 };
    sequence.steps().iter().map(nested).max().unwrap_or(0)
}

#[test]
fn witnesses_replay_at_huge_markings_and_end_in_a_deadlock_where_they_must() {
    for kind in [Kind::Connected, Kind::H1sWmg, Kind::ChoiceFree] {
        for seed in seeds(300) {
            println!("seed {seed}");
            let net = inflated(&member(kind, seed), 10_i64.pow(14), seed);
            let finding = liveness(&net, &Classes::of(&net), &budget(WORK)).unwrap().unwrap();
            let Some(sequence) = finding.evidence.sequence() else { continue };
            assert_shows_not_live(&net, &finding.evidence);
            assert!(depth(sequence) <= 6);
            let end = net.replay(net.initial_marking(), sequence).unwrap();
            assert!(kind != Kind::Connected || net.enabled(&end).next().is_none());
        }
    }
}

#[test]
fn no_theorem_is_applied_outside_its_class() {
    for seed in seeds(1500) {
        let net = random_net(seed);
        let Some(finding) = liveness(&net, &Classes::of(&net), &budget(WORK)).unwrap() else { continue };
        assert!(!net.has_inhibitors());
        match BruteForce::of(&net, 300) {
            _ if !finding.value => assert_shows_not_live(&net, &finding.evidence),
            graph => assert!(graph.is_none_or(|graph| graph.holds(Property::Live)), "seed {seed}"),
        }
    }
}

#[test]
fn the_pool_is_live_exactly_below_its_threshold() {
    for size in [1, 7, 1_000, 10_i64.pow(9), 10_i64.pow(15)] {
        for users in [2 * size - 1, 2 * size] {
            let net = pool(users, size, size);
            let finding = liveness(&net, &Classes::of(&net), &budget(WORK)).unwrap().unwrap();
            assert_eq!((finding.value, finding.method), (users < 2 * size, Method::ThetaIlp));
        }
    }
}

#[test]
fn the_pool_gets_stuck_in_two_blocks_and_the_cabins_are_to_blame() {
    let net = pool(15, 10, 5);
    let witness = Witness::from(&liveness(&net, &Classes::of(&net), &budget(WORK)).unwrap().unwrap().evidence);
    let mut expected = Sequence::new();
    expected.repeat(10, Sequence::from_iter(0..4));
    expected.repeat(5, Sequence::from_iter(0..2));
    assert_eq!(witness.sequence, Some(expected));
    let name = |place: usize| &*net.places()[place].name;
    let siphon: Vec<_> = witness.siphon.unwrap().into_iter().map(name).collect();
    assert_eq!(siphon, ["Bags", "Cabins", "Undress", "Dress", "Dressed"]);
    assert_eq!(witness.place.map(name), Some("Cabins"));
}

#[test]
fn a_marking_is_divided_only_with_unit_weights() {
    let divided = |net: &Net| hac::starves_when_divided(Hac::new(net, &Classes::of(net)).unwrap(), &budget(WORK));
    let large = pool(2_000, 1_000, 1_000);
    let sequence = divided(&large).unwrap().unwrap();
    assert!(matches!(sequence.steps(), [Step::Repeat { times: 1_000, .. }]));
    assert_starves(&large, sequence);
    assert_eq!(divided(&net("a=2; t: 2*a -> 2*a")), Ok(None));
}

#[test]
fn theta_keeps_liveness_and_deadlocks() {
    let mut compared = 0;
    for net in seeds(300).map(|seed| member(Kind::H1s, seed)) {
        let theta = theta_net(&net).unwrap();
        let (Some(before), Some(after)) = (BruteForce::of(&net, 100), BruteForce::of(&theta, 600)) else { continue };
        assert!([Property::Live, Property::DeadlockFree].iter().all(|&p| before.holds(p) == after.holds(p)));
        compared += 1;
    }
    assert!(compared > 100);
}

#[test]
fn the_program_is_written_in_lp_format_or_refused_with_the_reason() {
    let text = liveness_program(&pool(15, 10, 5), &limits(WORK)).unwrap();
    for line in [
        " state_Out: M_Out + Y_Enter - Y_RelK2 = 15",
        " dead_GetK: M_Cabins + 5 M_Entered_a <= 5",
        " dead_GetB: M_Bags_a + M_WaitBag_a <= 1",
        " 0 <= Y_Enter <= 0",
        " Y_GetK free",
    ] {
        assert!(text.lines().any(|written| written == line), "{line} is not in\n{text}");
    }
    let refusal = |text| liveness_program(&net(text), &limits(WORK)).unwrap_err();
    assert_eq!(refusal("a=1; t: a -> b"), Obstacle::NotStronglyConnected);
    assert_eq!(refusal("a=1; t: a -> 2*a"), Obstacle::NoBound(0));
    assert_eq!(refusal("a=1; t: a !b -> a"), Obstacle::Inhibitors);
}
