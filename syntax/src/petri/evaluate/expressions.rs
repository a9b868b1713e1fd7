use super::held::Held;
use super::number::Number;
use super::{Evaluator, Failed, Outcome};
use crate::petri::lexer::Kind;
use crate::petri::tree::{Expr, ExprForm, Range};
use crate::words::quote;
use crate::{Code, Problem, Span, SymbolId, limits};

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
                Ok(Number { enumeration: None, ..total })
            }
            ExprForm::Table(_) => Err(self.fail(Code::Syntax, expr.span, "is a table, but a number is needed here")),
            ExprForm::Call(word, arguments) => self.call(*word, arguments, expr.span),
            ExprForm::CallOver(word, range, body) => self.call_over(*word, range, body, expr.span),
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

    fn fixed_number(&mut self, expr: &Expr, role: &str) -> Outcome<i64> {
        self.number(expr).map(|number| self.fixed(number, expr.span, role))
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
        let Some(written_end) = &range.to else {
            let Held::Table(entries) = self.held(&range.from)? else {
                let fault = format!("is a number; a range is written `0..{}`", &self.text[range.from.span.range()]);
                return Err(self.fail(Code::Syntax, range.from.span, fault));
            };
            self.pay_for_turns(entries.len(), nodes, range.values())?;
            for entry in entries.iter() {
                let Held::Number(number) = entry else {
                    return Err(self.fail(Code::Syntax, range.from.span, "holds tables, but a loop runs over numbers"));
                };
                self.fixed(*number, range.from.span, "a range");
                self.one_turn(
                    variable,
                    Number { enumeration: number.enumeration, ..Number::fixed(number.value) },
                    range,
                    body,
                )?;
            }
            return Ok(Number::default());
        };
        let (from, to) = (self.number(&range.from), self.number(written_end));
        from.into_iter().for_each(|from| _ = self.fixed(from, range.from.span, "a range"));
        let (from, to) = (from?, to?);
        // An end that rises only adds turns, so an error in one of the present turns stays.
        let role = if to.slope.is_some_and(|slope| slope >= 0) { Self::shaping } else { Self::fixed };
        let values = from.value..role(self, to, written_end.span, "a range");
        self.pay_for_turns(values.size_hint().0, nodes, range.values())?;
        for value in values {
            self.one_turn(variable, Number { enumeration: from.enumeration, ..Number::fixed(value) }, range, body)?;
        }
        Ok(to)
    }

    fn pay_for_turns(&mut self, count: usize, nodes: usize, span: Span) -> Outcome<()> {
        self.turns_taken = self.turns_taken.saturating_add(count);
        if self.turns_taken > limits::LOOP_TURNS {
            return Err(self.stop(Problem::limit(span, limits::LOOP_TURNS, "loop turns")));
        }
        limits::check_size(count.saturating_mul(nodes), 0, span).map_err(|limit| self.stop(limit))
    }

    fn one_turn(
        &mut self,
        variable: SymbolId,
        value: Number,
        range: &Range,
        body: &mut dyn FnMut(&mut Self) -> Outcome<()>,
    ) -> Outcome<()> {
        self.turn.push((variable, value.value));
        // A value that the filter passes over is none of those that a hover gives for the variable.
        self.values[variable] = Held::Number(value);
        let outcome = range.filter.as_ref().map_or(Ok(true), |filter| self.truth(filter)).and_then(|is_wanted| {
            if is_wanted {
                self.assign(variable, Held::Number(value));
                body(self)?;
            }
            Ok(())
        });
        self.turn.pop();
        outcome
    }

    /// ` (i = 3, j = 0)` or ` (in at[saw], k = 1)`, or nothing outside loops and parts.
    pub(super) fn turn_words(&self) -> String {
        let plain = |name: &str| quote(name).trim_matches('`').to_owned();
        let binding = |&(variable, value): &(SymbolId, i64)| {
            let member = self.values[variable].first_number().and_then(|number| self.member(number));
            format!("{} = {}", plain(&self.draft.map.symbols[variable].name), member.map_or(value.to_string(), plain))
        };
        let words: Vec<String> = self.part_words().into_iter().chain(self.turn.iter().map(binding)).collect();
        if words.is_empty() { String::new() } else { format!(" ({})", words.join(", ")) }
    }
}
