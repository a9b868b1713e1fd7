//! Places that have all the tokens that the net can use.

use petrel_net::{Arc, Condition, Formula, Net, PlaceId};

use crate::query::spelt_out_size;
use crate::schedule::Spelling;
use crate::{Limits, Options, analyse};

/// Whether it is proved that no transition ever waits for these places alone, and none is inhibited by one.
///
/// More tokens in them then enable nothing new and disable nothing. So the graph of the markings stays the same, but for
/// those tokens, and so does every answer that does not count them.
pub fn never_hold_back(net: &Net, places: &[PlaceId], limits: &Limits) -> bool {
    if !Spelling::within(limits).has_room_for(spelt_out_size(net, &Formula::Deadlock)) {
        return false;
    }
    let chosen = std::collections::HashSet::<_>::from_iter(places);
    let is_chosen: Vec<_> = net.place_ids().map(|place| chosen.contains(&place)).collect();
    let mut waits = Vec::new();
    for transition in net.transition_ids() {
        let inhibitors = net.inhibitors(transition);
        if inhibitors.iter().any(|arc| is_chosen[arc.place]) {
            return false;
        }
        let too_few = |arc: &Arc| Condition::at_most(arc.place, arc.weight - 1);
        let (chosen, others): (Vec<&Arc>, Vec<_>) = net.pre(transition).iter().partition(|arc| is_chosen[arc.place]);
        if !chosen.is_empty() {
            let lacks = Condition::Any(chosen.into_iter().map(too_few).collect());
            let has = others.iter().map(|arc| Condition::at_least(arc.place, arc.weight));
            waits.push(Condition::All(has.chain(inhibitors.iter().map(too_few)).chain([lacks]).collect()));
        }
    }
    let report = analyse(net, &Options { goals: vec![Condition::Any(waits)], ..Options::only(&[], limits) });
    report.goals[0].value == Some(false)
}
