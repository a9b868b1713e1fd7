//! From a name as it is written to the name of a node, and to that node.

use petrel_net::Node;

use super::number::Number;
use super::register::Slot;
use super::{Evaluator, Failed, Outcome};
use crate::petri::lexer::{shape, unquote};
use crate::petri::tree::{Expr, ExprForm, Ref};
use crate::words::quote;
use crate::{Code, Problem, SymbolId, SymbolKind};

impl Evaluator<'_, '_> {
    /// Puts a name with its parts and indices into `self.name`. A parameter gives way to its argument.
    pub(super) fn spell_out(&mut self, name: &Ref) -> Outcome<()> {
        let argument = self.argument(name).map(|argument| argument.cloned().ok_or(Failed)).transpose()?;
        self.name.clear();
        if let Some(argument) = argument {
            // `"fork[3]"` holds its index inside the quotes.
            let (word, parameter) =
                (unquote(&self.text[name.word.range()]), &self.draft.map.symbols[self.symbol(name)?].name);
            self.name.extend([&argument, word.get(parameter.len()..).unwrap_or_default()]);
        } else {
            self.name += self.frames.last().map_or("", |frame| &frame.prefix);
            for owner in name.owners() {
                self.name += &unquote(&self.text[owner.word.range()]);
                self.spell_indices(owner)?;
                self.name.push('.');
            }
            self.name += &unquote(&self.text[name.word.range()]);
        }
        self.spell_indices(name)?;
        self.spend(4 + name.literal_indices + name.owners().len() + self.name.len() / 16, name.span)
    }

    fn spell_indices(&mut self, name: &Ref) -> Outcome<()> {
        if name.literal_indices > 0 {
            self.name += &self.text[name.word.end..name.span.end];
        }
        for index in &name.indices {
            if let ExprForm::Spelt = index.form {
                self.name.extend(["[", &unquote(&self.text[index.span.range()]), "]"]);
                continue;
            }
            let (number, mut name) = (self.index(index)?, std::mem::take(&mut self.name));
            name.extend(["[", self.member(number).unwrap_or(itoa::Buffer::new().format(number.value)), "]"]);
            self.name = name;
        }
        Ok(())
    }

    /// The name of a number that counts in an enum, unless it lies beyond the members.
    pub(super) fn member(&self, number: Number) -> Option<&str> {
        self.enums[number.enumeration? as usize].get(usize::try_from(number.value).ok()?).map(String::as_str)
    }

    fn index(&mut self, index: &Expr) -> Outcome<Number> {
        self.number(index).inspect(|&number| _ = self.shaping(number, index.span, "an index"))
    }

    /// The node of a name, and its slot. Where there is no such node, the name is left in `self.name`.
    pub(super) fn look_up(&mut self, name: &Ref) -> Outcome<(Option<Node>, Option<Slot>)> {
        let index = match (&name.indices[..], name.literal_indices, self.names.goes_by_name) {
            ([], 0, false) => None,
            ([], 1, false) => Some(self.text[name.word.end + 1..name.span.end - 1].parse().map_err(|_| Failed)?),
            ([index], _, false) => Some(self.index(index)?.value),
            _ => return self.spell_out(name).map(|()| (self.nodes.named(None, &self.name), None)),
        };
        self.spend(4 + name.literal_indices + name.word.range().len() / 16, name.span)?;
        let position = index.map(usize::try_from).transpose().ok();
        let slot = self.symbol(name).ok().zip(position).map(|(symbol, index)| Slot { symbol, index });
        if let Some(node) = slot.and_then(|slot| self.nodes.at(slot)) {
            return Ok((Some(node), slot));
        }
        self.name.clear();
        self.name += &unquote(&self.text[name.word.range()]);
        index.into_iter().for_each(|index| self.name.extend(["[", itoa::Buffer::new().format(index), "]"]));
        Ok((self.nodes.named(slot, &self.name), slot))
    }

