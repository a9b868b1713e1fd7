//! Backward search for a marking that covers a demand (Abdulla et al.), pruned by bounds and pairs. It ends on unbounded
//! nets too. It ignores inhibitor arcs, which only allows more runs, so a path counts once it has been replayed.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use petrel_net::{Arc, Net, Sequence, Tokens, TransitionId};

use crate::Property::*;
use crate::board::{Board, Fact};
use crate::budget::Budget;
use crate::relax::Pairs;
use crate::search::distances_from;
use crate::{Method, Stop, Witness};

const METHOD: Method = Method::BackwardSearch;

/// At least so many tokens in these places, sorted by place.
type Demand = Vec<Arc>;

pub(crate) fn run(board: &Board, budget: &Budget) -> Result<(), Stop> {
    let net = &board.net;
    let (distances, pairs) = (distances_from(net, net.initial_marking()), board.pairs.get().and_then(Option::as_ref));
    let mut search = Search { net, pairs, budget, distances, bounds: Vec::new(), hopeless: Demands::new(net) };
    let (mut effort, mut gave_up) = (100_000u64, true);
    while std::mem::take(&mut gave_up) {
        search.bounds = board.known().bounds.clone();
        let mut attempt = |demand: &[Arc]| {
            let outcome = budget.within(effort, || search.cover(demand))?;
            gave_up |= outcome.is_none();
            Ok(outcome)
        };
        for transition in board.doubtful_transitions() {
            // Dead transitions are worth knowing after the first, as other proofs can then leave them out.
            if board.wants_any(&[QuasiLive, Bounded, Reversible]) && board.known().can_fire[transition].is_none() {
                match attempt(net.pre(transition))? {
                    Some(Some(path)) => {
                        board.witness_firings(&path, transition, METHOD);
                        budget.encourage();
                    }
                    Some(None) => board.tell(Fact::Dead(vec![transition], METHOD)),
                    None => {}
                }
            }
        }
        for place in net.place_ids() {
            if board.wants(Safe) && board.known().bounds[place].is_none_or(|most| most > 1) {
                match attempt(&[Arc { place, weight: 2 }])? {
                    Some(Some(path)) if net.replay(net.initial_marking(), &path).is_ok() => {
                        board.refute(Safe, METHOD, Witness { place: Some(place), ..Witness::after(path) });
                    }
                    Some(None) => {
                        board.tell(Fact::Bounds(net.place_ids().map(|p| (p == place).then_some(1)).collect(), METHOD))
                    }
                    _ => {}
                }
            }
        }
        effort = effort.saturating_mul(3);
    }
    Ok(())
}

/// Demands, each filed under one of its places, with a bit mask of its places for a quick first comparison.
struct Demands(Vec<Vec<(u128, Demand)>>);

fn mask(demand: &[Arc]) -> u128 {
    demand.iter().fold(0, |bits, arc| bits | 1 << (arc.place % 128))
}

impl Demands {
    fn new(net: &Net) -> Self {
        Self(vec![Vec::new(); net.places().len()])
    }

    fn add(&mut self, demand: Demand) {
        if let Some(arc) = demand.iter().min_by_key(|arc| self.0[arc.place].len()) {
            self.0[arc.place].push((mask(&demand), demand));
        }
    }

    /// Whether one of them asks for no more than `demand`.
    fn has_weaker(&self, demand: &[Arc], work: &mut usize) -> bool {
        let bits = mask(demand);
        let is_met = |need: &Arc| {
            demand.binary_search_by_key(&need.place, |arc| arc.place).is_ok_and(|at| demand[at].weight >= need.weight)
        };
        let mut filed =
            demand.iter().map(|arc| &self.0[arc.place]).inspect(|list| *work += 1 + list.len() / 2).flatten();
        filed.any(|(other_bits, other)| other_bits & !bits == 0 && other.iter().all(is_met))
    }
}

