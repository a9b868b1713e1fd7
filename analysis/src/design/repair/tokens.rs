//! The fewest tokens to add or take away.
//!
//! A change must defeat the witness against any smaller change that it extends, so each witness leaves only a few next
//! moves, and a breadth-first search over those finds the fewest tokens. Where that takes too many trials, each single
//! place is searched for the number that it needs. Where no one place will do, as with the buffers of a dataflow graph,
//! tokens go wherever the net starves, and are then taken back as far as they can be.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use petrel_net::{Net, PlaceId, Tokens};

use super::judge::{Judge, Outcome};
use super::starving::{lacking, starving};
use super::{Repair, RepairGoal, RepairKind, least};
use crate::structure::weight_on;
use crate::tuning::repair::{
    MOST_SINGLE_PLACES, MOST_TOKEN_REPAIRS, MOST_TRIALS, MOST_TRIALS_TO_BOUND, SMALL_CHANGE_FROM, TOKENS_EFFORT,
};
use crate::{Property, Witness};

type Changes = BTreeMap<PlaceId, Tokens>;
/// A place, and 1 or -1.
type Move = (PlaceId, Tokens);

/// The changes by one token to a place that has several, and whether all were decided.
pub(super) fn small(judge: &Judge<'_>, witness: &Witness) -> (Vec<Repair>, bool) {
    let is_small = |&(place, _): &Move| judge.net.initial_marking()[place] >= SMALL_CHANGE_FROM;
    let candidates = moves(judge, judge.net, Some(witness)).into_iter().filter(is_small).take(MOST_TRIALS);
    let working = candidates.map(|step| Repair::Tokens(vec![step])).filter(|one| judge.of(one) == Outcome::Works);
    judge.search(TOKENS_EFFORT, || working.take(MOST_TOKEN_REPAIRS).collect())
}

/// More changes than the `known` ones, and whether the search was completed. Each of its methods has the `effort`.
pub(super) fn large(judge: &Judge<'_>, witness: &Witness, effort: u64, known: &[Repair]) -> (Vec<Repair>, bool) {
    let first_moves = moves(judge, judge.net, Some(witness));
    let known_tokens = known.iter().filter(|repair| matches!(repair, Repair::Tokens(_))).count();
    if first_moves.is_empty() || known_tokens >= MOST_TOKEN_REPAIRS {
        return (Vec::new(), true);
    }
    let (fewest, mut is_whole) = judge.search(effort, || breadth_first(judge, &first_moves));
    let mut found = fewest.unwrap_or_else(|| {
        let (single, is_decided) = judge.search(effort, || on_single_places(judge, &first_moves));
        is_whole = is_decided;
        single
    });
    if found.is_empty() && known_tokens == 0 {
        let (several, is_decided) = judge.search(effort, || on_several_places(judge, witness));
        (found, is_whole) = (Vec::from_iter(several), is_whole && is_decided);
    }
    found.retain(|repair| !known.contains(repair));
    found.truncate(MOST_TOKEN_REPAIRS - known_tokens);
    (found, is_whole)
}

fn repair(changes: &Changes) -> Repair {
    Repair::Tokens(changes.clone().into_iter().collect())
}

