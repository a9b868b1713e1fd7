//! Small nets and brute force, for the tests of every engine.

mod coverability;
pub mod runs;

use std::collections::HashMap;

use fastrand::Rng;
use petrel_net::{Condition, Marking, Net, NetBuilder, Transition};

pub use self::coverability::Coverability;
use crate::board::{Asked, Board, Client};
use crate::budget::Budget;
use crate::check::end_of;
use crate::{CountingAllocator, Limits, Property};

#[global_allocator]
static ALLOCATOR: CountingAllocator = CountingAllocator::new();

/// Reads `"a=2 b; t: a 2*b ?c !d -> a; ..."`: places with their tokens, then transitions. `?` tests and `!` inhibits.
pub fn net(text: &str) -> Net {
    let mut builder = NetBuilder::new("test");
    let mut parts = text.split(';').filter(|part| !part.trim().is_empty());
    for word in parts.next().unwrap().split_whitespace() {
        let (name, tokens) = word.split_once('=').unwrap_or((word, "0"));
        builder.place(name, tokens.parse().unwrap());
    }
    for part in parts {
        let (name, arcs) = part.split_once(':').unwrap();
        let mut transition = Transition::new(name.trim());
        let mut output = false;
        for word in arcs.split_whitespace() {
            if word == "->" {
                output = true;
                continue;
            }
            let arc = word.trim_start_matches(['?', '!']);
            let (weight, name) = arc.split_once('*').unwrap_or(("1", arc));
            let known = builder.places.iter().position(|place| place.name == name);
            let place = known.unwrap_or_else(|| builder.place(name, 0));
            let add = match &word[..1] {
                "?" => Transition::test,
                "!" => Transition::inhibitor,
                _ if output => Transition::output,
                _ => Transition::input,
            };
            transition = add(transition, place, weight.parse().unwrap());
        }
        builder.transition(transition);
    }
    builder.build().unwrap()
}

/// The swimming pool, live exactly while `users < bags + cabins`.
pub fn pool(users: i64, bags: i64, cabins: i64) -> Net {
    net(&format!(
        "Out={users} Bags={bags} Cabins={cabins}; Enter: Out -> Entered; GetK: Entered Cabins -> WaitBag;
         GetB: WaitBag Bags -> Undress; RelK: Undress -> InBath Cabins; GetK2: InBath Cabins -> Dress;
         RelB: Dress -> Dressed Bags; RelK2: Dressed -> Out Cabins"
    ))
}

pub fn limits(work: u64) -> Limits {
    Limits { time: None, work: Some(work), ..Limits::default() }
}

pub fn budget(work: u64) -> Budget {
    Budget::new(&limits(work))
}

/// A board on which every property is wanted, for one engine to run on alone.
pub fn board(net: &Net, asked: Asked) -> Board {
    Board::new(net.clone(), asked, Client::Caller(Property::ALL.to_vec(), Box::new(|| {})))
}

/// The seeds of a random test. `PETREL_CAMPAIGN=100` makes every such test a hundred times as long.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("PETREL_CAMPAIGN").map_or(1, |factor| factor.parse().unwrap())
}

/// A small net of any kind: weights, self-loops, sources, sinks and guards. Half are built from synchronised cycles,
/// since arcs thrown at random are seldom live.
pub fn random_net(seed: u64) -> Net {
    sized_net(seed, 1)
}

