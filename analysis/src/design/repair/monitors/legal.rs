//! The legal markings: all that a controller can allow and still meet the goal (Ramadge and Wonham, "Supervisory
//! control of a class of discrete event processes").
//!
//! They are a greatest fixpoint. A marking goes where an uncontrollable transition leads out of those that are left,
//! where it is no longer reached within them, or where the progress that the goal needs can no longer be made there.

use petrel_net::{Condition, Net, TransitionId};

use super::plant::{Fidelity, Plant};
use crate::Property;
use crate::design::repair::{Constraint, RepairGoal, RepairRequest, constraint};
use crate::engines::symbolic::regions::{Region, Regions};
use crate::query::Stop;
use crate::structure::Workflow;

/// What must be possible from every marking that is kept.
#[derive(Clone, Copy)]
enum Need {
    Nothing,
    SomeStep,
    EveryTransition,
    Reaching(Region),
}

pub(super) struct Rules<'a> {
    pub net: &'a Net,
    pub transitions: Vec<TransitionId>,
    pub uncontrollable: &'a [TransitionId],
    pub fidelity: Fidelity,
    /// Set where the monitors must leave a sound workflow.
    pub workflow: Option<Workflow>,
    /// The comparisons of an `always` goal.
    pub claimed: Vec<Constraint>,
    /// Whether a transition may be kept from ever firing.
    pub may_kill: bool,
    /// The markings that are not bad in themselves.
    safe: Region,
    need: Need,
}

impl<'a> Rules<'a> {
    /// `progress` is a property that an `always` goal must keep.
    pub fn new(
        regions: &mut Regions,
        plant: &'a Plant,
        request: &'a RepairRequest,
        progress: Option<Property>,
    ) -> Result<Self, Stop> {
        let (net, all, property) = (&plant.net, regions.all(), request.property().or(progress));
        let (mut safe, claimed) = match &request.goal {
            RepairGoal::Always(claim) => {
                (regions.select(all, claim)?, constraint::implying(claim, net.initial_marking()))
            }
            RepairGoal::Property(_) => (all, Vec::new()),
        };
        let mut fidelity = if plant.has_lost_counters { Fidelity::WithoutCounters } else { Fidelity::Exact };
        if let Some(capacity) = plant.capacity {
            let fits = Condition::All(net.place_ids().map(|place| Condition::at_most(place, capacity)).collect());
            let reached = regions.reached_within(safe)?;
            safe = regions.select(reached, &fits)?;
            fidelity = if safe == reached { fidelity } else { Fidelity::Clipped };
        }
        let workflow = (property == Some(Property::Sound)).then(|| Workflow::of(net)).flatten();
        let end = workflow.as_ref().map(|workflow| Condition::exactly(&workflow.end));
        let need = match property {
            None => Need::Nothing,
            Some(Property::Live) => Need::EveryTransition,
            Some(Property::DeadlockFree) => Need::SomeStep,
            Some(_) => match end.as_ref().or(request.ends.as_ref()) {
                Some(ends) => Need::Reaching(regions.select(all, ends)?),
                None => Need::Reaching(Region::EMPTY),
            },
        };
        let (transitions, uncontrollable) = (net.transition_ids().collect(), &request.uncontrollable[..]);
        Ok(Self { net, transitions, uncontrollable, fidelity, workflow, claimed, may_kill: false, safe, need })
    }

    pub fn legal(&self, regions: &mut Regions) -> Result<Region, Stop> {
        self.legal_within(regions, self.safe)
    }

    /// The markings that can be kept if all outside `limit` are forbidden.
    pub fn legal_within(&self, regions: &mut Regions, limit: Region) -> Result<Region, Stop> {
        let mut good = regions.both(limit, self.safe)?;
        loop {
            let mut lost = regions.minus(regions.all(), good)?;
            while !lost.is_empty() {
                lost = regions.before(self.uncontrollable, lost, good)?;
                good = regions.minus(good, lost)?;
            }
            let reached = regions.reached_within(good)?;
            good = self.making_progress(regions, reached)?;
            // What leads to a marking that makes progress makes it too, so all that is left is still reached.
            if good == reached || self.uncontrollable.is_empty() {
                return Ok(good);
            }
        }
    }

    /// The greatest part of a region, all of which is reached from the start, within which the need is met.
    fn making_progress(&self, regions: &mut Regions, region: Region) -> Result<Region, Stop> {
        let groups: Vec<&[TransitionId]> = match self.need {
            _ if region.is_empty() => return Ok(region),
            Need::Nothing => return Ok(region),
            Need::Reaching(ends) => return regions.reaching(ends, region),
            Need::SomeStep => vec![&self.transitions],
            Need::EveryTransition => self.transitions.chunks(1).collect(),
        };
        // Most good markings can return to the start. That settles them at once, and the others lead to none of them.
        let mut home = regions.reaching(regions.start(), region)?;
        for group in &groups {
            if regions.before(group, home, home)?.is_empty() {
                home = Region::EMPTY;
            }
        }
        let mut rest = regions.minus(region, home)?;
        loop {
            let before = rest;
            for group in &groups {
                let firing = regions.before(group, rest, rest)?;
                rest = if matches!(self.need, Need::SomeStep) { firing } else { regions.reaching(firing, rest)? };
            }
            if rest == before {
                return regions.union(home, rest);
            }
        }
    }

    /// The transitions that fire in the plant, or must fire for the goal, and do not fire within the region.
    pub fn lost_in(&self, regions: &mut Regions, region: Region) -> Result<Vec<TransitionId>, Stop> {
        let mut lost = Vec::new();
        for transition in self.transitions.chunks(1) {
            if regions.before(transition, region, region)?.is_empty()
                && (self.workflow.is_some() || !regions.before(transition, regions.all(), regions.all())?.is_empty())
            {
                lost.extend(transition);
            }
        }
        Ok(lost)
    }

    /// The first of them, where that is not allowed.
    pub fn killed_in(&self, regions: &mut Regions, region: Region) -> Result<Option<TransitionId>, Stop> {
        Ok(if self.may_kill { None } else { self.lost_in(regions, region)?.first().copied() })
    }

    /// Whether monitors that let the plant reach just this region are a repair.
    pub fn accepts(&self, regions: &mut Regions, region: Region) -> Result<bool, Stop> {
        Ok(!region.is_empty()
            && self.legal_within(regions, region)? == region
            && self.killed_in(regions, region)?.is_none())
    }
}
