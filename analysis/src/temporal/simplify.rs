//! Makes a claim smaller with what is known of the net, before any search (Bønneland, Dyhr, Jensen, Johannsen and Srba,
//! "Simplification of CTL formulae for efficient model checking of Petri nets", Petri Nets 2018).

use petrel_net::Tokens;
use rustc_hash::{FxHashMap, FxHashSet};

use super::atom::Atom;
use super::position::Position;
use super::terms::{Shape, Term, Terms};
use crate::budget::Budget;
use crate::query::Stop;

/// What holds of all reachable markings. Whatever is left out is not known.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Facts {
    /// For each place, a number of tokens that it never passes.
    pub bounds: Vec<Option<Tokens>>,
    /// For each transition, whether it is known never to fire.
    pub dead: Vec<bool>,
    /// For each transition, whether it is known to be live.
    pub live: Vec<bool>,
    /// Terms that hold at no point of any fair run.
    pub never: FxHashSet<Term>,
    /// Every run ends in a deadlock.
    pub terminates: bool,
    /// Every reachable marking can reach every other.
    pub is_reversible: bool,
}

impl Facts {
    /// Only what holds along every single run. The rest can say that some run exists, and not which one it is.
    pub fn of_each_run(&self, terms: &Terms) -> Self {
        let never = self.never.iter().copied().filter(|&term| !terms.is_quantified(term)).collect();
        Self { never, live: Vec::new(), is_reversible: false, ..self.clone() }
    }

    fn applied_to(&self, term: Term) -> Term {
        match (self.never.contains(&term), self.never.contains(&!term)) {
            (false, false) => term,
            (never_holds, _) => Term::constant(!never_holds),
        }
    }
}

impl Terms {
    /// A term with the same value at every point of every run from the initial marking.
    pub fn simplify(&mut self, term: Term, facts: &Facts, budget: &Budget) -> Result<Term, Stop> {
        self.simplify_part(term, facts, &mut FxHashMap::default(), budget)
    }

    fn simplify_part(
        &mut self,
        term: Term,
        facts: &Facts,
        done: &mut FxHashMap<Term, Term>,
        budget: &Budget,
    ) -> Result<Term, Stop> {
        let term = facts.applied_to(term);
        if let Some(&known) = done.get(&term) {
            return Ok(known);
        }
        budget.spend(20 + self.take_work())?;
        let mut result = match self.shape(term).clone() {
            Shape::Atom(atom, true) => self.simplify_atom(atom, facts),
            Shape::Atom(_, false) | Shape::Release(..) | Shape::EveryRun(_) => {
                !self.simplify_part(!term, facts, done, budget)?
            }
            shape => {
                let operands = shape.operands().into_iter().map(|part| self.simplify_part(part, facts, done, budget));
                let operands = operands.collect::<Result<_, _>>()?;
                self.rebuild(term, operands)
            }
        };
        if let (true, &Shape::Until(Term::TRUE, goal)) = (facts.terminates, self.shape(result)) {
            // The run comes to a dead marking, so a goal that all dead markings meet is sure to come.
            let missed = self.ends_with(!goal);
            if facts.applied_to(missed) == Term::FALSE {
                result = Term::TRUE;
            }
        }
        if let Some(Shape::Atom(Atom::Enabled(transitions), true)) = self.goal_of(result).map(|goal| self.shape(goal))
            && transitions.iter().any(|&transition| facts.live.get(transition) == Some(&true))
        {
            result = Term::TRUE;
        }
        if let Some(goal) = self.goal_of(result).filter(|_| facts.is_reversible) {
            // All markings reach the same ones, so what can be reached is the same everywhere.
            if matches!(self.shape(goal), Shape::Atom(Atom::Initial, true)) {
                result = Term::TRUE;
            } else if self.goal_of(!goal).is_some() {
                result = goal;
            }
        }
        result = facts.applied_to(result);
        done.insert(term, result);
        Ok(result)
    }

