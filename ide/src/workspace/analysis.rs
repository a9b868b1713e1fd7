//! The analysis of one net, which every version of a text that gives this net shares.

use std::sync::{Arc, Mutex};
use std::task::Poll;
use std::time::Duration;

use petrel_analysis::{Cancel, Limits, Report, analyse_with_progress};
use petrel_net::Net;

use super::job::{Allowance, Job};
use super::memo::{Memo, lock};
use crate::deadline::Deadline;
use crate::hover::Inquiry;
use crate::model::Asked;
use crate::states::{Drawn, READABLE};
use crate::structure::Structure;

/// For the bounds, the traps and the semiflows together.
const STRUCTURE_TIME: Duration = Duration::from_millis(800);
/// For the count of the markings, or for one reason.
const INSIGHT_TIME: Duration = Duration::from_secs(3);

/// A net with a report on it, whose witnesses may hold for a net like it.
type Precedent = (Arc<Net>, Arc<Report>);

#[derive(Clone, Default)]
pub struct Findings {
    /// `None` before the first report, and for good where the analysis failed before it.
    pub report: Option<Arc<Report>>,
    pub done: bool,
    /// Rises with each change.
    pub edition: u64,
}

impl Findings {
    /// How many questions have an answer, and how many there are.
    pub fn score(&self) -> (usize, usize) {
        self.report.as_deref().map_or((0, 0), score)
    }
}

fn score(report: &Report) -> (usize, usize) {
    let verdicts = || report.verdicts.values().chain(&report.goals);
    let answered = report.answers.iter().filter(|answer| answer.unknown().is_none()).count();
    (answered + verdicts().filter(|verdict| verdict.value.is_some()).count(), report.answers.len() + verdicts().count())
}

pub struct Analysis {
    net: Arc<Net>,
    asked: Asked,
    allowance: Allowance,
    progress: Mutex<Progress>,
    structure: Memo<(), Structure>,
    insights: Memo<Inquiry, Vec<String>>,
    states: Memo<(), Drawn>,
    /// Set once its file has another net.
    retired: Cancel,
}

#[derive(Default)]
struct Progress {
    findings: Findings,
    /// From an earlier version of the file.
    precedent: Option<Precedent>,
    /// The longest attempt that ran out of time.
    tried: Duration,
}

impl Analysis {
    /// The previous analysis if it is of the same net and questions, and else a new one that starts from its evidence.
    pub(super) fn after(previous: Option<Arc<Self>>, net: &Net, asked: Asked, allowance: Allowance) -> Arc<Self> {
        let precedent = match previous {
            Some(same) if same.allowance == allowance && same.asked == asked && *same.net == *net => return same,
            other => other.and_then(|other| other.precedent()),
        };
        let (progress, retired) = (Mutex::new(Progress { precedent, ..Progress::default() }), Cancel::default());
        Arc::new(Self {
            net: Arc::new(net.clone()),
            asked,
            allowance,
            progress,
            structure: Memo::new(&retired),
            insights: Memo::new(&retired),
            states: Memo::new(&retired),
            retired,
        })
    }

    pub fn findings(&self) -> Findings {
        lock(&self.progress).findings.clone()
    }

    pub fn is_done(&self) -> bool {
        lock(&self.progress).findings.done
    }

    pub fn structure(&self) -> Poll<Option<Arc<Structure>>> {
        self.structure.ask(&())
    }

    pub(super) fn structure_job(&self) -> Option<Job> {
        let net = Arc::clone(&self.net);
        self.structure.next_job(self.allowance.at_most(STRUCTURE_TIME), move |(), limits| Structure::of(&net, limits))
    }

    /// The lines that answer what a hover wonders about.
    pub fn insight(&self, inquiry: &Inquiry) -> Poll<Option<Arc<Vec<String>>>> {
        self.insights.ask(inquiry)
    }

    pub(super) fn insight_job(&self) -> Option<Job> {
        let net = Arc::clone(&self.net);
        self.insights
            .next_job(self.allowance.at_most(INSIGHT_TIME), move |inquiry, limits| inquiry.answer(&net, limits))
    }

    pub fn states(&self) -> Poll<Option<Arc<Drawn>>> {
        self.states.ask(&())
    }

    pub(super) fn states_job(&self) -> Option<Job> {
        let net = Arc::clone(&self.net);
        self.states.next_job(self.allowance, move |(), limits| Drawn::of(&net, READABLE, limits))
    }

    pub(super) fn retire(&self) {
        self.retired.cancel();
    }

    pub(super) fn has_tried(&self, time: Duration) -> bool {
        lock(&self.progress).tried >= time
    }

    pub(super) fn nodes(&self) -> usize {
        self.net.places().len() + self.net.transitions().len()
    }

    fn precedent(&self) -> Option<Precedent> {
        let progress = lock(&self.progress);
        let own = progress.findings.report.clone().map(|report| (Arc::clone(&self.net), report));
        own.or_else(|| progress.precedent.clone())
    }

    /// A run of at most `time`. If that cuts it short, or it is cancelled, the analysis stays due and what it has found
    /// stays true.
    pub(super) fn attempt(self: &Arc<Self>, time: Duration) -> Job {
        let attempt = Attempt { analysis: Arc::clone(self), outcome: Outcome::Failed };
        Job::new(self.allowance.at_most(time), &Cancel::default(), move |limits, on_news| attempt.run(limits, on_news))
            .for_verdicts()
    }

    /// Returns whether that was news. A second attempt starts from nothing, and must not take back what the first has
    /// shown.
    fn note(&self, report: &Report) -> bool {
        if report.done {
            return false;
        }
        let report = Arc::new(report.clone());
        let known = &mut lock(&self.progress).findings;
        let is_news = !known.done && score(&report).0 >= known.score().0;
        if is_news {
            (known.report, known.edition) = (Some(report), known.edition + 1);
        }
        is_news
    }
}

/// Settles the analysis when it is dropped, whichever way the job ended.
struct Attempt {
    analysis: Arc<Analysis>,
    outcome: Outcome,
}

enum Outcome {
    Failed,
    Cancelled,
    CutShort(Duration),
    Finished(Arc<Report>),
}

impl Attempt {
    fn run(mut self, limits: &Limits, on_news: &dyn Fn()) {
        let (analysis, deadline) = (&self.analysis, Deadline::start(limits));
        let mut options = analysis.asked.options(limits);
        options.earlier = analysis.precedent();
        let mut progress = |report: &Report| analysis.note(report).then(on_news).unwrap_or_default();
        let report = analyse_with_progress(&analysis.net, &options, &mut progress);
        self.outcome = match limits.time {
            _ if limits.cancel.is_cancelled() => Outcome::Cancelled,
            Some(time) if time < analysis.allowance.time && deadline.is_over() => Outcome::CutShort(time),
            _ => Outcome::Finished(Arc::new(report)),
        };
    }
}

impl Drop for Attempt {
    fn drop(&mut self) {
        let progress = &mut *lock(&self.analysis.progress);
        let close = |so_far: &Report| {
            let mut report = so_far.clone();
            report.done = true;
            Arc::new(report)
        };
        let report = match &self.outcome {
            Outcome::Cancelled => return,
            Outcome::CutShort(time) => return progress.tried = progress.tried.max(*time),
            Outcome::Finished(report) => Some(Arc::clone(report)),
            Outcome::Failed => progress.findings.report.as_deref().map(close),
        };
        if !progress.findings.done {
            progress.findings = Findings { report, done: true, edition: progress.findings.edition + 1 };
            progress.precedent = None;
        }
    }
}
