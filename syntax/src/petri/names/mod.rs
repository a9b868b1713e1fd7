//! The names in reach.

mod missing;
mod paths;
mod scopes;

use std::borrow::Cow;
use std::cell::{Cell, OnceCell};

use petrel_net::Node;
use rustc_hash::{FxHashMap, FxHashSet};

use self::paths::Spellings;
use self::scopes::{FileNames, ModuleNames, Scope};
use super::lexer::{stem, unquote};
use crate::draft::Draft;
use crate::words::quote;
use crate::{Code, Problem, Span, SymbolId, SymbolKind};

/// How many names are compared, over all errors, in search of the nearest.
const COMPARISONS: usize = 300_000;

/// What a name must be where it stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Need {
    Number,
    Place,
    Transition,
    /// In a comparison of a claim: a place, a number or a `let`.
    Either,
    /// The same names, where only a `let` is right.
    Formula,
    /// Before a dot.
    Part,
}

impl Need {
    fn noun(self) -> &'static str {
        match self {
            Self::Number => "a number",
            Self::Formula => "a formula",
            _ => noun(self.node_kind()),
        }
    }

    fn node_kind(self) -> SymbolKind {
        match self {
            Self::Transition => SymbolKind::Transition,
            Self::Part => SymbolKind::Part,
            _ => SymbolKind::Place,
        }
    }
}

#[derive(Default)]
pub(super) struct Names<'a> {
    text: &'a str,
    /// First one for each file, and then one for each module.
    scopes: Vec<Scope<'a>>,
    files: Vec<FileNames<'a>>,
    pub modules: Vec<ModuleNames>,
    /// The file and the module that are being resolved.
    file: usize,
    module: Option<usize>,
    /// The modules of the parts of one name. The branches of an `if` may give it several.
    made_of: FxHashMap<SymbolId, Vec<usize>>,
    /// The members of every enum, in reach or not.
    members: FxHashSet<Cow<'a, str>>,
    /// Worked out when a name is first not found.
    spellings: OnceCell<Spellings>,
    /// Whether some node is not found by its symbol and a number alone, but only by its whole name.
    pub goes_by_name: bool,
    /// The constants, variables and `let`s in reach.
    numbers: FxHashMap<Cow<'a, str>, SymbolId>,
    /// Those, in the order of their declarations.
    stack: Vec<Cow<'a, str>>,
    /// The constants and `let`s of earlier texts. A name of this text may hide one.
    inherited: FxHashMap<Cow<'a, str>, SymbolId>,
    /// The symbols that are `let`s.
    definitions: FxHashSet<SymbolId>,
    /// Whether the nodes are those of another text, so that this one can declare none.
    has_foreign_nodes: bool,
    /// The colours of another text's net, whether or not a node has them.
    pub colours: FxHashSet<String>,
    comparisons: Cell<usize>,
    /// How many blocks lie around the statement that is being resolved. A module's own does not count.
    pub blocks: usize,
}

pub(super) fn noun(kind: SymbolKind) -> &'static str {
    match kind {
        SymbolKind::Place => "a place",
        SymbolKind::Transition => "a transition",
        SymbolKind::Constant => "a constant",
        SymbolKind::Variable => "a loop variable",
        SymbolKind::Sum | SymbolKind::Formula => "a `let`",
        SymbolKind::Module => "a module",
        SymbolKind::Part => "a part",
        SymbolKind::Enum => "an enum",
        SymbolKind::Member => "a member of an enum",
    }
}

/// `"fork[3]"` in quotes belongs to the symbol `fork`.
fn family(written: &str) -> Cow<'_, str> {
    match unquote(written) {
        Cow::Borrowed(name) => stem(name).into(),
        Cow::Owned(name) => stem(&name).to_owned().into(),
    }
}

impl<'a> Names<'a> {
    /// Makes a node of another text known, under one of its names.
    pub fn inherit_node(&mut self, name: &str, node: Node, draft: &mut Draft) {
        let kind = if matches!(node, Node::Place(_)) { SymbolKind::Place } else { SymbolKind::Transition };
        let symbol = self.inherit_name(name, kind, draft);
        draft.map.symbols[symbol].nodes.push(node);
    }

    /// Makes a name of another text's nodes known, such as that of a coloured place.
    pub fn inherit_name(&mut self, name: &str, kind: SymbolKind, draft: &mut Draft) -> SymbolId {
        self.has_foreign_nodes = true;
        let Scope { places, transitions, .. } = &mut self.scopes[0];
        let known = if kind == SymbolKind::Place { places } else { transitions };
        let declared = || (foreign_symbol(stem(name), kind, draft), Span::default());
        known.entry(stem(name).to_owned().into()).or_insert_with(declared).0
    }

    pub fn has_foreign_nodes(&self) -> bool {
        self.has_foreign_nodes
    }

    /// Makes a constant or a `let` of another text known.
    pub fn inherit(&mut self, name: &str, kind: SymbolKind, indices: usize, draft: &mut Draft) -> SymbolId {
        let symbol = foreign_symbol(name, kind, draft);
        draft.map.symbols[symbol].indices = indices;
        self.inherited.insert(name.to_owned().into(), symbol);
        self.definitions.extend((kind != SymbolKind::Constant).then_some(symbol));
        symbol
    }

    /// The place, transition or part of that name, in the module or file that is being resolved.
    pub fn node(&self, word: Span, kind: SymbolKind) -> Option<SymbolId> {
        self.node_in(self.scope(), word, kind)
    }

    pub fn node_in(&self, scope: usize, word: Span, kind: SymbolKind) -> Option<SymbolId> {
        self.scopes[scope].of_kind(kind).get(&family(&self.text[word.range()])).map(|&(symbol, _)| symbol)
    }

