//! `petrel sweep`

mod pictures;

use petrel_analysis::{Classes, Property};
use petrel_ide::sweep::{self, MOST_SINGLE_VALUES, Outcome, Range, Row, Topic};
use petrel_ide::wording;
use serde_json::{Value, json};

use super::claims::{self, Claims};
use super::input::property_among;
use super::output::{HEADING, styled};
use super::render::Lines;
use super::subject::{Study, Subject};
use super::worker::{SoFar, in_time};
use super::{Failure, OutputFormat, Status, json, output};

const EXAMPLES: &str = "\
Examples:
  petrel sweep pool.petri --param users --property live
  petrel sweep philosophers.petri --param n --property deadlock_free --from 2 --to 20
  petrel sweep cell.petri --param extractors --claim fumes
  petrel sweep pool.petri --param bags --param cabins

A range without an end is a proof for every larger value. Where no proof is to be had, values
are checked one by one until --to, or the first 100 without it, and the rest is unknown.";

const MOST_ERRORS: usize = 3;
const LONGEST_ERROR: usize = 600;
const MOST_ROWS: u64 = 10_000;
/// How many values each side of a map has without `--to`.
const SIDE_OF_A_MAP: std::ops::RangeInclusive<i64> = 10..=30;

/// Find the values of one or two constants for which a property or a claim holds
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The top-level constant to vary, or an entry such as size[3]; with two, the result is a map
    #[arg(long, value_name = "NAME", required = true)]
    param: Vec<String>,
    /// The property to decide [default: live]
    #[arg(long, value_name = "NAME", value_parser = property_among(Property::ALL))]
    property: Option<Property>,
    /// The claim to decide: its name, its words, or its number counted from 1 [default: those of --expect]
    #[arg(long, value_name = "NAME", conflicts_with = "property")]
    claim: Option<String>,
    /// The first value, or one for each constant
    #[arg(long, value_name = "A", default_value = "0", value_delimiter = ',', allow_hyphen_values = true)]
    from: Vec<i64>,
    /// The last value, or one for each constant [default: no end; for a map, twice the present value]
    #[arg(long, value_name = "B", value_delimiter = ',', allow_hyphen_values = true)]
    to: Vec<i64>,
    /// How to print the ranges
    #[arg(long, value_enum, default_value = "text")]
    format: OutputFormat,
    #[command(flatten)]
    more: Claims,
    #[command(flatten)]
    subject: Subject,
}

/// One constant with its values.
#[derive(Clone)]
struct Axis {
    constant: String,
    present: i64,
    from: i64,
    to: Option<i64>,
}

impl Axis {
    fn on_a_map(&self) -> (i64, i64) {
        let wish = self.present.saturating_mul(2).saturating_sub(self.from);
        let steps = wish.clamp(SIDE_OF_A_MAP.start() - 1, SIDE_OF_A_MAP.end() - 1);
        (self.from, self.to.unwrap_or(self.from.saturating_add(steps)))
    }
}

pub(super) fn run(args: &Args) -> Result<Status, Failure> {
    args.subject.study_with(&args.more.sources()?, None, |study| {
        let (axes, topic) = (axes(args, study)?, topic(args, study)?);
        output::print(&match &axes[..] {
            [only] => line(args, study, &topic, only)?,
            [across, down] if across.constant != down.constant => map(args, study, &topic, [across, down])?,
            _ => return Err(Failure::trouble("--param takes one constant, or two different ones")),
        })?;
        Ok(Status::Fine)
    })
}

