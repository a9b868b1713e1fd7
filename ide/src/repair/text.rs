//! The tools for editing a text tidily.

use std::collections::{BTreeMap, HashSet};

use petrel_net::{Net, Node, PlaceId};
use petrel_syntax::{Edit, Format, Span, spell};

use crate::model::Model;
use crate::wording;

const LONGEST_NAME: usize = 80;
const LONGEST_TABLE: i64 = 10_000;

/// Edits that have yet to be checked.
#[derive(Default)]
pub(super) struct Draft {
    pub title: String,
    pub edits: Vec<Edit>,
    /// Whether it singles out turns of a loop, or moves more tokens than it must.
    pub is_roundabout: bool,
}

/// Of edits that overlap, the later is dropped, which the check of the result then notices.
pub fn edited(text: &str, edits: &[Edit]) -> String {
    let mut in_order = Vec::from_iter(edits);
    in_order.sort_by_key(|edit| edit.span);
    let (mut result, mut copied) = (String::new(), 0);
    for edit in in_order {
        if let Some(unchanged) = text.get(copied..edit.span.start) {
            result.extend([unchanged, &edit.text]);
            copied = edit.span.end;
        }
    }
    result + &text[copied..]
}

pub(super) fn read_again(model: &Model, edits: &[Edit]) -> Option<Model> {
    let again = Model::read(edited(&model.text, edits), model.document.format, model.read_options.clone());
    again.net().is_some().then_some(again)
}

/// An expression that is `change` more than the one given: `6` for `5`, and `n` for `n - 1`.
pub(super) fn shifted(expression: &str, change: i64) -> String {
    let number = |text: &str| text.replace(['_', ' '], "").parse::<i64>().ok().map(i128::from);
    if let Some(value) = number(expression) {
        return (value + i128::from(change)).to_string();
    }
    let last_term =
        expression.rfind(['+', '-']).and_then(|at| Some((expression[..at].trim_end(), number(&expression[at..])?)));
    let (rest, term) = last_term.unwrap_or((expression, 0));
    match term + i128::from(change) {
        0 => rest.to_owned(),
        sum => format!("{rest} {} {}", if sum < 0 { '-' } else { '+' }, sum.abs()),
    }
}

