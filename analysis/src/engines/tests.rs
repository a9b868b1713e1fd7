//! Each engine alone, against brute force.

use fastrand::Rng;
use petrel_net::{Condition, Net, Sum};

use super::explicit::{backward, errands, guided, jam, novelty, search, stranded, undoing, walk};
use super::invariant::{descent, maxima, pairs, recurrence, siphons, state_equation};
use super::symbolic::saturation;
use super::theorems;
use crate::board::{Asked, Board, last_resorts};
use crate::schedule::roster::{Run as Engine, every_engine};
use crate::testing::*;
use crate::{Method, Property};

fn run(net: &Net, goals: Vec<Condition>, engine: Engine, work: u64) -> Board {
    let board = board(net, Asked { goals, ..Asked::default() });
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
    check(search::fully, u64::MAX, &EVERYTHING, 100);
}

#[test]
fn stubborn_search_keeps_deadlocks_liveness_and_reversibility() {
    check(search::with_stubborn_sets, u64::MAX, &EVERYTHING[2..], 0);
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
fn an_order_from_a_rehearsal_gives_the_same_answers() {
    for (users, is_live) in [(69, true), (70, false)] {
        let board = run(&pool(users, 40, 30), Vec::new(), saturation::with_best_order, u64::MAX);
        assert_eq!([Live, Reversible].map(|property| board.value(property)), [Some(is_live); 2]);
    }
}

#[test]
fn walks_are_sound() {
    check(walk::run, 30_000, &[(Safe, 40), (DeadlockFree, 30), (QuasiLive, 20)], 40);
}

#[test]
fn runs_that_head_for_a_deadlock_are_sound() {
    check(jam::run, 30_000, &[(DeadlockFree, 30)], 0);
}

#[test]
fn a_deadlock_is_found_that_needs_every_process_to_choose_alike() {
    let marked: String = (0..300).map(|i| format!("idle{i}=1 fork{i}=1 ")).collect();
    let steps = |i: usize| {
        let [own, next] = [i, (i + 1) % 300].map(|fork| format!("fork{fork}"));
        format!(
            "a{i}: idle{i} {own} -> left{i}; b{i}: left{i} {next} -> idle{i} {own} {next};
             c{i}: idle{i} {next} -> right{i}; d{i}: right{i} {own} -> idle{i} {own} {next};"
        )
    };
    let table = net(&format!("{marked}; {}", (0..300).map(steps).collect::<String>()));
    assert_eq!(run(&table, Vec::new(), jam::run, u64::MAX).value(DeadlockFree), Some(false));
}

#[test]
fn one_program_bounds_all_the_branches_of_a_choice() {
    let branches: String = (0..400).map(|i| format!("t{i}: start -> p{i};")).collect();
    let board = run(&net(&format!("start=1; {branches}")), Vec::new(), state_equation::bounds, u64::MAX);
    assert_eq!((board.value(Safe), board.known().invariants.len()), (Some(true), 1));
}

#[test]
fn proofs_after_walks_are_sound() {
    check(stranded::run, 30_000, &[(Live, 50), (Reversible, 40)], 0);
}

#[test]
fn pairs_are_sound() {
    check(pairs::run, u64::MAX, &[(Bounded, 70), (QuasiLive, 30)], 10);
}

#[test]
fn the_state_equation_is_sound() {
    check(state_equation::bounds, u64::MAX, &[(Bounded, 40)], 0);
    check(state_equation::deadlock, 1_000_000, &[(DeadlockFree, 80)], 0);
    check(state_equation::reachability, 1_000_000, &[(Safe, 70), (QuasiLive, 70)], 70);
}

#[test]
fn the_state_equation_with_pairs_is_sound() {
    check(
        |board, budget| pairs::run(board, budget).and_then(|()| state_equation::deadlock(board, budget)),
        1_000_000,
        &[(DeadlockFree, 90)],
        0,
    );
    check(
        |board, budget| pairs::run(board, budget).and_then(|()| state_equation::reachability(board, budget)),
        1_000_000,
        &[(Safe, 90)],
        80,
    );
}

#[test]
fn backward_search_is_sound() {
    check(backward::run, 1_000_000, &[(Safe, 80), (QuasiLive, 80)], 25);
    // With so little effort at first, the rounds with the state equation come into play.
    check(|board, budget| backward::starting_with(20, board, budget), 1_000_000, &[(Safe, 80), (QuasiLive, 80)], 25);
    check(
        |board, budget| pairs::run(board, budget).and_then(|()| backward::run(board, budget)),
        1_000_000,
        &[(Safe, 90)],
        0,
    );
}

#[test]
fn backward_search_proves_a_lock_for_any_number_of_threads() {
    // Only the tests of the flags keep the two kinds of thread apart, and the state equation cannot see a test.
    let threads = net("a=1 b=1 lowA=1 lowB=1; spawn: -> job; askA: job a lowA -> waitA; askB: job b lowB -> waitB;
        goA: waitA lowB -> inA lowB; goB: waitB lowA -> inB lowA; endA: inA -> a lowA; endB: inB -> b lowB");
    let inside = |name: &str| {
        let place = threads.places().iter().position(|place| place.name == name).unwrap();
        Condition::AtMost { terms: vec![(place, -1)], bound: -1 }
    };
    let board = run(&threads, vec![Condition::All(vec![inside("inA"), inside("inB")])], backward::run, u64::MAX);
    assert_eq!(board.known().goals[0].as_ref().map(|finding| finding.value), Some(false));
}

#[test]
fn guided_search_decides_every_goal() {
    check(guided::run, u64::MAX, &[], 100);
}

#[test]
fn descent_is_sound() {
    check(descent::run, 500_000, &[(Reversible, 60)], 0);
    check(
        |board, budget| pairs::run(board, budget).and_then(|()| descent::run(board, budget)),
        500_000,
        &[(Reversible, 70)],
        0,
    );
}

#[test]
fn errands_are_sound() {
    check(errands::run, 20_000, &[(QuasiLive, 15)], 0);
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
    check(undoing::run, 50_000, &[(Reversible, 5)], 0);
}

#[test]
fn descent_does_not_depend_on_the_number_of_tokens() {
    let live = run(&pool(1_999_999_999, 1_000_000_000, 1_000_000_000), Vec::new(), descent::run, 5_000_000);
    assert_eq!(live.known().verdicts[&Reversible].method, Method::Descent);
    assert_eq!(live.value(Reversible), Some(true));
}

#[test]
fn unbounded_nets_get_a_pump() {
    let engines: [Engine; 2] = [search::fully, walk::run];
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
            |board, budget| theorems::structure(board, budget).and(search::fully(board, budget)),
            u64::MAX,
        );
        for (property, _) in last_resorts(&net, &board.known()) {
            assert!(!graph.holds(property));
            used += 1;
        }
    }
    assert!(used > 50);
}

