//! Follows the revisions of one document, and publishes what is known about the latest.

use std::sync::Arc;
use std::time::Duration;

use futures::future::{BoxFuture, Shared};
use petrel_ide::workspace::{Analysis, Findings};
use tokio::sync::{oneshot, watch};
use tower_lsp_server::ls_types::{self as lsp, Uri};

use crate::editor::Editor;
use crate::platform::{self, sleep};
use crate::render;
use crate::snapshot::Snapshot;
use crate::workers::once;

/// Verdicts that come this soon after one another go out together, so that warnings do not flicker while one types.
const BEAT: Duration = Duration::from_millis(25);
/// The pause in typing after which hovers are prepared.
const PAUSE: Duration = Duration::from_millis(150);

/// A version of the text. It is read when somebody first waits for its snapshot.
#[derive(Clone)]
pub(crate) struct Revision {
    pub version: i32,
    /// Gives `None` where the reader panicked.
    pub snapshot: Shared<BoxFuture<'static, Option<Arc<Snapshot>>>>,
    /// The syntax errors of a long text, which are known well before its snapshot.
    pub early_errors: Shared<oneshot::Receiver<Vec<lsp::Diagnostic>>>,
}

/// Ends when the sender of the revisions is dropped.
pub(crate) async fn follow(uri: Uri, mut revisions: watch::Receiver<Revision>, editor: Arc<Editor>) {
    let mut publisher = Publisher { uri, editor, followed: None, shown: None };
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
    followed: Option<Followed>,
    /// Kept until the next diagnostics are out, so that they do not wait for it to be freed.
    shown: Option<Arc<Snapshot>>,
}

/// An analysis whose progress the client is shown, until this is dropped.
struct Followed {
    analysis: Arc<Analysis>,
    _ends_progress: oneshot::Sender<()>,
}

impl Publisher {
    async fn serve(&mut self, revision: Revision) {
        // Where other errors are on show, a list of the syntax errors alone would make them flicker.
        if self.shown.as_ref().is_some_and(|shown| shown.analysis.is_some()) {
            tokio::select! {
                biased;
                _ = revision.snapshot.clone() => {}
                Ok(errors) = revision.early_errors => self.give_up(revision.version, errors).await,
            }
        }
        let Some(snapshot) = revision.snapshot.await else {
            return self.give_up(revision.version, vec![render::internal_error()]).await;
        };
        // After an edit the client asks for lenses and hints by itself, but not after one in an imported file.
        if self.shown.as_ref().is_some_and(|shown| shown.version == snapshot.version) {
            self.editor.refresh();
        }
        let Some(analysis) = snapshot.analysis.clone() else {
            self.followed = None;
            return self.publish(&snapshot, Findings::default()).await;
        };
        // Where the net is the same, its analysis goes on, and what it has found is shown at once.
        let is_new = !self.followed.as_ref().is_some_and(|followed| Arc::ptr_eq(&followed.analysis, &analysis));
        let brings_news = is_new || !analysis.is_done();
        if is_new {
            self.follow(&analysis);
            snapshot.settles_within(BEAT).await;
        }
        loop {
            let known = analysis.findings();
            let Findings { done, edition, .. } = known;
            self.publish(&snapshot, known).await;
            if brings_news {
                self.editor.refresh();
            }
            if done {
                break;
            }
            self.editor.workers.until(|| once(analysis.findings().edition != edition)).await;
            snapshot.settles_within(BEAT).await;
        }
        if brings_news {
            sleep(PAUSE).await;
            snapshot.prepare_hovers();
            self.editor.workers.dispatch();
        }
    }

    async fn give_up(&mut self, version: i32, errors: Vec<lsp::Diagnostic>) {
        self.followed = None;
        self.editor.workers.update(|workspace| workspace.give_up_on(self.uri.as_str()));
        self.send(version, errors).await;
    }

    fn follow(&mut self, analysis: &Arc<Analysis>) {
        let (editor, subject) = (Arc::clone(&self.editor), Arc::clone(analysis));
        let title = format!("Analysing {}", render::file_name(&self.uri));
        let (_ends_progress, dropped) = oneshot::channel();
        platform::spawn(async move { editor.show_progress(title, &subject, dropped).await });
        self.followed = Some(Followed { analysis: Arc::clone(analysis), _ends_progress });
    }

    async fn publish(&mut self, snapshot: &Arc<Snapshot>, findings: Findings) {
        let subject = Arc::clone(snapshot);
        let rendered =
            platform::offload(move || (render::diagnostics(&subject, &findings), render::imported_errors(&subject)))
                .await;
        let (own, imported) = rendered.unwrap_or_else(|| (vec![render::internal_error()], Default::default()));
        self.editor.publish_imported(&self.uri, imported).await;
        self.send(snapshot.version, own).await;
        // Freeing a large text takes long enough to hold up the next edit.
        if let Some(older) = self.shown.replace(Arc::clone(snapshot)).filter(|older| !Arc::ptr_eq(older, snapshot)) {
            platform::current().offload(Box::new(move || drop(older)));
        }
    }

    async fn send(&self, version: i32, diagnostics: Vec<lsp::Diagnostic>) {
        self.editor.client.publish_diagnostics(self.uri.clone(), diagnostics, Some(version)).await;
    }
}