/// Like [`random_net`], with up to `scale` times as many nodes.
pub fn sized_net(seed: u64, scale: usize) -> Net {
    let mut rng = Rng::with_seed(seed);
    let mut builder = NetBuilder::new("random");
    let (weighted, guarded) = (rng.u8(..3) == 0, rng.u8(..4) == 0);
    let weight = |rng: &mut Rng| if weighted && rng.u8(..3) == 0 { rng.i64(2..4) } else { 1 };
    let count = rng.usize(1..8 * scale);
    builder.transitions = (0..count).map(|id| Transition::new(format!("t{id}"))).collect();
    let cycles = rng.bool();
    for _ in 0..if cycles { rng.usize(1..4 * scale) } else { 0 } {
        let (first, states) = (builder.places.len(), rng.usize(1..5 * scale));
        for state in 0..states {
            builder.place(format!("p{}", first + state), i64::from(state == 0) + i64::from(rng.u8(..6) == 0));
        }
        let mut order: Vec<_> = (0..count).collect();
        rng.shuffle(&mut order);
        for (turn, &id) in order.iter().take(states + rng.usize(..3)).enumerate() {
            let (from, to) =
                if turn < states { (turn, (turn + 1) % states) } else { (rng.usize(..states), rng.usize(..states)) };
            let weight = weight(&mut rng);
            builder.transitions[id] =
                builder.transitions[id].clone().input(first + from, weight).output(first + to, weight);
        }
    }
    for _ in 0..if cycles { 0 } else { rng.usize(1..7 * scale) } {
        builder.place(format!("p{}", builder.places.len()), [0, 0, 1, 1, 2, 3][rng.usize(..6)]);
    }
    let places = builder.places.len();
    for transition in &mut builder.transitions {
        let mut changed = transition.clone();
        if changed.inputs.is_empty() || rng.u8(..12) == 0 {
            let inputs = [0, 1, 1, 1, 1, 1, 1, 2, 2, 2, 3][rng.usize(..11)];
            for _ in 0..inputs {
                changed = changed.input(rng.usize(..places), weight(&mut rng));
            }
            for _ in 0..if rng.u8(..4) == 0 { rng.usize(..3) } else { inputs } {
                changed = changed.output(rng.usize(..places), weight(&mut rng));
            }
        }
        if rng.u8(..10) == 0 {
            changed = changed.test(rng.usize(..places), weight(&mut rng));
        }
        if guarded && rng.u8(..3) == 0 {
            changed = changed.inhibitor(rng.usize(..places), rng.i64(..).rem_euclid(16).min(rng.i64(1..4)));
        }
        *transition = changed;
    }
    builder.build().unwrap()
}

/// A random net without inhibitor arcs, and with a few outputs to spare, so that about half are unbounded.
pub fn growing_net(seed: u64) -> Net {
    let (mut builder, mut rng) = (NetBuilder::from(&random_net(seed)), Rng::with_seed(!seed));
    builder.place("spare", 0);
    for transition in &mut builder.transitions {
        transition.inhibitors.clear();
        match rng.u8(..8) {
            0..2 => *transition = transition.clone().output(rng.usize(..builder.places.len()), 1),
            2 => *transition = transition.clone().input(builder.places.len() - 1, rng.i64(1..4)),
            _ => {}
        }
    }
    builder.build().unwrap()
}

/// The whole reachability graph, by the plainest means.
pub struct BruteForce {
    pub markings: Vec<Marking>,
    /// For each marking, each enabled transition and the marking that it leads to.
    pub edges: Vec<Vec<(usize, usize)>>,
    transitions: usize,
}

impl BruteForce {
    /// `None` where there are more than `most` markings.
    pub fn of(net: &Net, most: usize) -> Option<Self> {
        let mut markings = vec![net.initial_marking().to_vec()];
        let mut index = HashMap::from([(markings[0].clone(), 0)]);
        let mut edges = Vec::new();
        while let Some(marking) = markings.get(edges.len()).cloned() {
            let mut leaving = Vec::new();
            for transition in net.enabled_with_priorities(&marking) {
                let mut next = marking.clone();
                net.fire(&mut next, transition).ok()?;
                let target = *index.entry(next.clone()).or_insert_with(|| {
                    markings.push(next);
                    markings.len() - 1
                });
                leaving.push((transition, target));
            }
            edges.push(leaving);
            if markings.len() > most {
                return None;
            }
        }
        Some(Self { markings, edges, transitions: net.transitions().len() })
    }

