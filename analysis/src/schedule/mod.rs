//! Who runs when. [`analyse`] puts the questions on a board, runs every engine that can help, on one thread or on
//! many, and turns what they find into reports.

mod bell;
#[cfg(test)]
mod claim_tests;
mod counting;
mod earlier;
mod focus;
mod inquiry;
mod job;
mod many_threads;
mod one_thread;
mod options;
mod parts;
mod plain;
mod plan;
mod questions;
mod report;
mod reporter;
pub(crate) mod roster;
mod soundness;
#[cfg(all(test, unix))]
mod stretch_tests;
#[cfg(test)]
mod tests;

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use petrel_net::Net;

use self::bell::Bell;
pub(crate) use self::counting::count_without_priorities;
use self::job::{Job, Outcome, Stage};
pub use self::options::Options;
use self::plan::Extras;
use self::questions::Questions;
pub(crate) use self::questions::Spelling;
pub use self::report::Report;
use self::reporter::Reporter;
use self::soundness::Soundness;
use crate::board::{Board, Client};
use crate::budget::{Budget, Meter};
use crate::query::Property;
use crate::structure::{PlaceSets, minimal_siphons};
use crate::tuning::schedule::LAST_POLISH;
use crate::tuning::share;

/// Decides what `options` asks for, within its limits.
pub fn analyse(net: &Net, options: &Options) -> Report {
    run(net, options, None)
}

/// Like [`analyse`], and calls `progress` on the calling thread whenever more is known.
pub fn analyse_with_progress(net: &Net, options: &Options, progress: &mut dyn FnMut(&Report)) -> Report {
    run(net, options, Some(progress))
}

/// All that the jobs of one analysis write to.
struct Findings {
    board: Board,
    soundness: Arc<OnceLock<Soundness>>,
    siphons: Arc<Mutex<PlaceSets>>,
}

fn run(net: &Net, options: &Options, mut progress: Option<&mut dyn FnMut(&Report)>) -> Report {
    let (meter, bell) = (Meter::start(&options.limits), Arc::new(Bell::default()));
    let mut polishing = options.limits.clone();
    (polishing.time, polishing.work) = (polishing.time.map(|time| time.saturating_add(LAST_POLISH)), None);
    let polishing = Budget::new(&polishing);

    let Questions { properties, asked, routes, .. } = Questions::new(net, options);
    let wants_soundness = properties.contains(&Property::Sound);
    let board = Board::new(net.clone(), asked, caller(properties, &bell));
    let findings = Findings { board, soundness: Arc::default(), siphons: Arc::default() };
    let stage = Stage::new(findings.board.clone(), "");
    let earlier = options.earlier.as_ref().map(|(_, report)| &**report);
    let same = earlier.filter(|old| old.faults.is_empty() && findings.board.inherit(&old.memory.board));
    let extras = Extras { earlier: options.earlier.clone().filter(|_| same.is_none()), details: options.siphons };
    let mut jobs = vec![plan::opening(&stage, extras)];
    if wants_soundness && same.is_none_or(|old| old.value(Property::Sound).is_none()) {
        jobs.extend(soundness_job(&stage, &findings, &bell));
    }
    match same.filter(|old| old.memory.has_siphons) {
        _ if !options.siphons => {}
        Some(old) => findings.siphons.lock().unwrap_or_else(PoisonError::into_inner).clone_from(&old.siphons),
        None => jobs.push(siphons_job(&stage, &findings, &bell)),
    }

    let mut reporter = Reporter::new(&findings, options, routes, polishing);
    same.into_iter().for_each(|old| reporter.take_over(old));
    let mut on_news = || match &mut progress {
        Some(progress) => progress(&reporter.report(None)),
        None => reporter.polish(),
    };
    // The classes are news already.
    on_news();
    let outcome = run_jobs(&meter, options, jobs, &bell, &mut on_news);
    let report = reporter.report(Some(&outcome));
    report.faults.iter().for_each(|fault| options.limits.log.add_fault(fault));
    // This makes every test and campaign of this crate fail on a fault, however deep in a sweep or a repair it is.
    #[cfg(test)]
    assert_eq!(report.faults, []);
    report
}

fn run_jobs(
    meter: &Arc<Meter>,
    options: &Options,
    jobs: Vec<Job>,
    bell: &Arc<Bell>,
    on_news: &mut dyn FnMut(),
) -> Outcome {
    match options.threads.min(options.limits.threads.unwrap_or(usize::MAX)) {
        ..=1 => one_thread::run(meter, jobs, bell, on_news),
        cores => many_threads::run(meter, cores, jobs, bell, on_news),
    }
}

fn caller(properties: Vec<Property>, bell: &Arc<Bell>) -> Client {
    let bell = Arc::clone(bell);
    Client::Caller(properties, Box::new(move || bell.ring()))
}

/// Makes the two nets on which a workflow's soundness is decided, and starts on both.
fn soundness_job(stage: &Stage, findings: &Findings, bell: &Arc<Bell>) -> Option<Job> {
    let ends = stage.board.classes.workflow_ends().filter(|_| stage.board.net.unmodelled().is_none())?;
    let (slot, bell) = (Arc::clone(&findings.soundness), Arc::clone(bell));
    let work = move |board: &Board, budget: &Budget| {
        let made = Soundness::new(&board.net, ends, &|properties| caller(properties, &bell), budget)?;
        let Soundness { closed, open, .. } = slot.get_or_init(|| made);
        let start = |board: &Board, net| plan::plain_opening(&Stage::new(board.clone(), net));
        Ok(vec![start(closed, "restarting"), start(open, "workflow")])
    };
    Some(Job::new("soundness", stage, share::PREPARATION, work).brief())
}

fn siphons_job(stage: &Stage, findings: &Findings, bell: &Arc<Bell>) -> Job {
    let (slot, bell) = (Arc::clone(&findings.siphons), Arc::clone(bell));
    Job::new("list-of-siphons", stage, share::LIST_OF_SIPHONS, move |board, budget| {
        let list = minimal_siphons(&board.net, budget);
        let is_complete = list.complete;
        *slot.lock().unwrap_or_else(PoisonError::into_inner) = list;
        bell.ring();
        // A list that was cut short by the end of its turn is kept, and the job is still due another.
        if is_complete { Ok(Vec::new()) } else { budget.spend(0).map(|()| Vec::new()) }
    })
}
