//! The levels of liveness (Murata, "Petri nets: properties, analysis and applications", 1989).
//!
//! A reachability graph decides them all. A coverability graph decides the first four, and often the last.

use std::collections::{BTreeSet, VecDeque};
use std::ops::RangeInclusive;

use petrel_net::{Formula, Marking, Net, TransitionId};

use super::cycles::{repetitive, sustained};
use super::listing::Listing;
use super::space::StateSpace;
use crate::budget::Budget;
use crate::query::{Property, Stop, named};
use crate::schedule::Report;
use crate::tuning::states::{PROGRAM_EFFORT, QUICK_LISTING, SAMPLE_FOR_LIVENESS};

named! {
    /// How live a transition is. Each level from L2 on implies the one before it.
    Level {
        /// It never fires.
        L0 = "L0",
        /// It fires in some run.
        L1 = "L1",
        /// For any number, it fires that often in some run.
        L2 = "L2",
        /// It fires for ever in some run.
        L3 = "L3",
        /// It can fire again after any run.
        L4 = "L4",
    }
}

use Level::*;

/// For each transition, the least and the greatest that its level may be.
pub(super) struct Levels {
    ranges: Vec<(Level, Level)>,
    /// With finitely many markings, what fires often enough goes round a cycle, so L2 is L3.
    pub is_bounded: bool,
    /// Where the start can always be reached again, L1 is L4.
    pub is_reversible: bool,
}

impl Levels {
    pub fn from_report(net: &Net, report: &Report) -> Self {
        let holds = |property| report.value(property) == Some(true);
        let mut levels = Self {
            ranges: vec![(L0, L4); net.transitions().len()],
            is_bounded: holds(Property::Bounded),
            is_reversible: holds(Property::Reversible),
        };
        let is_stuck = report.value(Property::DeadlockFree) == Some(false);
        let known = |facts: &[Option<bool>], id: usize| facts.get(id).copied().flatten();
        for id in net.transition_ids() {
            let can_fire = known(&report.can_fire, id).or(holds(Property::QuasiLive).then_some(true));
            let live = known(&report.live, id).or(holds(Property::Live).then_some(true)).or(is_stuck.then_some(false));
            can_fire.into_iter().for_each(|fires| levels.learn(id, L1, fires));
            live.into_iter().for_each(|is_live| levels.learn(id, L4, is_live));
        }
        levels
    }

    /// Notes whether a transition has a level, or stays below it.
    pub fn learn(&mut self, transition: TransitionId, level: Level, has_it: bool) {
        let (least, most) = &mut self.ranges[transition];
        match has_it {
            true => *least = level.max(*least),
            false => *most = Level::ALL[(level as usize).saturating_sub(1)].min(*most),
        }
    }

    pub fn range(&self, transition: TransitionId) -> RangeInclusive<Level> {
        let skipped: &[Level] = match (self.is_reversible, self.is_bounded) {
            (true, _) => &[L1, L2, L3],
            (false, true) => &[L2],
            (false, false) => &[],
        };
        let (least, most) = self.ranges[transition];
        let mut possible = Level::ALL.iter().copied().filter(|level| !skipped.contains(level));
        possible.clone().find(|&level| level >= least).unwrap_or(L4)
            ..=possible.rfind(|&level| level <= most).unwrap_or(L0)
    }

    /// Whether it is still unknown if the transition has this level.
    fn is_open(&self, transition: TransitionId, level: Level) -> bool {
        let range = self.range(transition);
        *range.start() < level && level <= *range.end()
    }

    fn open(&self, level: Level) -> Vec<TransitionId> {
        (0..self.ranges.len()).filter(|&id| self.is_open(id, level)).collect()
    }

    pub fn are_settled(&self) -> bool {
        (0..self.ranges.len()).all(|id| self.range(id).start() == self.range(id).end())
    }

    pub fn read_off(&mut self, net: &Net, space: &StateSpace, budget: &Budget) -> Result<(), Stop> {
        let (listing, transitions) = (&space.listing, net.transitions().len());
        let (mut highest, mut in_terminal) = (vec![L0; transitions], BTreeSet::new());
        for (state, &component) in space.component_of.iter().enumerate() {
            budget.spend(4 + 12 * listing.steps(state).len())?;
            for (transition, to) in listing.steps(state) {
                let on_a_cycle = if listing.omegas(state) == 0 { L3 } else { L2 };
                let level = if space.component_of[to] == component { on_a_cycle } else { L1 };
                highest[transition] = highest[transition].max(level);
                if space.is_terminal[component as usize] {
                    in_terminal.insert((transition, component));
                }
            }
        }
        let ends = space.is_terminal.iter().filter(|&&is_terminal| is_terminal).count();
        for (id, &level) in highest.iter().enumerate() {
            [L1, L2].into_iter().for_each(|lower| self.learn(id, lower, level >= lower));
            self.learn(id, level, true);
            let is_in_each_end = in_terminal.range((id, 0)..(id + 1, 0)).count() == ends;
            if !is_in_each_end || !listing.has_omega {
                self.learn(id, L4, is_in_each_end);
            }
        }
        if !listing.has_omega {
            return Ok(());
        }
        let mut found = |transition: TransitionId| highest[transition] = L3;
        let is_whole = budget.within(PROGRAM_EFFORT, || sustained(net, space, &mut found, budget))?.is_some();
        for id in net.transition_ids().filter(|&id| is_whole || highest[id] == L3) {
            self.learn(id, L3, highest[id] == L3);
        }
        budget.within(QUICK_LISTING, || self.prove_live(net, listing, budget))?;
        budget.within(QUICK_LISTING, || self.refute_live(net, budget)).map(drop)
    }

