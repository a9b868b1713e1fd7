//! Each engine for claims alone, against the reference on seeded nets, formulas, fairness and priorities.

use fastrand::Rng;
use petrel_net::{Condition, Fairness, Formula, Net, NetBuilder, Sum, Transition};

use super::{constants, listing, on_the_fly, priorities};
use crate::board::{Asked, Board};
use crate::budget::Budget;
use crate::engines::explicit::search;
use crate::engines::invariant::pairs;
use crate::engines::symbolic::saturation;
use crate::query::Stop;
use crate::query::{Evidence, Property, needs_whole_run};
use crate::schedule::roster::Run as Engine;
use crate::testing::runs::*;
use crate::testing::*;

fn random_claims(net: &Net, rng: &mut Rng) -> Asked {
    let logics = [Logic::Linear, Logic::Linear, Logic::Branching, Logic::Mixed];
    let claims = logics.map(|logic| random_formula(net, logic, rng.usize(1..6), rng)).to_vec();
    Asked { claims, fairness: random_fairness(net, rng), ..Asked::default() }
}

/// Checks every answer, and that the engine gives one for at least `percent` of the claims.
fn check(engine: Engine, work: u64, percent: usize) {
    let (mut asked, mut decided) = (0, [0, 0]);
    // With the last seed, liveness says that a claim fails, and not every run shows it.
    for seed in seeds(500).chain([15656]) {
        let (net, mut rng) = (sized_net(seed, 1 + usize::from(seed % 3 == 0)), Rng::with_seed(!seed));
        let net = if seed % 5 == 0 { with_random_priorities(&net, &mut rng) } else { net };
        let Some(graph) = BruteForce::of(&net, 60).filter(|graph| graph.markings.len() > 1 || seed % 8 == 0) else {
            continue;
        };
        let board = board(&net, random_claims(&net, &mut rng));
        _ = engine(&board, &budget(work));
        let (known, runs) = (board.known(), Runs::of(&graph, &board.fairness));
        assert_eq!(known.faults, [], "seed {seed}");
        for (claim, finding) in board.claims.iter().zip(&known.claims) {
            asked += 1;
            let Some(finding) = finding else { continue };
            assert_eq!(finding.value, runs.holds(claim), "seed {seed}: {claim:?} by {:?}", finding.method);
            let is_loop = matches!(finding.evidence, Evidence::Loop { .. });
            assert!(is_loop || !needs_whole_run(claim, finding.value), "seed {seed}: {claim:?} has no loop");
            decided[usize::from(finding.value)] += 1;
        }
    }
    assert!(100 * (decided[0] + decided[1]) >= percent * asked, "{decided:?} of {asked}");
    assert!(decided.iter().all(|&count| count > asked / 8), "{decided:?} of {asked}");
}

#[test]
fn the_listing_decides_every_claim() {
    check(listing::run, u64::MAX, 100);
}

#[test]
fn the_search_on_the_fly_decides_every_claim() {
    check(on_the_fly::run, 200_000_000, 100);
}

#[test]
fn diagrams_decide_every_claim_on_a_net_without_priorities() {
    fn on_plain_nets(engine: Engine, board: &Board, budget: &Budget) -> Result<(), Stop> {
        if board.net.priorities().is_empty() { engine(board, budget) } else { listing::run(board, budget) }
    }
    const PACKED: Engine =
        |board, budget| pairs::run(board, budget).and_then(|()| saturation::with_best_order(board, budget));
    check(|board, budget| on_plain_nets(saturation::with_other_orders, board, budget), u64::MAX, 100);
    check(|board, budget| on_plain_nets(PACKED, board, budget), u64::MAX, 100);
}

#[test]
fn constants_are_sound() {
    check(constants::run, 5_000_000, 60);
}

#[test]
fn what_other_engines_know_keeps_the_meaning_of_a_claim() {
    check(
        |board, budget| {
            let verdicts = if board.net.priorities().is_empty() { search::fully } else { priorities::search };
            verdicts(board, budget)?;
            constants::run(board, budget)?;
            if board.net.places().len() % 2 == 0 { listing::run(board, budget) } else { on_the_fly::run(board, budget) }
        },
        200_000_000,
        100,
    );
}

