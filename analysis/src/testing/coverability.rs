//! The reference for nets with endlessly many markings: the coverability tree of Karp and Miller.

use std::collections::HashSet;

use petrel_net::{Net, Tokens};

use crate::board::Board;
use crate::query::Property;

/// Stands for "as many tokens as you like".
const OMEGA: Tokens = Tokens::MAX;

pub struct Coverability {
    /// For each place its exact bound, or `None` where it has none.
    pub bounds: Vec<Option<Tokens>>,
    pub can_fire: Vec<bool>,
}

impl Coverability {
    /// `None` where the tree has more than `most` nodes, or the net has inhibitor arcs, with which it means nothing.
    pub fn of(net: &Net, most: usize) -> Option<Self> {
        let mut nodes: Vec<(Vec<Tokens>, Option<usize>)> = vec![(net.initial_marking().to_vec(), None)];
        let (mut seen, mut can_fire) = (HashSet::from([nodes[0].0.clone()]), vec![false; net.transitions().len()]);
        for parent in (0..).take_while(|_| !net.has_inhibitors()) {
            let Some((marking, _)) = nodes.get(parent).cloned() else {
                let most = |place: usize| nodes.iter().map(|node| node.0[place]).max().filter(|&most| most != OMEGA);
                return Some(Self { bounds: net.place_ids().map(most).collect(), can_fire });
            };
            for transition in net.enabled(&marking) {
                can_fire[transition] = true;
                let mut next = marking.clone();
                for arc in net.effect(transition).iter().filter(|arc| marking[arc.place] != OMEGA) {
                    next[arc.place] += arc.weight;
                }
                for ancestor in std::iter::successors(Some(parent), |&node| nodes[node].1) {
                    let earlier = &nodes[ancestor].0;
                    if earlier.iter().zip(&next).all(|(before, now)| before <= now) {
                        next.iter_mut()
                            .zip(earlier)
                            .filter(|(now, before)| **now > **before)
                            .for_each(|(now, _)| *now = OMEGA);
                    }
                }
                if seen.insert(next.clone()) {
                    nodes.push((next, Some(parent)));
                }
            }
            if nodes.len() > most {
                break;
            }
        }
        None
    }

    /// `None` for the properties that the tree does not decide.
    pub fn holds(&self, property: Property) -> Option<bool> {
        match property {
            Property::Bounded => Some(!self.bounds.contains(&None)),
            Property::Safe => Some(self.bounds.iter().all(|bound| bound.is_some_and(|most| most <= 1))),
            Property::QuasiLive => Some(!self.can_fire.contains(&false)),
            _ => None,
        }
    }

    /// Holds all that a board knows against the tree.
    pub fn assert_agrees(&self, board: &Board, seed: u64) {
        let known = board.known();
        assert_eq!(known.faults, [], "seed {seed}");
        for (&property, finding) in &known.verdicts {
            assert_ne!(self.holds(property), Some(!finding.value), "seed {seed}: {property:?} by {:?}", finding.method);
        }
        self.assert_details(&known.bounds, &known.can_fire, seed);
    }

    pub fn assert_details(&self, bounds: &[Option<Tokens>], can_fire: &[Option<bool>], seed: u64) {
        for (claimed, exact) in bounds.iter().zip(&self.bounds) {
            assert!(claimed.is_none() || exact.is_some() && exact <= claimed, "seed {seed}: {claimed:?} for {exact:?}");
        }
        assert!(can_fire.iter().zip(&self.can_fire).all(|(claimed, &fires)| *claimed != Some(!fires)), "seed {seed}");
    }
}

#[test]
fn the_tree_has_the_bounds_of_the_graph_wherever_that_ends() {
    let mut unbounded = 0;
    for seed in super::seeds(300) {
        let net = super::growing_net(seed);
        let Some(tree) = Coverability::of(&net, 300) else { continue };
        let graph = super::BruteForce::of(&net, 300);
        assert_eq!(tree.holds(Property::Bounded), Some(graph.is_some()), "seed {seed}");
        let Some(graph) = graph else {
            unbounded += 1;
            continue;
        };
        let most = |place: usize| graph.markings.iter().map(|marking| marking[place]).max();
        assert_eq!(tree.bounds, net.place_ids().map(most).collect::<Vec<_>>(), "seed {seed}");
    }
    assert!(unbounded > 50, "{unbounded}");
}
