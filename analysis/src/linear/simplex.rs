//! An exact incremental simplex, after Dutertre and de Moura: the rows stay, while bounds come and go.

use std::cmp::Ordering;

use dashu_base::{Abs, DivEuclid, Signed};
use dashu_int::IBig;
use dashu_ratio::RBig;
use fastrand::Rng;

use super::tableau::{ROW_WORK, Row, Tableau};
use super::{Bound, Var};
use crate::Stop;
use crate::budget::Budget;

/// The caller's name for a bound.
pub(crate) type Tag = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Side {
    Lower,
    Upper,
}

impl Side {
    pub fn opposite(self) -> Self {
        if self == Self::Lower { Self::Upper } else { Self::Lower }
    }

    /// How a value that breaks a bound on this side compares with it.
    pub(super) fn beyond(self) -> Ordering {
        if self == Self::Lower { Ordering::Less } else { Ordering::Greater }
    }

    /// The side towards which a term's variable must move for the term to move towards this one.
    pub(super) fn times(self, positive: bool) -> Self {
        if positive { self } else { self.opposite() }
    }
}

/// One bound of a conflict. The bounds, each times its positive multiplier, add up to a falsehood.
#[derive(Clone, Debug)]
pub(crate) struct Culprit {
    pub var: Var,
    pub side: Side,
    pub tag: Tag,
    pub multiplier: IBig,
}

type Limit = Option<(IBig, Tag)>;

/// Variables range over the rationals. A call that ends with a [`Stop`] leaves the simplex fit for further calls.
pub(crate) struct Simplex {
    pub(super) tableau: Tableau,
    limits: Vec<[Limit; 2]>,
    trail: Vec<(Var, Side, Limit)>,
    scopes: Vec<usize>,
    /// Nonbasic variables that a new bound may have left outside.
    displaced: Vec<Var>,
    /// The first variable whose bounds crossed, and the length of the trail before they did.
    crossed: Option<(Var, usize)>,
    conflict: Vec<Culprit>,
    pub(super) rng: Rng,
}

impl Simplex {
    pub fn new(budget: &Budget) -> Self {
        Self {
            tableau: Tableau::new(budget),
            limits: Vec::new(),
            trail: Vec::new(),
            scopes: Vec::new(),
            displaced: Vec::new(),
            crossed: None,
            conflict: Vec::new(),
            rng: Rng::with_seed(1),
        }
    }

    /// A variable with no bounds, at zero. Variables and rows are numbered together, from 0.
    pub fn variable(&mut self) -> Var {
        self.limits.push([None, None]);
        self.tableau.add_variable()
    }

    /// A variable that equals a sum over earlier ones. It can be added at any time, and [`Self::pop`] leaves it.
    pub fn row<C: Into<IBig>>(
        &mut self,
        terms: impl IntoIterator<Item = (Var, C)>,
        budget: &Budget,
    ) -> Result<Var, Stop> {
        let var = self.tableau.add_row(terms.into_iter().map(|(var, c)| (var, c.into())).collect(), budget)?;
        self.limits.push([None, None]);
        Ok(var)
    }

    pub fn at_least(&mut self, var: Var, bound: impl Into<IBig>, tag: Tag) {
        self.assert(var, Side::Lower, bound.into(), tag);
    }

    pub fn at_most(&mut self, var: Var, bound: impl Into<IBig>, tag: Tag) {
        self.assert(var, Side::Upper, bound.into(), tag);
    }

    /// Tightens a bound. One that is no tighter than the present one is ignored.
    pub fn assert(&mut self, var: Var, side: Side, bound: IBig, tag: Tag) {
        if self.limit(var, side).is_some_and(|(old, _)| old.cmp(&bound) != side.beyond()) {
            return;
        }
        if self.limit(var, side.opposite()).is_some_and(|(other, _)| other.cmp(&bound) == side.beyond()) {
            self.crossed.get_or_insert((var, self.trail.len()));
        }
        self.trail.push((var, side, self.limits[var][side as usize].replace((bound, tag))));
        match self.tableau.row_of(var) {
            Some(row) => self.tableau.suspect(row),
            None => self.displaced.push(var),
        }
    }

