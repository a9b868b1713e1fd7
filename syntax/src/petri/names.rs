//! The names in reach, and what to say of one that is not.

use std::borrow::Cow;

use petrel_net::Node;
use rustc_hash::{FxHashMap, FxHashSet};

use super::lexer::{spell, stem, unquote};
use super::soft_words::ATOMS;
use super::tree::{Ref, Statement};
use crate::draft::{ByName, Draft};
use crate::words::{is_blank, nearest, quote};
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
}

pub(super) struct Names<'a> {
    text: &'a str,
    /// Each with its first declaration.
    places: ByName<'a, (SymbolId, Span)>,
    transitions: ByName<'a, (SymbolId, Span)>,
    /// The first declaration of every constant and `let`, in reach or not.
    constants: FxHashMap<Cow<'a, str>, (Span, SymbolKind)>,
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
    comparisons: usize,
}

pub(super) fn noun(kind: SymbolKind) -> &'static str {
    match kind {
        SymbolKind::Place => "a place",
        SymbolKind::Transition => "a transition",
        SymbolKind::Constant => "a constant",
        SymbolKind::Variable => "a loop variable",
        SymbolKind::Sum | SymbolKind::Formula => "a `let`",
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
    /// Makes a symbol of each place and transition, as they can be used before their declarations.
    pub fn collect(text: &'a str, statements: &[Statement], draft: &mut Draft) -> Self {
        let (mut places, mut transitions, mut constants) = (ByName::default(), ByName::default(), FxHashMap::default());
        let mut declare = |word: Span, kind| {
            let name = family(&text[word.range()]);
            let known = match kind {
                SymbolKind::Place => &mut places,
                SymbolKind::Transition => &mut transitions,
                SymbolKind::Constant | SymbolKind::Sum | SymbolKind::Formula => {
                    constants.entry(name).or_insert((word, kind));
                    return;
                }
                SymbolKind::Variable => return,
            };
            known.entry(name).or_insert_with_key(|name| (draft.symbol(name, kind, Span::new(0, text.len())), word));
        };
        statements.iter().for_each(|statement| statement.for_each_declared(&mut declare));
        let (numbers, stack, inherited, definitions) = Default::default();
        let (has_foreign_nodes, comparisons) = (false, 0);
        Self {
            text,
            places,
            transitions,
            constants,
            numbers,
            stack,
            inherited,
            definitions,
            has_foreign_nodes,
            comparisons,
        }
    }

    /// Makes a node of another text known, under one of its names.
    pub fn inherit_node(&mut self, name: &str, node: Node, draft: &mut Draft) {
        self.has_foreign_nodes = true;
        let (known, kind) = match node {
            Node::Place(_) => (&mut self.places, SymbolKind::Place),
            Node::Transition(_) => (&mut self.transitions, SymbolKind::Transition),
        };
        let declared = || (foreign_symbol(stem(name), kind, draft), Span::default());
        let &mut (symbol, _) = known.entry(stem(name).to_owned().into()).or_insert_with(declared);
        draft.map.symbols[symbol].nodes.push(node);
    }

    /// Makes a constant or a `let` of another text known.
    pub fn inherit(&mut self, name: &str, kind: SymbolKind, indices: usize, draft: &mut Draft) -> SymbolId {
        let symbol = foreign_symbol(name, kind, draft);
        draft.map.symbols[symbol].indices = indices;
        self.inherited.insert(name.to_owned().into(), symbol);
        self.definitions.extend((kind != SymbolKind::Constant).then_some(symbol));
        symbol
    }

    pub fn node(&self, word: Span, kind: SymbolKind) -> Option<SymbolId> {
        let known = if kind == SymbolKind::Place { &self.places } else { &self.transitions };
        known.get(&family(&self.text[word.range()])).map(|&(symbol, _)| symbol)
    }

    /// The places and transitions that share their name with one of the other kind.
    pub fn namesakes(&self) -> impl Iterator<Item = SymbolId> {
        self.transitions.iter().filter_map(|(name, &(own, _))| Some([own, self.places.get(name)?.0])).flatten()
    }

    fn declared_node(&self, name: &str) -> Option<(Span, SymbolKind)> {
        let place = self.places.get(stem(name)).map(|&(_, span)| (span, SymbolKind::Place));
        place.or_else(|| self.transitions.get(stem(name)).map(|&(_, span)| (span, SymbolKind::Transition)))
    }

    fn in_reach(&self, name: &str) -> Option<SymbolId> {
        self.numbers.get(name).or_else(|| self.inherited.get(name)).copied()
    }

    pub fn find(&self, word: Span, need: Need) -> Option<SymbolId> {
        let bound = || self.in_reach(&unquote(&self.text[word.range()]));
        match need {
            Need::Number => bound().filter(|symbol| !self.definitions.contains(symbol)),
            Need::Place => self.node(word, SymbolKind::Place),
            Need::Transition => self.node(word, SymbolKind::Transition),
            Need::Either | Need::Formula => bound().or_else(|| self.node(word, SymbolKind::Place)),
        }
    }

    pub fn is_declared_anywhere(&self, word: Span) -> bool {
        let name = unquote(&self.text[word.range()]);
        self.in_reach(&name).is_some() || self.constants.contains_key(&name) || self.declared_node(&name).is_some()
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
        let earlier = self.numbers.get(&name).map(|&earlier| &draft.map.symbols[earlier]);
        let earlier = earlier.map(|earlier| (draft.map.declarations[earlier.declarations[0]].span, earlier.kind));
        self.definitions.extend(matches!(kind, SymbolKind::Sum | SymbolKind::Formula).then_some(symbol));
        // Another tool's net may well have a place `i`, which must not rule out a loop over `i`.
        let node = || self.declared_node(&name).filter(|_| !self.has_foreign_nodes);
        let node = || node().filter(|(span, _)| kind == SymbolKind::Variable || *span < word);
        if let Some((span, other)) = earlier.or_else(node) {
            let message = format!("{} is already the name of {}", quote(&name), noun(other));
            draft.problems.push(Problem::error(Code::Duplicate, word, message).with_related(span, "declared here"));
        }
        if earlier.is_none() {
            self.numbers.insert(name.clone(), symbol);
            self.stack.push(name);
        }
        symbol
    }

    /// The error for a node that has the name of an earlier constant. [`Self::bind`] finds the other order.
    pub fn clash(&self, word: Span) -> Option<Problem> {
        let name = family(&self.text[word.range()]);
        let &(span, kind) = self.constants.get(&name).filter(|&&(span, _)| span < word)?;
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

    /// Why a name is not found. A missing place can be declared before the statement that starts at `anchor`.
    pub fn missing(&mut self, name: &Ref, need: Need, anchor: Option<usize>, draft: &Draft) -> Problem {
        let written = &self.text[name.word.range()];
        let (word, error) = (unquote(written), |message| Problem::error(Code::Undeclared, name.word, message));
        let wanted = match need {
            Need::Number => "a number",
            Need::Place | Need::Either => "a place",
            Need::Transition => "a transition",
            Need::Formula => "a formula",
        };
        let bound = self.in_reach(&word).map(|symbol| draft.map.symbols[symbol].kind);
        match (bound, self.constants.get(&word).copied().or_else(|| self.declared_node(&word))) {
            (None, Some((span, kind @ (SymbolKind::Constant | SymbolKind::Sum)))) => {
                let why = format!("{} comes before its use, and lasts to the end of its block", noun(kind));
                return error(format!("{} is not declared here: {why}", quote(&word)))
                    .with_related(span, "declared here");
            }
            (Some(SymbolKind::Sum), _) if need == Need::Number => {
                return error(format!(
                    "{} is a `let`, which only claims can use; for a number, write `const`",
                    quote(&word)
                ));
            }
            (Some(kind), _) | (None, Some((_, kind))) => {
                return error(format!("{} is {}, but {wanted} is needed here", quote(&word), noun(kind)));
            }
            (None, None) => {}
        }
        let nodes = if need == Need::Transition { &self.transitions } else { &self.places };
        let nodes = nodes.iter().map(|(name, (symbol, _))| (name, symbol)).filter(|_| need != Need::Number);
        let bound = self.numbers.iter().chain(&self.inherited);
        let mut candidates: Vec<_> = nodes
            .chain(bound.filter(|_| !matches!(need, Need::Place | Need::Transition)))
            .take(COMPARISONS - self.comparisons)
            .collect();
        candidates.sort_unstable_by_key(|&(_, symbol)| symbol);
        self.comparisons += candidates.len();
        let keywords = ATOMS.into_iter().filter(|_| need == Need::Formula);
        let problem = match nearest(&word, candidates.into_iter().map(|(name, _)| name.as_ref()).chain(keywords)) {
            Some(near) => error(format!("{} is not declared; did you mean {}?", quote(&word), quote(near)))
                .with_replacement(&spell(near)),
            None => error(format!("{} is not declared", quote(&word))),
        };
        match anchor.filter(|_| matches!(need, Need::Place | Need::Either) && !self.has_foreign_nodes) {
            Some(anchor) => {
                let place = &self.text[name.span.range()];
                let (offset, line) = line_before(self.text, anchor, &format!("place {place}"));
                problem.with_fix(format!("Declare the place {}", quote(place)), Span::at(offset), line)
            }
            None => problem,
        }
    }
}

/// A symbol that another text declares. Its declaration has the empty span at the start.
fn foreign_symbol(name: &str, kind: SymbolKind, draft: &mut Draft) -> SymbolId {
    let symbol = draft.symbol(name, kind, Span::default());
    draft.declare(symbol, Span::default(), Span::default());
    symbol
}

/// Where and what to insert to put a statement before the one at `anchor`, and above its documentation.
fn line_before(text: &str, anchor: usize, statement: &str) -> (usize, String) {
    let mut start = text[..anchor].rfind('\n').map_or(0, |end| end + 1);
    let indent = &text[start..anchor];
    if !indent.chars().all(is_blank) {
        return (anchor, format!("{statement}; "));
    }
    let above = text[..start].split_inclusive('\n').rev();
    start -= above.take_while(|line| line.trim_start().starts_with('#')).map(str::len).sum::<usize>();
    (start, format!("{indent}{statement}{}", if text.contains("\r\n") { "\r\n" } else { "\n" }))
}
