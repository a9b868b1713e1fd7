//! One short invariant that rules out some cases.
//!
//! By Farkas' lemma, the state equation has no rational solution with `A·M ≤ b` just where there are weights `y` and
//! factors `λ ≥ 0` with `y·C ≤ 0`, `y + λ·A ≥ 0` and `y·M₀ + λ·b < 0`. That is linear in `y` and `λ`, also for several
//! cases that share `y`, and the solution with the least sum of `|y|` has few places.

use std::collections::BTreeMap;

use dashu_int::IBig;
use petrel_net::{Net, PlaceId};

use super::cases::Atom;
use crate::budget::{Budget, size};
use crate::linear::{Optimum, Simplex, Var, whole_multiple};
use crate::query::{Ground, Integer, LinearFact, Stop};

/// The kinds of invariant, from the most general to the one that is easiest to grasp.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    NeverRises,
    Constant,
    Semiflow,
}

pub(super) fn separating(net: &Net, cases: &[Vec<Atom>], budget: &Budget) -> Result<Option<LinearFact>, Stop> {
    let mut found = Vec::new();
    for kind in [Kind::NeverRises, Kind::Constant, Kind::Semiflow] {
        let Some(weights) = lightest(net, cases, kind, budget)? else { break };
        found.push(as_fact(net, &weights));
        if found.last().is_some_and(|fact| strangeness(fact) == 0) {
            break;
        }
    }
    // A plainer kind is worth some more places.
    Ok(found.into_iter().rev().min_by_key(|fact| (fact.weights.len() + 2) * (2 + strangeness(fact))))
}

fn strangeness(fact: &LinearFact) -> usize {
    let is_mixed = fact.weights.iter().any(|term| term.1.0 < IBig::ZERO);
    usize::from(is_mixed) + 2 * usize::from(fact.ground != Ground::Constant)
}

/// The weight of each place.
fn lightest(net: &Net, cases: &[Vec<Atom>], kind: Kind, budget: &Budget) -> Result<Option<Vec<IBig>>, Stop> {
    let mut simplex = Simplex::new(budget);
    let unknown = |simplex: &mut Simplex| {
        let var = simplex.variable();
        simplex.at_least(var, 0, 0);
        budget.spend(20).map(|()| var)
    };
    // A weight is the difference of two unknowns that are not negative, so that their sum is its size.
    let parts = (0..2 * net.places().len()).map(|_| unknown(&mut simplex)).collect::<Result<Vec<_>, _>>()?;
    let weight = |place: PlaceId, factor: i64| -> [(Var, IBig); 2] {
        [(parts[2 * place], factor.into()), (parts[2 * place + 1], -IBig::from(factor))]
    };
    for transition in net.transition_ids() {
        let change =
            simplex.row(net.effect(transition).iter().flat_map(|arc| weight(arc.place, arc.weight)), budget)?;
        simplex.at_most(change, 0, 0);
        if kind != Kind::NeverRises {
            simplex.at_least(change, 0, 0);
        }
    }
    let mut may_be_negative = vec![0; net.places().len()];
    for case in cases {
        budget.spend(size(net))?;
        let marked = net.initial_marking().iter().enumerate().filter(|(_, tokens)| **tokens > 0);
        let mut gap: Vec<_> = marked.flat_map(|(place, &tokens)| weight(place, tokens)).collect();
        let mut surplus = BTreeMap::<PlaceId, Vec<(Var, IBig)>>::new();
        for atom in case {
            let factor = unknown(&mut simplex)?;
            gap.push((factor, atom.bound.clone()));
            for (place, coefficient) in &atom.terms {
                surplus.entry(*place).or_insert_with(|| weight(*place, 1).into()).push((factor, coefficient.clone()));
            }
        }
        for (place, terms) in surplus {
            may_be_negative[place] += 1;
            let left = simplex.row(terms, budget)?;
            simplex.at_least(left, 0, 0);
        }
        let gap = simplex.row(gap, budget)?;
        simplex.at_most(gap, -1, 0);
    }
    // Only a place that every case names can make up for a negative weight.
    for place in net.place_ids().filter(|&place| kind == Kind::Semiflow || may_be_negative[place] < cases.len()) {
        simplex.at_most(parts[2 * place + 1], 0, 0);
    }
    let lightness = simplex.row(parts.iter().map(|&part| (part, -1)), budget)?;
    let Optimum::At(_) = simplex.maximise(lightness, budget)? else { return Ok(None) };
    let weights: Vec<_> = parts.chunks(2).map(|pair| simplex.value(pair[0]) - simplex.value(pair[1])).collect();
    whole_multiple(&weights, budget).map(Some)
}

/// The fact that a sum which never rises stays at or below its start, turned round where that has fewer minus signs.
fn as_fact(net: &Net, weights: &[IBig]) -> LinearFact {
    let count = |sign: i8| weights.iter().filter(|weight| weight.signum() == sign.into()).count();
    let start: IBig = weights.iter().zip(net.initial_marking()).map(|(weight, &tokens)| weight * tokens).sum();
    let is_at_least = (count(-1), start < IBig::ZERO) > (count(1), false);
    let is_kept = |id| net.effect(id).iter().map(|arc| &weights[arc.place] * arc.weight).sum::<IBig>().is_zero();
    let signed = weights.iter().map(|weight| if is_at_least { -weight } else { weight.clone() });
    let weights: Vec<_> = signed.map(Integer).enumerate().filter(|term| !term.1.0.is_zero()).collect();
    let limit = Integer(if is_at_least { -start } else { start });
    let ground = if net.transition_ids().all(is_kept) { Ground::Constant } else { Ground::Monotone };
    LinearFact { weights, is_at_least, limit, ground }
}
