//! Turns boards into a report, with polished witnesses and a reason for each unknown.

use std::collections::BTreeMap;
use std::sync::PoisonError;

use super::job::Outcome;
use super::questions::Route;
use super::report::Memory;
use super::{Findings, Options, Report};
use crate::board::{Knowledge, Range, Subject, as_loss, as_no_way_back, last_resorts};
use crate::budget::Budget;
use crate::polish::{Telling, polish, polish_goal, polish_peak};
use crate::query::Property::{self, *};
use crate::query::{
    Amount, Answer, Evidence, Fault, Finding, Integer, Quantity, Question, Unknown, Verdict, needs_whole_run,
};
use crate::structure::Class;

pub(super) struct Reporter<'a> {
    findings: &'a Findings,
    options: &'a Options,
    routes: Vec<Route>,
    budget: Budget,
    verdicts: BTreeMap<Property, Finding>,
    goals: Vec<Option<Finding>>,
    /// The goals whose run an earlier analysis has already shortened.
    is_short: Vec<bool>,
    /// For each sum that is settled, the run to its greatest value or its pump.
    peaks: Vec<Option<Evidence>>,
}

impl<'a> Reporter<'a> {
    pub fn new(findings: &'a Findings, options: &'a Options, routes: Vec<Route>, budget: Budget) -> Self {
        let goals = vec![None; findings.board.goals.len()];
        let peaks = vec![None; findings.board.sums.len()];
        Self {
            findings,
            options,
            routes,
            budget,
            verdicts: BTreeMap::new(),
            is_short: vec![false; goals.len()],
            goals,
            peaks,
        }
    }

    /// Keeps the witnesses of an earlier report on the same net, which the board has inherited, as they were shown.
    pub fn take_over(&mut self, old: &Report) {
        let known = self.findings.board.known();
        let is_fit =
            |property: Property| property == Sound || old.memory.is_polished && known.value(property).is_some();
        for (&property, verdict) in old.verdicts.iter().filter(|entry| is_fit(*entry.0)) {
            let finding = |(value, method)| Finding { value, method, evidence: verdict.evidence.clone() };
            self.verdicts.extend(verdict.value.zip(verdict.method).map(|found| (property, finding(found))));
        }
        self.is_short = known.goals.iter().map(|found| old.memory.is_polished && found.is_some()).collect();
    }

    /// Takes over what is new on the board. Polishing takes a while, so the board is not kept locked for it.
    pub fn polish(&mut self) {
        let board = &self.findings.board;
        let known = board.known();
        let has_sequence = |finding: &Finding| finding.evidence.sequence().is_some();
        let is_new = |(property, finding): &(&Property, &Finding)| {
            self.verdicts.get(property).is_none_or(|old| has_sequence(old) != has_sequence(finding))
        };
        let verdicts: Vec<_> = known.verdicts.iter().filter(is_new).map(|new| (*new.0, new.1.clone())).collect();
        let new_goals = (0..self.goals.len()).filter(|&goal| self.goals[goal].is_none());
        let goals: Vec<_> = new_goals.filter_map(|goal| Some((goal, known.goals[goal].clone()?))).collect();
        let new_peaks = (0..self.peaks.len()).filter(|&sum| self.options.shorten && self.peaks[sum].is_none());
        let peaks: Vec<_> =
            new_peaks.filter_map(|sum| Some((sum, amount(&known.sums[sum], false)?.evidence))).collect();
        drop(known);
        for (sum, evidence) in peaks.into_iter().filter(|(_, evidence)| evidence.sequence().is_some()) {
            self.peaks[sum] = Some(polish_peak(&board.net, &board.sums[sum], evidence, &self.budget));
        }
        for (property, finding) in verdicts {
            let polished = self.polished(property, finding);
            self.verdicts.insert(property, polished);
        }
        for (goal, finding) in goals {
            let shortened = |finding| polish_goal(&board.net, &board.goals[goal], finding, &self.budget);
            let finding = if self.options.shorten && !self.is_short[goal] { shortened(finding) } else { finding };
            board.known().goals[goal] = Some(finding.clone());
            self.goals[goal] = Some(self.with_whole_run(goal, &finding).unwrap_or(finding));
        }
    }

