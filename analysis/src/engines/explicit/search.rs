//! Depth-first search of the reachable markings, with Tarjan's algorithm for the terminal components.
//!
//! **Decides** every property of behaviour, every goal and every greatest value on a bounded net, and refutes boundedness by a pump.
//!
//! **Sound** because it visits every marking. A transition is live iff it fires in each terminal component, and the net
//! is reversible iff the initial marking lies in the only one. With stubborn sets (Valmari, "Stubborn sets for reduced
//! state space generation"), a terminal component is widened until it ignores no enabled transition. Every run can then
//! be extended into the reduced graph, which therefore keeps deadlocks, dead transitions and liveness, but not bounds.
//!
//! **Costs** time and memory in proportion to the markings, which can be exponentially many.

use petrel_net::{Net, Sequence, Tokens, TransitionId};

use super::tracker::Tracker;
use crate::Property::*;
use crate::board::{Board, Fact, Peak};
use crate::budget::Budget;
use crate::check::pumped_place;
use crate::query::{Evidence, Method, Property, Stop};
use crate::search::{Exactly, Stepper, Store, Stubborn, Target, reach};
use crate::tuning::explicit::SHORT_PATH;

/// Visits every reachable marking.
pub(crate) fn fully(board: &Board, budget: &Budget) -> Result<(), Stop> {
    Search::new(board, None, budget)?.run()
}

pub(crate) fn with_stubborn_sets(board: &Board, budget: &Budget) -> Result<(), Stop> {
    Search::new(board, Some(Stubborn::new(&board.net)), budget)?.run()
}

struct Frame {
    state: u32,
    low: u32,
    via: u32,
    /// Where this marking's untried transitions start in `pending`.
    pending: usize,
    /// Whether its component has an edge to another.
    escapes: bool,
}

struct Search<'a> {
    net: &'a Net,
    board: &'a Board,
    budget: &'a Budget,
    method: Method,
    stubborn: Option<Stubborn<'a>>,
    stepper: Stepper<'a>,
    store: Store,
    frames: Vec<Frame>,
    pending: Vec<TransitionId>,
    unclosed: Vec<u32>,
    closed: Vec<bool>,
    /// For each transition, one more than the latest marking that it left. Zero where it has not fired.
    last_source: Vec<u32>,
    /// Transitions that have been enabled, of which the board has not yet heard.
    firsts: Vec<TransitionId>,
    most_tokens: Vec<Tokens>,
    live: Vec<bool>,
    goals: Vec<usize>,
    goal_cost: usize,
    tracker: Tracker<'a>,
    /// What the budget had spent when the board last heard of a record.
    told_at: u64,
    deadlock_seen: bool,
    always_returns: bool,
}

impl<'a> Search<'a> {
    fn new(board: &'a Board, stubborn: Option<Stubborn<'a>>, budget: &'a Budget) -> Result<Self, Stop> {
        let (net, goals) = (&board.net, board.open_goals());
        Ok(Self {
            net,
            board,
            budget,
            method: if stubborn.is_some() { Method::StubbornSearch } else { Method::Search },
            stubborn,
            stepper: Stepper::new(net, net.initial_marking()),
            store: Store::new(net.initial_marking(), 96, budget)?,
            frames: Vec::new(),
            pending: Vec::new(),
            unclosed: Vec::new(),
            closed: Vec::new(),
            last_source: vec![0; net.transitions().len()],
            firsts: Vec::new(),
            most_tokens: net.initial_marking().to_vec(),
            live: vec![true; net.transitions().len()],
            goal_cost: goals.iter().map(|&goal| board.goals[goal].cost()).sum(),
            goals,
            tracker: Tracker::new(board, budget)?,
            told_at: 0,
            deadlock_seen: false,
            always_returns: true,
        })
    }

