//! What to tell the user about a model, as plain values that the command line and the editor both render.

mod behaviour;
mod claims;
mod nodes;
mod parts;

use std::cell::LazyCell;
use std::collections::{BTreeSet, HashMap};

use petrel_analysis::{Fault, Report};
use petrel_net::Node;
use petrel_syntax::{Location, Problem, Span};

use self::behaviour::Failures;
use crate::model::Model;
use crate::positions::{Encoding, Positions};
use crate::summary::Summary;
use crate::wording;

pub use claims::{outcome, untold_steps};

/// Of the diagnostics that can come once for each node or claim, this many of a code are kept.
const MOST_OF_A_CODE: usize = 50;
const MOST_RELATED: usize = 20;
const LONGEST_TEXT: usize = 600;
/// Enough for the longest run that is written out.
const LONGEST_NOTE: usize = 12_000;
/// To say that shorter steps have been told already would not be shorter.
const LONGEST_REPEATED_STEPS: usize = 45;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Code {
    /// The reader found fault with the text.
    Text(petrel_syntax::Code),
    Isolated,
    Summary,
    NotStructurallyBounded,
    Unbounded,
    Deadlock,
    /// No declared end can be reached any more, though the net goes on.
    CannotFinish,
    NotLive,
    DeadTransition,
    NotReversible,
    Unsound,
    Expectation,
    /// The left side of a `leads_to` never holds.
    Vacuous,
    /// Engines disagree, one has crashed, or the checker refuses a proof.
    Internal,
}

impl Code {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Text(code) => code.as_str(),
            Self::Isolated => "isolated",
            Self::Summary => "summary",
            Self::NotStructurallyBounded => "not-structurally-bounded",
            Self::Unbounded => "unbounded",
            Self::Deadlock => "deadlock",
            Self::CannotFinish => "cannot-finish",
            Self::NotLive => "not-live",
            Self::DeadTransition => "dead-transition",
            Self::NotReversible => "not-reversible",
            Self::Unsound => "unsound",
            Self::Expectation => "expectation",
            Self::Vacuous => "vacuous",
            Self::Internal => "internal",
        }
    }

    fn severity(self) -> Severity {
        match self {
            Self::Text(_) | Self::Expectation | Self::Internal => Severity::Error,
            Self::Summary | Self::NotStructurallyBounded | Self::NotReversible => Severity::Information,
            _ => Severity::Warning,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Error,
    /// Also a claim that is undecided.
    Warning,
    Information,
}

/// Each of its texts is one line of plain text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub code: Code,
    pub severity: Severity,
    pub span: Span,
    /// Which text with more claims its spans lie in. `None` is the model's own, as always in an editor.
    pub origin: Option<usize>,
    pub message: String,
    /// What happens at the span: "saw is taken by a1, and b2 waits for it".
    pub label: Option<String>,
    pub notes: Vec<String>,
    pub help: Option<String>,
    pub related: Vec<(Span, String)>,
    /// The other lines that it is about, some perhaps in imported files: in a module, and where a part is made of it.
    pub context: Vec<(Location, String)>,
    /// The nodes to blame, the one that it sits on first.
    pub nodes: Vec<Node>,
    /// Whether `related` is more of what `label` is, as against the places where other nodes are declared.
    pub has_more_labels: bool,
    /// The run that it rests on, as one of its notes tells it.
    steps: Option<String>,
}

impl Diagnostic {
    pub fn new(code: Code, span: Span, message: String) -> Self {
        Self {
            code,
            severity: code.severity(),
            span,
            origin: None,
            message,
            label: None,
            notes: Vec::new(),
            help: None,
            related: Vec::new(),
            context: Vec::new(),
            nodes: Vec::new(),
            has_more_labels: false,
            steps: None,
        }
    }

    pub fn internal(model: &Model, fault: &Fault) -> Self {
        let note = "this is a bug in Petrel, not in the net; what it may have touched is left unknown".to_owned();
        Self { notes: vec![note], ..Self::on(model, Code::Internal, None, fault.to_string()) }
    }

    /// On a node's declaration, or on the header where no node is to blame.
    fn on(model: &Model, code: Code, node: Option<Node>, message: String) -> Self {
        let span = node.map_or(model.map().header, |node| model.map().span(node));
        Self { nodes: Vec::from_iter(node), ..Self::new(code, span, message) }
    }

    /// Blames more nodes, and points to each declaration of theirs once.
    fn blame(&mut self, model: &Model, nodes: impl IntoIterator<Item = Node>, role: &str) {
        let first = self.nodes.first().copied();
        for node in nodes.into_iter().filter(|&node| Some(node) != first) {
            self.nodes.push(node);
            let span = model.map().span(node);
            if self.related.len() < MOST_RELATED && self.related.iter().all(|(other, _)| *other != span) {
                self.related.push((span, format!("{} {role}", model.map().node(node).name)));
            }
        }
    }

    /// Blames one more node, and says what happens to it unless its declaration has a label already.
    fn label_too(&mut self, model: &Model, node: Node, label: String) {
        self.nodes.push(node);
        self.has_more_labels = true;
        let span = model.map().span(node);
        if span != self.span
            && self.related.len() < MOST_RELATED
            && self.related.iter().all(|(other, _)| *other != span)
        {
            self.related.push((span, label));
        }
    }

