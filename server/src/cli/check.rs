//! `petrel check`

use std::path::PathBuf;
use std::thread;

use clap::ValueEnum;
use petrel_ide::wording;

use super::batch::{self, Attempt};
use super::checked::Checked;
use super::claims::{Claims, Only, Source};
use super::effort::{Clock, Effort};
use super::input::{Constants, Input};
use super::listed::Listed;
use super::reports::{Record, github, junit, sarif, table};
use super::survey::{Request, survey};
use super::{Failure, Status, folders, json, output, verdicts};

const EXAMPLES: &str = "\
Examples:
  petrel check pool.petri
  petrel check pool.petri --set users=1000000 --set bags=999999
  petrel check traffic-lights.pnml --only claims --expect live
  petrel check --format json --timeout 0.5 models/*.pnml
  petrel check . --format table

A deadlock is a warning. To make it fail a build, add --deny warnings, or write `expect deadlock_free` in the file.";

/// Give every diagnostic and verdict, and test the `expect` claims
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Nets in any format, or folders of them; - is standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Whom the output is for
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// Exit with 1 on a warning too
    #[arg(long, value_enum, value_name = "WHAT")]
    deny: Option<Denied>,
    #[command(flatten)]
    claims: Claims,
    #[command(flatten)]
    only: Only,
    #[command(flatten)]
    constants: Constants,
    #[command(flatten)]
    effort: Effort,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    /// Everything, for people
    Text,
    /// One object for each file, on one line
    Json,
    /// A row for each file
    Table,
    /// Annotations for GitHub Actions
    Github,
    /// A log for code scanning
    Sarif,
    /// A test report, with a test for each claim
    Junit,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Denied {
    Warnings,
}

/// What there is to print about one file.
struct Outcome {
    status: Status,
    /// Whether it fails only because warnings are denied.
    is_denied: bool,
    /// What is printed as soon as it is this file's turn.
    text: String,
    /// For the formats that speak of all files at the end.
    record: Option<Record>,
    failure: Option<Failure>,
    stats: String,
}

/// What is the same for every file.
struct Checker<'a> {
    args: &'a Args,
    sources: Vec<Source>,
    request: Request,
}

pub(super) fn run(args: &Args) -> Result<Status, Failure> {
    let sources = args.claims.sources()?;
    let mut request = Request { options: args.constants.read_options(), only: args.only.selection() };
    super::claims::add_to(&mut request.options, &sources);
    let files = folders::list(&args.files, &Vec::from_iter(sources.iter().filter_map(|source| source.path.clone())));
    let checker = Checker { args, sources, request };

    let (mut status, mut records, mut denied, mut is_first) = (Status::Fine, Vec::new(), 0, true);
    let deliver = |outcome: Outcome| {
        match args.format {
            Format::Text if outcome.text.is_empty() => {}
            Format::Text => output::print(&[if is_first { "" } else { "\n" }, &outcome.text].concat())?,
            _ => output::print_verbatim(&outcome.text)?,
        }
        outcome.failure.map(Failure::tell);
        output::eprint(&outcome.stats);
        (status, is_first) = (status.max(outcome.status), false);
        denied += usize::from(outcome.is_denied);
        records.extend(outcome.record);
        Ok(())
    };
    batch::in_order(&files, &args.effort, |file, clock| checker.check(file, clock), deliver)?;
    match args.format {
        Format::Text | Format::Json => {}
        Format::Table => output::print(&table::write(&records))?,
        Format::Github => output::print_verbatim(&github::closing(&records))?,
        Format::Sarif => output::print_verbatim(&sarif::write(&records))?,
        Format::Junit => output::print_verbatim(&junit::write(&records, args.deny.is_some()))?,
    }
    if denied > 0 {
        Failure::faulty(format!("--deny warnings fails {} with a warning", wording::count(denied, "file"))).tell();
    }
    Ok(status)
}

impl Checker<'_> {
    fn check(&self, Listed { input, trouble }: &Listed, clock: &mut Clock) -> Attempt<Outcome> {
        let survey = match trouble.clone().map_or_else(|| survey(input, self.request.clone(), clock), Err) {
            Ok(survey) => survey,
            Err(failure) => return Attempt { result: self.unreadable(input, failure), is_settled: false },
        };
        let result = self.outcome(Checked::new(input, &self.sources, &survey), clock);
        let is_settled = survey.is_settled();
        if clock.started.elapsed() > output::PATIENCE {
            // Freeing a large net takes time that the next file, or the exit, need not wait for.
            let _ = thread::Builder::new().spawn(move || drop(survey));
        }
        Attempt { result, is_settled }
    }

    fn outcome(&self, mut checked: Checked<'_>, clock: &Clock) -> Outcome {
        let format = self.args.format;
        if !matches!(format, Format::Json | Format::Table) {
            checked.add_help(&clock.left());
        }
        let is_denied = self.args.deny.is_some() && checked.status() == Status::Fine && checked.has_warnings();
        let status = if is_denied { Status::Faulty } else { checked.status() };
        let record = self.keeps_records().then(|| Record::new(&checked, status));
        let text = match format {
            Format::Text => verdicts::checked(&checked),
            Format::Json => json::line(&json::checked(&checked, &checked.reasons(&clock.left()))),
            Format::Github => record.iter().map(github::annotations).collect(),
            Format::Table | Format::Sarif | Format::Junit => String::new(),
        };
        Outcome { status, is_denied, text, record, failure: None, stats: clock.stats(&checked.input.name) }
    }

    fn unreadable(&self, input: &Input, failure: Failure) -> Outcome {
        let record = self.keeps_records().then(|| Record::unreadable(input, &failure.message));
        let text = match self.args.format {
            Format::Json => json::unreadable(input, &failure.message),
            Format::Github => record.iter().map(github::annotations).collect(),
            _ => String::new(),
        };
        // GitHub reads standard error for commands too, where a file's name would not be escaped.
        let (status, failure) = (failure.status, Some(failure).filter(|_| self.args.format != Format::Github));
        Outcome { status, is_denied: false, text, record, failure, stats: String::new() }
    }

    fn keeps_records(&self) -> bool {
        !matches!(self.args.format, Format::Text | Format::Json)
    }
}