fn axes(args: &Args, study: &Study) -> Result<Vec<Axis>, Failure> {
    let number = |name: &str| study.model.map().number(name);
    let names = args.param.iter().flat_map(|list| match number(list) {
        Some(_) => vec![list.as_str()],
        None => list.split(',').map(str::trim).collect(),
    });
    let names: Vec<_> = names.collect();
    if args.from.len().max(args.to.len()) > names.len() {
        return Err(Failure::trouble("--from and --to take one value, or one for each --param"));
    }
    let axis = |(position, name): (usize, &str)| {
        let own = |values: &[i64]| values.get(position).or(values.first()).copied();
        let (from, to) = (own(&args.from).unwrap_or(0), own(&args.to));
        if let Some(to) = to.filter(|&to| to < from) {
            return Err(Failure::trouble(format!("--to {to} is below --from {from}")));
        }
        let present = number(name).ok_or_else(|| no_such_number(study, name))?;
        Ok(Axis { constant: name.to_owned(), present, from, to })
    };
    names.into_iter().enumerate().map(axis).collect()
}

fn no_such_number(Study { input, model, .. }: &Study, name: &str) -> Failure {
    let constants = model.map().symbols.iter().filter(|symbol| symbol.settable);
    let written = |symbol: &petrel_syntax::Symbol| match &symbol.value {
        _ if symbol.indices == 0 => symbol.name.clone(),
        Some(petrel_syntax::Value::Table(entries)) if entries.len() > 1 => {
            format!("{0}[0] to {0}[{1}]", symbol.name, entries.len() - 1)
        }
        _ => format!("{}{}", symbol.name, "[0]".repeat(symbol.indices)),
    };
    let others = match wording::list(constants.map(written).collect::<Vec<_>>()) {
        none if none.is_empty() => "it has none".to_owned(),
        some => format!("it has {some}"),
    };
    Failure::trouble(format!("`{name}` is no top-level constant of {} that holds a number; {others}", input.name))
}

fn topic(args: &Args, study: &Study) -> Result<Topic, Failure> {
    match claims::chosen(&study.model, args.claim.as_deref(), args.property)? {
        Some(choice) => Ok(Topic::Claim(choice)),
        None => study.can_have(args.property.unwrap_or(Property::Live)).map(Topic::Property),
    }
}

/// The sweep of one constant, as it is printed.
fn line(args: &Args, study: &Study, topic: &Topic, axis: &Axis) -> Result<String, Failure> {
    let ranges = ranges(study, topic, axis)?;
    if let OutputFormat::Json = args.format {
        return Ok(json::line(&json!({"ranges": as_json(&ranges)})));
    }
    let (sentence, strips) = (sweep::sentence(&axis.constant, topic, &ranges), pictures::strips(topic, &ranges));
    let settings = ranges.iter().map(|range| (format!("{} = {}", axis.constant, wording::number(range.from)), range));
    let mut notes = errors(study, settings);
    let lacks_a_workflow = *topic == Topic::Property(Property::Sound)
        && ranges.iter().all(|range| range.outcome.value().is_none())
        && Classes::of(study.net()).workflow_ends().is_none();
    if lacks_a_workflow {
        notes.push("only a workflow net can be sound, and `petrel explain` says why this is none".to_owned());
    } else if ranges.last().is_some_and(|last| last.to.is_none() && last.outcome == Outcome::Unknown) {
        notes.push(format!(
            "no proof for all larger values was found. At most {MOST_SINGLE_VALUES} are checked one by one, or all up to --to"
        ));
    }
    Ok(format!("{}: {sentence}\n{strips}{}", styled(HEADING, &study.input.name), as_notes(&notes)))
}

fn ranges(study: &Study, topic: &Topic, axis: &Axis) -> Result<Vec<Range>, Failure> {
    let (constant, topic, values) = (axis.constant.clone(), topic.clone(), (axis.from, axis.to));
    let known = SoFar::new(Vec::new());
    let (Study { model, clock, .. }, so_far) = (study.clone(), known.clone());
    let ranges = in_time(study.doing(&format!("varying {constant}")), &study.clock, move || {
        // Only the last of the ranges that were known can have changed.
        let mut progress = |ranges: &[Range]| {
            let mut known = so_far.lock();
            known.pop();
            let kept = known.len();
            known.extend_from_slice(&ranges[kept..]);
        };
        sweep::ranges(&model, &constant, &topic, values, &clock.left(), &mut progress)
    })?;
    Ok(ranges.unwrap_or_else(|| sweep::completed(known.lock().clone(), values)))
}

