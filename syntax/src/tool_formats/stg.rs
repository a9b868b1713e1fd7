//! The signal transition graphs of Petrify and Workcraft, as the nets beneath them.
//!
//! A line of the graph is a node and then its successors. An arc between two transitions stands for a place.

use std::borrow::Cow;

use petrel_net::{Node, PlaceId, Tokens, TransitionId};
use rustc_hash::FxHashMap;

use super::cursor::{Cursor, Kind, Lexicon, length_while};
use super::nodes::Nodes;
use crate::draft::ArcKind;
use crate::words::{line_length, quote};
use crate::{Code, Problem, Span, SymbolKind};

pub(super) const LEXICON: Lexicon = Lexicon { has_lines: true, first_word };

fn first_word(text: &str, _: bool) -> (Kind, usize) {
    if text.starts_with('#') {
        return (Kind::Comment, line_length(text));
    }
    let length = length_while(text, |character| !"{}<>(),=#;".contains(character));
    (if text.starts_with('.') { Kind::Keyword } else { Kind::Plain }, length)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Event {
    Signal,
    Dummy,
}

/// The event, the edge and the number of a transition. `a+` and `a+/0` are the same one, and so are `a` and `a~`.
type Instance<'a> = (&'a str, char, u64);

struct Reader<'r, 'a> {
    cursor: &'r mut Cursor<'a>,
    nodes: &'r mut Nodes<'a>,
    events: FxHashMap<&'a str, Event>,
    transitions: FxHashMap<Instance<'a>, TransitionId>,
    implicit_places: FxHashMap<(TransitionId, TransitionId), PlaceId>,
    has_graph: bool,
}

pub(super) fn read<'a>(cursor: &mut Cursor<'a>, nodes: &mut Nodes<'a>) -> Result<(), Problem> {
    if cursor.next.kind != Kind::Keyword {
        return Err(cursor.unexpected("a line of a signal transition graph, such as `.model`, `.inputs` or `.graph`"));
    }
    let (events, transitions, implicit_places) = Default::default();
    let mut reader = Reader { cursor, nodes, events, transitions, implicit_places, has_graph: false };
    while !reader.cursor.take(".end") {
        if reader.cursor.is_done() {
            let message = "the graph has no `.end`; is the file cut short?";
            reader.nodes.draft.problems.push(Problem::warning(Code::Syntax, reader.cursor.last, message));
            break;
        }
        let outcome = reader.line().and_then(|()| reader.cursor.end_line());
        reader.nodes.report(outcome)?;
        reader.cursor.next_line();
    }
    if reader.has_graph { Ok(()) } else { Err(Problem::error(Code::Syntax, cursor.last, "the file has no `.graph`")) }
}