    fn simplify_atom(&mut self, mut atom: Atom, facts: &Facts) -> Term {
        if let Atom::Enabled(transitions) | Atom::Fires(transitions) = &mut atom {
            transitions.retain(|&transition| facts.dead.get(transition) != Some(&true));
        }
        atom.value_within(|place| *facts.bounds.get(place)?).map_or_else(|| self.atom(atom), Term::constant)
    }

    /// The condition that holds at just those dead markings at which the term does.
    pub fn ends_with(&mut self, term: Term) -> Term {
        let parts = [self.atom(Atom::Deadlock), self.at_deadlock(term)];
        self.all(parts)
    }

    fn at_deadlock(&mut self, term: Term) -> Term {
        match *self.shape(term) {
            Shape::Atom(Atom::Enabled(_) | Atom::Fires(_), holds) => Term::constant(!holds),
            Shape::Atom(Atom::Deadlock, holds) => Term::constant(holds),
            Shape::Atom(..) | Shape::All(_) | Shape::Any(_) => {
                let operands = self.shape(term).operands().into_iter().map(|part| self.at_deadlock(part)).collect();
                self.rebuild(term, operands)
            }
            Shape::Next(last)
            | Shape::Until(_, last)
            | Shape::Release(_, last)
            | Shape::SomeRun(last)
            | Shape::EveryRun(last) => self.at_deadlock(last),
        }
    }

    /// A term with the same value at the first point of every run from the marking of `position`.
    pub fn at(&mut self, term: Term, position: &mut Position, budget: &Budget) -> Result<Term, Stop> {
        budget.spend(20 + self.take_work() + position.take_work())?;
        Ok(match self.shape(term).clone() {
            _ if self.is_condition(term) => Term::constant(position.meets(self, term, None)?),
            Shape::Atom(..) | Shape::Next(_) => term,
            Shape::Release(..) => !self.at(!term, position, budget)?,
            Shape::Until(before, goal) => match self.at(goal, position, budget)? {
                Term::TRUE => Term::TRUE,
                now if self.at(before, position, budget)? == Term::FALSE => now,
                _ => term,
            },
            shape => {
                let operands = shape.operands().into_iter().map(|part| self.at(part, position, budget));
                let operands = operands.collect::<Result<_, _>>()?;
                self.rebuild(term, operands)
            }
        })
    }

    /// The same path formula for runs that end in a deadlock, with no `release` left. It then takes no search for a
    /// cycle, only one for a marking.
    pub fn for_ending_runs(&mut self, path: Term) -> Term {
        if self.is_guard(path) {
            return path;
        }
        let operands: Vec<_> = self.shape(path).operands().into_iter().map(|part| self.for_ending_runs(part)).collect();
        let (Shape::Release(..), &[end, kept]) = (self.shape(path), &operands[..]) else {
            return self.rebuild(path, operands);
        };
        let goals = [self.all([kept, end]), self.ends_with(kept)];
        let goal = self.any(goals);
        self.until(kept, goal)
    }

    /// A path formula with fewer quantifiers that some run from a marking meets just where some run meets `path`. An
    /// inner `some_run` is dropped where nothing else is asked of the rest of the run, which can then be that run.
    pub fn unnested(&mut self, path: Term) -> Term {
        match self.shape(path).clone() {
            Shape::SomeRun(inner) => self.unnested(inner),
            Shape::Next(inner) => {
                let inner = self.unnested(inner);
                self.next(inner)
            }
            Shape::Until(before, goal) if self.is_guard(before) => {
                let goal = self.unnested(goal);
                self.until(before, goal)
            }
            Shape::Any(parts) => {
                let parts: Vec<_> = parts.into_iter().map(|part| self.unnested(part)).collect();
                self.any(parts)
            }
            Shape::All(parts) => {
                let (mut now, later): (Vec<_>, Vec<_>) = parts.into_iter().partition(|&part| self.is_condition(part));
                let [only] = later[..] else { return path };
                now.push(self.unnested(only));
                self.all(now)
            }
            _ => path,
        }
    }
}
