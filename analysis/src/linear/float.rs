//! A floating-point solver that proposes vectors. Nothing that it says is believed unchecked.

use dashu_ratio::RBig;
use good_lp::{Expression, ProblemVariables, Solution, SolverModel, microlp, variable};

use super::Homogeneous;
use crate::Stop;
use crate::budget::Budget;
use crate::tuning::linear::HEAVIEST_FLOAT_ENTRY;
use crate::tuning::linear::MOST_FLOAT_ENTRIES;

/// A solution with the least sum, which makes for a vector that people can read.
pub(crate) fn propose(system: &Homogeneous, budget: &Budget) -> Result<Option<Vec<RBig>>, Stop> {
    let entries = || system.rows.iter().flatten();
    let size = entries().count().max(system.unknowns);
    if size > MOST_FLOAT_ENTRIES || entries().any(|entry| entry.1.abs() > HEAVIEST_FLOAT_ENTRY) {
        return Ok(None);
    }
    budget.spend(400 * size)?;
    let mut variables = ProblemVariables::new();
    let unknowns = variables.add_vector(variable().min(1), system.unknowns);
    let mut model = variables.minimise(unknowns.iter().sum::<Expression>()).using(microlp);
    for row in system.rows.iter().filter(|row| !row.is_empty()) {
        let sum: Expression = row.iter().map(|&(id, weight)| weight as f64 * unknowns[id]).sum();
        model.add_constraint(if system.equal { sum.eq(0) } else { sum.leq(0) });
    }
    let Ok(solution) = model.solve() else { return Ok(None) };
    Ok(unknowns.iter().map(|&unknown| simplest_near(solution.value(unknown))).collect())
}

fn simplest_near(value: f64) -> Option<RBig> {
    let [low, high] = [1.0 - 1e-9, 1.0 + 1e-9].map(|factor| RBig::try_from(value * factor).ok());
    Some(RBig::simplest_in(low?, high?))
}
