use petrel_net::{Arc, Node, PlaceId, Tokens, TransitionId};

use super::number::Number;
use super::register::Slot;
use super::{Evaluator, Failed, Outcome};
use crate::draft::{ArcKind, push_sparingly};
use crate::petri::lexer::{Kind, unquote};
use crate::petri::names::noun;
use crate::petri::tree::{Expr, ExprForm, Guard, Item, Ref, Term, Transition};
use crate::words::quote;
use crate::{Code, Problem, Span, SymbolKind};

impl Evaluator<'_, '_> {
    /// Puts a name with its indices into `self.name`.
    pub(super) fn spell_out(&mut self, name: &Ref) -> Outcome<()> {
        self.spell_word(name);
        if name.literal_indices > 0 {
            self.name += &self.text[name.word.end..name.span.end];
        }
        for index in &name.indices {
            let index = self.index(index)?;
            self.spell_index(index);
        }
        self.spend(4 + name.literal_indices + self.name.len() / 16, name.span)
    }

    fn spell_word(&mut self, name: &Ref) {
        self.name.clear();
        self.name += &unquote(&self.text[name.word.range()]);
    }

    fn spell_index(&mut self, index: i64) {
        self.name.extend(["[", itoa::Buffer::new().format(index), "]"]);
    }

    fn index(&mut self, index: &Expr) -> Outcome<i64> {
        self.number(index).map(|number| self.shaping(number, index.span, "an index"))
    }

    /// The node of a name, and its slot. Where there is no such node, the name is left in `self.name`.
    fn look_up(&mut self, name: &Ref) -> Outcome<(Option<Node>, Option<Slot>)> {
        let index = match (&name.indices[..], name.literal_indices) {
            ([], 0) => None,
            ([], 1) => Some(self.text[name.word.end + 1..name.span.end - 1].parse().map_err(|_| Failed)?),
            ([index], _) => Some(self.index(index)?),
            _ => return self.spell_out(name).map(|()| (self.nodes.named(None, &self.name), None)),
        };
        self.spend(4 + name.literal_indices + name.word.range().len() / 16, name.span)?;
        let position = index.map(usize::try_from).transpose().ok();
        let slot = self.symbol(name).ok().zip(position).map(|(symbol, index)| Slot { symbol, index });
        if let Some(node) = slot.and_then(|slot| self.nodes.at(slot)) {
            return Ok((Some(node), slot));
        }
        self.spell_word(name);
        index.into_iter().for_each(|index| self.spell_index(index));
        Ok((self.nodes.named(slot, &self.name), slot))
    }

    fn stands_for(&mut self, name: &Ref, node: Node) {
        if let Some(occurrence) = name.occurrence {
            push_sparingly(&mut self.draft.map.occurrences[occurrence].nodes, node);
        }
    }

    fn declare(&mut self, item: &Item) -> Outcome<Node> {
        let (symbol, span) = (self.symbol(&item.name)?, item.name.span);
        let known = self.look_up(&item.name);
        self.incomplete[symbol] |= !matches!(known, Ok((None, _)));
        let (known, slot) = known?;
        if let Some(earlier) = known {
            if self.draft.problems.wants(span) {
                let (name, earlier) = (quote(&self.draft.map.node(earlier).name), self.draft.map.declaration(earlier));
                let error = |message| Problem::error(Code::Duplicate, span, message);
                self.draft.problems.push(if earlier.span == span {
                    error(format!("{name} is declared in more than one turn; give it an index that differs in each"))
                } else {
                    let other = noun(self.draft.map.symbols[earlier.symbol].kind);
                    error(format!("{name} is already the name of {other}")).with_related(earlier.span, "declared here")
                });
            }
            return Err(Failed);
        }
        self.spend(4 * self.turn.len(), span)?;
        let node =
            self.draft.node(&self.name, item.declaration, self.turn.clone()).map_err(|limit| self.stop(limit))?;
        self.nodes.insert(slot, &self.name, node, self.draft.map.symbols[symbol].nodes.len());
        self.stands_for(&item.name, node);
        Ok(node)
    }

    pub(super) fn declare_transition(&mut self, transition: &Transition) -> Outcome<()> {
        let Node::Transition(id) = self.declare(&transition.item)? else { return Err(Failed) };
        if let Some(label) = transition.label {
            self.spend(label.range().len() / 4, label)?;
            self.draft.label(id, unquote(&self.text[label.range()]));
        }
        Ok(())
    }

    pub(super) fn declare_place(&mut self, item: &Item) -> Outcome<()> {
        let Node::Place(place) = self.declare(item)? else { return Err(Failed) };
        let Some(marking) = &item.value else { return Ok(()) };
        self.draft.mark(place, None);
        let tokens = self.count(std::slice::from_ref(marking), marking.span, "a marking")?;
        self.draft.mark(place, Some(tokens.value));
        match tokens.slope {
            Some(0) => {}
            Some(slope) => self.slopes.push((place, slope)),
            None => self.misuse(marking.span, "sets these tokens, but not linearly"),
        }
        Ok(())
    }

