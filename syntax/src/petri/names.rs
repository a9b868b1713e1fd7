//! The names in reach, and what to say of one that is not.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::lexer::{spell, stem, unquote};
use super::tree::{Ref, Statement};
use crate::draft::Draft;
use crate::words::{is_blank, nearest, quote};
use crate::{Code, Problem, Span, SymbolId, SymbolKind};

/// How many names are compared, over all errors, in search of the nearest.
const COMPARISONS: usize = 300_000;

/// What a name must be where it stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Need {
    Number,
    Place,
    /// In a claim.
    Either,
}

pub(super) struct Names<'a> {
    text: &'a str,
    /// Each with its first declaration.
    places: FxHashMap<Cow<'a, str>, (SymbolId, Span)>,
    transitions: FxHashMap<Cow<'a, str>, (SymbolId, Span)>,
    /// The first declaration of every constant, in reach or not.
    constants: FxHashMap<Cow<'a, str>, Span>,
    /// The constants and variables in reach.
    numbers: FxHashMap<Cow<'a, str>, SymbolId>,
    /// Those, in the order of their declarations.
    stack: Vec<Cow<'a, str>>,
    comparisons: usize,
}

pub(super) fn noun(kind: SymbolKind) -> &'static str {
    match kind {
        SymbolKind::Place => "a place",
        SymbolKind::Transition => "a transition",
        SymbolKind::Constant => "a constant",
        SymbolKind::Variable => "a loop variable",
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
        let (mut places, mut transitions, mut constants) =
            (FxHashMap::default(), FxHashMap::default(), FxHashMap::default());
        let mut declare = |word: Span, kind| {
            let name = family(&text[word.range()]);
            let known = match kind {
                SymbolKind::Place => &mut places,
                SymbolKind::Transition => &mut transitions,
                SymbolKind::Constant => {
                    constants.entry(name).or_insert(word);
                    return;
                }
                SymbolKind::Variable => return,
            };
            known.entry(name).or_insert_with_key(|name| (draft.symbol(name, kind, Span::new(0, text.len())), word));
        };
        statements.iter().for_each(|statement| statement.for_each_declared(&mut declare));
        Self { text, places, transitions, constants, numbers: FxHashMap::default(), stack: Vec::new(), comparisons: 0 }
    }

    pub fn node(&self, word: Span, kind: SymbolKind) -> Option<SymbolId> {
        let known = if kind == SymbolKind::Place { &self.places } else { &self.transitions };
        known.get(&family(&self.text[word.range()])).map(|&(symbol, _)| symbol)
    }

    fn declared_node(&self, name: &str) -> Option<(Span, SymbolKind)> {
        let place = self.places.get(stem(name)).map(|&(_, span)| (span, SymbolKind::Place));
        place.or_else(|| self.transitions.get(stem(name)).map(|&(_, span)| (span, SymbolKind::Transition)))
    }

    pub fn find(&self, word: Span, need: Need) -> Option<SymbolId> {
        let number = (need != Need::Place).then(|| self.numbers.get(&unquote(&self.text[word.range()]))).flatten();
        number.copied().or_else(|| (need != Need::Number).then(|| self.node(word, SymbolKind::Place))?)
    }

    /// Brings a constant or a variable into reach, from the start of `scope`.
    pub fn bind(&mut self, word: Span, kind: SymbolKind, scope: Span, draft: &mut Draft) -> SymbolId {
        let name = unquote(&self.text[word.range()]);
        let symbol = draft.symbol(&name, kind, scope);
        let earlier = self.numbers.get(&name).map(|&earlier| &draft.map.symbols[earlier]);
        let earlier = earlier.map(|earlier| (draft.map.declarations[earlier.declarations[0]].span, earlier.kind));
        let node = || self.declared_node(&name).filter(|(span, _)| kind == SymbolKind::Variable || *span < word);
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
        let &span = self.constants.get(&name).filter(|&&span| span < word)?;
        let message = format!("{} is already the name of a constant", quote(&name));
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
        let wanted = if need == Need::Number { "a number" } else { "a place" };
        let is_number = self.numbers.get(&word).map(|&symbol| draft.map.symbols[symbol].kind);
        let constant = self.constants.get(&word).map(|&span| (span, SymbolKind::Constant));
        match (is_number, constant.or_else(|| self.declared_node(&word))) {
            (None, Some((span, SymbolKind::Constant))) => {
                let why = "a constant comes before its use, and lasts to the end of its block";
                return error(format!("{} is not declared here: {why}", quote(&word)))
                    .with_related(span, "declared here");
            }
            (Some(kind), _) | (None, Some((_, kind))) => {
                return error(format!("{} is {}, but {wanted} is needed here", quote(&word), noun(kind)));
            }
            (None, None) => {}
        }
        let places = self.places.iter().map(|(name, (symbol, _))| (name, symbol)).filter(|_| need != Need::Number);
        let mut candidates: Vec<_> = places
            .chain(self.numbers.iter().filter(|_| need != Need::Place))
            .take(COMPARISONS - self.comparisons)
            .collect();
        candidates.sort_unstable_by_key(|&(_, symbol)| symbol);
        self.comparisons += candidates.len();
        let problem = match nearest(&word, candidates.into_iter().map(|(name, _)| name.as_ref())) {
            Some(near) => error(format!("{} is not declared; did you mean {}?", quote(&word), quote(near)))
                .with_replacement(&spell(near)),
            None => error(format!("{} is not declared", quote(&word))),
        };
        match anchor.filter(|_| need != Need::Number) {
            Some(anchor) => {
                let place = &self.text[name.span.range()];
                let (offset, line) = line_before(self.text, anchor, &format!("place {place}"));
                problem.with_fix(format!("Declare the place {}", quote(place)), Span::at(offset), line)
            }
            None => problem,
        }
    }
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