    /// More tokens in a place with ω disable nothing, so what can fire from each of the [`floors`] is live.
    fn prove_live(&mut self, net: &Net, listing: &Listing, budget: &Budget) -> Result<(), Stop> {
        let mut candidates = self.open(L4);
        let floors = if candidates.is_empty() { BTreeSet::new() } else { floors(net, listing, budget)? };
        for floor in &floors {
            let Ok(unfired) = Listing::never_fired(net, floor, &candidates, budget) else { return budget.spend(0) };
            candidates.retain(|id| !unfired.contains(id));
            if candidates.is_empty() {
                break;
            }
        }
        candidates.into_iter().for_each(|id| self.learn(id, L4, true));
        Ok(())
    }

    /// What cannot fire from some marking near the start is not live.
    fn refute_live(&mut self, net: &Net, budget: &Budget) -> Result<(), Stop> {
        let mut open = self.open(L4);
        let most = if open.is_empty() { 0 } else { SAMPLE_FOR_LIVENESS };
        let Ok(sample) = Listing::sample(net, most, budget) else { return budget.spend(0) };
        for state in 0..sample.len() {
            if open.is_empty() {
                break;
            }
            let Ok(unfired) = Listing::never_fired(net, &sample.least_marking(state), &open, budget) else { break };
            open.retain(|id| !unfired.contains(id));
            unfired.into_iter().for_each(|id| self.learn(id, L4, false));
        }
        budget.spend(0)
    }

    /// The state equation caps the firings of a transition unless it is part of some that take nothing away.
    pub fn cap_by_the_state_equation(&mut self, net: &Net, budget: &Budget) -> Result<(), Stop> {
        if !self.open(L2).is_empty() {
            let may_repeat =
                budget.within(PROGRAM_EFFORT, || repetitive(net, |id| self.may_fire(id), false, budget))?;
            let capped = may_repeat.iter().flatten().enumerate().filter(|(_, may_repeat)| !**may_repeat);
            capped.for_each(|(id, _)| self.learn(id, L2, false));
        }
        Ok(())
    }

    pub fn may_fire(&self, transition: TransitionId) -> bool {
        *self.range(transition).end() > L0
    }

    /// Each open level that a formula can express, with that formula.
    pub fn questions(&self) -> Vec<(TransitionId, Level, Formula)> {
        let formula = |id, level| match level {
            L1 => Formula::reachable(Formula::Enabled(vec![id])),
            L3 => Formula::some_run(Formula::always(Formula::eventually(Formula::Fires(vec![id])))),
            _ => Formula::always(Formula::reachable(Formula::Enabled(vec![id]))),
        };
        let open = (0..self.ranges.len()).flat_map(|id| [(id, L1), (id, L3), (id, L4)]);
        open.filter(|&(id, level)| self.is_open(id, level)).map(|(id, level)| (id, level, formula(id, level))).collect()
    }
}

/// Markings such that every reachable one has at least the tokens of one of them. They follow the graph from the start,
/// and a step that a floor lacks the tokens for is taken from the least marking above it that has them.
fn floors(net: &Net, listing: &Listing, budget: &Budget) -> Result<BTreeSet<Marking>, Stop> {
    let is_below = |low: &Marking, high: &Marking| low.iter().zip(high).all(|(low, high)| low <= high);
    let mut floors = vec![Vec::<Marking>::new(); listing.len()];
    let mut open = VecDeque::from([(0, net.initial_marking().to_vec())]);
    while let Some((state, floor)) = open.pop_front() {
        budget.spend(20 + 2 * listing.places * floors[state].len())?;
        if floors[state].iter().any(|known| is_below(known, &floor)) {
            continue;
        }
        for (transition, to) in listing.steps(state) {
            budget.spend(30 + 2 * listing.places)?;
            let mut after = floor.clone();
            net.pre(transition).iter().for_each(|arc| after[arc.place] = after[arc.place].max(arc.weight));
            net.fire(&mut after, transition).map_err(|_| Stop::Overflow)?;
            open.push_back((to, after));
        }
        floors[state].retain(|known| !is_below(&floor, known));
        floors[state].push(floor);
    }
    Ok(floors.into_iter().flatten().collect())
}
