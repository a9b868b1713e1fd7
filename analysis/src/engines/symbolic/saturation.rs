//! All reachable markings as one decision diagram, built by saturation (Ciardo, Lüttgen and Siminiceanu, "Saturation: an
//! efficient iteration strategy for symbolic state-space generation").
//!
//! **Decides** every property of behaviour and every goal, on a bounded net.
//!
//! **Sound** because the diagram is the least set that holds the initial marking and is closed under firing. Each witness
//! is traced back through it, and replayed by the checker.
//!
//! **Costs** what the diagram's size is. That depends on the order of the places, and hardly on the number of markings.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use petrel_net::{Condition, Marking, PlaceId, Sequence, Tokens};

use super::closure::{ANYWHERE, Closure};
use super::events::{Direction, Events};
use super::forest::{EMPTY, Forest, Set};
use super::order;
use super::packing::Packed;
use super::queries::{Guards, select};
use crate::Property::*;
use crate::board::{Board, Fact};
use crate::budget::Budget;
use crate::query::{Evidence, Method, Stop};
use crate::search::{Store, distances_from};
use crate::tuning::memory::STACK_FOR_EACH_LEVEL;
use crate::tuning::symbolic::{FIRST_ORDER_EFFORT, MOST_LEVELS, MOST_TOKENS};

const METHOD: Method = Method::Saturation;

/// Keeps to the most promising order.
pub(crate) fn with_best_order(board: &Board, budget: &Budget) -> Result<(), Stop> {
    let packed = Packed::of(board, budget)?;
    let Some(orders) = orders(board, &packed, budget)? else { return Ok(()) };
    let mut space = Space::new(board, &packed, &orders[0], budget);
    space.explore().and_then(|reachable| space.judge(reachable))
}

/// Tries the other orders in turn, for longer and longer.
pub(crate) fn with_other_orders(board: &Board, budget: &Budget) -> Result<(), Stop> {
    let packed = Packed::of(board, budget)?;
    let Some(mut orders) = orders(board, &packed, budget)? else { return Ok(()) };
    orders[0].reverse();

    let mut effort = FIRST_ORDER_EFFORT;
    loop {
        for order in &orders {
            let mut space = Space::new(board, &packed, order, budget);
            if let Some(reachable) = budget.within(effort, || space.explore())? {
                return space.judge(reachable);
            }
        }
        effort = effort.saturating_mul(4);
    }
}

fn orders(board: &Board, packed: &Packed, budget: &Budget) -> Result<Option<Vec<Vec<PlaceId>>>, Stop> {
    let start = packed.net.initial_marking();
    let most_levels = MOST_LEVELS.min(budget.stack() / STACK_FOR_EACH_LEVEL);
    let fits = (1..=most_levels).contains(&start.len()) && start.iter().all(|&tokens| tokens <= MOST_TOKENS as Tokens);
    fits.then(|| order::candidates(&board.net, packed, budget)).transpose()
}

struct Space<'a> {
    board: &'a Board,
    packed: &'a Packed,
    order: &'a [PlaceId],
    level_of: Vec<usize>,
    forest: Forest<'a>,
    forward: Closure,
    backward: Closure,
    guards: Guards,
}

impl<'a> Space<'a> {
    fn new(board: &'a Board, packed: &'a Packed, order: &'a [PlaceId], budget: &'a Budget) -> Self {
        let (forest, level_of) = (Forest::new(budget), order::levels(order));
        let events = |direction| Events::new(&packed.net, &level_of, direction);
        let forward = Closure::new(events(Direction::Forward), &forest);
        let backward = Closure::new(events(Direction::Backward), &forest);
        let guards = Guards::new(events(Direction::Test), &forest);
        Self { board, packed, order, level_of, forest, forward, backward, guards }
    }

    fn single(&mut self, marking: &[Tokens]) -> Result<Set, Stop> {
        self.forest.single(&self.order.iter().map(|&place| marking[place] as usize).collect::<Vec<_>>())
    }

    fn pick(&self, set: Set) -> Marking {
        let counts = self.forest.pick(set);
        self.level_of.iter().map(|&level| counts[level] as Tokens).collect()
    }

    fn explore(&mut self) -> Result<Set, Stop> {
        let start = self.single(self.packed.net.initial_marking())?;
        self.forward.of(&mut self.forest, start, ANYWHERE)
    }

