//! Hands the workspace's jobs to the platform, and lets requests wait for what they find.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::Poll;
use std::time::Duration;

use petrel_ide::workspace::{Allowance, Workspace};
use tokio::sync::watch;

use crate::platform;

pub(crate) struct Workers {
    workspace: Mutex<Workspace>,
    news: watch::Sender<()>,
}

impl Workers {
    pub fn start() -> Arc<Self> {
        let workspace = Mutex::new(Workspace::new(Allowance::default()));
        let workers = Arc::new(Self { workspace, news: watch::Sender::default() });
        let (dispatcher, mut news) = (Arc::clone(&workers), workers.news.subscribe());
        platform::spawn(async move {
            while news.changed().await.is_ok() {
                dispatcher.dispatch();
            }
        });
        workers
    }

    fn workspace(&self) -> MutexGuard<'_, Workspace> {
        self.workspace.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn look<T>(&self, question: impl FnOnce(&Workspace) -> T) -> T {
        question(&self.workspace())
    }

    /// Changes the workspace, starts the jobs that this makes due, and wakes whoever waits for one that it cancels.
    pub fn update<T>(&self, change: impl FnOnce(&mut Workspace) -> T) -> T {
        let result = change(&mut self.workspace());
        self.dispatch();
        self.news.send_replace(());
        result
    }

    pub fn dispatch(&self) {
        let mut workspace = self.workspace();
        while let Some(job) = workspace.next_job() {
            let news = self.news.clone();
            platform::current().start(job, Arc::new(move || news.send_replace(())));
        }
    }

    /// Asks again at each news, until there is an answer.
    pub async fn until<T>(&self, mut question: impl FnMut() -> Poll<T>) -> T {
        let mut news = self.news.subscribe();
        loop {
            let answer = question();
            self.dispatch();
            match answer {
                Poll::Ready(answer) => return answer,
                Poll::Pending => _ = news.changed().await,
            }
        }
    }

    /// The work goes on when the patience ends, so that the next request finds its result.
    pub async fn within<T>(&self, patience: Duration, question: impl FnMut() -> Poll<T>) -> Option<T> {
        platform::timeout(patience, self.until(question)).await
    }
}

/// A condition as a question to wait for.
pub(crate) fn once(holds: bool) -> Poll<()> {
    if holds { Poll::Ready(()) } else { Poll::Pending }
}
