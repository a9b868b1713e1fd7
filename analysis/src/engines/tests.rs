//! Each engine alone, against brute force.

use fastrand::Rng;
use petrel_net::{Condition, Net};

use super::*;
use crate::board::{Board, Client};
use crate::budget::Budget;
use crate::testing::{BruteForce, assert_agrees, budget, net, pool, random_goal, random_net, seeds, sized_net};
use crate::{Method, Property, Stop};

type Engine = fn(&Board, &Budget) -> Result<(), Stop>;

fn run(net: &Net, goals: Vec<Condition>, engine: Engine, work: u64) -> std::sync::Arc<Board> {
    let board = Board::new(net.clone(), goals, Client::Caller(Property::ALL.to_vec(), Box::new(|| {})));
    _ = engine(&board, &budget(work));
    board
}

/// Checks all that the engine says, and that it decides each property in at least `percent` of the bounded nets.
fn check(engine: Engine, work: u64, decides: &[(Property, u64)], goals_percent: u64) {
    let (mut bounded, mut goals_decided, mut decided) = (0, 0, vec![0; decides.len()]);
    for seed in seeds(400) {
        let net = sized_net(seed, 1 + usize::from(seed % 3 == 0));
        let Some(graph) = BruteForce::of(&net, 300) else { continue };
        let board = run(&net, vec![random_goal(&net, &mut Rng::with_seed(seed))], engine, work);
        assert_agrees(&board, &graph, seed);
        bounded += 1;
        goals_decided += u64::from(!board.has_open_goals());
        decides
            .iter()
            .zip(&mut decided)
            .for_each(|(wanted, count)| *count += u64::from(board.value(wanted.0).is_some()));
    }
    for (&(property, percent), count) in decides.iter().zip(decided) {
        assert!(100 * count >= percent * bounded, "{property:?} decided in {count} of {bounded}");
    }
    assert!(100 * goals_decided >= goals_percent * bounded, "{goals_decided} of {bounded} goals decided");
}

use Property::*;
const EVERYTHING: [(Property, u64); 6] =
    [(Bounded, 100), (Safe, 100), (DeadlockFree, 100), (QuasiLive, 100), (Live, 100), (Reversible, 100)];

#[test]
fn full_search_decides_everything() {
    check(explore::fully, u64::MAX, &EVERYTHING, 100);
}

#[test]
fn stubborn_search_keeps_deadlocks_liveness_and_reversibility() {
    check(explore::with_stubborn_sets, u64::MAX, &EVERYTHING[2..], 0);
}

#[test]
fn saturation_decides_everything() {
    check(saturation::with_best_order, u64::MAX, &EVERYTHING, 100);
    check(saturation::with_other_orders, u64::MAX, &EVERYTHING, 100);
    check(
        |board, budget| pairs::run(board, budget).and_then(|()| saturation::with_best_order(board, budget)),
        u64::MAX,
        &EVERYTHING,
        100,
    );
}

#[test]
fn walks_are_sound() {
    check(|board, budget| walk::run(board, 0, budget), 30_000, &[(Safe, 40), (DeadlockFree, 30), (QuasiLive, 20)], 40);
}

#[test]
fn proofs_after_walks_are_sound() {
    check(stranded::run, 30_000, &[(Live, 50), (Reversible, 40)], 0);
}

#[test]
fn pairs_are_sound() {
    check(pairs::run, u64::MAX, &[(Bounded, 70), (QuasiLive, 30)], 0);
}

#[test]
fn the_state_equation_is_sound() {
    check(invariants::bounds, u64::MAX, &[(Bounded, 40)], 0);
    check(invariants::deadlock, 1_000_000, &[(DeadlockFree, 80)], 0);
    check(invariants::reachability, 1_000_000, &[(Safe, 70), (QuasiLive, 70)], 70);
}

#[test]
fn the_state_equation_with_pairs_is_sound() {
    check(
        |board, budget| pairs::run(board, budget).and_then(|()| invariants::deadlock(board, budget)),
        1_000_000,
        &[(DeadlockFree, 90)],
        0,
    );
    check(
        |board, budget| pairs::run(board, budget).and_then(|()| invariants::reachability(board, budget)),
        1_000_000,
        &[(Safe, 90)],
        80,
    );
}

#[test]
fn backward_search_is_sound() {
    check(backward::run, 1_000_000, &[(Safe, 80), (QuasiLive, 80)], 0);
    check(
        |board, budget| pairs::run(board, budget).and_then(|()| backward::run(board, budget)),
        1_000_000,
        &[(Safe, 90)],
        0,
    );
}

#[test]
fn guided_search_decides_every_goal() {
    check(guided::run, u64::MAX, &[], 100);
}

#[test]
fn descent_is_sound() {
    check(home::run, 500_000, &[(Reversible, 60)], 0);
    check(
        |board, budget| pairs::run(board, budget).and_then(|()| home::run(board, budget)),
        500_000,
        &[(Reversible, 70)],
        0,
    );
}

#[test]
fn novelty_is_sound() {
    check(novelty::run, 20_000, &[(QuasiLive, 20)], 0);
}

#[test]
fn recurrence_is_sound_and_needs_no_bound() {
    check(recurrence::run, 500_000, &[(Live, 70)], 0);
    let growing = net("a=1 k=1; t: a -> b; u: b -> a c; v: c k -> d; w: c k -> e; x: d -> k log; y: e -> k");
    assert_eq!(run(&growing, Vec::new(), recurrence::run, 1_000_000).value(Live), Some(true));
}

#[test]
fn undoing_is_sound() {
    check(undo::run, 50_000, &[(Reversible, 5)], 0);
}

#[test]
fn descent_does_not_depend_on_the_number_of_tokens() {
    let live = run(&pool(1_999_999_999, 1_000_000_000, 1_000_000_000), Vec::new(), home::run, 5_000_000);
    assert_eq!(live.known().verdicts[&Reversible].method, Method::Descent);
    assert_eq!(live.value(Reversible), Some(true));
}

#[test]
fn unbounded_nets_get_a_pump() {
    let engines: [Engine; 2] = [explore::fully, |board, budget| walk::run(board, 0, budget)];
    for engine in engines {
        let growing = run(&net("a=1; t: a -> b; u: b -> a c; v: 3*c ->"), Vec::new(), engine, 100_000);
        assert_eq!((growing.value(Bounded), growing.value(Safe)), (Some(false), Some(false)));
        let capped = run(&net("a=1; t: a -> b; u: b !9*c -> a c"), Vec::new(), engine, 100_000);
        assert_ne!(capped.value(Bounded), Some(false));
    }
}

#[test]
fn inconsistency_refutes_only_what_brute_force_refutes() {
    let mut used = 0;
    for net in seeds(300).map(random_net) {
        let Some(graph) = BruteForce::of(&net, 300) else { continue };
        let board = run(
            &net,
            Vec::new(),
            |board, budget| theorems::structure(board, budget).and(explore::fully(board, budget)),
            u64::MAX,
        );
        for (property, _) in crate::implications::last_resorts(&board.known()) {
            assert!(!graph.holds(property));
            used += 1;
        }
    }
    assert!(used > 50);
}
