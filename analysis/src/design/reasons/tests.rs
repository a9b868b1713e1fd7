use fastrand::Rng;
use petrel_net::Tokens;

use super::*;
use crate::query::as_condition;
use crate::testing::{BruteForce, limits, net, pool, random_goal, random_net, seeds};
use crate::{Options, analyse};

fn told(net: &Net, facts: &[LinearFact]) -> Vec<String> {
    let tell = |fact: &LinearFact| {
        let terms = fact.weights.iter().map(|(place, weight)| format!("{weight}{}", net.places()[*place].name));
        let sign = if fact.is_at_least { ">=" } else { "<=" };
        format!("{} {sign} {} {}", terms.collect::<Vec<_>>().join(" "), fact.limit, fact.ground.name())
    };
    facts.iter().map(tell).collect()
}

fn reason(net: &Net, goal: Condition) -> Option<Vec<String>> {
    why_unreachable(net, &goal, &limits(u64::MAX)).map(|facts| told(net, &facts))
}

fn keeps(fact: &LinearFact, marking: &[Tokens]) -> bool {
    let sum: IBig = fact.weights.iter().map(|(place, weight)| &weight.0 * marking[*place]).sum();
    if fact.is_at_least { sum >= fact.limit.0 } else { sum <= fact.limit.0 }
}

#[test]
fn one_semiflow_explains_an_exclusion_and_serves_every_case_that_it_can() {
    let net = net("a=1 b=1 key=1 x y; t: a key -> x; u: x -> a key; v: b key -> y; w: y -> b key");
    let both = Condition::All(vec![Condition::at_least(3, 1), Condition::at_least(4, 1)]);
    assert_eq!(reason(&net, both).unwrap(), ["1key 1x 1y <= 1 constant"]);
    let either = Condition::Any(vec![Condition::at_least(3, 2), Condition::at_least(4, 2)]);
    assert_eq!(reason(&net, either).unwrap(), ["1key 1x 1y <= 1 constant"]);
    assert_eq!(reason(&net, Condition::at_least(3, 1)), None);
    assert_eq!(reason(&net, Condition::at_most(3, -1)), Some(Vec::new()));
    assert_eq!(reason(&net, Condition::at_least(9, 1)), None);
}

#[test]
fn weights_of_mixed_sign_explain_counters_that_grow() {
    let net = net("sent got wire; send: -> sent wire; take: wire -> got");
    let overtakes = Condition::AtMost { terms: vec![(0, 1), (1, -1)], bound: -1 };
    assert_eq!(reason(&net, overtakes.clone()).unwrap(), ["-1sent 1got 1wire <= 0 constant"]);
    let lossy = self::net("sent got wire; send: -> sent wire; take: wire -> got; lose: wire ->");
    assert_eq!(reason(&lossy, overtakes).unwrap(), ["-1sent 1got 1wire <= 0 monotone"]);
}

#[test]
fn a_trap_explains_what_the_state_equation_misses() {
    let net = net("a=1 b=1; t: a ?b ->; u: b ?a ->");
    let empty = Condition::AtMost { terms: vec![(0, 1), (1, 1)], bound: 0 };
    assert_eq!(reason(&net, empty).unwrap(), ["1a 1b >= 1 trap"]);
}

#[test]
fn the_answers_to_questions_get_their_reasons() {
    let net = pool(15, 10, 6);
    let place = |name: &str| net.places().iter().position(|place| place.name == name).unwrap();
    let outside = Sum::new(["Out", "Entered", "WaitBag", "Dressed"].map(|name| (place(name), 1)).into(), 0);
    let at_most = |most| Formula::always(Formula::Holds(Condition::at_most(place("InBath"), most)));
    let questions = vec![
        Question::Most(Sum::new(vec![(place("InBath"), 1)], 7)),
        Question::Holds(at_most(10)),
        Question::Holds(at_most(9)),
        Question::Least(outside),
    ];
    let options = Options { questions, ..Options::only(&[], &limits(1 << 30)) };
    let answers = analyse(&net, &options).answers;
    let reasons: Vec<_> = (0..4).map(|at| why(&net, &options.questions[at], &answers[at], &options.limits)).collect();
    let bags = ["1Bags 1Undress 1InBath 1Dress <= 10 constant"];
    assert_eq!(told(&net, reasons[0].as_ref().unwrap()), bags);
    assert_eq!(told(&net, reasons[1].as_ref().unwrap()), bags);
    assert_eq!(reasons[2], None);
    assert_eq!(reasons[3].as_ref().map(Vec::len), Some(1));
}

#[test]
fn reasons_hold_at_every_reachable_marking_and_at_no_marking_of_the_goal() {
    let (mut unreachable, mut explained, mut grounds) = (0, 0, std::collections::BTreeSet::new());
    for seed in seeds(1200) {
        let (net, mut rng, limits) = (random_net(seed), Rng::with_seed(seed), limits(u64::MAX));
        let Some(graph) = BruteForce::of(&net, 200) else { continue };
        let goal = match seed % 3 {
            0 => as_condition(&net, &Formula::Deadlock).unwrap(),
            _ => random_goal(&net, &mut rng),
        };
        let is_reached = graph.markings.iter().any(|marking| goal.holds(marking) == Some(true));
        let found = why_unreachable(&net, &goal, &limits);
        assert_eq!(limits.log.faults(), [], "seed {seed}");
        unreachable += usize::from(!is_reached);
        let Some(facts) = found else { continue };
        assert!(!is_reached, "seed {seed}");
        explained += 1;
        grounds.extend(facts.iter().map(|fact| fact.ground));
        assert!(graph.markings.iter().all(|marking| facts.iter().all(|fact| keeps(fact, marking))), "seed {seed}");
        for _ in 0..100 {
            let marking: Vec<_> = net.place_ids().map(|_| [0, 0, 0, 1, 1, 2, 5][rng.usize(..7)]).collect();
            let is_allowed = facts.iter().all(|fact| keeps(fact, &marking));
            assert!(!is_allowed || goal.holds(&marking) == Some(false), "seed {seed}");
        }
    }
    assert!(explained > 200 && 4 * explained > 3 * unreachable, "{explained} of {unreachable}");
    assert_eq!(grounds.len(), Ground::ALL.len());
}