    /// For each marking, whether it can reach one that meets `target`.
    pub fn can_reach(&self, target: impl Fn(usize) -> bool) -> Vec<bool> {
        let mut before = vec![Vec::new(); self.markings.len()];
        for (from, leaving) in self.edges.iter().enumerate() {
            leaving.iter().for_each(|&(_, to)| before[to].push(from));
        }
        let mut reaches = vec![false; self.markings.len()];
        let mut open: Vec<_> = (0..reaches.len()).filter(|&state| target(state)).collect();
        while let Some(state) = open.pop() {
            if !std::mem::replace(&mut reaches[state], true) {
                open.extend(&before[state]);
            }
        }
        reaches
    }

    /// For each marking, whether the transition can still fire from it.
    pub fn can_fire(&self, transition: usize) -> Vec<bool> {
        self.can_reach(|state| self.edges[state].iter().any(|edge| edge.0 == transition))
    }

    pub fn holds(&self, property: Property) -> bool {
        match property {
            Property::Bounded => true,
            Property::Safe => self.markings.iter().flatten().all(|&tokens| tokens <= 1),
            Property::DeadlockFree => self.edges.iter().all(|leaving| !leaving.is_empty()),
            Property::QuasiLive => (0..self.transitions).all(|t| self.can_fire(t)[0]),
            Property::Live => (0..self.transitions).all(|t| !self.can_fire(t).contains(&false)),
            Property::Reversible => !self.can_reach(|state| state == 0).contains(&false),
            _ => panic!("{property:?} cannot be read off the graph"),
        }
    }
}

/// Comparisons of weighted sums, joined by "and" and "or".
pub fn random_goal(net: &Net, rng: &mut Rng) -> Condition {
    let parts = |rng: &mut Rng| (0..2).map(|_| random_goal(net, rng)).collect();
    match rng.u8(..6) {
        0 => Condition::All(parts(rng)),
        1 => Condition::Any(parts(rng)),
        _ => {
            let terms = (0..rng.usize(1..3)).map(|_| (rng.usize(net.place_ids()), rng.i128(-2..3))).collect();
            Condition::AtMost { terms, bound: rng.i128(-3..2) }
        }
    }
}

/// Holds all that a board knows, witnesses included, against the graph.
pub fn assert_agrees(board: &Board, graph: &BruteForce, seed: u64) {
    let (net, known) = (&board.net, board.known().clone());
    assert_eq!(known.faults, [], "seed {seed}");
    for (&property, finding) in known.verdicts.range(Property::Bounded..) {
        assert_eq!(finding.value, graph.holds(property), "seed {seed}: {property:?} by {:?}", finding.method);
        let Some(sequence) = finding.evidence.sequence().filter(|_| !finding.value) else { continue };
        let end = end_of(net, sequence).unwrap();
        let state = graph.markings.iter().position(|marking| *marking == end).unwrap();
        match property {
            Property::Live => assert!(!graph.can_fire(finding.evidence.transition().unwrap())[state], "seed {seed}"),
            Property::Reversible => assert!(!graph.can_reach(|home| home == 0)[state], "seed {seed}"),
            _ => {}
        }
    }
    for transition in net.transition_ids() {
        let can_fire = graph.can_fire(transition);
        assert_ne!(known.can_fire[transition], Some(!can_fire[0]), "seed {seed}");
        assert_ne!(known.live[transition], Some(can_fire.contains(&false)), "seed {seed}");
    }
    for (place, bound) in known.bounds.iter().enumerate() {
        assert!(graph.markings.iter().all(|marking| bound.is_none_or(|most| marking[place] <= most)), "seed {seed}");
    }
    for (goal, finding) in board.goals.iter().zip(&known.goals) {
        let is_reached = graph.markings.iter().any(|marking| goal.holds(marking).unwrap());
        assert!(finding.as_ref().is_none_or(|finding| finding.value == is_reached), "seed {seed}");
    }
}
