//! Runs the workspace's jobs on threads, and lets requests wait for what they find.

use std::io::{self, Write};
use std::panic::AssertUnwindSafe;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::Poll;
use std::time::Duration;

use petrel_ide::workspace::{Allowance, Job, Workspace};
use tokio::sync::watch;

use super::memory;
use crate::threads::{self, STACK_BYTES};

pub(super) struct Workers {
    workspace: Mutex<Workspace>,
    news: watch::Sender<()>,
}

impl Workers {
    pub fn start() -> Arc<Self> {
        let workspace = Mutex::new(Workspace::new(Allowance::default()));
        let workers = Arc::new(Self { workspace, news: watch::Sender::default() });
        let (dispatcher, mut news) = (Arc::clone(&workers), workers.news.subscribe());
        tokio::spawn(async move {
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
            self.spawn(job);
        }
    }

    /// Long work must not slow the answers to requests, nor the editor itself.
    fn spawn(&self, job: Job) {
        let (platform, news) = (threads::limits(), self.news.clone());
        let body = move || {
            // On Linux this holds for one thread and those it starts. Elsewhere it would slow the whole server.
            #[cfg(target_os = "linux")]
            let _ = rustix::process::nice(5);
            // The panic is in the log, and the job has marked itself as failed.
            _ = std::panic::catch_unwind(AssertUnwindSafe(|| job.run(&platform, &|| news.send_replace(()))));
            news.send_replace(());
            // Those of an analysis are diagnostics too, but those of a sweep or a repair belong to no line.
            for fault in platform.log.faults() {
                _ = writeln!(io::stderr(), "error[internal]: {fault}");
            }
            memory::note_activity();
        };
        if std::thread::Builder::new().name("petrel-work".to_owned()).stack_size(STACK_BYTES).spawn(body).is_err() {
            self.news.send_replace(());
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
        tokio::time::timeout(patience, self.until(question)).await.ok()
    }
}

/// A condition as a question to wait for.
pub(super) fn once(holds: bool) -> Poll<()> {
    if holds { Poll::Ready(()) } else { Poll::Pending }
}
