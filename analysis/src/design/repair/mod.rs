//! Changes that give a net what it lacks: other tokens, monitors or capacities. Each is proved before it is proposed.

mod capacities;
mod constraint;
mod judge;
mod monitors;
mod proposals;
mod request;
mod starving;
#[cfg(test)]
mod tests;
mod tokens;
mod upstream;

use petrel_net::{Arc, Net, NetBuilder, PlaceId, Tokens, TransitionId};

pub use self::constraint::Constraint;
pub use self::proposals::{Basis, Hindrance, Proposal, Proposals};
pub use self::request::{RepairGoal, RepairKind, RepairRequest};
use crate::{Limits, Property};

/// The properties that [`repairs`] can bring about. A [`RepairRequest`] can ask for more.
pub const REPAIRABLE: [Property; 3] = [Property::Live, Property::DeadlockFree, Property::Bounded];

/// A change to a net.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Repair {
    /// Tokens to add to each of these places, or to take away where the number is negative.
    Tokens(Vec<(PlaceId, Tokens)>),
    /// Places that each keep a weighted sum of tokens within a limit.
    Monitors(Vec<NewPlace>),
    /// Places that each count the room that is left in one place.
    Capacities(Vec<NewPlace>),
}

/// A place to add, with its arcs.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NewPlace {
    /// The places of the original net whose tokens it follows.
    pub watched: Vec<PlaceId>,
    pub tokens: Tokens,
    /// What each transition adds to it, or takes from it where the number is negative.
    pub effects: Vec<(TransitionId, Tokens)>,
    /// What it enforces. The place always holds the difference between the two sides.
    pub constraint: Constraint,
}

impl Repair {
    /// The changed net. New places come last, and `name` names each by its position in the repair.
    ///
    /// `None` where a number is out of range, which never happens on the net that the repair was made for.
    pub fn apply(&self, net: &Net, name: impl Fn(usize) -> String) -> Option<Net> {
        let mut builder = NetBuilder::from(net);
        match self {
            Self::Tokens(changes) => {
                for &(place, change) in changes {
                    let tokens = &mut builder.places.get_mut(place)?.tokens;
                    *tokens = tokens.checked_add(change)?;
                }
            }
            Self::Monitors(places) | Self::Capacities(places) => {
                for (position, new) in places.iter().enumerate() {
                    let place = builder.place(name(position), new.tokens);
                    for &(transition, change) in &new.effects {
                        let transition = builder.transitions.get_mut(transition)?;
                        let side = if change < 0 { &mut transition.inputs } else { &mut transition.outputs };
                        side.push(Arc { place, weight: change.checked_abs()? });
                    }
                    if let Some(end) = &mut builder.final_marking {
                        end.push(new.constraint.slack(end)?.max(0));
                    }
                }
            }
        }
        builder.build().ok()
    }

    fn apply_unnamed(&self, net: &Net) -> Option<Net> {
        self.apply(net, |position| format!("#{position}"))
    }
}

/// Changes that are proved to give `property`, one of [`REPAIRABLE`], to a net that is proved to lack it.
///
/// None of them keeps a transition from ever firing that could fire before, and one that bounds a live or deadlock-free
/// net leaves it so. Changes of tokens come first. The time limit is for the whole call, and the others are for each of
/// its analyses.
pub fn repairs(net: &Net, property: Property, limits: &Limits) -> Vec<Repair> {
    if !REPAIRABLE.contains(&property) {
        return Vec::new();
    }
    let request = RepairRequest::new(RepairGoal::Property(property));
    let mut found: Vec<_> = request.proposals(net, limits).in_full().map(|proposal| proposal.repair).collect();
    found.sort_by_key(|repair| !matches!(repair, Repair::Tokens(_)));
    found
}

/// Whether `changed`, which has the transitions of `net`, is proved to meet all that [`repairs`] promises.
pub fn is_repair(net: &Net, changed: &Net, property: Property, limits: &Limits) -> bool {
    RepairRequest::new(RepairGoal::Property(property)).is_met_by(net, changed, limits)
}

/// The least number of the range that `accept` takes. The first few are all tried. Beyond them the search leaps and
/// then halves, so it finds a number whose predecessor is refused, which is the least where acceptance is monotonic.
fn least(from: Tokens, to: Tokens, mut accept: impl FnMut(Tokens) -> bool) -> Option<Tokens> {
    const ONE_BY_ONE: Tokens = 8;
    let (mut refused, mut taken) = (from - 1, from);
    while taken > to || !accept(taken) {
        if taken >= to {
            return None;
        }
        let leap = if taken - from < ONE_BY_ONE { 1 } else { (taken - from).saturating_mul(7) };
        (refused, taken) = (taken, taken.saturating_add(leap).min(to));
    }
    while taken - refused > 1 {
        let middle = refused + (taken - refused) / 2;
        if accept(middle) { taken = middle } else { refused = middle }
    }
    Some(taken)
}
