//! Few constraints that together forbid every bad marking and no good one (after Chen, Li, Khalgui and Mosbahi, "Design
//! of a maximally permissive liveness-enforcing Petri net supervisor for flexible manufacturing systems").
//!
//! A sample of the bad markings is sorted into groups: each joins the first group that one constraint can still forbid
//! as a whole. Bad markings that the constraints miss join the sample. To sort again, group by group in another order,
//! never makes more groups and often makes fewer.

use fastrand::Rng;
use petrel_net::{Condition, Marking, Net, Tokens};

use super::separate::{Separator, Tangle};
use crate::budget::Budget;
use crate::design::repair::Constraint;
use crate::design::repair::constraint::all_hold;
use crate::engines::symbolic::regions::{Region, Regions};
use crate::query::Stop;
use crate::tuning::repair::{MOST_REGROUPINGS, REGROUPING_EFFORT, SAMPLE};

/// A bad marking that no constraint forbids without one of these good ones.
pub(super) struct Enclosed {
    pub bad: Marking,
    pub good: Vec<Marking>,
}

/// Positions in the sample.
type Group = Vec<usize>;

pub(super) struct Cover<'a> {
    net: &'a Net,
    separator: Separator<'a>,
    budget: &'a Budget,
    sample: Vec<Marking>,
    /// For each marking of the sample, the sets with it that no one constraint forbids.
    clashes: Vec<Vec<Group>>,
}

impl<'a> Cover<'a> {
    pub fn new(net: &'a Net, separator: Separator<'a>, budget: &'a Budget) -> Self {
        Self { net, separator, budget, sample: Vec::new(), clashes: Vec::new() }
    }

    pub fn of(mut self, regions: &mut Regions, bad: Region) -> Result<Result<Vec<Constraint>, Enclosed>, Stop> {
        let (mut order, mut rng) = (self.add_to_sample(regions, bad)?, Rng::with_seed(1));
        let (mut best, mut regroupings, mut deadline) = (None::<Vec<Constraint>>, 0, u64::MAX);
        loop {
            let mut groups = match self.first_fit(order)? {
                Ok(groups) => groups,
                Err(enclosed) => return Ok(Err(enclosed)),
            };
            let mut missed = Vec::new();
            if best.as_ref().is_none_or(|best| groups.len() < best.len()) {
                let mut constraints = Vec::new();
                for group in &groups {
                    constraints.extend(self.separate(group, true)?.ok());
                }
                let allowed = regions.select(bad, &all_hold(&constraints))?;
                missed = self.add_to_sample(regions, allowed)?;
                if missed.is_empty() {
                    deadline = deadline.min(self.budget.spent().saturating_add(REGROUPING_EFFORT));
                    best = Some(constraints);
                }
            }
            let is_over = regroupings == MOST_REGROUPINGS || self.budget.spent() > deadline;
            if let Some(best) = best.take_if(|best| is_over || best.len() <= self.least_groups()) {
                return Ok(Ok(best));
            }
            if missed.is_empty() {
                regroupings += 1;
                rng.shuffle(&mut groups);
                groups.iter_mut().for_each(|group| rng.shuffle(group));
            }
            order = [groups.concat(), missed].concat();
        }
    }

    /// Takes markings with the fewest tokens in the places that start empty, none of which covers another there. A
    /// constraint with positive weights on those places that forbids them forbids all that cover them.
    fn add_to_sample(&mut self, regions: &mut Regions, mut bad: Region) -> Result<Group, Stop> {
        let (first, start) = (self.sample.len(), self.net.initial_marking());
        let weights: Vec<_> = start.iter().map(|&tokens| -Tokens::from(tokens == 0)).collect();
        while !bad.is_empty() && self.sample.len() < first + SAMPLE {
            let (_, lowest) = regions.landscape(bad)?.peak(&weights, self.budget)?;
            let busy = self.net.place_ids().filter(|&place| start[place] == 0 && lowest[place] > 0);
            let covers = Condition::All(busy.map(|place| Condition::at_least(place, lowest[place])).collect());
            let covering = regions.select(bad, &covers)?;
            bad = regions.minus(bad, covering)?;
            self.sample.push(lowest);
            self.clashes.push(Vec::new());
        }
        Ok((first..self.sample.len()).collect())
    }

    fn separate(&mut self, group: &[usize], tidies: bool) -> Result<Result<Constraint, Tangle>, Stop> {
        self.separator.separate(&group.iter().map(|&member| &self.sample[member]).collect::<Vec<_>>(), tidies)
    }

    fn first_fit(&mut self, mut waiting: Vec<usize>) -> Result<Result<Vec<Group>, Enclosed>, Stop> {
        let mut groups = Vec::new();
        while !waiting.is_empty() {
            let (mut group, mut constraint) = (Group::new(), None::<Constraint>);
            let mut is_member = vec![false; self.sample.len()];
            for newcomer in std::mem::take(&mut waiting) {
                self.budget.spend(self.net.places().len() + 4 * self.clashes[newcomer].len())?;
                group.push(newcomer);
                is_member[newcomer] = true;
                if constraint.as_ref().is_some_and(|constraint| constraint.forbids(&self.sample[newcomer])) {
                    continue;
                }
                let is_there = |clash: &Group| clash.iter().all(|&member| is_member[member]);
                if !self.clashes[newcomer].iter().any(is_there) {
                    match self.separate(&group, false)? {
                        Ok(wider) => {
                            constraint = Some(wider);
                            continue;
                        }
                        Err(Tangle { bad, good }) if bad.len() <= 1 => {
                            return Ok(Err(Enclosed { bad: self.sample[newcomer].clone(), good }));
                        }
                        Err(tangle) => {
                            let clash: Group = tangle.bad.iter().map(|&at| group[at]).collect();
                            clash.iter().for_each(|&member| self.clashes[member].push(clash.clone()));
                        }
                    }
                }
                waiting.extend(group.pop());
                is_member[newcomer] = false;
            }
            groups.push(group);
        }
        Ok(Ok(groups))
    }

    /// A number of groups that is known to be needed: markings that clash in pairs each need their own.
    fn least_groups(&self) -> usize {
        let clash = |a: usize, b: usize| self.clashes[a].iter().any(|clash| clash.len() == 2 && clash.contains(&b));
        let mut apart = Group::new();
        for member in 0..self.sample.len() {
            if apart.iter().all(|&other| clash(member, other)) {
                apart.push(member);
            }
        }
        apart.len().max(1 + usize::from(self.clashes.iter().any(|clashes| !clashes.is_empty())))
    }
}
