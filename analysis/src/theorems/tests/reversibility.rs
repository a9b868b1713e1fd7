use fastrand::Rng;
use petrel_net::{Marking, Net, Sequence};

use super::generate::{Kind, inflated, member};
use crate::budget::Budget;
use crate::query::{Finding, Method, Stop};
use crate::testing::{BruteForce, budget, limits, net, pool, seeds};
use crate::theorems::periods::Periods;
use crate::theorems::tour::by_search;
use crate::theorems::{H1s, Live, Obstacle, liveness, reversibility, reversibility_obstacle};
use crate::{Classes, Property};
use crate::{examine_marking, way_back};

const WORK: u64 = 30_000_000;

fn is_live(net: &Net) -> bool {
    liveness(net, &Classes::of(net), &budget(WORK)).unwrap().is_some_and(|finding| finding.value)
}

/// The members that a theorem proves live. Most lose every token that they can spare, which is when reversibility fails.
fn live_members(kind: Kind, count: u64) -> impl Iterator<Item = Net> {
    seeds(count).map(move |seed| (seed, member(kind, seed))).filter(|(_, net)| is_live(net)).map(|(seed, mut net)| {
        println!("seed {seed}");
        for place in net.place_ids().rev().filter(|_| seed % 4 != 0) {
            let mut marking = net.initial_marking().to_vec();
            let fewest = (0..marking[place]).find_map(|tokens| {
                marking[place] = tokens;
                Some(net.with_marking(&marking)).filter(is_live)
            });
            net = fewest.unwrap_or(net);
        }
        net
    })
}

fn random_run(net: &Net, rng: &mut Rng) -> (Sequence, Marking) {
    let (mut sequence, mut marking) = (Sequence::new(), net.initial_marking().to_vec());
    for _ in 0..rng.usize(1..30) {
        let transition = rng.choice(net.enabled(&marking).collect::<Vec<_>>()).unwrap();
        net.fire(&mut marking, transition).unwrap();
        sequence.push(transition);
    }
    (sequence, marking)
}

#[test]
fn a_live_net_is_reversible_iff_a_t_sequence_fires() {
    let (mut answers, mut open) = ([0; 2], 0);
    for kind in [Kind::Connected, Kind::H1sWmg, Kind::H1s, Kind::ChoiceFree, Kind::MarkedGraph] {
        for net in live_members(kind, 200) {
            let Ok(Some(finding)) = reversibility_of_live(&net, &Classes::of(&net), &budget(WORK / 10)) else {
                assert!(kind != Kind::MarkedGraph);
                open += 1;
                continue;
            };
            let sequence = finding.evidence.sequence().cloned().unwrap_or_else(|| panic!("no sequence for {net:?}"));
            let end = net.replay(net.initial_marking(), &sequence).unwrap();
            assert_eq!(finding.value, end == net.initial_marking());
            assert!(!finding.value || net.transition_ids().all(|t| sequence.firings().any(|fired| fired == t)));
            if let Some(graph) = BruteForce::of(&net, 500) {
                assert_eq!(finding.value, graph.holds(Property::Reversible));
                let state = graph.markings.iter().position(|marking| *marking == end).unwrap();
                assert_eq!(finding.value, graph.can_reach(|state| state == 0)[state]);
                answers[usize::from(finding.value)] += 1;
            }
        }
    }
    println!("{answers:?}, {open} open");
    assert!(answers[0] > 10 && answers[1] > 100 && 50 * open < answers[1]);
}

#[test]
fn a_search_tours_every_transition_of_a_live_net() {
    let mut toured = 0;
    for net in live_members(Kind::H1s, 60).filter(|net| BruteForce::of(net, 500).is_some()) {
        let wanted: Vec<_> = net.transition_ids().rev().collect();
        let sequence = by_search(&net, &wanted, &budget(WORK)).unwrap().unwrap();
        net.replay(net.initial_marking(), &sequence).unwrap();
        assert!(wanted.iter().all(|&transition| sequence.firings().any(|fired| fired == transition)));
        toured += 1;
    }
    assert!(toured > 5, "{toured}");
}

#[test]
fn a_shared_place_that_can_pay_for_a_round_gives_a_t_sequence_of_one_round() {
    let mut checked = 0;
    for net in seeds(200).map(|seed| member(Kind::Connected, seed)) {
        let (classes, periods) = (Classes::of(&net), Periods::of(&net, &budget(WORK)).unwrap());
        let (shared, round) = (classes.shared_places()[0], periods.pace());
        let mut marking = net.initial_marking().to_vec();
        marking[shared] = net.consumers(shared).iter().map(|&(t, weight)| weight * round[t] as i64).sum();
        let net = net.with_marking(&marking);
        if periods.components[0].balanced && is_live(&net) {
            let finding = reversibility_of_live(&net, &classes, &budget(WORK)).unwrap().unwrap();
            assert!(
                finding.value
                    && finding.evidence.sequence().cloned().unwrap().len() == round.iter().sum::<u64>().into()
            );
            checked += 1;
        }
    }
    assert!(checked > 30);
}

