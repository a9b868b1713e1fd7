//! Shares the caller's own thread among jobs, with nothing spawned.
//!
//! A job cannot be suspended without a stack of its own. So when its turn is over it is stopped, and at its next turn,
//! which is longer, it starts again. What it has put on the board stays. Turns are counted in work and the order is
//! fixed, so the same net gives the same report on every run.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;

use super::bell::Bell;
use super::job::{Ending, Job, Outcome, stopwatch};
use crate::budget::{Budget, Meter, Pace};
use crate::query::Stop;
use crate::tuning::schedule::{FIRST_TURN, TURN_GROWTH};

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

/// Runs jobs until none is needed, and calls `on_news` between turns where the bell has rung.
pub(super) fn run(meter: &Arc<Meter>, jobs: Vec<Job>, bell: &Bell, on_news: &mut dyn FnMut()) -> Outcome {
    let mut waiting: Vec<_> = jobs.into_iter().map(Waiting::from).collect();
    let mut outcome = Outcome::default();
    while let Some(position) = most_deserving(&waiting) {
        if let Err(stop) = meter.pay(0) {
            outcome.note(stop);
            break;
        }
        let mut current = waiting.remove(position);
        let turn = Rc::new(Turn {
            meter: Arc::clone(meter),
            job: Rc::clone(&current.job),
            rivals: waiting.iter().map(|rival| Rc::clone(&rival.job)).collect(),
            attempt: current.attempts,
            length: current.next_turn,
            bonus: Cell::new(0),
            used: Cell::new(0),
            is_over: Cell::new(false),
        });
        let (started, budget) = (stopwatch(meter), Budget::paced(turn.clone()));
        let ending = current.job.run(&budget);
        current.job.log(meter, budget.spent(), stopwatch(meter).saturating_sub(started));
        if turn.is_over.get() && matches!(ending, Ending::Stopped(Stop::Cancelled)) {
            current.attempts += 1;
            current.spent = current.spent.saturating_add(turn.used.get());
            current.next_turn = turn.used.get().saturating_mul(TURN_GROWTH);
            waiting.insert(position, current);
        } else {
            waiting.extend(outcome.settle(ending).into_iter().map(Waiting::from));
        }
        if bell.has_rung() {
            on_news();
        }
    }
    outcome
}

/// Of the jobs that are needed, the one that will be least far ahead of its share after its turn.
fn most_deserving(waiting: &[Waiting]) -> Option<usize> {
    let needed = (0..waiting.len()).filter(|&at| waiting[at].job.is_needed());
    needed.min_by_key(|&at| {
        let Waiting { job, spent, next_turn, .. } = &waiting[at];
        if job.is_brief { 0 } else { spent.saturating_add(*next_turn) / job.share }
    })
}

struct Turn {
    meter: Arc<Meter>,
    job: Rc<Job>,
    rivals: Vec<Rc<Job>>,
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
        self.meter.pay(work)?;
        self.used.set(self.used.get().saturating_add(work));
        let is_used_up = !self.job.is_brief && self.used.get() >= self.length.saturating_add(self.bonus.get());
        // A job that has no rival goes on, since to start it again would gain nothing.
        self.is_over.set(is_used_up && self.rivals.iter().any(|rival| rival.is_needed()));
        if self.is_over.get() || !self.job.is_needed() { Err(Stop::Cancelled) } else { Ok(()) }
    }

    fn meter(&self) -> &Arc<Meter> {
        &self.meter
    }

    fn encourage(&self) {
        self.bonus.set(self.length.min(self.bonus.get().saturating_add(self.length / 8)));
    }

    fn attempt(&self) -> u64 {
        self.attempt
    }
}