/// The sweep of two constants, as it is printed.
fn map(args: &Args, study: &Study, topic: &Topic, axes: [&Axis; 2]) -> Result<String, Failure> {
    let (rows, names) = (rows(study, topic, axes)?, axes.map(|axis| axis.constant.as_str()));
    if let OutputFormat::Json = args.format {
        let rows: Vec<_> = rows.iter().map(|(value, ranges)| json!({"at": value, "ranges": as_json(ranges)})).collect();
        return Ok(json::line(&json!({"params": names, "rows": rows})));
    }
    let subject = match topic {
        Topic::Property(property) => format!("the net is {}", wording::property_name(*property)),
        Topic::Claim(claim) => format!("{} holds", claim.quoted()),
    };
    let settings = rows.iter().flat_map(|(value, ranges)| {
        ranges.iter().map(move |range| (format!("{} = {} and {} = {value}", names[0], range.from, names[1]), range))
    });
    let (picture, notes) = (pictures::map(topic, names, axes[0].on_a_map(), &rows), errors(study, settings));
    Ok(format!("{}: where {subject}\n\n{picture}{}", styled(HEADING, &study.input.name), as_notes(&notes)))
}

/// A row for each value of the second constant. Those that the time leaves are unknown.
fn rows(study: &Study, topic: &Topic, axes: [&Axis; 2]) -> Result<Vec<Row>, Failure> {
    let [across, down] = axes.map(Axis::on_a_map);
    if down.1.abs_diff(down.0) >= MOST_ROWS {
        let (name, most) = (&axes[1].constant, wording::number(MOST_ROWS));
        return Err(Failure::trouble(format!("a map has a row for each value of `{name}`, and at most {most} rows")));
    }
    let known = SoFar::new(Vec::new());
    let (Study { model, clock, .. }, so_far) = (study.clone(), known.clone());
    let (topic, names) = (topic.clone(), axes.map(|axis| axis.constant.clone()));
    in_time(study.doing(&format!("varying {} and {}", names[0], names[1])), &study.clock, move || {
        let mut progress = |row| so_far.lock().push(row);
        sweep::map(&model, [(&names[0], across), (&names[1], down)], &topic, &clock.left(), &mut progress);
    })?;
    let mut rows = known.lock().clone();
    let unknown = |value| (value, sweep::completed(Vec::new(), (across.0, Some(across.1))));
    rows.extend((down.0..=down.1).skip(rows.len()).map(unknown));
    Ok(rows)
}

fn as_json(ranges: &[Range]) -> Vec<Value> {
    let entry = |range: &Range| {
        let mut entry = json!({"from": range.from, "to": range.to, "value": range.outcome.value()});
        if let Outcome::Error(problem) = &range.outcome {
            entry["error"] = problem.message.as_str().into();
        }
        entry
    };
    ranges.iter().map(entry).collect()
}

/// What is wrong at the first value of each range with an error. Each range comes with those values in words.
fn errors<'a>(study: &Study, ranges: impl Iterator<Item = (String, &'a Range)>) -> Vec<String> {
    let lines = Lines::new(&study.model.text);
    let told = ranges.filter_map(|(setting, range)| {
        let Outcome::Error(problem) = &range.outcome else { return None };
        let place = match problem.origin {
            None => format!("line {}", lines.locate(problem.span.start).0),
            Some(_) => "in the added claims".to_owned(),
        };
        Some(wording::clip(&format!("with {setting}, {place}: {}", problem.message), LONGEST_ERROR))
    });
    told.take(MOST_ERRORS).collect()
}

fn as_notes(notes: &[String]) -> String {
    let lines: String = notes.iter().map(|note| format!("{} {note}\n", styled(HEADING, "note:"))).collect();
    if lines.is_empty() { lines } else { format!("\n{lines}") }
}
