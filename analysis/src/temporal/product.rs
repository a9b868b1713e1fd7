//! Fair accepting cycles in a listed part of the product of the markings and an automaton.
//!
//! A component that passes over a strongly fair group may still hold a fair cycle, which then avoids the markings that
//! enable the group. Those are taken out and the rest is split again (Emerson and Lei, "Modalities for model checking:
//! branching time logic strikes back", 1987). Each round rids a part of a group, so the cost is at most the number of
//! steps times one more than the number of strongly fair groups. Weak fairness needs no second round.

use std::collections::VecDeque;

use super::components::Components;
use super::groups::{Groups, Tally};
use super::position::{Firing, transition_of};
use super::run::{Run, Tail};
use crate::budget::Budget;
use crate::query::Stop;

#[derive(Clone, Copy)]
pub(super) struct Step {
    pub to: u32,
    pub firing: Firing,
    pub postponed: u64,
}

pub(super) struct Product<'a> {
    pub groups: &'a Groups,
    /// Where each node's steps start, and where the last one's end.
    pub first: Vec<u32>,
    pub steps: Vec<Step>,
    /// For each node, the set of groups that its marking enables.
    pub enabled: Vec<u64>,
}

/// For each node, the number of a strongly connected part in which the cycle through all steps accepts and is fair.
pub(super) struct FairParts(Vec<u32>);

impl FairParts {
    const NONE: u32 = u32::MAX;

    pub fn hold(&self, node: u32) -> bool {
        self.0[node as usize] != Self::NONE
    }
}

/// For each node that a breadth-first search has reached, the node and the step before it.
type Trail = Vec<Option<(u32, u32)>>;

impl Product<'_> {
    /// The bytes that the searches here need for each node.
    pub const NODE_BYTES: usize = 64;

    pub fn nodes(&self) -> usize {
        self.first.len() - 1
    }

    #[inline]
    pub fn steps_from(&self, node: u32) -> &[Step] {
        &self.steps[self.first[node as usize] as usize..self.first[node as usize + 1] as usize]
    }

    #[inline]
    fn enabled_at(&self, node: u32) -> &[u64] {
        &self.enabled[node as usize * self.groups.words()..][..self.groups.words()]
    }

    /// Every fair accepting cycle through the `candidates` alone lies in one of the parts.
    pub fn fair_parts(&self, candidates: Vec<u32>, budget: &Budget) -> Result<FairParts, Stop> {
        let mut parts = vec![FairParts::NONE; self.nodes()];
        let mut is_member = vec![false; self.nodes()];
        let mut components = Components::new(self.nodes());
        let successors = |node| self.steps_from(node).iter().map(|step| step.to);
        let mut open = vec![candidates];
        while let Some(among) = open.pop() {
            components.split(&among, successors, budget, |members| {
                if matches!(*members, [only] if successors(only).all(|next| next != only)) {
                    return Ok(());
                }
                members.iter().for_each(|&node| is_member[node as usize] = true);
                let mut tally = Tally::new(self.groups);
                for &node in members {
                    budget.spend(2 + self.groups.words() + 2 * self.steps_from(node).len())?;
                    tally.visit(self.enabled_at(node));
                    let inside = self.steps_from(node).iter().filter(|step| is_member[step.to as usize]);
                    inside.for_each(|step| tally.take(self.groups, step.firing, step.postponed));
                }
                members.iter().for_each(|&node| is_member[node as usize] = false);
                if tally.is_fair(self.groups) {
                    members.iter().for_each(|&node| parts[node as usize] = members[0]);
                } else if tally.is_weakly_fair() {
                    let may_stay = |&node: &u32| !tally.must_avoid(self.groups, self.enabled_at(node));
                    open.push(members.iter().copied().filter(may_stay).collect());
                }
                Ok(())
            })?;
        }
        Ok(FairParts(parts))
    }

    /// A shortest way from node 0 to a fair part, and a short fair cycle there.
    pub fn lasso(&self, parts: &FairParts, budget: &Budget) -> Result<Option<Run>, Stop> {
        let mut trail = vec![None; self.nodes()];
        let stem = match parts.hold(0) {
            true => Some(Vec::new()),
            false => self.way(0, |_| true, |step| parts.hold(step.to), &mut trail, budget)?,
        };
        let Some(stem) = stem else { return Ok(None) };
        let entry = stem.last().map_or(0, |step| step.to);
        let inside = |step: &Step| parts.0[step.to as usize] == parts.0[entry as usize];
        let (mut cycle, mut tally, mut node) = (Vec::new(), Tally::new(self.groups), entry);
        tally.visit(self.enabled_at(entry));
        // The way home may enable a strongly fair group, and then the cycle goes on to fire it.
        while node != entry || !tally.is_fair(self.groups) {
            let is_complete = tally.is_fair(self.groups);
            let is_wanted = |step: &Step| match is_complete {
                true => step.to == entry,
                false => tally.gains(self.groups, step.firing, step.postponed, self.enabled_at(step.to)),
            };
            let way = self.way(node, inside, is_wanted, &mut trail, budget)?;
            for step in way.expect("a fair part has a step for all that a cycle in it can lack") {
                tally.take(self.groups, step.firing, step.postponed);
                tally.visit(self.enabled_at(step.to));
                node = step.to;
                cycle.push(step);
            }
        }
        let fired = |steps: Vec<Step>| steps.iter().filter_map(|step| transition_of(step.firing)).collect();
        Ok(Some(Run { stem: fired(stem), tail: Tail::Loop(fired(cycle)) }))
    }

    /// The fewest allowed steps that end with a wanted one. The trail is empty before and after.
    fn way(
        &self,
        start: u32,
        is_allowed: impl Fn(&Step) -> bool,
        is_wanted: impl Fn(&Step) -> bool,
        trail: &mut Trail,
        budget: &Budget,
    ) -> Result<Option<Vec<Step>>, Stop> {
        let (mut open, mut reached, mut way) = (VecDeque::from([start]), Vec::new(), None);
        while let Some(node) = open.pop_front() {
            budget.spend(4 + (4 + self.groups.words()) * self.steps_from(node).len())?;
            if let Some(&last) = self.steps_from(node).iter().find(|step| is_allowed(step) && is_wanted(step)) {
                let back = std::iter::successors(trail[node as usize], |&(before, _)| trail[before as usize]);
                let mut steps: Vec<_> = [last].into_iter().chain(back.map(|(_, at)| self.steps[at as usize])).collect();
                steps.reverse();
                way = Some(steps);
                break;
            }
            for (step, at) in self.steps_from(node).iter().zip(self.first[node as usize]..) {
                if step.to != start && trail[step.to as usize].is_none() && is_allowed(step) {
                    trail[step.to as usize] = Some((node, at));
                    open.push_back(step.to);
                    reached.push(step.to);
                }
            }
        }
        reached.into_iter().for_each(|node| trail[node as usize] = None);
        Ok(way)
    }
}
