//! From what is stated to the formulas of a document.

use petrel_net::{Condition, Formula, Net, TransitionId, Unmodelled};
use rustc_hash::FxHashSet;

use super::tree::{atom_size, condition_size};
use super::{Content, Home, Operator, Site, Stated, StatedClaim, Tree, Wording};
use crate::words::quote;
use crate::{CAN_FINISH, Claim, Code, Document, Expectation, Premise, Problem, SourceMap, limits};

/// The reader has counted the terms as written. This bounds what `final` and the left sides of `leads_to` add.
const MOST_PARTS: usize = 4 * limits::ARCS;

/// Fills in the claims, questions, fairness and ends of a document that has a net, or else changes nothing.
pub(crate) fn settle(stated: Stated, document: &mut Document) -> Result<(), Problem> {
    let Some(net) = &document.net else { return Ok(()) };
    let mut settler = Settler { net, ends: None, parts: 0, premises: Vec::new() };
    let mut ends = Vec::new();
    for (site, end) in &stated.ends {
        ends.push(settler.end(end, *site)?);
    }
    settler.ends = if ends.len() > 1 { Some(Condition::Any(ends)) } else { ends.pop() };
    let expectation = |(position, claim)| {
        settler.expectation(claim).map_err(|problem| in_its_part(problem, stated.homes.get(&position), &document.map))
    };
    let expectations: Result<_, _> = stated.claims.into_iter().enumerate().map(expectation).collect();
    (document.expectations, document.ends, document.asks) = (expectations?, settler.ends, stated.asks);
    for (position, Home { part, imported }) in stated.homes {
        let expectation = &mut document.expectations[position];
        (expectation.part, expectation.imported) = (part, imported);
    }
    let mut seen = FxHashSet::default();
    document.fairness = stated.fairness.into_iter().filter(|fairness| seen.insert(fairness.clone())).collect();
    Ok(())
}

/// Names the part whose claim has the error, and points to the line that the error does not sit on.
fn in_its_part(mut problem: Problem, home: Option<&Home>, map: &SourceMap) -> Problem {
    let Some(&Home { part: Some(part), ref imported }) = home else { return problem };
    let (part, name) = (&map.parts[part], quote(&map.parts[part].name));
    problem.message += &format!(" (in {})", name.trim_matches('`'));
    problem.with_context(vec![match imported {
        Some(claim) => (claim.clone(), "here, in the module".to_owned()),
        None => (part.span.into(), format!("in the part {name}")),
    }])
}

struct Settler<'a> {
    net: &'a Net,
    ends: Option<Condition>,
    parts: usize,
    /// Those of the claim at hand.
    premises: Vec<Premise>,
}

fn error(code: Code, site: Site, message: &str) -> Problem {
    Problem { origin: site.origin, ..Problem::error(code, site.span, message) }
}

fn no_end(word: &str, site: Site) -> Problem {
    let message = format!("`{word}` needs a declared end; add a line such as `final done == 1`");
    error(Code::Undeclared, site, &message)
}

