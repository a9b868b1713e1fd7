//! `petrel sweep`

use std::sync::{Arc, Mutex, PoisonError};

use petrel_analysis::Property;
use petrel_ide::model::Model;
use petrel_ide::sweep::{self, Outcome, Range};
use petrel_ide::{ends, wording};
use serde_json::json;

use super::input::{Input, property_among};
use super::output::{BAD, GOOD, HEADING, OPEN, styled};
use super::render::Lines;
use super::subject::{Study, Subject};
use super::worker::{Silence, Worker, defect};
use super::{Failure, OutputFormat, Status, json, output};

const EXAMPLES: &str = "\
Examples:
  petrel sweep pool.petri --param users --property live
  petrel sweep philosophers.petri --param n --property deadlock_free --from 2 --to 20

A range without an end is a proof for every larger value. Where no proof is to be had, values
are checked one by one until --to or --timeout, and the rest is unknown.";

const STRIP_WIDTH: usize = 66;
const MOST_ERRORS: usize = 3;
const LONGEST_ERROR: usize = 600;
const MOST_STRIPS: usize = 6;

/// Find the values of a constant for which a property holds
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The top-level constant to vary
    #[arg(long, value_name = "NAME")]
    param: String,
    /// The property to decide
    #[arg(long, value_name = "NAME", default_value = "live", value_parser = property_among(Property::ALL))]
    property: Property,
    /// The first value
    #[arg(long, value_name = "A", default_value = "0", allow_negative_numbers = true)]
    from: i64,
    /// The last value [default: no end]
    #[arg(long, value_name = "B", allow_negative_numbers = true)]
    to: Option<i64>,
    /// How to print the ranges
    #[arg(long, value_enum, default_value = "text")]
    format: OutputFormat,
    #[command(flatten)]
    subject: Subject,
}

pub(super) fn run(args: &Args) -> Result<Status, Failure> {
    if let Some(to) = args.to.filter(|&to| to < args.from) {
        return Err(Failure::trouble(format!("--to {to} is below --from {}", args.from)));
    }
    args.subject.study(|study| {
        if args.property == Property::CanFinish && !ends::are_declared(&study.model) {
            return Err(Failure::faulty(format!(
                "{} declares no end with `final`, which can_finish needs",
                study.input.name
            )));
        }
        print(args, study, &ranges(args, study)?)
    })
}

fn ranges(args: &Args, study: &Study) -> Result<Vec<Range>, Failure> {
    let (constant, property, values) = (args.param.clone(), args.property, (args.from, args.to));
    let known = Arc::new(Mutex::new(Vec::new()));
    let (Study { model, clock, .. }, so_far) = (study.clone(), Arc::clone(&known));
    let worker = Worker::start(study.doing(&format!("varying {constant}")), &study.clock, move |tell| {
        // Only the last of the ranges that were known can have changed.
        let mut progress = |ranges: &[Range]| {
            let mut known = so_far.lock().unwrap_or_else(PoisonError::into_inner);
            known.pop();
            let kept = known.len();
            known.extend_from_slice(&ranges[kept..]);
        };
        tell(sweep::ranges(&model, &constant, property, values, &clock.left(), &mut progress));
    })?;
    match worker.next(Some(study.clock.last_moment())) {
        Ok(ranges) => ranges.ok_or_else(|| no_such_number(&study.input, &study.model, &args.param)),
        Err(Silence::Late) => {
            Ok(sweep::completed(known.lock().unwrap_or_else(PoisonError::into_inner).clone(), values))
        }
        Err(Silence::Ended) => Err(defect()),
    }
}

fn print(args: &Args, Study { input, model, .. }: &Study, ranges: &[Range]) -> Result<Status, Failure> {
    output::print(&match args.format {
        OutputFormat::Json => {
            let entry = |range: &Range| {
                let mut entry = json!({"from": range.from, "to": range.to, "value": range.outcome.value()});
                if let Outcome::Error(problem) = &range.outcome {
                    entry["error"] = problem.message.as_str().into();
                }
                entry
            };
            json::line(&json!({"ranges": ranges.iter().map(entry).collect::<Vec<_>>()}))
        }
        OutputFormat::Text => {
            let sentence = sweep::sentence(&args.param, args.property, ranges);
            let (strips, errors) = (strips(args.property, ranges), errors(model, &args.param, ranges));
            format!("{}: {sentence}\n{strips}{errors}", styled(HEADING, &input.name))
        }
    })?;
    Ok(Status::Fine)
}

fn no_such_number(input: &Input, model: &Model, name: &str) -> Failure {
    let numbers = model.map().symbols.iter().filter(|symbol| symbol.settable && symbol.indices == 0);
    let others = match wording::list(numbers.map(|symbol| symbol.name.clone()).collect::<Vec<_>>()) {
        none if none.is_empty() => "it has none".to_owned(),
        some => format!("it has {some}"),
    };
    Failure::trouble(format!("`{name}` is no top-level constant of {} that holds a number; {others}", input.name))
}

/// What is wrong at the first value of each range with an error.
fn errors(model: &Model, constant: &str, ranges: &[Range]) -> String {
    let lines = Lines::new(&model.text);
    let told = ranges.iter().filter_map(|range| {
        let Outcome::Error(problem) = &range.outcome else { return None };
        let (value, line) = (wording::number(range.from), lines.locate(problem.span.start).0);
        let error =
            wording::clip(&format!("with {constant} = {value}, line {line}: {}", problem.message), LONGEST_ERROR);
        Some(format!("\n{} {error}", styled(HEADING, "note:")))
    });
    let told: String = told.take(MOST_ERRORS).collect();
    if told.is_empty() { told } else { told + "\n" }
}

/// The ranges side by side, with their values above and their verdicts below. The widths are not to scale.
fn strips(property: Property, ranges: &[Range]) -> String {
    let mut strips: Vec<[String; 3]> = Vec::new();
    let mut room = 0;
    for (drawn, range) in ranges.iter().enumerate() {
        let from = wording::number(range.from);
        let (values, least, end) = match range.to {
            None => (format!("{from} and up"), 16, "▶"),
            Some(to) if to == range.from => (from, 0, ""),
            Some(to) => (format!("{from} to {}", wording::number(to)), 16, ""),
        };
        let (style, block) = match range.outcome {
            Outcome::Holds => (GOOD, "█"),
            Outcome::Fails => (BAD, "░"),
            Outcome::Error(_) => (BAD, "×"),
            Outcome::Unknown => (OPEN, "?"),
        };
        let verdict = range.outcome.words(property);
        let width = least.max(values.len().max(verdict.len()) + 2);
        if width > room {
            if strips.len() == MOST_STRIPS {
                let rest = wording::count(ranges.len() - drawn, "more range");
                return format!("{}\n  … and {rest}; --format json lists all\n", stacked(&strips));
            }
            strips.push(Default::default());
            room = STRIP_WIDTH;
        }
        room = room.saturating_sub(width);
        let cells = [format!("{values:width$}"), styled(style, block.repeat(width) + end), format!("{verdict:width$}")];
        strips.last_mut().into_iter().flatten().zip(cells).for_each(|(row, cell)| *row += &cell);
    }
    stacked(&strips)
}

fn stacked(strips: &[[String; 3]]) -> String {
    strips
        .iter()
        .map(|[values, bar, verdicts]| format!("\n  {}\n  {bar}\n  {}\n", values.trim_end(), verdicts.trim_end()))
        .collect()
}
