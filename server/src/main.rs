mod cli;
mod files;
mod lsp;

fn main() -> std::process::ExitCode {
    cli::run()
}
