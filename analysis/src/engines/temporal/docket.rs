//! One engine's view of the open claims: each as small as all that the board knows can make it.
//!
//! What is left of a claim is a Boolean combination of `some_run` terms, its *parts*. An engine settles parts, and the
//! docket tells the board once that decides a claim.

use petrel_net::Formula;
use rustc_hash::FxHashSet;

use super::witness::Witnesses;
use crate::board::{Board, Fact, Subject, Unfinished};
use crate::budget::Budget;
use crate::query::{Finding, Method, Property, Stop, needs_whole_run};
use crate::temporal::{Atom, Automata, Facts, Outcome, Position, Run, Shape, Term, Terms};

/// All that the simplification depends on, in short. The claims are simplified again when it changes.
#[derive(PartialEq)]
struct Stamp {
    version: u64,
    counts: [usize; 3],
    verdicts: [Option<bool>; 3],
}

pub(crate) struct Docket<'a> {
    board: &'a Board,
    budget: &'a Budget,
    pub terms: Terms,
    pub automata: Automata,
    pub facts: Facts,
    /// What is left of each claim. It is a constant where the claim is decided, or was when this engine started.
    rests: Vec<Term>,
    stamp: Option<Stamp>,
    start: Position<'a>,
    pub(super) witnesses: Witnesses<'a>,
}

impl<'a> Docket<'a> {
    pub fn new(board: &'a Board, budget: &'a Budget) -> Result<Self, Stop> {
        let (mut terms, mut rests) = (Terms::default(), vec![Term::TRUE; board.claims.len()]);
        for claim in board.open_claims() {
            rests[claim] = terms.claim(&board.claims[claim]);
            budget.spend(terms.take_work())?;
        }
        let (start, witnesses) =
            (Position::new(&board.net, board.net.initial_marking()), Witnesses::new(board, budget));
        let (automata, facts) = (Automata::default(), Facts::default());
        let mut docket = Self { board, budget, terms, automata, facts, rests, stamp: None, start, witnesses };
        docket.refresh().map(|()| docket)
    }

    /// Takes in what the board has learnt, and answers the claims that this decides.
    pub fn refresh(&mut self) -> Result<(), Stop> {
        let (board, version) = (self.board, self.board.notes().version);
        let known = board.known();
        let verdicts =
            [Property::DeadlockFree, Property::Reversible, Property::Live].map(|property| known.value(property));
        let stamp = Stamp { version, counts: [known.tally.dead, known.tally.bounded, known.tally.safe], verdicts };
        if self.stamp.as_ref() == Some(&stamp) {
            return Ok(());
        }
        let (bounds, live) = (known.bounds.clone(), known.live.iter().map(|&live| live == Some(true)).collect());
        drop(known);
        let (notes, dead) = (board.notes().clone(), board.dead_transitions());
        self.budget.spend(bounds.len() + dead.len())?;
        let mut never: Vec<_> = notes.never.iter().map(|formula| self.terms.read(formula)).collect();
        never.extend((verdicts[0] == Some(true)).then(|| self.terms.atom(Atom::Deadlock)));
        let (never, is_reversible) = (never.into_iter().collect(), verdicts[1] == Some(true));
        let facts = Facts { bounds, dead, live, never, terminates: notes.terminates, is_reversible };
        if (&facts.never, facts.terminates) != (&self.facts.never, self.facts.terminates) {
            self.automata = Automata::default();
        }
        self.facts = facts;
        let mut of_each_run = None;
        let has_new_deadlock =
            verdicts[0] == Some(false) && self.stamp.as_ref().is_none_or(|old| old.verdicts[0].is_none());
        for claim in board.open_claims().into_iter().filter(|&claim| notes.claims[claim].unfinished.is_none()) {
            let rest = notes.claims[claim].rest.as_ref().map_or(self.rests[claim], |rest| self.terms.read(rest));
            let at_once = self.terms.at(rest, &mut self.start, self.budget)?;
            // Where a claim that needs a run shrinks to a constant, any run is taken for its witness.
            let facts = if self.needs_runs(claim) {
                of_each_run.get_or_insert_with(|| self.facts.of_each_run(&self.terms))
            } else {
                &self.facts
            };
            let simplified = self.terms.simplify(at_once, facts, self.budget)?;
            self.rests[claim] = self.terms.at(simplified, &mut self.start, self.budget)?;
            let is_plain = at_once.value().is_some() && notes.claims[claim].rest.is_none() && self.stamp.is_none();
            match self.rests[claim].value() {
                Some(value) if is_plain => self.conclude(claim, value, Method::InitialMarking, None)?,
                Some(value) => self.conclude(claim, value, Method::Simplification, None)?,
                None if has_new_deadlock => self.witnesses.try_known_deadlock(claim)?,
                None => {}
            }
        }
        self.stamp = Some(stamp);
        Ok(())
    }

