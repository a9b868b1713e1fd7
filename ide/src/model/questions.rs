//! What a text asks the analysis, and which answer belongs to which claim.
//!
//! The questions come in this order: the formulas, the `ask`s, whether the net can stop outside its declared ends, and
//! whether the left side of each `leads_to` can hold.

use petrel_analysis::{Amount, Answer, Class, Limits, Options, Property, Question, Report, Verdict};
use petrel_net::{Condition, Fairness, Formula};
use petrel_syntax::{Ask, Claim, Document, Expectation, Extreme, Premise};

use super::Model;

/// They only serve a warning, and must not crowd out the claims themselves.
const MOST_PREMISES: usize = 200;

/// What to decide, where that is not everything.
#[derive(Clone, Debug, Default)]
pub struct Selection {
    pub properties: Vec<Property>,
    /// Whether to judge the claims and answer the `ask`s.
    pub claims: bool,
}

/// What a text asks about its net. Two texts with the same net and questions share an analysis.
#[derive(PartialEq)]
pub struct Asked {
    /// `None` for all of them, with the siphons.
    properties: Option<Vec<Property>>,
    /// For each `always` and `reachable` in order, the markings that would settle it.
    goals: Vec<Condition>,
    questions: Vec<Question>,
    fairness: Vec<Fairness>,
    ends: Option<Condition>,
}

impl Asked {
    pub fn options(&self, limits: &Limits) -> Options {
        let mut options = Options::default();
        (options.limits, options.goals, options.questions) =
            (limits.clone(), self.goals.clone(), self.questions.clone());
        (options.fairness, options.ends) = (self.fairness.clone(), self.ends.clone());
        if let Some(properties) = &self.properties {
            (options.properties, options.siphons) = (properties.clone(), false);
        }
        options
    }
}

/// An expectation with what is known about it.
pub struct Judgement<'a> {
    pub document: &'a Document,
    pub expectation: &'a Expectation,
    /// Whether the claim is met.
    pub value: Option<bool>,
    /// The verdict behind it. A claim about a class has none, nor has `sound` in a net that is no workflow.
    pub verdict: Option<&'a Verdict>,
}

impl Model {
    /// The claims that are to be judged.
    pub fn claims(&self) -> &[Expectation] {
        if self.only.as_ref().is_none_or(|only| only.claims) { &self.document.expectations } else { &[] }
    }

    fn asks(&self) -> &[Ask] {
        if self.only.as_ref().is_none_or(|only| only.claims) { &self.document.asks } else { &[] }
    }

    fn formulas(&self) -> impl Iterator<Item = &Formula> {
        self.claims().iter().filter_map(|claim| claim.formula.as_ref())
    }

    /// The ends, where a dead marking outside them is to be sought.
    fn ends_to_check(&self) -> Option<&Condition> {
        let wants_deadlocks = self.only.as_ref().is_none_or(|only| only.properties.contains(&Property::DeadlockFree));
        self.document.ends.as_ref().filter(|_| wants_deadlocks)
    }

    fn premises(&self) -> impl Iterator<Item = (&Expectation, &Premise)> {
        let all = self.claims().iter().flat_map(|claim| claim.premises.iter().map(move |premise| (claim, premise)));
        all.take(MOST_PREMISES)
    }

    /// The properties that claims name.
    pub fn claimed_properties(&self) -> Vec<Property> {
        let is_claimed = |property: &Property| {
            self.claims().iter().any(|one| matches!(one.claim, Claim::Property { name, .. } if name == property.name()))
        };
        Property::ALL.iter().copied().filter(is_claimed).collect()
    }

    pub fn asked(&self) -> Asked {
        let goal = |expectation: &Expectation| match &expectation.claim {
            Claim::Property { .. } => None,
            Claim::Always(condition) => Some(condition.negated()),
            Claim::Reachable(condition) => Some(condition.clone()),
        };
        let number = |ask: &Ask| match ask.extreme {
            Extreme::Min => Question::Least(ask.sum.clone()),
            _ => Question::Most(ask.sum.clone()),
        };
        let can_hold = |formula| Question::Holds(Formula::reachable(formula));
        let stuck = |ends: &Condition| Formula::All(vec![Formula::Deadlock, Formula::Holds(ends.negated())]);
        let mut questions: Vec<_> = self.formulas().cloned().map(Question::Holds).collect();
        questions.extend(self.asks().iter().map(number));
        questions.extend(self.ends_to_check().map(stuck).map(can_hold));
        questions.extend(self.premises().map(|(_, premise)| can_hold(premise.formula.clone())));
        Asked {
            properties: self.only.as_ref().map(|only| [only.properties.clone(), self.claimed_properties()].concat()),
            goals: self.claims().iter().filter_map(goal).collect(),
            questions,
            fairness: self.document.fairness.clone(),
            ends: self.document.ends.clone(),
        }
    }

    /// Asks for every verdict and every claim, or for those of [`only`](Self::only).
    pub fn options(&self, limits: &Limits) -> Options {
        self.asked().options(limits)
    }

    /// Judges each claim by a report that was made with [`options`](Self::options).
    pub fn judgements<'a>(&'a self, report: &'a Report) -> Vec<Judgement<'a>> {
        let (mut goals, mut formulas) = (report.goals.iter(), report.answers.iter());
        let judge = |expectation: &'a Expectation| {
            let (verdict, wanted) = match expectation.claim {
                _ if expectation.formula.is_some() => (formulas.next().and_then(Answer::verdict), true),
                Claim::Always(_) => (goals.next(), false),
                Claim::Reachable(_) => (goals.next(), true),
                Claim::Property { name, value } => {
                    (Property::from_name(name).and_then(|property| report.verdicts.get(&property)), value)
                }
            };
            let found = match (verdict, &expectation.claim) {
                (Some(verdict), _) => verdict.value,
                (None, Claim::Property { name, .. }) => class_behind(name).map(|class| report.classes.contains(class)),
                (None, _) => None,
            };
            Judgement { document: &self.document, expectation, value: found.map(|found| found == wanted), verdict }
        };
        self.claims().iter().map(judge).collect()
    }

    /// Each `ask` with its answer.
    pub fn amounts<'a>(&'a self, report: &'a Report) -> impl Iterator<Item = (&'a Ask, &'a Amount)> {
        let answers = report.answers.iter().skip(self.formulas().count());
        self.asks().iter().zip(answers).filter_map(|(ask, answer)| Some((ask, answer.amount()?)))
    }

    /// Whether the net can reach a dead marking that is none of its declared ends, with the run to it.
    pub(crate) fn improper_stop<'a>(&self, report: &'a Report) -> Option<&'a Verdict> {
        self.ends_to_check()?;
        report.answers.get(self.formulas().count() + self.asks().len())?.verdict()
    }

    /// The left sides of `leads_to` that are known never to hold.
    pub(crate) fn idle_premises<'a>(
        &'a self,
        report: &'a Report,
    ) -> impl Iterator<Item = (&'a Expectation, &'a Premise)> {
        let before = self.formulas().count() + self.asks().len() + usize::from(self.ends_to_check().is_some());
        let never_holds = |answer: &Answer| answer.verdict().is_some_and(|verdict| verdict.value == Some(false));
        let answered = self.premises().zip(report.answers.iter().skip(before));
        answered.filter(move |(_, answer)| never_holds(answer)).map(|(premise, _)| premise)
    }
}

/// The class that settles a claim without a verdict. What is no workflow net is not a sound one.
pub(crate) fn class_behind(claim: &str) -> Option<Class> {
    if claim == Property::Sound.name() { Some(Class::Workflow) } else { Class::from_name(claim) }
}
