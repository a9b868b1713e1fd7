//! Monitors from witnesses, for plants whose markings fit in no diagram. Each holds the tokens that a siphon has to
//! spare, or the slack in a comparison of the claim. They may forbid good markings.

use std::collections::BTreeSet;

use petrel_net::{Net, PlaceId, Tokens};

use crate::design::repair::constraint::implying;
use crate::design::repair::judge::{Judge, Outcome};
use crate::design::repair::starving::{lacking, starving};
use crate::design::repair::upstream::enforcing;
use crate::design::repair::{Basis, Constraint, NewPlace, Repair, RepairGoal};
use crate::tuning::repair::{MOST_MONITORS, SIPHONS_EFFORT};
use crate::{Property, Witness};

/// A monitor can be part of a new bad siphon, so they are added until a new analysis finds none.
pub(super) fn find(judge: &Judge<'_>, witness: &Witness, keeps_progress: bool) -> Option<(Vec<NewPlace>, Basis)> {
    let search = || {
        let (mut monitors, mut net, mut witness) = (Vec::new(), judge.net.clone(), witness.clone());
        let mut basis = Basis::Claim;
        while monitors.len() < MOST_MONITORS && judge.request.property() != Some(Property::Sound) {
            let end = net.replay(net.initial_marking(), witness.sequence.as_ref()?).ok()?;
            let constraint = broken_comparison(judge, &end).or_else(|| {
                basis = Basis::Siphons;
                let siphon = starving(&net, &end, &judge.budget).ok()?;
                feeding(&net, &siphon, &end, &monitors).or_else(|| feeding(&net, &lacking(&net, &end), &end, &monitors))
            });
            monitors.push(enforcing(judge, &constraint?)?);
            net = Repair::Monitors(monitors.clone()).apply_unnamed(judge.net)?;
            witness = match judge.keeping(&net, keeps_progress) {
                Outcome::Works => return Some((monitors, basis)),
                Outcome::Fails(next) => *next,
                Outcome::Harms => judge.witness_against(&net, judge.progress().filter(|_| keeps_progress)?)?,
                Outcome::Unknown => break,
            };
        }
        None
    };
    judge.search(SIPHONS_EFFORT, search).0
}

fn broken_comparison(judge: &Judge<'_>, bad: &[Tokens]) -> Option<Constraint> {
    let RepairGoal::Always(claim) = &judge.request.goal else { return None };
    implying(claim, judge.net.initial_marking()).into_iter().find(|comparison| comparison.forbids(bad))
}

/// Keeps more tokens in the set than it has at the marking `bad`. `None` where it does not start with more. The last
/// places of the net are the `monitors`.
fn feeding(net: &Net, set: &BTreeSet<PlaceId>, bad: &[Tokens], monitors: &[NewPlace]) -> Option<Constraint> {
    let total = |tokens: &dyn Fn(PlaceId) -> Tokens| set.iter().map(|&place| i128::from(tokens(place))).sum::<i128>();
    let initial = total(&|place| net.initial_marking()[place]);
    // With weights, the set starves at other markings too. Where it can, the monitor rules them all out at once.
    let of_no_use =
        |place: PlaceId| net.consumers(place).iter().map(|arc| arc.1 - 1).min().unwrap_or(0).max(bad[place]);
    let too_few = [total(&of_no_use), total(&|place| bad[place])].into_iter().find(|&few| few < initial)?;
    let (mut terms, mut at_most) = (Vec::new(), -too_few - 1);
    for &place in set {
        match place.checked_sub(net.places().len() - monitors.len()) {
            None => terms.push((place, -1)),
            // A monitor holds its limit less its sum.
            Some(monitor) => {
                terms.extend(monitors[monitor].constraint.terms());
                at_most += i128::from(monitors[monitor].constraint.at_most);
            }
        }
    }
    Constraint::new(terms, at_most)
}
