//! Slow work that a request may want: it runs once for each key, one job at a time, on a thread of its own.

use std::collections::HashMap;
use std::hash::Hash;
use std::sync::{Arc, Mutex, PoisonError};

use futures::FutureExt;
use futures::future::{BoxFuture, Shared};
use petrel_analysis::{Cancel, Limits};
use tokio::sync::Semaphore;

use super::background;
use super::settings::Allowance;

/// Gives `None` where the work panicked or was cancelled.
pub(super) type Job<T> = Shared<BoxFuture<'static, Option<Arc<T>>>>;

/// Cancels when it is dropped.
#[derive(Default)]
pub(super) struct CancelGuard(pub Cancel);

impl Drop for CancelGuard {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

pub(super) struct Jobs<K, T> {
    started: Mutex<HashMap<K, Job<T>>>,
    turn: Arc<Semaphore>,
    cancel: Cancel,
}

impl<K: Eq + Hash, T: Send + Sync + 'static> Jobs<K, T> {
    pub fn new(cancel: &Cancel) -> Self {
        Self { started: Mutex::default(), turn: Arc::new(Semaphore::new(1)), cancel: cancel.clone() }
    }

    /// The job for a key. It goes on when nobody waits for it, so that the next request finds its result.
    pub fn get(&self, key: K, allowance: Allowance, work: impl FnOnce(&Limits) -> T + Send + 'static) -> Job<T> {
        let mut started = self.started.lock().unwrap_or_else(PoisonError::into_inner);
        let start = || {
            let (turn, limits) = (Arc::clone(&self.turn), allowance.limits(&self.cancel));
            let task = tokio::spawn(async move {
                let _turn = turn.acquire().await.ok().filter(|_| !limits.cancel.is_cancelled())?;
                let work = move || Some(Arc::new(work(&limits))).filter(|_| !limits.cancel.is_cancelled());
                background::run(work).await?
            });
            task.map(|result| result.ok().flatten()).boxed().shared()
        };
        started.entry(key).or_insert_with(start).clone()
    }
}
