//! Proves from invariants that conditions inside the claims never hold, or that every run ends.
//!
//! **Decides** a claim where that makes it a constant, or leaves its automaton nothing to accept, at any number of
//! tokens and on unbounded nets too. Otherwise it leaves a smaller claim for the other engines (Bønneland, Dyhr, Jensen,
//! Johannsen and Srba, "Simplification of CTL formulae for efficient model checking of Petri nets", Petri Nets 2018).
//!
//! **Sound** because every reachable marking solves the state equation, and respects the traps and the pairs. An endless
//! run covers one of its own markings (Dickson's lemma), so every run ends where no firings add up to a gain or to
//! nothing. Priorities only take runs away, so both hold under them.
//!
//! **Costs** one search of the oracle for each condition that a short walk does not meet.

use rustc_hash::FxHashSet;

use super::docket::Docket;
use crate::board::Board;
use crate::budget::{Budget, allowed};
use crate::query::{Method, Stop};
use crate::relax::{Oracle, StateEquation};
use crate::search::Walker;
use crate::temporal::{Outcome, Position, Shape, Term};
use crate::tuning::invariant::FIRST_QUESTION_EFFORT;
use crate::tuning::temporal::{FIRST_AUTOMATON_EFFORT, SAMPLING};

pub(crate) fn run(board: &Board, budget: &Budget) -> Result<(), Stop> {
    if !board.has_open_claims() {
        return Ok(());
    }
    let mut docket = Docket::new(board, budget)?;
    let mut oracle = None;
    // The conditions that some marking meets, as far as the oracle can tell.
    let mut possible = FxHashSet::default();
    let (mut effort, mut may_terminate) = (FIRST_QUESTION_EFFORT, !board.notes().terminates);
    while board.has_open_claims() {
        if may_terminate && let Some(terminates) = budget.within(effort, || terminates(board, budget))? {
            may_terminate = false;
            let mut notes = board.notes();
            (notes.terminates, notes.version) = (terminates, notes.version + u64::from(terminates));
        }
        docket.refresh()?;
        let mut open = candidates(board, &mut docket, budget)?;
        open.retain(|condition| !possible.contains(condition));
        if open.is_empty() && !may_terminate {
            break;
        }
        budget.within(allowed(SAMPLING, &board.net), || sample(board, &docket, &mut open, &mut possible, budget))?;
        for candidate in open {
            let term = docket.terms.simplify(candidate, &docket.facts, budget)?;
            let Some(condition) = docket.terms.condition(&board.net, term).filter(|_| term.value().is_none()) else {
                possible.insert(candidate);
                continue;
            };
            let oracle = match &mut oracle {
                Some(oracle) => oracle,
                None => oracle.insert(Oracle::new(board.lemmas(), budget)?),
            };
            let ask = || oracle.implying(&condition).and_then(|meets| oracle.find(&[meets]));
            match budget.within(effort, ask) {
                Ok(Some(None)) => {
                    docket.learn_never(candidate);
                    docket.refresh()?;
                    budget.encourage();
                    possible.insert(candidate);
                }
                Ok(Some(Some(_))) | Err(Stop::Overflow) => _ = possible.insert(candidate),
                Ok(None) => {}
                Err(stop) => return Err(stop),
            }
        }
        effort = effort.saturating_mul(4);
    }
    Ok(())
}

/// Whether no firings of transitions that may be alive add up to a change that takes nothing away.
fn terminates(board: &Board, budget: &Budget) -> Result<bool, Stop> {
    let (net, dead) = (&board.net, board.dead_transitions());
    let mut equation = StateEquation::new(net, budget)?;
    equation.start_at(&vec![0; net.places().len()]);
    net.transition_ids().filter(|&transition| dead[transition]).for_each(|transition| equation.forbid(transition));
    let firings: Vec<_> = net.transition_ids().map(|transition| (equation.firings(transition), 1)).collect();
    let total = equation.simplex.row(firings, budget)?;
    equation.simplex.at_least(total, 1, 0);
    Ok(!equation.simplex.check(budget)?)
}

/// The conditions whose impossibility would make some claim smaller, with the parts of each before it. A part whose
/// automaton accepts nothing is settled on the way.
fn candidates(board: &Board, docket: &mut Docket, budget: &Budget) -> Result<Vec<Term>, Stop> {
    let mut open = Vec::new();
    for claim in board.open_claims() {
        for part in docket.parts(claim) {
            let is_prepared = matches!(docket.prepare(part, FIRST_AUTOMATON_EFFORT), Ok(true));
            if is_prepared && docket.automata.of(part).automaton.guards().next().is_none() {
                docket.settle(claim, part, Outcome::NoRun, Method::Simplification)?;
            }
        }
        open.extend(docket.parts(claim));
    }
    let (terms, mut seen, mut found) = (&mut docket.terms, FxHashSet::default(), Vec::new());
    while let Some(term) = open.pop() {
        budget.spend(50)?;
        if term.value().is_some() || !seen.insert(term) {
            continue;
        }
        open.push(!term);
        found.extend(terms.is_condition(term).then_some(term));
        match terms.shape(term).clone() {
            // The comparisons that spell out one marking are too many to be worth a question each.
            Shape::All(parts) | Shape::Any(parts) if terms.is_condition(term) && parts.len() > 16 => {}
            Shape::Until(Term::TRUE, goal) if docket.facts.terminates => open.extend([terms.ends_with(!goal), goal]),
            Shape::SomeRun(path) => {
                open.extend(docket.automata.get(term).into_iter().flat_map(|prepared| prepared.automaton.guards()));
                open.push(path);
            }
            shape => open.extend(shape.operands()),
        }
    }
    found.sort_unstable();
    Ok(found)
}

/// Walks, and moves each condition that is met from `open` to `possible`. Under priorities it meets too many, which
/// the oracle could not have ruled out either.
fn sample(
    board: &Board,
    docket: &Docket,
    open: &mut Vec<Term>,
    possible: &mut FxHashSet<Term>,
    budget: &Budget,
) -> Result<(), Stop> {
    let mut walker = Walker::new(&board.net, budget.spent());
    let mut position = Position::new(&board.net, board.net.initial_marking());
    while !open.is_empty() {
        walker.restart(&[])?;
        position.go_to(board.net.initial_marking());
        loop {
            let mut is_met = |&mut condition: &mut Term| position.meets(&docket.terms, condition, None) == Ok(true);
            possible.extend(open.extract_if(.., &mut is_met));
            budget.spend(position.take_work())?;
            let Some((transition, times)) = walker.step(budget)? else { break };
            position.apply(transition as u32, times)?;
        }
    }
    Ok(())
}
