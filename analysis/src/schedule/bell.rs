use std::sync::{Condvar, Mutex, PoisonError};
use std::time::Duration;

/// Tells the caller of an analysis that there is something new to look at.
#[derive(Default)]
pub(super) struct Bell {
    has_rung: Mutex<bool>,
    ringing: Condvar,
}

impl Bell {
    pub fn ring(&self) {
        *self.has_rung.lock().unwrap_or_else(PoisonError::into_inner) = true;
        self.ringing.notify_one();
    }

    /// Whether it has rung since the last look.
    pub fn has_rung(&self) -> bool {
        std::mem::take(&mut self.has_rung.lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// Like [`has_rung`](Self::has_rung), after waiting at most so long for it.
    pub fn rings_within(&self, patience: Duration) -> bool {
        let has_rung = self.has_rung.lock().unwrap_or_else(PoisonError::into_inner);
        let waited = self.ringing.wait_timeout_while(has_rung, patience, |has_rung| !*has_rung);
        std::mem::take(&mut waited.unwrap_or_else(PoisonError::into_inner).0)
    }
}
