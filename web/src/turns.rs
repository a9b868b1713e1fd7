//! Shares the one thread between messages and jobs.
//!
//! A job cannot be set aside, since there is no second stack. But it reads its clock every tenth of a millisecond or so.
//! The clock is therefore where the server hears the client, answers requests and runs more urgent jobs, all on top of
//! the job's own stack. An edit cancels the job from there, as it would from another thread.
//!
//! A host that cannot listen during a step gets the thread back instead: an analysis is stopped after a slice of time,
//! and starts again with a longer one. For an edit during a long slice, the host replaces the whole worker.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::time::Duration;

use petrel_analysis::{Cancel, Clock, Limits};
use serde_json::json;

use crate::inbox::{self, Mail};
use crate::jobs::{self, Rank, Waiting};
use crate::{host, tasks};

const LISTEN_EVERY: Duration = Duration::from_millis(3);
const FIRST_SLICE: Duration = Duration::from_millis(60);
const SLICE_GROWTH: u32 = 4;
/// After a slice, the client gets this long for each next request.
const REST: Duration = Duration::from_millis(20);

/// The calls of WebAssembly also fill the JavaScript engine's stack, which is as small as 512 KiB in some browsers.
/// A job that runs inside another gets a quarter of what that one has.
const STACK_BYTES: usize = 512 << 10;

type Work = Box<dyn FnOnce() + Send>;

thread_local! {
    static OFFLOADED: RefCell<VecDeque<Work>> = RefCell::default();
    /// From the outermost job inwards.
    static RUNNING: RefCell<Vec<Rank>> = RefCell::default();
    /// How many pieces of offloaded work run inside one another.
    static ANSWERING: Cell<usize> = const { Cell::new(0) };
    static LISTENED: Cell<Duration> = const { Cell::new(Duration::ZERO) };
    /// All the time for which jobs have stood still. No job's clock counts it.
    static LENT: Cell<Duration> = const { Cell::new(Duration::ZERO) };
    static SLICE: Cell<Duration> = const { Cell::new(FIRST_SLICE) };
    static RESTS_UNTIL: Cell<Duration> = const { Cell::new(Duration::ZERO) };
}

pub(crate) fn offload(work: Work) {
    OFFLOADED.with_borrow_mut(|queue| queue.push_back(work));
}

/// Gives the time after which there is more to do without a message, if there will be.
pub(crate) fn step() -> Option<Duration> {
    answer();
    if host::now() >= RESTS_UNTIL.get() && start_a_job() {
        answer();
    }
    let next_job = jobs::any_waits().then(|| RESTS_UNTIL.get());
    let due = next_job.into_iter().chain(tasks::next_timer()).min()?;
    Some(due.saturating_sub(host::now()))
}

/// Does all that is due but for the jobs.
fn answer() {
    loop {
        listen();
        tasks::run();
        let Some(work) = OFFLOADED.with_borrow_mut(VecDeque::pop_front) else { return };
        ANSWERING.set(ANSWERING.get() + 1);
        work();
        ANSWERING.set(ANSWERING.get() - 1);
    }
}

fn listen() {
    if host::now() >= LISTENED.get() + LISTEN_EVERY {
        host::listen();
        LISTENED.set(host::now());
    }
    match inbox::collect() {
        Mail::NewText => {
            SLICE.set(FIRST_SLICE);
            RESTS_UNTIL.set(Duration::ZERO);
        }
        Mail::Other if host::now() < RESTS_UNTIL.get() => RESTS_UNTIL.set(host::now() + REST),
        Mail::Other | Mail::None => {}
    }
}

/// Runs a job to its end, and returns whether any could start.
fn start_a_job() -> bool {
    let Some(Waiting { job, on_news, .. }) = RUNNING.with_borrow(|running| jobs::take(running)) else { return false };
    let end = host::now().saturating_add(SLICE.get());
    let slice = job.interrupter().filter(|_| !host::can_listen()).map(|flag| Slice { end, flag });
    let limits = limits_within(slice);
    RUNNING.with_borrow_mut(|running| running.push(Rank::of(&job)));
    job.run(&limits, &*on_news);
    RUNNING.with_borrow_mut(Vec::pop);
    on_news();
    // Those of an analysis are diagnostics too, but those of a sweep or a repair belong to no line.
    for fault in limits.log.faults() {
        let params = json!({"type": 1, "message": format!("error[internal]: {fault}")});
        host::send(&json!({"jsonrpc": "2.0", "method": "window/logMessage", "params": params}).to_string());
    }
    true
}

struct Slice {
    end: Duration,
    flag: Cancel,
}

impl Slice {
    fn stop_if_over(&self, now: Duration) {
        if now >= self.end && !self.flag.is_cancelled() {
            self.flag.cancel();
            SLICE.set(SLICE.get().saturating_mul(SLICE_GROWTH));
            RESTS_UNTIL.set(now + REST);
        }
    }
}

/// For a search that a request runs itself.
pub(crate) fn limits() -> Limits {
    limits_within(None)
}

fn limits_within(slice: Option<Slice>) -> Limits {
    let mut limits = Limits::default();
    (limits.threads, limits.stack) = (Some(1), STACK_BYTES >> (2 * RUNNING.with_borrow(Vec::len)));
    limits.clock = Clock::new(move || {
        let now = host::now();
        slice.iter().for_each(|slice| slice.stop_if_over(now));
        let own_time = now.saturating_sub(LENT.get());
        if now >= LISTENED.get() + LISTEN_EVERY && !tasks::is_polling() {
            lend_the_thread(now);
        }
        own_time
    });
    limits
}

fn lend_the_thread(since: Duration) {
    let lent = LENT.get();
    // Searches for requests may pile up, and the stack would not hold them all. An edit still ends the innermost.
    if ANSWERING.get() > 1 {
        listen();
        tasks::run();
    } else {
        answer();
    }
    if ANSWERING.get() == 0 && start_a_job() {
        answer();
    }
    LENT.set(lent + host::now().saturating_sub(since));
}
