//! Each rule alone, and all together, against brute force.

use std::collections::BTreeSet;

use fastrand::Rng;
use petrel_net::{NetBuilder, Transition};

use super::*;
use crate::Property;
use crate::board::{Asked, Board, Client};
use crate::engines::explicit::search;
use crate::testing::{BruteForce, Coverability, assert_agrees, board, budget, growing_net, seeds, sized_net};

/// A random net with extra steps and copies, for the rules to find.
fn reducible_net(net: &Net, seed: u64) -> Net {
    let (mut builder, mut rng) = (NetBuilder::from(net), Rng::with_seed(seed));
    for _ in 0..rng.usize(..4) {
        let (chosen, copied) = (rng.usize(..builder.transitions.len()), rng.usize(..builder.places.len()));
        let new = builder.place(format!("q{}", builder.places.len()), i64::from(rng.u8(..8) == 0));
        let old = &mut builder.transitions[chosen];
        let mut extra = Transition::new("extra");
        match rng.u8(..4) {
            0 => {
                (extra.inputs, extra.outputs) = (
                    vec![Arc { place: new, weight: 1 }],
                    std::mem::replace(&mut old.outputs, vec![Arc { place: new, weight: rng.i64(1..3) }]),
                )
            }
            1 => {
                (extra.outputs, extra.inputs) = (
                    vec![Arc { place: new, weight: 1 }],
                    std::mem::replace(&mut old.inputs, vec![Arc { place: new, weight: 1 }]),
                )
            }
            2 => extra = old.clone(),
            _ => {
                for transition in &mut builder.transitions {
                    for arcs in [&mut transition.inputs, &mut transition.outputs, &mut transition.tests] {
                        arcs.extend(
                            arcs.clone()
                                .into_iter()
                                .filter(|arc| arc.place == copied)
                                .map(|arc| Arc { place: new, ..arc }),
                        );
                    }
                }
                continue;
            }
        }
        builder.transition(extra);
    }
    builder.build().unwrap()
}

/// What a search of the reduced net tells about the original.
fn searched_as(net: &Net, smaller: Net, reduction: Reduction, work: u64) -> Board {
    let original = board(net, Asked::default());
    original.tell(reduction.constant_places());
    let client = Client::Original(original.handle(), Box::new(reduction));
    _ = search::fully(&Board::new(smaller, Asked::default(), client), &budget(work));
    original
}

fn check(rules: &[Rule]) {
    let mut shrunk = 0;
    for seed in seeds(600) {
        let net = reducible_net(&sized_net(seed, 1 + usize::from(seed.is_multiple_of(3))), seed);
        let Some(graph) = BruteForce::of(&net, 400) else { continue };
        let dead: Vec<_> = net.transition_ids().map(|t| seed % 2 == 0 && !graph.can_fire(t)[0]).collect();
        let (smaller, reduction) =
            reduce_by(rules, Workbench::new(&net, &dead, &budget(u64::MAX)).unwrap(), &net, &budget(u64::MAX)).unwrap();
        shrunk += usize::from(
            reduction.origins.len() + reduction.dead.len() > dead.len() || smaller.places().len() < net.places().len(),
        );
        let lost_some = !reduction.dead.is_empty();
        let original = searched_as(&net, smaller, reduction, u64::MAX);
        assert_agrees(&original, &graph, seed);
        let kept =
            [Property::Bounded, Property::DeadlockFree, Property::Reversible, Property::QuasiLive, Property::Live];
        for &property in &kept[..if lost_some { 3 } else { 5 }] {
            assert!(original.value(property).is_some(), "seed {seed} lost {property:?}");
        }
    }
    assert!(shrunk >= 20, "only {shrunk} nets were reduced");
}

#[test]
fn each_rule_keeps_the_verdicts() {
    RULES.iter().for_each(|&rule| check(&[rule]));
}

#[test]
fn the_rules_together_keep_the_verdicts() {
    check(&RULES);
}

#[test]
fn an_unbounded_net_stays_unbounded() {
    let mut refuted = 0;
    for seed in seeds(300) {
        let net = reducible_net(&growing_net(seed), seed);
        let Some(tree) = Coverability::of(&net, 400) else { continue };
        let (smaller, reduction) = reduce(&net, &vec![false; net.transitions().len()], &budget(u64::MAX)).unwrap();
        let original = searched_as(&net, smaller, reduction, 100_000);
        tree.assert_agrees(&original, seed);
        refuted += usize::from(original.value(Property::Bounded) == Some(false));
    }
    assert!(refuted > 40, "{refuted}");
}

