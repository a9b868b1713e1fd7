//! Why a claim or a bound holds, as a few linear facts that a reader can check by hand.
//!
//! **Method.** Take a case of the goal that the facts so far still allow. Look for one short invariant that rules it
//! out, if possible together with the cases of an invariant that is already there. Where there is none, the state
//! equation has a solution in that case, and a marked trap that this leaves empty becomes a fact (Esparza and Melzer,
//! "Verification of safety properties using integer programming: beyond the state equation", 2000). Failing that, the
//! case is split at a place that the solution gives a fraction. In the end each fact that is not needed is dropped.
//!
//! **Sound** because the checker confirms each fact, and that the facts leave no marking that meets the goal.
//!
//! **Costs** a few linear programs for each fact. No verdict waits for this: it is asked of a finished answer.

mod cases;
mod separate;
#[cfg(test)]
mod tests;

use dashu_int::IBig;
use petrel_net::{Condition, Formula, Net, PlaceId, Sum};

use self::cases::{Atom, Outcome, argue};
use self::separate::separating;
use crate::budget::{Budget, Limits, size};
use crate::check::{Argument, Checker, Refusal};
use crate::query::{
    Answer, Fault, Ground, Integer, LinearFact, Method, Property, Quantity, Question, Stop, at_least, condition_fits,
};
use crate::relax::{StateEquation, violated_trap};
use crate::schedule::Spelling;
use crate::tuning::reasons::{EFFORT, MERGE_EFFORT, MOST_FACTS, MOST_SPLITS, MOST_TRIED_MERGES};

/// Linear facts that hold at every reachable marking, and between them rule out each marking that meets `goal`. The
/// checker has accepted them, and none of them can be left out. `None` where no such facts were found.
pub fn why_unreachable(net: &Net, goal: &Condition, limits: &Limits) -> Option<Vec<LinearFact>> {
    if !condition_fits(net, goal) || goal.holds(net.initial_marking()) != Some(false) {
        return None;
    }
    let budget = Budget::new(limits);
    let mut search = Search { net, goal, budget: &budget, groups: Vec::new(), traps: Vec::new(), splits: Vec::new() };
    let (facts, argument) = budget.look_for(EFFORT, || search.run()).ok()??;
    match Checker::of(net).rules_out(goal, &facts, &search.splits, &argument) {
        Ok(()) => return Some(facts),
        Err(Refusal::Overflow) => {}
        Err(Refusal::Wrong(why)) => {
            let subject = "the reason for a claim".to_owned();
            limits.log.add_fault(&Fault::Refusal { subject, method: Method::StateEquation, why });
        }
    }
    None
}

/// Like [`why_unreachable`], for an answer which says that some markings are never reached: a formula such as
/// `always c` that holds, a greatest or a least value, or that the net is safe or free of deadlocks.
pub fn why(net: &Net, question: &Question, answer: &Answer, limits: &Limits) -> Option<Vec<LinearFact>> {
    let holds = answer.verdict().and_then(|verdict| verdict.value);
    let value = || match answer.amount()?.value.as_ref()? {
        Quantity::Exactly(value) => value.to_i128(),
        Quantity::Unbounded => None,
    };
    let fits = |sum: &Sum| sum.terms.iter().all(|term| term.1 != i128::MIN);
    let goal = match question {
        Question::Holds(formula) if formula_fits(net, formula) => {
            Spelling::within(limits)
                .goal(net, formula)
                .filter(|&(_, holds_if_reached)| holds == Some(!holds_if_reached))?
                .0
        }
        Question::Most(sum) if fits(sum) => at_least(sum, value()?.checked_add(1)?)?,
        Question::Least(sum) if fits(sum) => at_least(sum, value()?)?.negated(),
        Question::Property(Property::Safe) if holds? => {
            Condition::Any(net.place_ids().map(|place| Condition::at_least(place, 2)).collect())
        }
        Question::Property(Property::DeadlockFree) if holds? => {
            Spelling::within(limits).goal(net, &Formula::reachable(Formula::Deadlock))?.0
        }
        _ => return None,
    };
    why_unreachable(net, &goal, limits)
}

/// Whether the transitions that a formula names exist, and are enabled just when their arcs say so.
fn formula_fits(net: &Net, formula: &Formula) -> bool {
    match formula {
        Formula::Enabled(ids) => net.unmodelled().is_none() && ids.iter().all(|&id| id < net.transitions().len()),
        _ => formula.operands().into_iter().all(|operand| formula_fits(net, operand)),
    }
}

