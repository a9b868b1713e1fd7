//! Automata by their size, and each style of search alone against the reference.

use fastrand::Rng;
use petrel_net::{Condition, Formula};

use super::automaton::Automaton;
use super::style::Style;
use super::*;
use crate::testing::runs::*;
use crate::testing::*;

fn marked(place: usize) -> Formula {
    Formula::Holds(Condition::at_least(place, 1))
}

#[test]
fn the_usual_formulas_have_their_usual_automata() {
    let states = |formula: Formula| {
        let mut terms = Terms::default();
        let path = terms.read(&formula);
        let automaton = Automaton::of(&mut terms, path, &budget(u64::MAX)).unwrap();
        if automaton.guards().next().is_none() { 0 } else { automaton.states.len() }
    };
    let often = |place| Formula::always(Formula::eventually(marked(place)));
    assert_eq!(states(Formula::always(marked(0))), 1);
    assert_eq!(states(marked(0).until(marked(1))), 2);
    assert_eq!(states(marked(0).leads_to(marked(1)).negated()), 2);
    assert_eq!(states(Formula::All((0..5).map(often).collect())), 1);
    assert_eq!(states(Formula::All(vec![often(0), often(1).negated()])), 2);
    assert_eq!(states(Formula::All(vec![often(0), Formula::next(Formula::always(marked(0).negated()))])), 0);
}

#[test]
fn two_ways_to_write_a_comparison_are_one_term() {
    let mut terms = Terms::default();
    let mut read =
        |terms_of: Vec<(usize, i128)>, bound| terms.read_condition(&Condition::AtMost { terms: terms_of, bound });
    let plain = read(vec![(0, 1), (1, -2)], 1);
    assert_eq!(read(vec![(1, -4), (0, 3), (0, -1), (2, 0)], 3), plain);
    assert_eq!(read(vec![(0, -3), (1, 6)], -4), !plain);
    assert_eq!(
        [read(vec![(0, 1)], -1), read(vec![(0, -1)], 0), read(vec![(0, 1), (0, -1)], 0)],
        [Term::FALSE, Term::TRUE, Term::TRUE]
    );
    assert_eq!(read(vec![(0, i128::MIN)], -1).value(), None);
}

/// The engine stops at the first attempt that ends, so it seldom tries the rarer styles on a small net.
#[test]
fn every_style_of_search_agrees_with_the_reference() {
    let mut outcomes = [0; 2];
    for seed in seeds(600) {
        let (net, mut rng) = (sized_net(seed, 2 + seed as usize % 2), Rng::with_seed(seed));
        let Some(graph) = BruteForce::of(&net, 120).filter(|graph| graph.markings.len() > 3) else { continue };
        let fairness = if seed % 2 == 0 { random_fairness(&net, &mut rng) } else { Vec::new() };
        let mut explorer = Explorer::new(&net, &fairness);
        let (mut terms, mut automata, budget) = (Terms::default(), Automata::default(), budget(u64::MAX));
        for logic in [Logic::Linear, Logic::Linear, Logic::Linear, Logic::Branching, Logic::Mixed] {
            let claim = Formula::some_run(random_formula(&net, logic, rng.usize(1..5), &mut rng));
            let part = terms.read(&claim);
            if !matches!(terms.shape(part), Shape::SomeRun(_)) {
                continue;
            }
            automata.prepare(&mut terms, part, &Facts::default(), &budget).unwrap();
            let exists = Runs::of(&graph, &fairness).holds(&claim);
            for round in 0..6 {
                let style = Style { stubborn: round % 2 == 0, ..Style::random(rng.u64(..), 10_000) };
                // The short attempts leave inner quantifiers undecided.
                let attempt = Attempt { style, work: if round < 4 { 1 << 40 } else { rng.u64(200..4000) } };
                let outcome = explorer.find((&terms, &automata), part, attempt, &budget).unwrap();
                if outcome == Outcome::Undecided {
                    assert!(round >= 4 || !style.patient, "seed {seed}");
                    continue;
                }
                assert_eq!(outcome != Outcome::NoRun, exists, "seed {seed}: {claim:?} in {style:?}");
                outcomes[usize::from(exists)] += 1;
            }
        }
    }
    assert!(outcomes.iter().all(|&count| count > 200), "{outcomes:?}");
}

#[test]
fn stubborn_sets_leave_out_what_runs_beside_the_claim() {
    let toggles: String = (0..40).map(|at| format!("; on{at}: a{at} -> b{at}; off{at}: b{at} -> a{at}")).collect();
    let places: String = (0..40).map(|at| format!(" a{at}=1")).collect();
    let net = net(&format!("x=1 y z{places}; go: x -> y; back: y -> x; never: x y -> z{toggles}"));
    let (mut terms, mut automata, budget) = (Terms::default(), Automata::default(), budget(u64::MAX));
    let part =
        terms.read(&Formula::reachable(Formula::All(vec![marked(2), Formula::next(Formula::always(marked(0)))])));
    automata.prepare(&mut terms, part, &Facts::default(), &budget).unwrap();
    let outcome = |stubborn| {
        let attempt = Attempt { style: Style { stubborn, ..Style::random(0, 0) }, work: 100_000 };
        Explorer::new(&net, &[]).find((&terms, &automata), part, attempt, &budget).unwrap()
    };
    assert_eq!([outcome(true), outcome(false)], [Outcome::NoRun, Outcome::Undecided]);
}
