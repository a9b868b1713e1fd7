//! A formula as it is read, with the words that [`Formula`] has no case for.

use petrel_net::{Condition, Formula, PlaceId, Sum};

use super::Site;

#[derive(Clone, Debug)]
pub(crate) enum Tree {
    /// A formula without operands.
    Atom(Formula),
    /// A comparison of plain numbers.
    Constant(bool),
    /// The word `final`.
    Final(Site),
    Apply(Operator, Vec<Tree>),
}

#[derive(Clone, Debug)]
pub(crate) enum Operator {
    Not,
    All,
    Any,
    Next,
    Always,
    Eventually,
    Until,
    /// It keeps the words of its left side, for the warning that this side never holds.
    LeadsTo(Box<Wording>),
    EveryRun,
    SomeRun,
}

#[derive(Clone, Debug)]
pub(crate) struct Wording {
    pub site: Site,
    pub text: String,
}

impl Operator {
    pub fn of(self, operand: Tree) -> Tree {
        Tree::Apply(self, vec![operand])
    }
}

impl Tree {
    pub fn holds(condition: Condition) -> Self {
        Self::Atom(Formula::Holds(condition))
    }

    pub fn reachable(goal: Self) -> Self {
        Operator::SomeRun.of(Operator::Eventually.of(goal))
    }

    pub fn implies(self, then: Self) -> Self {
        Self::Apply(Operator::Any, vec![Operator::Not.of(self), then])
    }

    pub fn depth(&self) -> usize {
        match self {
            Self::Apply(_, operands) => 1 + operands.iter().map(Self::depth).max().unwrap_or(0),
            _ => 1,
        }
    }

    /// Its operators, atoms and mentions of nodes together, which is what a copy costs.
    pub fn size(&self) -> usize {
        match self {
            Self::Atom(atom) => atom_size(atom),
            Self::Constant(_) | Self::Final(_) => 1,
            Self::Apply(operator, operands) => {
                let words = if let Operator::LeadsTo(left) = operator { left.text.len() / 16 } else { 0 };
                1 + words + operands.iter().map(Self::size).sum::<usize>()
            }
        }
    }

    /// Its value, where comparisons of plain numbers settle that.
    pub fn constant(&self) -> Option<bool> {
        match self {
            Self::Constant(value) => Some(*value),
            Self::Apply(Operator::Not, operands) => operands[0].constant().map(|value| !value),
            Self::Apply(Operator::All, operands) => junction(operands.iter().map(Self::constant), false),
            Self::Apply(Operator::Any, operands) => junction(operands.iter().map(Self::constant), true),
            _ => None,
        }
    }
}

pub(super) fn atom_size(atom: &Formula) -> usize {
    match atom {
        Formula::Holds(condition) => condition_size(condition),
        Formula::Enabled(transitions) | Formula::Fires(transitions) => 1 + transitions.len(),
        _ => 1,
    }
}

pub(super) fn condition_size(condition: &Condition) -> usize {
    match condition {
        Condition::AtMost { terms, .. } => 1 + terms.len(),
        Condition::All(parts) | Condition::Any(parts) => 1 + parts.iter().map(condition_size).sum::<usize>(),
    }
}

/// The value of an `or` where `deciding` is true, and else of an `and`.
fn junction(values: impl Iterator<Item = Option<bool>>, deciding: bool) -> Option<bool> {
    let mut result = Some(!deciding);
    for value in values {
        match value {
            Some(value) if value == deciding => return Some(deciding),
            Some(_) => {}
            None => result = None,
        }
    }
    result
}

/// Sorts the terms, and adds up those of one place.
pub(crate) fn merged(mut terms: Vec<(PlaceId, i128)>) -> Vec<(PlaceId, i128)> {
    terms.sort_unstable();
    let same_place = terms.chunk_by(|a, b| a.0 == b.0);
    let totals = same_place.map(|run| (run[0].0, run.iter().map(|&(_, factor)| factor).sum()));
    totals.filter(|&(_, factor)| factor != 0).collect()
}

/// How the two sides of a comparison are to relate.
#[derive(Clone, Copy)]
pub(crate) enum Relation {
    Less,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Greater,
}

/// `left relation right`. The factors and constants of both sides are far from the ends of 128 bits.
pub(crate) fn comparison(left: Sum, relation: Relation, right: Sum) -> Condition {
    let mut terms = left.terms;
    terms.extend(right.terms.iter().map(|&(place, factor)| (place, -factor)));
    let (terms, bound) = (merged(terms), right.constant - left.constant);
    let at_most = |bound| Condition::AtMost { terms: terms.clone(), bound };
    match relation {
        Relation::AtMost => at_most(bound),
        Relation::Less => at_most(bound - 1),
        Relation::Greater => at_most(bound).negated(),
        Relation::AtLeast => at_most(bound - 1).negated(),
        Relation::Equal => Condition::All(vec![at_most(bound), at_most(bound - 1).negated()]),
        Relation::Unequal => Condition::Any(vec![at_most(bound - 1), at_most(bound).negated()]),
    }
}
