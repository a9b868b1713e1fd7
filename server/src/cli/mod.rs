//! The command line. Each command has a module, with its arguments and a `run`.

mod batch;
mod check;
mod checked;
mod claims;
mod convert;
mod data;
mod effort;
mod explain;
mod fmt;
mod folders;
mod input;
mod json;
mod listed;
mod output;
mod patterns;
mod render;
mod repair;
mod reports;
mod stack;
mod states;
mod stats;
mod subject;
mod survey;
mod sweep;
mod trace;
mod verdicts;
mod worker;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand, ValueEnum};

const EXAMPLES: &str = "\
Examples:
  petrel check pool.petri                       every verdict, and what is to blame
  petrel explain pool.petri                     classes, invariants, siphons and evidence
  petrel trace philosophers.petri               a deadlock, step by step
  petrel states pool.petri                      how many markings it can reach
  petrel sweep pool.petri --param users         for which numbers of users it is live
  petrel repair pool.petri --set cabins=5       small edits that make it live again
  petrel convert pool.petri --output pool.svg   a picture

Exit status: 0 without errors, 1 for an error in a file, an unmet `expect` or a denied warning,
2 for bad usage or a file that cannot be read or written.";

/// Checks, explains and repairs Petri nets in .petri, PNML, Tina, LoLA, APT, PEP and .g files.
#[derive(Parser)]
#[command(name = "petrel", version, after_help = EXAMPLES, arg_required_else_help = true)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Check(check::Args),
    Explain(explain::Args),
    Trace(trace::Args),
    States(states::Args),
    Sweep(sweep::Args),
    Repair(repair::Args),
    Fmt(fmt::Args),
    Convert(convert::Args),
    /// Run the language server on standard input and output
    Lsp {
        /// Accepted for editors that pass it; there is no other transport
        #[arg(long)]
        stdio: bool,
        /// End when this process does
        #[arg(long = "clientProcessId", value_name = "ID")]
        client_process: Option<u32>,
    },
    /// Print a script that completes petrel's commands in a shell
    #[command(after_help = "Examples:\n  source <(petrel completions bash)\n  petrel completions fish | source")]
    Completions {
        shell: clap_complete::Shell,
    },
}

/// Whom the output is for.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum OutputFormat {
    /// For people
    Text,
    /// For programs
    Json,
}

/// The exit status. Of several files, the gravest counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Fine,
    /// A file has an error, or a claim is not met.
    Faulty,
    /// Bad usage, or a file that cannot be read or written.
    Trouble,
}

/// What ends a command early.
#[derive(Clone)]
struct Failure {
    status: Status,
    message: String,
}

impl Failure {
    fn trouble(message: impl Into<String>) -> Self {
        Self { status: Status::Trouble, message: message.into() }
    }

    fn faulty(message: impl Into<String>) -> Self {
        Self { status: Status::Faulty, message: message.into() }
    }

    fn tell(self) -> Status {
        output::complain(output::ERROR, "error", &self.message);
        self.status
    }
}

pub(crate) fn run() -> ExitCode {
    stack::with_enough(run_command)
}

fn run_command() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::Check(args) => check::run(&args),
        Command::Explain(args) => explain::run(&args),
        Command::Trace(args) => trace::run(&args),
        Command::States(args) => states::run(&args),
        Command::Sweep(args) => sweep::run(&args),
        Command::Repair(args) => repair::run(&args),
        Command::Fmt(args) => fmt::run(&args),
        Command::Convert(args) => convert::run(&args),
        Command::Lsp { stdio: _, client_process } => return crate::lsp::run(client_process),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "petrel", &mut script);
            output::print_verbatim(&String::from_utf8_lossy(&script)).map(|()| Status::Fine)
        }
    };
    ExitCode::from(outcome.unwrap_or_else(Failure::tell) as u8)
}

#[test]
fn the_arguments_are_consistent() {
    Cli::command().debug_assert();
}
