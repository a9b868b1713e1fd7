//! The loops of a text, and conditions that single out some of their turns.

use std::collections::BTreeSet;

use petrel_syntax::{Format, SymbolId, TokenKind, spell, tokens};

use super::numbers::shifted;
use crate::model::Model;

/// The loop variables in one turn, outermost first.
pub(super) type Turn = Vec<(SymbolId, i64)>;

/// The head of a `for`, as it is written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Loop {
    pub variable: String,
    pub from: String,
    pub to: String,
    /// The least and the greatest value that the variable takes.
    pub range: (i64, i64),
}

impl Loop {
    pub fn of(model: &Model, variable: SymbolId) -> Option<Self> {
        let symbol = &model.map().symbols[variable];
        let declaration = &model.map().declarations[symbol.declarations[0]];
        let rest = model.text.get(declaration.span.end..declaration.statement.end)?;
        let head = &rest[..rest.find('{')?];
        if tokens(head, Format::Petri).iter().any(|token| token.kind == TokenKind::Comment) {
            return None;
        }
        let (from, to) = head.trim_start().strip_prefix("in")?.split_once("..")?;
        let tidy = |bound: &str| bound.split_whitespace().collect::<Vec<_>>().join(" ");
        let variable = spell(&symbol.name, Format::Petri);
        Some(Self { variable, from: tidy(from), to: tidy(to), range: symbol.range? })
    }

    /// "i in 0..n".
    pub fn head(&self) -> String {
        format!("{} in {}..{}", self.variable, self.from, self.to)
    }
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
        let is_last = |head: &Loop| names_the_last && head.range.1 == value && head.range.0 < value;
        let last = Loop::of(model, variable).filter(is_last).map(|head| shifted(&head.to, -1));
        format!("{name} == {}", last.unwrap_or_else(|| value.to_string()))
    };
    let of_turn = |turn: &Turn| turn.iter().map(comparison).collect::<Vec<_>>().join(" and ");
    picked(&depths).iter().map(of_turn).collect::<Vec<_>>().join(" or ")
}
