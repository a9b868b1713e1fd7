//! The one rule for which siphon, and which of its places, is to blame at a marking.

use petrel_net::{Net, PlaceId, Tokens, TransitionId};

use super::{Closed, weight_on};
use crate::budget::Budget;
use crate::query::{Blame, Stop};

/// A minimal deadlocked siphon, which holds an input of `starved` where that is given. `None` where there is none.
pub(crate) fn at(
    net: &Net,
    marking: &[Tokens],
    starved: Option<TransitionId>,
    budget: &Budget,
) -> Result<Option<Blame>, Stop> {
    let will_do = |place| starved.is_none_or(|transition| weight_on(net.pre(transition), place).is_some());
    let siphon = Closed::deadlocked(net, marking, budget)?.minimal(will_do, budget)?;
    Ok(siphon.and_then(|siphon| within(net, marking, siphon)))
}

/// Blames the resource of the siphon that most transitions compete for, and of those the one that has lost most.
pub(crate) fn within(net: &Net, marking: &[Tokens], siphon: Vec<PlaceId>) -> Option<Blame> {
    let start = net.initial_marking();
    let guilt = |&place: &PlaceId| (start[place] > 0, net.consumers(place).len(), start[place] - marking[place]);
    let place = siphon.iter().copied().rev().max_by_key(guilt)?;
    Some(Blame { siphon, place })
}
