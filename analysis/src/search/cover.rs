//! The search backward from a demand for tokens. It ignores inhibitor arcs.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use petrel_net::{Arc, Net, PlaceId, Sequence, Tokens, TransitionId};
use rustc_hash::FxHashMap;

use super::{Demand, distances_from};
use crate::budget::Budget;
use crate::query::Stop;
use crate::relax::{Pairs, StateEquation};
use crate::structure::weight_on;

/// Whether a reachable marking meets a demand.
pub(crate) enum Cover {
    After(Sequence),
    Never,
}

/// Demands, each filed under one of its places, with a bit mask of its places for a quick first comparison.
#[derive(Default)]
struct Demands(FxHashMap<PlaceId, Vec<(u128, Demand)>>);

fn mask(demand: &[Arc]) -> u128 {
    demand.iter().fold(0, |bits, arc| bits | 1 << (arc.place % 128))
}

impl Demands {
    fn under(&self, place: PlaceId) -> &[(u128, Demand)] {
        self.0.get(&place).map_or(&[], Vec::as_slice)
    }

    fn add(&mut self, demand: Demand) {
        if let Some(arc) = demand.iter().min_by_key(|arc| self.under(arc.place).len()) {
            self.0.entry(arc.place).or_default().push((mask(&demand), demand));
        }
    }

    /// Whether one of them asks for no more than `demand`.
    fn has_weaker(&self, demand: &[Arc], work: &mut usize) -> bool {
        let bits = mask(demand);
        let is_met = |need: &Arc| {
            demand.binary_search_by_key(&need.place, |arc| arc.place).is_ok_and(|at| demand[at].weight >= need.weight)
        };
        let mut filed =
            demand.iter().map(|arc| self.under(arc.place)).inspect(|list| *work += 2 + list.len() / 2).flatten();
        filed.any(|(other_bits, other)| other_bits & !bits == 0 && other.iter().all(is_met))
    }
}

/// The searches of one net, which learn from each other.
pub(crate) struct Backward<'a> {
    net: &'a Net,
    pairs: Option<&'a Pairs>,
    budget: &'a Budget,
    distances: Vec<u64>,
    pub bounds: Vec<Option<Tokens>>,
    /// What earlier searches proved that no reachable marking covers.
    hopeless: Demands,
    /// Where this is set, it is asked about each demand.
    pub equation: Option<StateEquation>,
}

impl<'a> Backward<'a> {
    pub fn new(net: &'a Net, pairs: Option<&'a Pairs>, budget: &'a Budget) -> Self {
        let (distances, bounds) = (distances_from(net, net.initial_marking()), vec![None; net.places().len()]);
        Self { net, pairs, budget, distances, bounds, hopeless: Demands::default(), equation: None }
    }

    /// Looks for a path to a marking that covers one of the targets. With inhibitor arcs, the path may not fire.
    pub fn cover(&mut self, targets: &[Demand]) -> Result<Cover, Stop> {
        let start = self.net.initial_marking();
        let (mut seen, mut lease, mut bytes) = (Demands::default(), self.budget.lease(), 0);
        let mut nodes: Vec<(Demand, usize, TransitionId)> =
            targets.iter().map(|target| (target.clone(), 0, 0)).collect();
        let mut open: BinaryHeap<_> = (0..targets.len()).map(|node| (Reverse(0), node)).collect();
        while let Some((_, node)) = open.pop() {
            let demand = std::mem::take(&mut nodes[node].0);
            if demand.iter().all(|arc| start[arc.place] >= arc.weight) {
                let chain = std::iter::successors(Some(node), |&node| Some(nodes[node].1));
                return Ok(Cover::After(
                    chain.take_while(|&node| node >= targets.len()).map(|node| nodes[node].2).collect(),
                ));
            }
            let mut work = 60;
            let is_new = !seen.has_weaker(&demand, &mut work) && !self.hopeless.has_weaker(&demand, &mut work);
            if is_new && self.solves_equation(&demand)? {
                let mut helpers: Vec<_> =
                    demand.iter().flat_map(|arc| self.net.producers(arc.place)).map(|arc| arc.0).collect();
                helpers.sort_unstable();
                helpers.dedup();
                for transition in helpers {
                    let width = self.net.pre(transition).len();
                    self.budget.spend(30 + demand.len() * (4 + 2 * width.min(16)) + width)?;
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
        seen.0.into_values().flatten().for_each(|(_, demand)| self.hopeless.add(demand));
        Ok(Cover::Never)
    }

    /// False where the state equation rules the demand out, which is then remembered.
    fn solves_equation(&mut self, demand: &[Arc]) -> Result<bool, Stop> {
        let Some(equation) = &mut self.equation else { return Ok(true) };
        self.budget.spend(40 * demand.len())?;
        equation.simplex.push();
        for (tag, arc) in demand.iter().enumerate() {
            let gain = arc.weight - self.net.initial_marking()[arc.place];
            equation.simplex.at_least(equation.change(arc.place), gain, tag);
        }
        let is_solved = equation.simplex.check(self.budget);
        if is_solved == Ok(false) {
            let mut culprits: Demand =
                equation.simplex.conflict().iter().filter_map(|culprit| demand.get(culprit.tag)).copied().collect();
            culprits.sort_unstable();
            self.hopeless.add(culprits);
        }
        equation.simplex.pop();
        is_solved
    }

    /// What is needed to fire the transition and then meet the demand; `None` where that is no help or cannot be.
    fn before(&self, demand: &[Arc], transition: TransitionId) -> Result<Option<Demand>, Stop> {
        let (pre, post) = (self.net.pre(transition), self.net.post(transition));
        let weight = |arcs: &[Arc], place| weight_on(arcs, place).unwrap_or(0);
        let mut earlier = pre.to_vec();
        let mut helps = false;
        for &Arc { place, weight: needed } in demand {
            let (taken, rest) = (weight(pre, place), (needed - weight(post, place)).max(0));
            let total = taken.checked_add(rest).ok_or(Stop::Overflow)?;
            helps |= total < needed;
            match pre.binary_search_by_key(&place, |arc| arc.place) {
                Ok(at) => earlier[at].weight = total,
                Err(_) if rest > 0 => earlier.push(Arc { place, weight: rest }),
                Err(_) => {}
            }
        }
        if !helps {
            return Ok(None);
        }
        for new in &earlier[..pre.len()] {
            self.budget.spend(self.pairs.map_or(1, |_| earlier.len()))?;
            let fits = |pairs: &Pairs| {
                earlier.iter().all(|old| pairs.allows_covering((new.place, new.weight), (old.place, old.weight)))
            };
            if self.bounds[new.place].is_some_and(|most| new.weight > most) || !self.pairs.is_none_or(fits) {
                return Ok(None);
            }
        }
        earlier.sort_unstable();
        Ok(Some(earlier))
    }
}
