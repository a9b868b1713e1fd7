//! `len`, `min`, `max` and `abs`.

use super::held::Held;
use super::number::Number;
use super::{Evaluator, Outcome};
use crate::petri::lexer::Kind;
use crate::petri::tree::{Expr, Range};
use crate::{Code, Span};

impl Evaluator<'_, '_> {
    pub(super) fn call(&mut self, word: Span, arguments: &[Expr], span: Span) -> Outcome<Number> {
        match &self.text[word.range()] {
            "len" => match self.held(&arguments[0])? {
                Held::Table(entries) => Ok(Number::fixed(entries.len() as i64)),
                _ => Err(self.fail(Code::Syntax, arguments[0].span, "is a number, but `len` takes a table or an enum")),
            },
            "abs" => {
                let number = self.number(&arguments[0])?;
                let value = self.fixed(number, span, "what `abs` is taken of");
                self.apply(Number::fixed(value), Kind::Star, Number::fixed(value.signum()), span)
            }
            _ => {
                let mut best = None;
                for argument in arguments {
                    let held = self.held(argument)?;
                    self.spend(held.size(), span)?;
                    held.for_each_number(&mut |number| self.compete(word, &mut best, number, span));
                }
                best.ok_or_else(|| self.fail(Code::OutOfRange, span, "has no value, as its table is empty"))
            }
        }
    }

    pub(super) fn call_over(&mut self, word: Span, range: &Range, body: &Expr, span: Span) -> Outcome<Number> {
        let mut best = None;
        self.turns(range, 0, &mut |this| this.number(body).map(|number| this.compete(word, &mut best, number, span)))?;
        best.ok_or_else(|| self.fail(Code::OutOfRange, span, "has no value, as its range is empty"))
    }

    /// Keeps the lesser or the greater, as `word` says. The result counts in an enum only if all the numbers do.
    fn compete(&mut self, word: Span, best: &mut Option<Number>, number: Number, span: Span) {
        let (value, other) = (self.fixed(number, span, "what `min` or `max` chooses"), best.unwrap_or(number));
        let value = if &self.text[word.range()] == "min" { value.min(other.value) } else { value.max(other.value) };
        let enumeration = number.enumeration.filter(|_| number.enumeration == other.enumeration);
        *best = Some(Number { enumeration, ..Number::fixed(value) });
    }
}
