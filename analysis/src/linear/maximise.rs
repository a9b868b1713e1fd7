//! The primal simplex, which walks from a solution to the best one.

use dashu_base::{Abs, Signed};
use dashu_int::IBig;
use dashu_ratio::RBig;

use super::tableau::ROW_WORK;
use super::{Side, Simplex, Var};
use crate::Stop;
use crate::budget::Budget;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Optimum {
    Infeasible,
    Unbounded,
    At(RBig),
}

/// A bound that stops a moving variable after `distance / speed`: a row's, or else its own.
struct Obstacle {
    row: Option<usize>,
    bound: IBig,
    distance: IBig,
    speed: IBig,
}

impl Simplex {
    /// The greatest value of a variable. The solution is left where it is reached.
    pub fn maximise(&mut self, objective: Var, budget: &Budget) -> Result<Optimum, Stop> {
        if !self.check(budget)? {
            return Ok(Optimum::Infeasible);
        }
        let mut stalled = 0;
        loop {
            let bland = stalled > self.patience();
            let Some((var, towards)) = self.improving(objective, bland, budget)? else {
                return Ok(Optimum::At(self.value(objective)));
            };
            let Some(obstacle) = self.first_obstacle(var, towards, bland, budget)? else {
                return Ok(Optimum::Unbounded);
            };
            stalled = if obstacle.distance.is_zero() { stalled + 1 } else { 0 };
            match obstacle.row {
                None => self.tableau.shift(var, obstacle.bound, budget)?,
                Some(id) => {
                    let position = self.tableau.rows[id].form.position(var).expect("the row is of this column");
                    self.tableau.pivot(id, position, obstacle.bound, budget)?;
                }
            }
        }
    }

    fn improving(&mut self, objective: Var, bland: bool, budget: &Budget) -> Result<Option<(Var, Side)>, Stop> {
        let Some(id) = self.tableau.row_of(objective) else {
            return Ok(self.can_move(objective, Side::Upper).then_some((objective, Side::Upper)));
        };
        budget.spend(ROW_WORK + 3 * self.tableau.rows[id].form.vars().len())?;
        Ok(self.entering(id, Side::Upper, bland).map(|position| {
            let form = &self.tableau.rows[id].form;
            (form.vars()[position] as usize, Side::Upper.times(form.is_positive_at(position)))
        }))
    }

    fn first_obstacle(
        &mut self,
        var: Var,
        towards: Side,
        bland: bool,
        budget: &Budget,
    ) -> Result<Option<Obstacle>, Stop> {
        budget.spend(ROW_WORK * (1 + self.tableau.height(var)))?;
        let mut first = self.limit(var, towards).map(|(bound, _)| {
            let distance = (bound - self.tableau.resting(var)).abs();
            Obstacle { row: None, bound: bound.clone(), distance, speed: IBig::ONE }
        });
        let column = self.tableau.column(var);
        let rank = |id: usize| {
            let row = &self.tableau.rows[id];
            if bland { row.basic } else { row.form.vars().len() }
        };
        for (id, coefficient) in column {
            let row = &self.tableau.rows[id];
            let Some((bound, _)) = self.limit(row.basic, towards.times(coefficient.is_positive())) else { continue };
            let (distance, speed) = ((bound * &row.denominator - &row.sum).abs(), coefficient.abs());
            let sooner = |old: &Obstacle| {
                let order = (&distance * &old.speed).cmp(&(&old.distance * &speed));
                order.then_with(|| Some(rank(id)).cmp(&old.row.map(rank))).is_lt()
            };
            if first.as_ref().is_none_or(sooner) {
                first = Some(Obstacle { row: Some(id), bound: bound.clone(), distance, speed });
            }
        }
        Ok(first)
    }
}
