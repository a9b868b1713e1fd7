//! Monitor places. Each enforces one [`Constraint`], by disabling the firings that would break it.
//!
//! Where the plant's markings fit in a decision diagram, the monitors are made to forbid the bad ones and no others
//! (`legal`, `exact`). Otherwise each witness of a failure gets a monitor until none is left (`siphons`).

mod cover;
mod exact;
mod legal;
mod plant;
mod separate;
mod siphons;
#[cfg(test)]
mod tests;

use std::cell::OnceCell;

use petrel_net::{Net, PlaceId, Tokens};

use self::exact::Synthesis;
use self::legal::Rules;
pub(super) use self::plant::is_started_workflow;
use self::plant::{Fidelity, Plant};
use super::judge::{Judge, Outcome};
use super::{Basis, Constraint, Hindrance, NewPlace, Proposal, Repair, RepairKind};
use crate::engines::symbolic::regions::{Diagram, Regions};
use crate::query::Stop;
use crate::tuning::repair::{COUNT_EFFORT, DIAGRAM_EFFORT, SYNTHESIS_EFFORT};
use crate::{Integer, Property, Witness};

/// The plant's markings, which are worked out once for all repairs.
#[derive(Default)]
pub(super) struct Census {
    plant: OnceCell<Option<(Plant, Diagram)>>,
    legal: OnceCell<Option<Integer>>,
}

impl Census {
    fn plant(&self, judge: &Judge<'_>) -> Option<&(Plant, Diagram)> {
        let explore = || {
            let plant = Plant::of(judge)?;
            let diagram = judge.attempt(DIAGRAM_EFFORT, || Diagram::of(&plant.net, &judge.budget))??;
            Some((plant, diagram))
        };
        self.plant.get_or_init(explore).as_ref()
    }

    /// Runs a job with the rules for the goal alone, or for the goal and the net's progress.
    fn with_rules<T>(
        &self,
        judge: &Judge<'_>,
        progress: Option<Property>,
        effort: u64,
        job: impl FnOnce(&mut Regions, &mut Rules) -> Result<T, Stop>,
    ) -> Option<T> {
        let (plant, diagram) = self.plant(judge)?;
        judge.attempt(effort, || {
            diagram.with_regions(&judge.budget, |regions| {
                let mut rules = Rules::new(regions, plant, &judge.request, progress)?;
                job(regions, &mut rules)
            })
        })
    }

    /// How many markings a controller could keep.
    pub fn legal(&self, judge: &Judge<'_>) -> Option<Integer> {
        let count = |regions: &mut Regions, rules: &mut Rules| {
            let good = rules.legal(regions)?;
            (rules.fidelity == Fidelity::Exact).then(|| regions.count(good)).transpose()
        };
        self.legal.get_or_init(|| self.with_rules(judge, None, DIAGRAM_EFFORT, count).flatten()).clone()
    }
}

/// How many markings a net reaches, where that is soon known.
pub(super) fn count(judge: &Judge<'_>, net: &Net) -> Option<Integer> {
    let count = || match Diagram::of(net, &judge.budget)? {
        Some(diagram) => diagram.with_regions(&judge.budget, |regions| regions.count(regions.all())).map(Some),
        None => Ok(None),
    };
    judge.budget.look_for(COUNT_EFFORT, count).ok().flatten()
}

pub(super) fn least_limits(judge: &Judge<'_>, sums: &[Vec<(PlaceId, Tokens)>]) -> Option<Vec<Tokens>> {
    let sums: Vec<_> = sums.iter().map(|sum| dense(sum, judge.net.places().len())).collect::<Option<_>>()?;
    if !judge.request.fits(judge.net) {
        return None;
    }
    let peaks = |regions: &mut Regions, rules: &mut Rules| {
        let good = rules.legal(regions)?;
        if good.is_empty() || good == regions.all() {
            return Ok(None);
        }
        let landscape = regions.landscape(good)?;
        let peak = |weights: &Vec<Tokens>| Ok(landscape.peak(weights, &judge.budget)?.0);
        sums.iter().map(peak).collect::<Result<_, _>>().map(Some)
    };
    Census::default().with_rules(judge, judge.progress(), DIAGRAM_EFFORT, peaks)?
}

