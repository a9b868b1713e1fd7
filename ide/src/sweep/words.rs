//! The ranges of a sweep as a sentence.

use petrel_analysis::{Limits, Property};

use super::{Outcome, Range, Topic, ranges};
use crate::model::Model;
use crate::wording;

const MOST_RANGES_IN_WORDS: usize = 6;

impl Outcome {
    pub fn words(&self, topic: &Topic) -> String {
        match (self, topic) {
            (Self::Holds | Self::Fails, Topic::Property(property)) => wording::property_value(*property, self.value()),
            (Self::Holds, _) => "holds".to_owned(),
            (Self::Fails, _) => "fails".to_owned(),
            (Self::Error(_), _) => "an error".to_owned(),
            (Self::Unknown, _) => "unknown".to_owned(),
        }
    }
}

/// The sweep from 0 on, as [`sentence`] puts it. `None` where there is nothing to tell.
pub fn in_words(model: &Model, constant: &str, property: Property, limits: &Limits) -> Option<String> {
    let topic = Topic::Property(property);
    let ranges = ranges(model, constant, &topic, (0, None), limits, &mut |_| {});
    ranges.iter().any(|range| range.outcome.value().is_some()).then(|| sentence(constant, &topic, &ranges))
}

/// "live for 1 to 15 users; not live for 0, or from 16 on".
pub fn sentence(constant: &str, topic: &Topic, ranges: &[Range]) -> String {
    let mut unnamed = Some(wording::short(constant));
    let mut claim = if let Topic::Claim(claim) = topic { Some(claim.quoted() + " ") } else { None };
    let mut ranges = Vec::from_iter(ranges);
    ranges.sort_by_key(|range| range.outcome.rank());
    let clause = |alike: &[&Range]| {
        let mut phrases: Vec<_> =
            alike.iter().take(MOST_RANGES_IN_WORDS).map(|range| phrase(range, unnamed.take())).collect();
        if alike.len() > phrases.len() {
            phrases.push(format!("in {}", wording::count(alike.len() - phrases.len(), "more range")));
        }
        let last = phrases.pop().unwrap_or_default();
        let subject = match alike[0].outcome {
            Outcome::Error(_) => "the file has ".to_owned(),
            Outcome::Holds | Outcome::Fails => claim.take().unwrap_or_default(),
            Outcome::Unknown => String::new(),
        };
        let before = if phrases.is_empty() { String::new() } else { format!("{}, or ", phrases.join(", ")) };
        format!("{subject}{} {before}{last}", alike[0].outcome.words(topic))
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
