//! `petrel fmt`

use std::path::PathBuf;

use super::input::Input;
use super::listed::Listed;
use super::{Failure, Status, output, patterns, render};

const EXAMPLES: &str = "\
Examples:
  petrel fmt *.petri
  petrel fmt --check *.petri
  petrel fmt - < pool.petri

A file with a syntax error is left as it is.";

/// Lay out files in the standard way, in place, keeping their comments
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// .petri or Tina files; - formats standard input to standard output
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Change nothing; name each file that would change, and exit with 1 if there is one
    #[arg(long)]
    check: bool,
}

pub(super) fn run(args: &Args) -> Result<Status, Failure> {
    let outcome = |Listed { input, trouble }| trouble.map_or_else(|| format(&input, args.check), Err);
    let statuses = patterns::expand(&args.files).into_iter().map(|file| outcome(file).unwrap_or_else(Failure::tell));
    Ok(statuses.max().unwrap_or(Status::Fine))
}

fn format(input: &Input, check: bool) -> Result<Status, Failure> {
    let (text, format) = input.text()?.map_err(|problem| input.fault(&problem))?;
    let formatted = petrel_syntax::format(&text, format).map_err(|problem| {
        output::eprint(&render::diagnostics(&input.name, &text, [&(&problem).into()]));
        Failure::faulty(format!("{} was left as it is", input.name))
    })?;
    if check && formatted != text {
        output::print(&format!("{} is not formatted\n", input.name))?;
        return Ok(Status::Faulty);
    } else if input.is_stdin() && !check {
        output::print_verbatim(&formatted)?;
    } else if formatted != text {
        output::replace_file(&input.path, &formatted)?;
    }
    Ok(Status::Fine)
}
