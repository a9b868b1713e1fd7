//! `petrel check`

use std::path::PathBuf;
use std::thread;

use super::checked::Checked;
use super::claims::{Claims, Only};
use super::effort::Effort;
use super::input::{Constants, Input};
use super::survey::{Request, survey};
use super::{Failure, OutputFormat, Status, json, output, verdicts};

const EXAMPLES: &str = "\
Examples:
  petrel check pool.petri
  petrel check pool.petri --set users=1000000 --set bags=999999
  petrel check traffic-lights.pnml --only claims --expect live
  petrel check --format json --timeout 0.5 models/*.pnml

A deadlock is a warning. To make it fail a build, write `expect deadlock_free` in the file.";

/// Give every diagnostic and verdict, and test the `expect` claims
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// .petri, Tina or PNML files; - is standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// JSON is one object for each file, on one line
    #[arg(long, value_enum, default_value = "text")]
    format: OutputFormat,
    #[command(flatten)]
    claims: Claims,
    #[command(flatten)]
    only: Only,
    #[command(flatten)]
    constants: Constants,
    #[command(flatten)]
    effort: Effort,
}

pub(super) fn run(args: &Args) -> Result<Status, Failure> {
    let (mut status, sources) = (Status::Fine, args.claims.sources()?);
    let mut request = Request { options: args.constants.read_options(), only: args.only.selection() };
    request.options.claims = sources.iter().map(|source| source.text.clone()).collect();
    for (position, input) in args.files.iter().map(|path| Input::new(path)).enumerate() {
        let mut clock = args.effort.start();
        let survey = match survey(&input, request.clone(), &mut clock) {
            Ok(survey) => survey,
            Err(failure) => {
                if args.format == OutputFormat::Json {
                    output::print_verbatim(&json::unreadable(&input, &failure.message))?;
                }
                status = status.max(failure.tell());
                continue;
            }
        };
        let mut checked = Checked::new(&input, &sources, &survey);
        match args.format {
            OutputFormat::Json => {
                output::print_verbatim(&json::line(&json::checked(&checked, &checked.reasons(&clock.left()))))?
            }
            OutputFormat::Text => {
                checked.add_help(&clock.left());
                output::print(&[if position > 0 { "\n" } else { "" }, &verdicts::checked(&checked)].concat())?
            }
        }
        clock.print_stats(&input.name);
        status = status.max(checked.status());
        // Freeing a large net takes time that the next file, or the exit, need not wait for.
        let _ = thread::Builder::new().spawn(move || drop(survey));
    }
    Ok(status)
}
