use petrel_net::{Condition, PlaceId};

use super::number::Number;
use super::{Evaluator, Failed, Outcome};
use crate::petri::lexer::Kind;
use crate::petri::resolve::property;
use crate::petri::tree::{self, ClaimForm, Expr, ExprForm};
use crate::{Claim, Code, Expectation, Problem, Span, SymbolKind, limits};

/// A weighted sum of places, plus a constant.
#[derive(Default)]
struct Linear {
    terms: Vec<(PlaceId, Number)>,
    constant: Number,
}

impl Evaluator<'_, '_> {
    pub(super) fn claim(&mut self, written: &tree::Claim) -> Outcome<()> {
        let span = written.span;
        self.spend(written.text.len() + 32 * self.turn.len(), span)?;
        let claim = match &written.form {
            ClaimForm::Property { word, value } => {
                Claim::Property { name: property(&self.text[word.range()]).ok_or(Failed)?, value: *value }
            }
            ClaimForm::Always(condition) => Claim::Always(self.condition(condition)?),
            ClaimForm::Reachable(condition) => Claim::Reachable(self.condition(condition)?),
        };
        if self.expectations.len() == limits::CLAIMS {
            return Err(self.stop(Problem::limit(span, limits::CLAIMS, "claims")));
        }
        self.expectations.push(Expectation { span, text: written.text.clone() + &self.turn_words(), claim });
        Ok(())
    }

    fn condition(&mut self, expr: &Expr) -> Outcome<Condition> {
        match &expr.form {
            ExprForm::Compare(relation, sides) => {
                let (left, right) = (self.linear(&sides[0]), self.linear(&sides[1]));
                self.draft.count_arc(expr.span).map_err(|limit| self.stop(limit))?;
                Ok(comparison(&left?, *relation, &right?))
            }
            ExprForm::Not(inner) => self.condition(inner).map(|inner| inner.negated()),
            ExprForm::All(parts) => self.conditions(parts).map(Condition::All),
            ExprForm::Any(parts) => self.conditions(parts).map(Condition::Any),
            _ => Err(Failed),
        }
    }

    fn conditions(&mut self, parts: &[Expr]) -> Outcome<Vec<Condition>> {
        parts.iter().map(|part| self.condition(part)).collect()
    }

    fn linear(&mut self, expr: &Expr) -> Outcome<Linear> {
        self.spend(1, expr.span)?;
        match &expr.form {
            ExprForm::Ref(name) if self.draft.map.symbols[self.symbol(name)?].kind == SymbolKind::Place => {
                self.draft.count_arc(name.span).map_err(|limit| self.stop(limit))?;
                Ok(Linear { terms: vec![(self.place(name)?, Number::fixed(1))], constant: Number::default() })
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

fn comparison(left: &Linear, relation: Kind, right: &Linear) -> Condition {
    let signed = |side: &Linear, sign: i128| -> Vec<_> {
        side.terms.iter().map(|&(place, weight)| (place, sign * i128::from(weight.value))).collect()
    };
    let mut terms = [signed(left, 1), signed(right, -1)].concat();
    terms.sort_unstable();
    let same_place = terms.chunk_by(|a, b| a.0 == b.0);
    let merged = same_place.map(|run| (run[0].0, run.iter().map(|&(_, weight)| weight).sum()));
    let terms: Vec<(PlaceId, i128)> = merged.filter(|&(_, weight)| weight != 0).collect();
    let bound = i128::from(right.constant.value) - i128::from(left.constant.value);
    let at_most = |bound| Condition::AtMost { terms: terms.clone(), bound };
    match relation {
        Kind::AtMost => at_most(bound),
        Kind::Less => at_most(bound - 1),
        Kind::Greater => at_most(bound).negated(),
        Kind::AtLeast => at_most(bound - 1).negated(),
        Kind::Equal => Condition::All(vec![at_most(bound), at_most(bound - 1).negated()]),
        _ => Condition::Any(vec![at_most(bound - 1), at_most(bound).negated()]),
    }
}
