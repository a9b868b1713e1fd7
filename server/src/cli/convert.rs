//! `petrel convert`

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use petrel_ide::convert::{Converted, Look, Target, convert};

use super::input::{Constants, Input};
use super::{Failure, Status, output};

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
    /// A .petri, PNML, Tina, LoLA, APT, PEP or .g file; - is standard input
    file: PathBuf,
    /// What to write; by default, what the extension of --output says
    #[arg(long, value_parser = targets(), value_name = "FORMAT", required_unless_present = "output")]
    to: Option<Target>,
    /// Replace this file, all at once, instead of writing to standard output
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    constants: Constants,
}

fn targets() -> impl TypedValueParser<Value = Target> {
    let value = |target: Target| PossibleValue::new(target.name()).aliases(target.alias()).help(target.description());
    PossibleValuesParser::new(Target::ALL.map(value)).try_map(|name| Target::from_name(&name).ok_or("no such format"))
}

pub(super) fn run(args: &Args) -> Result<Status, Failure> {
    let destination = args.output.as_deref().unwrap_or(Path::new("-"));
    let by_extension = || Target::from_name(&destination.extension()?.to_str()?.to_lowercase());
    let target = args.to.or_else(by_extension);
    let target =
        target.ok_or_else(|| Failure::trouble("the name after --output does not tell the format; add --to"))?;
    let input = Input::new(&args.file);
    let model = input.open(&args.constants)?;
    let net = input.net(&model)?;
    let Converted { text, losses, .. } =
        convert(&model, net, target, Look::default()).map_err(|error| input.fault(&error))?;
    losses.iter().for_each(|loss| output::complain(output::WARNING, "warning", loss));
    output::deliver(destination, &text)?;
    Ok(Status::Fine)
}
