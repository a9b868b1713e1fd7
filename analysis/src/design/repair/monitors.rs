//! Monitor places. Each holds the tokens that a siphon has to spare, so a firing that would starve it is disabled.

use std::collections::{BTreeMap, BTreeSet};

use petrel_net::{Net, PlaceId, Tokens};

use super::judge::{Judge, Outcome};
use super::starving::{lacking, starving};
use super::{NewPlace, Repair, without_needless};
use crate::Witness;
use crate::tuning::design::MOST_MONITORS;

/// A monitor can be part of a new bad siphon, so they are added until a new analysis finds none.
pub(super) fn find(judge: &Judge<'_>, witness: &Witness) -> Option<Repair> {
    let (mut monitors, mut net, mut witness) = (Vec::new(), judge.net.clone(), witness.clone());
    while monitors.len() < MOST_MONITORS {
        let end = net.replay(net.initial_marking(), witness.sequence.as_ref()?).ok()?;
        let siphon = starving(&net, &end, &judge.budget).ok()?;
        let mut monitor = monitor(&net, &siphon, &end).or_else(|| monitor(&net, &lacking(&net, &end), &end))?;
        monitor.watched.retain(|place| judge.net.place_ids().contains(place));
        monitors.push(monitor);
        net = Repair::Monitors(monitors.clone()).apply_unnamed(judge.net)?;
        match judge.of_net(&net) {
            Outcome::Works => return Some(Repair::Monitors(without_needless(judge, monitors, Repair::Monitors))),
            Outcome::Fails(next) => witness = *next,
            Outcome::Harms | Outcome::Unknown => break,
        }
    }
    None
}

/// Keeps more tokens in the set than it has at the marking `bad`. `None` where it does not start with more.
fn monitor(net: &Net, set: &BTreeSet<PlaceId>, bad: &[Tokens]) -> Option<NewPlace> {
    let total =
        |tokens: &dyn Fn(PlaceId) -> Tokens| set.iter().map(|&place| tokens(place)).try_fold(0, Tokens::checked_add);
    let initial = total(&|place| net.initial_marking()[place])?;
    // With weights, the set starves at other markings too. Where it can, the monitor rules them all out at once.
    let of_no_use =
        |place: PlaceId| net.consumers(place).iter().map(|arc| arc.1 - 1).min().unwrap_or(0).max(bad[place]);
    let too_few = [total(&of_no_use), total(&|place| bad[place])].into_iter().flatten().find(|&few| few < initial)?;
    let mut effects = BTreeMap::<_, Tokens>::new();
    for &place in set {
        for (arcs, sign) in [(net.consumers(place), -1), (net.producers(place), 1)] {
            for &(transition, weight) in arcs {
                let effect = effects.entry(transition).or_default();
                *effect = effect.checked_add(sign * weight)?;
            }
        }
    }
    let effects = effects.into_iter().filter(|&(_, change)| change != 0).collect();
    Some(NewPlace { watched: set.iter().copied().collect(), tokens: initial - too_few - 1, effects })
}
