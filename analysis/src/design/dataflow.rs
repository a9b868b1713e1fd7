//! One iteration of a dataflow graph, as a looped schedule.
//!
//! No actor takes tokens that another could use, so any order that fires what it can completes the iteration, if one
//! does. That leaves the order free for the reader. Several habits are tried, and the one with the least to read wins.

use petrel_net::{Net, Sequence, Tokens, TransitionId};

use crate::budget::{Budget, Limits};
use crate::polish::{compress, compress_fully, written_size};
use crate::query::Stop;
use crate::search::Stepper;
use crate::structure::{Class, Classes, transition_semiflows};
use crate::tuning::design::{MOST_SCHEDULED_TURNS, SCHEDULE_EFFORT};

/// Which actor is next, of those that can fire.
#[derive(Clone, Copy)]
enum Pick {
    First,
    Last,
    /// The next after the one that fired last, going round.
    InTurn,
}

/// A sequence that fires each actor of a weighted marked graph as often as its repetition vector says, and so returns
/// to the initial marking. `None` where the net is no such graph, its rates are inconsistent, it gets stuck first, or
/// the limits are too tight.
pub fn looped_schedule(net: &Net, limits: &Limits) -> Option<Sequence> {
    let budget = Budget::new(limits);
    let is_plain = !net.has_inhibitors() && net.unmodelled().is_none();
    if !is_plain || !Classes::of(net).contains(Class::Wmg) {
        return None;
    }
    // The semiflows of such a graph are disjoint: one for each connected part whose rates agree.
    let mut repetitions = vec![0; net.transitions().len()];
    for (actor, times) in transition_semiflows(net, &budget.meter().remaining()).minimal.concat() {
        repetitions[actor] = Tokens::try_from(times).ok()?;
    }
    if repetitions.contains(&0) {
        return None;
    }
    let habits = [true, false]
        .into_iter()
        .flat_map(|at_once| [Pick::InTurn, Pick::Last, Pick::First].map(|pick| (pick, at_once)));
    let attempt = |(pick, at_once)| {
        let turns =
            budget.look_for(SCHEDULE_EFFORT, || iteration(net, &repetitions, pick, at_once, &budget)).ok()??;
        Some(folded(&turns, &budget))
    };
    let best = habits.filter_map(attempt).min_by_key(written_size)?;
    net.replay(net.initial_marking(), &best).is_ok_and(|end| end == net.initial_marking()).then_some(best)
}

/// An actor, and how often it fires in a row.
type Turn = (TransitionId, Tokens);

/// With `at_once`, an actor fires as often as it can before the next is picked.
fn iteration(
    net: &Net,
    repetitions: &[Tokens],
    pick: Pick,
    at_once: bool,
    budget: &Budget,
) -> Result<Option<Vec<Turn>>, Stop> {
    let (mut stepper, mut left) = (Stepper::new(net, net.initial_marking()), repetitions.to_vec());
    let mut turns: Vec<Turn> = Vec::new();
    while turns.len() <= MOST_SCHEDULED_TURNS {
        budget.spend(20 + 2 * stepper.enabled().len() + stepper.take_work())?;
        let ready = stepper.enabled().iter().copied().filter(|&actor| left[actor] > 0);
        let next = match pick {
            Pick::First => ready.min(),
            Pick::Last => ready.max(),
            Pick::InTurn => ready.min_by_key(|&actor| (turns.last().is_some_and(|last| actor <= last.0), actor)),
        };
        let Some(actor) = next else { return Ok(left.iter().all(|&left| left == 0).then_some(turns)) };
        let times = if at_once { stepper.degree(actor).unwrap_or(Tokens::MAX).min(left[actor]) } else { 1 };
        stepper.apply(actor, times)?;
        left[actor] -= times;
        match turns.last_mut() {
            Some(last) if last.0 == actor => last.1 += times,
            _ => turns.push((actor, times)),
        }
    }
    Ok(None)
}

/// Each distinct turn counts as one symbol, so that high rates cost nothing.
fn folded(turns: &[Turn], budget: &Budget) -> Sequence {
    let mut distinct = turns.to_vec();
    distinct.sort_unstable();
    distinct.dedup();
    let symbols: Vec<_> = turns.iter().map(|turn| distinct.partition_point(|other| other < turn)).collect();
    let thorough = budget.within(SCHEDULE_EFFORT, || compress_fully(&symbols, budget)).ok().flatten();
    thorough.unwrap_or_else(|| compress(&symbols)).substitute(&mut |symbol, sequence| {
        let (actor, times) = distinct[symbol];
        sequence.repeat(times as u64, Sequence::from_iter([actor]));
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{BruteForce, limits, net, seeds};

    /// A chain of actors, where each channel has its two rates and its room.
    fn chain(channels: &[(i64, i64, i64)]) -> Net {
        let places: String =
            channels.iter().enumerate().map(|(at, (.., room))| format!("c{at} r{at}={room} ")).collect();
        let actor = |at: usize| {
            let [mut takes, mut gives] = [String::new(), String::new()];
            if let Some((before, (_, reads, _))) = at.checked_sub(1).map(|before| (before, channels[before])) {
                (takes, gives) = (format!("{reads}*c{before}"), format!("{reads}*r{before}"));
            }
            if let Some((writes, ..)) = channels.get(at) {
                (takes, gives) = (format!("{takes} {writes}*r{at}"), format!("{gives} {writes}*c{at}"));
            }
            format!("; a{at}: {takes} -> {gives}")
        };
        net(&(places + &(0..=channels.len()).map(actor).collect::<String>()))
    }

    #[test]
    fn with_room_each_actor_is_named_once_whatever_the_rates() {
        let big = 1_000_000_007;
        let schedule = looped_schedule(&chain(&[(3, big, 3 * big), (2, 1, 6)]), &limits(u64::MAX)).unwrap();
        assert_eq!((schedule.len(), schedule.steps().len()), (big as u128 + 3 + 6, 3));
    }

    #[test]
    fn there_is_a_schedule_just_where_the_graph_is_live() {
        let mut scheduled = 0;
        for seed in seeds(200) {
            let mut rng = fastrand::Rng::with_seed(seed);
            let channels: Vec<_> =
                (0..rng.usize(1..4)).map(|_| (rng.i64(1..5), rng.i64(1..5), rng.i64(2..9))).collect();
            let net = chain(&channels);
            let schedule = looped_schedule(&net, &limits(u64::MAX));
            assert_eq!(schedule.is_some(), BruteForce::of(&net, 1000).unwrap().holds(crate::Property::Live), "{seed}");
            let Some(schedule) = schedule else { continue };
            let mut counts = vec![0; net.transitions().len()];
            schedule.firings().for_each(|actor| counts[actor] += 1);
            assert_eq!(counts.iter().fold(0, |divisor, &count| crate::linear::gcd(divisor, count)), 1, "seed {seed}");
            assert_eq!(net.replay(net.initial_marking(), &schedule).unwrap(), net.initial_marking());
            scheduled += 1;
        }
        assert!(scheduled > 50, "{scheduled}");
    }
}