    fn run(mut self) -> Result<(), Stop> {
        if let Some(place) = self.most_tokens.iter().position(|&tokens| tokens > 1) {
            self.refute(Safe, |sequence| Evidence::SecondToken { sequence, place });
        }
        self.stepper.await_firsts(&self.board.doubtful_transitions());
        self.store.insert()?;
        self.enter(0)?;
        while let Some(frame) = self.frames.last_mut() {
            let next = if self.pending.len() > frame.pending { self.pending.pop() } else { None };
            let Some(transition) = next else {
                self.leave()?;
                continue;
            };
            self.last_source[transition] = self.last_source[transition].max(frame.state + 1);
            let effect = self.net.effect(transition);
            self.budget.spend(self.store.cost() + 4 * effect.len() + self.stepper.take_work())?;
            self.store.step(self.stepper.marking(), effect, true)?;
            let (state, is_new) = self.store.insert()?;
            if is_new {
                self.stepper.apply(transition, 1)?;
                self.enter(transition)?;
                continue;
            }
            self.store.step(self.stepper.marking(), effect, false)?;
            if self.closed[state] { frame.escapes = true } else { frame.low = frame.low.min(state as u32) }
        }
        self.conclude();
        Ok(())
    }

    fn enter(&mut self, via: TransitionId) -> Result<(), Stop> {
        let state = self.store.len() as u32 - 1;
        self.frames.push(Frame { state, low: state, via: via as u32, pending: self.pending.len(), escapes: false });
        self.unclosed.push(state);
        self.closed.push(false);
        self.stepper.collect_firsts(&mut self.firsts);
        if !self.firsts.is_empty() && (state.is_power_of_two() || state.is_multiple_of(256)) {
            self.board.tell(Fact::Fire(std::mem::take(&mut self.firsts), self.method));
        }
        match &mut self.stubborn {
            Some(stubborn) => {
                stubborn.smallest(&self.stepper, self.stepper.enabled(), &mut self.pending);
                self.budget.spend(stubborn.take_work())?;
            }
            None => {
                self.budget.spend(self.stepper.enabled().len() / 2)?;
                self.pending.extend(self.stepper.enabled());
            }
        }
        if state > 0 {
            self.watch_growth(via)?;
        }
        if state == 0 || self.tracker.follow(via, 1, self.frames.len() - 1)? {
            self.tell_records();
        }
        self.budget.spend(10 + self.goal_cost)?;
        for at in (0..self.goals.len()).rev() {
            if self.board.goals[self.goals[at]].distance(self.stepper.marking())? == 0 {
                self.budget.spend(10 * self.frames.len())?;
                self.board.settle_goal(self.goals.swap_remove(at), self.method, Some(self.path(1..self.frames.len())));
            }
        }
        Ok(())
    }

    /// A record comes with its path, unless so many fall on long paths that to copy them would outweigh the search.
    fn tell_records(&mut self) {
        if self.frames.len() as u64 <= SHORT_PATH + (self.budget.spent() - self.told_at) / 16 {
            self.told_at = self.budget.spent();
            let path = |steps: usize| self.frames[1..=steps].iter().map(|frame| frame.via as usize).collect();
            self.tracker.tell_records(path, self.method);
        }
        self.tracker.forget_path();
    }

    /// Looks for a pump whenever a place's record gains a binary digit. On an endless path that happens for ever, so by
    /// Dickson's lemma one of those markings covers an earlier one.
    fn watch_growth(&mut self, via: TransitionId) -> Result<(), Stop> {
        let mut doubled = false;
        for arc in self.net.effect(via) {
            let (tokens, most) = (self.stepper.marking()[arc.place], self.most_tokens[arc.place]);
            if tokens > most {
                self.most_tokens[arc.place] = tokens;
                if tokens > 1 && (tokens.leading_zeros() < most.leading_zeros() || tokens < 8) {
                    doubled = true;
                    self.refute(Safe, |sequence| Evidence::SecondToken { sequence, place: arc.place });
                }
            }
        }
        if !doubled || !(self.board.wants(Bounded) || self.board.has_open_sums()) {
            return Ok(());
        }
        let now = self.stepper.marking();
        self.budget.spend(now.len() / 2)?;
        let (mut earlier, mut lowered) = (now.to_vec(), 0);
        for depth in (1..self.frames.len()).rev() {
            let effect = self.net.effect(self.frames[depth].via as usize);
            self.budget.spend(2 * effect.len())?;
            for arc in effect {
                lowered -= usize::from(earlier[arc.place] > now[arc.place]);
                earlier[arc.place] -= arc.weight;
                lowered += usize::from(earlier[arc.place] > now[arc.place]);
            }
            if lowered == 0 {
                let pump = self.path(depth..self.frames.len());
                self.budget.spend(8 * pump.steps().len() + now.len())?;
                if let Some(place) = pumped_place(self.net, &earlier, &pump) {
                    self.budget.spend(20 * self.frames.len())?;
                    let sequence = self.path(1..depth);
                    self.tracker.tell_pump(&sequence, &pump, self.method);
                    self.board.refute(Bounded, self.method, Evidence::Pump { sequence, pump, place });
                    break;
                }
            }
        }
        Ok(())
    }

