//! Budgets count work, so that a run can be repeated. The clock only cancels.

use std::cell::Cell;
use std::fmt;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};
use std::time::{Duration, Instant};

use petrel_net::Net;

/// Stops an analysis from another thread. Clones share one flag.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    pub fn cancel(&self) {
        self.0.store(true, Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.0.load(Relaxed)
    }
}

/// What one call may use.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// Wall time from the start of the call: 10 s by default.
    pub time: Option<Duration>,
    /// Units of work, each a few nanoseconds. Unlike time, this limit gives the same answers on every run.
    pub work: Option<u64>,
    /// Bytes for states, diagrams and tables: 1 GiB by default.
    pub memory: usize,
    pub cancel: Cancel,
}

impl Default for Limits {
    fn default() -> Self {
        Self { time: Some(Duration::from_secs(10)), work: None, memory: 1 << 30, cancel: Cancel::default() }
    }
}

/// Why work ended without an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    Cancelled,
    Time,
    Work,
    Memory,
    Overflow,
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Cancelled => "the analysis was cancelled",
            Self::Time => "the time ran out",
            Self::Work => "the work budget ran out",
            Self::Memory => "the memory limit was reached",
            Self::Overflow => "a token count would pass 2^63 - 1",
        })
    }
}

impl std::error::Error for Stop {}

/// Whoever is paid for work. It may keep the caller waiting, which is how the scheduler suspends an engine.
pub(crate) trait Pace {
    fn pay(&self, work: u64) -> Result<(), Stop>;
    fn meter(&self) -> &Arc<Meter>;
    fn encourage(&self) {}
}

/// The running totals of one call, shared by its threads.
pub(crate) struct Meter {
    limits: Limits,
    deadline: Option<Instant>,
    work: AtomicU64,
    memory: AtomicUsize,
}

impl Meter {
    pub fn start(limits: &Limits) -> Arc<Self> {
        let deadline = limits.time.and_then(|time| Instant::now().checked_add(time));
        Arc::new(Self { limits: limits.clone(), deadline, work: AtomicU64::new(0), memory: AtomicUsize::new(0) })
    }
}

impl Pace for Arc<Meter> {
    fn pay(&self, work: u64) -> Result<(), Stop> {
        let total = self.work.fetch_add(work, Relaxed).saturating_add(work);
        if self.limits.cancel.is_cancelled() {
            Err(Stop::Cancelled)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Stop::Time)
        } else if self.limits.work.is_some_and(|most| total > most) {
            Err(Stop::Work)
        } else {
            Ok(())
        }
    }

    fn meter(&self) -> &Arc<Meter> {
        self
    }
}

/// Work is paid in batches of this size, about 0.1 ms, to keep the clock out of inner loops.
const BATCH: u64 = 1 << 15;

/// One thread's account. A unit of work is about one visit to an arc or a matrix entry.
pub(crate) struct Budget {
    pace: Box<dyn Pace>,
    spent: Cell<u64>,
    paid: Cell<u64>,
    cap: Cell<u64>,
}

impl Budget {
    pub fn new(limits: &Limits) -> Self {
        Self::paced(Box::new(Meter::start(limits)))
    }

    pub fn paced(pace: Box<dyn Pace>) -> Self {
        Self { pace, spent: Cell::new(0), paid: Cell::new(0), cap: Cell::new(u64::MAX) }
    }

    #[inline]
    pub fn spend(&self, work: usize) -> Result<(), Stop> {
        let spent = self.spent.get().saturating_add(work as u64);
        self.spent.set(spent);
        if spent - self.paid.get() >= BATCH {
            // On a stop the batch stays due, so that every later call stops too.
            self.pace.pay(spent - self.paid.get())?;
            self.paid.set(spent);
        }
        if spent > self.cap.get() { Err(Stop::Work) } else { Ok(()) }
    }

    /// Runs `job` with at most `work` more units, and gives `None` where that was too little.
    pub fn within<T>(&self, work: u64, job: impl FnOnce() -> Result<T, Stop>) -> Result<Option<T>, Stop> {
        let (outer, inner) = (self.cap.get(), self.spent.get().saturating_add(work));
        self.cap.set(outer.min(inner));
        let result = job();
        self.cap.set(outer);
        match result {
            Err(Stop::Work) if self.spent.get() > inner => self.spend(0).map(|()| None),
            other => other.map(Some),
        }
    }

    /// Says that the work is paying off, which earns it more of the time.
    pub fn encourage(&self) {
        self.pace.encourage();
    }

    /// An empty share of the memory limit.
    pub fn lease(&self) -> Lease {
        Lease { meter: Arc::clone(self.pace.meter()), bytes: 0 }
    }
}

/// Memory that one table holds against the limit, until it is dropped.
pub(crate) struct Lease {
    meter: Arc<Meter>,
    bytes: usize,
}

impl Lease {
    /// Call this before growing a table to `bytes`.
    pub fn resize(&mut self, bytes: usize) -> Result<(), Stop> {
        if bytes != self.bytes {
            // Tables count what they hold. The rest of the limit is for their spare room, and the allocator's.
            let most = self.meter.limits.memory / 5 * 3;
            let swap = |total: usize| (total - self.bytes).checked_add(bytes).filter(|&sum| sum <= most);
            self.meter.memory.fetch_update(Relaxed, Relaxed, swap).map_err(|_| Stop::Memory)?;
            self.bytes = bytes;
        }
        Ok(())
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        self.meter.memory.fetch_sub(self.bytes, Relaxed);
    }
}

/// The work of one look at every node and arc.
pub(crate) fn size(net: &Net) -> usize {
    net.places().len() + net.transition_ids().map(|t| 1 + net.pre(t).len() + net.post(t).len()).sum::<usize>()
}
