//! The same firings in an order that is easier to follow. The order makes no difference to the marking at the end.

use std::collections::{BTreeMap, VecDeque};

use petrel_net::{Net, Sequence, Tokens, TransitionId};

use super::compress::{compress, written_size};
use crate::budget::Budget;
use crate::query::Stop;
use crate::tuning::polish::{EFFORT, MOST_FIRINGS, READABLE_NAMES};

/// Which transition is tried first for the next step. Those that the model declares first come after it.
#[derive(Clone, Copy)]
enum Habit {
    /// One that takes what the last step gave, so that one token is followed for as long as it can go.
    Follow,
    /// The same again, so that all tokens make one move before any makes the next.
    Repeat,
}

/// The tidiest order found of a sequence that fires from `start`.
pub(crate) fn tidied(net: &Net, start: &[Tokens], sequence: Sequence, budget: &Budget) -> Sequence {
    // A long run that is in a few blocks already would only be written out to be folded again.
    let longest = if written_size(&sequence) <= READABLE_NAMES { u128::from(EFFORT) / 100 } else { MOST_FIRINGS };
    if sequence.len() > longest || budget.spend(sequence.len() as usize).is_err() {
        return sequence;
    }
    let firings: Vec<_> = sequence.firings().collect();
    let in_order = |habit| {
        let attempt =
            |is_careful| budget.look_for(EFFORT, || reordered(net, start, &firings, habit, is_careful, budget));
        attempt(false).ok()?.or_else(|| attempt(true).ok()?)
    };
    // Under priorities a step can depend on one that it shares no place with.
    let orders =
        [Habit::Follow, Habit::Repeat].into_iter().filter(|_| net.priorities().is_empty()).filter_map(in_order);
    let folded = compress(&firings);
    let given = if written_size(&folded) < written_size(&sequence) { folded } else { sequence };
    let candidates = [given].into_iter().chain(orders.map(|order| compress(&order)));
    candidates.min_by_key(|candidate| (written_size(candidate), jumps(net, candidate))).unwrap_or_default()
}

/// How often a step, as written, takes nothing that the one before it gave.
fn jumps(net: &Net, sequence: &Sequence) -> usize {
    let (mut previous, mut jumps) = (None, 0);
    sequence.for_each_count(&mut |transition, _| {
        let is_fed = |giver| net.post(giver).iter().any(|arc| takes(net, transition, arc.place));
        jumps += usize::from(!previous.replace(transition).is_some_and(is_fed));
    });
    jumps
}

fn takes(net: &Net, transition: TransitionId, place: usize) -> bool {
    net.pre(transition).binary_search_by_key(&place, |arc| arc.place).is_ok()
}

/// Without care this is fast, but a step that comes early may block one that it passed, and then the result is `None`.
/// With care a step moves up only where all that it passes still fire.
fn reordered(
    net: &Net,
    start: &[Tokens],
    firings: &[TransitionId],
    habit: Habit,
    is_careful: bool,
    budget: &Budget,
) -> Result<Option<Vec<TransitionId>>, Stop> {
    budget.spend(start.len() + 8 * firings.len())?;
    let mut due = BTreeMap::<TransitionId, usize>::new();
    firings.iter().for_each(|&transition| *due.entry(transition).or_default() += 1);
    let (mut marking, mut order) = (start.to_vec(), Vec::with_capacity(firings.len()));
    let mut rest = VecDeque::from_iter(firings.iter().copied().filter(|_| is_careful));
    while !due.is_empty() {
        let favourites: Vec<TransitionId> = match (habit, order.last()) {
            (_, None) => Vec::new(),
            (Habit::Repeat, Some(&last)) => vec![last],
            (Habit::Follow, Some(&last)) => {
                // A place that started empty holds the token that moves, and any other is a resource given back.
                let mut outputs: Vec<_> = net.effect(last).iter().filter(|arc| arc.weight > 0).collect();
                outputs.retain(|arc| start[arc.place] == 0);
                outputs.iter().flat_map(|arc| net.consumers(arc.place)).map(|arc| arc.0).collect()
            }
        };
        budget.spend(10 + 2 * favourites.len())?;
        let mut chosen = None;
        for &transition in favourites.iter().filter(|favourite| due.contains_key(favourite)).chain(due.keys()) {
            budget.spend(2 + net.pre(transition).len() + net.inhibitors(transition).len())?;
            if net.is_enabled(&marking, transition)
                && (!is_careful || moves_up(net, &marking, &mut rest, transition, budget)?)
            {
                chosen = Some(transition);
                break;
            }
        }
        let Some(transition) = chosen.filter(|&chosen| net.fire(&mut marking, chosen).is_ok()) else { return Ok(None) };
        budget.spend(2 * net.effect(transition).len())?;
        order.push(transition);
        if *due.entry(transition).and_modify(|left| *left -= 1).or_default() == 0 {
            due.remove(&transition);
        }
    }
    Ok(Some(order))
}

/// Takes the first firing of a transition out of `rest`, if the steps before it also fire after it.
fn moves_up(
    net: &Net,
    marking: &[Tokens],
    rest: &mut VecDeque<TransitionId>,
    transition: TransitionId,
    budget: &Budget,
) -> Result<bool, Stop> {
    let Some(at) = rest.iter().position(|&step| step == transition) else { return Ok(false) };
    budget.spend(marking.len() / 4 + at / 4)?;
    let mut marking = marking.to_vec();
    for &step in [transition].iter().chain(rest.range(..at)) {
        budget.spend(2 + net.pre(step).len() + net.effect(step).len())?;
        if net.fire(&mut marking, step).is_err() {
            return Ok(false);
        }
    }
    Ok(rest.remove(at).is_some())
}
