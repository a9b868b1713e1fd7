//! What the reports keep of one file once its net is gone.

use std::collections::HashMap;
use std::path::{Component, Path, PathBuf};

use petrel_analysis::{Class, Property, Report};
use petrel_ide::diagnostics::{self, Code, Diagnostic, Severity};
use petrel_ide::model::{Judgement, Model};
use petrel_ide::{ends, wording};
use petrel_syntax::Span;

use crate::cli::Status;
use crate::cli::checked::Checked;
use crate::cli::input::Input;
use crate::cli::render::{Lines, imported_path};

const LONGEST_CLAIM: usize = 200;
/// To tell why a claim fails takes a replay of its witness, so of very many only the first are told.
const MOST_CLAIMS_TOLD: usize = 200;

/// The verdicts that a table shows unless `--only` names others.
const MAIN_VERDICTS: [Property; 6] = [
    Property::Bounded,
    Property::DeadlockFree,
    Property::Live,
    Property::Reversible,
    Property::CanFinish,
    Property::Sound,
];

pub(in crate::cli) struct Record {
    pub input: Input,
    pub status: Status,
    /// Why the file could not be read.
    pub trouble: Option<String>,
    /// The numbers of places and of transitions, where there is a net.
    pub size: Option<[usize; 2]>,
    /// The verdicts that tell something about this net.
    pub verdicts: Vec<(Property, Option<bool>)>,
    pub summary: Option<String>,
    /// Every diagnostic but the summary.
    pub findings: Vec<Finding>,
    pub claims: Vec<Claim>,
}

pub(in crate::cli) struct Finding {
    pub code: Code,
    pub severity: Severity,
    pub message: String,
    /// The label, what happens elsewhere, the notes and the help.
    pub details: Vec<String>,
    pub at: Location,
    pub related: Vec<(Location, String)>,
}

/// Lines and columns count characters from 1, and the end is just past the last.
pub(in crate::cli) struct Location {
    pub path: PathBuf,
    pub start: (usize, usize),
    pub end: (usize, usize),
}

pub(in crate::cli) struct Claim {
    pub name: Option<String>,
    pub text: String,
    pub value: Option<bool>,
    /// For one that is not met: why, and then any steps.
    pub story: Vec<String>,
}

impl Record {
    pub fn unreadable(input: &Input, why: &str) -> Self {
        Self { trouble: Some(why.to_owned()), ..Self::empty(input, Status::Trouble) }
    }

    fn empty(input: &Input, status: Status) -> Self {
        let (verdicts, findings, claims) = (Vec::new(), Vec::new(), Vec::new());
        Self { input: input.clone(), status, trouble: None, size: None, verdicts, summary: None, findings, claims }
    }

    pub fn new(checked: &Checked<'_>, status: Status) -> Self {
        let mut record = Self::empty(checked.input, status);
        let mut locator = Locator { checked, lines: HashMap::new() };
        for diagnostic in &checked.diagnostics {
            match diagnostic.code {
                Code::Summary => record.summary = Some(diagnostic.message.clone()),
                _ => record.findings.push(locator.finding(diagnostic)),
            }
        }
        if let (Some(model), Some(report)) = (checked.model, checked.report) {
            record.size = model.net().map(|net| [net.places().len(), net.transitions().len()]);
            record.verdicts = telling_verdicts(model, report);
            record.claims = claims(model, report);
        }
        record
    }

    /// The gravest error or warning, and of several the first.
    pub fn worst(&self) -> Option<&Finding> {
        self.findings.iter().filter(|finding| finding.severity != Severity::Information).min_by_key(|one| one.severity)
    }
}

impl Finding {
    /// The message and its details, a line each. A finding in a file that many nets share says which net it is about.
    pub fn lines(&self, record: &Record) -> Vec<String> {
        let about = (self.at.path != record.input.path).then(|| format!("in the check of {}", record.input.name));
        [self.message.clone()].into_iter().chain(about).chain(self.details.iter().cloned()).collect()
    }
}

impl Location {
    /// `models/pool.petri:3:7`, on one line.
    pub fn name(&self) -> String {
        format!("{}:{}:{}", Input::new(&tidy(&self.path)).name, self.start.0, self.start.1)
    }
}

/// Without a leading `./`, with which a build server would not find the file in its repository.
pub(super) fn tidy(path: &Path) -> PathBuf {
    let tidy: PathBuf = path.components().filter(|part| *part != Component::CurDir).collect();
    if tidy.as_os_str().is_empty() { path.to_owned() } else { tidy }
}