/// The places in words, with `fork[…]` for all the places of that name.
pub(super) fn in_families(model: &Model, net: &Net, places: &[PlaceId]) -> String {
    let mut families = BTreeMap::<_, Vec<_>>::new();
    places.iter().for_each(|&id| families.entry(model.map().declaration(Node::Place(id)).symbol).or_default().push(id));
    let words = |(symbol, members): (usize, Vec<PlaceId>)| match &model.map().symbols[symbol] {
        symbol if symbol.indices > 0 && members.len() > 1 && members.len() == symbol.nodes.len() => {
            vec![format!("{}[…]", wording::clip(&symbol.name, LONGEST_NAME))]
        }
        _ => members.iter().map(|&id| wording::place(net, id)).collect(),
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

/// Collects the edits of one draft.
pub(super) struct Editor<'a> {
    pub model: &'a Model,
    names: Names,
    edits: Vec<Edit>,
    /// Statements to put at the top level of a `.petri` text, before all that is edited.
    statements: Vec<String>,
    has_tables: bool,
}

impl<'a> Editor<'a> {
    pub fn new(model: &'a Model) -> Self {
        Self { model, names: Names::new(model), edits: Vec::new(), statements: Vec::new(), has_tables: false }
    }

    pub fn spell(&self, name: &str) -> String {
        spell(name, self.model.document.format)
    }

    pub fn replace(&mut self, span: Span, text: String) {
        match self.edits.iter_mut().find(|edit| edit.span == span && span.is_empty()) {
            Some(earlier) => earlier.text += &text,
            None => self.edits.push(Edit { span, text }),
        }
    }

    /// Adds a line: above the edits in `.petri`, and at the end in Tina.
    pub fn state(&mut self, line: String) {
        self.statements.push(line);
    }

    /// Adds terms to one side of a transition.
    pub fn add_terms(&mut self, side: Span, terms: &[String]) {
        let text = &self.model.text;
        let gap = |neighbour: Option<char>| if neighbour.is_none_or(char::is_whitespace) { "" } else { " " };
        let (before, after) = match side.is_empty() {
            true => (gap(text[..side.start].chars().next_back()), gap(text[side.end..].chars().next())),
            false => (" + ", ""),
        };
        if !terms.is_empty() {
            self.replace(Span::at(side.end), format!("{before}{}{after}", terms.join(" + ")));
        }
    }

    /// An expression that has the given value for each of the nodes, which one declaration makes in different turns.
    /// Where the values differ, it reads a new table with a name like `wish`.
    pub fn by_turn(&mut self, wish: &str, values: &[(Node, i64)]) -> Option<String> {
        let &(first, value) = values.first()?;
        if values.iter().all(|entry| entry.1 == value) {
            return Some(value.to_string());
        }
        let map = self.model.map();
        let (mut terms, mut positions, mut length) = (Vec::new(), vec![0; values.len()], 1);
        for (depth, &(variable, _)) in map.node(first).turn.iter().enumerate().rev() {
            let turns: Vec<_> = values.iter().map(|entry| map.node(entry.0).turn[depth].1).collect();
            let (low, high) = (*turns.iter().min()?, *turns.iter().max()?);
            let width = high.checked_sub(low).filter(|&width| width < LONGEST_TABLE / length)? + 1;
            if width > 1 {
                let offset = shifted(&self.spell(&map.symbols[variable].name), low.checked_neg()?);
                terms.push(match (length, low) {
                    (1, _) => offset,
                    (_, 0) => format!("{length} * {offset}"),
                    _ => format!("{length} * ({offset})"),
                });
                positions.iter_mut().zip(&turns).for_each(|(position, turn)| *position += (turn - low) * length);
                length *= width;
            }
        }
        let mut table = vec![0; length as usize];
        positions.iter().zip(values).for_each(|(&position, entry)| table[position as usize] = entry.1);
        let name = spell(&self.names.fresh(wish), Format::Petri);
        self.state(format!("const {name} = {table:?}"));
        self.has_tables = true;
        terms.reverse();
        Some(format!("{name}[{}]", terms.join(" + ")))
    }

    pub fn finish(mut self) -> Draft {
        let text = &self.model.text;
        let end = if text.contains("\r\n") { "\r\n" } else { "\n" };
        if !self.statements.is_empty() {
            let lines = self.statements.join(end) + end;
            // New declarations do not belong between two transitions.
            let transitions = self.model.map().declarations.iter().filter(|declaration| declaration.sides.is_some());
            let starts = transitions.map(|declaration| declaration.span.start);
            let (at, lines) = match self.edits.iter().map(|edit| edit.span.start).chain(starts).min() {
                Some(first) if self.model.document.format == Format::Petri => {
                    (self.top_level_before(first), lines + end)
                }
                _ if text.is_empty() || text.ends_with('\n') => (text.len(), lines),
                _ => (text.len(), end.to_owned() + &lines),
            };
            self.replace(Span::at(at), lines);
        }
        self.edits.sort_by_key(|edit| edit.span);
        Draft { title: String::new(), edits: self.edits, is_roundabout: self.has_tables }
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

#[test]
fn shifting_folds_into_the_last_number() {
    let cases = [("5", 1), ("1_000", -1), ("n", 2), ("n - 1", 1), ("2*n + 1", -3), ("(n - 1)", 1)];
    let expected = ["6", "999", "n + 2", "n", "2*n - 2", "(n - 1) + 1"];
    assert_eq!(cases.map(|(expression, change)| shifted(expression, change)), expected);
}
