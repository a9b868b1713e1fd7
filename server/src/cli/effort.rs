//! The time, memory and threads that a command may use.

use std::num::NonZeroUsize;
use std::sync::Once;
use std::time::{Duration, Instant};

use petrel_analysis::{Limits, Log};
use petrel_ide::model::Model;

use super::{output, stats};
use crate::allocator;

/// Even the shortest timeout leaves this long to read the file.
const TIME_TO_READ: Duration = Duration::from_millis(100);
/// Each engine has a thread, and so a heap. One part in so many of the memory limit may lie unused in each.
const SPARE_PART_OF_A_HEAP: usize = 256;
/// What a report takes for each node, and twice for each claim, as measured by `benches/limits.rs`.
const REPORT_BYTES_FOR_EACH_ITEM: usize = 600;
/// To stop the engines on a large net, and then to print its report, each take about the time to read it divided by this.
const WINDING_UP: u32 = 8;
/// How long past the timeout a result is waited for that has no partial one to stand in for it.
const GRACE: Duration = Duration::from_millis(200);
/// A file's first attempt, beside others, may take the timeout divided by this.
const PART_FOR_AN_ATTEMPT: u32 = 8;
/// No more files are checked at once than can each have this much memory.
const LEAST_MEMORY_OF_AN_ATTEMPT: usize = 32 << 20;

#[derive(clap::Args)]
pub(super) struct Effort {
    /// Wall time for one whole file; what is still open then is unknown
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    timeout: Duration,
    /// Memory for the analysis, in MiB or with a unit such as 4G
    #[arg(long, value_name = "SIZE", default_value = "1G", value_parser = bytes)]
    memory: usize,
    /// Run at most this many engines, or files, at once; with 1, every run prints the same [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// Print what each engine spent and found, on standard error
    #[arg(long)]
    stats: bool,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    const CENTURY: f64 = 3.2e9;
    let seconds = text.parse().ok().filter(|seconds: &f64| *seconds >= 0.0);
    seconds.map(|seconds| Duration::from_secs_f64(seconds.min(CENTURY))).ok_or("give seconds, such as 10 or 0.5")
}

fn bytes(text: &str) -> Result<usize, &'static str> {
    let (digits, unit) = text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let shift = match unit.trim().to_ascii_lowercase().as_str() {
        "k" | "kb" | "kib" => Some(10),
        "" | "m" | "mb" | "mib" => Some(20),
        "g" | "gb" | "gib" => Some(30),
        _ => None,
    };
    let size = digits.parse().ok().zip(shift).map(|(count, shift): (usize, u32)| count.saturating_mul(1 << shift));
    size.ok_or("give a whole number of MiB, or one with a unit, such as 512M or 4G")
}

impl Effort {
    /// Call this before any other thread starts. Starting a clock does it too.
    pub fn tune_allocator(&self) {
        static TUNED: Once = Once::new();
        TUNED.call_once(|| allocator::keep_at_most(self.memory / SPARE_PART_OF_A_HEAP));
    }

    pub fn files_at_once(&self) -> usize {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        cores.min(self.threads.map_or(usize::MAX, usize::from)).min(self.memory / LEAST_MEMORY_OF_AN_ATTEMPT)
    }

    /// The clock of a short attempt on one core, which is one of so many at once.
    pub fn start_attempt(&self, at_once: usize) -> Clock {
        let mut clock = Clock { timeout: self.timeout / PART_FOR_AN_ATTEMPT, is_one_of_many: true, ..self.start() };
        (clock.limits.memory, clock.limits.threads) = (self.memory / at_once, Some(1));
        clock
    }

    /// The clock of a file on which an attempt has already spent some time.
    pub fn start_after(&self, spent: Duration) -> Clock {
        Clock { timeout: self.timeout.saturating_sub(spent), ..self.start() }
    }

