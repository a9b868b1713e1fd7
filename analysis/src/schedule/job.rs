//! A piece of work as both schedulers see it.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::board::Board;
use crate::budget::{Budget, EngineStats, size};
use crate::query::{Fault, Stop, Unknown};
use crate::tuning::memory::START_BYTES_FOR_EACH_ITEM;

/// Does the work, and gives the jobs that are to follow it. On one thread it may be stopped and called again.
type Work = dyn Fn(&Board, &Budget) -> Result<Vec<Job>, Stop> + Send + Sync;

pub(super) const OPENING: &str = "opening";

/// A board, with the word that tells its net from the others in statistics.
#[derive(Clone)]
pub(super) struct Stage {
    pub board: Board,
    pub net: &'static str,
    /// The number of nodes and arcs.
    pub size: usize,
}

impl Stage {
    pub fn new(board: Board, net: &'static str) -> Self {
        Self { size: size(&board.net), board, net }
    }

    /// Runs an engine that has this handle on the board to itself, and logs what it spent and found.
    pub fn logged<T>(&self, engine: &'static str, handle: &Board, budget: &Budget, part: impl FnOnce() -> T) -> T {
        let (meter, spent) = (budget.meter(), budget.spent());
        let (started, result) = (budget.stopwatch(), part());
        let (work, time) = (budget.spent() - spent, budget.stopwatch().saturating_sub(started));
        meter.limits.log.add_run(EngineStats {
            engine,
            net: self.net,
            runs: 1,
            work,
            time,
            finds: handle.take_finds(),
        });
        result
    }
}

pub(super) struct Job {
    pub name: &'static str,
    pub stage: Stage,
    /// Its part of the time, relative to the other jobs.
    pub share: u64,
    /// Whether it limits its own work, so that on one thread it need not be interrupted.
    pub is_brief: bool,
    is_needed: Box<dyn Fn() -> bool + Send + Sync>,
    work: Box<Work>,
}

/// How one run of a job ended.
pub(super) enum Ending {
    Done(Vec<Job>),
    Stopped(Stop),
    Crashed(Fault),
}

/// What went wrong in all the jobs of an analysis.
#[derive(Default)]
pub(super) struct Outcome {
    /// Why jobs that were still needed gave up.
    pub stops: Vec<Stop>,
    pub faults: Vec<Fault>,
}

impl Outcome {
    pub fn note(&mut self, stop: Stop) {
        if !self.stops.contains(&stop) {
            self.stops.push(stop);
        }
    }

    /// The limits that were met, if any were.
    pub fn stopped(&self) -> Option<Unknown> {
        let first_of = |stops: &[Stop]| stops.iter().copied().find(|stop| self.stops.contains(stop));
        match (first_of(&[Stop::Cancelled, Stop::Time, Stop::Work]), first_of(Stop::SETBACKS)) {
            (Some(stop), before) => Some(Unknown::Stopped { stop, before }),
            (None, gave_up) => gave_up.map(|stop| Unknown::Stopped { stop, before: None }),
        }
    }

    /// Notes how a job ended, and gives the jobs that follow it.
    pub fn settle(&mut self, ending: Ending) -> Vec<Job> {
        match ending {
            Ending::Done(next) => return next,
            // That is how a job ends which is no longer needed. The meter knows of a real cancellation.
            Ending::Stopped(Stop::Cancelled) => {}
            Ending::Stopped(stop) => self.note(stop),
            Ending::Crashed(fault) => self.faults.push(fault),
        }
        Vec::new()
    }
}

impl Job {
    pub fn new(
        name: &'static str,
        stage: &Stage,
        share: u64,
        work: impl Fn(&Board, &Budget) -> Result<Vec<Job>, Stop> + Send + Sync + 'static,
    ) -> Self {
        let stage = Stage { board: stage.board.handle(), ..stage.clone() };
        Self { name, stage, share, is_brief: false, is_needed: Box::new(|| true), work: Box::new(work) }
    }

    pub fn brief(self) -> Self {
        Self { is_brief: true, ..self }
    }

    /// The job waits to start until it is needed, and is stopped once it no longer is.
    pub fn needed_while(self, is_needed: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        Self { is_needed: Box::new(is_needed), ..self }
    }

    pub fn is_needed(&self) -> bool {
        (self.is_needed)()
    }

    pub fn run(&self, budget: &Budget) -> Ending {
        let work = || {
            budget.make_room(self.stage.size.saturating_mul(START_BYTES_FOR_EACH_ITEM))?;
            (self.work)(&self.stage.board, budget)
        };
        let caught = || catch_unwind(AssertUnwindSafe(work));
        // The opening logs each of its engines itself, and is not counted twice.
        match if self.name == OPENING {
            caught()
        } else {
            self.stage.logged(self.name, &self.stage.board, budget, caught)
        } {
            Ok(Ok(next)) => Ending::Done(next),
            Ok(Err(stop)) => Ending::Stopped(stop),
            Err(panic) => Ending::Crashed(Fault::Crash { engine: self.name, message: message(&*panic) }),
        }
    }
}

fn message(panic: &(dyn Any + Send)) -> String {
    let literal = panic.downcast_ref::<&str>().map(|text| text.to_string());
    literal.or_else(|| panic.downcast_ref::<String>().cloned()).unwrap_or_else(|| "a panic".into())
}
