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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{BruteForce, budget, pool, random_net, seeds};

    #[test]
    fn place_bounds_hold_at_every_reachable_marking() {
        for seed in seeds(400) {
            let net = random_net(seed);
            let Some(graph) = BruteForce::of(&net, 300) else { continue };
            let bounds = place_bounds(&net, &budget(u64::MAX)).unwrap();
            for marking in &graph.markings {
                assert!(marking.iter().zip(&bounds).all(|(tokens, most)| most.is_none_or(|most| *tokens <= most)));
            }
        }
        let bounds = place_bounds(&pool(15, 10, 6), &budget(u64::MAX)).unwrap();
        assert_eq!(bounds, [15, 10, 6, 15, 6, 6, 10, 6, 6].map(Some));
    }
}
