//! What a repair is to bring about, and what the plant allows.

use petrel_net::{Condition, Net, PlaceId, Tokens, TransitionId};

use super::judge::{Judge, Outcome};
use super::{Proposals, monitors};
use crate::query::{condition_fits, named};
use crate::{Limits, Property};

/// What a repair is to bring about.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RepairGoal {
    /// One of [`RepairRequest::PROPERTIES`].
    Property(Property),
    /// Every reachable marking meets the condition.
    Always(Condition),
}

named! {
    /// The means of a repair.
    RepairKind {
        Tokens = "tokens",
        Monitors = "monitors",
        /// New capacity places, or more room in those that the net has.
        Capacities = "capacities",
    }
}

/// A goal, and the means that may be used for it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RepairRequest {
    pub goal: RepairGoal,
    /// The markings that are good ends, where any are declared.
    pub ends: Option<Condition>,
    /// No new place may ever keep one of these from firing.
    pub uncontrollable: Vec<TransitionId>,
    /// These keep their initial tokens.
    pub fixed: Vec<PlaceId>,
    /// All of them by default.
    pub kinds: Vec<RepairKind>,
}

impl RepairRequest {
    /// The properties that can be a goal.
    pub const PROPERTIES: &[Property] =
        &[Property::Live, Property::DeadlockFree, Property::Bounded, Property::Sound, Property::CanFinish];

    pub fn new(goal: RepairGoal) -> Self {
        Self { goal, ends: None, uncontrollable: Vec::new(), fixed: Vec::new(), kinds: RepairKind::ALL.to_vec() }
    }

    /// The repairs for a net that is proved to miss the goal, best first. Each is looked for when it is asked for.
    ///
    /// The time limit is for all of them, and can only end the list early. The limit on work is for each analysis.
    pub fn proposals<'a>(&self, net: &'a Net, limits: &Limits) -> Proposals<'a> {
        Proposals::new(Judge::new(net, self, limits))
    }

    /// Whether `changed`, which has the nodes of `net` in their order, is proved to meet the goal, and to keep the
    /// net's progress and every transition that could fire.
    pub fn is_met_by(&self, net: &Net, changed: &Net, limits: &Limits) -> bool {
        let limits = Limits { work: limits.work.or(Some(u64::MAX)), ..limits.clone() };
        net.transitions().len() == changed.transitions().len()
            && Judge::new(net, self, &limits).of_net(changed) == Outcome::Works
    }

    /// For each weighted sum, the least limit that forbids no good marking. `None` where the net has no bad marking or
    /// no good one, or where its markings are too many.
    pub fn least_limits(&self, net: &Net, sums: &[Vec<(PlaceId, Tokens)>], limits: &Limits) -> Option<Vec<Tokens>> {
        monitors::least_limits(&Judge::new(net, self, limits), sums)
    }

    pub(super) fn property(&self) -> Option<Property> {
        if let RepairGoal::Property(property) = self.goal { Some(property) } else { None }
    }

    /// Whether the request names only nodes that the net has, and a goal that can be repaired.
    pub(super) fn fits(&self, net: &Net) -> bool {
        let claim = if let RepairGoal::Always(condition) = &self.goal { Some(condition) } else { None };
        claim.into_iter().chain(&self.ends).all(|condition| condition_fits(net, condition))
            && self.property().is_none_or(|property| Self::PROPERTIES.contains(&property))
            && self.uncontrollable.iter().all(|&transition| transition < net.transitions().len())
    }
}
