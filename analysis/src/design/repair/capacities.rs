//! Capacity places. Each holds the room that is left in a place that would otherwise grow for ever.

use petrel_net::{PlaceId, Tokens};

use super::judge::{Judge, Outcome};
use super::upstream::enforcing;
use super::{Constraint, NewPlace, Repair, least};
use crate::Witness;
use crate::tuning::repair::SLACKS;

pub(super) fn find(judge: &Judge<'_>, witness: &Witness) -> Option<Repair> {
    let mut growing = vec![witness.place?];
    let roomy = SLACKS.iter().find_map(|&slack| bounding(judge, &mut growing, slack))?;
    let (mut places, _) = judge.without_needless(roomy, Repair::Capacities);
    for position in 0..places.len() {
        let (mut trial, enough) = (places.clone(), places[position].tokens);
        let works = |room| {
            trial[position] = with_room(&trial[position], room);
            judge.of(&Repair::Capacities(trial.clone())) == Outcome::Works
        };
        let smaller = least(0, enough - 1, works);
        places[position] = with_room(&places[position], smaller.unwrap_or(enough));
    }
    places.sort_by_key(|place| place.watched[0]);
    Some(Repair::Capacities(places))
}

/// Capacities that work, for the `growing` places and for any others that turn out to grow.
fn bounding(judge: &Judge<'_>, growing: &mut Vec<PlaceId>, slack: Tokens) -> Option<Vec<NewPlace>> {
    loop {
        let places = growing.iter().map(|&place| capacity(judge, place, slack)).collect::<Option<Vec<_>>>()?;
        match judge.of(&Repair::Capacities(places.clone())) {
            Outcome::Works => return Some(places),
            Outcome::Fails(witness) => growing.push(witness.place.filter(|place| !growing.contains(place))?),
            Outcome::Harms | Outcome::Unknown => return None,
        }
    }
}

fn capacity(judge: &Judge<'_>, place: PlaceId, slack: Tokens) -> Option<NewPlace> {
    let net = judge.net;
    let heaviest = |arcs: &[(usize, Tokens)]| arcs.iter().map(|arc| arc.1).max().unwrap_or(0);
    let arcs_need = heaviest(net.producers(place)).checked_add(heaviest(net.consumers(place)))? - 1;
    let at_most = arcs_need.max(1).checked_mul(1 + slack)?.checked_add(net.initial_marking()[place])?;
    let room = enforcing(judge, &Constraint { weights: vec![(place, 1)], at_most })?;
    Some(NewPlace { watched: vec![place], ..room })
}

fn with_room(place: &NewPlace, room: Tokens) -> NewPlace {
    let mut place = place.clone();
    place.constraint.at_most += room - place.tokens;
    NewPlace { tokens: room, ..place }
}
