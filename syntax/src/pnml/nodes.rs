use indexmap::map::Entry;
use petrel_net::{Node, PlaceId};
use rustc_hash::FxHashSet;

use super::outline::Scope;
use super::priorities::Rank;
use super::{Reader, graphics, names, snakes};
use crate::words::quote;
use crate::xml::{Element, Said};
use crate::{Code, Problem, SymbolKind};

/// What an id stands for.
#[derive(Clone)]
pub(super) enum Target<'x> {
    Node(Node),
    /// The id that a reference names.
    Reference(Box<Said<'x>>),
    /// A transition that a subprocess replaces, or a reference whose error has been reported.
    Nothing,
}

impl<'x> Reader<'x> {
    pub(super) fn node(&mut self, element: Element<'x>, own: usize, scope: &Scope) -> Result<(), Problem> {
        let (id, is_place) = (element.required("id")?, element.is("place"));
        let outer = scope.parent.and_then(|parent| self.ids[parent].get(&id.text));
        if let (true, Some((border @ Target::Node(Node::Place(_)), _))) = (is_place, outer) {
            return self.identify(own, id, border.clone());
        } else if !is_place && scope.refined.contains(&*id.text) {
            return self.identify(own, id, Target::Nothing);
        }
        let (name, label) = names::name_and_label(element);
        let name = name.unwrap_or_else(|| id.text.clone());
        let shared = self.shared.get(&(is_place, name.clone())).copied();
        if let Some((_, Some(node))) = shared {
            if let (Some(labels), Node::Transition(transition)) = (&mut self.coloured, node) {
                labels.transitions.push((transition, element));
            }
            return self.identify(own, id, Target::Node(node));
        }
        let kind = if is_place { SymbolKind::Place } else { SymbolKind::Transition };
        let node = self.draft.lone_node(&name, kind, id.span, self.whole)?;
        self.draft.declaration_mut(node).statement = element.whole();
        let source = self.draft.map.node_mut(node);
        (source.id, source.position) = (Some(id.text.as_ref().to_owned()), graphics::position(element));
        self.has_own_names |= name != id.text || label.is_some();
        if let Some((_, made)) = self.shared.get_mut(&(is_place, name)) {
            *made = Some(node);
        }
        self.identify(own, id, Target::Node(node))?;
        self.plain(element)?;
        match node {
            Node::Place(place) => {
                let declaration = shared.map_or(element, |(declaration, _)| declaration);
                if let Some(labels) = &mut self.coloured {
                    labels.places.push(if declaration.child("type").is_some() { declaration } else { element });
                }
                self.place(declaration, place)
            }
            Node::Transition(transition) => {
                label.into_iter().for_each(|label| self.draft.label(transition, label));
                self.coloured.iter_mut().for_each(|labels| labels.transitions.push((transition, element)));
                self.transition(element)
            }
        }
    }

    pub(super) fn identify(&mut self, scope: usize, id: Said<'x>, target: Target<'x>) -> Result<(), Problem> {
        match self.ids[scope].entry(id.text) {
            Entry::Occupied(first) => {
                let message = format!("the id {} is used twice", quote(first.key()));
                Err(Problem::error(Code::Duplicate, id.span, message).with_related(first.get().1, "first here"))
            }
            Entry::Vacant(free) => {
                free.insert((target, id.span));
                Ok(())
            }
        }
    }

    /// Refuses colours and guards of a kind that is not unfolded.
    pub(super) fn plain(&mut self, element: Element) -> Result<(), Problem> {
        if !element.may_have(&["type", "condition", "guard"]) {
            return Ok(());
        }
        let is_sort = |&label: &Element| label.attribute("domain").is_some() && !snakes::admits_anything(label);
        if let Some(label) = element.children_named(&["type"]).find(is_sort) {
            return Err(self.numbers.refuse_colours(label.span(), "it has `type`"));
        }
        let guards: &[&str] = if self.coloured.is_some() { &["guard"] } else { &["guard", "condition"] };
        let structured = element.children().find(|label| {
            label.is_any(guards) && label.children().any(|part| !part.is_any(&["text", "value", "graphics"]))
        });
        let guard =
            guards.iter().filter_map(|name| element.label(name)).find(|guard| !guard.is("") && !guard.is("true"));
        match guard.map(|guard| guard.span).or(structured.map(Element::span)) {
            Some(span) => Err(self.numbers.refuse_colours(span, "it has a guard on data")),
            None => Ok(()),
        }
    }

