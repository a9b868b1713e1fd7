//! Gives constants their values: those that are written, or those that the caller sets.

use super::held::Held;
use super::number::Number;
use super::{Evaluator, Failed, Outcome};
use crate::petri::tree::{Expr, ExprForm, Item};
use crate::{Code, Span, SymbolId};

/// A top-level constant, or a row or an entry of its table.
#[derive(Clone, Debug)]
pub(crate) struct Target {
    pub symbol: SymbolId,
    pub path: Vec<usize>,
}

impl Evaluator<'_, '_> {
    pub(super) fn define(&mut self, item: &Item) {
        let symbol = self.spend(8, item.name.span).and_then(|()| self.symbol(&item.name));
        let (Ok(symbol), Some(written)) = (symbol, &item.value) else { return };
        let held = self.as_set(symbol, item.name.span, written).unwrap_or_default();
        if self.draft.map.symbols[symbol].settable {
            self.draft.map.constants.insert(symbol, held.clone());
        }
        self.assign(symbol, held);
    }

    fn as_set(&mut self, symbol: SymbolId, name: Span, written: &Expr) -> Outcome<Held> {
        let settings = self.settings;
        let changes = settings.values.get(&symbol).map_or(&[][..], Vec::as_slice);
        let (mut held, changes) = match changes.iter().rposition(|(path, _)| path.is_empty()) {
            Some(last) => (Held::from(changes[last].1), &changes[last + 1..]),
            None => (self.as_written(written)?, changes),
        };
        for (path, value) in changes {
            *self.entry(&mut held, path, name)? = Held::from(*value);
        }
        if let Some(tracked) = settings.tracked.as_ref().filter(|tracked| tracked.symbol == symbol)
            && let Held::Number(number) = self.entry(&mut held, &tracked.path, name)?
        {
            *number = Number::tracked(number.value);
            self.horizon.start_at(number.value);
        }
        Ok(held)
    }

    fn entry<'h>(&mut self, held: &'h mut Held, path: &[usize], name: Span) -> Outcome<&'h mut Held> {
        for (depth, position) in path.iter().enumerate() {
            if let Some(Held::Table(entries)) = held.at(&path[..depth])
                && *position >= entries.len()
            {
                let fault = format_args!("has no entry {position} to set; {}", extent(entries.len()));
                return Err(self.fail(Code::OutOfRange, name, fault));
            }
        }
        held.at_mut(path).ok_or_else(|| self.fail(Code::OutOfRange, name, "has no such entry to set"))
    }

    fn as_written(&mut self, written: &Expr) -> Outcome<Held> {
        let is_plain = |expr: &Expr| matches!(expr.form, ExprForm::Number(..));
        if let ExprForm::Table(entries) = &written.form {
            let entries = entries.iter().map(|entry| self.number(entry).map(Held::Number));
            return entries.collect::<Result<_, Failed>>().map(Held::Table);
        }
        let number = self.number(written)?;
        if !is_plain(written) && !matches!(&written.form, ExprForm::Negate(inner) if is_plain(inner)) {
            self.record(written.span, number.value);
        }
        Ok(Held::Number(number))
    }

    pub(super) fn assign(&mut self, id: SymbolId, held: Held) {
        let symbol = &mut self.draft.map.symbols[id];
        if !matches!(held, Held::Unknown) {
            symbol.value = held.value().filter(|value| symbol.range.is_none() || symbol.value.as_ref() == Some(value));
            held.for_each_number(&mut |Number { value, .. }| {
                symbol.range =
                    Some(symbol.range.map_or((value, value), |(least, most)| (least.min(value), most.max(value))));
            });
        }
        self.values[id] = held;
    }
}

fn extent(length: usize) -> String {
    length.checked_sub(1).map_or("it is empty".to_owned(), |last| format!("its entries are 0 to {last}"))
}
