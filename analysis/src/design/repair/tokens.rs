//! The fewest tokens to add or take away.
//!
//! A change must defeat the witness against any smaller change that it extends, so each witness leaves only a few next
//! moves, and a breadth-first search over those finds the fewest tokens. Where that takes too many trials, each single
//! place is searched for the number that it needs.

use std::collections::{BTreeMap, BTreeSet};

use petrel_net::{Net, PlaceId, Tokens};

use super::judge::{Judge, Outcome};
use super::starving::{lacking, starving};
use super::{Repair, least};
use crate::tuning::design::MOST_SINGLE_PLACES;
use crate::tuning::design::MOST_TOKEN_REPAIRS;
use crate::tuning::design::MOST_TRIALS;
use crate::tuning::design::MOST_TRIALS_TO_BOUND;
use crate::tuning::design::MOST_UNDECIDED_TRIALS;
use crate::{Property, Witness};

type Changes = BTreeMap<PlaceId, Tokens>;
/// A place, and 1 or -1.
type Move = (PlaceId, Tokens);

pub(super) fn find(judge: &Judge<'_>, witness: &Witness) -> Vec<Repair> {
    let first_moves = moves(judge, judge.net, Some(witness));
    breadth_first(judge, &first_moves).unwrap_or_else(|| on_single_places(judge, &first_moves))
}

fn repair(changes: &Changes) -> Repair {
    Repair::Tokens(changes.clone().into_iter().collect())
}

/// `None` where the trials ran out before the first success.
fn breadth_first(judge: &Judge<'_>, first_moves: &[Move]) -> Option<Vec<Repair>> {
    let mut level: Vec<_> = first_moves.iter().map(|&step| Changes::from([step])).collect();
    let (mut found, mut trials) = (Vec::new(), 0);
    let most_trials = if judge.property == Property::Bounded { MOST_TRIALS_TO_BOUND } else { MOST_TRIALS };
    while found.is_empty() && !level.is_empty() {
        let (mut next, mut seen) = (Vec::new(), BTreeSet::new());
        for changes in level {
            trials += 1;
            if trials > most_trials || found.len() == MOST_TOKEN_REPAIRS || judge.is_stopped() {
                return (!found.is_empty()).then_some(found);
            }
            let Some(changed) = repair(&changes).apply_unnamed(judge.net) else { continue };
            let further = match judge.of_net(&changed) {
                Outcome::Works => {
                    found.push(repair(&changes));
                    continue;
                }
                Outcome::Unknown => {
                    // It has used up a whole share of the limits, so it counts for many.
                    trials += most_trials / MOST_UNDECIDED_TRIALS;
                    continue;
                }
                _ if !found.is_empty() || next.len() > most_trials => continue,
                Outcome::Fails(witness) => moves(judge, &changed, Some(&witness)),
                Outcome::Harms => moves(judge, &changed, None),
            };
            for (place, step) in further {
                let mut longer = changes.clone();
                let change = longer.entry(place).or_default();
                let goes_on = change.signum() != -step;
                *change += step;
                if goes_on && seen.insert(longer.clone()) {
                    next.push(longer);
                }
            }
        }
        next.sort_by_key(Changes::len);
        level = next;
    }
    Some(found)
}

fn on_single_places(judge: &Judge<'_>, first_moves: &[Move]) -> Vec<Repair> {
    let (mut found, mut fewest) = (Vec::new(), plenty(judge.net));
    for &(place, step) in first_moves.iter().take(MOST_SINGLE_PLACES) {
        let by = |count: Tokens| Repair::Tokens(vec![(place, step * count)]);
        // After one count that is too hard to decide, the others are not worth their time.
        let mut is_lost = false;
        let mut far_enough = |count| {
            let Some(changed) = by(count).apply_unnamed(judge.net).filter(|_| !is_lost) else { return false };
            let outcome = judge.of_net(&changed);
            is_lost = outcome == Outcome::Unknown;
            match outcome {
                Outcome::Works => true,
                Outcome::Fails(_) => step < 0 && judge.kills(&changed) != Some(false),
                Outcome::Harms => step < 0,
                Outcome::Unknown => false,
            }
        };
        let most = if step < 0 { fewest.min(judge.net.initial_marking()[place]) } else { fewest };
        // To beat or match the best so far, that number must be enough here too.
        let count = match found.is_empty() {
            false if !far_enough(most) => None,
            false if !far_enough(most - 1) => Some(most),
            _ => least(1, most, far_enough),
        };
        if let Some(count) = count.filter(|&count| judge.of(&by(count)) == Outcome::Works) {
            if count < fewest {
                found.clear();
            }
            found.push(by(count));
            fewest = count;
        }
    }
    found.truncate(MOST_TOKEN_REPAIRS);
    found
}

/// More tokens than this in one place are not tried: it is enough to serve every token and every arc at once.
fn plenty(net: &Net) -> Tokens {
    let weights = || net.transition_ids().flat_map(|id| net.pre(id).iter().chain(net.post(id))).map(|arc| arc.weight);
    let all = weights().chain(net.initial_marking().iter().copied()).fold(1, Tokens::saturating_add);
    all.saturating_mul(weights().max().unwrap_or(1))
}

/// The moves of one token that can defeat the witness, with the most natural first.
fn moves(judge: &Judge<'_>, net: &Net, witness: Option<&Witness>) -> Vec<Move> {
    let everywhere = || net.place_ids().collect::<BTreeSet<_>>();
    let narrowed = witness.filter(|_| !net.has_inhibitors()).and_then(|witness| places_at_stake(judge, net, witness));
    let (to_fill, to_drain) = narrowed.unwrap_or_else(|| (everywhere(), everywhere()));
    let drains = to_drain.into_iter().filter(|&place| net.initial_marking()[place] > 0).map(|place| (place, -1));
    let mut moves: Vec<_> = to_fill.into_iter().map(|place| (place, 1)).chain(drains).collect();
    let blamed = witness.and_then(|witness| witness.place);
    moves.sort_by_key(|&(place, step)| (judge.net.initial_marking()[place] == 0, -step, Some(place) != blamed));
    moves
}

/// The places where more tokens may end the fault, and those where fewer may block the way to it.
fn places_at_stake(judge: &Judge<'_>, net: &Net, witness: &Witness) -> Option<(BTreeSet<PlaceId>, BTreeSet<PlaceId>)> {
    let end = net.replay(net.initial_marking(), witness.sequence.as_ref()?).ok()?;
    let to_fill = match judge.property {
        Property::Bounded => BTreeSet::new(),
        Property::DeadlockFree => lacking(net, &end),
        _ => starving(net, &end, &judge.budget).ok().filter(|set| !set.is_empty())?,
    };
    let mut to_drain = BTreeSet::new();
    for sequence in witness.sequence.iter().chain(&witness.pump) {
        sequence.for_each_count(&mut |transition, _| to_drain.extend(net.pre(transition).iter().map(|arc| arc.place)));
    }
    Some((to_fill, to_drain))
}
