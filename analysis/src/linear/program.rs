//! Integer programs with disjunctions, as plain data.

use dashu_int::IBig;

use super::{Side, Var};

/// `var ≥ value` or `var ≤ value`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Bound {
    pub var: Var,
    pub side: Side,
    pub value: IBig,
}

impl Bound {
    pub fn at_least(var: Var, value: impl Into<IBig>) -> Self {
        Self { var, side: Side::Lower, value: value.into() }
    }

    pub fn at_most(var: Var, value: impl Into<IBig>) -> Self {
        Self { var, side: Side::Upper, value: value.into() }
    }

    /// What holds of a whole number that breaks this bound.
    pub fn negated(&self) -> Self {
        match self.side {
            Side::Lower => Self::at_most(self.var, &self.value - 1),
            Side::Upper => Self::at_least(self.var, &self.value + 1),
        }
    }
}

/// Asks for whole numbers that meet at least one bound of every clause.
#[derive(Clone, Debug, Default)]
pub(crate) struct Program {
    /// For each variable, the sum of earlier ones that it stands for, or `None` for an unknown.
    pub rows: Vec<Option<Vec<(Var, IBig)>>>,
    pub clauses: Vec<Vec<Bound>>,
}

impl Program {
    pub fn unknown(&mut self) -> Var {
        self.rows.push(None);
        self.rows.len() - 1
    }

    /// An unknown that is 0 or 1.
    pub fn flag(&mut self) -> Var {
        let flag = self.unknown();
        self.require(Bound::at_least(flag, 0));
        self.require(Bound::at_most(flag, 1));
        flag
    }

    pub fn row<C: Into<IBig>>(&mut self, terms: impl IntoIterator<Item = (Var, C)>) -> Var {
        self.rows.push(Some(terms.into_iter().map(|(var, coefficient)| (var, coefficient.into())).collect()));
        self.rows.len() - 1
    }

    pub fn require(&mut self, bound: Bound) {
        self.clauses.push(vec![bound]);
    }

    /// Whether these values, one for each variable, are a solution.
    pub fn accepts(&self, values: &[IBig]) -> bool {
        let sum = |terms: &Vec<(Var, IBig)>| terms.iter().map(|(var, weight)| weight * &values[*var]).sum::<IBig>();
        let holds = |bound: &Bound| values[bound.var].cmp(&bound.value) != bound.side.beyond();
        self.rows.iter().zip(values).all(|(row, value)| row.as_ref().is_none_or(|terms| sum(terms) == *value))
            && self.clauses.iter().all(|clause| clause.iter().any(holds))
    }
}
