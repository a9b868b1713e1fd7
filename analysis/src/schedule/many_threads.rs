//! Shares the cores among jobs. A job is plain code on a thread of its own, and is suspended inside `Budget::spend`
//! whenever its slice is used up, so every engine is resumable without being written as a state machine.
//!
//! An engine's count of its work is only an estimate, which some nets make ten times too low. So where there is a time
//! limit, and the clock is read anyway, each engine is charged for the time that it has had.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Thread};
use std::time::Duration;

use super::bell::Bell;
use super::job::{Job, Outcome};
use crate::budget::{Budget, Meter, Pace};
use crate::query::Stop;
use crate::tuning::memory::THREAD_STACK;
use crate::tuning::schedule::{GRACE, NANOSECONDS_A_UNIT, SLICES};

enum Status {
    New,
    Suspended(Thread),
    Running,
}

struct Slot {
    job: Arc<Job>,
    status: Status,
    spent: u64,
}

struct State {
    /// `None` for a job that has ended.
    slots: Vec<Option<Slot>>,
    free_cores: usize,
    threads: usize,
    outcome: Outcome,
}

impl State {
    fn add(&mut self, jobs: Vec<Job>) {
        self.slots.extend(jobs.into_iter().map(|job| Some(Slot { job: Arc::new(job), status: Status::New, spent: 0 })));
    }
}

struct Scheduler {
    meter: Arc<Meter>,
    bell: Arc<Bell>,
    state: Mutex<State>,
}

/// Runs jobs until none is needed, and calls `on_news` on this thread after the bell has rung.
///
/// Once a limit has ended the analysis, this waits only briefly for the threads. One that is in a long step ends by
/// itself at its next payment, so no engine can hold the caller past its time.
pub(super) fn run(
    meter: &Arc<Meter>,
    cores: usize,
    jobs: Vec<Job>,
    bell: &Arc<Bell>,
    on_news: &mut dyn FnMut(),
) -> Outcome {
    let mut state = State { slots: Vec::new(), free_cores: cores, threads: 0, outcome: Outcome::default() };
    state.add(jobs);
    let scheduler = Arc::new(Scheduler { meter: Arc::clone(meter), bell: Arc::clone(bell), state: Mutex::new(state) });
    scheduler.dispatch(&mut scheduler.lock());
    while scheduler.lock().threads > 0 {
        let stop = meter.pay(0).err();
        match (bell.rings_within(GRACE), stop) {
            (true, _) if scheduler.lock().threads > 0 => on_news(),
            (false, Some(stop)) => {
                scheduler.lock().outcome.note(stop);
                break;
            }
            _ => {}
        }
    }
    std::mem::take(&mut scheduler.lock().outcome)
}

impl Scheduler {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Gives each free core to the job that is furthest behind its share.
    fn dispatch(self: &Arc<Self>, state: &mut State) {
        let stop = self.meter.pay(0).err();
        stop.into_iter().for_each(|stop| state.outcome.note(stop));
        while state.free_cores > 0 {
            let rank = |slot: &Slot| match slot.status {
                Status::New => (stop.is_none() && slot.job.is_needed()).then_some(0),
                // One that is no longer needed goes first, to end and free its memory.
                Status::Suspended(_) => Some(if slot.job.is_needed() { slot.spent / slot.job.share } else { 0 }),
                Status::Running => None,
            };
            let slots = state.slots.iter_mut().enumerate().filter_map(|(id, slot)| Some((id, slot.as_mut()?)));
            let ranked = slots.filter_map(|(id, slot)| Some((rank(slot)?, id, slot)));
            let Some((_, id, slot)) = ranked.min_by_key(|&(rank, id, _)| (rank, id)) else { return };
            state.free_cores -= 1;
            if let Status::Suspended(thread) = std::mem::replace(&mut slot.status, Status::Running) {
                thread.unpark();
            } else {
                let job = Arc::clone(&slot.job);
                self.start(state, id, job);
            }
        }
    }

    #[expect(clippy::disallowed_methods, reason = "this is the one place that spawns threads")]
    fn start(self: &Arc<Self>, state: &mut State, id: usize, job: Arc<Job>) {
        let scheduler = Arc::clone(self);
        let builder = thread::Builder::new().name("petrel-engine".into()).stack_size(THREAD_STACK);
        if builder.spawn(move || scheduler.work(id, &job)).is_ok() {
            state.threads += 1;
        } else {
            state.slots[id] = None;
            state.free_cores += 1;
            state.outcome.note(Stop::Memory);
        }
    }

    fn work(self: &Arc<Self>, id: usize, job: &Arc<Job>) {
        let (used, total, waited) = Default::default();
        let (scheduler, since) = (Arc::clone(self), Cell::new(self.meter.now()));
        let budget = Budget::paced(Rc::new(Turn { scheduler, id, job: Arc::clone(job), since, used, total, waited }));
        let ending = job.run(&budget);
        drop(budget);
        let mut state = self.lock();
        let next = state.outcome.settle(ending);
        state.add(next);
        state.slots[id] = None;
        (state.free_cores, state.threads) = (state.free_cores + 1, state.threads - 1);
        self.dispatch(&mut state);
        if state.threads == 0 {
            self.bell.ring();
        }
    }
}

/// One job's link to the scheduler.
struct Turn {
    scheduler: Arc<Scheduler>,
    id: usize,
    job: Arc<Job>,
    /// When this slice began, where there is a time limit.
    since: Cell<Option<Duration>>,
    /// The charge for this slice, and for those before it.
    used: Cell<u64>,
    total: Cell<u64>,
    waited: Cell<Duration>,
}

impl Turn {
    fn give_way(&self) {
        self.total.set(self.total.get().saturating_add(self.used.take()));
        let suspended_at = self.meter().stopwatch();
        let mut state = self.scheduler.lock();
        let (job, status) = (Arc::clone(&self.job), Status::Suspended(thread::current()));
        state.slots[self.id] = Some(Slot { job, status, spent: self.total.get() });
        state.free_cores += 1;
        self.scheduler.dispatch(&mut state);
        while !matches!(state.slots[self.id], Some(Slot { status: Status::Running, .. })) {
            drop(state);
            thread::park();
            state = self.scheduler.lock();
        }
        self.waited.set(self.waited.get() + self.meter().stopwatch().saturating_sub(suspended_at));
        self.since.set(self.meter().now());
    }
}

impl Pace for Turn {
    fn pay(&self, work: u64) -> Result<(), Stop> {
        self.scheduler.meter.pay(work)?;
        let slice = self.meter().now().zip(self.since.get()).map(|(now, since)| now.saturating_sub(since));
        let by_clock = slice.map(|slice| slice.as_nanos() as u64 / NANOSECONDS_A_UNIT);
        self.used.set(by_clock.unwrap_or(self.used.get().saturating_add(work)));
        if self.used.get() >= (self.total.get() / 4).clamp(*SLICES.start(), *SLICES.end()) {
            self.give_way();
            self.scheduler.meter.pay(0)?;
        }
        if self.job.is_needed() { Ok(()) } else { Err(Stop::Cancelled) }
    }

    fn meter(&self) -> &Arc<Meter> {
        &self.scheduler.meter
    }

    fn encourage(&self) {
        self.total.set(self.total.get() - self.total.get() / 8);
    }

    fn stack(&self) -> usize {
        THREAD_STACK
    }

    fn stopwatch(&self) -> Duration {
        self.meter().stopwatch().saturating_sub(self.waited.get())
    }
}
