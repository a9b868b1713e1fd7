//! Bounds on places from the state equation.

use petrel_net::{Net, Tokens};

use super::StateEquation;
use crate::Stop;
use crate::budget::Budget;
use crate::linear::Optimum;

/// For each place, the most tokens in any rational solution of the state equation, rounded down. `None` where there is
/// no most, or it is too large for [`Tokens`].
pub(crate) fn place_bounds(net: &Net, budget: &Budget) -> Result<Vec<Option<Tokens>>, Stop> {
    let mut equation = StateEquation::new(net, budget)?;
    equation.start_at(net.initial_marking());
    let bound = |(place, &tokens): (usize, &Tokens)| {
        Ok(match equation.simplex.maximise(equation.change(place), budget)? {
            Optimum::At(most) => Tokens::try_from(most.floor() + tokens).ok(),
            Optimum::Unbounded | Optimum::Infeasible => None,
        })
    };
    net.initial_marking().iter().enumerate().map(bound).collect()
}
