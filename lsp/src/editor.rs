//! The client, with what all documents share: the workers, the files around them, progress and refreshes.

use std::sync::Arc;
use std::sync::atomic::{AtomicI32, Ordering};
use std::time::Duration;

use petrel_ide::workspace::Analysis;
use tokio::sync::{Notify, oneshot};
use tower_lsp_server::Client;
use tower_lsp_server::ls_types::{ProgressToken, Uri};

use crate::capabilities::Abilities;
use crate::disk::Disk;
use crate::imports::{Errors, Imports};
use crate::platform::{self, timeout};
use crate::project::Folders;
use crate::remote_disk::RemoteDisk;
use crate::workers::{Workers, once};

/// An analysis that ends sooner shows no progress.
const PROGRESS_AFTER: Duration = Duration::from_millis(300);
const CLIENT_ANSWERS_WITHIN: Duration = Duration::from_secs(5);

pub(crate) struct Editor {
    pub client: Client,
    pub abilities: Abilities,
    pub workers: Arc<Workers>,
    pub imports: Imports,
    pub folders: Folders,
    outdated: Notify,
    next_token: AtomicI32,
}

impl Editor {
    pub fn start(client: Client, abilities: Abilities) -> Arc<Self> {
        let (imports, folders, outdated, next_token) = Default::default();
        let editor =
            Arc::new(Self { client, abilities, workers: Workers::start(), imports, folders, outdated, next_token });
        platform::spawn(Arc::clone(&editor).refresh_when_outdated());
        editor
    }

    /// Offloads work that reads files, and gives `None` where it panics. Without a disk at hand, the work runs again
    /// until the client has answered all that it asks for.
    pub async fn with_disk<T: Send + 'static>(
        &self,
        mut work: impl FnMut(&dyn Disk) -> T + Send + 'static,
    ) -> Option<T> {
        if let Some(disk) = platform::current().disk() {
            return platform::offload(move || work(disk)).await;
        }
        let mut disk = RemoteDisk::default();
        loop {
            let result;
            (result, work, disk) = platform::offload(move || (work(&disk), work, disk)).await?;
            if !disk.has_gaps() {
                return Some(result);
            }
            disk.fill_gaps(&self.client).await;
        }
    }

    /// Publishes the errors that a document has found in the files that it imports, where those are not open.
    pub async fn publish_imported(self: &Arc<Self>, importer: &Uri, errors: Errors) {
        let (editor, due) = (Arc::clone(self), self.imports.report(&self.workers, importer, errors));
        if !due.is_empty() {
            // They count as shown now, so they must go out even if an edit ends the caller.
            let (done, sent) = oneshot::channel();
            platform::spawn(async move {
                for (uri, errors) in due {
                    editor.client.publish_diagnostics(uri, errors, None).await;
                }
                done.send(())
            });
            _ = sent.await;
        }
    }

    /// Has the client ask again for lenses and hints. Calls that come while it does so count as one.
    pub fn refresh(&self) {
        self.outdated.notify_one();
    }

    async fn refresh_when_outdated(self: Arc<Self>) {
        loop {
            self.outdated.notified().await;
            if self.abilities.refreshes_lenses {
                _ = timeout(CLIENT_ANSWERS_WITHIN, self.client.code_lens_refresh()).await;
            }
            if self.abilities.refreshes_hints {
                _ = timeout(CLIENT_ANSWERS_WITHIN, self.client.inlay_hint_refresh()).await;
            }
        }
    }

    /// Shows how an analysis gets on, until it is done or `dropped` resolves.
    pub async fn show_progress(&self, title: String, analysis: &Analysis, dropped: impl Future) {
        let mut ended = std::pin::pin!(async {
            tokio::select! {
                _ = dropped => {}
                () = self.workers.until(|| once(analysis.is_done())) => {}
            }
        });
        if !self.abilities.progress || timeout(PROGRESS_AFTER, &mut ended).await.is_some() {
            return;
        }
        let token = ProgressToken::Number(self.next_token.fetch_add(1, Ordering::Relaxed));
        if !matches!(
            timeout(CLIENT_ANSWERS_WITHIN, self.client.create_work_done_progress(token.clone())).await,
            Some(Ok(()))
        ) {
            return;
        }
        let progress = self.client.progress(token, title).with_percentage(0).begin().await;
        loop {
            let (decided, all) = analysis.findings().score();
            let percent = (100 * decided).checked_div(all).unwrap_or(0) as u32;
            progress.report_with_message(format!("{decided} of {all} decided"), percent).await;
            tokio::select! {
                () = self.workers.until(|| once(analysis.findings().score() != (decided, all))) => {}
                _ = &mut ended => return progress.finish().await,
            }
        }
    }
}
