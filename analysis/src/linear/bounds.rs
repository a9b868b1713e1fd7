//! Bounds on places from the state equation.

use petrel_net::{Net, Tokens};

use super::{Optimum, Simplex, incidence_rows};
use crate::Stop;
use crate::budget::Budget;

/// For each place, the most tokens in any rational solution of the state equation, rounded down. `None` where there is
/// no most, or it is too large for [`Tokens`].
pub(crate) fn place_bounds(net: &Net, budget: &Budget) -> Result<Vec<Option<Tokens>>, Stop> {
    let mut simplex = Simplex::new(budget);
    for _ in net.transition_ids() {
        let firings = simplex.variable();
        simplex.at_least(firings, 0, 0);
    }
    let mut changes = Vec::new();
    for (row, &tokens) in incidence_rows(net).into_iter().zip(net.initial_marking()) {
        let change = simplex.row(row, budget)?;
        simplex.at_least(change, -tokens, 0);
        changes.push(change);
    }
    let bound = |(change, &tokens): (usize, &Tokens)| {
        Ok(match simplex.maximise(change, budget)? {
            Optimum::At(most) => Tokens::try_from(most.floor() + tokens).ok(),
            Optimum::Unbounded | Optimum::Infeasible => None,
        })
    };
    changes.into_iter().zip(net.initial_marking()).map(bound).collect()
}