    /// The `some_run` terms whose value at the initial marking an open claim still depends on.
    pub fn outer_parts(&self, claim: usize) -> Vec<Term> {
        let is_open = self.board.known().is_open(Subject::Claim(claim));
        let (mut parts, mut open) = (Vec::new(), Vec::from_iter(is_open.then_some(self.rests[claim])));
        while let Some(term) = open.pop() {
            match self.terms.shape(term) {
                Shape::SomeRun(_) => parts.push(term),
                Shape::EveryRun(_) => parts.push(!term),
                shape => open.extend(shape.operands().into_iter().rev()),
            }
        }
        parts
    }

    /// Those, and some inner ones. In a reversible net what can be reached is the same from everywhere, so a term that
    /// only asks that can be settled at the initial marking.
    pub fn parts(&self, claim: usize) -> Vec<Term> {
        let mut parts = self.outer_parts(claim);
        let mut inner = if self.facts.is_reversible { parts.clone() } else { Vec::new() };
        let mut seen: FxHashSet<_> = inner.iter().copied().collect();
        while let Some(term) = inner.pop() {
            let asking = [term, !term].into_iter().filter(|&either| self.terms.goal_of(either).is_some());
            parts.extend(asking.filter(|&part| seen.insert(part)));
            inner.extend(self.terms.shape(term).operands().into_iter().filter(|&part| self.terms.is_quantified(part)));
        }
        parts
    }

    /// Makes the automata for a part, and says whether so much `work` was enough.
    pub fn prepare(&mut self, part: Term, work: u64) -> Result<bool, Stop> {
        let job = || self.automata.prepare(&mut self.terms, part, &self.facts, self.budget);
        Ok(self.budget.within(work, job)?.is_some())
    }

    /// Takes in what a search from the initial marking has found out about a part of a claim.
    pub fn settle(&mut self, claim: usize, part: Term, outcome: Outcome, method: Method) -> Result<(), Stop> {
        let (exists, run) = match outcome {
            Outcome::Undecided => return Ok(()),
            Outcome::NoRun => (false, None),
            Outcome::Found(run) => (true, Some(run)),
        };
        self.settle_with(claim, part, exists, run, method)
    }

    /// Whether a part of the claim that holds must come with its run.
    pub fn needs_runs(&self, claim: usize) -> bool {
        [false, true].into_iter().any(|value| needs_whole_run(&self.board.claims[claim], value))
    }

    /// Takes in whether a part holds at the initial marking. Without a run that is needed, it is passed over.
    pub fn settle_with(
        &mut self,
        claim: usize,
        part: Term,
        exists: bool,
        run: Option<Run>,
        method: Method,
    ) -> Result<(), Stop> {
        if self.rests[claim].value().is_some() || exists && run.is_none() && self.needs_runs(claim) {
            return Ok(());
        }
        let before = self.rests[claim];
        self.rests[claim] = self.replaced(before, part, Term::constant(exists));
        self.budget.spend(self.terms.take_work())?;
        let goal = self.terms.goal_of(part);
        if self.rests[claim] == before {
            // It is an inner part, whose value is then the same at all markings, or one that has been settled already.
            if goal.is_some() && self.facts.is_reversible {
                self.learn_never(if exists { !part } else { part });
            }
            return self.refresh();
        }
        goal.filter(|_| !exists).into_iter().for_each(|goal| self.learn_never(goal));
        let mut notes = self.board.notes();
        let Some(value) = self.rests[claim].value() else {
            notes.version += 1;
            notes.claims[claim].rest = Some(self.terms.formula(self.rests[claim]));
            notes.claims[claim].has_partial_run |= exists;
            return Ok(());
        };
        let is_partial = notes.claims[claim].has_partial_run;
        drop(notes);
        self.conclude(claim, value, method, run.filter(|_| !is_partial).map(|run| (run, part)))
    }

    /// Tells all engines that the term holds at no point of any fair run.
    pub fn learn_never(&self, term: Term) {
        let (formula, mut notes): (Formula, _) = (self.terms.formula(term), self.board.notes());
        notes.never.push(formula);
        notes.version += 1;
    }

    /// Puts a value for a part, outside all quantifiers.
    fn replaced(&mut self, term: Term, part: Term, value: Term) -> Term {
        match self.terms.shape(term).clone() {
            _ if term == part => value,
            _ if term == !part => !value,
            Shape::All(parts) | Shape::Any(parts) => {
                let parts = parts.into_iter().map(|inner| self.replaced(inner, part, value)).collect();
                self.terms.rebuild(term, parts)
            }
            _ => term,
        }
    }

    fn conclude(&mut self, claim: usize, value: bool, method: Method, found: Option<(Run, Term)>) -> Result<(), Stop> {
        match found {
            Some((run, part)) => self.witnesses.present(claim, value, method, run, self.terms.goal_of(part).is_some()),
            // Every run shows it, so any one will do.
            None if needs_whole_run(&self.board.claims[claim], value) => {
                self.witnesses.finish(claim, Unfinished { value, method, stem: Vec::new() })
            }
            None => {
                self.board.tell(Fact::Claim(claim, Finding::new(value, method)));
                Ok(())
            }
        }
    }
}
