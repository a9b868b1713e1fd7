//! Questions about one given marking, which the paper answers for live nets. Where its own theorems cannot show that
//! the net is live, the general engines are asked.

use dashu_int::IBig;
use petrel_net::{Net, Sequence, Tokens};

use crate::budget::{Budget, Limits};
use crate::query::{Property, Stop};
use crate::schedule::{Options, analyse};
use crate::structure::{Class, Classes};
use crate::theorems::{self, H1s, H1sWmg, Live, Meeting, Obstacle};
use crate::tuning::design::PREMISE_EFFORT;

/// What is known of a marking without a search.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MarkingFacts {
    /// For each transition, its count in a solution of the state equation. With `None`, the marking is unreachable.
    pub firings: Option<Vec<IBig>>,
    /// In a live H1S-WMG≤ every solution has one, which also proves that the net is live from the given marking.
    pub meeting: Result<Meeting, Obstacle>,
}

/// Solves the state equation for a marking, and applies the paper's variant of Keller's theorem.
///
/// # Panics
/// If the marking has a negative count or the wrong length.
pub fn examine_marking(net: &Net, marking: &[Tokens], limits: &Limits) -> Result<MarkingFacts, Stop> {
    assert!(marking.len() == net.places().len() && marking.iter().all(|&tokens| tokens >= 0), "not a marking");
    let budget = Budget::new(limits);
    let firings = theorems::firings_to(net, marking, &budget)?;
    let meeting = firings.as_ref().ok_or(Obstacle::NoSolution).and_then(|counts| {
        let classes = Classes::of(net);
        let class = require_live(H1sWmg::new(net, &classes)?, net, &classes, &budget)?;
        Ok(theorems::meet(class, marking, counts, &budget)?)
    });
    Ok(MarkingFacts { firings, meeting })
}

/// A sequence that leads from the marking after `fired` to the initial one.
pub fn way_back(net: &Net, fired: &Sequence, limits: &Limits) -> Result<Sequence, Obstacle> {
    let marking = net.replay(net.initial_marking(), fired).map_err(Obstacle::DoesNotFire)?;
    if marking == net.initial_marking() {
        return Ok(Sequence::new());
    }
    let (classes, budget) = (Classes::of(net), Budget::new(limits));
    let class = require_live(H1s::new(net, &classes)?, net, &classes, &budget)?;
    theorems::way_back(class, &classes, fired, &budget)
}

fn require_live<C>(class: C, net: &Net, classes: &Classes, budget: &Budget) -> Result<Live<C>, Obstacle> {
    let effort = if classes.contains(Class::H1sWmgLe) { u64::MAX } else { PREMISE_EFFORT };
    let by_theorem = budget.look_for(effort, || theorems::liveness(net, classes, budget))?.map(Into::into);
    let by_any_means = || {
        let mut report = analyse(net, &Options::only(&[Property::Live], &budget.meter().remaining()));
        report.verdicts.remove(&Property::Live).unwrap_or_default()
    };
    Live::new(class, &by_theorem.unwrap_or_else(by_any_means))
}
