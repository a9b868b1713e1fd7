//! Polls the server's tasks, and keeps their timers.

use std::cell::RefCell;
use std::time::Duration;

use futures::channel::oneshot;
use futures::executor::{LocalPool, LocalSpawner};
use futures::task::LocalSpawnExt;

use crate::host;

struct Timer {
    due: Duration,
    /// To drop this wakes the sleeper.
    alarm: oneshot::Sender<()>,
}

struct Executor {
    pool: RefCell<LocalPool>,
    spawner: LocalSpawner,
}

thread_local! {
    static EXECUTOR: Executor = {
        let pool = LocalPool::new();
        Executor { spawner: pool.spawner(), pool: RefCell::new(pool) }
    };
    static TIMERS: RefCell<Vec<Timer>> = RefCell::default();
}

pub(crate) fn spawn(task: impl Future<Output = ()> + 'static) {
    EXECUTOR.with(|executor| executor.spawner.spawn_local(task)).expect("the pool is never dropped");
}

pub(crate) fn sleep(time: Duration) -> impl Future<Output = ()> {
    let (alarm, rung) = oneshot::channel();
    TIMERS.with_borrow_mut(|timers| timers.push(Timer { due: host::now().saturating_add(time), alarm }));
    async move { _ = rung.await }
}

/// Whether the caller runs inside a task, where no other can be polled.
pub(crate) fn is_polling() -> bool {
    EXECUTOR.with(|executor| executor.pool.try_borrow().is_err())
}

/// Polls until every task waits.
pub(crate) fn run() {
    let now = host::now();
    TIMERS.with_borrow_mut(|timers| timers.retain(|timer| timer.due > now && !timer.alarm.is_canceled()));
    EXECUTOR.with(|executor| executor.pool.borrow_mut().run_until_stalled());
}

/// When the first timer is due that somebody still waits for.
pub(crate) fn next_timer() -> Option<Duration> {
    TIMERS.with_borrow(|timers| timers.iter().filter(|timer| !timer.alarm.is_canceled()).map(|timer| timer.due).min())
}
