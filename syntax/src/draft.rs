use std::borrow::Cow;

use indexmap::IndexMap;
use petrel_net::{Arc, BuildError, NetBuilder, Node, PlaceId, Tokens, Transition, TransitionId, Unmodelled};
use rustc_hash::FxBuildHasher;

use crate::claims::{Stated, settle};
use crate::problem::Problems;
use crate::words::quote;
use crate::{
    Code, Declaration, Document, Format, NodeSource, Problem, Severity, SourceMap, Span, Symbol, SymbolId, SymbolKind,
    limits,
};

/// A table of all nodes. Its entries lie in the order of the text, in which arcs tend to name them too, so on a large
/// net it misses the processor's cache far less often than a plain hash map.
pub(crate) type ByName<'a, T> = IndexMap<Cow<'a, str>, T, FxBuildHasher>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ArcKind {
    Input,
    Output,
    Test,
    Inhibitor,
}

/// A document that a reader is filling. It keeps the net and the source map in step, and within the limits.
#[derive(Default)]
pub(crate) struct Draft {
    pub net: NetBuilder,
    pub map: SourceMap,
    pub problems: Problems,
    pub notes: Vec<String>,
    pub stated: Stated,
    /// Whether the text has time intervals or delays, which the net leaves out.
    pub has_time: bool,
    arcs: usize,
    name_bytes: usize,
}

impl Draft {
    pub fn refused(problem: Problem) -> Self {
        let mut draft = Self::default();
        draft.problems.push(problem);
        draft
    }

    pub fn symbol(&mut self, name: &str, kind: SymbolKind, scope: Span) -> SymbolId {
        self.map.symbols.push(Symbol {
            name: name.to_owned(),
            kind,
            declarations: Vec::new(),
            scope,
            indices: 0,
            nodes: Vec::new(),
            value: None,
            range: None,
            settable: false,
        });
        self.map.symbols.len() - 1
    }

    pub fn declare(&mut self, symbol: SymbolId, span: Span, statement: Span) -> usize {
        let declaration = self.map.declarations.len();
        self.map.declarations.push(Declaration { symbol, span, statement, ..Declaration::default() });
        push_sparingly(&mut self.map.symbols[symbol].declarations, declaration);
        declaration
    }

    /// Adds an empty place or a transition without arcs, whichever the declaration's symbol is.
    pub fn node(&mut self, name: &str, declaration: usize, turn: Vec<(SymbolId, i64)>) -> Result<Node, Problem> {
        let Declaration { symbol, span, .. } = self.map.declarations[declaration];
        limits::check_size(self.map.places.len() + self.map.transitions.len() + 1, self.arcs, span)?;
        self.count_name(name, span)?;
        let source = NodeSource {
            name: name.to_owned(),
            tokens: None,
            declaration,
            turn,
            label: None,
            id: None,
            position: None,
        };
        let node = if self.map.symbols[symbol].kind == SymbolKind::Place {
            self.map.places.push(NodeSource { tokens: Some(0), ..source });
            Node::Place(self.net.place(name, 0))
        } else {
            self.map.transitions.push(source);
            Node::Transition(self.net.transition(Transition::new(name)))
        };
        push_sparingly(&mut self.map.symbols[symbol].nodes, node);
        Ok(node)
    }

    pub fn count_name(&mut self, name: &str, span: Span) -> Result<(), Problem> {
        self.name_bytes += name.len();
        if name.len() > limits::NAME_BYTES {
            return Err(Problem::limit(span, limits::NAME_BYTES, "bytes in a name"));
        } else if self.name_bytes > limits::ALL_NAMES_BYTES {
            return Err(Problem::limit(span, limits::ALL_NAMES_BYTES, "bytes in all names together"));
        }
        Ok(())
    }

    /// Adds a node that is the only one of its symbol, as in Tina and PNML.
    pub fn lone_node(&mut self, name: &str, kind: SymbolKind, span: Span, scope: Span) -> Result<Node, Problem> {
        let symbol = self.symbol(name, kind, scope);
        let declaration = self.declare(symbol, span, span);
        self.node(name, declaration, Vec::new())
    }

    pub fn reserve_lone_nodes(&mut self, count: usize) {
        self.map.symbols.reserve(count);
        self.map.declarations.reserve(count);
    }

    pub fn declaration_mut(&mut self, node: Node) -> &mut Declaration {
        let declaration = self.map.node(node).declaration;
        &mut self.map.declarations[declaration]
    }

    pub fn rename(&mut self, node: Node, name: String) {
        let symbol = self.map.declaration(node).symbol;
        self.map.symbols[symbol].name.clone_from(&name);
        let names = match node {
            Node::Place(id) => [&mut self.net.places[id].name, &mut self.map.places[id].name],
            Node::Transition(id) => [&mut self.net.transitions[id].name, &mut self.map.transitions[id].name],
        };
        names.into_iter().for_each(|old| old.clone_from(&name));
    }

