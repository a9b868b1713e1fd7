//! The facts about a net that only hover and hints show.

use petrel_analysis::{IBig, Limits, Property, Semiflows};
use petrel_net::{Net, Node, PlaceId, Tokens};

use super::Known;
use crate::wording;

pub struct Structure {
    pub place_semiflows: Vec<Vec<(Node, IBig)>>,
    pub transition_semiflows: Vec<Vec<(Node, IBig)>>,
    pub traps: Vec<Vec<PlaceId>>,
    bounds: Vec<Option<Tokens>>,
}

impl Structure {
    pub fn of(net: &Net, limits: &Limits) -> Self {
        let over = |node: fn(usize) -> Node, semiflows: Semiflows| {
            let named = |terms: Vec<(usize, IBig)>| terms.into_iter().map(|(id, factor)| (node(id), factor)).collect();
            semiflows.minimal.into_iter().map(named).collect()
        };
        Self {
            bounds: petrel_analysis::structural_bounds(net, limits).unwrap_or_else(|_| vec![None; net.places().len()]),
            traps: petrel_analysis::traps(net, limits).minimal,
            place_semiflows: over(Node::Place, petrel_analysis::place_semiflows(net, limits)),
            transition_semiflows: over(Node::Transition, petrel_analysis::transition_semiflows(net, limits)),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Bound {
    AtMost(Tokens),
    Unknown,
    Unbounded,
}

impl Known<'_> {
    /// The best bound that holds for each of the places.
    pub(super) fn bound(&self, places: impl IntoIterator<Item = PlaceId>) -> Bound {
        let growth = self.report.and_then(|report| report.verdicts.get(&Property::Bounded));
        let growth = growth.filter(|verdict| verdict.value == Some(false)).zip(self.model.net());
        let growing = growth.and_then(|(verdict, net)| wording::growing_place(net, &verdict.witness));
        let safe = self.report.and_then(|report| report.value(Property::Safe)?.then_some(1));
        let bound = |place: PlaceId| {
            let explored = self.report.and_then(|report| report.bounds[place]);
            let structural = self.structure.and_then(|structure| structure.bounds[place]);
            match [safe, explored, structural].into_iter().flatten().min() {
                Some(tokens) => Bound::AtMost(tokens),
                None if growing == Some(place) => Bound::Unbounded,
                None => Bound::Unknown,
            }
        };
        places.into_iter().map(bound).max().unwrap_or(Bound::Unknown)
    }
}
