//! What may come next in `expect`, `fair`, `final`, `let` and `ask`.

use petrel_syntax::{SymbolKind, TokenKind};

use super::statement::Wanted::{Formulas, Names, Properties, Sum, Words};
use super::statement::{NUMBERS, Open, Statement, Wanted, has};

pub(super) const KEYWORDS: [&str; 6] = ["expect", "fair", "strongly", "final", "let", "ask"];

const SUMS: &[Wanted] =
    &[Names(SymbolKind::Place), Names(SymbolKind::Sum), Names(SymbolKind::Variable), Names(SymbolKind::Constant), Sum];
const TRANSITIONS: &[Wanted] = &[Names(SymbolKind::Transition)];
const JOINTS: &[Wanted] = &[Words(&["and", "or", "leads_to", "implies", "until"])];
const PREFIXES: Wanted = Words(&["not", "always", "eventually", "reachable", "next", "every_run", "some_run"]);

/// What a formula can start with. A claim can start with a property too, which comes first.
const CLAIM: &[Wanted] = &[
    Properties,
    Names(SymbolKind::Place),
    Names(SymbolKind::Sum),
    Names(SymbolKind::Formula),
    Names(SymbolKind::Variable),
    Names(SymbolKind::Constant),
    Sum,
    PREFIXES,
    Words(&["deadlock", "initial", "final"]),
    Formulas,
];
const FORMULA: &[Wanted] = CLAIM.split_at(1).1;

/// An end speaks of one marking.
const END: &[Wanted] = &[
    Names(SymbolKind::Place),
    Names(SymbolKind::Sum),
    Names(SymbolKind::Formula),
    Names(SymbolKind::Variable),
    Names(SymbolKind::Constant),
    Sum,
    Words(&["not", "deadlock", "initial"]),
];

pub(super) fn wanted(statement: &Statement) -> &'static [Wanted] {
    let (keyword, last) = (statement.first.text, statement.last);
    // While a formula is unfinished, a word such as `eventually` is not known to be a keyword.
    let is_prefix = matches!(last.text, "always" | "eventually" | "reachable" | "next" | "every_run" | "some_run");
    let is_atom = matches!(last.text, "deadlock" | "initial" | "final") && statement.length > 1;
    let after_operand = statement.is_after_operand() && !is_prefix || is_atom;
    let of_transitions = matches!(keyword, "fair" | "strongly") || statement.is_in_group;
    let at_formula = !after_operand && (last.kind != TokenKind::Operator || matches!(last.text, "," | ":" | "(" | "="));
    match &statement.open {
        Some(Open::Range(inner, _)) if inner.is_empty() => &[],
        Some(Open::Range(inner, _)) if inner.len() == 1 => &[Words(&["in"])],
        Some(Open::Index) if after_operand => &[],
        Some(Open::Index) => NUMBERS,
        Some(Open::Range(inner, word)) if matches!(*word, "sum" | "min" | "max") || !has(inner, ":") => {
            match after_operand {
                true => &[],
                false if has(inner, ":") && *word == "sum" => SUMS,
                false => NUMBERS,
            }
        }
        None if last.text == "strongly" => &[Words(&["fair"])],
        None if last.text == "fair" => &[Names(SymbolKind::Transition), Words(&["all"])],
        _ if of_transitions && after_operand => &[Words(&["or"])],
        _ if of_transitions => TRANSITIONS,
        None if keyword == "ask" && matches!(last.text, "ask" | ",") => &[Words(&["max", "min"])],
        None if keyword == "let" && !has(statement.item(), "=") => &[],
        _ if after_operand && (keyword == "ask" || last.kind == TokenKind::Property) => &[],
        _ if after_operand && keyword == "final" => &[Words(&["and", "or"])],
        _ if after_operand => JOINTS,
        _ if keyword == "ask" || !at_formula => SUMS,
        _ if keyword == "final" => END,
        None if keyword == "expect" && is_at_claim(statement) => CLAIM,
        _ => FORMULA,
    }
}

fn is_at_claim(statement: &Statement) -> bool {
    statement
        .item()
        .iter()
        .all(|word| word.kind == TokenKind::Label || matches!(word.text, "expect" | "," | ":" | "not"))
}