/// A weight for each place. `None` where a term names no place, or the terms of one place add up to too much.
fn dense(terms: &[(PlaceId, Tokens)], places: usize) -> Option<Vec<Tokens>> {
    let mut weights: Vec<Tokens> = vec![0; places];
    for &(place, weight) in terms {
        let total = weights.get_mut(place)?;
        *total = total.checked_add(weight)?;
    }
    Some(weights)
}

/// The best monitors that keep the net's progress. Where those cost markings that the goal itself allows, monitors
/// that keep these markings and give up the progress come after them.
pub(super) fn find(judge: &Judge<'_>, census: &Census, witness: &Witness) -> Result<Vec<Proposal>, Hindrance> {
    let keeping = best(judge, census, witness, judge.progress());
    let is_lossless = matches!(&keeping, Ok(Some(found)) if found.kept.is_none() || found.kept == found.legal);
    let Some(progress) = judge.progress().filter(|_| !is_lossless) else {
        let Some(fewest) = keeping? else { return Ok(Vec::new()) };
        let literal = as_claimed(judge, census, &fewest);
        return Ok([fewest].into_iter().chain(literal).collect());
    };
    let keeping = keeping.unwrap_or_default();
    let plain = best(judge, census, witness, None)?.and_then(|plain| {
        let still_holds = judge.value(&plain.repair.apply_unnamed(judge.net)?, progress)?;
        let keeps_more = keeping.as_ref().is_none_or(|keeping| keeping.kept < plain.kept);
        let had_it = judge.value(judge.net, progress) == Some(true);
        keeps_more.then_some(Proposal { loses: (had_it && !still_holds).then_some(progress), ..plain })
    });
    Ok(keeping.into_iter().chain(plain).collect())
}

/// A monitor for each comparison of the claim, where they do just what the `fewest` do and are more. Those in a loop can
/// be written for any number of turns, which the fewest seldom can.
fn as_claimed(judge: &Judge<'_>, census: &Census, fewest: &Proposal) -> Option<Proposal> {
    let Repair::Monitors(few) = &fewest.repair else { return None };
    if judge.request.property().is_some() || fewest.kept.is_none() || fewest.kept != fewest.legal {
        return None;
    }
    let literal = |regions: &mut Regions, rules: &mut Rules| {
        if rules.claimed.len() <= few.len() || rules.workflow.is_some() {
            return Ok(None);
        }
        let good = rules.legal(regions)?;
        exact::as_claimed(regions, rules, good)
    };
    let constraints = census.with_rules(judge, judge.progress(), DIAGRAM_EFFORT, literal)??;
    let places = (constraints.len() > few.len()).then(|| confirmed(judge, &constraints, true))??;
    Some(Proposal { repair: Repair::Monitors(places), ..fewest.clone() })
}

/// Monitors that keep some transition from ever firing. A goal that only limits the markings allows that, and the net
/// then keeps what progress it can.
pub(super) fn at_the_cost_of_transitions(judge: &Judge<'_>, census: &Census) -> Option<Proposal> {
    if judge.request.property().is_some_and(|property| property != Property::CanFinish) {
        return None;
    }
    let synthesise = |regions: &mut Regions, rules: &mut Rules| {
        rules.may_kill = true;
        let good = rules.legal(regions)?;
        let Synthesis::Found { constraints, kept, .. } = exact::synthesise(regions, rules, good, &judge.budget)? else {
            return Ok(None);
        };
        let count = (rules.fidelity == Fidelity::Exact).then(|| regions.count(kept)).transpose()?;
        Ok((rules.fidelity != Fidelity::Clipped).then_some((constraints, count, rules.lost_in(regions, kept)?)))
    };
    let weaker = match judge.progress() {
        Some(Property::Live) => Some(Property::DeadlockFree),
        other => other.filter(|&progress| progress != Property::Sound),
    };
    let keeping = |progress| census.with_rules(judge, progress, SYNTHESIS_EFFORT, synthesise).flatten();
    let (constraints, kept, kills) = keeping(weaker).or_else(|| weaker.and_then(|_| keeping(None)))?;
    let places: Vec<_> = constraints.iter().map(|constraint| constraint.as_place(judge.net)).collect::<Option<_>>()?;
    let changed = Repair::Monitors(places.clone()).apply_unnamed(judge.net)?;
    let is_lost = |&progress: &Property| {
        // A net with a dead transition is not sound, even where the monitors leave no workflow to give that verdict.
        let fails = progress == Property::Sound && !kills.is_empty() || judge.value(&changed, progress) == Some(false);
        fails && judge.value(judge.net, progress) == Some(true)
    };
    let loses = weaker.into_iter().chain(judge.progress()).find(is_lost);
    (judge.verdict(&changed).value != Some(false)).then(|| Proposal {
        kept,
        legal: census.legal(judge),
        loses,
        kills,
        ..proposal(places, Basis::Diagrams)
    })
}

