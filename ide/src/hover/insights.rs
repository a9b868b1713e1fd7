//! The parts of a hover that take work of their own: the count of the markings, and why a claim or a bound holds.

use petrel_analysis::{Limits, Options, Quantity, Question, analyse, count_states};
use petrel_net::{Net, Node, PlaceId, Sum};

use super::Hover;
use crate::reasons::{Reason, Thesis};
use crate::structure::Bound;
use crate::{Known, states, wording};

/// More facts than this are for `petrel explain`.
const MOST_LINES: usize = 6;

/// What is worth working out for one hover.
#[derive(Clone, PartialEq)]
pub enum Inquiry {
    Count,
    Why(Thesis),
    /// The bound of a place that the verdicts leave without one.
    Most(PlaceId),
}

impl Inquiry {
    /// Of several turns of a loop, the first is the example.
    pub fn at(known: Known, offset: usize) -> Option<Self> {
        let (model, net) = (known.model, known.model.net()?);
        if let Some(occurrence) = model.map().occurrence_at(offset) {
            let &Node::Place(place) = occurrence.nodes.first()? else { return None };
            return match known.bound([place]) {
                Bound::AtMost(most) => Some(Self::Why(Thesis::of_bound(net, place, most))),
                Bound::Unknown if occurrence.nodes.len() == 1 && known.report?.done => Some(Self::Most(place)),
                _ => None,
            };
        }
        if model.map().header.touches(offset) {
            return Some(Self::Count);
        }
        let report = known.report?;
        if let Some((ask, amount)) = model.amounts(report).find(|(ask, _)| ask.span.touches(offset)) {
            return Thesis::of_answer(ask, amount).map(Self::Why);
        }
        Thesis::of_claim(net, &super::worst_turn(model, report, offset)?).map(Self::Why)
    }

    /// Puts the lines that answer it where they belong.
    pub fn tell(&self, lines: &[String], hover: &mut Hover) {
        let (heading, after): (_, &[&str]) = match self {
            Self::Count => ("States", &["Size"]),
            Self::Why(_) => ("Why", &["Claim", "Answer", "Bound", "Buffer bound"]),
            Self::Most(_) => {
                let bound = hover.facts.iter_mut().find(|fact| ["Bound", "Buffer bound"].contains(&fact.0.as_str()));
                return bound.into_iter().zip(lines).for_each(|(fact, line)| fact.1.clone_from(line));
            }
        };
        let at = hover.facts.iter().position(|fact| after.contains(&fact.0.as_str())).map_or(0, |at| at + 1);
        let later = hover.facts.split_off(at);
        lines.iter().for_each(|line| hover.fact(heading, line));
        hover.facts.extend(later);
    }

    /// What stands in for the answer while it is being worked out. A reason may never come, so none is promised.
    pub fn placeholder(&self) -> Vec<String> {
        Vec::from_iter((*self == Self::Count).then(|| "still being counted".to_owned()))
    }

    /// The slow part. There are no lines where nothing was found.
    pub fn answer(&self, net: &Net, limits: &Limits) -> Vec<String> {
        let told = |reason: Reason| reason.lines(net, &|terms| wording::weighted_sum(net, terms));
        let mut lines = match self {
            Self::Count => vec![states::summary(&count_states(net, limits))],
            Self::Why(thesis) => thesis.reason(net, limits).map(told).unwrap_or_default(),
            &Self::Most(place) => Vec::from_iter(most_tokens(net, place, limits)),
        };
        if lines.len() > MOST_LINES {
            let more = lines.drain(MOST_LINES - 1..).count();
            lines.push(format!("and {more} more such facts, which `petrel explain` lists"));
        }
        lines
    }
}

fn most_tokens(net: &Net, place: PlaceId, limits: &Limits) -> Option<String> {
    let mut options = Options::only(&[], limits);
    options.questions.push(Question::Most(Sum::new(vec![(place, 1)], 0)));
    Some(match analyse(net, &options).answers.first()?.amount()?.value.as_ref()? {
        Quantity::Exactly(most) => format!("at most {}", wording::count(most, "token")),
        _ => "unbounded".to_owned(),
    })
}
