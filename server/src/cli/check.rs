//! `petrel check`

use std::path::PathBuf;
use std::thread;
use std::time::Duration;

use petrel_analysis::{Class, Limits, Property, Report};
use petrel_ide::diagnostics::{self, Code, Diagnostic, Severity};
use petrel_ide::model::Model;
use petrel_ide::repair::repairs;
use petrel_ide::wording;
use petrel_syntax::Span;

use super::effort::Effort;
use super::input::{Constants, Input, sets_unknown_constant};
use super::survey::{Survey, survey};
use super::{Failure, OutputFormat, Status, json, output, render};

const EXAMPLES: &str = "\
Examples:
  petrel check pool.petri
  petrel check pool.petri --set users=1000000 --set bags=999999
  petrel check --format json --timeout 0.5 models/*.pnml

A deadlock is a warning. To make it fail a build, write `expect deadlock_free` in the file.";

const TIME_FOR_HELP: Duration = Duration::from_millis(150);
const MOST_NODES_FOR_HELP: usize = 200;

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
    constants: Constants,
    #[command(flatten)]
    effort: Effort,
}

/// All that there is to say about one file.
pub(super) struct Checked<'a> {
    pub input: &'a Input,
    pub model: Option<&'a Model>,
    pub report: Option<&'a Report>,
    pub diagnostics: Vec<Diagnostic>,
}

impl<'a> Checked<'a> {
    fn new(input: &'a Input, survey: &'a Survey) -> Self {
        let (model, report, mut diagnostics) = match survey {
            Survey::Refused(problem) => (None, None, vec![problem.into()]),
            Survey::Unread => {
                let message = "the time ran out while the file was being read; raise --timeout".to_owned();
                (None, None, vec![Diagnostic::new(Code::Text(petrel_syntax::Code::Limit), Span::default(), message)])
            }
            Survey::Read(model, report) => {
                (Some(&**model), report.as_deref(), diagnostics::of(model, report.as_deref()))
            }
        };
        // A build must not pass on a claim that is still open.
        for diagnostic in diagnostics.iter_mut().filter(|diagnostic| diagnostic.code == Code::Expectation) {
            diagnostic.severity = Severity::Error;
        }
        Self { input, model, report, diagnostics }
    }

    pub fn text(&self) -> &str {
        self.model.map_or("", |model| &model.text)
    }

    /// Tells under each warning that `petrel repair` can mend how it would, if that is quickly found.
    fn add_help(&mut self, limits: &Limits) {
        let (Some(model), Some(report)) = (self.model, self.report) else { return };
        if report.classes.contains(Class::Workflow) {
            return;
        }
        let is_small = model.map().places.len() + model.map().transitions.len() <= MOST_NODES_FOR_HELP;
        let has_time = is_small && limits.time > Some(4 * TIME_FOR_HELP);
        let mut limits = limits.clone();
        limits.time = Some(TIME_FOR_HELP);
        for diagnostic in self.diagnostics.iter_mut().filter(|diagnostic| has_time && diagnostic.help.is_none()) {
            let property = match diagnostic.code {
                Code::Deadlock | Code::NotLive => Property::Live,
                Code::Unbounded => Property::Bounded,
                _ => continue,
            };
            diagnostic.help = repairs(model, property, &limits).first().map(|repair| {
                let (edit, result) = (&repair.title, wording::property_name(property));
                format!("{edit}, and the net is {result}. `petrel repair --property {}` shows how.", property.name())
            });
        }
    }

    fn status(&self) -> Status {
        if self.model.is_some_and(sets_unknown_constant) {
            Status::Trouble
        } else if self.diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error) {
            Status::Faulty
        } else {
            Status::Fine
        }
    }
}

pub(super) fn run(args: &Args) -> Result<Status, Failure> {
    let mut status = Status::Fine;
    for (position, input) in args.files.iter().map(|path| Input::new(path)).enumerate() {
        let clock = args.effort.start();
        let survey = match survey(&input, &args.constants, clock) {
            Ok(survey) => survey,
            Err(failure) => {
                if args.format == OutputFormat::Json {
                    output::print_verbatim(&json::unreadable(&input, &failure.message))?;
                }
                status = status.max(failure.tell());
                continue;
            }
        };
        let mut checked = Checked::new(&input, &survey);
        match args.format {
            OutputFormat::Json => output::print_verbatim(&json::checked(&checked))?,
            OutputFormat::Text => {
                checked.add_help(&clock.left());
                output::print(&[if position > 0 { "\n" } else { "" }, &render::checked(&checked)].concat())?
            }
        }
        status = status.max(checked.status());
        // Freeing a large net takes time that the next file, or the exit, need not wait for.
        let _ = thread::Builder::new().spawn(move || drop(survey));
    }
    Ok(status)
}
