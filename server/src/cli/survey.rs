//! Reads and analyses one file, on time.

use std::sync::Arc;

use petrel_analysis::{Answer, Cancel, Options, Report, Stop, Unknown, Verdict, analyse_with_progress};
use petrel_ide::model::{Model, Selection};
use petrel_ide::wording;
use petrel_syntax::{Problem, ReadOptions};

use super::Failure;
use super::effort::Clock;
use super::input::Input;
use super::worker::{Silence, Worker, defect};

pub(super) const UNREAD: &str = "the time ran out while the file was being read; raise --timeout";

pub(super) enum Survey {
    /// The file is no text, or too large.
    Refused(Problem),
    /// The time ran out before the file was read.
    Unread,
    /// There is a report where there is a net, once it is analysed.
    Read(Arc<Model>, Option<Box<Report>>),
}

impl Survey {
    /// Whether the file was read, and nothing that was asked about it is unknown.
    pub fn is_settled(&self) -> bool {
        match self {
            Self::Unread => false,
            Self::Refused(_) | Self::Read(_, None) => true,
            Self::Read(_, Some(report)) => {
                report.verdicts.values().chain(&report.goals).all(|verdict| verdict.value.is_some())
                    && report.answers.iter().all(|answer| answer.unknown().is_none())
            }
        }
    }
}

/// What the command line says about how to read a file, and what to decide of it.
#[derive(Clone)]
pub(super) struct Request {
    pub options: ReadOptions,
    pub only: Option<Selection>,
}

pub(super) fn survey(input: &Input, request: Request, clock: &mut Clock) -> Result<Survey, Failure> {
    Ok(match read(input, request, clock)? {
        Survey::Read(model, _) if model.net().is_some() => {
            let report = analyse(input, &model, model.options(&clock.left()), clock)?;
            Survey::Read(model, Some(Box::new(report)))
        }
        other => other,
    })
}

pub(super) fn read(input: &Input, Request { options, only }: Request, clock: &mut Clock) -> Result<Survey, Failure> {
    let file = input.clone();
    let worker = Worker::start(format!("{}: reading", input.name), clock, move |tell| {
        let model = |(text, format)| Model { only, ..file.read(text, format, options) };
        tell(file.text().map(|text| text.map(model)))
    })?;
    let read = worker.next(Some(clock.end_of_reading()));
    clock.note_reading();
    match read {
        Ok(read) => Ok(read?.map_or_else(Survey::Refused, |model| {
            clock.reserve_memory_for(&model);
            Survey::Read(Arc::new(model), None)
        })),
        Err(Silence::Late) => Ok(Survey::Unread),
        Err(Silence::Ended) => Err(defect()),
    }
}

/// The last report that came in time. The model must have a net.
pub(super) fn analyse(
    input: &Input,
    model: &Arc<Model>,
    mut options: Options,
    clock: &Clock,
) -> Result<Report, Failure> {
    let (model, cancel) = (Arc::clone(model), Cancel::default());
    options.limits.cancel = cancel.clone();
    let worker = Worker::start(format!("{}: analysing", input.name), clock, move |tell| {
        let report = model.net().map(|net| analyse_with_progress(net, &options, &mut |report| tell(report.clone())));
        report.into_iter().for_each(tell);
    })?;
    // Without a first report there is nothing to print, not even the classes.
    let mut report = worker.next(None).map_err(|_| defect())?;
    while !report.done {
        worker.say(|| format!("{}: {}", input.name, wording::summary(&report)));
        match worker.next(Some(clock.end_of_waiting())) {
            Ok(newer) => report = newer,
            Err(Silence::Late) => close(&mut report),
            Err(Silence::Ended) => return Err(defect()),
        }
    }
    cancel.cancel();
    Ok(report)
}

/// Turns a report that came while the analysis went on into a last one.
fn close(report: &mut Report) {
    let late = Unknown::Stopped { stop: Stop::Time, before: None };
    report.done = true;
    let verdicts = report.verdicts.values_mut().chain(&mut report.goals);
    verdicts
        .filter(|verdict| verdict.unknown == Some(Unknown::Running))
        .for_each(|verdict| *verdict = Verdict::from(late));
    for answer in report.answers.iter_mut().filter(|answer| answer.unknown() == Some(Unknown::Running)) {
        match answer {
            Answer::Verdict(verdict) => *verdict = late.into(),
            Answer::Amount(amount) => *amount = late.into(),
            _ => {}
        }
    }
}