    pub fn limit(&self, var: Var, side: Side) -> Option<&(IBig, Tag)> {
        self.limits[var][side as usize].as_ref()
    }

    pub fn push(&mut self) {
        self.scopes.push(self.trail.len());
    }

    /// Takes back the bounds asserted since the last [`Self::push`].
    pub fn pop(&mut self) {
        let length = self.scopes.pop().expect("a pop follows a push");
        for (var, side, old) in self.trail.drain(length..).rev() {
            self.limits[var][side as usize] = old;
        }
        self.crossed.take_if(|(_, at)| *at >= length);
    }

    /// The value in the solution that the last call found.
    pub fn value(&self, var: Var) -> RBig {
        match self.tableau.row_of(var).map(|id| &self.tableau.rows[id]) {
            Some(row) => RBig::from_parts_signed(row.sum.clone(), row.denominator.clone()),
            None => self.tableau.resting(var).clone().into(),
        }
    }

    /// The value rounded down.
    pub fn floor(&self, var: Var) -> IBig {
        match self.tableau.row_of(var).map(|id| &self.tableau.rows[id]) {
            Some(row) => (&row.sum).div_euclid(&row.denominator),
            None => self.tableau.resting(var).clone(),
        }
    }

    pub fn is_whole(&self, var: Var) -> bool {
        let row = self.tableau.row_of(var).map(|id| &self.tableau.rows[id]);
        row.is_none_or(|row| row.denominator.is_one() || (&row.sum % &row.denominator).is_zero())
    }

    /// A bound that moves one of the nonbasic variables which give `var` its fraction, where one can move.
    pub(super) fn step_off_face(&mut self, var: Var) -> Option<Bound> {
        let row = &self.tableau.rows[self.tableau.row_of(var)?];
        let causes = row.form.terms().filter(|(_, weight)| !(weight % &row.denominator).is_zero());
        let step = |(cause, _)| match self.tableau.resting(cause) {
            at if self.can_move(cause, Side::Upper) => Some(Bound::at_least(cause, at + 1)),
            at => self.can_move(cause, Side::Lower).then(|| Bound::at_most(cause, at - 1)),
        };
        let steps: Vec<_> = causes.filter_map(step).collect();
        self.rng.choice(steps)
    }

    /// How the value compares with a number. This is far cheaper than [`Self::value`].
    pub fn compare(&self, var: Var, number: &IBig) -> Ordering {
        match self.tableau.row_of(var) {
            Some(id) => self.tableau.rows[id].compare(number),
            None => self.tableau.resting(var).cmp(number),
        }
    }

    /// Why the last [`Self::check`] failed.
    pub fn conflict(&self) -> &[Culprit] {
        &self.conflict
    }

    /// Whether the bounds can all hold.
    pub fn check(&mut self, budget: &Budget) -> Result<bool, Stop> {
        self.tableau.finish_pivot(budget)?;
        if let Some((var, _)) = self.crossed {
            self.conflict = [Side::Lower, Side::Upper].map(|side| self.culprit(var, side, IBig::ONE)).into();
            return Ok(false);
        }
        self.settle(budget)?;
        let patience = self.patience();
        for step in 0.. {
            let bland = step > patience;
            let Some((id, side, bound)) = self.violated_row(bland, budget)? else { break };
            let row = &self.tableau.rows[id];
            budget.spend(ROW_WORK + 3 * row.form.vars().len())?;
            let Some(position) = self.entering(id, side.opposite(), bland) else {
                self.explain(id, side);
                budget.spend(8 * self.conflict.len())?;
                return Ok(false);
            };
            if bland || !self.patch(id, position, &bound, budget)? {
                self.tableau.pivot(id, position, bound, budget)?;
            }
        }
        Ok(true)
    }

    /// The number of steps after which Bland's rule takes over: it is slow, but cannot cycle.
    pub(super) fn patience(&self) -> usize {
        50 + 20 * self.tableau.rows.len()
    }

