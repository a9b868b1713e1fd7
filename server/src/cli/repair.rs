//! `petrel repair`

use std::path::PathBuf;
use std::time::Instant;

use petrel_analysis::{Options, Property, REPAIRABLE, Verdict, analyse};
use petrel_syntax::Format;
use serde_json::json;
use similar::{ChangeTag, TextDiff};

use super::input::{Constants, Effort, Input, property_among};
use super::output::{BAD, FAINT, GOOD, HEADING, WARNING, styled};
use super::{Failure, OutputFormat, Status, json, output};
use crate::model::Model;
use crate::repair::{Repair, repairs, with_settings_written};
use crate::wording;

const EXAMPLES: &str = "\
Examples:
  petrel repair philosophers.petri --property deadlock_free
  petrel repair producer-consumer.petri --property bounded --apply
  petrel repair pool.petri --set cabins=5 --format json

Every repair is proved to give the property, and to keep each transition that could fire.
The values of --set become part of the repaired text.";

const MOST_CHANGED_LINES: usize = 40;
const LONGEST_LINE: usize = 200;

/// Propose the smallest edits that make a net live, deadlock-free or bounded
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// A .petri, Tina or PNML file; - is standard input
    file: PathBuf,
    /// The property to bring about
    #[arg(long, value_name = "NAME", default_value = "live", value_parser = property_among(&REPAIRABLE))]
    property: Property,
    /// Write the best repair to the file, or with --apply=N the one of that number
    #[arg(long, value_name = "N", num_args = 0..=1, require_equals = true, default_missing_value = "1")]
    apply: Option<std::num::NonZeroUsize>,
    /// JSON has the whole repaired text of each
    #[arg(long, value_enum, default_value = "text")]
    format: OutputFormat,
    #[command(flatten)]
    constants: Constants,
    #[command(flatten)]
    effort: Effort,
}

pub(super) fn run(args: &Args) -> Result<Status, Failure> {
    let started = Instant::now();
    let input = Input::new(&args.file);
    let model = with_settings_written(input.open(&args.constants)?);
    let net = input.net(&model)?;
    if args.apply.is_some() && (input.is_stdin() || model.document.format == Format::Pnml) {
        return Err(Failure::trouble("--apply edits .petri and Tina files; `petrel convert` makes one"));
    }
    let (verdict, found) = output::with_spinner(format!("{}: looking for repairs", input.name), || {
        let mut report = analyse(net, &Options::only(&[args.property], &args.effort.left(started)));
        let verdict = report.verdicts.remove(&args.property).unwrap_or_default();
        let found = (verdict.value == Some(false)).then(|| repairs(&model, args.property, &args.effort.left(started)));
        (verdict, found.unwrap_or_default())
    });
    let chosen = args.apply.filter(|_| verdict.value != Some(true)).map(|number| (number, found.get(number.get() - 1)));
    if let Some((_, Some(repair))) = chosen {
        output::replace_file(&input.path, &repair.text(&model))?;
    }
    let file = styled(HEADING, &input.name);
    match (args.format, chosen) {
        (OutputFormat::Json, _) => {
            let entry =
                |repair: &Repair| json!({"title": repair.title, "text": repair.text(&model), "breaks": repair.breaks});
            let repairs: Vec<_> = found.iter().map(entry).collect();
            output::print_verbatim(&json::line(&json!({"holds": verdict.value, "repairs": repairs})))?;
        }
        (_, Some((_, Some(repair)))) => {
            let property = wording::property_name(args.property);
            output::print(&format!("{file} is now {property}.\n\n{}", shown(&model, "", repair)))?;
        }
        _ => output::print(&format!("{file} {}", offer(&model, args, &verdict, &found)))?,
    }
    match chosen {
        Some((number, None)) => {
            Err(Failure::faulty(format!("there is no repair {number}, so {} is unchanged", input.name)))
        }
        _ => Ok(Status::Fine),
    }
}

fn offer(model: &Model, args: &Args, verdict: &Verdict, found: &[Repair]) -> String {
    let property = wording::property_name(args.property);
    let means = if args.property == Property::Bounded { "capacities" } else { "monitor places" };
    match (verdict.value, found) {
        (Some(true), _) => format!("is {property} already.\n"),
        (None, _) => format!("may or may not be {property}: {}.\n", wording::grounds(verdict)),
        (Some(false), []) => format!("is not {property}, and no repair by tokens or {means} was found.\n"),
        (Some(false), _) => {
            let each = |(index, repair)| format!("\n{}", shown(model, &format!("{}. ", index + 1), repair));
            let list: String = found.iter().enumerate().map(each).collect();
            let can_apply = args.apply.is_none() && model.document.format != Format::Pnml;
            let (lead, how) = match found.len() {
                1 => ("This edit is", "--apply writes it to the file."),
                _ => ("Each of these edits is", "--apply writes the first to the file, and --apply=2 the second."),
            };
            let how = if can_apply { format!("\n{how}\n") } else { String::new() };
            format!("is not {property}. {lead} proved to make it so.\n{list}{how}")
        }
    }
}

/// The title, the lines that change, and the claims that it would break.
fn shown(model: &Model, number: &str, repair: &Repair) -> String {
    let repaired = repair.text(model);
    let diff = TextDiff::configure().timeout(output::PATIENCE).diff_lines(&model.text, &repaired);
    let mut lines = vec![styled(HEADING, format!("{number}{}", repair.title))];
    let mut changes = diff.iter_all_changes().filter(|change| change.tag() != ChangeTag::Equal);
    for change in changes.by_ref().take(MOST_CHANGED_LINES) {
        let (style, sign) = if change.tag() == ChangeTag::Insert { (GOOD, '+') } else { (BAD, '-') };
        let at = change.new_index().or(change.old_index()).unwrap_or(0) + 1;
        let line = format!("{sign} {}", wording::clip(change.value().trim_end(), LONGEST_LINE));
        lines.push(format!("{} {}", styled(FAINT, format!("{at:5}")), styled(style, line.trim_end())));
    }
    if let more @ 1.. = changes.count() {
        lines.push(format!("      … and {}", wording::count(more, "more line")));
    }
    if !repair.breaks.is_empty() {
        let claims =
            wording::list(repair.breaks.iter().map(|claim| format!("`{}`", wording::clip(claim, LONGEST_LINE))));
        lines.push(format!("   {} the net then no longer meets {claims}", styled(WARNING, "but:")));
    }
    lines.join("\n") + "\n"
}
