//! The loops of a text, and conditions that single out some of their turns.

use std::collections::BTreeSet;

use petrel_net::Node;
use petrel_syntax::limits::LOOP_TURNS;
use petrel_syntax::{Format, Symbol, SymbolId, SymbolKind, TokenKind, spell, tokens};

use super::numbers::shifted;
use crate::model::Model;

/// The loop variables in one turn, outermost first.
pub(super) type Turn = Vec<(SymbolId, i64)>;

/// The head of a `for`, as it is written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Loop {
    pub variable: String,
    /// What follows `in`: `0..n`, or the name of an enum.
    over: String,
    /// The number before which it ends: `n`, or `len(Stage)`.
    pub end: String,
    /// The members of its enum, if it has one.
    members: Vec<String>,
    /// The least and the greatest value that the variable takes.
    pub range: (i64, i64),
}

impl Loop {
    pub fn of(model: &Model, variable: SymbolId) -> Option<Self> {
        let symbol = &model.map().symbols[variable];
        // A loop over a table can take values so far apart that to count its turns from them would overflow.
        let range = symbol.range.filter(|&(least, most)| least.abs_diff(most) < LOOP_TURNS as u64)?;
        let declaration = &model.map().declarations[symbol.declarations[0]];
        let rest = model.text.get(declaration.span.end..declaration.statement.end)?;
        let head = &rest[..rest.find('{')?];
        if tokens(head, Format::Petri).iter().any(|token| token.kind == TokenKind::Comment) {
            return None;
        }
        let over = head.trim_start().strip_prefix("in")?.split_whitespace().collect::<Vec<_>>().join(" ");
        let (end, members) = match over.split_once("..") {
            Some((_, end)) => (end.trim().to_owned(), Vec::new()),
            None => (format!("len({over})"), members_of(model, &over)),
        };
        Some(Self { variable: spell(&symbol.name, Format::Petri), over, end, members, range })
    }

    /// "i in 0..n".
    pub fn head(&self) -> String {
        format!("{} in {}", self.variable, self.over)
    }

    /// An expression for a value of the variable. With `names_the_last`, the last one of `0..n` is `n - 1`.
    fn value(&self, value: i64, names_the_last: bool) -> String {
        match self.members.is_empty() {
            false => spell(&self.label(value), Format::Petri),
            true if names_the_last && self.range.1 == value => shifted(&self.end, -1),
            true => value.to_string(),
        }
    }

    /// How a value of the variable prints as an index.
    pub fn label(&self, value: i64) -> String {
        let member = usize::try_from(value).ok().and_then(|position| self.members.get(position));
        member.cloned().unwrap_or_else(|| value.to_string())
    }
}

/// A loop whose turns each get a monitor, which may also watch the turns next to its own.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Ring(pub Loop);

impl Ring {
    pub fn turns(&self) -> i64 {
        self.0.range.1 - self.0.range.0 + 1
    }

    /// The shorter way round from one turn to another.
    pub fn distance(&self, from: i64, to: i64) -> i64 {
        let ahead = (to - from).rem_euclid(self.turns());
        if 2 * ahead > self.turns() { ahead - self.turns() } else { ahead }
    }

    /// The index of the turn `to`, for use where the variable has the value `from`.
    pub fn index(&self, variable: &str, from: i64, to: i64) -> String {
        let size = if self.0.end.contains(['+', '-', '*', '/', '%']) {
            format!("({})", self.0.end)
        } else {
            self.0.end.clone()
        };
        match self.distance(from, to) {
            0 => variable.to_owned(),
            distance => format!("({}) % {size}", shifted(variable, distance)),
        }
    }
}

fn members_of(model: &Model, name: &str) -> Vec<String> {
    let map = model.map();
    let written = |symbol: &Symbol| {
        let (text, declaration) = map.declarations[symbol.declarations[0]].as_written(&model.text);
        &text[declaration.statement.range()]
    };
    let is_it = |symbol: &&Symbol| symbol.kind == SymbolKind::Enum && spell(&symbol.name, Format::Petri) == name;
    let statement = map.symbols.iter().find(is_it).map(written);
    let is_member = |symbol: &&Symbol| symbol.kind == SymbolKind::Member && Some(written(symbol)) == statement;
    map.symbols.iter().filter(is_member).map(|member| member.name.clone()).collect()
}

