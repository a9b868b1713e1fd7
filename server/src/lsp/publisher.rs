//! Follows the revisions of one document: keeps the analysis of its net running, and publishes what is known.

use std::sync::Arc;
use std::time::Duration;

use tokio::sync::{oneshot, watch};
use tokio::task::JoinHandle;
use tokio::time::sleep;
use tower_lsp_server::ls_types::{self as lsp, Uri};

use super::analysis::{Analysis, Evidence, Findings};
use super::document::Revision;
use super::editor::Editor;
use super::render;
use super::snapshot::Snapshot;

/// Verdicts that come this soon after one another go out together, so that warnings do not flicker while one types.
const BEAT: Duration = Duration::from_millis(25);
/// The pause in typing after which hovers are prepared.
const PAUSE: Duration = Duration::from_millis(150);

pub(super) async fn follow(uri: Uri, mut revisions: watch::Receiver<Revision>, editor: Arc<Editor>) {
    let mut publisher = Publisher { uri, editor, running: None, earlier: None, shown: None };
    loop {
        let revision = revisions.borrow_and_update().clone();
        let serve = async {
            publisher.serve(revision).await;
            std::future::pending().await
        };
        // An edit comes first, so that nothing more is said about the text before it.
        tokio::select! {
            biased;
            changed = revisions.changed() => if changed.is_err() { return },
            () = serve => {}
        }
    }
}

struct Publisher {
    uri: Uri,
    editor: Arc<Editor>,
    running: Option<Running>,
    earlier: Option<Evidence>,
    /// Kept until the next diagnostics are out, so that they do not wait for it to be freed.
    shown: Option<Arc<Snapshot>>,
}

/// Cancels its analysis when it is dropped.
struct Running {
    analysis: Arc<Analysis>,
    task: JoinHandle<()>,
}

impl Drop for Running {
    fn drop(&mut self) {
        self.task.abort();
    }
}

impl Publisher {
    async fn serve(&mut self, revision: Revision) {
        // Where other errors are on show, a list of the syntax errors alone would make them flicker.
        if self.shown.as_ref().is_some_and(|shown| shown.analysis.is_some()) {
            tokio::select! {
                biased;
                _ = revision.snapshot.clone() => {}
                Ok(errors) = revision.early_errors => {
                    self.stop();
                    self.send(revision.version, errors).await;
                }
            }
        }
        let Some(snapshot) = revision.snapshot.await else {
            self.stop();
            return self.send(revision.version, vec![render::internal_error()]).await;
        };
        let Some(analysis) = snapshot.analysis.clone() else {
            self.stop();
            return self.publish(&snapshot, Findings::default()).await;
        };
        let mut findings = analysis.findings.subscribe();
        let is_new = !analysis.is_done();
        // Where the net is the same, its analysis goes on, and what it has found is shown at once.
        let mut patience = Duration::ZERO;
        if !self.running.as_ref().is_some_and(|running| Arc::ptr_eq(&running.analysis, &analysis)) {
            self.stop();
            // The cancelled task gives up its turn before the new one asks for it.
            tokio::task::yield_now().await;
            self.running = Some(self.start(&analysis));
            patience = BEAT;
        }
        loop {
            if !patience.is_zero() {
                analysis.finishes_within(patience).await;
            }
            let known = findings.borrow_and_update().clone();
            let done = known.done;
            self.publish(&snapshot, known).await;
            if is_new {
                self.editor.refresh();
            }
            if done || findings.changed().await.is_err() {
                break;
            }
            patience = BEAT;
        }
        self.earlier = None;
        if is_new {
            sleep(PAUSE).await;
            snapshot.prepare_hovers().await;
        }
    }

    fn stop(&mut self) {
        if let Some(evidence) = self.running.take().and_then(|running| running.analysis.evidence()) {
            self.earlier = Some(evidence);
        }
    }

    fn start(&self, analysis: &Arc<Analysis>) -> Running {
        let (editor, job, earlier) = (Arc::clone(&self.editor), Arc::clone(analysis), self.earlier.clone());
        let title = format!("Analysing {}", render::file_name(&self.uri));
        let task = tokio::spawn(async move {
            if !job.is_done() {
                let (_running, ended) = oneshot::channel::<()>();
                let (reporter, findings) = (Arc::clone(&editor), job.findings.subscribe());
                tokio::spawn(async move { reporter.show_progress(title, findings, ended).await });
                job.run(earlier, &editor.lanes).await;
            }
        });
        Running { analysis: Arc::clone(analysis), task }
    }

    async fn publish(&mut self, snapshot: &Arc<Snapshot>, findings: Findings) {
        let subject = Arc::clone(snapshot);
        let rendered = tokio::task::spawn_blocking(move || render::diagnostics(&subject, &findings)).await;
        self.send(snapshot.version, rendered.unwrap_or_else(|_| vec![render::internal_error()])).await;
        // Freeing a large text takes long enough to hold up the next edit.
        if let Some(older) = self.shown.replace(Arc::clone(snapshot)).filter(|older| !Arc::ptr_eq(older, snapshot)) {
            tokio::task::spawn_blocking(move || drop(older));
        }
    }

    async fn send(&self, version: i32, diagnostics: Vec<lsp::Diagnostic>) {
        self.editor.client.publish_diagnostics(self.uri.clone(), diagnostics, Some(version)).await;
    }
}