struct Search<'a> {
    net: &'a Net,
    pairs: Option<&'a Pairs>,
    budget: &'a Budget,
    distances: Vec<u64>,
    bounds: Vec<Option<Tokens>>,
    /// What earlier searches proved that no reachable marking covers.
    hopeless: Demands,
}

impl Search<'_> {
    fn cover(&mut self, target: &[Arc]) -> Result<Option<Sequence>, Stop> {
        let start = self.net.initial_marking();
        let (mut seen, mut lease, mut bytes) = (Demands::new(self.net), self.budget.lease(), 0);
        let mut nodes: Vec<(Demand, usize, TransitionId)> = vec![(target.to_vec(), 0, 0)];
        let mut open = BinaryHeap::from([(Reverse(0), 0)]);
        self.budget.spend(3 * start.len())?;
        while let Some((_, node)) = open.pop() {
            let demand = std::mem::take(&mut nodes[node].0);
            if demand.iter().all(|arc| start[arc.place] >= arc.weight) {
                let chain = std::iter::successors(Some(node), |&node| Some(nodes[node].1));
                return Ok(Some(chain.take_while(|&node| node > 0).map(|node| nodes[node].2).collect()));
            }
            let mut work = 60;
            if !(seen.has_weaker(&demand, &mut work) || self.hopeless.has_weaker(&demand, &mut work)) {
                let mut helpers: Vec<_> =
                    demand.iter().flat_map(|arc| self.net.producers(arc.place)).map(|arc| arc.0).collect();
                helpers.sort_unstable();
                helpers.dedup();
                for transition in helpers {
                    work += 30 + demand.len() * (4 + 2 * self.net.pre(transition).len());
                    if let Some(earlier) = self.before(&demand, transition)? {
                        let lack = |arc: &Arc| {
                            (arc.weight.min(1 << 20) - start[arc.place]).max(0) as u64 * (1 + self.distances[arc.place])
                        };
                        open.push((Reverse(earlier.iter().map(lack).sum::<u64>()), nodes.len()));
                        bytes += 160 + 16 * earlier.len();
                        nodes.push((earlier, node, transition));
                    }
                }
                lease.resize(bytes)?;
                seen.add(demand);
            }
            self.budget.spend(work)?;
        }
        seen.0.into_iter().flatten().for_each(|(_, demand)| self.hopeless.add(demand));
        Ok(None)
    }

    /// What is needed to fire the transition and then meet the demand; `None` where that is no help or cannot be.
    fn before(&self, demand: &[Arc], transition: TransitionId) -> Result<Option<Demand>, Stop> {
        let (pre, post) = (self.net.pre(transition), self.net.post(transition));
        let weight = |arcs: &[Arc], place| arcs.iter().find(|arc| arc.place == place).map_or(0, |arc| arc.weight);
        let mut earlier = pre.to_vec();
        let mut helps = false;
        for &Arc { place, weight: needed } in demand {
            let (taken, rest) = (weight(pre, place), (needed - weight(post, place)).max(0));
            let total = taken.checked_add(rest).ok_or(Stop::Overflow)?;
            helps |= total < needed;
            match earlier[..pre.len()].iter_mut().find(|arc| arc.place == place) {
                Some(arc) => arc.weight = total,
                None if rest > 0 => earlier.push(Arc { place, weight: rest }),
                None => {}
            }
        }
        let fit = |a: &Arc, b: &Arc| {
            self.pairs.is_none_or(|pairs| pairs.allows_covering((a.place, a.weight), (b.place, b.weight)))
        };
        let is_possible = |new: &Arc| {
            self.bounds[new.place].is_none_or(|most| new.weight <= most) && earlier.iter().all(|old| fit(new, old))
        };
        if !helps || !earlier[..pre.len()].iter().all(is_possible) {
            return Ok(None);
        }
        earlier.sort_unstable();
        Ok(Some(earlier))
    }
}
