//! Runs the server's tasks on tokio, and each of its jobs on a thread.

use std::io::{self, Write};
use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::time::Duration;

use futures::future::BoxFuture;
use petrel_analysis::Limits;
use petrel_ide::workspace::Job;
use petrel_lsp::{Disk, OnNews, Platform};

use super::disk::LocalDisk;
use super::memory;
use crate::threads::{self, STACK_BYTES};

pub(super) struct Threads;

impl Platform for Threads {
    fn spawn(&self, task: BoxFuture<'static, ()>) {
        tokio::spawn(task);
    }

    fn sleep(&self, time: Duration) -> BoxFuture<'static, ()> {
        Box::pin(tokio::time::sleep(time))
    }

    fn offload(&self, work: Box<dyn FnOnce() + Send>) {
        tokio::task::spawn_blocking(work);
    }

    /// Long work must not slow the answers to requests, nor the editor itself.
    fn start(&self, job: Job, on_news: OnNews) {
        let (limits, tell) = (self.limits(), Arc::clone(&on_news));
        let body = move || {
            // On Linux this holds for one thread and those it starts. Elsewhere it would slow the whole server.
            #[cfg(target_os = "linux")]
            let _ = rustix::process::nice(5);
            // The panic is in the log, and the job has marked itself as failed.
            _ = std::panic::catch_unwind(AssertUnwindSafe(|| job.run(&limits, &*tell)));
            tell();
            // Those of an analysis are diagnostics too, but those of a sweep or a repair belong to no line.
            for fault in limits.log.faults() {
                _ = writeln!(io::stderr(), "error[internal]: {fault}");
            }
            memory::note_activity();
        };
        if std::thread::Builder::new().name("petrel-work".to_owned()).stack_size(STACK_BYTES).spawn(body).is_err() {
            on_news();
        }
    }

    fn limits(&self) -> Limits {
        threads::limits()
    }

    fn disk(&self) -> Option<&dyn Disk> {
        Some(&LocalDisk)
    }
}
