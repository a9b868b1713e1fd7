//! Slow work for a shell to run.

use std::sync::Arc;
use std::time::Duration;

use petrel_analysis::{Cancel, Limits};

/// What one analysis may use.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Allowance {
    pub time: Duration,
    pub memory: usize,
}

impl Default for Allowance {
    fn default() -> Self {
        let limits = Limits::default();
        Self { time: limits.time.unwrap_or(Duration::MAX), memory: limits.memory }
    }
}

impl Allowance {
    pub(super) fn at_most(self, time: Duration) -> Self {
        Self { time: self.time.min(time), ..self }
    }

    /// `platform` brings the clock and the number of threads.
    pub(super) fn limits(self, platform: &Limits, cancel: &Cancel) -> Limits {
        let mut limits = platform.clone();
        (limits.time, limits.memory, limits.cancel) = (Some(self.time), self.memory, cancel.clone());
        limits
    }
}

/// It is given its limits, and a function to call whenever it has found more.
type Work = Box<dyn FnOnce(&Limits, &dyn Fn()) + Send>;

/// Leaves its result in the snapshot or analysis that it is for. A job that panics or is dropped counts as failed, so
/// nobody waits for it in vain.
pub struct Job {
    work: Work,
    allowance: Allowance,
    cancel: Cancel,
    is_analysis: bool,
    /// The queue sees by this that the job has not ended.
    _alive: Arc<()>,
}

/// The queue's end of a job.
pub(super) struct Handle {
    cancel: Cancel,
    alive: std::sync::Weak<()>,
}

impl Job {
    pub(super) fn new(
        allowance: Allowance,
        cancel: &Cancel,
        work: impl FnOnce(&Limits, &dyn Fn()) + Send + 'static,
    ) -> Self {
        Self { work: Box::new(work), allowance, cancel: cancel.clone(), is_analysis: false, _alive: Arc::default() }
    }

    pub(super) fn for_verdicts(self) -> Self {
        Self { is_analysis: true, ..self }
    }

    /// The longest that it may take.
    pub fn time(&self) -> Duration {
        self.allowance.time
    }

    /// For a job that looks for verdicts, a flag that stops it with no harm done: what it has found stays, and its
    /// analysis is due again. Other jobs would fail for good, and have none.
    pub fn interrupter(&self) -> Option<Cancel> {
        self.is_analysis.then(|| self.cancel.clone())
    }

    pub(super) fn handle(&self) -> Handle {
        Handle { cancel: self.cancel.clone(), alive: Arc::downgrade(&self._alive) }
    }

    /// Takes the clock and the number of threads from `platform`, and calls `on_news` whenever more is known. The end
    /// of a job is news too, for which the shell need not be called.
    pub fn run(self, platform: &Limits, on_news: &dyn Fn()) {
        (self.work)(&self.allowance.limits(platform, &self.cancel), on_news);
    }
}

impl Handle {
    /// A cancelled job ends in a moment, so others need not wait for it.
    pub fn is_at_work(&self) -> bool {
        self.alive.strong_count() > 0 && !self.cancel.is_cancelled()
    }

    pub fn cancel(&self) {
        self.cancel.cancel();
    }
}
