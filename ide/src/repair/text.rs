//! The tools for editing a text tidily.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use petrel_net::{Net, Node, PlaceId};
use petrel_syntax::{Edit, Format, Span, Symbol, SymbolKind, spell, tokens};

use super::loops::{Turn, condition};
use crate::edits::{edited_within, line_end};
use crate::model::Model;
use crate::wording;

/// The places in words, with `fork[…]` for all the places of that name.
pub(super) fn in_families(model: &Model, net: &Net, places: &[PlaceId]) -> String {
    let mut families = BTreeMap::<_, Vec<_>>::new();
    places.iter().for_each(|&id| families.entry(model.map().declaration(Node::Place(id)).symbol).or_default().push(id));
    let words = |(symbol, members): (usize, Vec<PlaceId>)| {
        let symbol = &model.map().symbols[symbol];
        let is_whole_family = symbol.indices > 0 && members.len() > 1 && members.len() == symbol.nodes.len();
        match is_whole_family && model.map().part_of(Node::Place(members[0])).is_none() {
            true => vec![format!("{}[…]", wording::short(&symbol.name))],
            false => members.iter().map(|&id| wording::place(net, id)).collect(),
        }
    };
    wording::list(families.into_iter().flat_map(words).collect::<Vec<_>>())
}

/// Hands out names that the text does not use.
pub(super) struct Names(HashSet<String>);

impl Names {
    pub fn new(model: &Model) -> Self {
        let nodes = model.map().places.iter().chain(&model.map().transitions).map(|node| node.name.clone());
        Self(model.map().symbols.iter().map(|symbol| symbol.name.clone()).chain(nodes).collect())
    }

    pub fn fresh(&mut self, wish: &str) -> String {
        let mut numbered = (2..).map(|number| format!("{wish}{number}"));
        let mut name = wish.to_owned();
        while !self.0.insert(name.clone()) {
            name = numbered.next().unwrap_or_default();
        }
        name
    }
}

/// Collects edits that have yet to be checked.
pub(super) struct Editor<'a> {
    pub model: &'a Model,
    edits: Vec<Edit>,
    /// For each statement that declares nodes, the edits that each of its turns needs.
    by_turn: BTreeMap<Span, BTreeMap<&'a Turn, Vec<Edit>>>,
    /// For a declaration and a turn, the part whose edits count.
    speakers: BTreeMap<(usize, &'a Turn), Option<usize>>,
    /// Statements to put at the top level of a `.petri` text, before all that is edited.
    statements: Vec<String>,
}

/// Two insertions at one place become one.
fn add(edits: &mut Vec<Edit>, edit: Edit) {
    match edits.iter_mut().find(|earlier| earlier.span == edit.span && edit.span.is_empty()) {
        Some(earlier) => earlier.text += &edit.text,
        None => edits.push(edit),
    }
}

impl<'a> Editor<'a> {
    pub fn new(model: &'a Model) -> Self {
        Self { model, edits: Vec::new(), by_turn: BTreeMap::new(), speakers: BTreeMap::new(), statements: Vec::new() }
    }

    pub fn spell(&self, name: &str) -> String {
        spell(name, self.model.document.format)
    }

    pub fn replace(&mut self, span: Span, text: String) {
        add(&mut self.edits, Edit { span, text });
    }

    /// Edits the statement that declares a node, for the turn that makes that node. In a module the edit is for all its
    /// parts, so the first of them to ask for one has the say.
    pub fn replace_for(&mut self, node: Node, edit: Edit) {
        let map = self.model.map();
        let (source, part) = (map.node(node), map.part_of(node));
        if *self.speakers.entry((source.declaration, &source.turn)).or_insert(part) == part {
            self.replace_in(map.declaration(node).statement, &source.turn, edit);
        }
    }

    /// Edits one turn of a statement that declares nodes or parts.
    pub fn replace_in(&mut self, statement: Span, turn: &'a Turn, edit: Edit) {
        add(self.by_turn.entry(statement).or_default().entry(turn).or_default(), edit);
    }

    /// Adds a line: above the edits in `.petri`, and at the end in Tina.
    pub fn state(&mut self, line: String) {
        self.statements.push(line);
    }

    /// The edit that adds terms to one side of a transition.
    pub fn more_terms(&self, side: Span, terms: &[String]) -> Option<Edit> {
        let text = &self.model.text;
        let gap = |neighbour: Option<char>| if neighbour.is_none_or(char::is_whitespace) { "" } else { " " };
        let (before, after) = match side.is_empty() {
            true => (gap(text[..side.start].chars().next_back()), gap(text[side.end..].chars().next())),
            false => (" + ", ""),
        };
        let text = format!("{before}{}{after}", terms.join(" + "));
        (!terms.is_empty()).then_some(Edit { span: Span::at(side.end), text })
    }

