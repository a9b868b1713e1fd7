//! The analysis of one net, which every version of a text that gives this net shares.

use std::sync::Arc;
use std::time::{Duration, Instant};

use petrel_analysis::{Options, Report, analyse_with_progress};
use petrel_ide::structure::Structure;
use petrel_net::{Condition, Net};
use tokio::sync::{Semaphore, watch};

use super::background;
use super::jobs::{CancelGuard, Job, Jobs};
use super::settings::Allowance;

/// What an analysis gets while a long one holds the cores. Most nets need less.
const FIRST_TRY: Duration = Duration::from_millis(200);
/// For each of the bounds, the traps, the P-semiflows and the T-semiflows.
const STRUCTURE_TIME: Duration = Duration::from_millis(200);

pub(super) type Evidence = (Arc<Net>, Arc<Report>);

#[derive(Clone, Default)]
pub(super) struct Findings {
    pub report: Option<Arc<Report>>,
    pub done: bool,
}

impl Findings {
    /// How many questions have an answer, and how many there are.
    pub fn score(&self) -> (usize, usize) {
        self.report.as_deref().map_or((0, 0), score)
    }
}

fn score(report: &Report) -> (usize, usize) {
    let verdicts = || report.verdicts.values().chain(&report.goals);
    (verdicts().filter(|verdict| verdict.value.is_some()).count(), verdicts().count())
}

/// Analyses take turns, since each uses every core and may use all of the memory limit.
pub(super) struct Lanes {
    long: Semaphore,
    short: Semaphore,
}

impl Default for Lanes {
    fn default() -> Self {
        Self { long: Semaphore::new(1), short: Semaphore::new(1) }
    }
}

pub(super) struct Analysis {
    net: Arc<Net>,
    goals: Vec<Condition>,
    allowance: Allowance,
    pub findings: watch::Sender<Findings>,
    structure: Jobs<(), Structure>,
    _cancels_structure: CancelGuard,
}

impl Analysis {
    pub fn new(net: &Net, goals: Vec<Condition>, allowance: Allowance) -> Self {
        let (net, findings, guard) = (Arc::new(net.clone()), watch::Sender::default(), CancelGuard::default());
        Self { net, goals, allowance, findings, structure: Jobs::new(&guard.0), _cancels_structure: guard }
    }

    pub fn answers(&self, net: &Net, goals: &[Condition], allowance: Allowance) -> bool {
        self.allowance == allowance && self.goals == goals && *self.net == *net
    }

    pub fn is_done(&self) -> bool {
        self.findings.borrow().done
    }

    pub fn evidence(&self) -> Option<Evidence> {
        Some((Arc::clone(&self.net), self.findings.borrow().report.clone()?))
    }

    /// Waits for the end of the analysis, but no longer than `patience`.
    pub async fn finishes_within(&self, patience: Duration) -> bool {
        let mut findings = self.findings.subscribe();
        tokio::time::timeout(patience, findings.wait_for(|findings| findings.done)).await.is_ok()
    }

    pub fn structure(&self) -> Job<Structure> {
        let net = Arc::clone(&self.net);
        self.structure.get((), self.allowance.at_most(STRUCTURE_TIME), move |limits| Structure::of(&net, limits))
    }

    /// Runs to the end. To drop the future cancels it, and what it had found stays true.
    pub async fn run(&self, earlier: Option<Evidence>, lanes: &Lanes) {
        let mut turn = lanes.long.try_acquire().ok();
        if turn.is_none() {
            let short_turn = lanes.short.acquire().await;
            let started = Instant::now();
            let report = self.attempt(self.allowance.at_most(FIRST_TRY), earlier.clone()).await;
            if started.elapsed() < FIRST_TRY || self.allowance.time <= FIRST_TRY {
                return self.finish(report);
            }
            drop(short_turn);
            turn = lanes.long.acquire().await.ok();
        }
        self.finish(self.attempt(self.allowance, earlier).await);
        drop(turn);
    }

    /// `None` after a panic.
    async fn attempt(&self, allowance: Allowance, earlier: Option<Evidence>) -> Option<Report> {
        let (guard, mut options) = (CancelGuard::default(), Options::default());
        options.limits = allowance.limits(&guard.0);
        (options.goals, options.earlier) = (self.goals.clone(), self.evidence().or(earlier));
        let (net, findings) = (Arc::clone(&self.net), self.findings.clone());
        // A second attempt starts from nothing, and must not take back what the first has shown.
        let mut progress = move |report: &Report| {
            let report = Arc::new(report.clone());
            findings.send_if_modified(|known| {
                let is_news = !known.done && !report.done && score(&report).0 >= known.score().0;
                if is_news {
                    known.report = Some(report);
                }
                is_news
            });
        };
        background::run(move || analyse_with_progress(&net, &options, &mut progress)).await
    }

    fn finish(&self, report: Option<Report>) {
        self.findings.send_modify(|findings| {
            let so_far = || findings.report.as_deref().cloned();
            let report = report.or_else(so_far).map(|mut report| {
                report.done = true;
                Arc::new(report)
            });
            *findings = Findings { report, done: true };
        });
    }
}
