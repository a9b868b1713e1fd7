//! The cheap invariants: bounds from semiflows, then the pair relation, which the other engines go on to use.

use dashu_int::IBig;
use petrel_net::{Net, Tokens};

use crate::board::{Board, Fact};
use crate::budget::Budget;
use crate::relax::{Pairs, flows};
use crate::{Method, Stop};

const EFFORT: u64 = 400_000_000;

pub(crate) fn run(board: &Board, budget: &Budget) -> Result<(), Stop> {
    let pairs = budget.within(EFFORT, || find(board, budget));
    let stop = pairs.as_ref().err().copied();
    board.pairs.get_or_init(|| pairs.ok().flatten().flatten());
    stop.map_or(Ok(()), Err)
}

fn find(board: &Board, budget: &Budget) -> Result<Option<Pairs>, Stop> {
    let net = &board.net;
    if let Some(flows) = budget.within(EFFORT / 50, || flows(net, budget))? {
        let mut bounds = vec![None; net.places().len()];
        for flow in flows.iter().filter(|flow| flow.iter().all(|term| term.1 > 0)) {
            bound_by_weights(
                net,
                &flow.iter().map(|&(place, weight)| (place, weight.into())).collect::<Vec<_>>(),
                &mut bounds,
            );
        }
        board.tell(Fact::Bounds(bounds, Method::StateEquation));
    }
    let bounds = board.known().bounds.clone();
    let Some(pairs) = Pairs::of(net, net.initial_marking(), &bounds, budget)? else { return Ok(None) };
    board.tell(Fact::Dead(
        net.transition_ids().filter(|&transition| !pairs.may_fire[transition]).collect(),
        Method::Pairs,
    ));
    board.tell(Fact::Bounds(net.place_ids().map(|place| pairs.bound(place)).collect(), Method::Pairs));
    Ok(Some(pairs))
}

/// Tightens `bounds` by positive weights whose sum over the tokens never grows.
pub(super) fn bound_by_weights(net: &Net, weights: &[(usize, IBig)], bounds: &mut [Option<Tokens>]) {
    let total: IBig = weights.iter().map(|(place, weight)| weight * net.initial_marking()[*place]).sum();
    for (place, weight) in weights {
        bounds[*place] = bounds[*place].into_iter().chain(Tokens::try_from(&total / weight).ok()).min();
    }
}
