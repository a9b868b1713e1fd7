//! The main thread reads and formats nested texts, and Windows gives it an eighth of the stack that Unix does.

use std::panic::resume_unwind;
use std::thread;

use crate::threads::STACK_BYTES;

/// Does the work on this thread if its stack is large enough, and else on one like the workers.
pub(super) fn with_enough<T: Send + 'static>(work: fn() -> T) -> T {
    if is_small()
        && let Ok(thread) = thread::Builder::new().name("main".to_owned()).stack_size(STACK_BYTES).spawn(work)
    {
        return thread.join().unwrap_or_else(|panic| resume_unwind(panic));
    }
    work()
}

#[cfg(unix)]
fn is_small() -> bool {
    use rustix::process::{Resource, getrlimit};

    getrlimit(Resource::Stack).current.is_some_and(|bytes| bytes < STACK_BYTES as u64 / 4)
}

#[cfg(not(unix))]
fn is_small() -> bool {
    true
}