    fn settle(&mut self, budget: &Budget) -> Result<(), Stop> {
        while let Some(&var) = self.displaced.last() {
            if let Some((_, bound)) = broken(&self.limits[var], |bound| self.tableau.resting(var).cmp(bound)) {
                self.tableau.shift(var, bound.clone(), budget)?;
            }
            self.displaced.pop();
        }
        Ok(())
    }

    /// The shortest row that is out of bounds, as a pivot on it fills least, with the bound that it breaks.
    fn violated_row(&mut self, bland: bool, budget: &Budget) -> Result<Option<(usize, Side, IBig)>, Stop> {
        let breach = |row: &Row| broken(&self.limits[row.basic], |bound| row.compare(bound));
        let (violated, rows) = self.tableau.violated(|row| breach(row).is_some());
        budget.spend(1 + 4 * violated.len())?;
        let rank = |id: &usize| (if bland { 0 } else { rows[*id].form.vars().len() }, rows[*id].basic);
        let chosen = violated.iter().copied().min_by_key(rank);
        Ok(chosen.and_then(|id| breach(&rows[id]).map(|(side, bound)| (id, side, bound.clone()))))
    }

    pub(super) fn can_move(&self, var: Var, towards: Side) -> bool {
        self.limit(var, towards).is_none_or(|(bound, _)| bound != self.tableau.resting(var))
    }

    /// The position of a variable that can move the row towards a side: one in few rows, and with a unit coefficient.
    pub(super) fn entering(&mut self, id: usize, towards: Side, bland: bool) -> Option<usize> {
        let Row { basic, form, .. } = &self.tableau.rows[id];
        let (mut best, mut least, mut ties) = (None, usize::MAX, 0);
        for (position, var) in form.vars().iter().map(|&var| var as usize).enumerate() {
            let cost = self.tableau.height(var) * if form.is_unit_at(position) { 1 } else { 2 };
            if cost > least || var == *basic || !self.can_move(var, towards.times(form.is_positive_at(position))) {
                continue;
            }
            if bland {
                return Some(position);
            }
            ties = if cost < least { 1 } else { ties + 1 };
            least = cost;
            if ties == 1 || self.rng.u32(..ties) == 0 {
                best = Some(position);
            }
        }
        best
    }

    /// Brings a row to its bound with no pivot, where a whole step of one variable does that and breaks nothing else.
    fn patch(&mut self, id: usize, position: usize, bound: &IBig, budget: &Budget) -> Result<bool, Stop> {
        let row = &self.tableau.rows[id];
        let (var, coefficient) = (row.form.vars()[position] as usize, row.form.at(position));
        let gap = bound * &row.denominator - &row.sum;
        let change = &gap / &coefficient;
        let value = self.tableau.resting(var) + &change;
        if &change * coefficient != gap || broken(&self.limits[var], |bound| value.cmp(bound)).is_some() {
            return Ok(false);
        }
        for (other, coefficient) in self.tableau.holders(var) {
            budget.spend(ROW_WORK / 2)?;
            let row = &self.tableau.rows[other];
            let sum = &row.sum + coefficient * &change;
            if broken(&self.limits[row.basic], |bound| sum.cmp(&(bound * &row.denominator))).is_some() {
                return Ok(false);
            }
        }
        self.tableau.shift(var, value, budget).map(|()| true)
    }

    /// The row breaks its bound on `side`, and every other variable in it is at the bound that helps most.
    fn explain(&mut self, id: usize, side: Side) {
        let culprit = |(var, c): (Var, IBig)| self.culprit(var, side.times(c.is_negative()), c.abs());
        self.conflict = self.tableau.rows[id].form.terms().map(culprit).collect();
    }

    fn culprit(&self, var: Var, side: Side, multiplier: IBig) -> Culprit {
        let &(_, tag) = self.limit(var, side).expect("only a bound holds a variable back");
        Culprit { var, side, tag, multiplier }
    }
}

/// The bound that a value breaks, given how the value compares with a number.
fn broken(limits: &[Limit; 2], compare: impl Fn(&IBig) -> Ordering) -> Option<(Side, &IBig)> {
    [Side::Lower, Side::Upper].into_iter().find_map(|side| {
        let (bound, _) = limits[side as usize].as_ref()?;
        (compare(bound) == side.beyond()).then_some((side, bound))
    })
}
