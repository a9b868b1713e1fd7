//! `petrel convert`

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use petrel_ide::boxes::Wishes;
use petrel_ide::convert::{Converted, Look, Target, convert};
use petrel_ide::wording;
use petrel_syntax::SourceMap;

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
    /// Draw only this part, such as 'at[saw]', with the nodes that it touches
    #[arg(long, value_name = "NAME")]
    part: Option<String>,
    /// Draw each part as a closed box
    #[arg(long)]
    boxes: bool,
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
    if target.picture().is_none() && (args.part.is_some() || args.boxes) {
        return Err(Failure::trouble("--part and --boxes are for pictures: svg, tikz and dot"));
    }
    let input = Input::new(&args.file);
    let model = input.open(&args.constants)?;
    let net = input.net(&model)?;
    let part = args.part.as_deref().map(|name| find_part(model.map(), name, &input)).transpose()?;
    let look = Look { part, boxes: args.boxes.then(Wishes::all_closed), ..Look::default() };
    let Converted { text, losses, .. } = convert(&model, net, target, look).map_err(|error| input.fault(&error))?;
    losses.iter().for_each(|loss| output::complain(output::WARNING, "warning", loss));
    output::deliver(destination, &text)?;
    Ok(Status::Fine)
}

/// The name of a module stands for its first part.
fn find_part(map: &SourceMap, name: &str, input: &Input) -> Result<usize, Failure> {
    let is_of_module = |module: usize| map.symbols[map.modules[module].symbol].name == name;
    let named = map.parts.iter().position(|part| part.name == name);
    named.or_else(|| map.parts.iter().position(|part| is_of_module(part.module))).ok_or_else(|| {
        let mut parts = Vec::from_iter(&map.parts);
        parts.sort_by_key(|part| part.parent.is_some());
        let known = wording::list(parts.iter().map(|part| wording::short(&part.name)));
        let known = if parts.is_empty() { "it has no parts".to_owned() } else { format!("it has {known}") };
        Failure::trouble(format!("{} has no part `{}`: {known}", input.name, wording::short(name)))
    })
}