    fn place(&mut self, element: Element, place: PlaceId) -> Result<(), Problem> {
        // In a coloured net the type is the sort, which may have any name.
        if self.coloured.is_none() {
            refuse_type(element, &["store", "continuous", "fluid"])?;
        }
        self.note_invariants(element);
        let marking = match snakes::marking(element) {
            Some(tokens) => Some((tokens, element.span())),
            None => self.numbers.of(element, &["initialMarking", "marking", "tokens"], "the marking")?,
        };
        let tokens = marking.map_or(0, |(tokens, _)| tokens);
        self.draft.mark(place, Some(tokens));
        self.draft.declaration_mut(Node::Place(place)).value = marking.map(|(_, span)| span);
        if let Some((tokens, _)) = self.numbers.of(element, &["finalMarking"], "the final marking")? {
            self.final_tokens.push((place, tokens));
        }
        let is_endless = |said: &Said| ["-1", "inf", "infinity", "unbounded", "∞"].iter().any(|word| said.is(word));
        let written = element.tool_label("capacity").or_else(|| element.tool_label("placeCapacity"));
        let Some(written) = written.filter(|said| !is_endless(said)) else { return Ok(()) };
        match self.numbers.number(&written, "the capacity")? {
            None | Some(0) => {}
            Some(capacity) if capacity < tokens => {
                let message = format!("the capacity {capacity} is less than the place's {tokens} tokens");
                return Err(Problem::error(Code::OutOfRange, written.span, message));
            }
            Some(capacity) => _ = self.capacities.insert(place, (capacity, written.span)),
        }
        Ok(())
    }

    fn transition(&mut self, element: Element) -> Result<(), Problem> {
        refuse_type(element, &["xor", "or", "continuous"])?;
        let rank = Rank::of(element);
        self.note_delays_and_players(element, &rank);
        self.ranks.push(rank);
        Ok(())
    }

    /// Follows references, and shortens the chain so that no link is followed twice. `None` is [`Target::Nothing`].
    pub(super) fn resolve(&mut self, scope: usize, id: &Said<'x>) -> Result<Option<Node>, Problem> {
        if let Some((Target::Node(node), _)) = self.ids[scope].get(&id.text) {
            return Ok(Some(*node));
        }
        let (ids, mut chain, mut link) = (&mut self.ids[scope], FxHashSet::default(), id.clone());
        let outcome = loop {
            match ids.get(&link.text) {
                Some((Target::Node(node), _)) => break Ok(Some(*node)),
                Some((Target::Nothing, _)) => break Ok(None),
                Some(_) if chain.contains(&link.text) => break Err("only leads round a circle of references"),
                Some((Target::Reference(next), _)) => {
                    _ = chain.insert(std::mem::replace(&mut link, Said::clone(next)).text)
                }
                None => break Err("is not the id of a place or a transition"),
            }
        };
        let end = outcome.ok().flatten().map_or(Target::Nothing, Target::Node);
        for passed in chain {
            ids.entry(passed).and_modify(|(target, _)| *target = end.clone());
        }
        outcome.map_err(|fault| Problem::error(Code::Undeclared, link.span, format!("{} {fault}", quote(&link.text))))
    }

    pub(super) fn check_reference(&mut self, scope: usize, reference: Element<'x>) -> Result<(), Problem> {
        let (id, is_place) = (reference.required("ref")?, reference.is("referencePlace"));
        if self.resolve(scope, &id)?.is_some_and(|node| matches!(node, Node::Place(_)) != is_place) {
            let message = format!("{} is not {}", quote(&id.text), if is_place { "a place" } else { "a transition" });
            return Err(Problem::error(Code::Undeclared, id.span, message));
        }
        Ok(())
    }
}

/// Refuses the kinds of node that fire by other rules.
fn refuse_type(element: Element, words: &[&str]) -> Result<(), Problem> {
    let Some(Said { text, span }) = element.label("type").filter(|said| words.iter().any(|word| said.is(word))) else {
        return Ok(());
    };
    Err(Problem::error(
        Code::Unsupported,
        span,
        format!("a {} of type {} is not supported", element.tag(), quote(text.trim())),
    ))
}
