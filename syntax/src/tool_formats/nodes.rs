//! The places and transitions of a text by name, with each mention of them.

use std::borrow::Cow;

use petrel_net::{Arc, Node, PlaceId, Tokens, TransitionId};

use crate::draft::{ArcKind, ByName, Draft};
use crate::words::{nearest, quote};
use crate::{Code, Occurrence, Problem, SavedPosition, Span, SymbolKind};

/// How many names are tried as the one that was meant.
const MOST_COMPARED: usize = 3000;

pub(super) struct Nodes<'a> {
    pub draft: Draft,
    whole: Span,
    places: ByName<'a, usize>,
    transitions: ByName<'a, usize>,
}

impl<'a> Nodes<'a> {
    pub fn new(text: &str) -> Self {
        let (places, transitions) = Default::default();
        Self { draft: Draft::default(), whole: Span::new(0, text.len()), places, transitions }
    }

    fn known(&self, kind: SymbolKind) -> &ByName<'a, usize> {
        if kind == SymbolKind::Place { &self.places } else { &self.transitions }
    }

    pub fn find(&self, name: &str, kind: SymbolKind) -> Option<usize> {
        self.known(kind).get(name).copied()
    }

    pub fn declare(&mut self, name: Cow<'a, str>, kind: SymbolKind, span: Span) -> Result<usize, Problem> {
        self.refuse_twin(&name, kind, span)?;
        let node @ (Node::Place(position) | Node::Transition(position)) =
            self.draft.lone_node(&name, kind, span, self.whole)?;
        if kind == SymbolKind::Place { &mut self.places } else { &mut self.transitions }.insert(name, position);
        self.occurs(node, span);
        Ok(position)
    }

    /// Fails if a node of that kind has the name.
    pub fn refuse_twin(&self, name: &str, kind: SymbolKind, span: Span) -> Result<(), Problem> {
        let Some(first) = self.find(name, kind) else { return Ok(()) };
        let message = format!("there is already a {} {}", kind.node_noun(), quote(name));
        let first = self.draft.map.span(kind.node(first));
        Err(Problem::error(Code::Duplicate, span, message).with_related(first, "first here"))
    }

    /// The declared node that a name stands for.
    pub fn mention(&mut self, name: &str, kind: SymbolKind, span: Span) -> Result<usize, Problem> {
        let position = self.find(name, kind).ok_or_else(|| self.undeclared(name, &[kind], span))?;
        self.occurs(kind.node(position), span);
        Ok(position)
    }

    pub fn undeclared(&self, name: &str, kinds: &[SymbolKind], span: Span) -> Problem {
        let names = kinds.iter().flat_map(|&kind| self.known(kind).keys()).map(|name| &**name).take(MOST_COMPARED);
        let near = self.draft.problems.wants(span).then(|| nearest(name, names)).flatten();
        let advice = near.map(|near| format!("; did you mean {}?", quote(near))).unwrap_or_default();
        let nouns: Vec<_> = kinds.iter().map(|&kind| kind.node_noun()).collect();
        let message = format!("the {} {} is not declared{advice}", nouns.join(" or "), quote(name));
        Problem::error(Code::Undeclared, span, message)
    }

    pub fn occurs(&mut self, node: Node, span: Span) {
        let declaration = self.draft.map.declaration(node);
        let (symbol, is_declaration) = (declaration.symbol, declaration.span == span);
        self.draft.map.occurrences.push(Occurrence {
            span,
            reference: span,
            symbol,
            is_declaration,
            nodes: vec![node],
        });
    }

    pub fn position(&mut self, node: Node, x: f32, y: f32) {
        self.draft.map.node_mut(node).position = Some(SavedPosition { x, y, page: 0 });
    }

    /// `written` is the number, where the text has one.
    pub fn add_tokens(&mut self, place: PlaceId, tokens: Tokens, written: Option<Span>) -> Result<(), Problem> {
        let total = self.draft.net.places[place].tokens.checked_add(tokens).ok_or_else(|| {
            let message =
                format!("the tokens of {} add up to more than 2^63 - 1", quote(&self.draft.map.places[place].name));
            Problem::error(Code::OutOfRange, written.unwrap_or(self.draft.map.span(Node::Place(place))), message)
        })?;
        self.draft.declaration_mut(Node::Place(place)).value = written.filter(|_| total == tokens);
        self.draft.mark(place, Some(total));
        Ok(())
    }

    pub fn arc(
        &mut self,
        (place, transition): (PlaceId, TransitionId),
        kind: ArcKind,
        weight: Tokens,
        span: Span,
    ) -> Result<(), Problem> {
        self.draft.arc(transition, kind, Arc { place, weight }, span)
    }

    /// Keeps an error so that reading can go on, unless it is one that refuses the whole file.
    pub fn report(&mut self, outcome: Result<(), Problem>) -> Result<(), Problem> {
        match outcome {
            Err(problem) if matches!(problem.code, Code::Limit | Code::Unsupported) => return Err(problem),
            Err(problem) => self.draft.problems.push(problem),
            Ok(()) => {}
        }
        Ok(())
    }

    pub fn finish(mut self) -> Draft {
        let occurrences = &mut self.draft.map.occurrences;
        occurrences.sort_by_key(|occurrence| occurrence.span);
        occurrences.dedup_by(|later, earlier| later.span.start < earlier.span.end);
        self.draft
    }
}
