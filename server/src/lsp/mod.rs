//! The language server: the protocol, the open documents, and the work that runs behind them.

mod capabilities;
mod custom;
mod document;
mod editor;
mod fix_command;
mod framing;
mod handlers;
mod ids;
mod imports;
mod leniency;
mod memory;
mod outline;
mod parent;
mod picture;
mod play;
mod positions;
mod project;
mod publisher;
mod render;
mod server;
mod settings;
mod snapshot;
mod states;
mod trace;
mod transport;
mod uris;
mod workers;

use std::io;
use std::process::ExitCode;

use tower_lsp_server::LspService;

use self::server::Server;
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
    let service = LspService::build(Server::new)
        .custom_method("petrel/net", Server::net)
        .custom_method("petrel/nodesAt", Server::nodes_at)
        .custom_method("petrel/witnesses", Server::witnesses)
        .custom_method("petrel/play", Server::play)
        .custom_method("petrel/convert", Server::convert)
        .custom_method("petrel/states", Server::states)
        .custom_method("petrel/trace", Server::trace)
        .finish();
    runtime.spawn(memory::release_when_quiet());
    let shut_down = runtime.block_on(transport::serve(service, client_process, io::stdin(), io::stdout()));
    runtime.shutdown_background();
    if shut_down { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