#[test]
fn starving_from_the_start_is_sound() {
    check(siphons::run, u64::MAX, &[(QuasiLive, 25)], 0);
}

#[test]
fn no_engine_claims_a_bound_or_a_dead_transition_that_the_coverability_tree_denies() {
    let (mut unbounded, mut bounds_in_unbounded) = (0, 0);
    for seed in seeds(120) {
        let net = growing_net(seed);
        let Some(tree) = Coverability::of(&net, 300) else { continue };
        let is_unbounded = tree.holds(Bounded) == Some(false);
        unbounded += usize::from(is_unbounded);
        for engine in every_engine() {
            let board = run(&net, Vec::new(), if seed % 2 == 0 { pairs::run } else { |_, _| Ok(()) }, u64::MAX);
            _ = (engine.run)(&board, &budget(60_000));
            tree.assert_agrees(&board, seed);
            bounds_in_unbounded += usize::from(is_unbounded && board.known().tally.bounded > 0);
        }
    }
    assert!(unbounded > 25 && bounds_in_unbounded > 100, "{unbounded}, {bounds_in_unbounded}");
}

/// Checks every floor and ceiling that the engine gives, and that it settles at least `percent` of the sums.
fn check_sums(engine: Engine, work: u64, percent: usize) {
    let (mut asked, mut settled) = (0, 0);
    for seed in seeds(300) {
        let (net, mut rng) = (sized_net(seed, 1 + usize::from(seed % 3 == 0)), Rng::with_seed(seed));
        let Some(graph) = BruteForce::of(&net, 300) else { continue };
        let mut sum = |_| {
            let terms = net.place_ids().map(|place| (place, [0, 0, 0, 1, 1, 2, -1][rng.usize(..7)]));
            Sum::new(terms.filter(|term| term.1 != 0).collect(), seed as i128 % 5 - 2)
        };
        let board = board(&net, Asked { sums: (0..3).map(&mut sum).collect(), ..Asked::default() });
        _ = engine(&board, &budget(work));
        assert_agrees(&board, &graph, seed);
        for (sum, range) in board.sums.iter().zip(&board.known().sums) {
            let greatest = graph.markings.iter().map(|marking| sum.at(marking).unwrap()).max().unwrap();
            assert!(range.endless.is_none() && range.floor.iter().all(|floor| floor.value <= greatest), "seed {seed}");
            assert!(range.ceiling.iter().all(|ceiling| ceiling.value >= greatest), "seed {seed}");
            (asked, settled) = (asked + 1, settled + usize::from(range.is_settled()));
        }
    }
    assert!(100 * settled >= percent * asked, "{settled} of {asked} settled");
}

