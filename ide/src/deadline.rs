//! One end for a task that makes several calls to the analysis, each of which counts time from its own start.

use std::time::Duration;

use petrel_analysis::Limits;

#[derive(Clone, Debug)]
pub struct Deadline {
    limits: Limits,
    started: Duration,
}

impl Deadline {
    /// Starts the time of `limits` now.
    pub fn start(limits: &Limits) -> Self {
        Self { limits: limits.clone(), started: limits.clock.now() }
    }

    pub fn elapsed(&self) -> Duration {
        self.limits.clock.now().saturating_sub(self.started)
    }

    /// The limits for a call that may use all the time that is left.
    pub fn rest(&self) -> Limits {
        self.percent(100)
    }

    /// The limits for a call that must leave time for later ones.
    pub fn percent(&self, percent: u32) -> Limits {
        let mut limits = self.limits.clone();
        limits.time = limits.time.map(|time| time.saturating_sub(self.elapsed()) / 100 * percent);
        limits
    }

    /// Whether a step that takes this long, and cannot be stopped, would still end in time.
    pub(crate) fn allows(&self, step: Duration) -> bool {
        !self.limits.cancel.is_cancelled() && self.limits.time.is_none_or(|time| self.elapsed() + step < time)
    }

    pub(crate) fn is_over(&self) -> bool {
        !self.allows(Duration::ZERO)
    }
}
