//! Proves from invariants that conditions inside the claims never hold, or not for ever, or that every run ends.
//!
//! **Decides** a claim where that makes it a constant, or leaves its automaton nothing to accept, at any number of
//! tokens and on unbounded nets too. Otherwise it leaves a smaller claim for the other engines (Bønneland, Dyhr, Jensen,
//! Johannsen and Srba, "Simplification of CTL formulae for efficient model checking of Petri nets", Petri Nets 2018).
//!
//! **Sound** because every reachable marking solves the state equation, and respects the traps and the pairs. An endless
//! run covers one of its own markings (Dickson's lemma), so every run ends where no firings add up to a gain or to
//! nothing. Priorities only take runs away, so both hold under them. `progress.rs` has the proofs about "for ever".
//!
//! **Costs** one search of the oracle for each condition that a short walk does not meet. For each `always` it takes a
//! linear program, and a search for each transition of a cycle.

use rustc_hash::FxHashSet;

use super::docket::Docket;
use super::progress::{Prover, repeatable};
use crate::board::Board;
use crate::budget::{Budget, allowed};
use crate::query::{Method, Stop};
use crate::relax::Oracle;
use crate::search::Walker;
use crate::temporal::{Outcome, Position, Shape, Term, Terms};
use crate::tuning::invariant::FIRST_QUESTION_EFFORT;
use crate::tuning::temporal::{FIRST_AUTOMATON_EFFORT, SAMPLING};

pub(crate) fn run(board: &Board, budget: &Budget) -> Result<(), Stop> {
    if !board.has_open_claims() {
        return Ok(());
    }
    let mut docket = Docket::new(board, budget)?;
    let mut oracle = None;
    // The candidates that have been ruled out, or cannot be.
    let mut done = FxHashSet::default();
    let (mut effort, mut may_terminate) = (FIRST_QUESTION_EFFORT, !board.notes().terminates);
    while board.has_open_claims() {
        let terminates = || Ok(!repeatable(board, budget)?.simplex.check(budget)?);
        if may_terminate && let Some(terminates) = budget.within(effort, terminates)? {
            may_terminate = false;
            let mut notes = board.notes();
            (notes.terminates, notes.version) = (terminates, notes.version + u64::from(terminates));
        }
        docket.refresh()?;
        let mut open = candidates(board, &mut docket, budget)?;
        open.retain(|condition| !done.contains(condition));
        if open.is_empty() && !may_terminate {
            break;
        }
        budget.within(allowed(SAMPLING, &board.net), || sample(board, &docket, &mut open, &mut done, budget))?;
        for candidate in open {
            let oracle = match &mut oracle {
                Some(oracle) => oracle,
                None => oracle.insert(Oracle::new(board.lemmas(), budget)?),
            };
            match budget.within(effort, || is_impossible(candidate, &mut docket, Prover { board, oracle, budget })) {
                Ok(Some(true)) => {
                    docket.learn_never(candidate);
                    docket.refresh()?;
                    budget.encourage();
                }
                Ok(None) => continue,
                Ok(Some(false)) | Err(Stop::Overflow) => {}
                Err(stop) => return Err(stop),
            }
            done.insert(candidate);
            if !board.has_open_claims() {
                break;
            }
        }
        effort = effort.saturating_mul(4);
    }
    Ok(())
}

fn is_impossible(candidate: Term, docket: &mut Docket, mut prover: Prover) -> Result<bool, Stop> {
    let term = docket.terms.simplify(candidate, &docket.facts, prover.budget)?;
    let stay = stay_in(&mut docket.terms, term);
    let condition = |term| docket.terms.condition(&prover.board.net, term, &prover.budget.meter().limits);
    match (condition(term), stay.and_then(|stay| condition(stay.start).zip(condition(stay.kept)))) {
        _ if term.value().is_some() => Ok(false),
        (Some(condition), _) => prover.rules_out(&[&condition]),
        (_, Some((start, kept))) => prover.rules_out_staying(&start, &kept),
        _ => Ok(false),
    }
}

/// A run meets `start` now, and `kept` from now on.
#[derive(Clone, Copy)]
struct Stay {
    start: Term,
    kept: Term,
}

/// What a term asks of the markings of a run, where it asks something of all of them.
fn stay_in(terms: &mut Terms, term: Term) -> Option<Stay> {
    let (mut start, mut kept) = (terms.conjuncts(term), Vec::new());
    for &part in &start {
        if let Shape::Release(Term::FALSE, always) = *terms.shape(part) {
            kept.extend(terms.conjuncts(always));
        }
    }
    [&mut start, &mut kept].into_iter().for_each(|parts| parts.retain(|&part| terms.is_condition(part)));
    (!kept.is_empty()).then(|| Stay { start: terms.all(start), kept: terms.all(kept) })
}

/// The terms whose impossibility would make some claim smaller, with the cheap ones first. A part whose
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
        found.extend((terms.is_condition(term) || stay_in(terms, term).is_some()).then_some(term));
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
    found.sort_unstable_by_key(|&term| (!terms.is_condition(term), term));
    Ok(found)
}

/// Walks, and moves each condition that is met from `open` to `done`. Under priorities it meets too many, which
/// the oracle could not have ruled out either.
fn sample(
    board: &Board,
    docket: &Docket,
    open: &mut Vec<Term>,
    done: &mut FxHashSet<Term>,
    budget: &Budget,
) -> Result<(), Stop> {
    let mut walker = Walker::new(&board.net, budget.spent());
    let mut position = Position::new(&board.net, board.net.initial_marking());
    while open.iter().any(|&term| docket.terms.is_condition(term)) {
        walker.restart(&[])?;
        position.go_to(board.net.initial_marking());
        loop {
            let mut is_met = |&mut term: &mut Term| {
                docket.terms.is_condition(term) && position.meets(&docket.terms, term, None) == Ok(true)
            };
            done.extend(open.extract_if(.., &mut is_met));
            budget.spend(open.len() + position.take_work())?;
            let Some((transition, times)) = walker.step(budget)? else { break };
            position.apply(transition as u32, times)?;
        }
    }
    Ok(())
}
