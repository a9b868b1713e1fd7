//! Systems that ask for a positive vector, and the multipliers that refute them.

use dashu_int::IBig;
use dashu_ratio::RBig;

use super::{Side, Simplex, common_divisor};
use crate::budget::Budget;
use crate::query::Stop;

/// Asks for a positive vector that makes each row zero, or at most zero.
pub(crate) struct Homogeneous {
    pub unknowns: usize,
    pub rows: Vec<Vec<(usize, i64)>>,
    pub equal: bool,
}

pub(crate) enum Alternative {
    Solution(Vec<IBig>),
    /// A multiplier for each row, such that the rows add up to something nonnegative and not zero.
    Refutation(Vec<IBig>),
}

impl Homogeneous {
    pub fn solve(&self, budget: &Budget) -> Result<Alternative, Stop> {
        let mut simplex = Simplex::new(budget);
        for _ in 0..self.unknowns {
            let unknown = simplex.variable();
            simplex.at_least(unknown, 1, 0);
        }
        for row in &self.rows {
            let sum = simplex.row(row.iter().copied(), budget)?;
            simplex.at_most(sum, 0, 0);
            if self.equal {
                simplex.at_least(sum, 0, 0);
            }
        }
        if simplex.check(budget)? {
            let values: Vec<_> = (0..self.unknowns).map(|var| simplex.value(var)).collect();
            return whole_multiple(&values, budget).map(Alternative::Solution);
        }
        let mut multipliers = vec![RBig::ZERO; self.rows.len()];
        for culprit in simplex.conflict().iter().filter(|culprit| culprit.var >= self.unknowns) {
            let sign = if culprit.side == Side::Upper { 1 } else { -1 };
            multipliers[culprit.var - self.unknowns] = RBig::from(&culprit.multiplier * IBig::from(sign));
        }
        whole_multiple(&multipliers, budget).map(Alternative::Refutation)
    }
}

/// The smallest whole vector in the direction of a rational one.
pub(crate) fn whole_multiple(vector: &[RBig], budget: &Budget) -> Result<Vec<IBig>, Stop> {
    let mut scale = IBig::ONE;
    for denominator in vector.iter().map(|entry| entry.denominator().as_ibig()) {
        budget.spend(30 * (1 + scale.as_sign_words().1.len()))?;
        scale *= denominator / common_divisor([&scale, denominator]);
    }
    budget.spend_each(vector.len(), 10 * (1 + scale.as_sign_words().1.len()))?;
    let scaled: Vec<_> =
        vector.iter().map(|entry| &scale / entry.denominator().as_ibig() * entry.numerator()).collect();
    let divisor = common_divisor(&scaled).max(IBig::ONE);
    Ok(scaled.into_iter().map(|entry| entry / &divisor).collect())
}
