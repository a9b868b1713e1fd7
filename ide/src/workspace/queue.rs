//! Who runs when.
//!
//! An analysis uses every core and may use all of the memory limit, so long ones take turns. The file last typed in
//! goes first, and then the others, the one that changed last before the rest. An analysis that loses its turn starts
//! again later, and keeps the verdicts that it had. Most nets need milliseconds, so they get a short attempt beside
//! whatever runs, which then need not start again.

use std::cmp::Reverse;
use std::sync::Arc;
use std::time::Duration;

use super::analysis::Analysis;
use super::file::File;
use super::job::{Handle, Job};
use super::snapshot::SideWork;

/// What the first file gets before it takes the turn of another.
const GLANCE: Duration = Duration::from_millis(30);
/// A larger net is hardly set up in that time.
const MOST_NODES_FOR_A_GLANCE: usize = 1000;
/// What another file gets while it waits for its turn.
const TRIAL: Duration = Duration::from_millis(200);

#[derive(Default)]
pub(super) struct Queue {
    attempts: Vec<(Arc<Analysis>, Handle)>,
    /// One job of each kind runs at a time.
    side_work: Vec<(SideWork, Handle)>,
}

impl Queue {
    pub fn next(&mut self, mut files: Vec<&File>, last_typed_in: Option<&File>) -> Option<Job> {
        let is_typed_in = |file: &File| last_typed_in.is_some_and(|typed| std::ptr::eq(typed, file));
        files.sort_by_key(|file| (!is_typed_in(file), Reverse(file.revision)));
        // While the user waits for the file under their hands, no analysis starts for the files that they have left.
        let awaited = last_typed_in.filter(|typed| typed.due_analysis().is_some());
        let is_left = |file: &File| awaited.is_some_and(|typed| file.revision < typed.revision);
        self.next_attempt(&files, &is_left).or_else(|| self.next_side_work(&files))
    }

    fn next_attempt(&mut self, files: &[&File], is_left: &dyn Fn(&File) -> bool) -> Option<Job> {
        let due: Vec<_> = files.iter().filter_map(|&file| Some((file, file.due_analysis()?))).collect();
        self.keep_only(|running| due.iter().any(|(_, analysis)| Arc::ptr_eq(analysis, running)));
        let (&(_, first), others) = due.split_first()?;
        if !self.is_running(first) {
            if !self.attempts.is_empty() && first.nodes() <= MOST_NODES_FOR_A_GLANCE && !first.has_tried(GLANCE) {
                return Some(self.start(first, GLANCE));
            }
            self.keep_only(|_| false);
            return Some(self.start(first, Duration::MAX));
        }
        let untried = others.iter().find(|(file, analysis)| !is_left(file) && !analysis.has_tried(TRIAL));
        untried.filter(|_| self.attempts.len() == 1).map(|(_, analysis)| self.start(analysis, TRIAL))
    }

    fn is_running(&self, analysis: &Arc<Analysis>) -> bool {
        self.attempts.iter().any(|(running, _)| Arc::ptr_eq(running, analysis))
    }

    /// Cancels the other attempts, and forgets those that have ended.
    fn keep_only(&mut self, is_wanted: impl Fn(&Arc<Analysis>) -> bool) {
        self.attempts.iter().filter(|(analysis, _)| !is_wanted(analysis)).for_each(|(_, handle)| handle.cancel());
        self.attempts.retain(|(_, handle)| handle.is_at_work());
    }

    fn start(&mut self, analysis: &Arc<Analysis>, time: Duration) -> Job {
        let job = analysis.attempt(time);
        self.attempts.push((Arc::clone(analysis), job.handle()));
        job
    }

    fn next_side_work(&mut self, files: &[&File]) -> Option<Job> {
        self.side_work.retain(|(_, handle)| handle.is_at_work());
        let job_of = |kind, file: &File| match kind {
            SideWork::Structure => file.analysis.as_ref()?.structure_job(),
            SideWork::Insight => file.analysis.as_ref()?.insight_job(),
            SideWork::States => file.analysis.as_ref()?.states_job(),
            _ => file.snapshot.as_ref()?.job(kind),
        };
        let mut free = SideWork::ALL.into_iter().filter(|kind| self.side_work.iter().all(|(busy, _)| busy != kind));
        let (kind, job) = free.find_map(|kind| Some((kind, files.iter().find_map(|file| job_of(kind, file))?)))?;
        self.side_work.push((kind, job.handle()));
        Some(job)
    }
}
