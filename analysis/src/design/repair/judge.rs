//! Analyses candidates, within one call's limits.

use std::cell::OnceCell;

use petrel_net::{Condition, Net};

use super::Repair;
use crate::budget::Budget;
use crate::design::share_of;
use crate::query::enabled;
use crate::{Limits, Options, Property, Report, Witness, analyse, transition_semiflows};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    Works,
    /// The property does not hold.
    Fails(Box<Witness>),
    /// The property holds, but something that the net could do is lost.
    Harms,
    Unknown,
}

pub(super) struct Judge<'a> {
    pub net: &'a Net,
    pub property: Property,
    /// For the work between the analyses, and for the time of the whole call.
    pub budget: Budget,
    /// The limit on work, which is for each analysis.
    work: Option<u64>,
    could_fire: OnceCell<Vec<Option<bool>>>,
    kept: OnceCell<Option<Property>>,
}

impl<'a> Judge<'a> {
    pub fn new(net: &'a Net, property: Property, limits: &Limits) -> Self {
        let budget = Budget::new(&Limits { work: None, ..limits.clone() });
        Self { net, property, budget, work: limits.work, could_fire: OnceCell::new(), kept: OnceCell::new() }
    }

    pub fn is_stopped(&self) -> bool {
        self.budget.is_stopped()
    }

    pub fn of(&self, repair: &Repair) -> Outcome {
        if self.is_stopped() {
            return Outcome::Unknown;
        }
        repair.apply_unnamed(self.net).map_or(Outcome::Unknown, |changed| self.of_net(&changed))
    }

    pub fn of_net(&self, changed: &Net) -> Outcome {
        let Some(mut report) = self.analyse(changed, &[self.property], Vec::new()) else { return Outcome::Unknown };
        let verdict = report.verdicts.remove(&self.property).unwrap_or_default();
        let harmless = match verdict.value {
            None => return Outcome::Unknown,
            Some(false) => return Outcome::Fails(Box::new(verdict.witness)),
            Some(true) if self.property == Property::Live => Some(true),
            Some(true) => match self.kept().map_or(Some(true), |kept| self.value(changed, kept)) {
                Some(true) if self.kept() != Some(Property::Live) => self.kills(changed).map(|kills| !kills),
                still_holds => still_holds,
            },
        };
        harmless.map_or(Outcome::Unknown, |harmless| if harmless { Outcome::Works } else { Outcome::Harms })
    }

    /// Whether the arcs rule the property out at every marking. A bounded run that never ends has a cycle, which needs
    /// a T-semiflow, and a live one needs every transition in it. A monitor only takes runs away.
    pub fn is_hopeless(&self) -> bool {
        let lacks_cycle = match self.property {
            Property::Live => self.value(self.net, Property::Consistent) == Some(false),
            Property::DeadlockFree => {
                let cycles = transition_semiflows(self.net, &self.share());
                cycles.complete && cycles.minimal.is_empty()
            }
            _ => false,
        };
        lacks_cycle && self.value(self.net, Property::StructurallyBounded) == Some(true)
    }

    /// Whether a transition that may have been able to fire no longer can.
    pub fn kills(&self, changed: &Net) -> Option<bool> {
        let now = self.can_fire(changed);
        let could_fire =
            |transition: &usize| self.could_fire.get_or_init(|| self.can_fire(self.net))[*transition] != Some(false);
        let at_risk: Vec<_> = changed.transition_ids().filter(|&t| now[t] != Some(true)).filter(could_fire).collect();
        if at_risk.iter().any(|&t| now[t] == Some(false)) { Some(true) } else { at_risk.is_empty().then_some(false) }
    }

    /// What a bound must not cost: the strongest kind of progress that the net is not proved to lack.
    fn kept(&self) -> Option<Property> {
        *self.kept.get_or_init(|| {
            let wishes = [Property::Live, Property::DeadlockFree].into_iter();
            wishes
                .filter(|_| self.property == Property::Bounded)
                .find(|&wish| self.value(self.net, wish) != Some(false))
        })
    }

    fn value(&self, net: &Net, property: Property) -> Option<bool> {
        self.analyse(net, &[property], Vec::new())?.value(property)
    }

    fn can_fire(&self, net: &Net) -> Vec<Option<bool>> {
        let all = |known| vec![known; net.transitions().len()];
        let Some(report) = self.analyse(net, &[Property::QuasiLive], Vec::new()) else { return all(None) };
        if report.value(Property::QuasiLive) == Some(true) {
            return all(Some(true));
        }
        // One dead transition settles quasi-liveness, so the others are asked for one by one.
        let mut known = report.can_fire;
        let open: Vec<_> = net.transition_ids().filter(|&transition| known[transition].is_none()).collect();
        let goals = open.iter().map(|&transition| enabled(net, transition)).collect();
        let answers = self.analyse(net, &[], goals).map(|report| report.goals).unwrap_or_default();
        open.into_iter().zip(answers).for_each(|(transition, answer)| known[transition] = answer.value);
        known
    }

    fn analyse(&self, net: &Net, properties: &[Property], goals: Vec<Condition>) -> Option<Report> {
        if self.is_stopped() {
            return None;
        }
        Some(analyse(net, &Options { goals, threads: 1, ..Options::only(properties, &self.share()) }))
    }

    fn share(&self) -> Limits {
        Limits { work: self.work, ..share_of(&self.budget) }
    }
}
