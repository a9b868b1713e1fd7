//! Checks a proof of infeasibility against the problem as it was stated. It shares no data with the simplex.

use std::collections::BTreeMap;

use dashu_int::IBig;

use super::{Bound, Side, Var};

/// Whether the bounds, each times its multiplier, add up to `0 ≥ c` for a positive `c`. `rows` defines each variable
/// by earlier ones, or is `None` for an unknown.
pub(super) fn refutes(rows: &[Option<Vec<(Var, IBig)>>], proof: &[(&Bound, &IBig)]) -> bool {
    let mut sum = BTreeMap::<Var, IBig>::new();
    let mut constant = IBig::ZERO;
    for &(bound, multiplier) in proof {
        let factor = if bound.side == Side::Lower { multiplier.clone() } else { -multiplier };
        constant += &factor * &bound.value;
        *sum.entry(bound.var).or_default() += factor;
    }
    while let Some((var, factor)) = sum.pop_last() {
        match &rows[var] {
            _ if factor.is_zero() => {}
            Some(terms) => terms.iter().for_each(|(term, weight)| *sum.entry(*term).or_default() += &factor * weight),
            None => return false,
        }
    }
    constant > IBig::ZERO && proof.iter().all(|(_, multiplier)| **multiplier > IBig::ZERO)
}
