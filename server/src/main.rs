mod cli;
mod diagnostics;
#[cfg(test)]
mod ide;
#[cfg(test)]
mod lsp;
mod model;
mod positions;
mod repair;
mod wording;

fn main() -> std::process::ExitCode {
    cli::run()
}