/// The observed places reach the same counts, and each run of the smaller net is one of the original to the same counts.
fn check_around(rules: &[Rule]) {
    let mut shrunk = 0;
    for seed in seeds(500) {
        let (net, mut rng) =
            (reducible_net(&sized_net(seed, 1 + usize::from(seed % 3 == 0)), seed), Rng::with_seed(!seed));
        let Some(graph) = BruteForce::of(&net, 400) else { continue };
        let observed: Vec<_> = net.place_ids().map(|_| rng.u8(..4) == 0).collect();
        let bench = Workbench::new(&net, &vec![false; net.transitions().len()], &budget(u64::MAX)).unwrap();
        let (smaller, reduction) = reduce_by(rules, bench.observing(&observed), &net, &budget(u64::MAX)).unwrap();
        shrunk += usize::from(
            smaller.places().len() + smaller.transitions().len() < net.places().len() + net.transitions().len(),
        );
        let seen = |marking: &[Tokens], places: &[PlaceId]| -> Vec<_> {
            places.iter().zip(marking).filter(|(place, _)| observed[**place]).map(|(_, &tokens)| tokens).collect()
        };
        let (all, reduced) = (Vec::from_iter(net.place_ids()), BruteForce::of(&smaller, 4000).unwrap());
        let before: BTreeSet<_> = graph.markings.iter().map(|marking| seen(marking, &all)).collect();
        let after: BTreeSet<_> = reduced.markings.iter().map(|marking| seen(marking, &reduction.places)).collect();
        assert_eq!(before, after, "seed {seed}");
        let (mut state, mut run) = (0, petrel_net::Sequence::new());
        for _ in 0..8 {
            let Some(&(transition, next)) = rng.choice(&reduced.edges[state]) else { break };
            run.push(transition);
            state = next;
        }
        let end = net.replay(net.initial_marking(), &reduction.expanded(&run)).unwrap();
        assert_eq!(seen(&end, &all), seen(&reduced.markings[state], &reduction.places), "seed {seed}");
    }
    assert!(shrunk >= 15, "only {shrunk} nets were reduced");
}

#[test]
fn each_rule_and_all_together_keep_what_the_observed_places_reach() {
    RULES_FOR_OBSERVED_PLACES.iter().for_each(|&rule| check_around(&[rule]));
    check_around(&RULES_FOR_OBSERVED_PLACES);
}

#[test]
fn merged_places_stand_for_all_the_markings() {
    let (mut shrunk, budget) = (0, budget(u64::MAX));
    for seed in seeds(1500) {
        let net = reducible_net(&sized_net(seed, 1 + usize::from(seed % 3 == 0)), seed);
        let Some(graph) = BruteForce::of(&net, 400) else { continue };
        let Merged { net: smaller, ways, of_places, of_constants } =
            merged(&net, &vec![false; net.transitions().len()], &budget).unwrap();
        let stands_for = |marking: &Vec<Tokens>| {
            let factors = of_places.iter().copied().zip(marking.iter().copied()).chain(of_constants.iter().copied());
            factors.map(|(way, tokens)| ways.at(way, tokens, &budget).unwrap()).product::<dashu_int::UBig>()
        };
        let reduced = BruteForce::of(&smaller, 400).unwrap().markings;
        assert_eq!(reduced.iter().map(stands_for).sum::<dashu_int::UBig>(), graph.markings.len().into(), "seed {seed}");
        shrunk += usize::from(reduced.len() < graph.markings.len());
    }
    assert!(shrunk > 100, "{shrunk}");
}

#[test]
fn a_chain_in_which_each_change_allows_the_next_takes_linear_work() {
    let work = |count: usize| {
        let marked: String = (0..count).map(|i| format!("idle{i}=1 lock{i}=1 ")).collect();
        let user =
            |i| format!("a{i}: idle{i} lock{i} -> busy{i}; b{i}: busy{i} lock{0} -> idle{i} lock{i} lock{0};", i + 1);
        let chain =
            crate::testing::net(&format!("{marked} lock{count}=1; {}", (0..count).map(user).collect::<String>()));
        let budget = budget(u64::MAX);
        let (smaller, _) = reduce(&chain, &vec![false; 2 * count], &budget).unwrap();
        assert!(smaller.places().is_empty());
        budget.spent()
    };
    assert!(work(400) < 5 * work(100));
}
