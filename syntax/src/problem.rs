use std::fmt;

use rustc_hash::FxHashSet;

use crate::words::{grouped, quote};
use crate::{Location, Span, limits};

/// The kind of a [`Problem`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Code {
    Syntax,
    Undeclared,
    Duplicate,
    OutOfRange,
    Unsupported,
    Limit,
    /// An imported file is missing, imports its importer, or has errors.
    Import,
}

impl Code {
    /// The spelling that programs rely on.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Syntax => "syntax",
            Self::Undeclared => "undeclared",
            Self::Duplicate => "duplicate",
            Self::OutOfRange => "out-of-range",
            Self::Unsupported => "unsupported",
            Self::Limit => "limit",
            Self::Import => "import",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Severity {
    /// The text gives no net.
    Error,
    Warning,
}

/// Puts `text` in place of `span`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

/// An edit that mends a problem, with a title such as "Change to `Cabins`".
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fix {
    pub title: String,
    pub edit: Edit,
}

/// Something wrong with a text. Messages are plain text on one line, with the user's words in backquotes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Problem {
    pub code: Code,
    pub severity: Severity,
    pub message: String,
    pub span: Span,
    /// Other places that matter, each with what it is.
    pub related: Vec<(Span, String)>,
    /// Few problems have one, and every result of a reader has room for a problem, so it is kept behind a thin pointer.
    pub(crate) context: Option<Box<Context>>,
    /// The likeliest comes first.
    pub fixes: Vec<Fix>,
    /// Which of [`ReadOptions::claims`](crate::ReadOptions::claims) the spans are in. `None` is the net's own text.
    pub origin: Option<usize>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Context(Vec<(Location, String)>);

impl Problem {
    /// The `part` lines that it is about and the places in imported files that matter, each with what it is.
    pub fn context(&self) -> &[(Location, String)] {
        self.context.as_ref().map_or(&[], |context| &context.0)
    }

    pub(crate) fn with_context(mut self, lines: Vec<(Location, String)>) -> Self {
        self.context = (!lines.is_empty()).then(|| Box::new(Context(lines)));
        self
    }

    pub(crate) fn error(code: Code, span: Span, message: impl Into<String>) -> Self {
        Self {
            code,
            severity: Severity::Error,
            message: message.into(),
            span,
            related: Vec::new(),
            context: None,
            fixes: Vec::new(),
            origin: None,
        }
    }

    pub(crate) fn warning(code: Code, span: Span, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(code, span, message) }
    }

    pub(crate) fn limit(span: Span, most: usize, what: &str) -> Self {
        Self::error(Code::Limit, span, format!("the limit of {} {what} is exceeded here", grouped(most)))
    }

    pub(crate) fn with_related(mut self, span: Span, what: impl Into<String>) -> Self {
        self.related.push((span, what.into()));
        self
    }

    pub(crate) fn with_fix(mut self, title: String, span: Span, text: impl Into<String>) -> Self {
        self.fixes.push(Fix { title, edit: Edit { span, text: text.into() } });
        self
    }

    /// Offers `text` in place of the text at fault.
    pub(crate) fn with_replacement(self, text: &str) -> Self {
        let span = self.span;
        self.with_fix(format!("Change to {}", quote(text)), span, text)
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Problem {}

/// A text's problems, at most one error for each span, and no more than a reader can use.
#[derive(Clone, Default)]
pub(crate) struct Problems {
    errors: Vec<Problem>,
    warnings: Vec<Problem>,
    blamed: FxHashSet<Span>,
}

impl Problems {
    pub fn push(&mut self, problem: Problem) {
        match problem.severity {
            Severity::Error if problem.code == Code::Limit && self.errors.iter().all(|e| e.code != Code::Limit) => {
                self.errors.insert(0, problem);
            }
            Severity::Error if self.wants(problem.span) => {
                self.blamed.insert(problem.span);
                self.errors.push(problem);
            }
            Severity::Warning if self.warnings.len() <= limits::PROBLEMS => self.warnings.push(problem),
            _ => {}
        }
    }

    /// Whether an error there would be kept, and so is worth wording.
    pub fn wants(&self, span: Span) -> bool {
        !self.is_full() && !self.blamed.contains(&span)
    }

    pub fn is_full(&self) -> bool {
        self.errors.len() > limits::PROBLEMS
    }

    pub fn has_errors(&self) -> bool {
        !self.errors.is_empty()
    }

    /// Fails with the first error whose code matters.
    pub fn check(self, matters: impl Fn(Code) -> bool) -> Result<(), Problem> {
        self.errors.into_iter().filter(|error| matters(error.code)).min_by_key(|error| error.span).map_or(Ok(()), Err)
    }

    /// Takes out every problem, to be put back in another form with [`Self::restore`].
    pub fn drain(&mut self) -> Vec<Problem> {
        let Self { errors, warnings, .. } = std::mem::take(self);
        errors.into_iter().chain(warnings).collect()
    }

    /// Keeps a problem even if another has its span, as the errors of one part all sit on its line.
    pub fn restore(&mut self, problem: Problem) {
        if problem.severity == Severity::Error { &mut self.errors } else { &mut self.warnings }.push(problem);
    }

    pub fn into_sorted(self) -> Vec<Problem> {
        let mut all = self.errors;
        all.extend(self.warnings);
        all.truncate(limits::PROBLEMS + 1);
        if let Some(first_left_out) = all.get_mut(limits::PROBLEMS) {
            let message = format!("only {} problems are shown, and there are more", limits::PROBLEMS);
            *first_left_out = Problem::warning(Code::Limit, first_left_out.span, message);
        }
        all.sort_by_key(|problem| problem.span);
        all
    }
}
