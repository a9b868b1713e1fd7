use petrel_net::{Net, Tokens, TransitionId};

use crate::Stop;
use crate::budget::Budget;

/// Drops each step, with the later ones that depend on it, where the rest still ends in a marking that is `wanted`.
/// The path is valid whenever this stops.
pub(crate) fn drop_idle_steps(
    net: &Net,
    start: &[Tokens],
    path: &mut Vec<TransitionId>,
    wanted: &dyn Fn(&[Tokens]) -> bool,
    budget: &Budget,
) -> Result<(), Stop> {
    let (mut before, mut at) = (start.to_vec(), 0);
    while at < path.len() {
        budget.spend(6 * (path.len() - at) + 2 * before.len())?;
        let mut marking = before.clone();
        let rest: Vec<_> =
            path[at + 1..].iter().copied().filter(|&step| net.fire(&mut marking, step).is_ok()).collect();
        if wanted(&marking) {
            path.splice(at.., rest);
        } else {
            net.fire(&mut before, path[at]).map_err(|_| Stop::Overflow)?;
            at += 1;
        }
    }
    Ok(())
}
