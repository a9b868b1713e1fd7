//! Turns boards into a report, with polished witnesses and a reason for each unknown.

use std::collections::BTreeMap;

use petrel_net::Unmodelled;

use super::scheduler::Outcome;
use super::soundness::Soundness;
use crate::Property::{self, *};
use crate::board::Board;
use crate::budget::Budget;
use crate::evidence::shorten::{polish, polish_goal};
use crate::implications::{last_resorts, not_live_by};
use crate::verdict::Finding;
use crate::{Class, Options, PlaceSets, Report, Stop, Verdict};

pub(super) struct Reporter<'a> {
    board: &'a Board,
    soundness: Option<&'a Soundness>,
    options: &'a Options,
    budget: Budget,
    verdicts: BTreeMap<Property, Finding>,
    goals: Vec<Option<Finding>>,
}

impl<'a> Reporter<'a> {
    pub fn new(board: &'a Board, soundness: Option<&'a Soundness>, options: &'a Options, budget: Budget) -> Self {
        Self { board, soundness, options, budget, verdicts: BTreeMap::new(), goals: vec![None; board.goals.len()] }
    }

    /// Takes over what is new on the board.
    pub fn polish(&mut self) {
        let (net, known) = (&self.board.net, self.board.known().clone());
        for (&property, finding) in &known.verdicts {
            let has_sequence = |finding: &Finding| finding.witness.sequence.is_some();
            if self.verdicts.get(&property).is_some_and(|old| has_sequence(old) == has_sequence(finding)) {
                continue;
            }
            let mut polished = finding.clone();
            // A deadlock's consequences tell the same story as the deadlock.
            let deadlock = self.verdicts.get(&DeadlockFree).filter(|deadlock| !deadlock.value);
            if let (Live | Reversible, false, Some(deadlock)) = (property, finding.value, deadlock) {
                if property == Live {
                    polished.witness = not_live_by(net, &deadlock.witness);
                } else {
                    polished.witness.sequence.clone_from(&deadlock.witness.sequence);
                    polished.witness.vector = None;
                }
            } else if self.options.shorten {
                polished = polish(net, property, finding, &self.budget);
            }
            self.verdicts.insert(property, polished);
        }
        for ((slot, finding), goal) in self.goals.iter_mut().zip(known.goals).zip(&self.board.goals) {
            if slot.is_none() {
                *slot = finding.map(|found| {
                    if self.options.shorten { polish_goal(net, goal, &found, &self.budget) } else { found }
                });
            }
        }
    }

    /// `outcome` is `None` while the engines are at work.
    pub fn report(&mut self, siphons: Option<&PlaceSets>, outcome: Option<&Outcome>) -> Report {
        self.polish();
        if let Some(finding) = self.soundness.and_then(|soundness| soundness.finding(outcome.is_some())) {
            self.verdicts.entry(Sound).or_insert(finding);
        }
        let known = self.board.known().clone();
        for (property, finding) in last_resorts(&known).filter(|_| outcome.is_some()) {
            self.verdicts.entry(property).or_insert(finding);
        }
        let verdict = |finding: Option<&Finding>, property| match finding {
            Some(finding) => finding.clone().into(),
            None => Verdict::unknown(self.reason(property, outcome)),
        };
        let applies = |property: &Property| *property != Sound || self.board.classes.contains(Class::Workflow);
        let asked = self.options.properties.iter().copied().filter(applies);
        Report {
            classes: self.board.classes.clone(),
            siphons: siphons.cloned().unwrap_or_default(),
            verdicts: asked.map(|property| (property, verdict(self.verdicts.get(&property), Some(property)))).collect(),
            goals: self.goals.iter().map(|finding| verdict(finding.as_ref(), None)).collect(),
            bounds: known.bounds,
            live: known.live,
            can_fire: known.can_fire,
            done: outcome.is_some(),
        }
    }

    fn reason(&self, property: Option<Property>, outcome: Option<&Outcome>) -> String {
        let Some(outcome) = outcome else { return "the analysis is still running".into() };
        let is_structural = matches!(property, Some(StructurallyBounded | Conservative | Consistent));
        let ended_early =
            [Stop::Cancelled, Stop::Time, Stop::Work].into_iter().find(|stop| outcome.stops.contains(stop));
        let gave_up = [Stop::Memory, Stop::Overflow].into_iter().find(|stop| outcome.stops.contains(stop));
        match (self.board.net.unmodelled(), ended_early, gave_up) {
            (Some(Unmodelled::Priorities), ..) if !is_structural => {
                "the net has priorities, which are not analysed".into()
            }
            (Some(_), ..) if !is_structural => "the net has stopwatch arcs, which are not analysed".into(),
            _ if property == Some(StructurallyBounded)
                && self.board.net.has_inhibitors()
                && self.verdicts.contains_key(&Conservative) =>
            {
                "the linear program finds no bound, but it cannot see the inhibitor arcs".into()
            }
            (_, Some(stop), Some(also)) => format!("{also}, then {stop}"),
            (_, Some(stop), _) | (_, _, Some(stop)) => stop.to_string(),
            _ if outcome.panicked => "an engine failed, which is a bug in Petrel".into(),
            _ => "no method decides this net".into(),
        }
    }
}
