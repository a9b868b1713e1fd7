//! How limits reach into the engines. Every loop tells its [`Budget`] what it spends, and that call is where an engine
//! is stopped, suspended and held to the memory limit. Budgets count work, so that a run can be repeated; the clock
//! only cancels.

mod clock;
mod heap;
mod limits;
mod log;
mod meter;

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use petrel_net::Net;

pub use self::clock::Clock;
pub use self::heap::CountingAllocator;
#[cfg(test)]
pub(crate) use self::heap::balance;
pub use self::limits::{Cancel, Limits};
pub use self::log::{EngineStats, Finds, Log};
pub(crate) use self::meter::{Lease, Meter};
use crate::query::Stop;
use crate::tuning::Effort;
use crate::tuning::schedule::BATCH;

/// Whoever is paid for work. It may keep the caller waiting or stop it, which is how the cores are shared.
pub(crate) trait Pace {
    fn pay(&self, work: u64) -> Result<(), Stop>;

    fn meter(&self) -> &Arc<Meter>;

    fn encourage(&self) {}

    fn attempt(&self) -> u64 {
        0
    }

    fn stack(&self) -> usize {
        self.meter().limits.stack
    }

    /// A clock for statistics, which stands still while this thread is suspended and where none are kept.
    fn stopwatch(&self) -> Duration {
        let limits = &self.meter().limits;
        if limits.log.has_stats() { limits.clock.now() } else { Duration::ZERO }
    }
}

/// One thread's account. A unit of work is about one visit to an arc or a matrix entry.
pub(crate) struct Budget {
    pace: Rc<dyn Pace>,
    spent: Cell<u64>,
    paid: Cell<u64>,
    cap: Cell<u64>,
    /// This thread's balance with the allocator at the last payment.
    balance: Cell<isize>,
    /// The time that other budgets had of this thread.
    lent: Cell<Duration>,
}

impl Budget {
    pub fn new(limits: &Limits) -> Self {
        Self::paced(Rc::new(Meter::start(limits)))
    }

    pub fn paced(pace: Rc<dyn Pace>) -> Self {
        let balance = Cell::new(heap::balance());
        Self { pace, spent: Cell::new(0), paid: Cell::new(0), cap: Cell::new(u64::MAX), balance, lent: Cell::default() }
    }

    #[inline]
    pub fn spend(&self, work: usize) -> Result<(), Stop> {
        self.spend_wide(work as u64)
    }

    /// Spends the product of two sizes, which can pass what a `usize` of 32 bits holds.
    #[inline]
    pub fn spend_each(&self, items: usize, work_for_each: usize) -> Result<(), Stop> {
        self.spend_wide((items as u64).saturating_mul(work_for_each as u64))
    }

    /// Spends any other amount that can pass 32 bits.
    #[inline]
    pub fn spend_wide(&self, work: u64) -> Result<(), Stop> {
        let spent = self.spent.get().saturating_add(work);
        self.spent.set(spent);
        if spent - self.paid.get() >= BATCH {
            self.settle_up()?;
        }
        if spent > self.cap.get() { Err(Stop::Work) } else { Ok(()) }
    }

    #[cold]
    fn settle_up(&self) -> Result<(), Stop> {
        // Only a thread that grows is stopped, so that the engine which fills the memory is the one to give it up.
        if self.count_allocated() > 0 && !self.pace.meter().has_room(0) {
            return Err(Stop::Memory);
        }
        // On a stop the batch stays due, so that every later call stops too.
        self.pace.pay(self.spent.get() - self.paid.get())?;
        self.paid.set(self.spent.get());
        Ok(())
    }

    /// Tells the meter how much this thread has grown since it last did so.
    fn count_allocated(&self) -> isize {
        let growth = heap::balance().wrapping_sub(self.balance.replace(heap::balance()));
        self.pace.meter().count_allocated(growth);
        growth
    }

    /// Call this before a step that allocates about so many bytes at once.
    pub fn make_room(&self, bytes: usize) -> Result<(), Stop> {
        self.count_allocated();
        if self.pace.meter().has_room(bytes) { Ok(()) } else { Err(Stop::Memory) }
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

    /// Like [`within`](Self::within), for a search where it makes no difference whether it failed or gave up.
    pub fn look_for<T>(&self, work: u64, search: impl FnOnce() -> Result<Option<T>, Stop>) -> Result<Option<T>, Stop> {
        Ok(self.within(work, search)?.flatten())
    }

    /// Says that the work is paying off, which earns it more of the time.
    pub fn encourage(&self) {
        self.pace.encourage();
    }

    /// How often this engine was started before. On one thread an engine starts again at each turn, so one that draws
    /// random numbers adds this to its seed.
    pub fn attempt(&self) -> u64 {
        self.pace.attempt()
    }

    /// The bytes of stack that a recursion may use.
    pub fn stack(&self) -> usize {
        self.pace.stack()
    }

    /// Lets `job` make budgets of its own that are paid as this one is. They count their own memory and time.
    pub fn lend<T>(&self, job: impl FnOnce(&Rc<dyn Pace>) -> T) -> T {
        self.count_allocated();
        let (started, result) = (self.pace.stopwatch(), job(&self.pace));
        self.balance.set(heap::balance());
        self.lent.set(self.lent.get() + self.pace.stopwatch().saturating_sub(started));
        result
    }

    /// A clock for statistics, which runs only while this budget's own work does.
    pub fn stopwatch(&self) -> Duration {
        self.pace.stopwatch().saturating_sub(self.lent.get())
    }

    pub fn spent(&self) -> u64 {
        self.spent.get()
    }

    /// The totals of the call that this budget is part of.
    pub fn meter(&self) -> &Meter {
        self.pace.meter()
    }

    /// Whether the call as a whole has been cancelled, or is out of time or work.
    pub fn is_stopped(&self) -> bool {
        self.pace.meter().pay(0).is_err()
    }

    /// An empty share of the memory limit.
    pub fn lease(&self) -> Lease {
        Lease::new(self.pace.meter())
    }
}

impl Drop for Budget {
    fn drop(&mut self) {
        self.count_allocated();
        // Work that is left unpaid would let many short jobs run free of the limit on work.
        _ = self.pace.meter().pay(self.spent.get() - self.paid.get());
    }
}

/// The work of one look at every node and arc.
pub(crate) fn size(net: &Net) -> usize {
    let arcs = |t| 1 + net.pre(t).len() + net.post(t).len() + net.inhibitors(t).len();
    net.places().len() + net.transition_ids().map(arcs).sum::<usize>()
}

/// The work that an effort allows on this net.
pub(crate) fn allowed(effort: Effort, net: &Net) -> u64 {
    effort.fixed + effort.for_each_item * size(net) as u64
}
