//! The facts about a net that no verdict needs, and that hovers, hints and `explain` show.

use petrel_analysis::{IBig, Limits, PlaceSets, Property, Report, Semiflows};
use petrel_net::{Net, Node, PlaceId, Tokens};

use crate::deadline::Deadline;
use crate::model::Model;
use crate::wording;

#[derive(Default)]
pub struct Structure {
    pub place_semiflows: Flows,
    pub transition_semiflows: Flows,
    pub traps: PlaceSets,
    /// Empty where the time ran out.
    bounds: Vec<Option<Tokens>>,
}

/// Minimal semiflows. There can be exponentially many, so the list may stop short.
#[derive(Default)]
pub struct Flows {
    pub minimal: Vec<Vec<(Node, IBig)>>,
    pub complete: bool,
}

impl Structure {
    /// The limits hold for all four parts together.
    pub fn of(net: &Net, limits: &Limits) -> Self {
        let over = |node: fn(usize) -> Node, semiflows: Semiflows| {
            let named = |terms: Vec<(usize, IBig)>| terms.into_iter().map(|(id, factor)| (node(id), factor)).collect();
            Flows { minimal: semiflows.minimal.into_iter().map(named).collect(), complete: semiflows.complete }
        };
        let deadline = Deadline::start(limits);
        let bounds = petrel_analysis::structural_bounds(net, &deadline.percent(25));
        Self {
            bounds: bounds.unwrap_or_default(),
            traps: petrel_analysis::traps(net, &deadline.percent(33)),
            place_semiflows: over(Node::Place, petrel_analysis::place_semiflows(net, &deadline.percent(50))),
            transition_semiflows: over(Node::Transition, petrel_analysis::transition_semiflows(net, &deadline.rest())),
        }
    }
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
                None => Bound::Unknown,
            }
        }
    }

    /// The best bound that holds for each of the places.
    pub fn bound(&self, places: impl IntoIterator<Item = PlaceId>) -> Bound {
        places.into_iter().map(self.bounds()).max().unwrap_or(Bound::Unknown)
    }
}
