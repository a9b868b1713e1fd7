//! Results that are worked out once, when somebody first asks for them.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::Poll;

use petrel_analysis::{Cancel, Limits};

use super::job::{Allowance, Job};

/// What is behind these locks is whole after every statement, so a panic elsewhere does it no harm.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

enum State<T> {
    /// Somebody may ask for it soon.
    Foreseen,
    Wanted,
    Started,
    Found(Arc<T>),
    Failed,
}

type Entries<K, T> = Arc<Mutex<Vec<(K, State<T>)>>>;

pub(super) struct Memo<K, T> {
    entries: Entries<K, T>,
    /// Once this is set, what is missing will never come.
    cancel: Cancel,
}

impl<K: Clone + PartialEq + Send + 'static, T: Send + Sync + 'static> Memo<K, T> {
    pub fn new(cancel: &Cancel) -> Self {
        Self { entries: Entries::default(), cancel: cancel.clone() }
    }

    /// The result, or `None` where the work failed or was cancelled. While it is pending, its job is due.
    pub fn ask(&self, key: &K) -> Poll<Option<Arc<T>>> {
        self.foresee(key);
        let mut entries = lock(&self.entries);
        match entries.iter_mut().find(|(known, _)| known == key).map(|(_, state)| state) {
            Some(State::Found(result)) => Poll::Ready(Some(Arc::clone(result))),
            Some(State::Failed) | None => Poll::Ready(None),
            _ if self.cancel.is_cancelled() => Poll::Ready(None),
            Some(State::Started) => Poll::Pending,
            Some(state) => {
                *state = State::Wanted;
                Poll::Pending
            }
        }
    }

    /// Makes the job for a key due, behind all that somebody is waiting for.
    pub fn foresee(&self, key: &K) {
        let mut entries = lock(&self.entries);
        if entries.iter().all(|(known, _)| known != key) {
            entries.push((key.clone(), State::Foreseen));
        }
    }

    /// The job for the most pressing key, if any is due.
    pub fn next_job(&self, allowance: Allowance, work: impl FnOnce(&K, &Limits) -> T + Send + 'static) -> Option<Job> {
        let mut entries = lock(&self.entries);
        let wanted = entries.iter().position(|(_, state)| matches!(state, State::Wanted));
        let foreseen = || entries.iter().position(|(_, state)| matches!(state, State::Foreseen));
        let index = wanted.or_else(foreseen).filter(|_| !self.cancel.is_cancelled())?;
        entries[index].1 = State::Started;
        let (key, promise) =
            (entries[index].0.clone(), Promise { entries: Arc::clone(&self.entries), index, result: None });
        Some(Job::new(allowance, &self.cancel, move |limits, _| {
            let result = work(&key, limits);
            if !limits.cancel.is_cancelled() {
                promise.keep(result);
            }
        }))
    }
}

/// Settles its entry when it is dropped, whichever way the job ended.
struct Promise<K, T> {
    entries: Entries<K, T>,
    index: usize,
    result: Option<T>,
}

impl<K, T> Promise<K, T> {
    fn keep(mut self, result: T) {
        self.result = Some(result);
    }
}

impl<K, T> Drop for Promise<K, T> {
    fn drop(&mut self) {
        let state = self.result.take().map_or(State::Failed, |result| State::Found(Arc::new(result)));
        lock(&self.entries)[self.index].1 = state;
    }
}