/// Where several nodes are one for each turn of some loops: those loops, and how their body names the node, as
/// `hungry[i]` or `seat[i].hungry`.
pub(super) fn for_every_turn(model: &Model, nodes: &[Node]) -> Option<(Vec<Loop>, String)> {
    let (map, first) = (model.map(), nodes[0]);
    let (text, declaration) = map.declaration(first).as_written(&model.text);
    let (mut written, mut turn) = (text[declaration.span.range()].to_owned(), &map.node(first).turn);
    if let Some(part) = map.part_of(first).map(|part| &map.parts[part]) {
        let is_of_that_line =
            |&node: &Node| map.part_of(node).is_some_and(|other| map.parts[other].declaration == part.declaration);
        if part.parent.is_some() || written.contains('[') || !nodes.iter().all(is_of_that_line) {
            return None;
        }
        (written, turn) =
            (format!("{}.{written}", &model.text[map.declarations[part.declaration].span.range()]), &part.turn);
    }
    let loops: Vec<_> = turn.iter().map(|turn| Loop::of(model, turn.0)).collect::<Option<_>>()?;
    let turns = loops.iter().try_fold(1i64, |turns, head| turns.checked_mul(head.range.1 - head.range.0 + 1))?;
    (nodes.len() > 1 && turns == nodes.len() as i64 && !written.contains(['\n', '#'])).then_some((loops, written))
}

/// Where three or more nodes lack just one turn of a loop: "i in 0..n if i != 0", and how the loop's body names the node.
pub(super) fn for_all_turns_but_one(model: &Model, nodes: &[Node]) -> Option<(String, String)> {
    let map = model.map();
    let [(variable, _)] = map.node(nodes[0]).turn[..] else { return None };
    let (head, written) = (Loop::of(model, variable)?, &model.text[map.span(nodes[0]).range()]);
    let is_plain = map.part_of(nodes[0]).is_none() && !written.contains(['\n', '#']);
    if !is_plain || nodes.len() < 3 || head.range.1 - head.range.0 != nodes.len() as i64 {
        return None;
    }
    let present: BTreeSet<_> = nodes.iter().map(|&node| map.node(node).turn[0].1).collect();
    let lacking = (head.range.0..=head.range.1).find(|turn| !present.contains(turn))?;
    Some((format!("{} if {} != {}", head.head(), head.variable, head.value(lacking, true)), written.to_owned()))
}

/// A condition that holds in the `chosen` turns and in no others of `all`. With `names_the_last`, the last turn of
/// `for i in 0..n` is `n - 1`.
pub(super) fn condition(model: &Model, chosen: &[&Turn], all: &[&Turn], names_the_last: bool) -> String {
    let varies = |depth: &usize| all.iter().any(|turn| turn[*depth] != all[0][*depth]);
    let mut depths: Vec<_> = (0..all[0].len()).filter(varies).collect();
    let seen_at = |turn: &Turn, depths: &[usize]| depths.iter().map(|&depth| turn[depth]).collect::<Turn>();
    let picked = |depths: &[usize]| chosen.iter().map(|turn| seen_at(turn, depths)).collect::<BTreeSet<_>>();
    // A variable that makes no difference is left out.
    for position in (0..depths.len()).rev() {
        let fewer = [&depths[..position], &depths[position + 1..]].concat();
        let turns = picked(&fewer);
        if all.iter().filter(|turn| turns.contains(&seen_at(turn, &fewer))).count() == chosen.len() {
            depths = fewer;
        }
    }
    let comparison = |&(variable, value): &(SymbolId, i64)| {
        let name = spell(&model.map().symbols[variable].name, Format::Petri);
        let value = Loop::of(model, variable).map_or(value.to_string(), |head| head.value(value, names_the_last));
        format!("{name} == {value}")
    };
    let of_turn = |turn: &Turn| turn.iter().map(comparison).collect::<Vec<_>>().join(" and ");
    picked(&depths).iter().map(of_turn).collect::<Vec<_>>().join(" or ")
}
