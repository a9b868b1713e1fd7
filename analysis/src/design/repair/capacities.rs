//! Capacity places. Each holds the room that is left in a place that would otherwise grow for ever.

use petrel_net::{Net, PlaceId, Tokens};

use super::judge::{Judge, Outcome};
use super::{NewPlace, Repair, least, without_needless};
use crate::Witness;
use crate::structure::weight_on;
use crate::tuning::design::SLACKS;

pub(super) fn find(judge: &Judge<'_>, witness: &Witness) -> Option<Repair> {
    let mut growing = vec![witness.place?];
    let roomy = SLACKS.iter().find_map(|&slack| bounding(judge, &mut growing, slack))?;
    let mut places = without_needless(judge, roomy, Repair::Capacities);
    for position in 0..places.len() {
        let (mut trial, enough) = (places.clone(), places[position].tokens);
        let works = |room| {
            trial[position].tokens = room;
            judge.of(&Repair::Capacities(trial.clone())) == Outcome::Works
        };
        let smaller = least(0, enough - 1, works);
        places[position].tokens = smaller.unwrap_or(enough);
    }
    places.sort_by_key(|place| place.watched[0]);
    Some(Repair::Capacities(places))
}

/// Capacities that work, for the `growing` places and for any others that turn out to grow.
fn bounding(judge: &Judge<'_>, growing: &mut Vec<PlaceId>, slack: Tokens) -> Option<Vec<NewPlace>> {
    loop {
        let places = growing.iter().map(|&place| capacity(judge.net, place, slack)).collect::<Option<Vec<_>>>()?;
        match judge.of(&Repair::Capacities(places.clone())) {
            Outcome::Works => return Some(places),
            Outcome::Fails(witness) => growing.push(witness.place.filter(|place| !growing.contains(place))?),
            Outcome::Harms | Outcome::Unknown => return None,
        }
    }
}

fn capacity(net: &Net, place: PlaceId, slack: Tokens) -> Option<NewPlace> {
    let heaviest = |arcs: &[(usize, Tokens)]| arcs.iter().map(|arc| arc.1).max().unwrap_or(0);
    let arcs_need = heaviest(net.producers(place)).checked_add(heaviest(net.consumers(place)))? - 1;
    let mut effects: Vec<_> = (net.producers(place).iter().chain(net.consumers(place)))
        .filter_map(|&(t, _)| weight_on(net.effect(t), place).map(|change| (t, -change)))
        .collect();
    effects.sort_unstable();
    effects.dedup();
    Some(NewPlace { watched: vec![place], tokens: arcs_need.max(1).checked_mul(1 + slack)?, effects })
}
