//! Weighted sums of places, and their comparisons.

use petrel_net::{PlaceId, Sum};

use super::number::Number;
use super::{Definition, Evaluator, Failed, Outcome};
use crate::claims::{Relation, Tree, comparison};
use crate::petri::lexer::Kind;
use crate::petri::tree::{Expr, ExprForm};
use crate::{Code, Span, SymbolKind};

/// A weighted sum of places, plus a constant. A place that is written twice has two terms.
#[derive(Clone, Default)]
pub(in crate::petri) struct Linear {
    terms: Vec<(PlaceId, Number)>,
    constant: Number,
}

impl Linear {
    pub fn size(&self) -> usize {
        self.terms.len()
    }

    pub fn to_sum(&self) -> Sum {
        let terms = self.terms.iter().map(|&(place, factor)| (place, factor.value.into()));
        Sum::new(terms.collect(), self.constant.value.into())
    }
}

impl Evaluator<'_, '_> {
    pub(super) fn comparison(&mut self, sign: Kind, [left, right]: &[Expr; 2]) -> Outcome<Tree> {
        let (left, right) = (self.linear(left), self.linear(right));
        let (left, right) = (left?, right?);
        let relation = match sign {
            Kind::Less => Relation::Less,
            Kind::AtMost => Relation::AtMost,
            Kind::Equal => Relation::Equal,
            Kind::Unequal => Relation::Unequal,
            Kind::AtLeast => Relation::AtLeast,
            _ => Relation::Greater,
        };
        let condition = comparison(left.to_sum(), relation, right.to_sum());
        if !left.terms.is_empty() || !right.terms.is_empty() {
            return Ok(Tree::holds(condition));
        }
        // Its value decides how much of the formula around it is evaluated.
        if !left.constant.is_fixed() || !right.constant.is_fixed() {
            self.horizon.path_changes();
        }
        Ok(Tree::Constant(condition.holds(&[]) == Some(true)))
    }

    pub(super) fn linear(&mut self, expr: &Expr) -> Outcome<Linear> {
        self.spend(1, expr.span)?;
        match &expr.form {
            ExprForm::Ref(name) if self.draft.map.symbols[self.symbol(name)?].kind == SymbolKind::Place => {
                let terms =
                    self.claimed_nodes(name, SymbolKind::Place)?.into_iter().map(|place| (place, Number::fixed(1)));
                Ok(Linear { terms: terms.collect(), constant: Number::default() })
            }
            ExprForm::Ref(name) if self.draft.map.symbols[self.symbol(name)?].kind == SymbolKind::Sum => {
                let Definition::Sum(sum) = self.definition(name)? else { return Err(Failed) };
                Ok(sum)
            }
            ExprForm::Negate(inner) => {
                let inner = self.linear(inner)?;
                self.combine(Linear::default(), Kind::Minus, inner, expr.span)
            }
            ExprForm::Chain(first, rest) => {
                let mut result = self.linear(first)?;
                for (operator, operand) in rest {
                    let right = self.linear(operand)?;
                    result = self.combine(result, *operator, right, first.span.to(operand.span))?;
                }
                Ok(result)
            }
            ExprForm::Sum(range, body) => {
                let mut total = Linear::default();
                self.turns(range, 0, &mut |this| {
                    let term = this.linear(body)?;
                    total = this.combine(std::mem::take(&mut total), Kind::Plus, term, expr.span)?;
                    Ok(())
                })?;
                Ok(total)
            }
            _ => self.number(expr).map(|number| Linear { terms: Vec::new(), constant: number }),
        }
    }

    fn combine(&mut self, left: Linear, operator: Kind, right: Linear, span: Span) -> Outcome<Linear> {
        let (mut terms, scaled, factor) = match (operator, left.terms.is_empty(), right.terms.is_empty()) {
            (Kind::Plus, ..) | (_, true, true) => (left.terms, right.terms, Number::fixed(1)),
            (Kind::Minus, ..) => (left.terms, right.terms, Number::fixed(-1)),
            (Kind::Star, true, _) => (Vec::new(), right.terms, left.constant),
            (Kind::Star, _, true) => (Vec::new(), left.terms, right.constant),
            _ => return Err(self.fail(Code::Unsupported, span, "is not a weighted sum of places")),
        };
        self.spend(scaled.len(), span)?;
        let mut apply = |a, operator, b| self.apply(a, operator, b, span);
        for (place, weight) in scaled {
            terms.push((place, apply(weight, Kind::Star, factor)?));
        }
        Ok(Linear { terms, constant: apply(left.constant, operator, right.constant)? })
    }
}
