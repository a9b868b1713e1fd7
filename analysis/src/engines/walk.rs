//! Random runs, watched for deadlocks, second tokens, pumps, goals and first firings.

use petrel_net::{Marking, Tokens, TransitionId};

use crate::Property::*;
use crate::board::{Board, Fact};
use crate::budget::Budget;
use crate::evidence::checker::pumped_place;
use crate::search::{Target, Walker};
use crate::verdict::Finding;
use crate::{Method, Stop, Witness};

/// Prefixes that led to a first firing are kept to start later runs from, up to this many of this length.
const MOST_PREFIXES: usize = 32;
const LONGEST_PREFIX: usize = 1 << 12;

/// Walks until the budget stops it.
pub(crate) fn run(board: &Board, seed: u64, budget: &Budget) -> Result<(), Stop> {
    let net = &board.net;
    let mut walker = Walker::new(net, seed);
    let mut fired = vec![false; net.transitions().len()];
    let mut prefixes: Vec<Vec<(TransitionId, Tokens)>> = Vec::new();
    if let Some(place) = net.initial_marking().iter().position(|&tokens| tokens > 1) {
        board.refute(
            Safe,
            Method::InitialMarking,
            Witness { place: Some(place), ..Witness::after(walker.sequence(..)) },
        );
    }
    for run in 0usize.. {
        let prefix = prefixes.get(run / 3 % prefixes.len().max(1)).filter(|_| run % 3 == 2);
        walker.restart(prefix.map_or(&[], |steps| &steps[..steps.len() - run / 3 % 2]))?;
        let mut watch = Watch::new(board, &walker);
        let (mut firsts, mut last_first) = (Vec::new(), 0);
        let ended = (|| {
            watch.check_goals(&walker, budget)?;
            while let Some((transition, times)) = walker.step(budget)? {
                if !std::mem::replace(&mut fired[transition], true) {
                    firsts.push(transition);
                    last_first = walker.trace.len();
                }
                watch.observe(&walker, transition, times, budget)?;
            }
            Ok(())
        })();
        if !firsts.is_empty() {
            board.tell(Fact::Fire(firsts, Method::Walk));
            if last_first <= LONGEST_PREFIX {
                prefixes.insert(0, walker.trace[..last_first].to_vec());
                prefixes.truncate(MOST_PREFIXES);
            }
        }
        ended?;
        if walker.stepper.enabled().is_empty() && board.wants(DeadlockFree) {
            board.refute(DeadlockFree, Method::Walk, Witness::after(walker.sequence(..)));
        }
    }
    Ok(())
}

/// What one run is watched for.
struct Watch<'a> {
    board: &'a Board,
    goals: Vec<usize>,
    goal_cost: usize,
    for_unsafe: bool,
    for_pump: bool,
    /// An earlier marking of the run, moved at doubling distances, and the step at which it was taken.
    anchor: Marking,
    anchor_step: usize,
    below_anchor: usize,
    above_anchor: usize,
}

impl<'a> Watch<'a> {
    fn new(board: &'a Board, walker: &Walker) -> Self {
        let goals = board.open_goals();
        Self {
            board,
            goal_cost: goals.iter().map(|&goal| board.goals[goal].cost()).sum(),
            goals,
            for_unsafe: board.wants(Safe),
            for_pump: board.wants(Bounded),
            anchor: walker.stepper.marking().to_vec(),
            anchor_step: walker.trace.len(),
            below_anchor: 0,
            above_anchor: 0,
        }
    }

    #[inline]
    fn observe(
        &mut self,
        walker: &Walker,
        transition: TransitionId,
        times: Tokens,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let (marking, effect) = (walker.stepper.marking(), self.board.net.effect(transition));
        if let Some(arc) = effect.iter().find(|arc| self.for_unsafe && marking[arc.place] > 1) {
            self.for_unsafe = false;
            self.board.refute(
                Safe,
                Method::Walk,
                Witness { place: Some(arc.place), ..Witness::after(walker.sequence(..)) },
            );
        }
        if self.for_pump {
            for arc in effect {
                let (now, anchor) = (marking[arc.place], self.anchor[arc.place]);
                let before = now - arc.weight * times;
                self.below_anchor = self.below_anchor + usize::from(now < anchor) - usize::from(before < anchor);
                self.above_anchor = self.above_anchor + usize::from(now > anchor) - usize::from(before > anchor);
            }
            self.look_for_pump(walker, effect.iter().all(|arc| arc.weight > 0) && !effect.is_empty(), budget)?;
        }
        self.check_goals(walker, budget)
    }

    fn look_for_pump(&mut self, walker: &Walker, last_only_gives: bool, budget: &Budget) -> Result<(), Stop> {
        let (net, marking, steps) = (&self.board.net, walker.stepper.marking(), walker.trace.len());
        let covers = self.below_anchor == 0 && self.above_anchor > 0;
        if covers || last_only_gives {
            let start = if last_only_gives { steps - 1 } else { self.anchor_step };
            let pump = walker.sequence(start..);
            budget.spend(8 * (steps - start) + marking.len())?;
            if let Some(place) = pumped_place(net, marking, &pump) {
                let witness =
                    Witness { pump: Some(pump), place: Some(place), ..Witness::after(walker.sequence(..start)) };
                self.board.refute(Bounded, Method::Walk, witness);
                self.for_pump = false;
            }
        }
        if covers || steps > self.anchor_step + self.anchor_step / 2 {
            budget.spend(marking.len() / 4)?;
            self.anchor.copy_from_slice(marking);
            (self.anchor_step, self.below_anchor, self.above_anchor) = (steps, 0, 0);
        }
        Ok(())
    }

    fn check_goals(&mut self, walker: &Walker, budget: &Budget) -> Result<(), Stop> {
        self.goals.retain(|&goal| {
            let is_met = self.board.goals[goal].holds(walker.stepper.marking()) == Some(true);
            if is_met {
                let found = Finding::new(true, Method::Walk).with(Witness::after(walker.sequence(..)));
                self.board.tell(Fact::Goal(goal, found));
            }
            !is_met
        });
        budget.spend(self.goal_cost)
    }
}