#[test]
fn every_way_back_fires() {
    let (mut rng, mut fired) = (Rng::with_seed(1), 0);
    for net in [Kind::Connected, Kind::H1sWmg, Kind::H1s].into_iter().flat_map(|kind| live_members(kind, 200)) {
        let (sequence, marking) = random_run(&net, &mut rng);
        match way_back(&net, &sequence, &limits(WORK / 10)) {
            Ok(back) => {
                assert_eq!(net.replay(&marking, &back).unwrap(), net.initial_marking());
                fired += 1;
            }
            Err(Obstacle::NoTSequence) => {
                assert!(BruteForce::of(&net, 500).is_none_or(|graph| !graph.holds(Property::Reversible)));
            }
            Err(obstacle) => assert!(matches!(obstacle, Obstacle::TSequenceUnknown | Obstacle::Stopped(_))),
        }
    }
    assert!(fired > 100);
}

#[test]
fn the_way_back_from_a_full_pool_is_written_in_blocks() {
    let size = 10_i64.pow(15);
    let net = pool(2 * size - 1, size, size);
    let mut fired = Sequence::new();
    fired.repeat(size as u64, Sequence::from_iter(0..4));
    fired.repeat(size as u64 - 1, Sequence::from_iter(0..2));
    let back = way_back(&net, &fired, &limits(WORK)).unwrap();
    assert!(back.steps().len() < 30);
    fired.append(back);
    assert_eq!(net.replay(net.initial_marking(), &fired).unwrap(), net.initial_marking());
}

#[test]
fn where_the_theorem_does_not_apply_it_says_why() {
    let reason = |text| {
        let net = net(text);
        way_back(&net, &Sequence::from_iter([0]), &limits(WORK)).unwrap_err().describe(&net)
    };
    assert_eq!(reason("a=1 b=1; t: a b -> c; u: a b -> c"), "both a and b are shared");
    assert_eq!(reason("a=2; t: a -> b; u: 2*a -> b"), "t and u need different amounts from a");
    assert_eq!(reason("a=1; t: a -> b"), "the net is not live");
    assert_eq!(reason("a; t: -> a"), "no T-sequence fires, so the net is not reversible");
    assert_eq!(reason("a; t: a -> b"), "the sequence does not fire, as t is not enabled in its turn");
    assert_eq!(reversibility_obstacle(&pool(1, 1, 1)), None);
}

#[test]
fn a_marking_that_solves_the_state_equation_may_need_a_detour() {
    let net = net("a=1 lock=1 key; take: a key -> b key; lend: lock -> key; keep: key -> lock; back: b -> a");
    let meeting = examine_marking(&net, &[0, 1, 0, 1], &limits(WORK)).unwrap().meeting.unwrap();
    assert_eq!((meeting.from_initial, meeting.from_given), (Sequence::from_iter([1, 0]), Sequence::from_iter([1])));
}

#[test]
fn every_solution_of_the_state_equation_meets_the_initial_marking() {
    let (mut rng, mut detours, mut unsolvable) = (Rng::with_seed(1), 0, 0);
    for kind in [Kind::Connected, Kind::H1sWmg, Kind::MarkedGraph] {
        for net in live_members(kind, 200) {
            let reachable = random_run(&net, &mut rng).1;
            let mut solution = net.initial_marking().to_vec();
            for transition in net.transition_ids() {
                let times = rng.i64(-2..3).max(0);
                net.effect(transition).iter().for_each(|arc| solution[arc.place] += times * arc.weight);
            }
            for given in [&reachable, &solution].into_iter().filter(|given| given.iter().all(|&tokens| tokens >= 0)) {
                let meeting = examine_marking(&net, given, &limits(WORK)).unwrap().meeting.unwrap();
                assert_eq!(net.replay(net.initial_marking(), &meeting.from_initial).unwrap(), meeting.marking);
                assert_eq!(net.replay(given, &meeting.from_given).unwrap(), meeting.marking);
                assert!(kind != Kind::MarkedGraph || meeting.from_given.is_empty());
                detours += usize::from(!meeting.from_given.is_empty());
            }
            let other = inflated(&net, 1, rng.u64(..));
            if examine_marking(&net, other.initial_marking(), &limits(WORK)).unwrap().firings.is_none() {
                let graph = BruteForce::of(&net, 300);
                assert!(graph.is_none_or(|graph| graph.markings.iter().all(|seen| seen != other.initial_marking())));
                unsolvable += 1;
            }
        }
    }
    assert!(detours > 0 && unsolvable > 50, "{detours} with detours, {unsolvable} with no solution");
}

/// The caller knows that the net is live.
fn reversibility_of_live(net: &Net, classes: &Classes, budget: &Budget) -> Result<Option<Finding>, Stop> {
    let live = Live::new(H1s::new(net, classes).unwrap(), &Finding::new(true, Method::Search).into());
    reversibility(live.unwrap(), classes, budget)
}
