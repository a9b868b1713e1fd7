//! One version of a document, read. It never changes, but more becomes known about its net.

use std::sync::Arc;
use std::time::Duration;

use futures::FutureExt;
use petrel_analysis::{Cancel, Property, Report};
use petrel_ide::model::Model;
use petrel_ide::quick_fixes::{self, QuickFix};
use petrel_ide::structure::Structure;
use petrel_ide::thresholds;
use petrel_syntax::Span;
use tokio::time::timeout;
use tower_lsp_server::ls_types::Uri;

use super::analysis::Analysis;
use super::jobs::{Job, Jobs};
use super::settings::Allowance;
use crate::lsp::positions::Positions;

/// How long a hover waits for what was not worked out ahead, while an analysis runs and while none does.
const PATIENCE_WHEN_BUSY: Duration = Duration::from_millis(2);
const PATIENCE_WHEN_IDLE: Duration = Duration::from_millis(150);
const QUICK_SWEEP: Duration = Duration::from_millis(60);
const THOROUGH_SWEEP: Duration = Duration::from_secs(1);
const CONSTANTS_SWEPT_AHEAD: usize = 4;
const REPAIR_TIME: Duration = Duration::from_secs(2);

pub(super) struct Snapshot {
    pub uri: Uri,
    pub version: i32,
    pub model: Arc<Model>,
    pub positions: Positions,
    /// `None` where the text has errors.
    pub analysis: Option<Arc<Analysis>>,
    pub side: SideWork,
}

/// Sweeps and repairs. They start only when the verdicts are in, and the next edit cancels them.
pub(super) struct SideWork {
    pub allowance: Allowance,
    pub cancel: Cancel,
    quick_sweeps: Jobs<String, Vec<String>>,
    thorough_sweeps: Jobs<String, Vec<String>>,
    repairs: Jobs<Property, Vec<QuickFix>>,
}

impl SideWork {
    pub fn new(allowance: Allowance, cancel: Cancel) -> Self {
        let (quick_sweeps, thorough_sweeps, repairs) = (Jobs::new(&cancel), Jobs::new(&cancel), Jobs::new(&cancel));
        Self { allowance, cancel, quick_sweeps, thorough_sweeps, repairs }
    }
}

impl Snapshot {
    pub fn report(&self) -> Option<Arc<Report>> {
        self.analysis.as_ref()?.findings.borrow().report.clone()
    }

    /// Waits a little for the verdicts, and returns whether all are in.
    pub async fn settles_within(&self, patience: Duration) -> bool {
        match &self.analysis {
            Some(analysis) => analysis.finishes_within(patience).await,
            None => false,
        }
    }

    fn final_report(&self) -> Option<Arc<Report>> {
        self.report().filter(|report| report.done)
    }

    pub async fn structure_for_hover(&self) -> Option<Arc<Structure>> {
        let analysis = self.analysis.as_ref()?;
        let patience = if analysis.is_done() { PATIENCE_WHEN_IDLE } else { PATIENCE_WHEN_BUSY };
        timeout(patience, analysis.structure()).await.ok()?
    }

    /// The first hover gets a quick sweep, and starts a thorough one for the next.
    pub async fn thresholds(&self, constant: &str) -> Arc<Vec<String>> {
        let pending = || Arc::new(Vec::from_iter(self.model.net().map(|_| "still being worked out".to_owned())));
        let Some(report) = self.final_report() else { return pending() };
        let quick = timeout(PATIENCE_WHEN_IDLE, self.sweep(&report, constant, false)).await;
        let thorough = self.sweep(&report, constant, true).now_or_never();
        thorough.flatten().or(quick.ok().flatten()).unwrap_or_else(pending)
    }

    fn sweep(&self, report: &Report, constant: &str, thorough: bool) -> Job<Vec<String>> {
        let mut properties = thresholds::properties(&self.model, report);
        let (jobs, time) = if thorough {
            (&self.side.thorough_sweeps, THOROUGH_SWEEP)
        } else {
            properties.truncate(1);
            (&self.side.quick_sweeps, QUICK_SWEEP)
        };
        let (model, name) = (Arc::clone(&self.model), constant.to_owned());
        let work = move |limits: &_| thresholds::sentences(&model, &name, &properties, limits);
        jobs.get(constant.to_owned(), self.side.allowance.at_most(time), work)
    }

    /// Works out what a hover would otherwise wait for.
    pub async fn prepare_hovers(&self) {
        let Some((analysis, report)) = self.analysis.as_ref().zip(self.final_report()) else { return };
        analysis.structure().await;
        let constants = self.model.map().symbols.iter().filter(|symbol| thresholds::can_sweep(symbol));
        for constant in constants.take(CONSTANTS_SWEPT_AHEAD).collect::<Vec<_>>() {
            self.sweep(&report, &constant.name, false).await;
        }
    }

    /// For each diagnostic near the selection, the repairs for the first of its properties that has any.
    pub async fn repairs(&self, selection: Span) -> Vec<QuickFix> {
        let (Some(report), model) = (self.final_report(), Arc::clone(&self.model)) else { return Vec::new() };
        let aims = tokio::task::spawn_blocking(move || quick_fixes::repairable(&model, &report, selection));
        let mut fixes: Vec<QuickFix> = Vec::new();
        for (diagnostic, properties) in aims.await.unwrap_or_default() {
            for property in properties {
                let model = Arc::clone(&self.model);
                let work = move |limits: &_| quick_fixes::repairs(&model, property, limits);
                let found = self.side.repairs.get(property, self.side.allowance.at_most(REPAIR_TIME), work).await;
                let Some(found) = found.filter(|found| !found.is_empty()) else { continue };
                for fix in found.iter() {
                    if fixes.iter().all(|other| other.edits != fix.edits) {
                        fixes.push(QuickFix { mends: Some(diagnostic.clone()), ..fix.clone() });
                    }
                }
                break;
            }
        }
        fixes
    }
}