    /// The empty label marks a silent transition.
    pub fn label(&mut self, transition: TransitionId, label: impl Into<String>) {
        self.map.transitions[transition].label = Some(label.into());
    }

    pub fn mark(&mut self, place: PlaceId, tokens: Option<Tokens>) {
        self.map.places[place].tokens = tokens;
        self.net.places[place].tokens = tokens.unwrap_or(0);
    }

    pub fn count_arcs(&mut self, count: usize, span: Span) -> Result<(), Problem> {
        self.arcs += count;
        limits::check_size(0, self.arcs, span)
    }

    pub fn arc(&mut self, transition: TransitionId, kind: ArcKind, arc: Arc, span: Span) -> Result<(), Problem> {
        self.count_arcs(1, span)?;
        let transition = &mut self.net.transitions[transition];
        match kind {
            ArcKind::Input => transition.inputs.push(arc),
            ArcKind::Output => transition.outputs.push(arc),
            ArcKind::Test => transition.tests.push(arc),
            ArcKind::Inhibitor => transition.inhibitors.push(arc),
        }
        Ok(())
    }

    pub fn note(&mut self, note: &str) {
        if !self.notes.iter().any(|known| known == note) {
            self.notes.push(note.to_owned());
        }
    }

    pub fn note_priorities(&mut self) {
        if self.net.unmodelled.is_some() {
            self.note("with priorities: a transition fires only where none above it is enabled");
        }
    }

    pub fn untimed(&mut self) {
        self.has_time = true;
        self.note("time intervals and delays are left out: the verdicts are about the untimed net");
    }

    /// Warns at the first use of a feature that the net cannot hold.
    pub fn unmodelled(&mut self, feature: Unmodelled, span: Span) {
        if self.net.unmodelled.is_none() {
            self.net.unmodelled = Some(feature);
            let why = match feature {
                Unmodelled::Priorities => "their effect depends on time or on the tool",
                _ => "their effect depends on time",
            };
            let name = feature_name(feature);
            let message =
                format!("these {name} are not analysed, as {why}, so most of the net's behaviour stays unknown");
            self.problems.push(Problem::warning(Code::Unsupported, span, message));
        }
    }

    pub fn finish(self, format: Format) -> Document {
        self.finish_with(format, |_, _| Vec::new())
    }

    /// Where there is a net, `more` may add to what is stated about it, and gives its own problems.
    pub fn finish_with(self, format: Format, more: impl FnOnce(&SourceMap, &mut Stated) -> Vec<Problem>) -> Document {
        let Self { net, map, mut problems, notes, mut stated, .. } = self;
        let built = (!problems.has_errors()).then(|| net.build());
        let net = built.and_then(|built| built.map_err(|error| problems.push(unbuilt(error, &map))).ok());
        let (problems, expectations, asks, fairness) = (problems.into_sorted(), Vec::new(), Vec::new(), Vec::new());
        let mut document = Document { format, net, problems, notes, expectations, asks, fairness, ends: None, map };
        if document.net.is_some() {
            let mut late = more(&document.map, &mut stated);
            let has_error = |problems: &[Problem]| problems.iter().any(|problem| problem.severity == Severity::Error);
            if !has_error(&late) {
                late.extend(settle(stated, &mut document).err());
            }
            document.net.take_if(|_| has_error(&late));
            document.problems.extend(late);
            document.problems.sort_by_key(|problem| (problem.origin, problem.span));
        }
        document
    }
}

/// For a list that nearly always stays at one item. A plain `push` would make room for four.
pub(crate) fn push_sparingly<T>(list: &mut Vec<T>, item: T) {
    if list.is_empty() {
        *list = vec![item];
    } else {
        list.push(item);
    }
}

pub(crate) fn feature_name(feature: Unmodelled) -> &'static str {
    if feature == Unmodelled::Priorities { "priorities" } else { "stopwatch arcs" }
}

fn unbuilt(error: BuildError, map: &SourceMap) -> Problem {
    let (BuildError::Overflow(transition) | BuildError::PriorityCycle(transition)) = error else {
        return Problem::error(Code::OutOfRange, map.header, error.to_string());
    };
    let name = quote(&map.transitions[transition].name);
    let message = match error {
        BuildError::PriorityCycle(_) => format!("the priorities go round in a circle, and so put {name} above itself"),
        _ => format!("the weights between {name} and one of its places add up to more than 2^63 - 1"),
    };
    Problem::error(Code::OutOfRange, map.span(Node::Transition(transition)), message)
}
