//! Monitors from the legal markings.
//!
//! **Sound** because constraints that hold at all legal markings, and forbid each other marking that one step leads to
//! from them, let the net reach just the legal ones.
//!
//! A bad marking may lie between good ones, so that every constraint that forbids it forbids one of those. Then the
//! good marking whose loss costs least is given up, until all can be told apart.

use std::cmp::Reverse;

use petrel_net::Tokens;

use super::cover::{Cover, Enclosed};
use super::legal::Rules;
use super::separate::{Separator, Shape};
use crate::budget::Budget;
use crate::design::repair::constraint::all_hold;
use crate::design::repair::{Constraint, Hindrance};
use crate::engines::symbolic::regions::{Region, Regions};
use crate::query::{Integer, Stop};
use crate::structure::Workflow;
use crate::tuning::repair::MOST_SACRIFICES_COMPARED;

pub(super) enum Synthesis {
    Found { constraints: Vec<Constraint>, kept: Region, is_lossless: bool },
    Impossible(Hindrance),
    NotFound,
}

pub(super) fn synthesise(
    regions: &mut Regions,
    rules: &Rules,
    legal: Region,
    budget: &Budget,
) -> Result<Synthesis, Stop> {
    if legal.is_empty() {
        return Ok(Synthesis::Impossible(Hindrance::BadStart));
    }
    if let Some(transition) = rules.killed_in(regions, legal)? {
        return Ok(Synthesis::Impossible(Hindrance::Kills(transition)));
    }
    let mut good = legal;
    let mut constraints = loop {
        match separating(regions, rules, good, budget)? {
            Ok(constraints) => break constraints,
            Err(enclosed) => match after_a_sacrifice(regions, rules, good, enclosed)? {
                Some(fewer) => good = fewer,
                None => return Ok(Synthesis::NotFound),
            },
        }
    };
    if good != legal {
        good = drop_needless(regions, rules, &mut constraints)?;
    }
    if let Some(workflow) = &rules.workflow {
        let emptied = constraints.iter().map(|constraint| empty_at_both_ends(constraint, rules, workflow));
        constraints = emptied.collect::<Option<_>>().ok_or(Stop::Overflow)?;
    }
    constraints.sort_by(|a, b| a.weights.cmp(&b.weights));
    Ok(match constraints.is_empty() {
        true => Synthesis::NotFound,
        false => Synthesis::Found { constraints, kept: good, is_lossless: good == legal },
    })
}

/// Constraints of the plainest shape that let the net reach just the good markings. Each is needed for that.
fn separating(
    regions: &mut Regions,
    rules: &Rules,
    good: Region,
    budget: &Budget,
) -> Result<Result<Vec<Constraint>, Enclosed>, Stop> {
    let (bad, as_claimed) = (first_bad(regions, rules, good)?, as_claimed(regions, rules, good)?);
    if let Some(claimed) = as_claimed.as_ref().filter(|claimed| claimed.len() <= 1) {
        return Ok(Ok(claimed.clone()));
    }
    let landscape = regions.landscape(good)?;
    let mut cover =
        |shape| Cover::new(rules.net, Separator::new(rules, &landscape, shape, budget)?, budget).of(regions, bad);
    let mut found = cover(Shape::Plain)?;
    if found.is_err() {
        found = cover(Shape::Signed)?;
    }
    if found.is_err() && !rules.uncontrollable.is_empty() {
        found = cover(Shape::Free)?;
    }
    let Ok(constraints) = found else { return Ok(found) };
    let constraints = irredundant(regions, bad, constraints)?;
    Ok(Ok(as_claimed.filter(|claimed| claimed.len() <= constraints.len()).unwrap_or(constraints)))
}

/// The other markings that one step leads to from a good one.
fn first_bad(regions: &mut Regions, rules: &Rules, good: Region) -> Result<Region, Stop> {
    let others = regions.minus(regions.all(), good)?;
    regions.after(&rules.transitions, good, others)
}

