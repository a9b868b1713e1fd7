use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

/// Tells the time since some fixed moment. The default is the system's; a platform that has none brings its own.
#[derive(Clone)]
pub struct Clock(Arc<dyn Fn() -> Duration + Send + Sync>);

impl Clock {
    /// `now` must never run backwards. A program with one thread may do other work in it, even another analysis,
    /// which must not be given a report of the one that waits for the clock as its
    /// [`earlier`](crate::Options::earlier).
    pub fn new(now: impl Fn() -> Duration + Send + Sync + 'static) -> Self {
        Self(Arc::new(now))
    }

    pub fn now(&self) -> Duration {
        super::heap::uncounted(|| (self.0)())
    }
}

impl Default for Clock {
    #[expect(clippy::disallowed_types, reason = "this is the one place that reads the system's clock")]
    fn default() -> Self {
        static START: OnceLock<std::time::Instant> = OnceLock::new();
        Self::new(|| START.get_or_init(std::time::Instant::now).elapsed())
    }
}

// To read a clock changes nothing that a panic could leave half done.
impl UnwindSafe for Clock {}
impl RefUnwindSafe for Clock {}

impl fmt::Debug for Clock {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Clock")
    }
}