    /// The places and transitions that share their name with one of the other kind.
    pub fn namesakes(&self) -> impl Iterator<Item = SymbolId> {
        let Scope { places, transitions, .. } = &self.scopes[0];
        transitions.iter().filter_map(|(name, &(own, _))| Some([own, places.get(name)?.0])).flatten()
    }

    fn declared_node(&self, name: &str) -> Option<(Span, SymbolKind)> {
        self.here().node(name)
    }

    fn in_reach(&self, name: &str) -> Option<SymbolId> {
        self.numbers.get(name).or_else(|| self.inherited.get(name).filter(|_| self.scope() == 0)).copied()
    }

    pub fn find(&self, word: Span, need: Need) -> Option<SymbolId> {
        let bound = || self.in_reach(&unquote(&self.text[word.range()]));
        let outer = || self.outer(&unquote(&self.text[word.range()]));
        match need {
            Need::Number => bound().or_else(outer).filter(|symbol| !self.definitions.contains(symbol)),
            Need::Place | Need::Transition | Need::Part => self.node(word, need.node_kind()),
            Need::Either | Need::Formula => bound().or_else(|| self.node(word, SymbolKind::Place)).or_else(outer),
        }
    }

    pub fn is_declared_anywhere(&self, word: Span) -> bool {
        let name = unquote(&self.text[word.range()]);
        self.in_reach(&name).or_else(|| self.outer(&name)).is_some()
            || self.here().constants.contains_key(&name)
            || self.declared_node(&name).is_some()
    }

    /// The names of some of the `let`s in reach that are formulas.
    pub fn definitions<'n>(&'n self, draft: &'n Draft) -> impl Iterator<Item = &'n str> {
        let in_reach = self.numbers.iter().chain(&self.inherited).take(COMPARISONS / crate::limits::PROBLEMS);
        in_reach.filter(|&(_, &symbol)| draft.map.symbols[symbol].kind == SymbolKind::Formula).map(|(name, _)| &**name)
    }

    /// Brings a constant, a variable or a `let` into reach, from the start of `scope`.
    pub fn bind(&mut self, word: Span, kind: SymbolKind, scope: Span, draft: &mut Draft) -> SymbolId {
        let name = unquote(&self.text[word.range()]);
        let symbol = draft.symbol(&name, kind, scope);
        let is_top_level = self.module.is_none() && self.blocks == 0 && kind != SymbolKind::Variable;
        let earlier = self.numbers.get(&name).map(|&earlier| &draft.map.symbols[earlier]);
        let earlier = earlier.map(|earlier| (draft.map.declarations[earlier.declarations[0]].span, earlier.kind));
        self.definitions.extend(matches!(kind, SymbolKind::Sum | SymbolKind::Formula).then_some(symbol));
        // Another tool's net may well have a place `i`, which must not rule out a loop over `i`.
        let node = || self.declared_node(&name).filter(|_| !self.has_foreign_nodes || self.scope() > 0);
        let node = || node().filter(|(span, _)| kind == SymbolKind::Variable || *span < word);
        if let Some((span, other)) =
            earlier.or_else(node).or_else(|| self.directly_imported(&name, draft).filter(|_| is_top_level))
        {
            let message = format!("{} is already the name of {}", quote(&name), noun(other));
            draft.problems.push(Problem::error(Code::Duplicate, word, message).with_related(span, "declared here"));
        }
        if earlier.is_none() {
            if is_top_level && self.scopes.len() > 1 && !self.definitions.contains(&symbol) {
                self.files[self.file].constants.insert(name.clone(), symbol);
            }
            self.numbers.insert(name.clone(), symbol);
            self.stack.push(name);
        }
        symbol
    }

    /// The error for a node that has the name of an earlier constant. [`Self::bind`] finds the other order.
    pub fn clash(&self, word: Span, kind: SymbolKind, draft: &Draft) -> Option<Problem> {
        let scope = self.here();
        if scope.constants.is_empty() && scope.parts.is_empty() && self.files.len() == 1 {
            return None;
        }
        let name = family(&self.text[word.range()]);
        let is_earlier = |&(span, _): &(Span, SymbolKind)| span < word;
        // Among places and transitions only whole names clash, which is seen when they are made. A part has no such name.
        let rivals = [SymbolKind::Place, SymbolKind::Transition, SymbolKind::Part]
            .into_iter()
            .filter(|&other| !scope.parts.is_empty() && (kind == SymbolKind::Part) != (other == SymbolKind::Part));
        let mut rivals = rivals.filter_map(|other| Some((scope.of_kind(other).get(&name)?.1, other)));
        let imported = || self.directly_imported(&name, draft).filter(|_| self.module.is_none());
        let constant = scope.constants.get(&name).copied().filter(is_earlier);
        let (span, kind) = constant.or_else(|| rivals.find(is_earlier)).or_else(imported)?;
        let message = format!("{} is already the name of {}", quote(&name), noun(kind));
        Some(Problem::error(Code::Duplicate, word, message).with_related(span, "declared here"))
    }

    pub fn depth(&self) -> usize {
        self.stack.len()
    }

    /// Ends the reach of what was bound since [`Self::depth`] gave `depth`.
    pub fn unwind(&mut self, depth: usize) {
        self.stack.drain(depth..).for_each(|name| _ = self.numbers.remove(&name));
    }
}

/// A symbol that another text declares. Its declaration has the empty span at the start.
fn foreign_symbol(name: &str, kind: SymbolKind, draft: &mut Draft) -> SymbolId {
    let symbol = draft.symbol(name, kind, Span::default());
    draft.declare(symbol, Span::default(), Span::default());
    symbol
}