    /// Where the goal stands for a claim about each run, the way to it goes on into a fair loop.
    fn with_whole_run(&self, goal: usize, reached: &Finding) -> Option<Finding> {
        let (claim, value) = self.routes.iter().zip(&self.options.questions).find_map(|pair| match pair {
            (&Route::Goal { goal: own, holds_if }, Question::Holds(claim)) if own == goal => Some((claim, holds_if)),
            _ => None,
        })?;
        let (board, finding) = (&self.findings.board, Finding { value, ..reached.clone() });
        let telling = Telling { net: &board.net, fairness: &board.fairness, claim, finding, budget: &self.budget };
        let whole = needs_whole_run(claim, value).then(|| telling.continued())??;
        Some(Finding { value: reached.value, ..whole })
    }

    fn polished(&self, property: Property, finding: Finding) -> Finding {
        let net = &self.findings.board.net;
        // A deadlock's consequences tell the same story as the deadlock.
        let deadlock = self.verdicts.get(&DeadlockFree).filter(|deadlock| !deadlock.value && !finding.value);
        let inherited = deadlock.and_then(|deadlock| match property {
            Live => as_loss(net, &deadlock.evidence),
            Reversible => as_no_way_back(net, &deadlock.evidence),
            _ => None,
        });
        match inherited {
            Some(evidence) => finding.with(evidence),
            None if self.options.shorten => polish(net, property, finding, &self.budget),
            None => finding,
        }
    }

    /// `outcome` is `None` while the engines are at work.
    pub fn report(&mut self, outcome: Option<&Outcome>) -> Report {
        self.polish();
        let (board, soundness) = (&self.findings.board, self.findings.soundness.get());
        if let Some(finding) = soundness.and_then(|soundness| soundness.finding(outcome.is_some())) {
            self.verdicts.entry(Sound).or_insert(finding);
        }
        let workflow_faults = soundness.map(|soundness| soundness.faults()).unwrap_or_default();
        let known = board.known();
        for (property, finding) in outcome.map(|_| last_resorts(&board.net, &known)).unwrap_or_default() {
            self.verdicts.entry(property).or_insert(finding);
        }
        let view = View { reporter: self, known: &known, outcome, workflow_faults: &workflow_faults };
        let asked = self.options.properties.iter().copied().filter(|&property| view.applies(property));
        let crashes = outcome.into_iter().flat_map(|outcome| &outcome.faults);
        Report {
            classes: board.classes.clone(),
            siphons: self.findings.siphons.lock().unwrap_or_else(PoisonError::into_inner).clone(),
            verdicts: asked.map(|property| (property, view.property(property))).collect(),
            goals: (0..self.options.goals.len()).map(|goal| view.goal(goal)).collect(),
            answers: self.routes.iter().map(|&route| view.answer(route)).collect(),
            bounds: view.details(&known.bounds),
            live: view.details(&known.live),
            can_fire: view.details(&known.can_fire),
            faults: known.faults.iter().chain(&workflow_faults).chain(crashes).cloned().collect(),
            done: outcome.is_some(),
            memory: Memory {
                board: board.clone(),
                is_polished: self.options.shorten,
                has_siphons: self.options.siphons && outcome.is_some_and(|outcome| outcome.stops.is_empty()),
            },
        }
    }
}

/// What may be told at one moment.
struct View<'a> {
    reporter: &'a Reporter<'a>,
    known: &'a Knowledge,
    outcome: Option<&'a Outcome>,
    workflow_faults: &'a [Fault],
}

