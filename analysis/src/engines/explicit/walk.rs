//! Random runs, watched for deadlocks, second tokens, pumps, goals, records of sums and first firings.
//!
//! **Refutes** bounded, safe and deadlock-free, and shows that goals are reached and that transitions can fire.
//!
//! **Sound** because it reports only what it has reached by firing. The checker replays each witness.
//!
//! **Costs** what each step touches, and no memory beyond the run. It never ends by itself, since it proves no "never".

use petrel_net::{Marking, Tokens, TransitionId};

use super::tracker::Tracker;
use crate::Property::*;
use crate::board::{Board, Fact};
use crate::budget::{Budget, allowed};
use crate::check::pumped_place;
use crate::query::{Evidence, Method, Stop};
use crate::search::{Target, Walker};
use crate::tuning::explicit::{EARLY_WALK_EFFORT, LONGEST_PREFIX, MOST_PREFIXES};

/// Walks until the budget stops it.
pub(crate) fn run(board: &Board, budget: &Budget) -> Result<(), Stop> {
    with_seed(board, 1 + budget.attempt(), budget)
}

/// The walk of the opening, which takes other runs than the later one, and none where nothing is left to find.
pub(crate) fn briefly(board: &Board, budget: &Budget) -> Result<(), Stop> {
    if board.is_busy() { with_seed(board, 0, budget) } else { Ok(()) }
}

/// A walk that takes about as long as a reduction of the net.
pub(crate) fn meanwhile(board: &Board, budget: &Budget) -> Result<(), Stop> {
    budget.within(allowed(EARLY_WALK_EFFORT, &board.net), || with_seed(board, u64::MAX, budget)).map(drop)
}

fn with_seed(board: &Board, seed: u64, budget: &Budget) -> Result<(), Stop> {
    let net = &board.net;
    let mut walker = Walker::new(net, seed);
    let mut tracker = Tracker::new(board, budget)?;
    tracker.tell_records(|_| walker.sequence(..), Method::InitialMarking);
    walker.stepper.await_firsts(&board.doubtful_transitions());
    let mut fired = vec![false; net.transitions().len()];
    let mut prefixes: Vec<Vec<(TransitionId, Tokens)>> = Vec::new();
    if let Some(place) = net.initial_marking().iter().position(|&tokens| tokens > 1) {
        board.refute(Safe, Method::InitialMarking, Evidence::SecondToken { sequence: walker.sequence(..), place });
    }
    for run in 0usize.. {
        let prefix = prefixes.get(run / 3 % prefixes.len().max(1)).filter(|_| run % 3 == 2);
        walker.restart(prefix.map_or(&[], |steps| &steps[..steps.len() - run / 3 % 2]))?;
        tracker.go_to(walker.stepper.marking())?;
        let mut watch = Watch::new(board, &walker);
        let (mut firsts, mut last_first) = (Vec::new(), 0);
        walker.stepper.collect_firsts(&mut firsts);
        let ended = (|| {
            watch.check_goals(&walker, budget)?;
            while let Some((transition, times)) = walker.step(budget)? {
                let known = firsts.len();
                walker.stepper.collect_firsts(&mut firsts);
                if !std::mem::replace(&mut fired[transition], true) || firsts.len() > known {
                    last_first = walker.trace.len();
                }
                tracker.follow(transition, times, walker.trace.len())?;
                watch.observe(&walker, &tracker, transition, times, budget)?;
            }
            Ok(())
        })();
        tracker.tell_records(|steps| walker.sequence(..steps), Method::Walk);
        if !firsts.is_empty() {
            board.tell(Fact::Fire(firsts, Method::Walk));
        }
        if (1..=LONGEST_PREFIX).contains(&last_first) {
            prefixes.insert(0, walker.trace[..last_first].to_vec());
            prefixes.truncate(MOST_PREFIXES);
        }
        ended?;
        if walker.stepper.enabled().is_empty() && board.wants(DeadlockFree) {
            board.refute(DeadlockFree, Method::Walk, Evidence::deadlock(walker.sequence(..)));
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
        let (goals, for_pump) = (board.open_goals(), board.wants(Bounded) || board.has_open_sums());
        Self {
            board,
            goal_cost: goals.iter().map(|&goal| board.goals[goal].cost()).sum(),
            goals,
            for_unsafe: board.wants(Safe),
            for_pump,
            anchor: if for_pump { walker.stepper.marking().to_vec() } else { Vec::new() },
            anchor_step: walker.trace.len(),
            below_anchor: 0,
            above_anchor: 0,
        }
    }

    #[inline]
    fn observe(
        &mut self,
        walker: &Walker,
        tracker: &Tracker,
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
                Evidence::SecondToken { sequence: walker.sequence(..), place: arc.place },
            );
        }
        if self.for_pump {
            for arc in effect {
                let (now, anchor) = (marking[arc.place], self.anchor[arc.place]);
                let before = now - arc.weight * times;
                self.below_anchor = self.below_anchor + usize::from(now < anchor) - usize::from(before < anchor);
                self.above_anchor = self.above_anchor + usize::from(now > anchor) - usize::from(before > anchor);
            }
            self.look_for_pump(walker, tracker, effect.iter().all(|arc| arc.weight > 0) && !effect.is_empty(), budget)?;
        }
        self.check_goals(walker, budget)
    }

    fn look_for_pump(
        &mut self,
        walker: &Walker,
        tracker: &Tracker,
        last_only_gives: bool,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let (net, marking, steps) = (&self.board.net, walker.stepper.marking(), walker.trace.len());
        let covers = self.below_anchor == 0 && self.above_anchor > 0;
        if covers || last_only_gives {
            let start = if last_only_gives { steps - 1 } else { self.anchor_step };
            let pump = walker.sequence(start..);
            budget.spend(8 * (steps - start) + marking.len())?;
            if let Some(place) = pumped_place(net, marking, &pump) {
                budget.spend(20 * steps + marking.len())?;
                let sequence = walker.sequence(..start);
                tracker.tell_pump(&sequence, &pump, Method::Walk);
                self.board.refute(Bounded, Method::Walk, Evidence::Pump { sequence, pump, place });
                // Another pump may raise a sum that this one leaves alone.
                self.for_pump = self.board.has_open_sums();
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
                self.board.settle_goal(goal, Method::Walk, Some(walker.sequence(..)));
            }
            !is_met
        });
        budget.spend(self.goal_cost)
    }
}
