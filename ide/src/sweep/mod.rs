//! For which values of a constant, or of one entry of a table, a property or a claim holds.

mod claims;
mod words;

use std::time::Duration;

use petrel_analysis::{Family, Limits, Property};
use petrel_net::Net;
use petrel_syntax::{Claim, Problem, Stretch, Value, stretch};

pub use self::words::{in_words, sentence};
use crate::claim_choice::ClaimChoice;
use crate::deadline::Deadline;
use crate::model::Model;

/// To check values one by one never reaches the end, so a sweep without one stops after this many.
pub const MOST_SINGLE_VALUES: usize = 100;
/// A net that alternates has no last range, so a sweep with no end stops at this many.
const MOST_RANGES: usize = 1000;
/// Nor does it go on past this many errors in a row that had to be found one by one.
const MOST_ERRORS_IN_A_ROW: usize = 1000;

/// What is decided for each value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Topic {
    Property(Property),
    /// All turns of the claim hold.
    Claim(ClaimChoice),
}

impl Topic {
    /// The property that settles it, where the net alone does, with the value that it must have.
    fn of_the_net(&self, model: &Model) -> Option<(Property, bool)> {
        let (property, wanted) = match self {
            Self::Property(property) => (*property, true),
            Self::Claim(choice) => {
                let [claim] = choice.claims(model)[..] else { return None };
                let Claim::Property { name, value } = claim.claim else { return None };
                // Other values may leave out a claim in a block or a part, or make a net that is no workflow.
                let is_in_block = model.map().blocks.iter().any(|block| block.touches(claim.span.start));
                let is_always_made = claim.origin.is_none() && claim.part.is_none() && !is_in_block;
                let is_plain = is_always_made && name != Property::Sound.name();
                (Property::from_name(name).filter(|_| is_plain)?, value)
            }
        };
        // The declared ends may move with the constant.
        (property != Property::CanFinish).then_some((property, wanted))
    }
}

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
}

/// The maximal ranges from `from` to `to`, or without end. `constant` is a top-level number of the model, or an entry
/// such as `size[3]`. `progress` gets the ranges that are known so far.
pub fn ranges(
    model: &Model,
    constant: &str,
    topic: &Topic,
    (from, to): (i64, Option<i64>),
    limits: &Limits,
    progress: &mut dyn FnMut(&[Range]),
) -> Vec<Range> {
    let (deadline, of_the_net) = (Deadline::start(limits), topic.of_the_net(model));
    let mut found = Ranges::default();
    let (mut next, mut last_read, mut errors_in_a_row, mut single_values) = (Some(from), Duration::ZERO, 0, 0);
    while let Some(first) = next.filter(|&first| to.is_none_or(|to| first <= to)) {
        let is_hopeless = found.0.len() + 1 >= MOST_RANGES
            || errors_in_a_row >= MOST_ERRORS_IN_A_ROW
            || single_values >= MOST_SINGLE_VALUES;
        // A read cannot be stopped, and the next is likely to take as long as the last.
        if (is_hopeless && to.is_none()) || !deadline.allows(last_read) {
            break;
        }
        let before = deadline.elapsed();
        let Stretch { last, net, slope, .. } = stretch(&model.text, &model.read_options, constant, first);
        last_read = deadline.elapsed() - before;
        errors_in_a_row = if net.is_err() { errors_in_a_row + 1 } else { 0 };
        // The analysis counts from the first value, and its numbers must fit too.
        let mut last = to.map_or(last, |to| to.min(last)).min(first.saturating_add(i64::MAX));
        match (net, of_the_net) {
            (Err(problem), _) => found.push(first, last, Outcome::Error(Box::new(problem))),
            (Ok(net), Some((property, wanted))) => {
                let (steps, limits) = (last - first, deadline.rest());
                let is_short = steps < MOST_SINGLE_VALUES as i64;
                let end = (is_short || to.is_some()).then_some(steps);
                single_values += if is_short { steps as usize + 1 } else { 0 };
                for span in along(net, &slope, property, end, &limits).into_iter().filter(|span| span.from <= steps) {
                    let outcome = span.value.map(|value| value == wanted).into();
                    found.push(first + span.from, first + span.to.map_or(steps, |to| to.min(steps)), outcome);
                }
            }
            (Ok(_), None) => {
                single_values += 1;
                let mut one = with_value(model, constant, first);
                let outcome = claims::outcome(&mut one, topic, &deadline.percent(25));
                let is_worth_asking = outcome.value().is_some() && single_values.is_power_of_two() && last > first;
                if !(is_worth_asking && claims::stay_alike(&one, constant, &slope, &deadline.percent(25))) {
                    last = first;
                }
                found.push(first, last, outcome);
            }
        }
        progress(&found.0);
        next = last.checked_add(1);
    }
    completed(found.0, (from, to))
}

/// One value of a second constant, with the ranges of the first.
pub type Row = (i64, Vec<Range>);

/// The sweep of `across` for each value of `down`. `progress` gets each row as soon as it is known.
pub fn map(
    model: &Model,
    [across, down]: [(&str, (i64, i64)); 2],
    topic: &Topic,
    limits: &Limits,
    progress: &mut dyn FnMut(Row),
) {
    let (deadline, (from, to)) = (Deadline::start(limits), down.1);
    for value in (from..=to).take_while(|_| !deadline.is_over()) {
        // A hard row may take several times its share, but not all that the later ones have.
        let percent = (400 / (to.abs_diff(value) + 1)).clamp(25, 100) as u32;
        let (row, values) = (with_value(model, down.0, value), (across.1.0, Some(across.1.1)));
        progress((value, ranges(&row, across.0, topic, values, &deadline.percent(percent), &mut |_| {})));
    }
}

fn with_value(model: &Model, constant: &str, value: i64) -> Model {
    let read_options = model.read_options.clone().with(constant, Value::Number(value));
    Model::read(model.text.clone(), model.document.format, read_options)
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