impl View<'_> {
    fn applies(&self, property: Property) -> bool {
        let board = &self.reporter.findings.board;
        match property {
            Sound => board.classes.contains(Class::Workflow),
            CanFinish => board.can_finish.is_some(),
            _ => true,
        }
    }

    fn withholds(&self, subject: Subject) -> bool {
        self.known.withholds(subject) || subject == Subject::Property(Sound) && !self.workflow_faults.is_empty()
    }

    fn details<T: Clone>(&self, for_each_node: &[Option<T>]) -> Vec<Option<T>> {
        if self.known.is_tainted { vec![None; for_each_node.len()] } else { for_each_node.to_vec() }
    }

    fn verdict(&self, subject: Subject, finding: Option<&Finding>) -> Verdict {
        match finding.filter(|_| !self.withholds(subject)) {
            Some(finding) => finding.clone().into(),
            None => self.why_unknown(subject).into(),
        }
    }

    fn property(&self, property: Property) -> Verdict {
        match self.reporter.findings.board.can_finish.filter(|_| property == CanFinish) {
            Some(claim) => self.claim(claim),
            None => self.verdict(Subject::Property(property), self.reporter.verdicts.get(&property)),
        }
    }

    fn claim(&self, claim: usize) -> Verdict {
        self.verdict(Subject::Claim(claim), self.known.claims[claim].as_ref())
    }

    fn goal(&self, goal: usize) -> Verdict {
        self.verdict(Subject::Goal(goal), self.reporter.goals[goal].as_ref())
    }

    fn answer(&self, route: Route) -> Answer {
        Answer::Verdict(match route {
            Route::Property(property) if self.applies(property) => self.property(property),
            Route::Property(_) | Route::BadFormula => Unknown::NotApplicable.into(),
            Route::Goal { goal, holds_if } => {
                let verdict = self.goal(goal);
                Verdict { value: verdict.value.map(|is_reached| is_reached == holds_if), ..verdict }
            }
            Route::Claim(claim) => self.claim(claim),
            Route::Sum { sum, is_negated } => {
                let found = amount(&self.known.sums[sum], is_negated).filter(|_| !self.withholds(Subject::Sum(sum)));
                let polished = self.reporter.peaks[sum].clone();
                let found = found.map(|found| Amount { evidence: polished.unwrap_or(found.evidence), ..found });
                return Answer::Amount(found.unwrap_or_else(|| self.why_unknown(Subject::Sum(sum)).into()));
            }
            Route::BadSum => return Answer::Amount(Unknown::NotApplicable.into()),
        })
    }

    fn why_unknown(&self, subject: Subject) -> Unknown {
        if self.withholds(subject) {
            return Unknown::Internal;
        }
        let Some(outcome) = self.outcome else { return Unknown::Running };
        let net = &self.reporter.findings.board.net;
        // The three programs run in turn, so an answer to a later one shows that this one has been solved.
        let is_beyond_the_program =
            subject == Subject::Property(StructurallyBounded) && self.known.verdicts.contains_key(&Conservative);
        let is_structural = matches!(subject, Subject::Property(property) if property.is_structural());
        // Priorities that the net holds are honoured by the searches, though not by the linear program or for soundness.
        let is_honoured = !net.priorities().is_empty() && !is_structural && subject != Subject::Property(Sound);
        match (net.unmodelled().filter(|_| !is_honoured), outcome.stopped()) {
            _ if is_beyond_the_program && net.has_inhibitors() => Unknown::InhibitorsUnseen,
            (Some(feature), _) if is_beyond_the_program || !is_structural => Unknown::Unmodelled(feature),
            (_, Some(stopped)) => stopped,
            _ if !outcome.faults.is_empty() => Unknown::Internal,
            _ => Unknown::NoMethod,
        }
    }
}

/// The answer, where the range has closed.
fn amount(range: &Range, is_negated: bool) -> Option<Amount> {
    if let Some((method, pump)) = range.endless.clone() {
        let value = Some(Quantity::Unbounded);
        return Some(Amount { value, method: Some(method), evidence: pump, limit: Evidence::Trusted, unknown: None });
    }
    let (floor, ceiling) = range.floor.clone().zip(range.ceiling.clone()).filter(|_| range.is_settled())?;
    let greatest = Integer::from(floor.value);
    let value = Some(Quantity::Exactly(if is_negated { Integer(-greatest.0) } else { greatest }));
    Some(Amount {
        value,
        method: Some(ceiling.method),
        evidence: floor.evidence,
        limit: ceiling.evidence,
        unknown: None,
    })
}
