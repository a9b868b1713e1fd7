//! What the board does when an engine is wrong.

use petrel_net::Sequence;

use super::*;
use crate::query::Property::*;
use crate::testing::{board, net};

fn lamp() -> Board {
    board(&net("off=1 on; press: off -> on"), Asked { goals: vec![Condition::at_least(1, 1)], ..Asked::default() })
}

fn press() -> Sequence {
    Sequence::from_iter([0])
}

fn withheld(board: &Board) -> Vec<Property> {
    BEHAVIOUR.iter().copied().filter(|&property| board.known().withholds(Subject::Property(property))).collect()
}

#[test]
fn a_refused_proof_makes_its_verdict_unknown_for_good_and_leaves_the_others() {
    let board = lamp();
    board.refute(Safe, Method::Walk, Evidence::SecondToken { sequence: press(), place: 1 });
    board.prove(Safe, Method::Search);
    assert!(matches!(board.known().faults[..], [Fault::Refusal { method: Method::Walk, .. }]));
    assert_eq!((withheld(&board), board.value(Safe), board.wants(Safe)), (vec![Safe], None, false));
    assert!(board.wants(Live));
}

#[test]
fn every_kind_of_disagreement_withholds_all_that_may_rest_on_it() {
    let verdict = |property| Fact::Verdict(property, Finding::new(true, Method::Pairs));
    let deadlock = || Fact::Verdict(DeadlockFree, Finding::new(false, Method::Walk).with(Evidence::deadlock(press())));
    let goal = |value, evidence| Fact::Goal(0, Finding::new(value, Method::Pairs).with(evidence));
    for [first, second] in [
        [verdict(DeadlockFree), deadlock()],
        [deadlock(), verdict(Live)],
        [deadlock(), verdict(Reversible)],
        [verdict(Live), Fact::Liveness(vec![false], Method::Search)],
        [goal(false, Evidence::Trusted), goal(true, Evidence::Run { sequence: press() })],
        [verdict(Bounded), Fact::Bounds(vec![(0, 0)], Method::Pairs)],
    ] {
        let board = lamp();
        board.tell(first);
        assert_eq!(board.known().faults, []);
        board.tell(second);
        assert!(matches!(board.known().faults[..], [Fault::Disagreement { .. }]), "{:?}", board.known().faults);
        assert_eq!(withheld(&board), BEHAVIOUR);
        assert!(!board.is_busy() && board.wants(Conservative));
    }
}

#[test]
fn a_fault_on_a_derived_net_reaches_the_original() {
    struct Same;
    impl Lift for Same {
        fn lift(&self, fact: Fact, _: &Net) -> Option<Fact> {
            Some(fact)
        }
    }
    let original = lamp();
    let derived =
        Board::new(original.net.clone(), Asked::default(), Client::Original(original.handle(), Box::new(Same)));
    derived.tell(Fact::Starving(vec![1], Method::Siphons));
    assert_eq!((withheld(&original), original.known().faults.len()), (vec![QuasiLive], 1));
}

#[test]
fn a_witness_that_overflows_is_dropped_without_a_fault() {
    let board = board(&net("a=9223372036854775807 b=1; t: b -> a"), Asked::default());
    board.refute(DeadlockFree, Method::Walk, Evidence::deadlock(press()));
    assert_eq!((board.value(DeadlockFree), board.known().faults.len()), (None, 0));
}

#[test]
fn bounds_keep_their_weights_and_dead_transitions_their_siphon() {
    let board = board(&net("a=1 b c; t: a -> b; u: b -> a; v: c -> c c"), Asked::default());
    let budget = crate::testing::budget(u64::MAX);
    board.tell(Fact::Starving(vec![2], Method::Siphons));
    board.bound_by(vec![(0, 1.into()), (1, 1.into())], &budget).unwrap();
    board.bound_by(vec![(2, 1.into())], &budget).unwrap();
    let known = board.known();
    assert_eq!(known.verdicts[&QuasiLive].evidence, Evidence::Dead { transition: 2, starving: Some(vec![2]) });
    assert!(matches!(&known.verdicts[&Safe].evidence, Evidence::Invariants { invariants } if invariants.len() == 2));
    assert_eq!(known.bounds, [Some(1), Some(1), Some(0)]);
}