#[test]
fn greatest_values_agree_with_brute_force() {
    check_sums(search::fully, u64::MAX, 100);
    check_sums(saturation::with_other_orders, u64::MAX, 100);
    check_sums(
        |board, budget| pairs::run(board, budget).and_then(|()| saturation::with_best_order(board, budget)),
        u64::MAX,
        100,
    );
    check_sums(guided::run, u64::MAX, 100);
    check_sums(maxima::run, 300_000, 75);
    check_sums(backward::run, 300_000, 30);
    check_sums(walk::run, 20_000, 0);
}

#[test]
fn a_sum_is_called_unbounded_only_where_the_coverability_tree_has_no_bound() {
    let mut endless = 0;
    for seed in seeds(150) {
        let net = growing_net(seed);
        let Some(tree) = Coverability::of(&net, 300) else { continue };
        for engine in [search::fully, walk::run, guided::run, maxima::run, backward::run] {
            let sums = net.place_ids().map(|place| Sum::new(vec![(place, 1)], 0)).collect();
            let board = board(&net, Asked { sums, ..Asked::default() });
            _ = engine(&board, &budget(60_000));
            tree.assert_agrees(&board, seed);
            for (range, bound) in board.known().sums.iter().zip(&tree.bounds) {
                assert!(range.endless.is_none() || bound.is_none(), "seed {seed}");
                assert!(range.ceiling.iter().all(|ceiling| bound.is_some_and(|most| ceiling.value >= most.into())));
                endless += usize::from(range.endless.is_some());
            }
        }
    }
    assert!(endless > 100, "{endless}");
}

#[test]
fn a_saved_diagram_answers_as_the_first_did() {
    let twice: Engine = |board, budget| {
        let first = crate::testing::board(&board.net, Asked { goals: board.goals.clone(), ..Asked::default() });
        saturation::with_best_order(&first, budget)?;
        board.diagram.get_or_init(|| first.diagram.get().unwrap().clone());
        saturation::with_best_order(board, budget)
    };
    check(twice, u64::MAX, &EVERYTHING, 100);
}

/// Where `usize` has 32 bits, a careless cast takes these weights for 0 and 1.
#[test]
fn no_engine_cuts_a_weight_to_32_bits() {
    for weight in [1_i64 << 32, (1 << 32) + 1] {
        let net = net(&format!("a=1; fill: a -> {weight}*b; drain: {weight}*b -> c"));
        let graph = BruteForce::of(&net, 10).unwrap();
        for engine in every_engine() {
            let goals = vec![Condition::at_least(1, 2), Condition::at_least(2, 2)];
            assert_agrees(&run(&net, goals, engine.run, 200_000), &graph, 0);
        }
    }
}
