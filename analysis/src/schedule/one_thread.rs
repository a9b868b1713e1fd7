//! Shares one thread among jobs, with nothing spawned: the caller's own, or that of a job which has jobs of its own.
//!
//! A job cannot be suspended without a stack of its own. So when its turn is over it is stopped, and at its next turn,
//! which is longer, it starts again. What it has put on the board stays. Turns are counted in work and the order is
//! fixed, so the same net gives the same report on every run.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use super::bell::Bell;
use super::job::{Ending, Job, Outcome};
use crate::budget::{Budget, Meter, Pace};
use crate::query::Stop;
use crate::tuning::schedule::{FIRST_TURN, TURN_GROWTH};

/// Runs jobs until none is needed, and calls `on_news` between turns where the bell has rung.
pub(super) fn run(meter: &Arc<Meter>, jobs: Vec<Job>, bell: &Bell, on_news: &mut dyn FnMut()) -> Outcome {
    let (mut turns, payer): (_, Rc<dyn Pace>) = (Turns::new(jobs), Rc::new(Arc::clone(meter)));
    while turns.is_busy() {
        if let Err(stop) = turns.take_one(&payer, false) {
            turns.outcome.note(stop);
            break;
        }
        if bell.has_rung() {
            on_news();
        }
    }
    turns.outcome
}

struct Waiting {
    job: Rc<Job>,
    attempts: u64,
    spent: u64,
    next_turn: u64,
}

impl From<Job> for Waiting {
    fn from(job: Job) -> Self {
        let next_turn = (FIRST_TURN.fixed + FIRST_TURN.for_each_item * job.stage.size as u64) * job.share;
        Self { job: Rc::new(job), attempts: 0, spent: 0, next_turn }
    }
}

/// Jobs that take turns.
pub(super) struct Turns {
    waiting: Vec<Waiting>,
    pub outcome: Outcome,
}

impl Turns {
    pub fn new(jobs: Vec<Job>) -> Self {
        Self { waiting: jobs.into_iter().map(Waiting::from).collect(), outcome: Outcome::default() }
    }

    pub fn is_busy(&self) -> bool {
        self.waiting.iter().any(|waiting| waiting.job.is_needed())
    }

    /// Gives a turn to the job that will then be least far ahead of its share, and says how much work that took.
    /// With `has_outside_rivals`, the turn ends even if no other job here wants the thread.
    pub fn take_one(&mut self, payer: &Rc<dyn Pace>, has_outside_rivals: bool) -> Result<u64, Stop> {
        payer.pay(0)?;
        let needed = (0..self.waiting.len()).filter(|&at| self.waiting[at].job.is_needed());
        let lead = |&at: &usize| {
            let Waiting { job, spent, next_turn, .. } = &self.waiting[at];
            if job.is_brief { 0 } else { spent.saturating_add(*next_turn) / job.share }
        };
        let Some(position) = needed.min_by_key(lead) else { return Ok(0) };
        let mut current = self.waiting.remove(position);
        let turn = Rc::new(Turn {
            payer: Rc::clone(payer),
            job: Rc::clone(&current.job),
            rivals: (!has_outside_rivals).then(|| self.waiting.iter().map(|rival| Rc::clone(&rival.job)).collect()),
            attempt: current.attempts + payer.attempt(),
            length: current.next_turn,
            bonus: Cell::new(0),
            used: Cell::new(0),
            is_over: Cell::new(false),
        });
        let budget = Budget::paced(turn.clone());
        let ending = current.job.run(&budget);
        if turn.is_over.get() && matches!(ending, Ending::Stopped(Stop::Cancelled)) {
            current.attempts += 1;
            current.spent = current.spent.saturating_add(turn.used.get());
            current.next_turn = turn.used.get().saturating_mul(TURN_GROWTH);
            self.waiting.insert(position, current);
        } else {
            self.waiting.extend(self.outcome.settle(ending).into_iter().map(Waiting::from));
        }
        Ok(budget.spent())
    }
}

struct Turn {
    payer: Rc<dyn Pace>,
    job: Rc<Job>,
    /// The other jobs, where only they could want the thread.
    rivals: Option<Vec<Rc<Job>>>,
    attempt: u64,
    length: u64,
    /// What the job has earned on top by making progress.
    bonus: Cell<u64>,
    used: Cell<u64>,
    is_over: Cell<bool>,
}

impl Pace for Turn {
    fn pay(&self, work: u64) -> Result<(), Stop> {
        if self.is_over.get() {
            return Err(Stop::Cancelled);
        }
        self.payer.pay(work)?;
        self.used.set(self.used.get().saturating_add(work));
        let is_used_up = !self.job.is_brief && self.used.get() >= self.length.saturating_add(self.bonus.get());
        // A job that has no rival goes on, since to start it again would gain nothing.
        self.is_over
            .set(is_used_up && self.rivals.as_ref().is_none_or(|all| all.iter().any(|rival| rival.is_needed())));
        if self.is_over.get() || !self.job.is_needed() { Err(Stop::Cancelled) } else { Ok(()) }
    }

    fn meter(&self) -> &Arc<Meter> {
        self.payer.meter()
    }

    fn encourage(&self) {
        self.bonus.set(self.length.min(self.bonus.get().saturating_add(self.length / 8)));
    }

    fn attempt(&self) -> u64 {
        self.attempt
    }

    fn stack(&self) -> usize {
        self.payer.stack()
    }

    fn stopwatch(&self) -> Duration {
        self.payer.stopwatch()
    }
}
