use std::collections::BTreeSet;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crate::query::{Fault, Property};

/// A sweep may meet the same fault at thousands of values, and the first few tell all.
const MOST_FAULTS: usize = 16;

/// What happened in the course of some analyses. Clones share one log. By default it keeps the faults alone.
#[derive(Clone, Debug, Default)]
pub struct Log {
    entries: Arc<Mutex<Entries>>,
    has_stats: bool,
    work: Arc<AtomicU64>,
}

#[derive(Debug, Default)]
struct Entries {
    faults: Vec<Fault>,
    stats: Vec<EngineStats>,
}

/// What one engine spent and found, added up over all its runs.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct EngineStats {
    pub engine: &'static str,
    /// Which net it ran on, where that is not the one that was given: "reduced", for instance.
    pub net: &'static str,
    /// How often it was started. On one thread, an engine starts again at each of its turns.
    pub runs: u64,
    pub work: u64,
    /// The time for which it had a core.
    pub time: Duration,
    pub finds: Finds,
}

/// What an engine was the first to find, with what followed from that.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finds {
    pub verdicts: BTreeSet<Property>,
    /// Goals, formulas and numbers that it settled.
    pub claims: u64,
    /// Transitions that it showed to fire, or to be dead.
    pub transitions: u64,
    /// Bounds on places that it found or lowered.
    pub bounds: u64,
}

impl Log {
    /// A log that also keeps what each engine spent and found.
    pub fn with_stats() -> Self {
        Self { has_stats: true, ..Self::default() }
    }

    pub fn faults(&self) -> Vec<Fault> {
        self.entries().faults.clone()
    }

    /// In the order in which the engines first ended.
    pub fn stats(&self) -> Vec<EngineStats> {
        self.entries().stats.clone()
    }

    /// The same log, with a count of [`work`](Self::work) of its own.
    pub(crate) fn fork(&self) -> Self {
        Self { work: Arc::default(), ..self.clone() }
    }

    /// What all engines have spent, whether or not statistics are kept.
    pub(crate) fn work(&self) -> u64 {
        self.work.load(Relaxed)
    }

    pub(crate) fn has_stats(&self) -> bool {
        self.has_stats
    }

    pub(crate) fn add_fault(&self, fault: &Fault) {
        let faults = &mut self.entries().faults;
        if faults.len() < MOST_FAULTS && !faults.contains(fault) {
            faults.push(fault.clone());
        }
    }

    pub(crate) fn add_run(&self, run: EngineStats) {
        self.work.fetch_add(run.work, Relaxed);
        if !self.has_stats {
            return;
        }
        let stats = &mut self.entries().stats;
        let Some(total) = stats.iter_mut().find(|total| (total.engine, total.net) == (run.engine, run.net)) else {
            return stats.push(run);
        };
        total.runs += run.runs;
        total.work = total.work.saturating_add(run.work);
        total.time += run.time;
        total.finds.verdicts.extend(run.finds.verdicts);
        total.finds.claims += run.finds.claims;
        total.finds.transitions += run.finds.transitions;
        total.finds.bounds += run.finds.bounds;
    }

    fn entries(&self) -> MutexGuard<'_, Entries> {
        self.entries.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