#[test]
fn verdicts_under_priorities_agree_with_brute_force() {
    let (mut ranked, mut changed, mut walked) = (0, 0, 0);
    for seed in seeds(500) {
        let (plain, mut rng) = (sized_net(seed, 1 + usize::from(seed % 3 == 0)), Rng::with_seed(seed));
        let net = with_random_priorities(&plain, &mut rng);
        let Some(graph) = BruteForce::of(&net, 300) else { continue };
        let sum = Sum::new(vec![(rng.usize(net.place_ids()), rng.i128(1..3))], 1);
        let greatest = graph.markings.iter().map(|marking| sum.at(marking).unwrap()).max();
        let asked = Asked { goals: vec![random_goal(&net, &mut rng)], sums: vec![sum], ..Asked::default() };
        let [searched, walks] = [(); 2].map(|()| board(&net, asked.clone()));
        priorities::search(&searched, &budget(u64::MAX)).unwrap();
        _ = priorities::walk(&walks, &budget(20_000));
        [&searched, &walks].into_iter().for_each(|board| assert_agrees(board, &graph, seed));
        assert!(!searched.is_busy() && searched.known().sums[0].span().floor() == greatest, "seed {seed}");
        assert!(walks.known().sums[0].span().floor() <= greatest, "seed {seed}");
        ranked += 1;
        walked += usize::from(walks.value(Property::DeadlockFree).is_some());
        changed += usize::from(BruteForce::of(&plain, 300).is_none_or(|all| all.markings.len() > graph.markings.len()));
    }
    assert!(changed > ranked / 8 && walked > ranked / 4, "{changed} and {walked} of {ranked}");
}

fn marked(net: &Net, name: &str) -> Formula {
    Formula::Holds(Condition::at_least(net.places().iter().position(|place| place.name == name).unwrap(), 1))
}

fn decided(net: &Net, claim: Formula, fairness: Vec<Fairness>, engine: Engine) -> Board {
    let board = board(net, Asked { claims: vec![claim], fairness, ..Asked::default() });
    _ = engine(&board, &budget(20_000_000));
    assert_eq!(board.known().faults, []);
    board
}

/// The claim's value, and its witness in the net's names.
fn answer(net: &Net, claim: Formula, fairness: Vec<Fairness>, engine: Engine) -> Option<(bool, String)> {
    let finding = decided(net, claim, fairness, engine).known().claims[0].clone()?;
    let names = |sequence: &petrel_net::Sequence| {
        sequence.firings().map(|id| net.transitions()[id].name.as_str()).collect::<Vec<_>>().join(" ")
    };
    let story = match &finding.evidence {
        Evidence::Loop { sequence, cycle } => format!("{}, loop {}", names(sequence), names(cycle)),
        Evidence::Pump { sequence, pump, .. } => format!("{}, pump {}", names(sequence), names(pump)),
        evidence => evidence.sequence().map(names).unwrap_or_default(),
    };
    Some((finding.value, story))
}

