//! Reads and analyses one file on another thread, so that the answer comes on time whatever that thread is doing.

use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use petrel_analysis::{Cancel, Report, Stop, analyse_with_progress};
use petrel_ide::model::Model;
use petrel_ide::wording;
use petrel_syntax::Problem;

use super::effort::Clock;
use super::input::{Constants, Input};
use super::{Failure, output};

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

pub(super) fn survey(input: &Input, constants: &Constants, clock: Clock) -> Result<Survey, Failure> {
    let (sender, events) = mpsc::channel();
    let cancel = Cancel::default();
    let (file, constants, flag) = (input.clone(), constants.clone(), cancel.clone());
    let worker = thread::Builder::new().stack_size(STACK_BYTES);
    let spawned = worker.spawn(move || work(&file, &constants, clock, flag, &|event| _ = sender.send(event)));
    spawned.map_err(|error| Failure::trouble(format!("cannot start a thread: {error}")))?;

    let spinner = output::spinner().with_message(format!("{}: reading", input.name));
    let next = |deadline: Option<Instant>| loop {
        let left = deadline.map_or(Duration::MAX, |deadline| deadline.saturating_duration_since(Instant::now()));
        match events.recv_timeout(left.min(output::PATIENCE / 3)) {
            Err(RecvTimeoutError::Timeout) if !left.is_zero() => {}
            other => return other,
        }
        if clock.started.elapsed() > output::PATIENCE {
            spinner.tick();
        }
    };
    let defect = || Failure::trouble(format!("a defect in petrel stopped its work on {}", input.name));
    let model = match next(Some(clock.end_of_reading())) {
        Ok(Event::Read(read)) => match read? {
            Ok(model) if model.net().is_none() => return Ok(Survey::Read(model, None)),
            Ok(model) => model,
            Err(problem) => return Ok(Survey::Refused(problem)),
        },
        Err(RecvTimeoutError::Timeout) => {
            cancel.cancel();
            return Ok(Survey::Unread);
        }
        _ => return Err(defect()),
    };
    let deadline = clock.after_reading().end_of_waiting();
    // Without a first report there is nothing to print, not even the classes.
    let Ok(Event::Report(mut report)) = next(None) else { return Err(defect()) };
    while !report.done {
        if clock.started.elapsed() > output::PATIENCE {
            spinner.set_message(format!("{}: {}", input.name, wording::summary(&report)));
        }
        match next(Some(deadline)) {
            Ok(Event::Report(newer)) => report = newer,
            Err(RecvTimeoutError::Timeout) => close(&mut report, &Stop::Time.to_string()),
            _ => close(&mut report, "a defect in petrel stopped the analysis"),
        }
    }
    cancel.cancel();
    Ok(Survey::Read(model, Some(report)))
}

fn work(input: &Input, constants: &Constants, clock: Clock, cancel: Cancel, tell: &dyn Fn(Event)) {
    let read = input.model(constants).map(|read| read.map(Arc::new));
    let model = read.as_ref().ok().and_then(|read| read.as_ref().ok()).cloned();
    tell(Event::Read(read));
    if let Some(model) = model
        && let Some(net) = model.net()
    {
        let mut limits = clock.after_reading().left();
        limits.cancel = cancel;
        let mut progress = |report: &Report| tell(Event::Report(Box::new(report.clone())));
        tell(Event::Report(Box::new(analyse_with_progress(net, &model.options(&limits), &mut progress))));
    }
}

/// Turns a report that came while the analysis went on into a last one.
fn close(report: &mut Report, reason: &str) {
    report.done = true;
    let verdicts = report.verdicts.values_mut().chain(&mut report.goals);
    verdicts.filter(|verdict| verdict.value.is_none()).for_each(|verdict| verdict.reason = Some(reason.to_owned()));
}
