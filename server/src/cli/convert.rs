//! `petrel convert`

use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::input::{Constants, Input};
use super::{Failure, Status, output};
use crate::convert::{Converted, Target, convert};

const EXAMPLES: &str = "\
Examples:
  petrel convert model.pnml --to petri
  petrel convert pool.petri --output pool.svg
  petrel convert philosophers.petri --set n=20 --to net --output twenty.net

Loops and constants are worked out. What the target cannot hold is named on standard error.";

/// Write a net in another format, or draw it
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// A .petri, Tina or PNML file; - is standard input
    file: PathBuf,
    /// What to write; by default, what the extension of --output says
    #[arg(long, value_enum, value_name = "FORMAT", required_unless_present = "output")]
    to: Option<Target>,
    /// Replace this file, all at once, instead of writing to standard output
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    constants: Constants,
}

pub(super) fn run(args: &Args) -> Result<Status, Failure> {
    let destination = args.output.as_deref().unwrap_or(Path::new("-"));
    let by_extension = || Target::from_str(destination.extension()?.to_str()?, true).ok();
    let target = args.to.or_else(by_extension);
    let target =
        target.ok_or_else(|| Failure::trouble("the name after --output does not tell the format; add --to"))?;
    let input = Input::new(&args.file);
    let model = input.open(&args.constants)?;
    let net = input.net(&model)?;
    let Converted { text, losses } = convert(&model, net, target, &[]).map_err(|error| input.fault(&error))?;
    losses.iter().for_each(|loss| output::complain(output::WARNING, "warning", loss));
    output::deliver(destination, &text)?;
    Ok(Status::Fine)
}
