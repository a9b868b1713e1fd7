//! The slow work that waits for the thread, and the rule for which of it may run inside which.

use std::cell::RefCell;
use std::time::Duration;

use petrel_analysis::Cancel;
use petrel_ide::workspace::Job;
use petrel_lsp::OnNews;

use crate::host;

/// Each job has its own part of the stack.
const DEEPEST: usize = 3;
/// Nearly all verdicts that come at all have come by then, so the rest can wait for what the user has asked to see.
const HEAD_START: Duration = Duration::from_secs(1);

pub(crate) struct Waiting {
    pub job: Job,
    pub on_news: OnNews,
    /// Whether a running job has gone on since this one came.
    is_overdue: bool,
}

/// What the rule needs to know of a job that starts now, or that runs.
pub(crate) struct Rank {
    /// Only an analysis has one.
    interrupter: Option<Cancel>,
    time: Duration,
    started: Duration,
}

impl Rank {
    pub fn of(job: &Job) -> Self {
        Self { interrupter: job.interrupter(), time: job.time(), started: host::now() }
    }

    fn is_side_work(&self) -> bool {
        self.interrupter.is_none()
    }

    /// The outer job stands still until the inner one ends. Verdicts are worth that, and so is work that is shorter.
    fn may_run_inside(&self, outer: &Self) -> bool {
        let takes_precedence = match (self.is_side_work(), outer.is_side_work()) {
            (false, true) => true,
            (true, false) => self.started >= outer.started + HEAD_START,
            _ => false,
        };
        takes_precedence || self.time < outer.time
    }
}

thread_local! {
    static WAITING: RefCell<Vec<Waiting>> = RefCell::default();
}

pub(crate) fn add(job: Job, on_news: OnNews) {
    WAITING.with_borrow_mut(|waiting| waiting.push(Waiting { job, on_news, is_overdue: false }));
}

pub(crate) fn any_waits() -> bool {
    WAITING.with_borrow(|waiting| !waiting.is_empty())
}

/// The job that should start now, inside those that run. Verdicts come first, and then the shortest work.
pub(crate) fn take(running: &[Rank]) -> Option<Waiting> {
    // The successor of a cancelled analysis takes over what that one knows, and so needs the locks that it may hold.
    if running.len() >= DEEPEST || running.iter().flat_map(|rank| &rank.interrupter).any(Cancel::is_cancelled) {
        return None;
    }
    WAITING.with_borrow_mut(|waiting| {
        // The edit that brings a job has often cancelled the running one, which should first get the chance to end.
        let fits = |one: &Waiting| {
            running.last().is_none_or(|outer| one.is_overdue && Rank::of(&one.job).may_run_inside(outer))
        };
        let fitting = waiting.iter().enumerate().filter(|(_, one)| fits(one));
        let ranked = fitting.map(|(index, one)| (Rank::of(&one.job), index));
        let first = ranked.min_by_key(|(rank, _)| (rank.is_side_work(), rank.time)).map(|(_, index)| index);
        waiting.iter_mut().for_each(|one| one.is_overdue = true);
        first.map(|index| waiting.remove(index))
    })
}
