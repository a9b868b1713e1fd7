//! Backward search for a marking that covers a demand (Abdulla, Čerāns, Jonsson and Tsay, "General decidability theorems
//! for infinite-state systems"), pruned by bounds and pairs. Every other round also prunes by the state equation
//! (Geffroy, Leroux and Sutre, "Occam's razor applied to the Petri net coverability problem").
//!
//! **Decides** whether a transition can fire, whether a place can hold two tokens, and goals that only ask for enough
//! tokens, on unbounded nets too.
//!
//! **Sound** because more tokens never disable a transition, so the markings from which a demand can be met are all those
//! above a few minimal ones. It ignores inhibitor arcs, which only allows more runs: "never" stays true, and a path counts
//! only where it replays.
//!
//! **Costs** a search that always ends, by Dickson's lemma, but may be doubly exponential. Demands take turns with a
//! growing effort.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use petrel_net::{Arc, Marking, Net, PlaceId, Sequence, Tokens, TransitionId};
use rustc_hash::FxHashMap;

use crate::Property::*;
use crate::board::{Board, Fact};
use crate::budget::{Budget, size};
use crate::query::{Evidence, Method, Stop};
use crate::relax::{Pairs, StateEquation};
use crate::search::{Demand, Target, demands_of, distances_from};
use crate::structure::weight_on;
use crate::tuning::explicit::{FIRST_BACKWARD_EFFORT, MOST_DEMANDS};

const METHOD: Method = Method::BackwardSearch;

/// Whether a reachable marking meets a demand.
enum Cover {
    After(Sequence),
    Never,
    Open,
}

pub(crate) fn run(board: &Board, budget: &Budget) -> Result<(), Stop> {
    starting_with(FIRST_BACKWARD_EFFORT, board, budget)
}

/// `effort` is what each demand gets in the first round.
pub(crate) fn starting_with(mut effort: u64, board: &Board, budget: &Budget) -> Result<(), Stop> {
    let net = &board.net;
    let (distances, pairs) = (distances_from(net, net.initial_marking()), board.known_pairs());
    let mut search =
        Search { net, pairs, budget, distances, bounds: Vec::new(), hopeless: Demands::default(), equation: None };
    let size = size(net);
    let replays = |path: &Sequence| budget.spend(size).map(|()| net.replay(net.initial_marking(), path).is_ok());
    let (mut gave_up, mut goals) = (true, board.open_goals());
    while std::mem::take(&mut gave_up) {
        search.bounds = board.known().bounds.clone();
        let mut attempt = |demands: &[Demand]| {
            let outcome = budget.within(effort, || search.cover(demands))?.unwrap_or(Cover::Open);
            gave_up |= matches!(outcome, Cover::Open);
            Ok(outcome)
        };
        for goal in std::mem::take(&mut goals).into_iter().filter(|&goal| board.known().goals[goal].is_none()) {
            let condition = &board.goals[goal];
            budget.spend(size / 8 + MOST_DEMANDS * condition.cost())?;
            let meets = |end: Marking| condition.holds(&end) == Some(true);
            match attempt(&demands_of(condition))? {
                Cover::After(path) if net.replay(net.initial_marking(), &path).is_ok_and(meets) => {
                    board.settle_goal(goal, METHOD, Some(path));
                }
                // The goal needs more than enough tokens, which is beyond this search.
                Cover::After(_) => {}
                Cover::Never => board.settle_goal(goal, METHOD, None),
                Cover::Open => goals.push(goal),
            }
        }
        for transition in board.doubtful_transitions() {
            // Dead transitions are worth knowing after the first, as other proofs can then leave them out.
            if board.wants_any(&[QuasiLive, Bounded, Reversible]) && board.known().can_fire[transition].is_none() {
                match attempt(&[net.pre(transition).to_vec()])? {
                    Cover::After(path) if board.fire_after(&path, transition, METHOD, budget)? => budget.encourage(),
                    Cover::Never => board.tell(Fact::Dead(vec![transition], METHOD)),
                    _ => {}
                }
            }
        }
        for place in net.place_ids() {
            if board.wants(Safe) && board.known().bounds[place].is_none_or(|most| most > 1) {
                match attempt(&[vec![Arc { place, weight: 2 }]])? {
                    Cover::After(sequence) if replays(&sequence)? => {
                        board.refute(Safe, METHOD, Evidence::SecondToken { sequence, place });
                    }
                    Cover::Never => board.tell(Fact::Bounds(vec![(place, 1)], METHOD)),
                    _ => {}
                }
            }
        }
        effort = effort.saturating_mul(2);
        search.equation = match search.equation {
            None if gave_up => Some(StateEquation::without(net, &board.dead_transitions(), budget)?),
            _ => None,
        };
    }
    Ok(())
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

struct Search<'a> {
    net: &'a Net,
    pairs: Option<&'a Pairs>,
    budget: &'a Budget,
    distances: Vec<u64>,
    bounds: Vec<Option<Tokens>>,
    /// What earlier searches proved that no reachable marking covers.
    hopeless: Demands,
    /// In the rounds that use it.
    equation: Option<StateEquation>,
}

impl Search<'_> {
    fn cover(&mut self, targets: &[Demand]) -> Result<Cover, Stop> {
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
