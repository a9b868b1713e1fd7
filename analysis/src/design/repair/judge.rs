//! Analyses candidates. Each analysis runs on one thread with a fixed amount of work, so it ends the same way on every
//! run unless the time of the whole call runs out.

use std::cell::{Cell, OnceCell};

use petrel_net::{Condition, Net};

use super::{NewPlace, Repair, RepairGoal, RepairRequest};
use crate::budget::{Budget, Log};
use crate::query::{Stop, enabled};
use crate::tuning::repair::{ANALYSIS_EFFORT, EFFORT_GROWTH, MOST_ROUNDS, SIPHONS_EFFORT};
use crate::{Limits, Options, Property, Report, Verdict, Witness, analyse, transition_semiflows};

/// To set up an analysis takes about this much work, which no engine counts.
const SETTING_UP: u64 = 10_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    Works,
    /// The goal is missed.
    Fails(Box<Witness>),
    /// The goal is met, but something that the net could do is lost.
    Harms,
    Unknown,
}

pub(super) struct Judge<'a> {
    pub net: &'a Net,
    pub request: RepairRequest,
    /// For the work between the analyses, and for the time of the whole call.
    pub budget: Budget,
    /// The caller's limit on the work of each analysis.
    work: Option<u64>,
    round: u32,
    log: Log,
    analyses: Cell<u64>,
    /// What [`spent`](Self::spent) may come to in the present search.
    ceiling: Cell<u64>,
    has_given_up: Cell<bool>,
    could_fire: OnceCell<Vec<Option<bool>>>,
    progress: OnceCell<Option<Property>>,
}

impl<'a> Judge<'a> {
    pub fn new(net: &'a Net, request: &RepairRequest, limits: &Limits) -> Self {
        let mut request = request.clone();
        request.uncontrollable.sort_unstable();
        request.uncontrollable.dedup();
        request.fixed.sort_unstable();
        Self {
            net,
            request,
            budget: Budget::new(&Limits { work: None, ..limits.clone() }),
            work: limits.work,
            round: 0,
            log: limits.log.fork(),
            analyses: Cell::new(0),
            ceiling: Cell::new(u64::MAX),
            has_given_up: Cell::new(false),
            could_fire: OnceCell::new(),
            progress: OnceCell::new(),
        }
    }

    /// Whether the whole call is cancelled or out of time.
    pub fn is_stopped(&self) -> bool {
        self.budget.is_stopped()
    }

    /// Whether the present search must end.
    pub fn is_spent(&self) -> bool {
        let is_spent = self.spent() >= self.ceiling.get() || self.is_stopped();
        self.has_given_up.set(self.has_given_up.get() || is_spent);
        is_spent
    }

    fn spent(&self) -> u64 {
        self.log.work() + SETTING_UP * self.analyses.get()
    }

    fn scaled(&self, effort: u64) -> u64 {
        effort.saturating_mul(EFFORT_GROWTH.pow(self.round))
    }

    /// Runs a search whose analyses together may take so much work, and tells whether all of them were decided.
    pub fn search<T>(&self, effort: u64, search: impl FnOnce() -> T) -> (T, bool) {
        let outer = self.ceiling.replace(self.spent().saturating_add(self.scaled(effort)));
        let had_given_up = self.has_given_up.replace(false);
        let found = search();
        self.ceiling.set(outer);
        (found, !self.has_given_up.replace(had_given_up || self.has_given_up.get()))
    }

    /// Runs work that is no analysis. `None` where it takes more than so much, or is stopped in any other way.
    pub fn attempt<T>(&self, effort: u64, job: impl FnOnce() -> Result<T, Stop>) -> Option<T> {
        let result = self.budget.within(self.scaled(effort), job);
        self.has_given_up.set(self.has_given_up.get() || matches!(result, Ok(None) | Err(Stop::Memory)));
        result.ok().flatten()
    }

    /// Allows more work for everything, where that could change a result.
    pub fn try_harder(&mut self) -> bool {
        let is_worth_it = self.has_given_up.get() && self.work.is_none() && self.round + 1 < MOST_ROUNDS;
        if is_worth_it {
            self.round += 1;
            (self.has_given_up, self.could_fire, self.progress) = Default::default();
        }
        is_worth_it
    }

    pub fn has_given_up(&self) -> bool {
        self.has_given_up.get()
    }

    pub fn of(&self, repair: &Repair) -> Outcome {
        repair.apply_unnamed(self.net).map_or(Outcome::Unknown, |changed| self.of_net(&changed))
    }

    pub fn of_net(&self, changed: &Net) -> Outcome {
        self.keeping(changed, true)
    }

    /// Without `keeps_progress`, the changed net may lose its [`progress`](Self::progress).
    pub fn keeping(&self, changed: &Net, keeps_progress: bool) -> Outcome {
        let verdict = self.verdict(changed);
        match verdict.value {
            None => return Outcome::Unknown,
            Some(false) => return Outcome::Fails(Box::new(verdict.witness)),
            Some(true) => {}
        }
        let kept = keeps_progress.then(|| self.progress()).flatten();
        let fires_all = |property| matches!(property, Some(Property::Live | Property::Sound));
        let harmless = match kept.map_or(Some(true), |kept| self.value(changed, kept)) {
            Some(true) if !fires_all(self.request.property()) && !fires_all(kept) => {
                self.kills(changed).map(|kills| !kills)
            }
            still_holds => still_holds,
        };
        harmless.map_or(Outcome::Unknown, |harmless| if harmless { Outcome::Works } else { Outcome::Harms })
    }

