//! The size of the state space. Only a listing honours priorities, and only ω tells of an unbounded net's dead ends.

use petrel_net::Net;

use super::listing::{Listing, NoGraph};
use crate::budget::{Budget, Limits};
use crate::query::{Amount, Method, Quantity, StateCounts, Stop, Unknown};
use crate::schedule::count_without_priorities;
use crate::tuning::states::QUICK_LISTING;

/// Counts the reachable markings, their firings and the dead ones, exactly and however many there are.
///
/// In an unbounded net all figures are unbounded but that of the dead markings, which may be unknown.
pub fn count_states(net: &Net, limits: &Limits) -> StateCounts {
    let budget = Budget::new(limits);
    let list = || Listing::of(net, usize::MAX, &budget);
    if !net.priorities().is_empty() {
        return match list().and_then(|listing| Ok(tally(net, &listing, &budget)?)) {
            Ok(counts) => counts,
            Err(NoGraph::Stopped(stop)) => all(Unknown::Stopped { stop, before: None }.into()),
            Err(NoGraph::Inhibits { .. } | NoGraph::Outranks { .. }) => endless(Unknown::NoMethod.into()),
            Err(NoGraph::TooLarge | NoGraph::Unmodelled(_)) => all(Unknown::NoMethod.into()),
        };
    }
    let mut counts = count_without_priorities(net, limits);
    if counts.markings.value == Some(Quantity::Unbounded)
        && counts.dead.value.is_none()
        && let Some(listing) = with_effort(QUICK_LISTING, &budget, list).ok()
        && let Ok(dead @ Amount { value: Some(_), .. }) = dead(net, &listing, &budget)
    {
        counts.dead = dead;
    }
    counts
}

/// Runs a listing with at most so much work.
pub(super) fn with_effort<T>(
    work: u64,
    budget: &Budget,
    list: impl FnOnce() -> Result<T, NoGraph>,
) -> Result<T, NoGraph> {
    let outcome = budget.within(work, || match list() {
        Err(NoGraph::Stopped(stop)) => Err(stop),
        other => Ok(other),
    });
    outcome?.unwrap_or(Err(NoGraph::TooLarge))
}

fn tally(net: &Net, listing: &Listing, budget: &Budget) -> Result<StateCounts, Stop> {
    let dead = dead(net, listing, budget)?;
    if listing.has_omega {
        return Ok(endless(dead));
    }
    let (mut in_place, mut in_marking) = (0, 0);
    for state in 0..listing.len() {
        budget.spend(20 + 4 * listing.places)?;
        let tokens = || listing.least_marking(state).into_iter().map(i128::from);
        (in_place, in_marking) = (tokens().fold(in_place, i128::max), in_marking.max(tokens().sum()));
    }
    let [markings, firings, most_in_place, most_in_marking] =
        [listing.len() as i128, listing.firings() as i128, in_place, in_marking].map(exactly);
    Ok(StateCounts { markings, firings, dead, most_in_place, most_in_marking })
}

/// A state with ω and no steps stands for endlessly many dead markings. One with steps may hide some, unless one of
/// those steps needs no place with ω.
fn dead(net: &Net, listing: &Listing, budget: &Budget) -> Result<Amount, Stop> {
    let (mut count, mut may_hide_some) = (0, false);
    for state in 0..listing.len() {
        budget.spend(2)?;
        match (listing.steps(state).len(), listing.omegas(state)) {
            (0, 0) => count += 1,
            (0, _) => return Ok(found(Quantity::Unbounded)),
            (_, 0) => {}
            _ => {
                budget.spend(4 * listing.places + 8 * listing.steps(state).len())?;
                let least = listing.least_marking(state);
                may_hide_some |= !listing.steps(state).any(|(transition, _)| net.is_enabled(&least, transition));
            }
        }
    }
    Ok(if may_hide_some { Unknown::NoMethod.into() } else { exactly(count) })
}

fn exactly(number: i128) -> Amount {
    found(Quantity::Exactly(number.into()))
}

fn found(value: Quantity) -> Amount {
    Amount { value: Some(value), method: Some(Method::Search), ..Amount::default() }
}

fn endless(dead: Amount) -> StateCounts {
    StateCounts { dead, ..all(found(Quantity::Unbounded)) }
}

fn all(amount: Amount) -> StateCounts {
    let [markings, firings, dead, most_in_place, most_in_marking] = std::array::from_fn(|_| amount.clone());
    StateCounts { markings, firings, dead, most_in_place, most_in_marking }
}
