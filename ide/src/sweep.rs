//! For which values of a constant a property holds.

use std::time::Duration;

use petrel_analysis::{Family, Limits, Options, Property, analyse};
use petrel_net::Net;
use petrel_syntax::{Problem, Stretch, Value, stretch};

use crate::deadline::Deadline;
use crate::model::Model;
use crate::wording;

const MOST_RANGES_IN_WORDS: usize = 6;
/// A net that alternates has no last range, so a sweep with no end stops at this many.
const MOST_RANGES: usize = 1000;
/// Nor does it go on past this many errors in a row that had to be found one by one.
const MOST_ERRORS_IN_A_ROW: usize = 1000;
/// Nobody checks so many values one by one, so the analysis may as well look for a proof without an end.
const AS_GOOD_AS_ENDLESS: i64 = 1 << 32;

/// The values from `from` to `to`, with both ends.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Range {
    pub from: i64,
    /// `None` covers every larger value.
    pub to: Option<i64>,
    pub outcome: Outcome,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    Holds,
    Fails,
    /// The text has an error for each of the values. This is the one for the first.
    Error(Box<Problem>),
    Unknown,
}

impl From<Option<bool>> for Outcome {
    fn from(value: Option<bool>) -> Self {
        value.map_or(Self::Unknown, |holds| if holds { Self::Holds } else { Self::Fails })
    }
}

impl Outcome {
    pub fn value(&self) -> Option<bool> {
        matches!(self, Self::Holds | Self::Fails).then(|| *self == Self::Holds)
    }

    /// The order in which a sentence tells of them.
    fn rank(&self) -> usize {
        match self {
            Self::Holds => 0,
            Self::Fails => 1,
            Self::Error(_) => 2,
            Self::Unknown => 3,
        }
    }

    pub fn words(&self, property: Property) -> String {
        match self {
            Self::Holds | Self::Fails => wording::property_value(property, self.value()),
            Self::Error(_) => "an error".to_owned(),
            Self::Unknown => "unknown".to_owned(),
        }
    }
}

/// The maximal ranges from `from` to `to`, or without end. `None` where the model has no such top-level number.
/// `progress` gets those that are known so far.
pub fn ranges(
    model: &Model,
    constant: &str,
    property: Property,
    (from, to): (i64, Option<i64>),
    limits: &Limits,
    progress: &mut dyn FnMut(&[Range]),
) -> Option<Vec<Range>> {
    let Some(Value::Number(_)) = model.map().constant(constant)?.value else { return None };
    let deadline = Deadline::start(limits);
    let mut found = Ranges::default();
    let (mut next, mut last_read, mut errors_in_a_row) = (Some(from), Duration::ZERO, 0);
    while let Some(first) = next.filter(|&first| to.is_none_or(|to| first <= to)) {
        let is_hopeless = found.0.len() + 1 >= MOST_RANGES || errors_in_a_row >= MOST_ERRORS_IN_A_ROW;
        // A read cannot be stopped, and the next is likely to take as long as the last.
        if (is_hopeless && to.is_none()) || !deadline.allows(last_read) {
            break;
        }
        let before = deadline.elapsed();
        let Stretch { last, net, slope, .. } = stretch(&model.text, &model.read_options, constant, first);
        last_read = deadline.elapsed() - before;
        let last = to.map_or(last, |to| to.min(last));
        errors_in_a_row = if net.is_err() { errors_in_a_row + 1 } else { 0 };
        // The analysis counts from the first value, and its numbers must fit too.
        let mut last = last.min(first.saturating_add(i64::MAX));
        match net {
            // The declared ends may move with the constant, so each value has its own model.
            Ok(_) if property == Property::CanFinish => {
                last = first;
                found.push(first, last, of_model(model, constant, first, property, &deadline.percent(25)).into());
            }
            Ok(net) => {
                let (steps, limits) = (last - first, deadline.rest());
                let end = (to.is_some() || steps < AS_GOOD_AS_ENDLESS).then_some(steps);
                for span in along(net, &slope, property, end, &limits).into_iter().filter(|span| span.from <= steps) {
                    found.push(first + span.from, first + span.to.map_or(steps, |to| to.min(steps)), span.value.into());
                }
            }
            Err(problem) => found.push(first, last, Outcome::Error(Box::new(problem))),
        }
        progress(&found.0);
        next = last.checked_add(1);
    }
    Some(completed(found.0, (from, to)))
}

