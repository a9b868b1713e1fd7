//! What a new place keeps, as a comparison in the language of claims. Petrel reads each one back and proves it.

use std::collections::HashMap;

use petrel_net::{Condition, Net, Node, PlaceId};
use petrel_syntax::Claim;

use super::parts;
use super::rules::{Home, Rule};
use super::sides::Sides;
use crate::model::Model;

/// A comparison as the reader has understood it: its weights and its limit.
pub(super) type Reading = (Vec<(PlaceId, i128)>, i128);

/// The text with the rules' comparisons as further claims, and for each rule what they say in each of its turns.
pub(super) fn read_back(model: &Model, text: &str, rules: &[Rule]) -> Option<(Model, Vec<Vec<Reading>>)> {
    let (mut claims, mut starts) = (String::new(), Vec::new());
    for rule in rules {
        let claim = |sum: &Sides| format!("expect always {}\n", sum.at_most(&rule.limit));
        starts.push(claims.len());
        claims += &match &rule.home {
            Home::TopLevel => claim(&rule.sum),
            Home::Ring(ring) => format!("for {} {{\n{}}}\n", ring.0.head(), claim(&rule.sum)),
            Home::Module(module) => {
                parts::of_module(model, module).map(|part| claim(&rule.sum.of_part(part))).collect()
            }
        };
    }
    let mut options = model.read_options.clone();
    let origin = Some(options.claims.len());
    options.claims.push(claims);
    let again = Model::read(text.to_owned(), model.document.format, options);
    again.net()?;
    let mut readings = vec![Vec::new(); rules.len()];
    for claim in again.document.expectations.iter().filter(|claim| claim.origin == origin) {
        let Claim::Always(condition) = &claim.claim else { return None };
        readings[starts.partition_point(|&start| start <= claim.span.start) - 1].push(comparison(condition)?);
    }
    Some((again, readings))
}

fn comparison(condition: &Condition) -> Option<Reading> {
    match condition {
        Condition::AtMost { terms, bound } => Some((terms.clone(), *bound)),
        // A sum over no turns leaves a comparison of two numbers, which the reader has settled.
        Condition::All(parts) if parts.is_empty() => Some((Vec::new(), 0)),
        Condition::All(parts) | Condition::Any(parts) if parts.len() == 1 => comparison(&parts[0]),
        _ => None,
    }
}

/// Whether every comparison holds at all reachable markings of the edited text, with the constants of `model`.
pub(super) fn are_true(model: &Model, text: &str, rules: &[Rule]) -> bool {
    let Some((again, readings)) = read_back(model, text, rules) else { return false };
    let Some(net) = again.net() else { return false };
    let places: HashMap<_, _> = net.place_ids().map(|place| (net.name_of(Node::Place(place)), place)).collect();
    rules.iter().zip(readings).all(|(rule, turns)| {
        let keepers = rule.names_in(&again, turns.len());
        let is_kept = |(reading, name): (_, &String)| {
            places.get(&**name).is_some_and(|&keeper| keeps(net, keeper, reading) == Some(true))
        };
        keepers.len() == turns.len() && turns.iter().zip(&keepers).all(is_kept)
    })
}

/// The sum plus the keeper's tokens starts within the limit and never grows, and the keeper is never negative.
fn keeps(net: &Net, keeper: PlaceId, (terms, limit): &Reading) -> Option<bool> {
    let (mut gains, mut start) = (HashMap::<_, i128>::new(), 0i128);
    for &(place, weight) in terms.iter().chain(&[(keeper, 1)]) {
        start = start.checked_add(weight.checked_mul(net.initial_marking()[place].into())?)?;
        for (arcs, sign) in [(net.producers(place), 1), (net.consumers(place), -1)] {
            for &(transition, moved) in arcs {
                let gain = gains.entry(transition).or_default();
                *gain = gain.checked_add(weight.checked_mul((sign * moved).into())?)?;
            }
        }
    }
    Some(start <= *limit && gains.values().all(|&gain| gain <= 0))
}
