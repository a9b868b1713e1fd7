//! Work on another thread, so that a command ends on time whatever that thread is doing.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::ProgressBar;

use super::effort::Clock;
use super::{Failure, output};
use crate::threads::STACK_BYTES;

/// A thread that sends results, and a spinner for whoever waits long for them.
pub(super) struct Worker<T> {
    results: Receiver<T>,
    spinner: ProgressBar,
    started: Instant,
    is_one_of_many: bool,
}

pub(super) enum Silence {
    /// The thread goes on until the process ends, unless its work can be cancelled.
    Late,
    /// The thread has ended, or panicked.
    Ended,
}

impl<T: Send + 'static> Worker<T> {
    pub fn start(
        message: String,
        clock: &Clock,
        work: impl FnOnce(&dyn Fn(T)) + Send + 'static,
    ) -> Result<Self, Failure> {
        let (sender, results) = mpsc::channel();
        let spawned =
            thread::Builder::new().stack_size(STACK_BYTES).spawn(move || work(&|result| _ = sender.send(result)));
        spawned.map_err(|error| Failure::trouble(format!("cannot start a thread: {error}")))?;
        // Several spinners would write over each other, and over the results.
        let spinner =
            if clock.is_one_of_many { ProgressBar::hidden() } else { output::spinner().with_message(message) };
        Ok(Self { results, spinner, started: clock.started, is_one_of_many: clock.is_one_of_many })
    }

    pub fn next(&self, deadline: Option<Instant>) -> Result<T, Silence> {
        loop {
            let left = deadline.map_or(Duration::MAX, |deadline| deadline.saturating_duration_since(Instant::now()));
            match self.results.recv_timeout(left.min(output::PATIENCE / 3)) {
                Ok(result) => return Ok(result),
                Err(RecvTimeoutError::Disconnected) => return Err(Silence::Ended),
                Err(RecvTimeoutError::Timeout) if left.is_zero() => return Err(Silence::Late),
                Err(RecvTimeoutError::Timeout) if self.started.elapsed() > output::PATIENCE => self.spinner.tick(),
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
    }

    /// Changes what the spinner says, if it shows.
    pub fn say(&self, message: impl FnOnce() -> String) {
        if self.started.elapsed() > output::PATIENCE {
            self.spinner.set_message(message());
        }
    }
}

/// The next step runs on another thread, which could not use what this one has freed. Among many small files that
/// is little, and to give it back would hold up the other threads.
impl<T> Drop for Worker<T> {
    fn drop(&mut self) {
        if !self.is_one_of_many {
            crate::allocator::release();
        }
    }
}

/// What a worker has found up to now, which stands in for its result if that is late. Clones share it.
#[derive(Clone)]
pub(super) struct SoFar<T>(Arc<Mutex<T>>);

impl<T> SoFar<T> {
    pub fn new(nothing_yet: T) -> Self {
        Self(Arc::new(Mutex::new(nothing_yet)))
    }

    pub fn lock(&self) -> MutexGuard<'_, T> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub(super) fn defect() -> Failure {
    Failure::trouble("a defect in petrel stopped its work")
}

/// The result of work that keeps to the clock's limits, or `None` if it is late all the same.
pub(super) fn in_time<T: Send + 'static>(
    message: String,
    clock: &Clock,
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<Option<T>, Failure> {
    match Worker::start(message, clock, |tell| tell(work()))?.next(Some(clock.last_moment())) {
        Ok(result) => Ok(Some(result)),
        Err(Silence::Late) => Ok(None),
        Err(Silence::Ended) => Err(defect()),
    }
}