    /// Whether the net meets the goal.
    pub fn verdict(&self, net: &Net) -> Verdict {
        let verdict = match &self.request.goal {
            RepairGoal::Property(property) => {
                self.analyse(net, &[*property], Vec::new()).and_then(|mut report| report.verdicts.remove(property))
            }
            RepairGoal::Always(condition) => {
                let breach =
                    self.analyse(net, &[], vec![condition.negated()]).and_then(|mut report| report.goals.pop());
                breach.map(|breach| Verdict { value: breach.value.map(|is_reached| !is_reached), ..breach })
            }
        };
        verdict.unwrap_or_default()
    }

    /// Whether the arcs rule the property out at every marking. A bounded run that never ends has a cycle, which needs
    /// a T-semiflow, and a live one needs every transition in it. A monitor only takes runs away.
    pub fn is_hopeless(&self) -> bool {
        let lacks_cycle = match self.request.property() {
            Some(Property::Live) => self.value(self.net, Property::Consistent) == Some(false),
            Some(Property::DeadlockFree) => {
                let cycles = transition_semiflows(self.net, &self.limits());
                cycles.complete && cycles.minimal.is_empty()
            }
            _ => false,
        };
        lacks_cycle && self.value(self.net, Property::StructurallyBounded) == Some(true)
    }

    /// Whether a transition that may have been able to fire no longer can.
    pub fn kills(&self, changed: &Net) -> Option<bool> {
        let now = self.can_fire(changed);
        let could_fire = |transition: &usize| {
            self.could_fire.get_or_init(|| self.search(u64::MAX, || self.can_fire(self.net)).0)[*transition]
                != Some(false)
        };
        let at_risk: Vec<_> = changed.transition_ids().filter(|&t| now[t] != Some(true)).filter(could_fire).collect();
        if at_risk.iter().any(|&t| now[t] == Some(false)) { Some(true) } else { at_risk.is_empty().then_some(false) }
    }

    /// What a limit on the markings must not cost: the strongest kind of progress that the net is not proved to lack.
    pub fn progress(&self) -> Option<Property> {
        use Property::{Bounded, CanFinish, DeadlockFree, Live, Sound};
        let wishes: &[Property] = match self.request.property() {
            Some(Bounded) => &[Live, DeadlockFree],
            Some(_) => &[],
            None if self.request.ends.is_some() => &[CanFinish],
            None if super::monitors::is_started_workflow(self.net) => &[Sound],
            None => &[Live, DeadlockFree],
        };
        let strongest = || wishes.iter().copied().find(|&wish| self.value(self.net, wish) != Some(false));
        *self.progress.get_or_init(|| self.search(u64::MAX, strongest).0)
    }

    pub fn takes_from_uncontrollable(&self, place: &NewPlace) -> bool {
        let is_uncontrollable = |transition| self.request.uncontrollable.binary_search(transition).is_ok();
        place.effects.iter().any(|(transition, change)| *change < 0 && is_uncontrollable(transition))
    }

    /// Drops places while the repair works without one, and tells whether each that is left is proved to be needed.
    pub fn without_needless(
        &self,
        mut places: Vec<NewPlace>,
        repair: fn(Vec<NewPlace>) -> Repair,
    ) -> (Vec<NewPlace>, bool) {
        // To drop one place can make another needless, so the last pass is one that drops none.
        let (is_minimal, _) = self.search(SIPHONS_EFFORT, || {
            loop {
                let (before, mut is_minimal) = (places.len(), true);
                for position in (0..before).rev() {
                    let mut fewer = places.clone();
                    fewer.remove(position);
                    match (!fewer.is_empty()).then(|| self.of(&repair(fewer.clone()))) {
                        Some(Outcome::Works) => places = fewer,
                        Some(Outcome::Unknown) => is_minimal = false,
                        _ => {}
                    }
                }
                if places.len() == before {
                    return is_minimal;
                }
            }
        });
        (places, is_minimal)
    }

    pub fn value(&self, net: &Net, property: Property) -> Option<bool> {
        self.analyse(net, &[property], Vec::new())?.value(property)
    }

    pub fn witness_against(&self, net: &Net, property: Property) -> Option<Witness> {
        let verdict = self.analyse(net, &[property], Vec::new())?.verdicts.remove(&property)?;
        (verdict.value == Some(false)).then_some(verdict.witness)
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
        if self.is_spent() {
            return None;
        }
        let ends = self.request.ends.clone().filter(|_| properties.contains(&Property::CanFinish));
        let report = analyse(net, &Options { goals, ends, threads: 1, ..Options::only(properties, &self.limits()) });
        self.analyses.set(self.analyses.get() + 1);
        let is_open = report.verdicts.values().chain(&report.goals).any(|verdict| verdict.value.is_none());
        self.has_given_up.set(self.has_given_up.get() || is_open);
        Some(report)
    }

    fn limits(&self) -> Limits {
        let left = self.ceiling.get().saturating_sub(self.spent());
        let work = self.work.unwrap_or_else(|| self.scaled(ANALYSIS_EFFORT)).min(left);
        Limits { work: Some(work), log: self.log.clone(), ..self.budget.meter().remaining() }
    }
}
