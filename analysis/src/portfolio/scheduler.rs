//! Shares the cores among jobs. A job is plain code on a thread of its own, and is suspended inside `Budget::spend`
//! whenever its slice is used up, so every engine is resumable without being written as a state machine.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Thread};

use crate::Stop;
use crate::budget::{Budget, Meter, Pace};

/// Slices start at about 1 ms, so that cheap answers come early, and grow to spare the caches.
const SLICES: std::ops::RangeInclusive<u64> = 300_000..=3_000_000;
/// Decision diagrams recurse for each place. Stacks count against a cap on address space, so they stay modest.
const STACK_BYTES: usize = 16 << 20;

type Work = Box<dyn FnOnce(&Budget) -> Result<(), Stop> + Send>;
type IsNeeded = Arc<dyn Fn() -> bool + Send + Sync>;

enum Status {
    New(Work),
    Suspended(Thread),
    Running,
    Ended,
}

struct Job {
    status: Status,
    /// A job waits to start until it is needed, and is ended once it no longer is.
    is_needed: IsNeeded,
    /// Its part of the time, relative to the other jobs.
    share: u64,
    spent: u64,
}

#[derive(Default)]
pub(super) struct Outcome {
    /// Why jobs that were still needed gave up.
    pub stops: Vec<Stop>,
    pub panicked: bool,
}

struct State {
    jobs: Vec<Job>,
    free_cores: usize,
    threads: usize,
    has_news: bool,
    outcome: Outcome,
}

pub(super) struct Scheduler {
    meter: Arc<Meter>,
    state: Mutex<State>,
    changed: Condvar,
}

impl Scheduler {
    pub fn new(meter: Arc<Meter>, cores: usize) -> Arc<Self> {
        let state = State {
            jobs: Vec::new(),
            free_cores: cores.max(1),
            threads: 0,
            has_news: false,
            outcome: Outcome::default(),
        };
        Arc::new(Self { meter, state: Mutex::new(state), changed: Condvar::new() })
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn add(
        &self,
        share: u64,
        is_needed: impl Fn() -> bool + Send + Sync + 'static,
        work: impl FnOnce(&Budget) -> Result<(), Stop> + Send + 'static,
    ) {
        self.lock().jobs.push(Job {
            status: Status::New(Box::new(work)),
            is_needed: Arc::new(is_needed),
            share,
            spent: 0,
        });
    }

    /// Wakes the caller of [`run`](Self::run).
    pub fn announce(&self) {
        self.lock().has_news = true;
        self.changed.notify_one();
    }

    /// Runs jobs until none is needed, and calls `on_news` on this thread after announcements.
    pub fn run(self: &Arc<Self>, mut on_news: impl FnMut()) -> Outcome {
        let mut state = self.lock();
        self.dispatch(&mut state);
        while state.threads > 0 {
            if std::mem::take(&mut state.has_news) {
                drop(state);
                on_news();
                state = self.lock();
            } else {
                state = self.changed.wait(state).unwrap_or_else(PoisonError::into_inner);
            }
        }
        // Jobs that never started hold the scheduler, and would keep it alive.
        state.jobs.clear();
        std::mem::take(&mut state.outcome)
    }

    /// Gives each free core to the job that is furthest behind its share.
    fn dispatch(self: &Arc<Self>, state: &mut State) {
        let stop = self.meter.pay(0).err();
        state.outcome.stops.extend(stop);
        while state.free_cores > 0 {
            let turn = |job: &Job| match job.status {
                Status::New(_) => (stop.is_none() && (job.is_needed)()).then_some(0),
                // One that is no longer needed goes first, to end and free its memory.
                Status::Suspended(_) => Some(if (job.is_needed)() { job.spent / job.share } else { 0 }),
                _ => None,
            };
            let Some((_, id)) = state.jobs.iter().zip(0..).filter_map(|(job, id)| Some((turn(job)?, id))).min() else {
                return;
            };
            state.free_cores -= 1;
            match std::mem::replace(&mut state.jobs[id].status, Status::Running) {
                Status::Suspended(thread) => thread.unpark(),
                Status::New(work) => self.start(state, id, work),
                _ => {}
            }
        }
    }

    fn start(self: &Arc<Self>, state: &mut State, id: usize, work: Work) {
        let is_needed = Arc::clone(&state.jobs[id].is_needed);
        let scheduler = Arc::clone(self);
        let body = move || {
            let pace =
                Turn { scheduler: Arc::clone(&scheduler), id, is_needed, used: Cell::new(0), total: Cell::new(0) };
            let budget = Budget::paced(Box::new(pace));
            let result = catch_unwind(AssertUnwindSafe(|| work(&budget)));
            let mut state = scheduler.lock();
            match result {
                Ok(Err(stop)) if stop != Stop::Cancelled => state.outcome.stops.push(stop),
                Ok(_) => {}
                Err(_) => state.outcome.panicked = true,
            }
            state.jobs[id].status = Status::Ended;
            (state.free_cores, state.threads) = (state.free_cores + 1, state.threads - 1);
            scheduler.dispatch(&mut state);
            if state.threads == 0 {
                scheduler.changed.notify_one();
            }
        };
        if thread::Builder::new().name("petrel-engine".into()).stack_size(STACK_BYTES).spawn(body).is_ok() {
            state.threads += 1;
        } else {
            state.jobs[id].status = Status::Ended;
            state.free_cores += 1;
            state.outcome.stops.push(Stop::Memory);
        }
    }
}

/// One job's link to the scheduler.
struct Turn {
    scheduler: Arc<Scheduler>,
    id: usize,
    is_needed: IsNeeded,
    used: Cell<u64>,
    total: Cell<u64>,
}

impl Turn {
    fn give_way(&self) {
        self.total.set(self.total.get().saturating_add(self.used.take()));
        let mut state = self.scheduler.lock();
        state.jobs[self.id].spent = self.total.get();
        state.jobs[self.id].status = Status::Suspended(thread::current());
        state.free_cores += 1;
        self.scheduler.dispatch(&mut state);
        while !matches!(state.jobs[self.id].status, Status::Running) {
            drop(state);
            thread::park();
            state = self.scheduler.lock();
        }
    }
}

impl Pace for Turn {
    fn pay(&self, work: u64) -> Result<(), Stop> {
        self.scheduler.meter.pay(work)?;
        self.used.set(self.used.get().saturating_add(work));
        if self.used.get() >= (self.total.get() / 4).clamp(*SLICES.start(), *SLICES.end()) {
            self.give_way();
            self.scheduler.meter.pay(0)?;
        }
        if (self.is_needed)() { Ok(()) } else { Err(Stop::Cancelled) }
    }

    fn encourage(&self) {
        self.total.set(self.total.get() - self.total.get() / 8);
    }

    fn meter(&self) -> &Arc<Meter> {
        &self.scheduler.meter
    }
}
