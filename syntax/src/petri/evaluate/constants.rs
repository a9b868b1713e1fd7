//! Gives constants their values: those that are written, or those that the caller sets.

use std::sync::Arc;

use super::held::Held;
use super::number::Number;
use super::{Evaluator, Failed, Outcome};
use crate::petri::lexer::unquote;
use crate::petri::tree::{Enum, Expr, ExprForm, Item, Ref};
use crate::{Code, Problem, Span, SymbolId, SymbolKind, limits};

/// A top-level constant, or a row or an entry of its table.
#[derive(Clone, Debug)]
pub(crate) struct Target {
    pub symbol: SymbolId,
    pub path: Vec<usize>,
}

impl Evaluator<'_, '_> {
    /// A module sees all of its file's constants, even from a `part` line above them. An imported file runs no more than these.
    pub(super) fn define_for_modules(&mut self) {
        let has_modules = !self.names.modules.is_empty();
        for &file in self.files.order.iter().filter(|&&file| file > 0 || has_modules) {
            let statements = self.parsed[file].statements.iter();
            statements.filter(|statement| statement.is_exported()).for_each(|statement| self.statement(statement));
        }
    }

    pub(super) fn define_enum(&mut self, Enum { name, members }: &Enum) {
        let Ok(symbol) = self.spend(8 * members.len(), name.name.span).and_then(|()| self.symbol(&name.name)) else {
            return;
        };
        let enumeration = Some(*self.enum_ids.entry(symbol).or_insert_with(|| {
            self.enums.push(
                members.iter().map(|member| unquote(&self.text[member.name.word.range()]).into_owned()).collect(),
            );
            self.enums.len() as u32 - 1
        }));
        let values: Arc<[Held]> = (0..members.len() as i64)
            .map(|value| Held::Number(Number { enumeration, ..Number::fixed(value) }))
            .collect();
        for (member, value) in members.iter().zip(values.iter()) {
            self.symbol(&member.name).into_iter().for_each(|member| self.assign(member, value.clone()));
        }
        self.assign(symbol, Held::Table(values));
    }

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
            Some(last) => (Held::from(changes[last].1).in_enum(self.enum_of(written)), &changes[last + 1..]),
            None => (self.as_written(written)?, changes),
        };
        for (path, value) in changes {
            let entry = self.entry(&mut held, path, name)?;
            *entry = Held::from(*value).in_enum(entry.first_number().and_then(|number| number.enumeration));
        }
        if let Some(tracked) = settings.tracked.as_ref().filter(|tracked| tracked.symbol == symbol)
            && let Held::Number(number) = self.entry(&mut held, &tracked.path, name)?
        {
            *number = Number { enumeration: number.enumeration, ..Number::tracked(number.value) };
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

    /// A constant that is set keeps the enum of its written value. Errors in that value do not count, as it is not used.
    fn enum_of(&mut self, written: &Expr) -> Option<u32> {
        if self.enums.is_empty() {
            return None;
        }
        let faults = (std::mem::take(&mut self.draft.problems), self.misuse.take());
        let counts = (self.operations, self.turns_taken, self.horizon);
        let held = self.held(written);
        (self.draft.problems, self.misuse) = faults;
        (self.operations, self.turns_taken, self.horizon) = counts;
        held.ok()?.first_number()?.enumeration
    }

    fn as_written(&mut self, written: &Expr) -> Outcome<Held> {
        let is_plain = |expr: &Expr| matches!(expr.form, ExprForm::Number(..));
        let held = self.held(written)?;
        if let Held::Number(Number { value, enumeration: None, .. }) = held
            && !is_plain(written)
            && !matches!(&written.form, ExprForm::Negate(inner) if is_plain(inner))
        {
            self.record(written.span, value);
        }
        Ok(held)
    }

    /// The value of what may be a table.
    pub(super) fn held(&mut self, expr: &Expr) -> Outcome<Held> {
        match &expr.form {
            ExprForm::Ref(name) => self.spend(1, expr.span).and_then(|()| self.indexed(name)),
            ExprForm::Table(entries) => self.table(entries, expr.span),
            _ => self.number(expr).map(Held::Number),
        }
    }

    fn table(&mut self, written: &[Expr], span: Span) -> Outcome<Held> {
        let (mut entries, mut depths) = (Vec::with_capacity(written.len()), (usize::MAX, 0));
        for expr in written {
            let entry = self.held(expr)?;
            // A row counts in full, since a few lines that each double the last would take for ever to go through.
            self.spend(entry.size() - 1, expr.span)?;
            // An empty row fits among tables of any depth.
            let depth = entry.depth();
            depths = (if entry.is_empty() { depths.0 } else { depths.0.min(depth) }, depths.1.max(depth));
            entries.push(entry);
        }
        if depths.0 < depths.1 {
            return Err(self.fail(Code::Syntax, span, "has entries that take different numbers of indices"));
        } else if depths.1 >= limits::NESTING {
            return Err(self.stop(Problem::limit(span, limits::NESTING, "nested tables")));
        }
        Ok(Held::Table(entries.into()))
    }

    /// The number that a constant with all its indices stands for.
    pub(super) fn constant(&mut self, name: &Ref) -> Outcome<Number> {
        let symbol = self.symbol(name)?;
        if let (Held::Number(number), []) = (&self.values[symbol], &name.indices[..]) {
            return Ok(*number);
        }
        let Held::Number(number) = self.indexed(name)? else { return Err(self.wrong_indices(symbol, name)) };
        Ok(number)
    }

    fn wrong_indices(&mut self, symbol: SymbolId, name: &Ref) -> Failed {
        let fault = match self.values[symbol].depth() {
            _ if self.draft.map.symbols[symbol].kind == SymbolKind::Enum => {
                "names an enum; write one of its members, or `len` of it".to_owned()
            }
            0 => "has an index, but the name is no table".to_owned(),
            1 => "names a table, which takes one index".to_owned(),
            depth => format!("names a table of tables, which takes {depth} indices"),
        };
        self.fail(Code::Syntax, name.span, fault)
    }

    fn indexed(&mut self, name: &Ref) -> Outcome<Held> {
        let symbol = self.symbol(name)?;
        let mut held = self.values[symbol].clone();
        for index in &name.indices {
            let entries = match &held {
                Held::Unknown => break,
                Held::Number(_) => return Err(self.wrong_indices(symbol, name)),
                Held::Table(entries) => entries,
            };
            let (position, last) = (self.number(index)?, entries.len() as i64 - 1);
            if !(0..=last).contains(&position.value) {
                self.horizon.is_outside(position, 0, last);
            }
            let position = self.fixed(position, index.span, "an index");
            let Some(entry) = usize::try_from(position).ok().and_then(|position| entries.get(position)) else {
                let table =
                    if last < 0 { "an empty table".to_owned() } else { format!("a table with entries 0 to {last}") };
                return Err(self.fail(Code::OutOfRange, name.span, format_args!("reads entry {position} of {table}")));
            };
            held = entry.clone();
        }
        if matches!(held, Held::Unknown) { Err(Failed) } else { Ok(held) }
    }

    pub(super) fn assign(&mut self, id: SymbolId, held: Held) {
        let is_news = match (&held, &self.values[id]) {
            (Held::Unknown, _) => false,
            // Each of many parts may be given the same large table.
            (Held::Table(new), Held::Table(old)) => !Arc::ptr_eq(new, old),
            _ => true,
        };
        if is_news && self.trial.is_none() {
            if let Held::Table(_) = held {
                // The next step that spends anything sees whether this was too much.
                self.operations =
                    self.operations.max(limits::OPERATIONS.min(self.operations.saturating_add(held.size() / 4)));
            }
            let symbol = &mut self.draft.map.symbols[id];
            symbol.indices = held.depth();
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
