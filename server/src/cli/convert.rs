//! `petrel convert`

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use petrel_net::Net;
use petrel_syntax::{Format, Picture, WriteError, draw, write};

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

#[derive(Clone, Copy, ValueEnum)]
enum Target {
    /// Petrel's own language
    Petri,
    /// Tina's format
    #[value(alias = "tina")]
    Net,
    /// The XML standard for P/T nets
    Pnml,
    /// A graph for Graphviz
    #[value(alias = "gv")]
    Dot,
    /// A picture
    Svg,
    /// A picture for LaTeX, with TikZ's petri library
    #[value(alias = "tex")]
    Tikz,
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
    let mut losses = model.document.notes.clone();
    let mut written = |net: &Net, format| -> Result<String, WriteError> {
        let written = write(net, format)?;
        losses.extend(written.losses);
        if !model.document.expectations.is_empty() {
            losses.push("the `expect` claims are left out".to_owned());
        }
        Ok(written.text)
    };
    let text = match target {
        Target::Petri => written(net, Format::Petri),
        Target::Net => written(net, Format::Tina),
        Target::Pnml => written(net, Format::Pnml),
        Target::Dot => draw(net, Picture::Dot, &[]),
        Target::Svg => draw(net, Picture::Svg, &[]),
        Target::Tikz => draw(net, Picture::Tikz, &[]),
    };
    let text = text.map_err(|error| input.fault(&error))?;
    losses.iter().for_each(|loss| output::complain(output::WARNING, "warning", loss));
    output::deliver(destination, &text)?;
    Ok(Status::Fine)
}
