//! The use of a name, with its dots and indices.

use super::Resolver;
use crate::petri::names::Need;
use crate::petri::tree::{Expr, ExprForm, Ref};
use crate::words::quote;
use crate::{Code, SymbolId, SymbolKind};

impl Resolver<'_, '_> {
    pub(super) fn reference(&mut self, name: &mut Ref, need: Need) {
        let symbol = if name.owners.is_some() { self.through_parts(name, need) } else { self.plain(name, need) };
        symbol.into_iter().for_each(|symbol| self.occurs(name, symbol, false));
        if !name.indices.is_empty() {
            let is_node = |symbol: SymbolId| {
                matches!(self.draft.map.symbols[symbol].kind, SymbolKind::Place | SymbolKind::Transition)
            };
            self.indices(&mut name.indices, symbol.map_or(need != Need::Number, is_node));
        }
    }

    fn plain(&mut self, name: &Ref, need: Need) -> Option<SymbolId> {
        let found = self.names.find(name.word, need).or_else(|| self.by_spelling(name, need));
        if found.is_none() {
            self.missing(name, need);
        }
        found
    }

    fn by_spelling(&mut self, name: &Ref, need: Need) -> Option<SymbolId> {
        self.names.by_spelling(name, need).inspect(|_| self.names.goes_by_name = true)
    }

    fn missing(&mut self, name: &Ref, need: Need) {
        let may_be_imported = self.names.is_partial() && matches!(need, Need::Number | Need::Either);
        if self.draft.problems.wants(name.word) && !may_be_imported {
            let beside = (self.sums == 0).then_some(self.statement.start);
            let anchor = if name.index_count() == 0 { Some(self.outermost) } else { beside };
            let problem = self.names.missing(name, need, anchor, self.draft);
            self.draft.problems.push(problem);
        }
    }

    /// Resolves all but the last word's indices, and gives the symbol of that word.
    fn through_parts(&mut self, name: &mut Ref, need: Need) -> Option<SymbolId> {
        let found = self.names.find_whole(name, need);
        self.names.goes_by_name = true;
        let (mut owners, mut part) = (name.owners.take()?, None);
        let mut wants_error = found.is_none();
        if need == Need::Number {
            let whole = quote(&self.text[name.span.range()]);
            self.error(
                Code::Undeclared,
                name.span,
                format!("{whole} is no number: a dot reaches only places, transitions and parts"),
            );
            wants_error = false;
        }
        for (position, owner) in owners.0.iter_mut().enumerate() {
            let outer = part;
            part = match outer {
                _ if position == 0 => self.names.find(owner.word, Need::Part),
                outer => outer.and_then(|outer| self.names.inside(outer, owner.word, Need::Part)),
            };
            match (part, outer) {
                (Some(part), _) => self.occurs(owner, part, false),
                _ if !std::mem::take(&mut wants_error) => {}
                (None, Some(outer)) => self.missing_inside(outer, owner, Need::Part),
                (None, None) if self.names.has_foreign_nodes() => self.missing_in_the_net(name, need),
                (None, None) => self.missing(owner, Need::Part),
            }
            self.indices(&mut owner.indices, true);
        }
        if let Some(part) = part.filter(|_| wants_error) {
            self.missing_inside(part, name, need);
        }
        name.owners = Some(owners);
        found
    }

    fn missing_in_the_net(&mut self, name: &Ref, need: Need) {
        if self.draft.problems.wants(name.span) {
            let noun = if need == Need::Transition { "transition" } else { "place" };
            let near = self
                .names
                .nearest_spelling(name, need)
                .map(|near| format!("; indices aside, did you mean {}?", quote(near)));
            let whole = quote(&self.text[name.span.range()]);
            self.error(
                Code::Undeclared,
                name.span,
                format!("the net has no {noun} {whole}{}", near.unwrap_or_default()),
            );
        }
    }

    fn missing_inside(&mut self, part: SymbolId, name: &Ref, need: Need) {
        let problem =
            self.draft.problems.wants(name.word).then(|| self.names.missing_inside(part, name.word, need, self.draft));
        problem.flatten().into_iter().for_each(|problem| self.draft.problems.push(problem));
    }

    fn indices(&mut self, indices: &mut [Expr], are_of_a_node: bool) {
        for index in indices {
            match &index.form {
                ExprForm::Ref(Ref { word, .. })
                    if are_of_a_node
                        && *word == index.span
                        && self.names.find(*word, Need::Number).is_none()
                        && self.names.is_spelt_index(*word) =>
                {
                    (index.form, self.names.goes_by_name) = (ExprForm::Spelt, true);
                }
                _ => self.number(index, Need::Number),
            }
        }
    }
}
