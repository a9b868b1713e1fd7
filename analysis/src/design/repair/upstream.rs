//! Places that enforce a constraint without an arc into an uncontrollable transition.

use petrel_net::Tokens;

use super::judge::Judge;
use super::{Constraint, NewPlace};
use crate::linear::{Optimum, Simplex, whole_multiple};
use crate::query::Stop;
use crate::tuning::repair::ANALYSIS_EFFORT;

/// A place for the constraint, or for a stricter one where that alone takes from no uncontrollable transition.
pub(super) fn enforcing(judge: &Judge<'_>, constraint: &Constraint) -> Option<NewPlace> {
    let place = constraint.as_place(judge.net)?;
    if !judge.takes_from_uncontrollable(&place) {
        return Some(place);
    }
    judge.attempt(ANALYSIS_EFFORT, || stricter(judge, &place))??.as_place(judge.net)
}

/// Adds the least weights with which tokens count as soon as nothing can stop them from coming (Moody and Antsaklis,
/// "Petri net supervisors for DES with uncontrollable and unobservable transitions").
fn stricter(judge: &Judge<'_>, monitor: &NewPlace) -> Result<Option<Constraint>, Stop> {
    let (net, budget) = (judge.net, &judge.budget);
    let mut simplex = Simplex::new(budget);
    let added: Vec<_> = net.place_ids().map(|_| simplex.variable()).collect();
    added.iter().for_each(|&var| simplex.at_least(var, 0, 0));
    for &transition in &judge.request.uncontrollable {
        let gain = simplex.row(net.effect(transition).iter().map(|arc| (added[arc.place], arc.weight)), budget)?;
        let spare = monitor.effects.iter().find(|effect| effect.0 == transition).map_or(0, |effect| effect.1);
        simplex.at_most(gain, spare, 0);
    }
    let at_start = simplex.row(added.iter().copied().zip(net.initial_marking().iter().copied()), budget)?;
    simplex.at_most(at_start, monitor.tokens, 0);
    let smallness = simplex.row(added.iter().map(|&var| (var, -1)), budget)?;
    if simplex.maximise(smallness, budget)? == Optimum::Infeasible {
        return Ok(None);
    }
    let values: Vec<_> = added.iter().map(|&var| simplex.value(var)).chain([1.into()]).collect();
    let whole = whole_multiple(&values, budget)?.into_iter().map(|value| Tokens::try_from(value).map(i128::from));
    let mut whole = whole.collect::<Result<Vec<_>, _>>().map_err(|_| Stop::Overflow)?;
    let scale = whole.pop().unwrap_or(1);
    let scaled = monitor.constraint.terms().map(|(place, weight)| (place, weight * scale));
    Ok(Constraint::new(scaled.chain(whole.into_iter().enumerate()), i128::from(monitor.constraint.at_most) * scale))
}
