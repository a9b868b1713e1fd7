//! Each rule alone, and all together, against brute force.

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
        let (smaller, reduction) = reduce_by(rules, &net, &dead, &budget(u64::MAX)).unwrap();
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
