//! Runs the language server of `petrel-lsp` on stdio, with the system's threads and disk.

mod disk;
mod framing;
mod memory;
mod parent;
mod platform;
mod transport;

use std::io;
use std::process::ExitCode;

use crate::threads::STACK_BYTES;

/// Serves on stdio. As the protocol asks, the status is 0 only after a `shutdown`.
pub(crate) fn run(client_process: Option<u32>) -> ExitCode {
    crate::allocator::keep_at_most(1 << 20);
    let runtime =
        match tokio::runtime::Builder::new_current_thread().enable_time().thread_stack_size(STACK_BYTES).build() {
            Ok(runtime) => runtime,
            Err(error) => {
                eprintln!("error: the language server cannot start: {error}");
                return ExitCode::from(2);
            }
        };
    runtime.spawn(memory::release_when_quiet());
    let shut_down = runtime.block_on(transport::serve(client_process, io::stdin(), io::stdout()));
    runtime.shutdown_background();
    if shut_down { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
