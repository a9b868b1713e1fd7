//! The client, with what all documents share: turns for analyses, progress and refreshes.

use std::sync::Arc;
use std::sync::atomic::{AtomicI32, Ordering};
use std::time::Duration;

use tokio::sync::{Notify, watch};
use tokio::time::timeout;
use tower_lsp_server::Client;
use tower_lsp_server::ls_types::ProgressToken;

use super::analysis::{Findings, Lanes};
use super::capabilities::Abilities;

/// An analysis that ends sooner shows no progress.
const PROGRESS_AFTER: Duration = Duration::from_millis(300);
const CLIENT_ANSWERS_WITHIN: Duration = Duration::from_secs(5);

pub(super) struct Editor {
    pub client: Client,
    pub abilities: Abilities,
    pub lanes: Lanes,
    outdated: Notify,
    next_token: AtomicI32,
}

impl Editor {
    pub fn start(client: Client, abilities: Abilities) -> Arc<Self> {
        let (lanes, outdated, next_token) = Default::default();
        let editor = Arc::new(Self { client, abilities, lanes, outdated, next_token });
        tokio::spawn(Arc::clone(&editor).refresh_when_outdated());
        editor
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

    /// Shows how an analysis gets on, until `ended` resolves.
    pub async fn show_progress(&self, title: String, mut findings: watch::Receiver<Findings>, ended: impl Future) {
        let mut ended = std::pin::pin!(ended);
        if !self.abilities.progress || timeout(PROGRESS_AFTER, &mut ended).await.is_ok() {
            return;
        }
        let token = ProgressToken::Number(self.next_token.fetch_add(1, Ordering::Relaxed));
        if !matches!(
            timeout(CLIENT_ANSWERS_WITHIN, self.client.create_work_done_progress(token.clone())).await,
            Ok(Ok(()))
        ) {
            return;
        }
        let progress = self.client.progress(token, title).with_percentage(0).begin().await;
        loop {
            let (decided, all) = findings.borrow_and_update().score();
            let percent = (100 * decided).checked_div(all).unwrap_or(0) as u32;
            progress.report_with_message(format!("{decided} of {all} decided"), percent).await;
            tokio::select! {
                Ok(()) = findings.changed() => {}
                _ = &mut ended => return progress.finish().await,
            }
        }
    }
}