    fn tell_steps(&mut self, steps: String) {
        self.steps = Some(steps.clone());
        self.notes.push(steps);
    }

    fn clipped(mut self) -> Self {
        self.related.truncate(MOST_RELATED);
        let optional = self.label.iter_mut().chain(&mut self.help);
        let optional = optional.chain(self.context.iter_mut().map(|(_, text)| text));
        for text in optional.chain([&mut self.message]).chain(self.related.iter_mut().map(|(_, text)| text)) {
            *text = wording::clip(text, LONGEST_TEXT);
        }
        self.notes.iter_mut().for_each(|note| *note = wording::clip(note, LONGEST_NOTE));
        self
    }
}

impl From<&Problem> for Diagnostic {
    fn from(problem: &Problem) -> Self {
        let severity = match problem.severity {
            petrel_syntax::Severity::Error => Severity::Error,
            petrel_syntax::Severity::Warning => Severity::Warning,
        };
        let plain = Self::new(Code::Text(problem.code), problem.span, problem.message.clone());
        let (related, context) = (problem.related.clone(), problem.context().to_vec());
        Self { severity, origin: problem.origin, related, context, ..plain }.clipped()
    }
}

/// The diagnostics of a model in the order of its text. Without a report, there are no verdicts among them.
pub fn of(model: &Model, report: Option<&Report>) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    if let Some(net) = model.net() {
        found.push(Diagnostic::on(model, Code::Summary, None, Summary::of(model, net, report).with_notes(model)));
        found.extend(capped(nodes::isolated(model, net)));
        if let Some(report) = report {
            found.extend(capped(report.faults.iter().map(|fault| Diagnostic::internal(model, fault)).collect()));
            found.extend(behaviour::warnings(model, net, report, Failures::Unexpected));
            found.extend(capped(claims::unmet(model, net, report)));
            found.extend(capped(claims::vacuous(model, report)));
        }
    }
    tell_each_run_once(model, &mut found);
    let problems = model.document.problems.iter().map(Diagnostic::from);
    let found = found.into_iter().map(|found| found.with_part_of_node(model.map()).clipped());
    let mut all: Vec<_> = problems.chain(found).collect();
    all.sort_by_key(|diagnostic| (diagnostic.origin, diagnostic.span.start));
    all
}

/// The nodes that the warnings blame, or would if the author did not expect the failure.
pub fn blamed(model: &Model, report: &Report) -> Vec<Node> {
    let all = model.net().map_or_else(Vec::new, |net| behaviour::warnings(model, net, report, Failures::All));
    let warnings = all.into_iter().filter(|found| found.severity == Severity::Warning);
    warnings.flat_map(|warning| warning.nodes).collect::<BTreeSet<_>>().into_iter().collect()
}

/// One run often fails several claims and draws a warning too. The later of them point to the first.
fn tell_each_run_once(model: &Model, diagnostics: &mut [Diagnostic]) {
    let positions = LazyCell::new(|| Positions::new(&model.text, Encoding::Utf8));
    let mut told = HashMap::new();
    for diagnostic in diagnostics {
        let Some(steps) = diagnostic.steps.clone().filter(|steps| steps.len() > LONGEST_REPEATED_STEPS) else {
            continue;
        };
        if let Some(&(code, Span { start, .. })) = told.get(&steps) {
            let (what, line) =
                (if code == Code::Expectation { "claim" } else { "warning" }, positions.position(start).line);
            let notes = diagnostic.notes.iter_mut().filter(|note| **note == steps);
            notes.for_each(|note| *note = format!("the same steps as for the {what} on line {}", line + 1));
        } else if diagnostic.origin.is_none() {
            told.insert(steps, (diagnostic.code, diagnostic.span));
        }
    }
}

/// Keeps the gravest, and says on the last of them how many there are besides.
fn capped(mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    diagnostics.sort_by_key(|diagnostic| diagnostic.severity);
    if let Some(dropped @ 1..) = diagnostics.len().checked_sub(MOST_OF_A_CODE) {
        diagnostics.truncate(MOST_OF_A_CODE);
        diagnostics[MOST_OF_A_CODE - 1].message += &format!(" (and {} more like this)", wording::number(dropped));
    }
    diagnostics
}

#[test]
fn a_fault_is_an_error_on_the_net_line() {
    use petrel_analysis::{Method, Options, analyse};
    let text = "# First a comment.\nnet lamp\nplace on = 1\ntrans shine: on -> on";
    let model = Model::read(text.to_owned(), petrel_syntax::Format::Petri, Default::default());
    let mut report = analyse(model.net().unwrap(), &Options::default());
    report.faults.push(Fault::Disagreement { subject: "live".to_owned(), method: Method::Walk });
    let found = of(&model, Some(&report));
    let [_summary, Diagnostic { code, severity, span, message, .. }] = &found[..] else { panic!("{found:?}") };
    assert_eq!((code.as_str(), *severity, &text[span.range()]), ("internal", Severity::Error, "net lamp"));
    assert!(message.contains("walk disagrees"), "{message}");
}
