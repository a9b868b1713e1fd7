//! The language server of `petrel-lsp` as WebAssembly, on one thread. `web/host` loads it. This Rust API is internal.
//!
//! It is empty on other targets, where its imports do not exist. Clippy links nothing, and so reads it on any target.

#![cfg(any(target_family = "wasm", clippy))]

mod host;
mod inbox;
mod jobs;
mod platform;
mod tasks;
mod turns;

use std::cell::Cell;

use petrel_analysis::CountingAllocator;
use petrel_lsp::Connection;

use self::platform::OneThread;

/// With this, the memory limit holds for all that the engines allocate.
#[global_allocator]
static ALLOCATOR: CountingAllocator = CountingAllocator::new();

thread_local! {
    static HAS_STARTED: Cell<bool> = const { Cell::new(false) };
}

/// Handles the messages that wait, and runs at most one job. Gives the milliseconds after which to call it again, unless
/// a message comes first. They may be infinite.
#[expect(unsafe_code, reason = "an export has a name that the compiler cannot check")]
// SAFETY: nothing else in the module has this name.
#[unsafe(no_mangle)]
pub extern "C" fn step() -> f64 {
    if !HAS_STARTED.replace(true) {
        // A panic cannot be caught here. It ends the instance, and the host says why.
        std::panic::set_hook(Box::new(|panic| host::tell_of_panic(&panic.to_string())));
        tasks::spawn(inbox::deliver(Connection::open(&OneThread, |message| host::send(&message))));
    }
    turns::step().map_or(f64::INFINITY, |wait| wait.as_secs_f64() * 1000.0)
}