    /// The node of any kind that a name stands for. Where there is none, the name is left in `self.name`.
    pub(super) fn find(&mut self, name: &Ref, kind: SymbolKind) -> Outcome<Option<Node>> {
        match self.settings.outside {
            Some(outside) => self.spell_out(name).map(|()| outside.directory.find(&self.name, kind)),
            None => self.look_up(name).map(|(node, _)| node),
        }
    }

    /// Reports that a name is no node of that kind, unless an earlier error explains it. `found` is one of the other kind.
    pub(super) fn undeclared(&mut self, name: &Ref, kind: SymbolKind, found: Option<Node>) -> Failed {
        let Ok(symbol) = self.symbol(name) else { return Failed };
        let mut symbols = name.owners().iter().flat_map(|owner| self.symbol(owner)).chain([symbol]);
        let is_explained =
            symbols.any(|symbol| self.incomplete[symbol]) || self.stands_alone() && self.argument(name).is_some();
        if is_explained || !self.draft.problems.wants(name.span) {
            return Failed;
        }
        let named = |node: Node| quote(&self.net_map().node(node).name);
        let (wanted, other) = if kind == SymbolKind::Place { ("place", "transition") } else { ("transition", "place") };
        let why = match (&self.siblings(symbol, kind)[..], self.missing_owner(name)) {
            _ if found.is_some() => format!("that is a {other}"),
            (_, Some(owner)) => format!("there is no part {}", quote(owner)),
            ([], _) if self.names.goes_by_name && self.settings.outside.is_some() => {
                "the net has none like it".to_owned()
            }
            ([], _) if !name.owners().is_empty() => "that part has none of the name".to_owned(),
            ([], _) => "its declaration is in a block that never runs".to_owned(),
            ([only], _) => format!("there is only {}", named(*only)),
            ([first, .., last], _) => format!("there are {} to {}", named(*first), named(*last)),
        };
        let missing = found.map_or_else(|| quote(&self.name), named);
        let message = format!("the {wanted} {missing} is not declared{}; {why}", self.turn_words());
        let declared = self.draft.map.declarations[self.draft.map.symbols[symbol].declarations[0]].span;
        self.report(Problem::error(Code::Undeclared, name.span, message).with_related(declared, "declared here"));
        Failed
    }

    /// The nodes that differ from `self.name` only in their last indices.
    fn siblings(&self, symbol: SymbolId, kind: SymbolKind) -> Vec<Node> {
        if !self.names.goes_by_name {
            return self.draft.map.symbols[symbol].nodes.clone();
        }
        let last_word = self.name.rfind('.').unwrap_or(0);
        let family = &self.name[..self.name[last_word..].find('[').map_or(self.name.len(), |at| last_word + at)];
        let is_sibling = |name: &str| {
            name.strip_prefix(family)
                .is_some_and(|rest| rest.is_empty() || rest.starts_with('[') && !rest.contains('.'))
        };
        let map = self.net_map();
        let (sources, node): (_, fn(usize) -> Node) =
            if kind == SymbolKind::Place { (&map.places, Node::Place) } else { (&map.transitions, Node::Transition) };
        let alike = |is_alike: &dyn Fn(&str) -> bool| {
            (0..sources.len()).filter(|&id| is_alike(&sources[id].name)).map(node).collect()
        };
        let near: Vec<_> = alike(&is_sibling);
        if !near.is_empty() || self.settings.outside.is_none() {
            return near;
        }
        // A text with claims does not know the net's parts, so any of the indices may be the wrong one.
        let wanted = shape(&self.name);
        alike(&|name| name.len() >= wanted.len() && shape(name) == wanted)
    }

    /// The first of the parts in `self.name` that does not exist, where the text makes its parts itself.
    fn missing_owner(&self, name: &Ref) -> Option<&str> {
        name.owners().first()?.occurrence?;
        let mut owners = self.name.match_indices('.').map(|(end, _)| &self.name[..end]);
        owners.find(|owner| !self.parts.contains_key(*owner))
    }
}
