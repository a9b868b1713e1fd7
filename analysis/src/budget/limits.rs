use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use super::{Clock, Log};
use crate::tuning::memory::LIMIT_FOR_EACH_COMPARISON;
use crate::tuning::schedule::MOST_SPELT_OUT;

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
    /// Time on the clock from the start of the call: 10 s by default.
    pub time: Option<Duration>,
    /// Units of work, each a few nanoseconds. Unlike time, this limit gives the same answers on every run.
    pub work: Option<u64>,
    /// Bytes: 1 GiB by default. Under [`CountingAllocator`](super::CountingAllocator) all that the engines allocate
    /// counts, and otherwise only their large tables.
    pub memory: usize,
    /// At most this many engines run at once; by default one for each core. With 1, no thread is spawned.
    pub threads: Option<usize>,
    /// Bytes of the caller's stack that engines may use where no thread is spawned: 1 MiB by default. It limits the
    /// height of decision diagrams.
    pub stack: usize,
    pub cancel: Cancel,
    /// It is read only where `time` is set or the log records.
    pub clock: Clock,
    /// Collects the faults and statistics of every call that is made with these limits or a clone of them.
    pub log: Log,
}

impl Limits {
    /// How many comparisons may be written out where a formula becomes a condition on tokens.
    pub(crate) fn most_spelt_out(&self) -> usize {
        MOST_SPELT_OUT.min(self.memory / LIMIT_FOR_EACH_COMPARISON)
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            time: Some(Duration::from_secs(10)),
            work: None,
            memory: 1 << 30,
            threads: None,
            stack: 1 << 20,
            cancel: Cancel::default(),
            clock: Clock::default(),
            log: Log::default(),
        }
    }
}
