//! One version of a file, read. It never changes, but more becomes known about its net.
//!
//! A question that takes slow work answers `Pending` and makes that work due. Sweeps and repairs start only when the
//! verdicts are in, and the next edit cancels them.

use std::sync::{Arc, Mutex};
use std::task::{Poll, ready};
use std::time::Duration;

use petrel_analysis::{Cancel, Limits, Report};

use super::analysis::Analysis;
use super::job::{Allowance, Job};
use super::memo::{Memo, lock};
use crate::diagnostics::{self, Diagnostic};
use crate::model::Model;
use crate::quick_fixes::{self, Aim, QuickFix};
use crate::thresholds;

/// For the first property alone.
const QUICK_SWEEP: Duration = Duration::from_millis(60);
/// For each property.
const THOROUGH_SWEEP: Duration = Duration::from_secs(1);
const CONSTANTS_SWEPT_AHEAD: usize = 4;
const REPAIR_TIME: Duration = Duration::from_secs(2);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum SideWork {
    Structure,
    Insight,
    States,
    QuickSweep,
    ThoroughSweep,
    Repairs,
}

impl SideWork {
    pub const ALL: [Self; 6] =
        [Self::Structure, Self::Insight, Self::States, Self::QuickSweep, Self::ThoroughSweep, Self::Repairs];
}

/// The diagnostics that go with one report.
struct Diagnosed {
    report: Option<Arc<Report>>,
    diagnostics: Arc<[Diagnostic]>,
}

pub struct Snapshot {
    pub model: Arc<Model>,
    /// `None` where the text has errors.
    pub analysis: Option<Arc<Analysis>>,
    allowance: Allowance,
    outdated: Cancel,
    diagnosed: Mutex<Option<Diagnosed>>,
    quick_sweeps: Memo<String, Vec<String>>,
    thorough_sweeps: Memo<String, Vec<String>>,
    repairs: Memo<Aim, Vec<QuickFix>>,
}

impl Snapshot {
    pub(super) fn new(model: Model, analysis: Option<Arc<Analysis>>, allowance: Allowance, outdated: Cancel) -> Self {
        let (quick_sweeps, thorough_sweeps, repairs) =
            (Memo::new(&outdated), Memo::new(&outdated), Memo::new(&outdated));
        Self {
            model: Arc::new(model),
            analysis,
            allowance,
            outdated,
            diagnosed: Mutex::default(),
            quick_sweeps,
            thorough_sweeps,
            repairs,
        }
    }

    pub fn is_outdated(&self) -> bool {
        self.outdated.is_cancelled()
    }

    pub fn report(&self) -> Option<Arc<Report>> {
        self.analysis.as_ref()?.findings().report
    }

    pub fn final_report(&self) -> Option<Arc<Report>> {
        self.report().filter(|report| report.done)
    }

    /// The last are kept, since an editor asks for quick fixes at each move of the cursor.
    pub fn diagnostics(&self, report: Option<&Arc<Report>>) -> Arc<[Diagnostic]> {
        let is_of_report = |last: &&Diagnosed| last.report.as_ref().map(Arc::as_ptr) == report.map(Arc::as_ptr);
        if let Some(last) = lock(&self.diagnosed).as_ref().filter(is_of_report) {
            return Arc::clone(&last.diagnostics);
        }
        let diagnostics = Arc::from(diagnostics::of(&self.model, report.map(Arc::as_ref)));
        *lock(&self.diagnosed) = Some(Diagnosed { report: report.cloned(), diagnostics: Arc::clone(&diagnostics) });
        diagnostics
    }

    /// The limits for a search that a request runs itself. The next edit ends it.
    pub fn limits(&self, platform: &Limits) -> Limits {
        self.allowance.limits(platform, &self.outdated)
    }

    /// Makes due what a hover would otherwise wait for. Call it at a pause in typing, once the verdicts are in.
    pub fn prepare_hovers(&self) {
        let Some(analysis) = self.analysis.as_ref().filter(|analysis| analysis.is_done()) else { return };
        _ = analysis.structure();
        let constants = self.model.map().symbols.iter().filter(|symbol| thresholds::can_sweep(symbol));
        constants.take(CONSTANTS_SWEPT_AHEAD).for_each(|constant| self.quick_sweeps.foresee(&constant.name));
    }

    /// For which values of a constant the net works, as far as that is known. It is pending while a quick sweep runs.
    /// That starts a thorough one, for the next time.
    pub fn thresholds(&self, constant: &str) -> Poll<Option<Arc<Vec<String>>>> {
        if self.final_report().is_none() {
            return Poll::Ready(None);
        }
        let constant = constant.to_owned();
        let quick = ready!(self.quick_sweeps.ask(&constant));
        Poll::Ready(match self.thorough_sweeps.ask(&constant) {
            Poll::Ready(Some(thorough)) => Some(thorough),
            _ => quick,
        })
    }

    /// For each of these diagnostics, the repairs for the first of its aims that has any.
    pub fn repairs(&self, aims: &[(Diagnostic, Vec<Aim>)]) -> Poll<Vec<QuickFix>> {
        let mut fixes: Vec<QuickFix> = Vec::new();
        for (diagnostic, aims) in aims.iter().filter(|_| self.final_report().is_some()) {
            for aim in aims {
                let Some(found) = ready!(self.repairs.ask(aim)).filter(|found| !found.is_empty()) else {
                    continue;
                };
                for fix in found.iter() {
                    if fixes.iter().all(|other| other.edits != fix.edits) {
                        fixes.push(QuickFix { mends: Some(diagnostic.clone()), ..fix.clone() });
                    }
                }
                break;
            }
        }
        Poll::Ready(fixes)
    }

    pub(super) fn job(&self, kind: SideWork) -> Option<Job> {
        let (model, report) = (Arc::clone(&self.model), self.final_report()?);
        let (sweeps, time, most_properties) = match kind {
            SideWork::Structure | SideWork::Insight | SideWork::States => return None,
            SideWork::QuickSweep => (&self.quick_sweeps, QUICK_SWEEP, 1),
            SideWork::ThoroughSweep => (&self.thorough_sweeps, THOROUGH_SWEEP, usize::MAX),
            SideWork::Repairs => {
                let work = move |aim: &Aim, limits: &Limits| quick_fixes::checked(&model, &report, aim, limits);
                return self.repairs.next_job(self.allowance.at_most(REPAIR_TIME), work);
            }
        };
        sweeps.next_job(self.allowance.at_most(time), move |constant, limits| {
            let mut properties = thresholds::properties(&model, &report);
            properties.truncate(most_properties);
            thresholds::sentences(&model, constant, &properties, limits)
        })
    }
}