    /// The edits in the order of the text. `names_the_last` is for [`condition`].
    pub fn finish(mut self, names_the_last: bool) -> Vec<Edit> {
        let (text, map) = (&self.model.text, self.model.map());
        let mut turns = BTreeMap::<_, BTreeSet<_>>::new();
        let nodes = map.places.iter().chain(&map.transitions).map(|node| (node.declaration, &node.turn));
        for (declaration, turn) in nodes.chain(map.parts.iter().map(|part| (part.declaration, &part.turn))) {
            let statement = map.declarations[declaration].statement;
            if self.by_turn.contains_key(&statement) {
                turns.entry(statement).or_default().insert(turn);
            }
        }
        for (statement, turns) in turns {
            self.branch(statement, &Vec::from_iter(turns), names_the_last);
        }
        if !self.statements.is_empty() {
            let end = line_end(text);
            let lines = self.statements.join(end) + end;
            // New declarations do not belong between two transitions.
            let transitions = map.declarations.iter().filter(|declaration| declaration.sides.is_some());
            let parts = map.parts.iter().map(|part| part.span);
            let spans = transitions
                .map(|declaration| declaration.span)
                .chain(parts)
                .chain(self.edits.iter().map(|edit| edit.span));
            let starts = spans.map(|span| span.start).filter(|&start| map.module_at(start).is_none());
            let (at, lines) = match starts.min() {
                Some(first) if self.model.document.format == Format::Petri => {
                    match self.end_of_constants_in(&lines).filter(|&needed| needed > first) {
                        Some(needed) => (needed, format!("{end}{end}{}", lines.trim_end())),
                        None => (self.top_level_before(first), lines + end),
                    }
                }
                _ if text.is_empty() || text.ends_with('\n') => (text.len(), lines),
                _ => (text.len(), end.to_owned() + &lines),
            };
            self.replace(Span::at(at), lines);
        }
        self.edits.sort_by_key(|edit| edit.span);
        self.edits
    }

    /// Where the turns of a statement need different edits, it is written once for each kind of turn, under an `if`.
    fn branch(&mut self, statement: Span, turns: &[&Turn], names_the_last: bool) {
        let (text, needs) = (&self.model.text, self.by_turn.remove(&statement).unwrap_or_default());
        let mut kinds = Vec::<(&[Edit], Vec<&Turn>)>::new();
        for &turn in turns {
            let edits = needs.get(turn).map_or(&[][..], |edits| edits);
            match kinds.iter_mut().find(|kind| kind.0 == edits) {
                Some(kind) => kind.1.push(turn),
                None => kinds.push((edits, vec![turn])),
            }
        }
        if let [(edits, _)] = kinds[..] {
            return edits.iter().for_each(|edit| add(&mut self.edits, edit.clone()));
        }
        // The commonest kind comes last, where it also takes the turns that other values of a constant add.
        let commonest = (0..kinds.len()).max_by_key(|&at| (kinds[at].1.len(), kinds[at].0.is_empty())).unwrap_or(0);
        kinds[commonest..].rotate_left(1);
        let indent = &text[text[..statement.start].rfind('\n').map_or(0, |at| at + 1)..statement.start];
        let (open, close) = match indent.trim().is_empty() {
            true => (format!("{{{}{indent}    ", line_end(text)), format!("{}{indent}}}", line_end(text))),
            false => ("{ ".to_owned(), " }".to_owned()),
        };
        let branch = |(position, (edits, chosen)): (usize, &(&[Edit], Vec<&Turn>))| {
            let body = edited_within(text, statement, edits);
            match position + 1 == kinds.len() {
                true => format!("{open}{body}{close}"),
                false => format!("if {} {open}{body}{close}", condition(self.model, chosen, turns, names_the_last)),
            }
        };
        let branches: Vec<_> = kinds.iter().enumerate().map(branch).collect();
        self.replace(statement, branches.join(" else "));
    }

    /// The end of the line that declares the last of the top-level constants and enums that some lines use. A place may
    /// be declared after its use, and a constant may not.
    fn end_of_constants_in(&self, lines: &str) -> Option<usize> {
        let (text, map) = (&self.model.text, self.model.map());
        let words: HashSet<_> = tokens(lines, Format::Petri).iter().map(|token| &lines[token.span.range()]).collect();
        let is_used = |symbol: &&Symbol| {
            (symbol.settable || symbol.kind == SymbolKind::Enum) && words.contains(&*self.spell(&symbol.name))
        };
        let ends =
            map.symbols.iter().filter(is_used).map(|symbol| map.declarations[symbol.declarations[0]].statement.end);
        let last = ends.max()?;
        let rest = text[last..].split(['\r', '\n']).next().unwrap_or_default();
        Some(if rest.trim_start().starts_with('#') { last + rest.len() } else { last })
    }

    /// Where a statement can go before the one at `offset`: outside all blocks, and above the comments on it.
    fn top_level_before(&self, offset: usize) -> usize {
        let (text, map) = (&self.model.text, self.model.map());
        let mut outermost = Span::default();
        for block in map.blocks.iter().take_while(|block| block.start <= offset) {
            if block.start >= outermost.end {
                outermost = if text[block.range()].starts_with("else") { outermost.to(*block) } else { *block };
            }
        }
        let statements = map.declarations.iter().map(|declaration| declaration.statement);
        let start = statements.chain([outermost]).filter(|span| span.touches(offset)).map(|span| span.start).min();
        let start = start.unwrap_or(offset);
        let mut lines_above = text[..start].rsplit('\n');
        let Some(indent) = lines_above.next().filter(|indent| indent.trim().is_empty()) else { return start };
        let comments = lines_above.take_while(|line| line.trim_start().starts_with('#'));
        start - indent.len() - comments.map(|line| line.len() + 1).sum::<usize>()
    }
}