/// The claim's own comparisons, where they are all that it takes. Its author knows them, so they are preferred.
pub(super) fn as_claimed(regions: &mut Regions, rules: &Rules, good: Region) -> Result<Option<Vec<Constraint>>, Stop> {
    let (claimed, bad) = (all_hold(&rules.claimed), first_bad(regions, rules, good)?);
    if !regions.select(bad, &claimed)?.is_empty() || regions.select(good, &claimed)? != good {
        return Ok(None);
    }
    let needed = irredundant(regions, bad, rules.claimed.clone())?;
    let takes_from_uncontrollable = |constraint: &Constraint| {
        let effects = constraint.as_place(rules.net).map(|place| place.effects).unwrap_or_default();
        effects.iter().any(|(transition, change)| *change < 0 && rules.uncontrollable.contains(transition))
    };
    Ok((!needed.iter().any(takes_from_uncontrollable)).then_some(needed))
}

fn irredundant(regions: &mut Regions, bad: Region, mut constraints: Vec<Constraint>) -> Result<Vec<Constraint>, Stop> {
    for position in (0..constraints.len()).rev() {
        let dropped = constraints.remove(position);
        if !regions.select(bad, &all_hold(&constraints))?.is_empty() {
            constraints.insert(position, dropped);
        }
    }
    Ok(constraints)
}

/// The most markings that are left if one of those around the bad marking is given up, or else all that lead to it.
fn after_a_sacrifice(
    regions: &mut Regions,
    rules: &Rules,
    good: Region,
    Enclosed { bad, good: mut around }: Enclosed,
) -> Result<Option<Region>, Stop> {
    // A marking that is far from the start has few others depending on it.
    let start = rules.net.initial_marking();
    around.sort_by_key(|marking| Reverse(marking.iter().zip(start).map(|(a, b)| (a - b).abs()).sum::<Tokens>()));
    let bad = regions.single(&bad)?;
    let mut sacrifices = vec![regions.before(&rules.transitions, bad, good)?];
    for marking in around.iter().take(MOST_SACRIFICES_COMPARED) {
        sacrifices.push(regions.single(marking)?);
    }
    let mut best = None::<(Integer, Region)>;
    for sacrifice in sacrifices {
        let limit = regions.minus(good, sacrifice)?;
        let left = rules.legal_within(regions, limit)?;
        let count = regions.count(left)?;
        let is_better = !left.is_empty() && left != good && best.as_ref().is_none_or(|best| best.0 < count);
        if is_better && rules.killed_in(regions, left)?.is_none() {
            best = Some((count, left));
        }
    }
    Ok(best.map(|best| best.1))
}

/// A constraint may forbid only markings that were given up in vain. Gives the markings that are then reached.
fn drop_needless(regions: &mut Regions, rules: &Rules, constraints: &mut Vec<Constraint>) -> Result<Region, Stop> {
    let reached = |regions: &mut Regions, constraints: &[Constraint]| {
        let allowed = regions.select(regions.all(), &all_hold(constraints))?;
        regions.reached_within(allowed)
    };
    loop {
        let before = constraints.len();
        for position in (0..before).rev() {
            let dropped = constraints.remove(position);
            let region = reached(regions, constraints)?;
            if !rules.accepts(regions, region)? {
                constraints.insert(position, dropped);
            }
        }
        if constraints.len() == before {
            return reached(regions, constraints);
        }
    }
}

/// A sound workflow starts and ends with all inner places empty. So the first step fills the monitor, and the last
/// empties it. That forbids no good marking, since the source and the sink are marked in none but the two ends.
fn empty_at_both_ends(constraint: &Constraint, rules: &Rules, workflow: &Workflow) -> Option<Constraint> {
    let [first, last] = [rules.net.initial_marking(), &workflow.end].map(|marking| constraint.slack(marking));
    let ends = [(workflow.source, first?.into()), (workflow.sink, last?.into())];
    Constraint::new(constraint.terms().chain(ends), constraint.at_most.into())
}