    fn leave(&mut self) -> Result<(), Stop> {
        let Some(&Frame { state, low, via, escapes, .. }) = self.frames.last() else { return Ok(()) };
        if low == state {
            if !escapes {
                let is_ignored = |&&transition: &&TransitionId| self.last_source[transition] <= state;
                let ignored: Vec<_> = self.stepper.enabled().iter().filter(is_ignored).copied().collect();
                if let Some(stubborn) = self.stubborn.as_mut().filter(|_| !ignored.is_empty()) {
                    stubborn.smallest(&self.stepper, &ignored, &mut self.pending);
                    return Ok(());
                }
                self.judge_terminal_component(state)?;
            }
            while let Some(member) = self.unclosed.pop_if(|member| *member >= state) {
                self.closed[member as usize] = true;
            }
        }
        self.frames.pop();
        if let Some(parent) = self.frames.last_mut() {
            parent.low = parent.low.min(low);
            parent.escapes |= escapes || low == state;
            self.stepper.apply(via as usize, -1)?;
            self.tracker.follow(via as usize, -1, 0)?;
            self.store.step(self.stepper.marking(), self.net.effect(via as usize), false)?;
        }
        Ok(())
    }

    /// Every marking from `root` on belongs to the component, since it has no way out.
    fn judge_terminal_component(&mut self, root: u32) -> Result<(), Stop> {
        let is_deadlock = self.stepper.enabled().is_empty();
        if is_deadlock {
            self.refute(DeadlockFree, Evidence::deadlock);
        }
        if !self.deadlock_seen {
            self.budget.spend(self.live.len())?;
            let absent: Vec<_> = self.net.transition_ids().filter(|&t| self.last_source[t] <= root).collect();
            absent.iter().for_each(|&transition| self.live[transition] = false);
            // One that has fired before makes the better witness, as it rules out a way back too.
            if let Some(&transition) = absent.iter().find(|&&t| self.last_source[t] > 0).or(absent.first()) {
                self.refute(Live, |sequence| Evidence::lost(sequence, transition));
            }
        }
        self.deadlock_seen |= is_deadlock;
        if root > 0 && self.always_returns {
            // Stubborn sets may step around the initial marking, so there a search of its own settles the way back.
            self.always_returns = self.stubborn.is_some() && self.board.wants(Reversible) && {
                let home = Exactly::new(self.net, self.net.initial_marking());
                reach(self.net, self.stepper.marking(), &home, self.budget)?.is_some()
            };
            if !self.always_returns {
                self.refute(Reversible, Evidence::no_way_back);
            }
        }
        Ok(())
    }

    fn conclude(self) {
        let (fired, dead) = self.net.transition_ids().partition(|&transition| self.last_source[transition] > 0);
        self.board.tell(Fact::Fire(fired, self.method));
        self.board.tell(Fact::Dead(dead, self.method));
        if self.stubborn.is_none() {
            self.board.tell(Fact::Bounds(self.most_tokens.iter().copied().enumerate().collect(), self.method));
            self.goals.iter().for_each(|&goal| self.board.settle_goal(goal, self.method, None));
            for tracked in &self.tracker.tracked {
                self.board.tell(Fact::Sum(tracked.sum, Peak::Exactly(tracked.greatest), self.method));
            }
        }
        let proved = [
            (DeadlockFree, !self.deadlock_seen),
            (Live, !self.live.contains(&false)),
            (Reversible, self.always_returns),
        ];
        proved.into_iter().filter(|proof| proof.1).for_each(|(property, _)| self.board.prove(property, self.method));
        self.board.tell(Fact::Liveness(self.live, self.method));
    }

    fn path(&self, depths: std::ops::Range<usize>) -> Sequence {
        self.frames.get(depths).unwrap_or_default().iter().map(|frame| frame.via as usize).collect()
    }

    /// Refutes a property by the current marking.
    fn refute(&self, property: Property, evidence: impl FnOnce(Sequence) -> Evidence) {
        if self.board.wants(property) {
            self.board.refute(property, self.method, evidence(self.path(1..self.frames.len())));
        }
    }
}