#[test]
fn a_lock_starves_a_process_unless_entering_is_strongly_fair() {
    let lock = net("lock=1 i0=1 i1=1; ask0: i0 -> w0; enter0: w0 lock -> in0; leave0: in0 -> i0 lock;
                    ask1: i1 -> w1; enter1: w1 lock -> in1; leave1: in1 -> i1 lock");
    let served = marked(&lock, "w1").leads_to(marked(&lock, "in1"));
    let fairness = |enter: fn(Vec<usize>) -> Fairness| {
        vec![enter(vec![1]), enter(vec![4]), Fairness::weak(vec![2]), Fairness::weak(vec![5])]
    };
    for engine in [listing::run, on_the_fly::run] {
        let starved = Some((false, "ask1, loop ask0 enter0 leave0".into()));
        assert_eq!(answer(&lock, served.clone(), fairness(Fairness::weak), engine), starved);
        assert_eq!(answer(&lock, served.clone(), fairness(Fairness::strong), engine), Some((true, String::new())));
    }
}

#[test]
fn more_than_a_word_of_groups_is_told_apart() {
    let mut builder = NetBuilder::new("turns");
    let lock = builder.place("lock", 1);
    for user in 0..100 {
        let inside = builder.place(format!("in{user}"), 0);
        builder.transition(Transition::new(format!("enter{user}")).input(lock, 1).output(inside, 1));
        builder.transition(Transition::new(format!("leave{user}")).input(inside, 1).output(lock, 1));
    }
    let net = builder.build().unwrap();
    let often = Formula::always(Formula::eventually(marked(&net, "in90")));
    let all_but =
        |left_out| (0..100).filter(|&user| user != left_out).map(|user| Fairness::strong(vec![2 * user])).collect();
    for engine in [listing::run, on_the_fly::run] {
        assert!(answer(&net, often.clone(), all_but(26), engine).unwrap().0);
        let (value, story) = answer(&net, often.clone(), all_but(90), engine).unwrap();
        assert_eq!((value, story.matches("enter").count()), (false, 99));
    }
}

#[test]
fn pumps_and_invariants_answer_on_an_unbounded_net() {
    let line = net("idle=1; make: -> stock; take: stock idle -> busy; rest: busy -> idle log");
    let drained = Formula::always(Formula::eventually(marked(&line, "stock").negated()));
    assert_eq!(answer(&line, drained.clone(), Vec::new(), on_the_fly::run).map(|answer| answer.0), Some(false));
    let fair = vec![Fairness::weak(vec![0]), Fairness::weak(vec![1]), Fairness::weak(vec![2])];
    let (value, story) = answer(&line, drained, fair, on_the_fly::run).unwrap();
    assert!(!value && story.split_once("pump").is_some_and(|(_, pump)| pump.contains("take")), "{story}");
    let either = Formula::Any(vec![marked(&line, "idle"), marked(&line, "busy")]);
    let claim = marked(&line, "stock").leads_to(either);
    assert_eq!(answer(&line, claim, Vec::new(), constants::run), Some((true, String::new())));
}

#[test]
fn fairness_forces_progress_on_an_unbounded_net() {
    let line = net("idle=1; make: -> stock; take: stock idle -> busy; rest: busy -> idle");
    let rests = marked(&line, "busy").leads_to(marked(&line, "idle"));
    let starts = marked(&line, "stock").leads_to(marked(&line, "busy"));
    for (claim, fair) in [(rests, 2), (starts, 1)] {
        let value = |fairness, engine| answer(&line, claim.clone(), fairness, engine).map(|answer| answer.0);
        assert_eq!(value(vec![Fairness::weak(vec![fair])], constants::run), Some(true));
        assert_eq!(value(vec![Fairness::weak(vec![0])], constants::run), None);
        assert_eq!(value(vec![Fairness::weak(vec![0])], on_the_fly::run), Some(false));
    }
}

#[test]
fn a_net_that_must_stop_needs_no_search() {
    let work = net("jobs=1000000000000; start: jobs -> busy; end: busy -> done");
    let all_done = Formula::eventually(Formula::Holds(Condition::at_least(2, 1_000_000_000_000)));
    assert_eq!(answer(&work, all_done, Vec::new(), constants::run), Some((true, String::new())));
}

#[test]
fn on_unbounded_nets_the_checker_accepts_each_run_and_the_engines_agree() {
    let (mut pumps, mut both) = (0, 0);
    for seed in seeds(200) {
        let (net, mut rng) = (growing_net(seed), Rng::with_seed(seed));
        let net = if seed % 4 == 0 { with_random_priorities(&net, &mut rng) } else { net };
        if BruteForce::of(&net, 100).is_some() {
            continue;
        }
        let asked = random_claims(&net, &mut rng);
        let [searched, proved] = [on_the_fly::run, constants::run].map(|engine: Engine| {
            let board = board(&net, asked.clone());
            _ = engine(&board, &budget(500_000));
            board.known().clone()
        });
        assert_eq!((&searched.faults, &proved.faults), (&Vec::new(), &Vec::new()), "seed {seed}");
        pumps +=
            searched.claims.iter().flatten().filter(|found| matches!(found.evidence, Evidence::Pump { .. })).count();
        for (first, second) in
            searched.claims.iter().zip(&proved.claims).filter_map(|(a, b)| a.as_ref().zip(b.as_ref()))
        {
            assert_eq!(first.value, second.value, "seed {seed}");
            both += 1;
        }
    }
    assert!(pumps > 30 && both > 60, "{pumps}, {both}");
}
