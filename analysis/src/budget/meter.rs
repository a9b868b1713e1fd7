use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicIsize, AtomicU64, AtomicUsize};
use std::time::Duration;

use super::{Limits, Pace};
use crate::query::Stop;
use crate::tuning::memory::{ALLOCATED_PERCENT, LEASED_PERCENT};

/// The running totals of one call, shared by its threads.
pub(crate) struct Meter {
    pub limits: Limits,
    deadline: Option<Duration>,
    work: AtomicU64,
    /// What large tables have asked for in advance.
    leased: AtomicUsize,
    /// What the allocator has counted.
    allocated: AtomicIsize,
}

impl Meter {
    pub fn start(limits: &Limits) -> Arc<Self> {
        let deadline = limits.time.and_then(|time| limits.clock.now().checked_add(time));
        let (work, leased, allocated) = Default::default();
        Arc::new(Self { limits: limits.clone(), deadline, work, leased, allocated })
    }

    /// The same limits, with the time that is left of them.
    pub fn remaining(&self) -> Limits {
        let time = self.deadline.map(|deadline| deadline.saturating_sub(self.limits.clock.now()));
        Limits { time, ..self.limits.clone() }
    }

    /// The time on the clock, where there is a limit on it.
    pub fn now(&self) -> Option<Duration> {
        self.deadline.map(|_| self.limits.clock.now())
    }

    /// Whether so many more bytes fit under the limit.
    pub fn has_room(&self, bytes: usize) -> bool {
        let allocated = self.allocated.load(Relaxed).max(0) as usize;
        allocated.saturating_add(bytes) <= self.limits.memory / 100 * ALLOCATED_PERCENT
    }

    pub(super) fn count_allocated(&self, change: isize) {
        self.allocated.fetch_add(change, Relaxed);
    }
}

impl Pace for Arc<Meter> {
    fn pay(&self, work: u64) -> Result<(), Stop> {
        let total = self.work.fetch_add(work, Relaxed).saturating_add(work);
        if self.limits.cancel.is_cancelled() {
            Err(Stop::Cancelled)
        } else if self.deadline.is_some_and(|deadline| self.limits.clock.now() >= deadline) {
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

/// Memory that one table holds against the limit, until it is dropped.
///
/// The allocator's count comes after the fact, which is too late for a table that grows by a large step. Such a table
/// asks first.
pub(crate) struct Lease {
    meter: Arc<Meter>,
    bytes: usize,
}

impl Lease {
    pub(super) fn new(meter: &Arc<Meter>) -> Self {
        Self { meter: Arc::clone(meter), bytes: 0 }
    }

    /// Call this before growing a table to `bytes`.
    pub fn resize(&mut self, bytes: usize) -> Result<(), Stop> {
        if bytes > self.bytes && !self.meter.has_room(bytes - self.bytes) {
            return Err(Stop::Memory);
        }
        if bytes != self.bytes {
            let most = self.meter.limits.memory / 100 * LEASED_PERCENT;
            let swap = |total: usize| (total - self.bytes).checked_add(bytes).filter(|&sum| sum <= most);
            self.meter.leased.fetch_update(Relaxed, Relaxed, swap).map_err(|_| Stop::Memory)?;
            self.bytes = bytes;
        }
        Ok(())
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        self.meter.leased.fetch_sub(self.bytes, Relaxed);
    }
}
