use super::held::Held;
use super::number::Number;
use super::{Evaluator, Failed, Outcome};
use crate::petri::lexer::Kind;
use crate::petri::tree::{Expr, ExprForm, Range, Ref};
use crate::words::quote;
use crate::{Code, Problem, Span, limits};

impl Evaluator<'_, '_> {
    pub(super) fn number(&mut self, expr: &Expr) -> Outcome<Number> {
        self.spend(1, expr.span)?;
        match &expr.form {
            ExprForm::Number(_, value) => value.map(Number::fixed).ok_or(Failed),
            ExprForm::Ref(name) => self.constant(name),
            ExprForm::Negate(inner) => {
                let inner = self.number(inner)?;
                self.apply(Number::fixed(0), Kind::Minus, inner, expr.span)
            }
            ExprForm::Chain(first, rest) => {
                let mut result = self.number(first)?;
                for (operator, operand) in rest {
                    let right = self.number(operand)?;
                    result = self.apply(result, *operator, right, first.span.to(operand.span))?;
                }
                Ok(result)
            }
            ExprForm::Sum(range, body) => {
                let mut total = Number::fixed(0);
                self.turns(range, 0, &mut |this| {
                    let term = this.number(body)?;
                    total = this.apply(total, Kind::Plus, term, expr.span)?;
                    Ok(())
                })?;
                Ok(total)
            }
            _ => Err(Failed),
        }
    }

    pub(super) fn apply(&mut self, left: Number, operator: Kind, right: Number, span: Span) -> Outcome<Number> {
        let divides = matches!(operator, Kind::Slash | Kind::Percent);
        if divides {
            self.shaping(right, span, "a divisor");
        }
        let fault = if divides && right.value == 0 { "divides by zero" } else { "overflows: numbers end at 2^63 - 1" };
        let Some(result) = left.apply(operator, right) else {
            self.horizon.cannot_apply(left, operator, right);
            return Err(self.fail(Code::OutOfRange, span, fault));
        };
        self.horizon.stays_representable(result);
        Ok(result)
    }

    /// The value of something that steers the evaluation, and so must not depend on the tracked constant.
    pub(super) fn fixed(&mut self, number: Number, span: Span, role: &str) -> i64 {
        if !number.is_fixed() {
            self.horizon.path_changes();
        }
        self.shaping(number, span, role)
    }

    /// The same for something that shapes the net, but has no bearing on what else is worked out.
    pub(super) fn shaping(&mut self, number: Number, span: Span, role: &str) -> i64 {
        if !number.is_fixed() {
            self.misuse(span, &format!("also sets {role}"));
        }
        number.value
    }

    pub(super) fn fixed_number(&mut self, expr: &Expr, role: &str) -> Outcome<i64> {
        self.number(expr).map(|number| self.fixed(number, expr.span, role))
    }

    fn constant(&mut self, name: &Ref) -> Outcome<Number> {
        let symbol = self.symbol(name)?;
        match (self.values[symbol].clone(), &name.indices[..]) {
            (Held::Unknown, _) => Err(Failed),
            (Held::Number(number), []) => Ok(number),
            (Held::Number(_), _) => Err(self.fail(Code::Syntax, name.span, "has an index, but the name is no table")),
            (Held::Table(entries), [index]) => {
                let (position, last) = (self.number(index)?, entries.len() as i64 - 1);
                if !(0..=last).contains(&position.value) {
                    self.horizon.is_outside(position, 0, last);
                }
                let position = self.fixed(position, index.span, "an index");
                if let Some(Held::Number(entry)) = usize::try_from(position).ok().and_then(|at| entries.get(at)) {
                    return Ok(*entry);
                }
                let fault = format_args!("reads entry {position} of a table with entries 0 to {last}");
                Err(self.fail(Code::OutOfRange, name.span, fault))
            }
            _ => Err(self.fail(Code::Syntax, name.span, "names a table, which takes one index")),
        }
    }

    pub(super) fn truth(&mut self, expr: &Expr) -> Outcome<bool> {
        match &expr.form {
            ExprForm::Compare(relation, sides) => {
                let left = self.fixed_number(&sides[0], "a condition")?;
                let order = left.cmp(&self.fixed_number(&sides[1], "a condition")?);
                Ok(match relation {
                    Kind::Less => order.is_lt(),
                    Kind::AtMost => order.is_le(),
                    Kind::Equal => order.is_eq(),
                    Kind::Unequal => order.is_ne(),
                    Kind::AtLeast => order.is_ge(),
                    _ => order.is_gt(),
                })
            }
            ExprForm::Not(inner) => self.truth(inner).map(|holds| !holds),
            ExprForm::All(parts) | ExprForm::Any(parts) => {
                let deciding = matches!(expr.form, ExprForm::Any(_));
                let mut truths = parts.iter().map(|part| self.truth(part));
                truths.find(|truth| *truth != Ok(!deciding)).unwrap_or(Ok(!deciding))
            }
            _ => Err(Failed),
        }
    }

    /// The turns of a sum, whose value depends on how many there are.
    pub(super) fn turns(
        &mut self,
        range: &Range,
        nodes: usize,
        body: &mut dyn FnMut(&mut Self) -> Outcome<()>,
    ) -> Outcome<()> {
        if !self.each_turn(range, nodes, body)?.is_fixed() {
            self.horizon.path_changes();
        }
        Ok(())
    }

    /// Runs `body` for each value of the variable, until it fails, and gives the end of the range. All turns are paid
    /// for before the first, and so are the `nodes` that each is sure to make.
    pub(super) fn each_turn(
        &mut self,
        range: &Range,
        nodes: usize,
        body: &mut dyn FnMut(&mut Self) -> Outcome<()>,
    ) -> Outcome<Number> {
        let variable = self.symbol(&range.variable.name)?;
        let (from, to) = (self.fixed_number(&range.from, "a range"), self.number(&range.to));
        let (from, to) = (from?, to?);
        // An end that rises only adds turns, so an error in one of the present turns stays.
        let role = if to.slope.is_some_and(|slope| slope >= 0) { Self::shaping } else { Self::fixed };
        let values = from..role(self, to, range.to.span, "a range");
        let (count, span) = (values.size_hint().0, range.from.span.to(range.to.span));
        self.turns_taken = self.turns_taken.saturating_add(count);
        if self.turns_taken > limits::LOOP_TURNS {
            return Err(self.stop(Problem::limit(span, limits::LOOP_TURNS, "loop turns")));
        }
        limits::check_size(count.saturating_mul(nodes), 0, span).map_err(|limit| self.stop(limit))?;
        values.into_iter().try_for_each(|value| {
            self.assign(variable, Held::Number(Number::fixed(value)));
            self.turn.push((variable, value));
            let outcome = body(self);
            self.turn.pop();
            outcome
        })?;
        Ok(to)
    }

    /// ` (i = 3, j = 0)`, or nothing outside loops.
    pub(super) fn turn_words(&self) -> String {
        let binding = |&(variable, value): &(usize, i64)| {
            format!("{} = {value}", quote(&self.draft.map.symbols[variable].name).trim_matches('`'))
        };
        let bindings: Vec<String> = self.turn.iter().map(binding).collect();
        if bindings.is_empty() { String::new() } else { format!(" ({})", bindings.join(", ")) }
    }
}