impl<'a> Reader<'_, 'a> {
    fn line(&mut self) -> Result<(), Problem> {
        if self.cursor.next.kind != Kind::Keyword {
            return if self.has_graph { self.arcs() } else { Err(self.cursor.unexpected("`.graph` before the arcs")) };
        }
        let keyword = self.cursor.advance();
        match self.cursor.text(keyword) {
            ".model" | ".name" => {
                self.cursor.skip_line()?;
                let name = self.cursor.text(Span::new(keyword.end, self.cursor.last.end));
                name.trim().clone_into(&mut self.nodes.draft.net.name);
                self.nodes.draft.map.header = keyword.to(self.cursor.last);
            }
            ".inputs" | ".outputs" | ".internal" => self.declare(Event::Signal)?,
            ".dummy" | ".silent" => self.declare(Event::Dummy)?,
            ".graph" => self.has_graph = true,
            ".marking" => self.marking()?,
            ".capacity" => {
                self.nodes.draft.note("`.capacity` is left out: it does not keep a transition from firing here");
                self.cursor.skip_line()?;
            }
            ".initial" | ".mode" | ".slowenv" | ".slow" | ".time" | ".delay" => self.cursor.skip_line()?,
            unknown => {
                let message = format!("{} is not known, so its line is left out", quote(unknown));
                self.nodes.draft.problems.push(Problem::warning(Code::Unsupported, keyword, message));
                self.cursor.skip_line()?;
            }
        }
        Ok(())
    }

    fn declare(&mut self, event: Event) -> Result<(), Problem> {
        while self.cursor.next.kind == Kind::Plain {
            let span = self.cursor.advance();
            let name = self.cursor.text(span);
            let fault = if self.nodes.find(name, SymbolKind::Place).is_some() {
                "is already a place; declare it before the graph"
            } else if *self.events.entry(name).or_insert(event) != event {
                "is both a signal and a dummy"
            } else {
                continue;
            };
            return Err(Problem::error(Code::Duplicate, span, format!("{} {fault}", quote(name))));
        }
        Ok(())
    }

    fn arcs(&mut self) -> Result<(), Problem> {
        let from = self.node()?;
        while !self.cursor.ends_line() {
            let (to, span) = (self.node()?, self.cursor.last);
            let mut weight = 1;
            if self.cursor.take("(") {
                weight = self.cursor.number("a weight")?;
                self.cursor.expect(")")?;
            }
            match (from, to) {
                (Node::Place(place), Node::Transition(to)) => {
                    self.nodes.arc((place, to), ArcKind::Input, weight, span)?
                }
                (Node::Transition(from), Node::Place(place)) => {
                    self.nodes.arc((place, from), ArcKind::Output, weight, span)?;
                }
                (Node::Transition(from), Node::Transition(to)) => self.implicit_place(from, to, weight, span)?,
                (Node::Place(_), Node::Place(_)) => {
                    let [from, to] = [from, to].map(|node| quote(&self.nodes.draft.map.node(node).name));
                    let message = format!("{from} and {to} are both places, as neither is a declared signal or dummy");
                    return Err(Problem::error(Code::Syntax, span, message));
                }
            }
        }
        Ok(())
    }

    fn implicit_place(
        &mut self,
        from: TransitionId,
        to: TransitionId,
        weight: Tokens,
        span: Span,
    ) -> Result<(), Problem> {
        if self.implicit_places.contains_key(&(from, to)) {
            let message = "this arc is given twice, and counts once";
            self.nodes.draft.problems.push(Problem::warning(Code::Duplicate, span, message));
            return Ok(());
        }
        let name = self.implicit_name(from, to);
        // The place has no word of its own, so it is declared at the arc's head, which also names a transition.
        let place = self.nodes.declare(Cow::Owned(name), SymbolKind::Place, span)?;
        self.implicit_places.insert((from, to), place);
        self.nodes.arc((place, from), ArcKind::Output, weight, span)?;
        self.nodes.arc((place, to), ArcKind::Input, weight, span)
    }

    fn implicit_name(&self, from: TransitionId, to: TransitionId) -> String {
        let transitions = &self.nodes.draft.map.transitions;
        format!("<{},{}>", transitions[from].name, transitions[to].name)
    }

    /// Reads a node, and makes it if it is new.
    fn node(&mut self) -> Result<Node, Problem> {
        let span = self.cursor.word(Kind::Plain, "a place or a transition")?;
        let name = self.cursor.text(span);
        let Some((key, label)) = self.event(span)? else {
            return match self.nodes.find(name, SymbolKind::Place) {
                Some(_) => self.nodes.mention(name, SymbolKind::Place, span),
                None => self.nodes.declare(name.into(), SymbolKind::Place, span),
            }
            .map(Node::Place);
        };
        if let Some(&known) = self.transitions.get(&key) {
            self.nodes.occurs(Node::Transition(known), span);
            return Ok(Node::Transition(known));
        }
        let transition = self.nodes.declare(name.into(), SymbolKind::Transition, span)?;
        self.transitions.insert(key, transition);
        if label != name {
            self.nodes.draft.label(transition, label);
        }
        Ok(Node::Transition(transition))
    }

    /// The key and the label of the transition that a word names. `None` is a place.
    fn event(&self, span: Span) -> Result<Option<(Instance<'a>, &'a str)>, Problem> {
        let word = self.cursor.text(span);
        let numbered = word.rsplit_once('/').and_then(|(label, number)| Some((label, number.parse().ok()?)));
        let (label, instance) = numbered.unwrap_or((word, 0));
        let signal = label.strip_suffix(['+', '-', '~']);
        match (self.events.get(label), signal) {
            (Some(Event::Dummy), _) => Ok(Some(((label, '~', instance), ""))),
            (Some(Event::Signal), _) => Ok(Some(((label, '~', instance), label))),
            (None, Some(signal)) if self.events.get(signal) == Some(&Event::Signal) => {
                Ok(Some(((signal, label.chars().last().unwrap_or('~'), instance), label)))
            }
            (None, None) if !word.contains(['/', '+', '~']) => Ok(None),
            _ => {
                let message = format!(
                    "{} is not declared by `.inputs`, `.outputs`, `.internal` or `.dummy`",
                    quote(signal.unwrap_or(label))
                );
                Err(Problem::error(Code::Undeclared, span, message))
            }
        }
    }

    fn marking(&mut self) -> Result<(), Problem> {
        self.cursor.skip_line_ends();
        self.cursor.expect("{")?;
        loop {
            self.cursor.skip_line_ends();
            if self.cursor.take("}") {
                return Ok(());
            }
            let (start, place) = (self.cursor.next.span, self.marked_place()?);
            if self.nodes.draft.net.places[place].tokens > 0 {
                return Err(Problem::error(Code::Duplicate, start.to(self.cursor.last), "this place is marked twice"));
            } else if self.cursor.take("=") {
                let tokens = self.cursor.number("a number of tokens")?;
                self.nodes.add_tokens(place, tokens, Some(self.cursor.last))?;
            } else {
                self.nodes.add_tokens(place, 1, None)?;
            }
        }
    }

    fn marked_place(&mut self) -> Result<PlaceId, Problem> {
        let start = self.cursor.next.span;
        if !self.cursor.take("<") {
            let name = self.cursor.word(Kind::Plain, "a place, `<` or `}`")?;
            return self.nodes.mention(self.cursor.text(name), SymbolKind::Place, name);
        }
        let mut ends = [None; 2];
        for (end, sign) in ends.iter_mut().zip([",", ">"]) {
            let name = self.cursor.word(Kind::Plain, "a transition")?;
            *end = self.event(name)?.and_then(|(key, _)| self.transitions.get(&key).copied());
            self.cursor.expect(sign)?;
        }
        let span = start.to(self.cursor.last);
        let Some(&place) = ends[0].zip(ends[1]).and_then(|ends| self.implicit_places.get(&ends)) else {
            let message = format!("the graph has no arc {} to mark", quote(self.cursor.text(span)));
            return Err(Problem::error(Code::Undeclared, span, message));
        };
        self.nodes.occurs(Node::Place(place), span);
        Ok(place)
    }
}