/// `None` where the trials ran out before the first success.
fn breadth_first(judge: &Judge<'_>, first_moves: &[Move]) -> Option<Vec<Repair>> {
    let mut level: Vec<_> = first_moves.iter().map(|&step| Changes::from([step])).collect();
    let (mut found, mut trials) = (Vec::new(), 0);
    let most_trials =
        if judge.request.property() == Some(Property::Bounded) { MOST_TRIALS_TO_BOUND } else { MOST_TRIALS };
    while found.is_empty() && !level.is_empty() {
        let (mut next, mut seen) = (Vec::new(), BTreeSet::new());
        for changes in level {
            trials += 1;
            if trials > most_trials || found.len() == MOST_TOKEN_REPAIRS || judge.is_spent() {
                return (!found.is_empty()).then_some(found);
            }
            let Some(changed) = repair(&changes).apply_unnamed(judge.net) else { continue };
            let further = match judge.of_net(&changed) {
                Outcome::Works => {
                    found.push(repair(&changes));
                    continue;
                }
                Outcome::Unknown => continue,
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

fn on_several_places(judge: &Judge<'_>, witness: &Witness) -> Option<Repair> {
    let (mut changes, mut witness, mut changed) = (Changes::new(), witness.clone(), judge.net.clone());
    let plenty = plenty(judge.net);
    loop {
        let fills = moves(judge, &changed, Some(&witness)).into_iter().filter(|step| step.1 > 0).map(|step| step.0);
        // Tokens belong in a place that stands for room or for a resource, and those are spread evenly.
        let fitness = |&place: &PlaceId| {
            let is_stock = judge.net.initial_marking()[place] > 0;
            (Reverse(is_stock), Reverse(is_room(judge.net, place)), changes.get(&place).copied())
        };
        let place = fills.min_by_key(fitness)?;
        let added = changes.entry(place).or_default();
        *added = added.checked_mul(2)?.max(1);
        if *added / 2 > plenty {
            return None;
        }
        changed = repair(&changes).apply_unnamed(judge.net)?;
        match judge.of_net(&changed) {
            Outcome::Works => break,
            Outcome::Fails(next) => witness = *next,
            Outcome::Harms | Outcome::Unknown => return None,
        }
    }
    for (place, enough) in changes.clone() {
        let mut trial = changes.clone();
        let works = |added| {
            trial.insert(place, added);
            judge.of(&repair(&trial)) == Outcome::Works
        };
        changes.insert(place, least(0, enough - 1, works).unwrap_or(enough));
    }
    changes.retain(|_, added| *added != 0);
    Some(repair(&changes))
}

/// Whether a place counts the room in a buffer: another gains just what it loses, and starts with fewer tokens or is
/// declared before it with as many.
fn is_room(net: &Net, place: PlaceId) -> bool {
    let touching = |place| net.consumers(place).iter().chain(net.producers(place)).map(|arc| arc.0);
    let change = |transition, place| weight_on(net.effect(transition), place).unwrap_or(0);
    let is_its_buffer = |other: PlaceId| {
        (net.initial_marking()[other], other) < (net.initial_marking()[place], place)
            && touching(place).chain(touching(other)).all(|t| change(t, place) == -change(t, other))
    };
    let first = touching(place).find(|&transition| change(transition, place) != 0);
    first.is_some_and(|transition| net.effect(transition).iter().any(|arc| is_its_buffer(arc.place)))
}

/// Whether the request lets a token be added or taken there.
fn is_allowed(judge: &Judge<'_>, (place, step): Move) -> bool {
    let allows = |kind| judge.request.kinds.contains(&kind);
    // Soundness is about one token in the source, whatever the marking.
    judge.request.property() != Some(Property::Sound)
        && judge.request.fixed.binary_search(&place).is_err()
        && (allows(RepairKind::Tokens) || allows(RepairKind::Capacities) && step > 0 && is_room(judge.net, place))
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
    moves.retain(|&step| is_allowed(judge, step));
    let blamed = witness.and_then(|witness| witness.place);
    moves.sort_by_key(|&(place, step)| (judge.net.initial_marking()[place] == 0, -step, Some(place) != blamed));
    moves
}

/// The places where more tokens may end the fault, and those where fewer may block the way to it.
fn places_at_stake(judge: &Judge<'_>, net: &Net, witness: &Witness) -> Option<(BTreeSet<PlaceId>, BTreeSet<PlaceId>)> {
    let end = net.replay(net.initial_marking(), witness.sequence.as_ref()?).ok()?;
    let mut named_by_the_claim = BTreeSet::new();
    if let RepairGoal::Always(condition) = &judge.request.goal {
        condition.for_each_place(&mut |place| _ = named_by_the_claim.insert(place));
    }
    let to_fill = match judge.request.property() {
        Some(Property::Bounded) => BTreeSet::new(),
        Some(Property::DeadlockFree) => lacking(net, &end),
        Some(Property::CanFinish) => return None,
        None => named_by_the_claim.clone(),
        _ => starving(net, &end, &judge.budget).ok().filter(|set| !set.is_empty())?,
    };
    let mut to_drain = named_by_the_claim;
    for sequence in witness.sequence.iter().chain(&witness.pump) {
        sequence.for_each_count(&mut |transition, _| to_drain.extend(net.pre(transition).iter().map(|arc| arc.place)));
    }
    Some((to_fill, to_drain))
}
