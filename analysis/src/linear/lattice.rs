//! Directions to split on where plain unknowns would never do: `2x - 2y = 1` has no end in `x` or `y`, but one split on
//! `x - y` refutes it.
//!
//! The rows that cannot grow for ever are brought to echelon form by whole column operations, the narrowest first. The
//! new unknowns are whole exactly where the old ones are, and the first of them are as narrow as those rows.

use std::collections::BTreeMap;

use dashu_base::AbsOrd;
use dashu_int::IBig;

use super::{Program, Side, Simplex, Var};
use crate::Stop;
use crate::budget::Budget;

type Sparse = BTreeMap<Var, IBig>;

/// Sums over the program's unknowns, for the bounds in `node`. The rows in `ignored` are the search's own.
pub(super) fn directions(
    program: &Program,
    ignored: &[Var],
    node: &Simplex,
    budget: &Budget,
) -> Result<Vec<Vec<(Var, IBig)>>, Stop> {
    let mut expanded: Vec<Sparse> = Vec::new();
    for (var, row) in program.rows.iter().enumerate() {
        let mut sum = if row.is_none() { Sparse::from([(var, IBig::ONE)]) } else { Sparse::new() };
        for (term, weight) in row.iter().flatten() {
            add(&mut sum, &expanded[*term], weight, budget)?;
        }
        expanded.push(sum);
    }
    // Column `u` holds the coefficients of the new unknown `u` in each row, and `meanings[u]` its sum of old ones.
    let narrow = bounded_rows(program, ignored, node, budget)?;
    let mut columns = vec![Sparse::new(); program.rows.len()];
    for (rank, &row) in narrow.iter().enumerate() {
        expanded[row].iter().for_each(|(&unknown, weight)| drop(columns[unknown].insert(rank, weight.clone())));
    }
    let mut meanings = expanded;
    let mut open: Vec<_> = (0..program.rows.len()).filter(|&var| program.rows[var].is_none()).collect();
    let mut order = Vec::new();
    for rank in 0..narrow.len() {
        budget.spend(3 * open.len())?;
        let mut holders: Vec<_> = open.iter().copied().filter(|&u| columns[u].contains_key(&rank)).collect();
        while holders.len() > 1 {
            holders.sort_by(|&a, &b| columns[a][&rank].abs_cmp(&columns[b][&rank]));
            let (least, pivot) = (holders[0], columns[holders[0]].clone());
            for &other in &holders[1..] {
                let times = &columns[other][&rank] / &pivot[&rank];
                add(&mut columns[other], &pivot, &-&times, budget)?;
                let meaning = meanings[other].clone();
                add(&mut meanings[least], &meaning, &times, budget)?;
            }
            holders.retain(|&u| columns[u].contains_key(&rank));
        }
        open.retain(|u| !holders.contains(u));
        order.extend(holders);
    }
    let form = |u: Var| {
        let sign = meanings[u].values().next().map_or(IBig::ONE, IBig::signum);
        meanings[u].iter().map(|(&var, weight)| (var, weight * &sign)).collect()
    };
    Ok(order.into_iter().chain(open).map(form).collect())
}

fn add(sum: &mut Sparse, other: &Sparse, times: &IBig, budget: &Budget) -> Result<(), Stop> {
    for (&var, weight) in other {
        let entry = sum.entry(var).or_default();
        *entry += weight * times;
        budget.spend(20 * (1 + entry.as_sign_words().1.len()))?;
        if entry.is_zero() {
            sum.remove(&var);
        }
    }
    Ok(())
}

/// The variables that stay within a finite range: those with two bounds, by width, and then those that no ray moves.
/// Bounds that the search put on unknowns are left out, as it takes them back in turn.
fn bounded_rows(program: &Program, ignored: &[Var], node: &Simplex, budget: &Budget) -> Result<Vec<Var>, Stop> {
    let mut stated = vec![[false; 2]; program.rows.len()];
    program.clauses.iter().flatten().for_each(|bound| stated[bound.var][bound.side as usize] = true);
    let mut rays = Simplex::new(budget);
    let (mut two_sided, mut one_sided) = (Vec::new(), Vec::new());
    for (var, row) in program.rows.iter().enumerate() {
        match row {
            Some(terms) if !ignored.contains(&var) => rays.row(terms.iter().cloned(), budget)?,
            _ => rays.variable(),
        };
        let limit = |side: Side| node.limit(var, side).filter(|_| stated[var][side as usize]);
        match (limit(Side::Lower), limit(Side::Upper)) {
            (Some((low, _)), Some((high, _))) => two_sided.push((high - low, var)),
            (Some(_), None) => one_sided.push((var, Side::Lower, IBig::ONE)),
            (None, Some(_)) => one_sided.push((var, Side::Upper, IBig::NEG_ONE)),
            (None, None) => {}
        }
        for side in [Side::Lower, Side::Upper].into_iter().filter(|&side| limit(side).is_some()) {
            rays.assert(var, side, IBig::ZERO, 0);
        }
    }
    two_sided.sort();
    let mut bounded: Vec<_> = two_sided.into_iter().map(|(_, var)| var).collect();
    // One ray moves all the rest at once. Every bound in a conflict is tight on every ray.
    loop {
        rays.push();
        one_sided.iter().for_each(|(var, side, step)| rays.assert(*var, *side, step.clone(), 1));
        budget.spend(20 * one_sided.len())?;
        if rays.check(budget)? {
            return Ok(bounded);
        }
        let tight: Vec<_> = rays.conflict().iter().filter(|culprit| culprit.tag == 1).map(|c| c.var).collect();
        one_sided.retain(|(var, ..)| tight.binary_search(var).is_err());
        bounded.extend(tight);
        rays.pop();
    }
}