fn best(
    judge: &Judge<'_>,
    census: &Census,
    witness: &Witness,
    progress: Option<Property>,
) -> Result<Option<Proposal>, Hindrance> {
    let synthesise = |regions: &mut Regions, rules: &mut Rules| {
        let good = rules.legal(regions)?;
        if rules.fidelity == Fidelity::Exact && progress.is_none() {
            _ = census.legal.set(Some(regions.count(good)?));
        }
        let synthesis = exact::synthesise(regions, rules, good, &judge.budget)?;
        let kept = if let Synthesis::Found { kept, .. } = synthesis { Some(regions.count(kept)?) } else { None };
        Ok((synthesis, rules.fidelity, kept))
    };
    let mut from_diagrams = None;
    match census.with_rules(judge, progress, SYNTHESIS_EFFORT, synthesise) {
        Some((Synthesis::Impossible(hindrance), fidelity, _)) if fidelity != Fidelity::Clipped => {
            return Err(hindrance);
        }
        Some((Synthesis::Found { constraints, is_lossless, .. }, fidelity, kept)) => {
            let places = confirmed(judge, &constraints, progress.is_some());
            from_diagrams = places.map(|places| match fidelity {
                Fidelity::Clipped if progress == judge.progress() => pruned(judge, places, Basis::Diagrams),
                Fidelity::Exact => Proposal { kept, ..proposal(places, Basis::Diagrams) },
                _ => Proposal { is_minimal: fidelity != Fidelity::Clipped, ..proposal(places, Basis::Diagrams) },
            });
            if from_diagrams.is_some() && is_lossless && fidelity != Fidelity::Clipped {
                return Ok(from_diagrams.map(|found| Proposal { legal: census.legal(judge), ..found }));
            }
        }
        _ => {}
    }
    let from_witnesses = siphons::find(judge, witness, progress.is_some()).map(|(places, basis)| {
        let mut found = match progress == judge.progress() {
            true => pruned(judge, places, basis),
            false => Proposal { is_minimal: places.len() == 1, ..proposal(places, basis) },
        };
        let changed = found.repair.apply_unnamed(judge.net).filter(|_| census.legal(judge).is_some());
        found.kept = changed.and_then(|changed| count(judge, &changed));
        found
    });
    // Of two that keep as many, or whose markings have no end, the one from witnesses is the simpler.
    let better = from_diagrams.into_iter().chain(from_witnesses).max_by(|a, b| a.kept.cmp(&b.kept));
    Ok(better.map(|found| Proposal { legal: census.legal(judge), ..found }))
}

/// The monitors, unless an analysis of the repaired net speaks against them. The diagrams have proved them already,
/// so that analysis is a second opinion, and may stay undecided.
fn confirmed(judge: &Judge<'_>, constraints: &[Constraint], keeps_progress: bool) -> Option<Vec<NewPlace>> {
    let start = plant::started(judge);
    let places: Vec<_> = constraints.iter().map(|constraint| constraint.as_place(&start)).collect::<Option<_>>()?;
    let changed = Repair::Monitors(places.clone()).apply_unnamed(judge.net)?;
    let needs_proof = [judge.request.property(), judge.progress()].contains(&Some(Property::Sound));
    match judge.keeping(&changed, keeps_progress) {
        Outcome::Works => Some(places),
        // The diagrams do not show that the net is still a workflow.
        Outcome::Unknown if !needs_proof => Some(places),
        _ => None,
    }
}

fn proposal(places: Vec<NewPlace>, basis: Basis) -> Proposal {
    Proposal { basis: Some(basis), ..Proposal::new(Repair::Monitors(places), RepairKind::Monitors) }
}

fn pruned(judge: &Judge<'_>, places: Vec<NewPlace>, basis: Basis) -> Proposal {
    let (places, is_minimal) = judge.without_needless(places, Repair::Monitors);
    Proposal { is_minimal, ..proposal(places, basis) }
}
