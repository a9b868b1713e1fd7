use fastrand::Rng;
use petrel_net::{Net, Sequence, Tokens};

use super::Stepper;
use crate::Stop;
use crate::budget::Budget;
use crate::tuning::explicit::LONGEST_GUIDED_WALK;

/// Fires each transition at most as often as a solution of the state equation does, in random orders, until a marking
/// is `wanted`. Where the counts run out first, it goes on at random for a while.
pub(crate) fn realise(
    net: &Net,
    firings: &[Tokens],
    wanted: &dyn Fn(&Stepper) -> bool,
    attempts: u64,
    budget: &Budget,
) -> Result<Option<Sequence>, Stop> {
    let mut stepper = Stepper::new(net, net.initial_marking());
    for attempt in 0..attempts {
        let (mut left, mut sequence, mut rng) = (firings.to_vec(), Sequence::new(), Rng::with_seed(attempt));
        let mut detours = (attempt / 2) as usize * firings.len().min(64) / 4;
        stepper.go_to(net.initial_marking());
        while !wanted(&stepper) && sequence.steps().len() < LONGEST_GUIDED_WALK {
            let enabled = stepper.enabled();
            let due: Vec<_> = enabled.iter().copied().filter(|&transition| left[transition] > 0).collect();
            let transition = match rng.choice(due) {
                Some(transition) => transition,
                None if detours > 0 && !enabled.is_empty() => {
                    detours -= 1;
                    enabled[rng.usize(..enabled.len())]
                }
                None => break,
            };
            let most = stepper.degree(transition).unwrap_or(Tokens::MAX).min(left[transition]).max(1);
            let times = if attempt.is_multiple_of(2) { most } else { rng.i64(1..=most) };
            budget.spend(40 + 2 * enabled.len() + stepper.take_work())?;
            stepper.apply(transition, times)?;
            left[transition] = (left[transition] - times).max(0);
            sequence.repeat(times as u64, Sequence::from_iter([transition]));
        }
        if wanted(&stepper) {
            return Ok(Some(sequence));
        }
    }
    Ok(None)
}