    fn judge(&mut self, reachable: Set) -> Result<(), Stop> {
        let (board, layers) = (self.board, self.forest.layers(reachable)?);
        let most =
            |level: usize| layers[level].iter().map(|&node| self.forest.children(node).len() as Tokens - 1).max();
        let bound =
            |&(counter, value): &(PlaceId, Option<Tokens>)| value.map_or(most(self.level_of[counter]), |_| Some(1));
        let bounds: Vec<_> = self.packed.slots.iter().map(bound).collect();
        let crowded = bounds.iter().position(|&bound| bound > Some(1));
        board.tell(Fact::Bounds(
            bounds.into_iter().enumerate().filter_map(|(place, most)| Some((place, most?))).collect(),
            METHOD,
        ));
        let enabled = self.guards.enabled_in(&self.forest, reachable)?;
        let (fire, dead) = board.net.transition_ids().partition(|&transition| enabled[transition]);
        board.tell(Fact::Fire(fire, METHOD));
        board.tell(Fact::Dead(dead, METHOD));
        if let Some(place) = crowded.filter(|_| board.wants(Safe)) {
            let unsafe_markings = select(
                &mut self.forest,
                &self.level_of,
                reachable,
                &Condition::at_least(self.packed.slots[place].0, 2),
            )?;
            board.refute(
                Safe,
                METHOD,
                Evidence::SecondToken { sequence: self.path_into(unsafe_markings, reachable)?, place },
            );
        }
        for goal in board.open_goals() {
            let found = match select(
                &mut self.forest,
                &self.level_of,
                reachable,
                &self.packed.translate(&board.goals[goal]),
            )? {
                EMPTY => None,
                meeting => Some(self.path_into(meeting, reachable)?),
            };
            board.settle_goal(goal, METHOD, found);
        }
        if board.wants(DeadlockFree) {
            match self.guards.deadlocks(&mut self.forest, reachable)? {
                EMPTY => board.prove(DeadlockFree, METHOD),
                stuck => board.refute(DeadlockFree, METHOD, Evidence::deadlock(self.path_into(stuck, reachable)?)),
            }
        }
        if board.wants_any(&[Live, Reversible]) { self.judge_returns(reachable) } else { Ok(()) }
    }

    /// Looks at one terminal component after another, beyond the markings that return to the start.
    fn judge_returns(&mut self, reachable: Set) -> Result<(), Stop> {
        let start = self.single(self.packed.net.initial_marking())?;
        let returning = self.backward.of(&mut self.forest, start, reachable)?;
        let mut undecided = self.forest.minus(reachable, returning)?;
        if undecided == EMPTY {
            self.board.prove(Reversible, METHOD);
            return Ok(());
        }
        if self.board.wants(Reversible) {
            self.board.refute(Reversible, METHOD, Evidence::no_way_back(self.path_into(undecided, reachable)?));
        }
        let mut candidates = undecided;
        while undecided != EMPTY {
            if !self.board.wants(Live) {
                return Ok(());
            }
            let seed = self.single(&self.pick(candidates))?;
            let future = self.forward.of(&mut self.forest, seed, ANYWHERE)?;
            if let Some(transition) = self.guards.enabled_in(&self.forest, future)?.iter().position(|&fires| !fires) {
                self.board.refute(Live, METHOD, Evidence::lost(self.path_into(seed, reachable)?, transition));
                return Ok(());
            }
            // Whatever reaches the seed is in no terminal component, or in the seed's own, where everything fires.
            let past = self.backward.of(&mut self.forest, seed, reachable)?;
            undecided = self.forest.minus(undecided, past)?;
            let beyond = self.forest.minus(future, past)?;
            candidates = if beyond == EMPTY { undecided } else { beyond };
        }
        self.board.prove(Live, METHOD);
        Ok(())
    }

    /// Searches backward from a marking of `targets`. Within the reachable markings there are no dead ends that way.
    fn path_into(&self, targets: Set, reachable: Set) -> Result<Sequence, Stop> {
        let (net, budget) = (&self.packed.net, self.forest.budget);
        let (start, mut marking) = (net.initial_marking(), self.pick(targets));
        let distances = distances_from(&self.board.net, self.board.net.initial_marking());
        let mut store = Store::new(&marking, 48, budget)?;
        store.insert()?;
        let mut leads_to = vec![(0, 0)];
        let mut open = BinaryHeap::from([(Reverse(0), 0)]);
        while let Some((_, state)) = open.pop() {
            store.load(state, &mut marking);
            if marking == start {
                let states = std::iter::successors(Some(state), |&state| Some(leads_to[state].0));
                return Ok(states.take_while(|&state| state > 0).map(|state| leads_to[state].1).collect());
            }
            budget.spend(marking.len() + 2 * net.transitions().len())?;
            for transition in
                net.transition_ids().filter(|&t| net.post(t).iter().all(|arc| marking[arc.place] >= arc.weight))
            {
                budget.spend(4 * marking.len() + distances.len())?;
                let undo: Vec<_> =
                    net.effect(transition).iter().map(|&arc| petrel_net::Arc { weight: -arc.weight, ..arc }).collect();
                let mut earlier = marking.clone();
                undo.iter().for_each(|arc| earlier[arc.place] = earlier[arc.place].saturating_add(arc.weight));
                let leaf =
                    self.order.iter().fold(reachable, |set, &place| self.forest.child(set, earlier[place] as usize));
                if leaf == EMPTY || !net.is_enabled(&earlier, transition) {
                    continue;
                }
                store.step(&marking, &undo, true)?;
                if let (id, true) = store.insert()? {
                    let gap = |(&(counter, value), distance): (&(PlaceId, Option<Tokens>), &u64)| {
                        let tokens = |marking: &[Tokens]| {
                            value.map_or(marking[counter], |value| (marking[counter] == value).into())
                        };
                        (tokens(&earlier) - tokens(start)).max(0) as u64 * (1 + distance)
                    };
                    let gaps = self.packed.slots.iter().zip(&distances).map(gap);
                    leads_to.push((state, transition));
                    open.push((Reverse(gaps.sum::<u64>()), id));
                }
                store.step(&marking, &undo, false)?;
            }
        }
        unreachable!("a reachable marking has a path from the initial one")
    }
}
