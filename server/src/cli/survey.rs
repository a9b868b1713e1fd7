//! Reads and analyses one file on another thread, so that the answer comes on time whatever that thread is doing.

use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use petrel_analysis::{Limits, Report, Stop, analyse, analyse_with_progress};
use petrel_syntax::Problem;

use super::input::{Constants, Effort, Input};
use super::{Failure, output};
use crate::model::Model;
use crate::wording;

/// Even the shortest timeout leaves this long to read the file.
const TIME_TO_READ: Duration = Duration::from_millis(100);
const STACK_BYTES: usize = 16 << 20;

pub(super) enum Survey {
    /// The file is no text, or too large.
    Refused(Problem),
    /// The time ran out before the file was read.
    Unread,
    /// There is a report where there is a net.
    Read(Arc<Model>, Option<Box<Report>>),
}

enum Event {
    Read(Result<Result<Arc<Model>, Problem>, Failure>),
    Report(Box<Report>),
}

pub(super) fn survey(input: &Input, constants: &Constants, effort: &Effort) -> Result<Survey, Failure> {
    let started = Instant::now();
    let (sender, events) = mpsc::channel();
    let (file, constants, allowed) = (input.clone(), constants.clone(), effort.clone());
    let cancel = petrel_analysis::Cancel::default();
    let flag = cancel.clone();
    let work = move || {
        let read = file.model(&constants).map(|read| read.map(Arc::new));
        let model = read.as_ref().ok().and_then(|read| read.as_ref().ok()).cloned();
        let _ = sender.send(Event::Read(read));
        let Some((model, net)) = model.as_ref().and_then(|model| Some((model, model.net()?))) else { return };
        let mut limits = allowed.left(started);
        limits.time = limits.time.map(|time| time.saturating_sub(time_to_print(started)));
        limits.cancel = flag;
        let tell = |report: Report| _ = sender.send(Event::Report(Box::new(report)));
        tell(analyse_with_progress(net, &model.options(&limits), &mut |report| tell(report.clone())));
    };
    let spawned = thread::Builder::new().stack_size(STACK_BYTES).spawn(work);
    spawned.map_err(|error| Failure::trouble(format!("cannot start a thread: {error}")))?;

    let spinner = output::spinner().with_message(format!("{}: reading", input.name));
    let next = |deadline: Instant| loop {
        let left = deadline.saturating_duration_since(Instant::now());
        match events.recv_timeout(left.min(output::PATIENCE / 3)) {
            Err(RecvTimeoutError::Timeout) if !left.is_zero() => {}
            other => return other,
        }
        if started.elapsed() > output::PATIENCE {
            spinner.tick();
        }
    };
    let model = match next(started + effort.timeout.max(TIME_TO_READ)) {
        Ok(Event::Read(read)) => match read? {
            Ok(model) => model,
            Err(problem) => return Ok(Survey::Refused(problem)),
        },
        Err(RecvTimeoutError::Timeout) => {
            cancel.cancel();
            return Ok(Survey::Unread);
        }
        _ => return Err(Failure::trouble(format!("a defect in petrel stopped it from reading {}", input.name))),
    };
    let deadline = started + effort.timeout.saturating_sub(time_to_print(started) / 2);
    let (mut latest, mut reason) = (None::<Box<Report>>, Stop::Time.to_string());
    while model.net().is_some() && !latest.as_ref().is_some_and(|report| report.done) {
        match next(deadline) {
            Ok(Event::Report(report)) => latest = Some(report),
            Err(RecvTimeoutError::Timeout) => break,
            _ => {
                reason = "a defect in petrel stopped the analysis".to_owned();
                break;
            }
        }
        if let Some(report) = latest.as_ref().filter(|_| started.elapsed() > output::PATIENCE) {
            spinner.set_message(format!("{}: {}", input.name, wording::summary(report)));
        }
    }
    cancel.cancel();
    let report = latest.or_else(|| classes_alone(&model)).map(|report| closed(report, &reason));
    Ok(Survey::Read(model, report))
}

/// Printing a large net's report takes a fraction of the time that reading it took.
fn time_to_print(started: Instant) -> Duration {
    started.elapsed() / 2
}

fn classes_alone(model: &Model) -> Option<Box<Report>> {
    let mut limits = Limits::default();
    limits.time = Some(Duration::ZERO);
    Some(Box::new(analyse(model.net()?, &model.options(&limits))))
}

/// Turns a report that came while the analysis went on into a last one.
fn closed(mut report: Box<Report>, reason: &str) -> Box<Report> {
    if !std::mem::replace(&mut report.done, true) {
        let verdicts = report.verdicts.values_mut().chain(&mut report.goals);
        verdicts.filter(|verdict| verdict.value.is_none()).for_each(|verdict| verdict.reason = Some(reason.to_owned()));
    }
    report
}