/// An invariant, and the cases that it was made to rule out.
struct Group {
    fact: LinearFact,
    cases: Vec<Vec<Atom>>,
}

struct Search<'a> {
    net: &'a Net,
    goal: &'a Condition,
    budget: &'a Budget,
    groups: Vec<Group>,
    traps: Vec<LinearFact>,
    /// Each stands for the two cases "at most so many tokens" and "more".
    splits: Vec<(PlaceId, i128)>,
}

impl Search<'_> {
    fn run(&mut self) -> Result<Option<(Vec<LinearFact>, Argument)>, Stop> {
        loop {
            let facts: Vec<_> = self.groups.iter().map(|group| &group.fact).chain(&self.traps).cloned().collect();
            match argue(&facts, self.goal, &self.splits, self.budget)? {
                Outcome::RuledOut(argument) => return self.without_spare_facts(facts, argument).map(Some),
                Outcome::Open(_) if facts.len() >= MOST_FACTS => return Ok(None),
                Outcome::Open(case) => {
                    if !self.rule_out(case)? {
                        return Ok(None);
                    }
                }
            }
        }
    }

    /// Makes some headway with a case, or returns false.
    fn rule_out(&mut self, mut case: Vec<Atom>) -> Result<bool, Stop> {
        let (net, budget) = (self.net, self.budget);
        let mut equation = StateEquation::new(net, budget)?;
        equation.start_at(net.initial_marking());
        for atom in &case {
            require(&mut equation, net, atom, budget)?;
        }
        if equation.simplex.check(budget)? {
            for trap in self.traps.iter().map(Atom::from) {
                require(&mut equation, net, &trap, budget)?;
                case.push(trap);
            }
        }
        if !equation.simplex.check(budget)? {
            return self.add_invariant(case);
        }
        budget.spend(4 * size(net))?;
        let (start, simplex) = (net.initial_marking(), &equation.simplex);
        let is_empty = |place: PlaceId| simplex.compare(equation.change(place), &IBig::from(-start[place])).is_eq();
        let (empty, none_dead) = (net.place_ids().map(is_empty).collect(), vec![false; net.transitions().len()]);
        if let Some(mut trap) = violated_trap(net, start, empty, &none_dead, budget)? {
            trap.sort_unstable();
            let weights = trap.into_iter().map(|place| (place, Integer::from(1))).collect();
            self.traps.push(LinearFact { weights, is_at_least: true, limit: 1.into(), ground: Ground::Trap });
            return Ok(true);
        }
        let fractions = net.place_ids().filter(|&place| !simplex.is_whole(equation.change(place)));
        let below = |place| Some((place, i128::try_from(simplex.floor(equation.change(place)) + start[place]).ok()?));
        let split = fractions.filter_map(below).find(|split| !self.splits.contains(split));
        self.splits.extend(split);
        Ok(split.is_some() && self.splits.len() <= MOST_SPLITS)
    }

    fn add_invariant(&mut self, case: Vec<Atom>) -> Result<bool, Stop> {
        let (net, budget) = (self.net, self.budget);
        let Some(own) = separating(net, std::slice::from_ref(&case), budget)? else { return Ok(false) };
        for group in self.groups.iter_mut().rev().take(MOST_TRIED_MERGES) {
            let cases = [&group.cases[..], std::slice::from_ref(&case)].concat();
            if let Some(fact) = budget.look_for(MERGE_EFFORT, || separating(net, &cases, budget))? {
                *group = Group { fact, cases };
                return Ok(true);
            }
        }
        self.groups.push(Group { fact: own, cases: vec![case] });
        Ok(true)
    }

    fn without_spare_facts(
        &self,
        mut facts: Vec<LinearFact>,
        mut argument: Argument,
    ) -> Result<(Vec<LinearFact>, Argument), Stop> {
        for at in (0..facts.len()).rev() {
            let others = [&facts[..at], &facts[at + 1..]].concat();
            if let Outcome::RuledOut(without) = argue(&others, self.goal, &self.splits, self.budget)? {
                (facts, argument) = (others, without);
            }
        }
        Ok((facts, argument))
    }
}

fn require(equation: &mut StateEquation, net: &Net, atom: &Atom, budget: &Budget) -> Result<(), Stop> {
    let changes: Vec<_> = atom.terms.iter().map(|(place, factor)| (equation.change(*place), factor.clone())).collect();
    let start: IBig = atom.terms.iter().map(|(place, factor)| factor * net.initial_marking()[*place]).sum();
    let change = equation.simplex.row(changes, budget)?;
    equation.simplex.at_most(change, &atom.bound - start, 0);
    Ok(())
}
