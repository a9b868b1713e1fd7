//! What a new place keeps, as a comparison in the language of claims. Petrel reads each one back and proves it.

use std::collections::{BTreeMap, HashMap};

use petrel_analysis::Constraint;
use petrel_net::{Condition, Net, Node, PlaceId, Tokens};
use petrel_syntax::{Claim, Format, spell};

use super::loops::Loop;
use super::numbers::{Linear, times};
use super::rules::{Ring, Rule};
use crate::model::Model;

/// A weighted sum of places, as its terms with positive weights and those with negative ones.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Sides {
    left: Vec<String>,
    right: Vec<String>,
}

impl Sides {
    fn of(terms: impl IntoIterator<Item = (String, Tokens)>) -> Self {
        let mut sides = Self::default();
        for (name, weight) in terms {
            if weight > 0 { &mut sides.left } else { &mut sides.right }.push(times(weight.unsigned_abs(), &name));
        }
        sides
    }

    /// Each place by its name.
    pub fn listed(model: &Model, constraint: &Constraint) -> Self {
        Self::of(constraint.weights.iter().map(|&(place, weight)| (mention(model, place), weight)))
    }

    /// With a `sum` for each declaration in a loop whose places all have one weight.
    pub fn summed(model: &Model, constraint: &Constraint) -> Self {
        let (map, mut groups) = (model.map(), BTreeMap::<_, Vec<_>>::new());
        for &(place, weight) in &constraint.weights {
            groups.entry((map.places[place].declaration, weight)).or_default().push(place);
        }
        let terms = groups.into_iter().flat_map(|((_, weight), places)| match whole_sum(model, &places) {
            Some(sum) => vec![(sum, weight)],
            None => places.iter().map(|&place| (mention(model, place), weight)).collect(),
        });
        Self::of(terms)
    }

    /// As the turn `own` of a ring names the places.
    pub fn in_ring(model: &Model, constraint: &Constraint, ring: &Ring, own: i64) -> Self {
        let term = |&(place, weight): &(PlaceId, Tokens)| {
            let name = mention(model, place);
            let Some(&(_, turn)) = model.map().places[place].turn.first() else { return (name, weight) };
            (name.replacen(&format!("[{turn}]"), &format!("[{}]", ring.index(&ring.0.variable, own, turn)), 1), weight)
        };
        Self::of(constraint.weights.iter().map(term))
    }

    /// "a + 2*b <= n - 1", or "a + b >= 1" where all weights are negative.
    pub fn at_most(&self, limit: &Linear) -> String {
        let (left, right) = (self.left.join(" + "), self.right.join(" + "));
        match (left.is_empty(), right.is_empty()) {
            (_, true) => format!("{left} <= {limit}"),
            (true, _) => format!("{right} >= {}", limit.negated()),
            _ => format!("{left} <= {}", limit.after(&right)),
        }
    }
}

fn mention(model: &Model, place: PlaceId) -> String {
    spell(&model.map().places[place].name, Format::Petri)
}

/// `sum(i in 0..n: hungry[i])`, where the places are one for each turn of the loops around their declaration.
fn whole_sum(model: &Model, places: &[PlaceId]) -> Option<String> {
    let (map, first) = (model.map(), Node::Place(places[0]));
    let loops: Vec<_> = map.node(first).turn.iter().map(|turn| Loop::of(model, turn.0)).collect::<Option<_>>()?;
    let turns = loops.iter().try_fold(1i64, |turns, head| turns.checked_mul(head.range.1 - head.range.0 + 1))?;
    let written = &model.text[map.span(first).range()];
    (places.len() > 1 && turns == places.len() as i64 && !written.contains(['\n', '#']))
        .then(|| loops.iter().rev().fold(written.to_owned(), |inner, head| format!("sum({}: {inner})", head.head())))
}

/// A comparison as the reader has understood it: its weights and its limit.
pub(super) type Reading = (Vec<(PlaceId, i128)>, i128);

/// The text with the rules' comparisons as further claims, and for each rule what they say in each of its turns.
pub(super) fn read_back(model: &Model, text: &str, rules: &[Rule]) -> Option<(Model, Vec<Vec<Reading>>)> {
    let (mut claims, mut starts) = (String::new(), Vec::new());
    for rule in rules {
        let claim = format!("expect always {}", rule.sum.at_most(&rule.limit));
        starts.push(claims.len());
        claims += &rule.ring.as_ref().map_or(claim.clone(), |ring| format!("for {} {{ {claim} }}", ring.0.head()));
        claims.push('\n');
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
        let keeper = |turn: i64| match &rule.ring {
            Some(ring) => places.get(&*format!("{}[{}]", rule.name, ring.0.range.0 + turn)),
            None => places.get(&*rule.name),
        };
        let is_kept = |(reading, turn)| keeper(turn).is_some_and(|&keeper| keeps(net, keeper, reading) == Some(true));
        turns.iter().zip(0..).all(is_kept)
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