    /// A product that must not be negative.
    fn count(&mut self, factors: &[Expr], span: Span, what: &str) -> Outcome<Number> {
        let mut product = Number::fixed(1);
        for factor in factors {
            let factor = self.number(factor)?;
            product = self.apply(product, Kind::Star, factor, span)?;
        }
        if product.value < 0 {
            self.horizon.is_outside(product, 0, i64::MAX);
            let fault = format_args!("is {}, but {what} cannot be negative", product.value);
            return Err(self.fail(Code::OutOfRange, span, fault));
        }
        self.horizon.stays_natural(product);
        if !matches!(factors, [] | [Expr { form: ExprForm::Number(..), .. }]) {
            self.record(span, product.value);
        }
        Ok(product)
    }

    fn weight(&mut self, factors: &[Expr]) -> Outcome<Tokens> {
        let Some((first, last)) = factors.first().zip(factors.last()) else { return Ok(1) };
        let span = first.span.to(last.span);
        self.count(factors, span, "a weight").map(|weight| self.shaping(weight, span, "a weight"))
    }

    pub(super) fn place(&mut self, name: &Ref) -> Outcome<PlaceId> {
        self.node(name, SymbolKind::Place)
    }

    pub(super) fn transition(&mut self, name: &Ref) -> Outcome<TransitionId> {
        self.node(name, SymbolKind::Transition)
    }

    /// The position of the node of that kind that a name stands for.
    fn node(&mut self, name: &Ref, kind: SymbolKind) -> Outcome<usize> {
        let symbol = self.symbol(name)?;
        let found = match self.settings.outside {
            Some(outside) => self.spell_out(name).map(|()| outside.directory.find(&self.name, kind))?,
            None => self.look_up(name)?.0,
        };
        if let (Some(node @ Node::Place(id)), SymbolKind::Place)
        | (Some(node @ Node::Transition(id)), SymbolKind::Transition) = (found, kind)
        {
            self.stands_for(name, node);
            return Ok(id);
        }
        if !self.incomplete[symbol] && self.draft.problems.wants(name.span) {
            let map = &self.draft.map;
            let named = |node: &Node| quote(&self.net_map().node(*node).name);
            let (wanted, other) =
                if kind == SymbolKind::Place { ("place", "transition") } else { ("transition", "place") };
            let why = match &map.symbols[symbol].nodes[..] {
                _ if found.is_some() => format!("that is a {other}"),
                [] => "its declaration is in a block that never runs".to_owned(),
                [only] => format!("there is only {}", named(only)),
                [first, .., last] => format!("there are {} to {}", named(first), named(last)),
            };
            let missing = found.as_ref().map_or_else(|| quote(&self.name), named);
            let message = format!("the {wanted} {missing} is not declared{}; {why}", self.turn_words());
            let declared = map.declarations[map.symbols[symbol].declarations[0]].span;
            let problem = Problem::error(Code::Undeclared, name.span, message).with_related(declared, "declared here");
            self.draft.problems.push(problem);
        }
        Err(Failed)
    }

    /// Goes on after an error, so that each arc's own is found.
    pub(super) fn connect(&mut self, transition: &Transition) {
        let id = match self.look_up(&transition.item.name) {
            Ok((Some(Node::Transition(id)), _)) => Some(id),
            _ => None,
        };
        self.side(id, ArcKind::Input, &transition.inputs);
        self.side(id, ArcKind::Output, &transition.outputs);
        transition.guards.iter().for_each(|guard| _ = self.guard(id, guard));
    }

    /// A test arc says "at least", and an inhibitor arc "fewer than". The other comparisons are made of those two.
    fn guard(&mut self, transition: Option<TransitionId>, guard: &Guard) -> Outcome<()> {
        let (written, place) = (self.weight(std::slice::from_ref(&guard.weight)), self.place(&guard.place));
        let (place, written) = (place?, written?);
        let arcs: &[(ArcKind, Tokens)] = match guard.relation {
            Kind::AtLeast => &[(ArcKind::Test, 0)],
            Kind::Greater => &[(ArcKind::Test, 1)],
            Kind::Less => &[(ArcKind::Inhibitor, 0)],
            Kind::AtMost => &[(ArcKind::Inhibitor, 1)],
            _ => &[(ArcKind::Test, 0), (ArcKind::Inhibitor, 1)],
        };
        for &(kind, more) in arcs {
            let too_large = "is too large for this comparison, which needs the number after it";
            let weight =
                written.checked_add(more).ok_or_else(|| self.fail(Code::OutOfRange, guard.weight.span, too_large))?;
            let added = self.draft.arc(transition.ok_or(Failed)?, kind, Arc { place, weight }, guard.place.span);
            added.map_err(|limit| self.stop(limit))?;
        }
        Ok(())
    }

    fn side(&mut self, transition: Option<TransitionId>, kind: ArcKind, terms: &[Term]) {
        for term in terms {
            _ = self.spend(1, term.span()).and_then(|()| match term {
                Term::Arc { weights, place: Expr { form: ExprForm::Ref(place), .. } } => {
                    self.arc(transition, kind, place, weights)
                }
                Term::Arc { .. } => Err(Failed),
                Term::Sum(span, range, terms) => self.turns(range, 0, &mut |this| {
                    this.side(transition, kind, terms);
                    this.spend(0, *span)
                }),
            });
        }
    }

    fn arc(&mut self, transition: Option<TransitionId>, kind: ArcKind, name: &Ref, factors: &[Expr]) -> Outcome<()> {
        let (weight, place) = (self.weight(factors), self.place(name));
        let arc = Arc { place: place?, weight: weight? };
        self.draft.arc(transition.ok_or(Failed)?, kind, arc, name.span).map_err(|limit| self.stop(limit))
    }
}