/// "30 files: 24 pass, 2 of them with warnings; 6 fail".
pub(super) fn tally(records: &[Record]) -> String {
    let passed: Vec<&Record> = records.iter().filter(|record| record.status == Status::Fine).collect();
    let counted = |count: usize, [one, many]: [&str; 2]| {
        format!("{} {}", wording::number(count), if count == 1 { one } else { many })
    };
    let mut tally = format!("{}: {}", wording::count(records.len(), "file"), counted(passed.len(), ["passes", "pass"]));
    if let warned @ 1.. = passed.iter().filter(|record| record.worst().is_some()).count() {
        tally += &format!(" ({} with warnings)", wording::number(warned));
    }
    if let failed @ 1.. = records.len() - passed.len() {
        tally += &format!(", {}", counted(failed, ["fails", "fail"]));
    }
    tally
}

struct Locator<'a> {
    checked: &'a Checked<'a>,
    /// By origin, each made when it is first needed.
    lines: HashMap<Option<usize>, Lines>,
}

impl Locator<'_> {
    fn finding(&mut self, diagnostic: &Diagnostic) -> Finding {
        let Diagnostic { code, severity, origin, span, message, label, notes, help, related, .. } = diagnostic;
        let help = help.iter().map(|help| format!("help: {help}"));
        let mut related: Vec<_> =
            related.iter().map(|(span, what)| (self.locate(*origin, *span), what.clone())).collect();
        // As in the text format, a mere list of the nodes to blame is not told again.
        let first_told = if diagnostic.has_more_labels || diagnostic.nodes.is_empty() { 0 } else { related.len() };
        related.extend(diagnostic.context.iter().map(|(at, what)| (self.anywhere(*origin, at), what.clone())));
        let elsewhere = related[first_told..].iter().map(|(at, what)| format!("{}: {what}", at.name()));
        Finding {
            code: *code,
            severity: *severity,
            message: message.clone(),
            details: label.iter().cloned().chain(elsewhere).chain(notes.iter().cloned()).chain(help).collect(),
            at: self.locate(*origin, *span),
            related,
        }
    }

    fn anywhere(&mut self, origin: Option<usize>, at: &petrel_syntax::Location) -> Location {
        let Some(file) = &at.file else { return self.locate(origin, at.span) };
        let (path, lines) =
            (imported_path(self.locate(origin, Span::default()).path, file), Lines::new(&file.text[..at.span.end]));
        Location { path, start: lines.locate(at.span.start), end: lines.locate(at.span.end) }
    }

    /// A claim from the command line has no file, so it is put on the net's first line.
    fn locate(&mut self, origin: Option<usize>, span: Span) -> Location {
        let Checked { input, sources, model, .. } = self.checked;
        let (path, text) = match origin.and_then(|origin| sources.get(origin)) {
            None => (&input.path, self.checked.text()),
            Some(source) => match &source.path {
                Some(path) => (path, source.text.as_str()),
                None => return self.locate(None, model.map(|model| model.map().header).unwrap_or_default()),
            },
        };
        let lines = self.lines.entry(origin).or_insert_with(|| Lines::new(text));
        Location { path: path.clone(), start: lines.locate(span.start), end: lines.locate(span.end) }
    }
}

/// A net that is meant to end is neither live nor reversible, and has deadlocks, so those verdicts would mislead.
fn telling_verdicts(model: &Model, report: &Report) -> Vec<(Property, Option<bool>)> {
    let is_meant_to_end = ends::are_declared(model) || report.classes.contains(Class::Workflow);
    let tells = |property: &Property| match (&model.only, property) {
        (Some(only), _) => only.properties.contains(property),
        (None, Property::DeadlockFree | Property::Live | Property::Reversible) => !is_meant_to_end,
        (None, _) => MAIN_VERDICTS.contains(property),
    };
    report
        .verdicts
        .iter()
        .filter(|(property, _)| tells(property))
        .map(|(&property, one)| (property, one.value))
        .collect()
}

fn claims(model: &Model, report: &Report) -> Vec<Claim> {
    let Some(net) = model.net() else { return Vec::new() };
    let mut unmet = 0;
    let claim = |judgement: Judgement| {
        unmet += usize::from(judgement.value != Some(true));
        let mut story = Vec::new();
        if judgement.value != Some(true) && unmet <= MOST_CLAIMS_TOLD {
            story.push(diagnostics::outcome(net, report, &judgement));
            story.extend(diagnostics::untold_steps(net, &judgement));
        }
        let clip = |text: &String| wording::clip(text, LONGEST_CLAIM);
        let (name, text) = (judgement.expectation.name.as_ref().map(clip), clip(&judgement.expectation.text));
        Claim { name, text, value: judgement.value, story }
    };
    model.judgements(report).into_iter().map(claim).collect()
}