impl Settler<'_> {
    fn count(&mut self, parts: usize, site: Site) -> Result<(), Problem> {
        self.parts += parts;
        if self.parts > MOST_PARTS {
            return Err(Problem { origin: site.origin, ..Problem::limit(site.span, MOST_PARTS, "parts of claims") });
        }
        Ok(())
    }

    fn expectation(&mut self, stated: StatedClaim) -> Result<Expectation, Problem> {
        let StatedClaim { site, name, text, content } = stated;
        let (claim, formula) = match content {
            Content::Property { name: CAN_FINISH, .. } if self.ends.is_none() => return Err(no_end(CAN_FINISH, site)),
            Content::Property { name, value } => (Claim::Property { name, value }, None),
            Content::AboutWholeRuns(tree) => (Claim::FORMULA, Some(self.formula(tree, site)?)),
            Content::Formula(tree) => {
                let formula = self.formula(tree, site)?;
                plain_claim(&formula).map_or((Claim::FORMULA, Some(formula)), |claim| (claim, None))
            }
        };
        let premises = std::mem::take(&mut self.premises);
        Ok(Expectation {
            span: site.span,
            origin: site.origin,
            name,
            text,
            claim,
            formula,
            premises,
            part: None,
            imported: None,
        })
    }

    /// What only speaks of token counts becomes one condition.
    fn formula(&mut self, tree: Tree, claim: Site) -> Result<Formula, Problem> {
        let (operator, operands) = match tree {
            Tree::Atom(atom) => return self.count(atom_size(&atom), claim).map(|()| atom),
            Tree::Constant(value) => return Ok(Formula::Holds(constant(value))),
            Tree::Final(site) => {
                let ends = self.ends.clone().ok_or_else(|| no_end("final", site))?;
                return self.count(condition_size(&ends), site).map(|()| Formula::Holds(ends));
            }
            Tree::Apply(operator, operands) => (operator, operands),
        };
        let (parts_before, mut first_size) = (self.parts, None);
        let mut parts = Vec::with_capacity(operands.len());
        for operand in operands {
            parts.push(self.formula(operand, claim)?);
            first_size.get_or_insert(self.parts - parts_before);
        }
        self.count(1, claim)?;
        let mut first = || parts.remove(0);
        Ok(match operator {
            Operator::Not => negation(first()),
            Operator::All => junction(parts, Condition::All, Formula::All),
            Operator::Any => junction(parts, Condition::Any, Formula::Any),
            Operator::Next => Formula::next(first()),
            Operator::Always => Formula::always(first()),
            Operator::Eventually => Formula::eventually(first()),
            Operator::EveryRun => Formula::every_run(first()),
            Operator::SomeRun => Formula::some_run(first()),
            Operator::Until => first().until(first()),
            Operator::LeadsTo(wording) => {
                let (left, right) = (first(), first());
                self.count(first_size.unwrap_or(0), claim)?;
                self.premise(*wording, left.clone(), claim);
                left.leads_to(right)
            }
        })
    }

    fn premise(&mut self, Wording { site, text }: Wording, formula: Formula, claim: Site) {
        let span = if site.origin == claim.origin { site.span } else { claim.span };
        self.premises.push(Premise { span, text, formula });
    }

    /// An end is a set of markings, so all that it says must follow from the token counts.
    fn end(&mut self, tree: &Tree, site: Site) -> Result<Condition, Problem> {
        let refusal = |why: &str| Err(error(Code::Unsupported, site, why));
        let any_enabled = |transitions: &mut dyn Iterator<Item = TransitionId>| {
            Condition::Any(transitions.map(|transition| enabling(self.net, transition)).collect())
        };
        let condition = match tree {
            Tree::Atom(Formula::Holds(condition)) => condition.clone(),
            Tree::Constant(value) => constant(*value),
            Tree::Atom(Formula::Initial) => Condition::exactly(self.net.initial_marking()),
            Tree::Atom(Formula::Deadlock) => any_enabled(&mut self.net.transition_ids()).negated(),
            Tree::Atom(Formula::Enabled(_)) if self.net.unmodelled() == Some(Unmodelled::Priorities) => {
                return refusal("in a net with priorities, an end cannot use `enabled`");
            }
            Tree::Atom(Formula::Enabled(transitions)) => any_enabled(&mut transitions.iter().copied()),
            Tree::Apply(Operator::Not, operands) => return Ok(self.end(&operands[0], site)?.negated()),
            Tree::Apply(operator @ (Operator::All | Operator::Any), operands) => {
                let parts = operands.iter().map(|operand| self.end(operand, site)).collect::<Result<_, _>>()?;
                return Ok(if matches!(operator, Operator::All) {
                    Condition::All(parts)
                } else {
                    Condition::Any(parts)
                });
            }
            Tree::Final(_) => return refusal("an end cannot use the word `final`, which stands for all ends"),
            _ => return refusal("an end is a condition on one marking, so it cannot speak of firings or later steps"),
        };
        self.count(condition_size(&condition), site)?;
        Ok(condition)
    }
}

fn constant(value: bool) -> Condition {
    Condition::AtMost { terms: Vec::new(), bound: if value { 0 } else { -1 } }
}

fn enabling(net: &Net, transition: TransitionId) -> Condition {
    let needs = net.pre(transition).iter().map(|arc| Condition::at_least(arc.place, arc.weight));
    let bars = net.inhibitors(transition).iter().map(|arc| Condition::at_most(arc.place, arc.weight - 1));
    Condition::All(needs.chain(bars).collect())
}

fn negation(formula: Formula) -> Formula {
    match formula {
        Formula::Holds(condition) => Formula::Holds(condition.negated()),
        other => other.negated(),
    }
}

fn junction(
    parts: Vec<Formula>,
    of_conditions: fn(Vec<Condition>) -> Condition,
    of_formulas: fn(Vec<Formula>) -> Formula,
) -> Formula {
    if !parts.iter().all(|part| matches!(part, Formula::Holds(_))) {
        return of_formulas(parts);
    }
    let condition = |part| if let Formula::Holds(condition) = part { Some(condition) } else { None };
    Formula::Holds(of_conditions(parts.into_iter().filter_map(condition).collect()))
}

/// `always C` and `reachable C`. Fairness has no bearing on them, since each finite run is the start of a fair one.
fn plain_claim(formula: &Formula) -> Option<Claim> {
    let condition =
        |inner: &Formula| if let Formula::Holds(condition) = inner { Some(condition.clone()) } else { None };
    match formula {
        Formula::Always(inner) => condition(inner).map(Claim::Always),
        Formula::EveryRun(inner) => plain_claim(inner),
        Formula::SomeRun(inner) => match &**inner {
            Formula::Eventually(goal) => condition(goal).map(Claim::Reachable),
            _ => None,
        },
        _ => None,
    }
}
