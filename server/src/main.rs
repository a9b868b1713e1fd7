mod cli;
mod convert;
mod diagnostics;
mod ide;
mod lsp;
mod model;
mod positions;
mod reach;
mod repair;
mod sweep;
mod wording;

fn main() -> std::process::ExitCode {
    cli::run()
}
