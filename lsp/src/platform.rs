//! What the server needs from the program that it runs in.

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use futures::future::BoxFuture;
use petrel_analysis::Limits;
use petrel_ide::workspace::Job;
use tokio::sync::oneshot;

use crate::disk::Disk;

pub type OnNews = Arc<dyn Fn() + Send + Sync>;

/// None of the work that is handed over may run before the call returns, since the caller may hold a lock.
pub trait Platform: Send + Sync {
    /// Runs a task that never takes long between two waits.
    fn spawn(&self, task: BoxFuture<'static, ()>);

    fn sleep(&self, time: Duration) -> BoxFuture<'static, ()>;

    /// Runs work that a client is waiting for, and that takes too long for a task.
    fn offload(&self, work: Box<dyn FnOnce() + Send>);

    /// Runs slow work behind all else. It calls `on_news` when the job does, and once more when the job is gone.
    fn start(&self, job: Job, on_news: OnNews);

    /// The clock, threads and stack that offloaded work may use.
    fn limits(&self) -> Limits;

    /// Without one, the client is asked for the files that are not open.
    fn disk(&self) -> Option<&dyn Disk>;
}

/// A program has only one, so it need not be passed to every function that waits.
static PLATFORM: OnceLock<&'static dyn Platform> = OnceLock::new();

pub(crate) fn install(platform: &'static dyn Platform) {
    PLATFORM.get_or_init(|| platform);
}

pub(crate) fn current() -> &'static dyn Platform {
    *PLATFORM.get().expect("a connection installs the platform before all else")
}

pub(crate) fn spawn<T>(task: impl Future<Output = T> + Send + 'static) {
    current().spawn(Box::pin(async move { _ = task.await }));
}

pub(crate) async fn sleep(time: Duration) {
    current().sleep(time).await;
}

/// Gives `None` if the time passes first. A future that is ready wins even against no time at all.
pub(crate) async fn timeout<T>(time: Duration, future: impl Future<Output = T>) -> Option<T> {
    tokio::select! {
        biased;
        result = future => Some(result),
        () = sleep(time) => None,
    }
}

/// The work runs whether or not anybody waits for its result, which is `None` where it panics.
pub(crate) fn offload<T: Send + 'static, Work: FnOnce() -> T + Send + 'static>(
    work: Work,
) -> impl Future<Output = Option<T>> + use<T, Work> {
    let (sender, result) = oneshot::channel();
    current().offload(Box::new(move || _ = sender.send(work())));
    async move { result.await.ok() }
}
