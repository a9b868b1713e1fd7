mod allocator;
mod cli;
mod files;
mod lsp;
mod threads;

/// With this, `--memory` holds for all that the engines allocate.
#[global_allocator]
static ALLOCATOR: petrel_analysis::CountingAllocator = petrel_analysis::CountingAllocator::new();

fn main() -> std::process::ExitCode {
    cli::run()
}
