//! `petrel check`

use std::path::PathBuf;
use std::thread;

use petrel_analysis::{Limits, Report};
use petrel_ide::advice;
use petrel_ide::diagnostics::{self, Code, Diagnostic, Severity};
use petrel_ide::model::Model;
use petrel_ide::reasons::Reasons;
use petrel_syntax::Span;

use super::claims::{Claims, Only, Source};
use super::effort::Effort;
use super::input::{Constants, Input, sets_unknown_constant};
use super::survey::{Request, Survey, UNREAD, survey};
use super::{Failure, OutputFormat, Status, json, output, render};

const EXAMPLES: &str = "\
Examples:
  petrel check pool.petri
  petrel check pool.petri --set users=1000000 --set bags=999999
  petrel check traffic-lights.pnml --only claims --expect live
  petrel check --format json --timeout 0.5 models/*.pnml

A deadlock is a warning. To make it fail a build, write `expect deadlock_free` in the file.";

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
    claims: Claims,
    #[command(flatten)]
    only: Only,
    #[command(flatten)]
    constants: Constants,
    #[command(flatten)]
    effort: Effort,
}

/// All that there is to say about one file.
pub(super) struct Checked<'a> {
    pub input: &'a Input,
    /// The texts with more claims, in the order of their origins.
    pub sources: &'a [Source],
    pub model: Option<&'a Model>,
    pub report: Option<&'a Report>,
    pub diagnostics: Vec<Diagnostic>,
}

impl<'a> Checked<'a> {
    fn new(input: &'a Input, sources: &'a [Source], survey: &'a Survey) -> Self {
        let (model, report, mut diagnostics) = match survey {
            Survey::Refused(problem) => (None, None, vec![problem.into()]),
            Survey::Unread => {
                let message = UNREAD.to_owned();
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
        Self { input, sources, model, report, diagnostics }
    }

    pub fn text(&self) -> &str {
        self.model.map_or("", |model| &model.text)
    }

    pub fn has_faulty_claims(&self) -> bool {
        let mut problems = self.model.iter().flat_map(|model| &model.document.problems);
        problems.any(|problem| problem.origin.is_some() && problem.severity == petrel_syntax::Severity::Error)
    }

    fn reasons(&self, limits: &Limits) -> Reasons {
        self.model.zip(self.report).map(|(model, report)| Reasons::of(model, report, limits)).unwrap_or_default()
    }

    fn add_help(&mut self, limits: &Limits) {
        let (Some(model), Some(report)) = (self.model, self.report) else { return };
        let faults = advice::add_help(model, report, &mut self.diagnostics, limits);
        self.diagnostics.extend(faults.iter().map(|fault| Diagnostic::internal(model, fault)));
    }

    fn status(&self) -> Status {
        if self.model.is_some_and(sets_unknown_constant) || self.has_faulty_claims() {
            Status::Trouble
        } else if self.diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error) {
            Status::Faulty
        } else {
            Status::Fine
        }
    }
}

pub(super) fn run(args: &Args) -> Result<Status, Failure> {
    let (mut status, sources) = (Status::Fine, args.claims.sources()?);
    let mut request = Request { options: args.constants.read_options(), only: args.only.selection() };
    request.options.claims = sources.iter().map(|source| source.text.clone()).collect();
    for (position, input) in args.files.iter().map(|path| Input::new(path)).enumerate() {
        let mut clock = args.effort.start();
        let survey = match survey(&input, request.clone(), &mut clock) {
            Ok(survey) => survey,
            Err(failure) => {
                if args.format == OutputFormat::Json {
                    output::print_verbatim(&json::unreadable(&input, &failure.message))?;
                }
                status = status.max(failure.tell());
                continue;
            }
        };
        let mut checked = Checked::new(&input, &sources, &survey);
        match args.format {
            OutputFormat::Json => {
                output::print_verbatim(&json::line(&json::checked(&checked, &checked.reasons(&clock.left()))))?
            }
            OutputFormat::Text => {
                checked.add_help(&clock.left());
                output::print(&[if position > 0 { "\n" } else { "" }, &render::checked(&checked)].concat())?
            }
        }
        clock.print_stats(&input.name);
        status = status.max(checked.status());
        // Freeing a large net takes time that the next file, or the exit, need not wait for.
        let _ = thread::Builder::new().spawn(move || drop(survey));
    }
    Ok(status)
}