    pub fn start(&self) -> Clock {
        self.tune_allocator();
        let mut limits = crate::threads::limits();
        (limits.memory, limits.threads) = (self.memory, self.threads.map(usize::from));
        limits.log = if self.stats { Log::with_stats() } else { Log::default() };
        Clock {
            started: Instant::now(),
            timeout: self.timeout,
            reading: Duration::ZERO,
            limits,
            shows_stats: self.stats,
            is_one_of_many: false,
        }
    }
}

/// The timeout of one file. To wind up takes longer the larger the net is, and the time that it took to read tells how
/// large that is.
#[derive(Clone)]
pub(super) struct Clock {
    pub started: Instant,
    timeout: Duration,
    reading: Duration,
    /// All but the time.
    limits: Limits,
    shows_stats: bool,
    /// Whether other files are being worked on at the same time.
    pub is_one_of_many: bool,
}

impl Clock {
    /// A file that takes longer could not be reported on in time.
    pub fn end_of_reading(&self) -> Instant {
        self.started + (self.timeout / 4 * 3).max(TIME_TO_READ)
    }

    /// Call this as soon as the file is read.
    pub fn note_reading(&mut self) {
        self.reading = self.started.elapsed();
    }

    /// The engines count their own memory, but not the reports on their way and the words made of them, which grow with
    /// the model. What would not fit in the slack above the limit is taken from the engines.
    pub fn reserve_memory_for(&mut self, model: &Model) {
        let items = model.map().places.len() + model.map().transitions.len() + 2 * model.claims().len();
        let (memory, needed) = (self.limits.memory, items * REPORT_BYTES_FOR_EACH_ITEM);
        self.limits.memory = memory.saturating_sub(needed.saturating_sub(memory / 8)).max(memory / 4);
    }

    /// When printing must begin.
    pub fn end_of_waiting(&self) -> Instant {
        self.started + self.timeout.saturating_sub(self.reading / WINDING_UP)
    }

    pub fn last_moment(&self) -> Instant {
        self.end_of_waiting() + GRACE
    }

    /// The clock for a first step that may take one part in `divisor` of the time that is left.
    pub fn part(&self, divisor: u32) -> Self {
        let left = self.end_of_waiting().saturating_duration_since(Instant::now());
        Self { timeout: self.timeout - (left - left / divisor), ..self.clone() }
    }

    /// The limits for work that starts now. They leave the engines a moment to stop.
    pub fn left(&self) -> Limits {
        let to_stop = (self.timeout / 20).min(Duration::from_millis(30)) + self.reading / WINDING_UP;
        let mut limits = self.limits.clone();
        limits.time = Some(self.end_of_waiting().saturating_duration_since(Instant::now() + to_stop));
        limits
    }

    /// What the engines have done and got wrong, in all the work on this file.
    pub fn log(&self) -> &Log {
        &self.limits.log
    }

    /// Empty without `--stats`.
    pub fn stats(&self, file: &str) -> String {
        if self.shows_stats { stats::table(file, self.log().stats()) } else { String::new() }
    }

    pub fn print_stats(&self, file: &str) {
        output::eprint(&self.stats(file));
    }

    pub fn is_used_up(&self) -> bool {
        self.left().time == Some(Duration::ZERO)
    }

    pub fn is_mostly_used(&self) -> bool {
        self.started.elapsed() > self.timeout / 2
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_take_units_and_default_to_mebibytes() {
        assert_eq!(["64", "2G", "512 KiB"].map(bytes), [Ok(64 << 20), Ok(2 << 30), Ok(512 << 10)]);
        assert!(["", "G", "1.5G", "-1", "3 parsecs"].map(bytes).iter().all(Result::is_err));
    }

    #[test]
    fn timeouts_are_fractions_that_never_overflow() {
        assert_eq!(seconds("0.25"), Ok(Duration::from_millis(250)));
        assert_eq!(seconds("inf"), seconds("1e300"));
        assert!(["-1", "NaN", "soon"].map(seconds).iter().all(Result::is_err));
    }
}