/// The first ranges of a sweep, with the rest unknown.
pub fn completed(known: Vec<Range>, (from, to): (i64, Option<i64>)) -> Vec<Range> {
    let next = known.last().map_or(Some(from), |last| last.to?.checked_add(1));
    let mut found = Ranges(known);
    if let Some(next) = next.filter(|&next| to.is_none_or(|to| next <= to)) {
        found.push(next, to.unwrap_or(i64::MAX), Outcome::Unknown);
    }
    if let Some(last) = found.0.last_mut().filter(|_| to.is_none()) {
        last.to = None;
    }
    found.0
}

/// The property of the whole model at one value, with its declared ends.
fn of_model(model: &Model, constant: &str, value: i64, property: Property, limits: &Limits) -> Option<bool> {
    let read_options = model.read_options.clone().with(constant, Value::Number(value));
    let model = Model::read(model.text.clone(), model.document.format, read_options);
    let mut options = Options::only(&[property], limits);
    options.ends.clone_from(&model.document.ends);
    analyse(model.net()?, &options).value(property)
}

/// The sweep over how many times `slope` is added to the marking of `net`, from 0 to `end`.
fn along(net: Net, slope: &[i64], property: Property, end: Option<i64>, limits: &Limits) -> Vec<petrel_analysis::Span> {
    if end == Some(0) {
        let mut only = Some(net);
        return petrel_analysis::sweep(Family::Any(&mut |_| only.take()), property, 0, end, limits);
    }
    petrel_analysis::sweep(Family::Affine { net: &net, base: net.initial_marking(), slope }, property, 0, end, limits)
}

#[derive(Default)]
struct Ranges(Vec<Range>);

impl Ranges {
    /// Adds the values that follow the last range.
    fn push(&mut self, from: i64, to: i64, outcome: Outcome) {
        match self.0.last_mut() {
            Some(last) if last.outcome.rank() == outcome.rank() => last.to = Some(to),
            _ => self.0.push(Range { from, to: Some(to), outcome }),
        }
    }
}

/// The sweep from 0 on, as [`sentence`] puts it. `None` where there is nothing to tell.
pub fn in_words(model: &Model, constant: &str, property: Property, limits: &Limits) -> Option<String> {
    let ranges = ranges(model, constant, property, (0, None), limits, &mut |_| {})?;
    ranges.iter().any(|range| range.outcome.value().is_some()).then(|| sentence(constant, property, &ranges))
}

/// "live for 1 to 15 users; not live for 0, or from 16 on".
pub fn sentence(constant: &str, property: Property, ranges: &[Range]) -> String {
    let mut unnamed = Some(wording::clip(constant, 80));
    let mut ranges = Vec::from_iter(ranges);
    ranges.sort_by_key(|range| range.outcome.rank());
    let clause = |alike: &[&Range]| {
        let mut phrases: Vec<_> =
            alike.iter().take(MOST_RANGES_IN_WORDS).map(|range| phrase(range, unnamed.take())).collect();
        if alike.len() > phrases.len() {
            phrases.push(format!("in {}", wording::count(alike.len() - phrases.len(), "more range")));
        }
        let last = phrases.pop().unwrap_or_default();
        let subject = if matches!(alike[0].outcome, Outcome::Error(_)) { "the file has " } else { "" };
        let before = if phrases.is_empty() { String::new() } else { format!("{}, or ", phrases.join(", ")) };
        format!("{subject}{} {before}{last}", alike[0].outcome.words(property))
    };
    ranges.chunk_by(|a, b| a.outcome.rank() == b.outcome.rank()).map(clause).collect::<Vec<_>>().join("; ")
}

/// A name that reads as a plural follows the numbers, and any other comes first.
fn phrase(range: &Range, constant: Option<String>) -> String {
    let is_plural = |name: &str| name.len() > 2 && name.ends_with('s') && range.to.unwrap_or(range.from) != 1;
    let (before, after) = match constant {
        Some(name) if is_plural(&name) => (String::new(), format!(" {name}")),
        Some(name) => (format!("{name} = "), String::new()),
        None => Default::default(),
    };
    let from = wording::number(range.from);
    match range.to {
        None => format!("from {before}{from}{after} on"),
        Some(to) if to == range.from => format!("for {before}{from}{after}"),
        Some(to) => format!("for {before}{from} to {}{after}", wording::number(to)),
    }
}
