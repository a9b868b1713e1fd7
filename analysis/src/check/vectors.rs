//! Evidence for the three structural properties. Each asks for a positive vector over one kind of node. Where there is
//! none, Farkas' lemma gives a vector over the other kind.

use dashu_int::IBig;
use petrel_net::{Net, Node};

use super::{Checked, Refusal, WRONG_KIND, require};
use crate::query::{Integer, Property};

/// The vector proves this value of the property.
pub(crate) fn vector(net: &Net, property: Property, value: bool, vector: &[(Node, Integer)]) -> Checked {
    let is_about_bounds = property == Property::StructurallyBounded;
    let can_hold_back = net.has_inhibitors() || net.unmodelled().is_some();
    require(value || !is_about_bounds || !can_hold_back, "guards or priorities may stop what the vector lets grow")?;
    let over_places = match property {
        Property::StructurallyBounded | Property::Conservative => value,
        Property::Consistent => !value,
        _ => return Err(WRONG_KIND),
    };
    let (places, transitions) = (net.places().len(), net.transitions().len());
    let (nodes, others) = if over_places { (places, transitions) } else { (transitions, places) };
    let (mut entries, mut changes) = (vec![IBig::ZERO; nodes], vec![IBig::ZERO; others]);
    for (node, entry) in vector {
        match (*node, over_places) {
            (Node::Place(id), true) | (Node::Transition(id), false) if id < nodes => entries[id] = entry.0.clone(),
            _ => return Err(Refusal::Wrong("the vector is over other nodes")),
        }
    }
    for transition in net.transition_ids() {
        for arc in net.effect(transition) {
            let (node, other) = if over_places { (arc.place, transition) } else { (transition, arc.place) };
            changes[other] += &entries[node] * arc.weight;
        }
    }
    let (is_positive, is_negative) = (|number: &IBig| *number > IBig::ZERO, |number: &IBig| *number < IBig::ZERO);
    let (gains, losses) = (changes.iter().any(is_positive), changes.iter().any(is_negative));
    if value {
        require(entries.iter().all(is_positive), "an entry of the vector is not positive")?;
        require(!gains && (is_about_bounds || !losses), "the vector does not balance")
    } else {
        require(!is_about_bounds || !entries.iter().any(is_negative), "a number of firings is negative")?;
        require(gains && !losses, "the vector shows no gain without a loss")
    }
}
