//! The server's platform in a worker.

use std::time::Duration;

use futures::future::BoxFuture;
use petrel_analysis::Limits;
use petrel_ide::workspace::Job;
use petrel_lsp::{Disk, OnNews, Platform};

use crate::{jobs, tasks, turns};

pub(crate) struct OneThread;

impl Platform for OneThread {
    fn spawn(&self, task: BoxFuture<'static, ()>) {
        tasks::spawn(task);
    }

    fn sleep(&self, time: Duration) -> BoxFuture<'static, ()> {
        Box::pin(tasks::sleep(time))
    }

    fn offload(&self, work: Box<dyn FnOnce() + Send>) {
        turns::offload(work);
    }

    fn start(&self, job: Job, on_news: OnNews) {
        jobs::add(job, on_news);
    }

    fn limits(&self) -> Limits {
        turns::limits()
    }

    fn disk(&self) -> Option<&dyn Disk> {
        None
    }
}
