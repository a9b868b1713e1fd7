//! From the net's formulas and conditions to terms, and back.

use petrel_net::{Condition, Formula, Net, TransitionId};

use super::atom::Atom;
use super::terms::{Shape, Term, Terms};
use crate::budget::Limits;
use crate::query::spelt_out_size;

impl Terms {
    /// The state term that holds at the initial marking just where the formula holds as a claim.
    pub fn claim(&mut self, formula: &Formula) -> Term {
        let path = self.read(formula);
        self.every_run(path)
    }

    pub fn read(&mut self, formula: &Formula) -> Term {
        let as_set = |transitions: &[TransitionId]| {
            let mut sorted = transitions.to_vec();
            sorted.sort_unstable();
            sorted.dedup();
            sorted
        };
        let operands: Vec<_> = formula.operands().into_iter().map(|operand| self.read(operand)).collect();
        match formula {
            Formula::Holds(condition) => self.read_condition(condition),
            Formula::Deadlock => self.atom(Atom::Deadlock),
            Formula::Initial => self.atom(Atom::Initial),
            Formula::Enabled(transitions) => self.atom(Atom::Enabled(as_set(transitions))),
            Formula::Fires(transitions) => self.atom(Atom::Fires(as_set(transitions))),
            Formula::Not(_) => !operands[0],
            Formula::All(_) => self.all(operands),
            Formula::Any(_) => self.any(operands),
            Formula::Next(_) => self.next(operands[0]),
            Formula::Always(_) => self.release(Term::FALSE, operands[0]),
            Formula::Eventually(_) => self.until(Term::TRUE, operands[0]),
            Formula::Until(..) => self.until(operands[0], operands[1]),
            Formula::EveryRun(_) => self.every_run(operands[0]),
            Formula::SomeRun(_) => self.some_run(operands[0]),
            _ => unreachable!("every operator of a formula has a term"),
        }
    }

    pub fn read_condition(&mut self, condition: &Condition) -> Term {
        match condition {
            Condition::AtMost { terms, bound } => {
                let as_written = || (Atom::AtMost(terms.clone(), *bound), true);
                let (atom, is_same) = Atom::lowest_terms(terms, *bound).unwrap_or_else(as_written);
                if is_same { self.atom(atom) } else { !self.atom(atom) }
            }
            Condition::All(parts) | Condition::Any(parts) => {
                let parts: Vec<_> = parts.iter().map(|part| self.read_condition(part)).collect();
                if matches!(condition, Condition::All(_)) { self.all(parts) } else { self.any(parts) }
            }
        }
    }

    pub fn formula(&self, term: Term) -> Formula {
        let each = |parts: &[Term]| parts.iter().map(|&part| self.formula(part)).collect();
        match *self.shape(term) {
            Shape::Atom(ref atom, true) => match atom.clone() {
                Atom::AtMost(terms, bound) => Formula::Holds(Condition::AtMost { terms, bound }),
                Atom::Enabled(transitions) => Formula::Enabled(transitions),
                Atom::Fires(transitions) => Formula::Fires(transitions),
                Atom::Deadlock => Formula::Deadlock,
                Atom::Initial => Formula::Initial,
            },
            Shape::All(ref parts) => Formula::All(each(parts)),
            Shape::Any(ref parts) => Formula::Any(each(parts)),
            Shape::Next(inner) => Formula::next(self.formula(inner)),
            Shape::Until(Term::TRUE, goal) => Formula::eventually(self.formula(goal)),
            Shape::Until(before, goal) => self.formula(before).until(self.formula(goal)),
            Shape::Release(Term::FALSE, kept) => Formula::always(self.formula(kept)),
            Shape::SomeRun(path) => Formula::some_run(self.formula(path)),
            Shape::EveryRun(path) => Formula::every_run(self.formula(path)),
            Shape::Atom(_, false) | Shape::Release(..) => self.formula(!term).negated(),
        }
    }

    /// `None` where tokens alone do not decide the term, and where priorities have a say in what it calls enabled.
    /// `None` too where the condition would be too large for the limits.
    pub fn condition(&self, net: &Net, term: Term, limits: &Limits) -> Option<Condition> {
        self.spell_out(net, term, &mut limits.most_spelt_out())
    }

    fn spell_out(&self, net: &Net, term: Term, room: &mut usize) -> Option<Condition> {
        let size = match self.shape(term) {
            Shape::Atom(..) => spelt_out_size(net, &self.formula(term)),
            _ => 0,
        };
        *room = room.checked_sub(1 + size)?;
        let mut each =
            |parts: &[Term]| parts.iter().map(|&part| self.spell_out(net, part, room)).collect::<Option<_>>();
        match self.shape(term) {
            Shape::Atom(Atom::Enabled(_), _) if net.unmodelled().is_some() => None,
            Shape::Atom(atom, holds) => atom.condition(net, *holds),
            Shape::All(parts) => each(parts).map(Condition::All),
            Shape::Any(parts) => each(parts).map(Condition::Any),
            _ => None,
        }
    }
}
