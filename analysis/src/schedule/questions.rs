//! Turns the caller's questions into the few kinds that engines take, and remembers where each answer will be.

use petrel_net::{Condition, Formula, Net, Sum};

use super::Options;
use crate::board::Asked;
use crate::budget::Limits;
use crate::query::{Property, Question, as_condition, condition_fits, spelt_out_size};

/// Where on the board the answer to a question will be.
#[derive(Clone, Copy)]
pub(super) enum Route {
    Property(Property),
    /// The formula holds where the goal's verdict is `holds_if`.
    Goal {
        goal: usize,
        holds_if: bool,
    },
    Claim(usize),
    /// The least value of a sum is asked as the greatest of its negation.
    Sum {
        sum: usize,
        is_negated: bool,
    },
    /// The question about a formula, or about a number, names a node that the net lacks.
    BadFormula,
    BadSum,
}

pub(super) struct Questions {
    pub properties: Vec<Property>,
    pub asked: Asked,
    /// One for each of [`Options::questions`].
    pub routes: Vec<Route>,
    spelling: Spelling,
}

/// Turns claims into goals until they have grown too large. The engines for claims take the rest as they are.
pub(crate) struct Spelling {
    comparisons_left: usize,
}

impl Spelling {
    pub fn within(limits: &Limits) -> Self {
        Self { comparisons_left: limits.most_spelt_out() }
    }

    pub fn has_room_for(&self, comparisons: usize) -> bool {
        comparisons <= self.comparisons_left
    }

    /// See [`as_goal`].
    pub fn goal(&mut self, net: &Net, claim: &Formula) -> Option<(Condition, bool)> {
        let left = self.comparisons_left.checked_sub(spelt_out_size(net, claim))?;
        let goal = as_goal(net, claim)?;
        self.comparisons_left = left;
        Some(goal)
    }
}

impl Questions {
    pub fn new(net: &Net, options: &Options) -> Self {
        let ends = options.ends.clone().filter(|ends| condition_fits(net, ends));
        let asked =
            Asked { goals: options.goals.clone(), fairness: options.fairness.clone(), ends, ..Asked::default() };
        let mut questions = Self {
            properties: options.properties.clone(),
            asked,
            routes: Vec::new(),
            spelling: Spelling::within(&options.limits),
        };
        let fairness_fits = options.fairness.iter().all(|fair| transitions_fit(net, &fair.transitions));
        if !fairness_fits {
            questions.asked.fairness.clear();
        }
        for question in &options.questions {
            let route = match question {
                Question::Property(property) => {
                    questions.properties.push(*property);
                    Route::Property(*property)
                }
                Question::Holds(formula) if fairness_fits && formula_fits(net, formula) => {
                    questions.formula(net, formula)
                }
                Question::Holds(_) => Route::BadFormula,
                Question::Most(sum) => questions.sum(net, sum, false).unwrap_or(Route::BadSum),
                Question::Least(sum) => questions.sum(net, sum, true).unwrap_or(Route::BadSum),
            };
            questions.routes.push(route);
        }
        let asked = &mut questions.asked;
        if let Some(ends) = asked.ends.clone().filter(|_| questions.properties.contains(&Property::CanFinish)) {
            asked.can_finish = Some(asked.claims.len());
            asked.claims.push(Formula::always(Formula::reachable(Formula::Holds(ends))));
        }
        questions
    }

    fn formula(&mut self, net: &Net, formula: &Formula) -> Route {
        // The engines for reversibility need no list of markings.
        if *formula == Formula::always(Formula::reachable(Formula::Initial)) {
            self.properties.push(Property::Reversible);
            return Route::Property(Property::Reversible);
        }
        let may_be_goal = net.unmodelled().is_none() && !asks_for_a_deadlock(formula);
        match may_be_goal.then(|| self.spelling.goal(net, formula)).flatten() {
            Some((condition, holds_if)) => {
                self.asked.goals.push(condition);
                Route::Goal { goal: self.asked.goals.len() - 1, holds_if }
            }
            None => {
                self.asked.claims.push(formula.clone());
                Route::Claim(self.asked.claims.len() - 1)
            }
        }
    }

    fn sum(&mut self, net: &Net, sum: &Sum, is_negated: bool) -> Option<Route> {
        let signed = |number: i128| if is_negated { number.checked_neg() } else { Some(number) };
        let term =
            |&(place, factor): &(usize, i128)| Some((place, signed(factor)?)).filter(|_| place < net.places().len());
        let mut terms = sum.terms.iter().map(term).collect::<Option<Vec<_>>>()?;
        terms.sort_unstable();
        let mut merged: Vec<(usize, i128)> = Vec::new();
        for (place, factor) in terms {
            match merged.last_mut() {
                Some(last) if last.0 == place => last.1 = last.1.checked_add(factor)?,
                _ => merged.push((place, factor)),
            }
        }
        merged.retain(|term| term.1 != 0);
        self.asked.sums.push(Sum::new(merged, signed(sum.constant)?));
        Some(Route::Sum { sum: self.asked.sums.len() - 1, is_negated })
    }
}

/// A claim that only asks whether some marking is reached, as that goal and the verdict on it that makes the claim
/// hold. Fairness makes no difference to these, since every firing sequence is the start of a fair run.
fn as_goal(net: &Net, claim: &Formula) -> Option<(Condition, bool)> {
    match claim {
        Formula::EveryRun(inner) => as_goal(net, inner),
        Formula::Always(inner) => Some((as_condition(net, inner)?.negated(), false)),
        Formula::SomeRun(run) => match &**run {
            Formula::Eventually(inner) => Some((as_condition(net, inner)?, true)),
            _ => None,
        },
        // Only a claim about all runs, or about some, turns into its opposite. "Not always" is about each run apart.
        Formula::Not(inner) => match &**inner {
            Formula::EveryRun(_) | Formula::SomeRun(_) => as_goal(net, inner).map(|(goal, holds_if)| (goal, !holds_if)),
            Formula::Eventually(inner) => Some((as_condition(net, inner)?, false)),
            _ => None,
        },
        _ => None,
    }
}

/// As a claim, such a question gains from all that is found out about deadlocks. As a goal it would not.
fn asks_for_a_deadlock(claim: &Formula) -> bool {
    let Formula::SomeRun(run) = claim else { return false };
    let Formula::Eventually(goal) = &**run else { return false };
    **goal == Formula::Deadlock || matches!(&**goal, Formula::All(parts) if parts.contains(&Formula::Deadlock))
}

fn transitions_fit(net: &Net, transitions: &[usize]) -> bool {
    transitions.iter().all(|&transition| transition < net.transitions().len())
}

fn formula_fits(net: &Net, formula: &Formula) -> bool {
    match formula {
        Formula::Holds(condition) => condition_fits(net, condition),
        Formula::Enabled(transitions) | Formula::Fires(transitions) => transitions_fit(net, transitions),
        _ => formula.operands().into_iter().all(|operand| formula_fits(net, operand)),
    }
}
