//! One version of a document with its positions, and how long each kind of request waits for what is not yet known.

use std::ops::Deref;
use std::sync::Arc;
use std::task::Poll;
use std::time::Duration;

use futures::FutureExt;
use petrel_analysis::Limits;
use petrel_ide::hover::Inquiry;
use petrel_ide::positions::Encoding;
use petrel_ide::quick_fixes::{self, QuickFix};
use petrel_ide::structure::Structure;
use petrel_ide::workspace;
use petrel_syntax::Span;
use tower_lsp_server::ls_types::Uri;

use crate::editor::Editor;
use crate::platform;
use crate::positions::Positions;
use crate::workers::{Workers, once};

/// How long a hover waits for what was not worked out ahead, while an analysis runs and while none does.
const PATIENCE_WHEN_BUSY: Duration = Duration::from_millis(2);
const PATIENCE_WHEN_IDLE: Duration = Duration::from_millis(150);
/// On a larger net slow work seldom ends within anybody's patience, so requests hardly wait for it.
const MOST_NODES_TO_WAIT_FOR: usize = 1000;

pub(crate) struct Snapshot {
    pub uri: Uri,
    pub version: i32,
    pub positions: Positions,
    pub encoding: Encoding,
    pub read: Arc<workspace::Snapshot>,
    pub workers: Arc<Workers>,
}

impl Deref for Snapshot {
    type Target = workspace::Snapshot;

    fn deref(&self) -> &Self::Target {
        &self.read
    }
}

impl Snapshot {
    fn is_large(&self) -> bool {
        self.model.map().places.len() + self.model.map().transitions.len() > MOST_NODES_TO_WAIT_FOR
    }

    /// How long a hover, a hint or a code action waits, given what it would on a net of usual size.
    pub fn patience(&self, usual: Duration) -> Duration {
        if self.is_large() { Duration::ZERO } else { usual }
    }

    /// The answer to a question that may take slow work. On a large net it is `None` until that work is done.
    async fn unless_slow<T>(&self, question: impl FnMut() -> Poll<T>) -> Option<T> {
        let answer = self.workers.until(question);
        if self.is_large() { answer.now_or_never() } else { Some(answer.await) }
    }

    /// Waits a little for the verdicts, and returns whether all are in.
    pub async fn settles_within(&self, patience: Duration) -> bool {
        let Some(analysis) = &self.analysis else { return false };
        self.workers.within(patience, || once(analysis.is_done())).await.is_some()
    }

    /// The limits for a search that a request runs itself. The next edit ends it.
    pub fn limits(&self) -> Limits {
        self.read.limits(&platform::current().limits())
    }

    pub async fn structure(&self) -> Option<Arc<Structure>> {
        let analysis = self.analysis.as_ref()?;
        self.workers.until(|| analysis.structure()).await
    }

    /// Where it comes too late, the client is then told to ask for its hints again.
    pub async fn structure_for_hints(&self, editor: &Arc<Editor>) -> Option<Arc<Structure>> {
        let analysis = self.analysis.as_ref()?;
        let found = self.unless_slow(|| analysis.structure()).await;
        if found.is_none() {
            let (analysis, editor) = (Arc::clone(analysis), Arc::clone(editor));
            platform::spawn(async move {
                editor.workers.until(|| analysis.structure()).await;
                editor.refresh();
            });
        }
        found?
    }

    pub async fn structure_for_hover(&self) -> Option<Arc<Structure>> {
        let patience = if self.analysis.as_ref()?.is_done() { PATIENCE_WHEN_IDLE } else { PATIENCE_WHEN_BUSY };
        platform::timeout(self.patience(patience), self.structure()).await?
    }

    /// The lines that answer an inquiry, if they come soon.
    pub async fn insight(&self, inquiry: &Inquiry) -> Arc<Vec<String>> {
        let Some(analysis) = &self.analysis else { return Arc::default() };
        let patience = if analysis.is_done() { PATIENCE_WHEN_IDLE } else { PATIENCE_WHEN_BUSY };
        let found = self.workers.within(self.patience(patience), || analysis.insight(inquiry)).await;
        found.map_or_else(|| Arc::new(inquiry.placeholder()), Option::unwrap_or_default)
    }

    pub async fn thresholds(&self, constant: &str) -> Arc<Vec<String>> {
        let pending = || Arc::new(Vec::from_iter(self.model.net().map(|_| "still being worked out".to_owned())));
        let found = self.workers.within(self.patience(PATIENCE_WHEN_IDLE), || self.read.thresholds(constant)).await;
        found.flatten().unwrap_or_else(pending)
    }

    /// The repairs for the diagnostics near the selection, or `None` while they are still being looked for.
    pub async fn repairs(&self, selection: Span) -> Option<Vec<QuickFix>> {
        let (Some(report), read) = (self.final_report(), Arc::clone(&self.read)) else { return Some(Vec::new()) };
        let aims = move || quick_fixes::repairable(&read.model, &report, &read.diagnostics(Some(&report)), selection);
        let aims = platform::offload(aims).await.unwrap_or_default();
        self.unless_slow(|| self.read.repairs(&aims)).await
    }
}
