//! Works through many files side by side, and hands over the results in the order of the files.
//!
//! Most nets need milliseconds, so each first gets a short attempt on one core, beside the others. A net that this does
//! not settle is taken up again alone, with every core and all the memory. So no verdict depends on what other files
//! were named.

use std::collections::HashMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver};
use std::sync::{PoisonError, RwLock};
use std::thread;
use std::time::Duration;

use super::Failure;
use super::effort::{Clock, Effort};
use super::input::Input;
use super::listed::Listed;
use crate::threads::STACK_BYTES;

/// A larger file is checked alone at once, since nothing limits the memory that reading it takes.
const LARGEST_ATTEMPTED: u64 = 1 << 20;

/// What has come of the work on one file.
pub(super) struct Attempt<T> {
    pub result: T,
    /// Whether more time or memory would change nothing.
    pub is_settled: bool,
}

enum FirstTry<T> {
    Settled(T),
    /// With the time that it has cost.
    Open(Duration),
}

pub(super) fn in_order<T: Send>(
    files: &[Listed],
    effort: &Effort,
    work: impl Fn(&Listed, &mut Clock) -> Attempt<T> + Sync,
    mut deliver: impl FnMut(T) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let width = effort.files_at_once().min(files.len());
    // With nothing to run beside it, a file is checked alone at once.
    let attempts_at_once = if width > 1 { width } else { 0 };
    effort.tune_allocator();
    // Attempts share the machine, and a file that is checked alone takes all of it.
    let (machine, next) = (RwLock::new(()), AtomicUsize::new(0));
    let first_try = |file: &Listed| {
        if !is_small_file(&file.input) {
            return FirstTry::Open(Duration::ZERO);
        }
        let _shared = machine.read().unwrap_or_else(PoisonError::into_inner);
        let mut clock = effort.start_attempt(width);
        match work(file, &mut clock) {
            Attempt { result, is_settled: true } if !clock.is_mostly_used() => FirstTry::Settled(result),
            _ => FirstTry::Open(clock.started.elapsed()),
        }
    };
    thread::scope(|scope| {
        let (sender, receiver) = mpsc::channel();
        for _ in 0..attempts_at_once {
            let (sender, next, first_try) = (sender.clone(), &next, &first_try);
            // Without the thread, its files are left to the others, or checked alone.
            let _ = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, move || {
                loop {
                    let position = next.fetch_add(1, Ordering::Relaxed);
                    let Some(file) = files.get(position) else { break };
                    if sender.send((position, first_try(file))).is_err() {
                        break;
                    }
                }
            });
        }
        drop(sender);
        let mut tries = Tries { receiver, early: HashMap::new() };
        files.iter().enumerate().try_for_each(|(position, file)| match tries.wait_for(position) {
            FirstTry::Settled(result) => deliver(result),
            FirstTry::Open(spent) => {
                let _whole = machine.write().unwrap_or_else(PoisonError::into_inner);
                deliver(work(file, &mut effort.start_after(spent)).result)
            }
        })
    })
}

/// Standard input and pipes can be read only once.
fn is_small_file(input: &Input) -> bool {
    !input.is_stdin() && input.path.metadata().is_ok_and(|found| found.is_file() && found.len() <= LARGEST_ATTEMPTED)
}

struct Tries<T> {
    receiver: Receiver<(usize, FirstTry<T>)>,
    /// Those that have come before their turn.
    early: HashMap<usize, FirstTry<T>>,
}

impl<T> Tries<T> {
    fn wait_for(&mut self, position: usize) -> FirstTry<T> {
        loop {
            if let Some(found) = self.early.remove(&position) {
                return found;
            }
            let Ok((other, found)) = self.receiver.recv() else { return FirstTry::Open(Duration::ZERO) };
            self.early.insert(other, found);
        }
    }
}
