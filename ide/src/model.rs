//! A text, what it says, and what an analysis makes of its claims.

use petrel_analysis::{Class, Limits, Options, Property, Report, Verdict};
use petrel_net::{Condition, Net};
use petrel_syntax::{Claim, Document, Expectation, Format, ReadOptions, SourceMap};

/// A text that has been read.
pub struct Model {
    pub text: String,
    pub document: Document,
    pub read_options: ReadOptions,
}

/// What a text asks about its net, besides the verdicts. Two texts with the same net and questions share an analysis.
#[derive(PartialEq)]
pub struct Asked {
    /// For each `always` and `reachable` in order, the markings that would settle it.
    goals: Vec<Condition>,
}

impl Asked {
    /// Asks for this, and for every verdict.
    pub fn options(&self, limits: &Limits) -> Options {
        let mut options = Options::default();
        (options.limits, options.goals) = (limits.clone(), self.goals.clone());
        options
    }
}

/// An expectation with what is known about it.
pub struct Judgement<'a> {
    pub expectation: &'a Expectation,
    /// Whether the claim is met.
    pub value: Option<bool>,
    /// The verdict behind it. A claim about a class has none, nor has `sound` in a net that is no workflow.
    pub verdict: Option<&'a Verdict>,
}

impl Model {
    pub fn read(text: String, format: Format, read_options: ReadOptions) -> Self {
        Self { document: petrel_syntax::read(&text, format, &read_options), text, read_options }
    }

    /// `None` where the text has errors.
    pub fn net(&self) -> Option<&Net> {
        self.document.net.as_ref()
    }

    pub fn map(&self) -> &SourceMap {
        &self.document.map
    }

    /// Whether the text has times, which the net leaves out.
    pub fn is_timed(&self) -> bool {
        self.document.notes.iter().any(|note| note.contains("untimed net"))
    }

    pub fn asked(&self) -> Asked {
        let goal = |expectation: &Expectation| match &expectation.claim {
            Claim::Property { .. } => None,
            Claim::Always(condition) => Some(condition.negated()),
            Claim::Reachable(condition) => Some(condition.clone()),
        };
        Asked { goals: self.document.expectations.iter().filter_map(goal).collect() }
    }

    /// Asks for every verdict and every claim.
    pub fn options(&self, limits: &Limits) -> Options {
        self.asked().options(limits)
    }

    /// Judges each expectation by a report that was made with [`options`](Self::options).
    pub fn judgements<'a>(&'a self, report: &'a Report) -> Vec<Judgement<'a>> {
        let mut goals = report.goals.iter();
        let judge = |expectation: &'a Expectation| {
            let (verdict, wanted) = match expectation.claim {
                Claim::Always(_) => (goals.next(), false),
                Claim::Reachable(_) => (goals.next(), true),
                Claim::Property { name, value } => {
                    (Property::from_name(name).and_then(|property| report.verdicts.get(&property)), value)
                }
            };
            let found = match (verdict, &expectation.claim) {
                (Some(verdict), _) => verdict.value,
                (None, Claim::Property { name, .. }) => class_behind(name).map(|class| report.classes.contains(class)),
                (None, _) => None,
            };
            Judgement { expectation, value: found.map(|found| found == wanted), verdict }
        };
        self.document.expectations.iter().map(judge).collect()
    }
}

/// The class that settles a claim without a verdict. What is no workflow net is not a sound one.
pub fn class_behind(claim: &str) -> Option<Class> {
    if claim == Property::Sound.name() { Some(Class::Workflow) } else { Class::from_name(claim) }
}
