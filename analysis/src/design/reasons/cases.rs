//! Decides whether some linear facts rule out a condition, case by case. It knows nothing of the net's transitions.

use dashu_int::IBig;
use dashu_ratio::RBig;
use petrel_net::{Condition, PlaceId};
use rustc_hash::FxHashMap;

use crate::budget::Budget;
use crate::check::{Argument, at_most_or_above};
use crate::linear::{Simplex, Var};
use crate::query::{LinearFact, Stop};
use crate::relax::GIVEN;
use crate::tuning::reasons::DEEPEST_CASE;

/// The sum of each factor times the tokens of its place is at most the bound.
#[derive(Clone)]
pub(super) struct Atom {
    pub terms: Vec<(PlaceId, IBig)>,
    pub bound: IBig,
}

impl Atom {
    fn new(terms: &[(PlaceId, i128)], bound: i128) -> Self {
        Self { terms: terms.iter().map(|&(place, factor)| (place, factor.into())).collect(), bound: bound.into() }
    }
}

impl From<&LinearFact> for Atom {
    fn from(fact: &LinearFact) -> Self {
        let sign = if fact.is_at_least { -1 } else { 1 };
        let terms = fact.weights.iter().map(|(place, weight)| (*place, &weight.0 * sign)).collect();
        Self { terms, bound: &fact.limit.0 * sign }
    }
}

pub(super) enum Outcome {
    RuledOut(Argument),
    /// Comparisons that imply the condition, and that the facts allow.
    Open(Vec<Atom>),
}

pub(super) fn argue(
    facts: &[LinearFact],
    goal: &Condition,
    splits: &[(PlaceId, i128)],
    budget: &Budget,
) -> Result<Outcome, Stop> {
    let splits: Vec<_> = splits.iter().map(|&(place, tokens)| at_most_or_above(place, tokens)).collect();
    let (simplex, tokens, rows) = (Simplex::new(budget), FxHashMap::default(), FxHashMap::default());
    let mut cases = Cases { simplex, tokens, rows, atoms: Vec::new(), disjunctions: Vec::new(), budget };
    facts.iter().try_for_each(|fact| cases.assume_atom(fact.into()))?;
    [goal].into_iter().chain(&splits).try_for_each(|condition| cases.assume(condition))?;
    Ok(match cases.refute(DEEPEST_CASE)? {
        Outcome::Open(mut atoms) => Outcome::Open(atoms.split_off(facts.len())),
        ruled_out => ruled_out,
    })
}

/// What is assumed at one point, numbered as an [`Argument`] numbers it.
struct Cases<'a> {
    simplex: Simplex,
    tokens: FxHashMap<PlaceId, Var>,
    rows: FxHashMap<Vec<(PlaceId, IBig)>, Var>,
    atoms: Vec<Atom>,
    disjunctions: Vec<&'a [Condition]>,
    budget: &'a Budget,
}

impl<'a> Cases<'a> {
    fn assume(&mut self, condition: &'a Condition) -> Result<(), Stop> {
        match condition {
            Condition::AtMost { terms, bound } => self.assume_atom(Atom::new(terms, *bound))?,
            Condition::All(parts) => parts.iter().try_for_each(|part| self.assume(part))?,
            Condition::Any(parts) => self.disjunctions.push(parts),
        }
        self.budget.spend(2)
    }

    fn assume_atom(&mut self, atom: Atom) -> Result<(), Stop> {
        self.budget.spend(30 + 20 * atom.terms.len())?;
        if !self.rows.contains_key(&atom.terms) {
            let terms: Vec<_> = atom.terms.iter().map(|(place, factor)| (self.var(*place), factor.clone())).collect();
            self.rows.insert(atom.terms.clone(), self.simplex.row(terms, self.budget)?);
        }
        let vars: Vec<_> = atom.terms.iter().map(|term| self.var(term.0)).collect();
        // The end of a case takes back every bound that was set in it, so these are set again each time.
        vars.into_iter().for_each(|var| self.simplex.at_least(var, 0, GIVEN));
        self.simplex.at_most(self.rows[&atom.terms], atom.bound.clone(), self.atoms.len());
        self.atoms.push(atom);
        Ok(())
    }

    fn var(&mut self, place: PlaceId) -> Var {
        *self.tokens.entry(place).or_insert_with(|| self.simplex.variable())
    }

    fn refute(&mut self, depth: usize) -> Result<Outcome, Stop> {
        if !self.simplex.check(self.budget)? {
            let used = self.simplex.conflict().iter().filter(|culprit| culprit.tag != GIVEN);
            return Ok(Outcome::RuledOut(Argument::Sum(
                used.map(|used| (used.tag, used.multiplier.clone())).collect(),
            )));
        }
        let (mut met, mut unmet) = (Vec::new(), None);
        for (number, parts) in self.disjunctions.iter().enumerate() {
            let is_shorter = unmet.is_none_or(|other: usize| parts.len() < self.disjunctions[other].len());
            if is_shorter && !self.meets_any(parts, &mut met)? {
                unmet = Some(number);
            }
        }
        let Some(disjunction) = unmet else { return Ok(Outcome::Open([self.atoms.clone(), met].concat())) };
        let (depth, before) = (depth.checked_sub(1).ok_or(Stop::Work)?, (self.atoms.len(), self.disjunctions.len()));
        let mut cases = Vec::new();
        for part in self.disjunctions[disjunction] {
            self.simplex.push();
            self.assume(part)?;
            match self.refute(depth)? {
                Outcome::RuledOut(case) => cases.push(case),
                open => return Ok(open),
            }
            self.simplex.pop();
            self.atoms.truncate(before.0);
            self.disjunctions.truncate(before.1);
        }
        Ok(Outcome::RuledOut(Argument::Cases { disjunction, cases }))
    }

    /// Whether the present solution meets one of the parts. If so, `met` gains comparisons that imply it.
    fn meets_any(&self, parts: &[Condition], met: &mut Vec<Atom>) -> Result<bool, Stop> {
        let before = met.len();
        for part in parts {
            if self.meets(part, met)? {
                return Ok(true);
            }
            met.truncate(before);
        }
        Ok(false)
    }

    fn meets(&self, condition: &Condition, met: &mut Vec<Atom>) -> Result<bool, Stop> {
        match condition {
            Condition::AtMost { terms, bound } => {
                self.budget.spend(20 + 40 * terms.len())?;
                let tokens = |place| self.tokens.get(place).map_or(RBig::ZERO, |&var| self.simplex.value(var));
                let sum =
                    terms.iter().fold(RBig::ZERO, |sum, (place, factor)| sum + tokens(place) * RBig::from(*factor));
                met.push(Atom::new(terms, *bound));
                Ok(sum <= RBig::from(*bound))
            }
            Condition::All(parts) => parts.iter().try_fold(true, |all, part| Ok(all && self.meets(part, met)?)),
            Condition::Any(parts) => self.meets_any(parts, met),
        }
    }
}
