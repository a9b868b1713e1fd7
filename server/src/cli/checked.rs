//! What `check` has found in one file, before it is put in any format.

use petrel_analysis::{Limits, Report};
use petrel_ide::advice;
use petrel_ide::diagnostics::{self, Code, Diagnostic, Severity};
use petrel_ide::model::Model;
use petrel_ide::reasons::Reasons;
use petrel_syntax::Span;

use super::Status;
use super::claims::Source;
use super::input::{Input, sets_unknown_constant};
use super::survey::{Survey, UNREAD};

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
    pub fn new(input: &'a Input, sources: &'a [Source], survey: &'a Survey) -> Self {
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

    pub fn has_warnings(&self) -> bool {
        self.diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Warning)
    }

    pub fn reasons(&self, limits: &Limits) -> Reasons {
        self.model.zip(self.report).map(|(model, report)| Reasons::of(model, report, limits)).unwrap_or_default()
    }

    pub fn add_help(&mut self, limits: &Limits) {
        let (Some(model), Some(report)) = (self.model, self.report) else { return };
        let faults = advice::add_help(model, report, &mut self.diagnostics, limits);
        self.diagnostics.extend(faults.iter().map(|fault| Diagnostic::internal(model, fault)));
    }

    pub fn status(&self) -> Status {
        if self.model.is_some_and(sets_unknown_constant) || self.has_faulty_claims() {
            Status::Trouble
        } else if self.diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error) {
            Status::Faulty
        } else {
            Status::Fine
        }
    }
}
