//! The facts about a net that no verdict needs, and that hovers, hints and `explain` show.

use std::collections::BTreeSet;

use petrel_analysis::{
    Answer, IBig, Limits, Options, PlaceSets, Property, Quantity, Question, Report, Semiflows, analyse,
};
use petrel_net::{Net, Node, PlaceId, Sum, Tokens};

use crate::deadline::Deadline;
use crate::model::Model;
use crate::wording;

const MOST_PLACES_ASKED: usize = 100;
/// Some tens of milliseconds.
const WORK_FOR_GROWTH: u64 = 5_000_000;

#[derive(Default)]
pub struct Structure {
    pub place_semiflows: Flows,
    pub transition_semiflows: Flows,
    pub traps: PlaceSets,
    /// Empty where the time ran out.
    bounds: Vec<Option<Tokens>>,
    /// The places that are proved to grow without limit.
    growing: BTreeSet<PlaceId>,
}

/// Minimal semiflows. There can be exponentially many, so the list may stop short.
#[derive(Default)]
pub struct Flows {
    pub minimal: Vec<Vec<(Node, IBig)>>,
    pub complete: bool,
}

impl Structure {
    /// The limits hold for all parts together.
    pub fn of(net: &Net, limits: &Limits) -> Self {
        let over = |node: fn(usize) -> Node, semiflows: Semiflows| {
            let named = |terms: Vec<(usize, IBig)>| terms.into_iter().map(|(id, factor)| (node(id), factor)).collect();
            Flows { minimal: semiflows.minimal.into_iter().map(named).collect(), complete: semiflows.complete }
        };
        let deadline = Deadline::start(limits);
        let bounds = petrel_analysis::structural_bounds(net, &deadline.percent(25));
        let bounds = bounds.unwrap_or_default();
        Self {
            growing: growing(net, &bounds, &deadline.percent(25)),
            bounds,
            traps: petrel_analysis::traps(net, &deadline.percent(33)),
            place_semiflows: over(Node::Place, petrel_analysis::place_semiflows(net, &deadline.percent(50))),
            transition_semiflows: over(Node::Transition, petrel_analysis::transition_semiflows(net, &deadline.rest())),
        }
    }
}

/// The verdict on boundedness names one place that grows. This asks about each that the arcs do not bound.
fn growing(net: &Net, bounds: &[Option<Tokens>], limits: &Limits) -> BTreeSet<PlaceId> {
    let open: Vec<_> = (0..bounds.len()).filter(|&place| bounds[place].is_none()).take(MOST_PLACES_ASKED).collect();
    if open.is_empty() {
        return BTreeSet::new();
    }
    let mut options = Options::only(&[], limits);
    (options.threads, options.limits.work) = (1, Some(WORK_FOR_GROWTH));
    options.questions = open.iter().map(|&place| Question::Most(Sum::new(vec![(place, 1)], 0))).collect();
    let grows = |answer: &Answer| answer.amount().is_some_and(|amount| amount.value == Some(Quantity::Unbounded));
    let answers = analyse(net, &options).answers;
    downstream(net, open.into_iter().zip(answers).filter(|(_, answer)| grows(answer)).map(|(place, _)| place).collect())
}

/// A transition that needs only a growing place can fire as often as one likes, so what it fills grows too.
fn downstream(net: &Net, mut open: Vec<PlaceId>) -> BTreeSet<PlaceId> {
    let mut growing = BTreeSet::from_iter(open.iter().copied());
    while let Some(place) = open.pop().filter(|_| net.unmodelled().is_none()) {
        for &(transition, _) in net.consumers(place) {
            if net.pre(transition).len() == 1 && net.inhibitors(transition).is_empty() {
                let filled = net.effect(transition).iter().filter(|arc| arc.weight > 0).map(|arc| arc.place);
                open.extend(filled.filter(|&place| growing.insert(place)));
            }
        }
    }
    growing
}

/// A model, and what is known about its net so far.
#[derive(Clone, Copy)]
pub struct Known<'a> {
    pub model: &'a Model,
    pub report: Option<&'a Report>,
    pub structure: Option<&'a Structure>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Bound {
    AtMost(Tokens),
    Unknown,
    Unbounded,
}

impl Known<'_> {
    /// The best bound of each place.
    pub fn bounds(&self) -> impl Fn(PlaceId) -> Bound {
        let growth = self.report.and_then(|report| report.verdicts.get(&Property::Bounded));
        let growth = growth.filter(|verdict| verdict.value == Some(false)).zip(self.model.net());
        let gains = growth.map(|(verdict, net)| wording::gains(net, &verdict.witness)).unwrap_or_default();
        let safe = self.report.and_then(|report| report.value(Property::Safe)?.then_some(1));
        move |place| {
            let explored = self.report.and_then(|report| report.bounds[place]);
            let structural = self.structure.and_then(|structure| *structure.bounds.get(place)?);
            match [safe, explored, structural].into_iter().flatten().min() {
                Some(tokens) => Bound::AtMost(tokens),
                None if gains.get(&place).is_some_and(|gain| *gain > IBig::ZERO) => Bound::Unbounded,
                None if self.structure.is_some_and(|structure| structure.growing.contains(&place)) => Bound::Unbounded,
                None => Bound::Unknown,
            }
        }
    }

    /// The best bound that holds for each of the places.
    pub fn bound(&self, places: impl IntoIterator<Item = PlaceId>) -> Bound {
        places.into_iter().map(self.bounds()).max().unwrap_or(Bound::Unknown)
    }
}

#[test]
fn every_place_that_grows_is_called_unbounded() {
    let text = "place clock = 1, raw, cut, apart, never
        trans make: clock -> clock + raw; trans saw: 2*raw -> cut; trans drip: -> apart
        trans stuck: 2*clock -> 2*clock + never";
    let model = Model::read(text.to_owned(), petrel_syntax::Format::Petri, Default::default());
    let mut limits = Limits::default();
    limits.time = None;
    let structure = Structure::of(model.net().unwrap(), &limits);
    let known = Known { model: &model, report: None, structure: Some(&structure) };
    assert_eq!([0, 1, 2, 3, 4].map(|place| known.bound([place]) == Bound::Unbounded), [false, true, true, true, false]);
}
