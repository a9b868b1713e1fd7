use std::borrow::Cow;
use std::hash::BuildHasher;

use indexmap::map::Entry;
use petrel_net::{Node, PlaceId};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::outline::Scope;
use super::priorities::{Rank, Timing};
use super::{Reader, graphics};
use crate::words::quote;
use crate::write::make_distinct;
use crate::xml::{Element, Said, on_one_line};
use crate::{Code, NodeSource, Problem, SymbolKind};

/// What an id stands for.
#[derive(Clone)]
pub(super) enum Target<'x> {
    Node(Node),
    /// The id that a reference names.
    Reference(Box<Said<'x>>),
    /// A transition that a subprocess replaces, or a reference whose error has been reported.
    Nothing,
}

pub(super) fn name_of(element: Element<'_>) -> Option<Cow<'_, str>> {
    let space = element.child("name").and_then(|name| name.holder().attribute("space"));
    let name = element.label("name")?.text;
    if space.is_some_and(|space| space.is("preserve")) {
        Some(name)
    } else {
        Some(on_one_line(name)).filter(|name| !name.is_empty())
    }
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
        let name = name_of(element).unwrap_or_else(|| id.text.clone());
        let shared = self.shared.get(&(is_place, name.clone())).copied();
        if let Some((_, Some(node))) = shared {
            return self.identify(own, id, Target::Node(node));
        }
        let kind = if is_place { SymbolKind::Place } else { SymbolKind::Transition };
        let node = self.draft.lone_node(&name, kind, id.span, self.whole)?;
        self.draft.declaration_mut(node).statement = element.whole();
        let source = match node {
            Node::Place(place) => &mut self.draft.map.places[place],
            Node::Transition(transition) => &mut self.draft.map.transitions[transition],
        };
        (source.id, source.position) = (Some(id.text.as_ref().to_owned()), graphics::position(element));
        self.has_own_names |= name != id.text;
        if let Some((_, made)) = self.shared.get_mut(&(is_place, name)) {
            *made = Some(node);
        }
        self.identify(own, id, Target::Node(node))?;
        self.plain(element)?;
        match node {
            Node::Place(place) => self.place(shared.map_or(element, |(declaration, _)| declaration), place),
            Node::Transition(_) => self.transition(element),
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

    /// Refuses the labels of coloured nets, and of nets with data.
    pub(super) fn plain(&mut self, element: Element) -> Result<(), Problem> {
        if !element.may_have(&["type", "hlinitialMarking", "hlinscription", "condition", "guard"]) {
            return Ok(());
        }
        let is_sort = |label: &Element| {
            label.is("type") && (label.child("structure").is_some() || label.attribute("domain").is_some())
        };
        let is_coloured = |label: &Element| label.is_any(&["hlinitialMarking", "hlinscription"]) || is_sort(label);
        if let Some(label) = element.children().find(is_coloured).filter(|_| !self.says_uncoloured) {
            return Err(self.numbers.refuse_colours(label.span(), &format!("it has {}", quote(label.tag()))));
        }
        let structured = element.children().find(|label| {
            label.is_any(&["condition", "guard"])
                && label.children().any(|part| !part.is_any(&["text", "value", "graphics"]))
        });
        let guard = ["guard", "condition"]
            .into_iter()
            .filter_map(|name| element.label(name))
            .find(|guard| !guard.is("") && !guard.is("true"));
        match guard.map(|guard| guard.span).or(structured.map(Element::span)) {
            Some(span) => Err(self.numbers.refuse_colours(span, "it has a guard on data")),
            None => Ok(()),
        }
    }

    fn place(&mut self, element: Element, place: PlaceId) -> Result<(), Problem> {
        refuse_type(element, &["store", "continuous", "fluid"])?;
        if element.label("invariant").is_some_and(|age| !age.text.contains("inf")) {
            self.draft.untimed();
        }
        let marking = self.numbers.of(element, &["initialMarking", "marking", "tokens"], "the marking")?;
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
        let is_urgent = element.tool_label("urgent").is_some_and(|said| said.is("true"));
        if rank.timing == Timing::Timed
            || is_urgent
            || element.children().any(|label| label.is_any(&["delay", "interval"]))
        {
            self.draft.untimed();
        }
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

    /// Nodes of one kind that share a name get their ids added: `pay (t4)`.
    pub(super) fn tell_names_apart(&mut self) {
        if !self.has_own_names && self.ids.len() == 1 && !self.draft.problems.has_errors() {
            return;
        }
        for node in [Node::Place as fn(usize) -> Node, Node::Transition] {
            let map = &self.draft.map;
            let sources = if node(0) == Node::Place(0) { &map.places } else { &map.transitions };
            if have_distinct_hashes(sources) {
                continue;
            }
            let mut counts = FxHashMap::<&str, usize>::default();
            sources.iter().for_each(|source| *counts.entry(&source.name).or_default() += 1);
            let name = |NodeSource { name, id, .. }: &NodeSource| match id {
                Some(id) if counts[name.as_str()] > 1 && name != id => format!("{name} ({id})"),
                _ => name.clone(),
            };
            let mut names: Vec<String> = sources.iter().map(name).collect();
            make_distinct(&mut names);
            names.into_iter().enumerate().for_each(|(position, name)| self.draft.rename(node(position), name));
        }
    }
}

/// Shows that all names differ, at a fraction of the cost of counting them.
fn have_distinct_hashes(sources: &[NodeSource]) -> bool {
    let mut hashes: Vec<u64> = sources.iter().map(|source| FxBuildHasher.hash_one(&source.name)).collect();
    hashes.sort_unstable();
    hashes.is_sorted_by(|one, next| one < next)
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
