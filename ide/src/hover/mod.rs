//! What is known of the name, the claim or the keyword at an offset.

mod insights;
mod net;
mod nodes;
mod parts;

use petrel_analysis::{Report, Witness};
use petrel_net::Node;
use petrel_syntax::{Occurrence, Span, SymbolKind, TokenKind};

pub use self::insights::Inquiry;
use super::{Known, glossary};
use crate::model::{Judgement, Model};
use crate::{diagnostics, wording};

const LONGEST_LINE: usize = 400;
const LONGEST_DOC: usize = 40;

/// All of its texts are plain.
#[derive(Debug, Default)]
pub struct Hover {
    pub span: Span,
    /// A line in the document's own language.
    pub code: Option<String>,
    pub paragraphs: Vec<String>,
    /// Each with its heading.
    pub facts: Vec<(String, String)>,
}

impl Hover {
    fn fact(&mut self, heading: impl Into<String>, text: impl AsRef<str>) {
        self.facts.push((heading.into(), wording::clip(text.as_ref(), LONGEST_LINE)));
    }
}

/// `thresholds` are the sentences about the constant at the offset, if there is one.
pub fn hover(known: Known, offset: usize, thresholds: &[String]) -> Option<Hover> {
    let map = known.model.map();
    match map.occurrence_at(offset) {
        Some(occurrence) => Some(name(known, occurrence, thresholds)),
        None if crate::parts::import_at(map, offset).is_some() => parts::import(known.model, offset),
        None if map.header.touches(offset) => net::describe(known),
        None if known.model.document.format == petrel_syntax::Format::Pnml => element(known, offset),
        None => keyword(known, offset, claim(known, offset).or_else(|| question(known, offset))),
    }
}

/// PNML has no occurrences, so there a node is described where it is declared.
fn element(known: Known, offset: usize) -> Option<Hover> {
    let map = known.model.map();
    let mut nodes = (0..map.places.len()).map(Node::Place).chain((0..map.transitions.len()).map(Node::Transition));
    let node = nodes.find(|&node| map.span(node).touches(offset))?;
    // A coloured node is the declaration of all that unfold from it.
    let (declaration, symbol) = (map.declaration(node), &map.symbols[map.declaration(node).symbol]);
    let kind = if matches!(node, Node::Place(_)) { "Place" } else { "Transition" };
    let title = format!("{kind} {}", wording::clip(&symbol.name, LONGEST_LINE));
    let mut hover = Hover { span: declaration.span, paragraphs: vec![title], ..Hover::default() };
    hover.paragraphs.extend(declaration.doc.clone());
    nodes::describe(known, &symbol.nodes, &mut hover);
    Some(hover)
}

/// Puts what the keyword at the offset means above what is known of the claim around it.
fn keyword(known: Known, offset: usize, around: Option<Hover>) -> Option<Hover> {
    let (text, format) = (&known.model.text, known.model.document.format);
    // Only the whole text tells which words act as keywords, so it is not scanned for a word that cannot be one.
    let is_letter = |letter: char| letter.is_ascii_lowercase() || letter == '_';
    let Some((before, after)) = text.split_at_checked(offset) else { return around };
    let letters = before.trim_end_matches(is_letter).len()..text.len() - after.trim_start_matches(is_letter).len();
    if format != petrel_syntax::Format::Petri || glossary::keyword(&text[letters]).is_none() {
        return around;
    }
    let tokens = petrel_syntax::tokens(text, format);
    let at = tokens.iter().position(|token| token.kind == TokenKind::Keyword && token.span.touches(offset));
    let Some(at) = at else { return around };
    let word = |index: usize| &text[tokens[index].span.range()];
    let is_strong = word(at) == "strongly" || at > 0 && word(at) == "fair" && word(at - 1) == "strongly";
    // After `ask`, the words `min` and `max` are about markings. Elsewhere they are functions of numbers.
    let is_question = at > 0
        && (word(at - 1) == "ask"
            || known.model.document.asks.iter().any(|ask| ask.span.start == tokens[at].span.start));
    let (title, entry) = match word(at) {
        _ if is_strong => ("strongly fair", "strongly"),
        "min" if !is_question => ("min", "min("),
        "max" if !is_question => ("max", "max("),
        word => (word, word),
    };
    let Some(meaning) = glossary::keyword(entry) else { return around };
    let mut hover = around.unwrap_or_else(|| Hover { span: tokens[at].span, ..Hover::default() });
    hover.paragraphs.insert(0, format!("{title}: {meaning}"));
    Some(hover)
}

fn name(known: Known, occurrence: &Occurrence, thresholds: &[String]) -> Hover {
    let map = known.model.map();
    let (symbol, is_parameter) = (&map.symbols[occurrence.symbol], crate::parts::is_parameter(map, occurrence.symbol));
    let index = occurrence
        .nodes
        .first()
        .filter(|_| !is_parameter)
        .map_or(symbol.declarations[0], |&node| map.node(node).declaration);
    let (text, declaration) = map.declarations[index].as_written(&known.model.text);
    let written = |span: Span| {
        let words = text[span.range()].split_whitespace().take(LONGEST_LINE);
        wording::clip(&words.collect::<Vec<_>>().join(" "), LONGEST_LINE)
    };
    let item = written(declaration.value.map_or(declaration.span, |value| declaration.span.to(value)));
    let code = match symbol.kind {
        _ if known.model.document.format == petrel_syntax::Format::Tina => nodes::tina_line(known, occurrence),
        kind if !known.model.document.format.is_editable() => {
            let name = petrel_syntax::spell(&symbol.name, petrel_syntax::Format::Petri);
            format!(
                "{} {}",
                if kind == SymbolKind::Place { "place" } else { "trans" },
                wording::clip(&name, LONGEST_LINE)
            )
        }
        kind if is_parameter => format!("{} {item}", crate::parts::keyword(kind)),
        SymbolKind::Part => format!("part {item}"),
        SymbolKind::Enum | SymbolKind::Member => written(declaration.statement),
        SymbolKind::Place => format!("place {item}"),
        SymbolKind::Transition => written(declaration.statement),
        SymbolKind::Constant => format!("const {item}"),
        SymbolKind::Sum | SymbolKind::Formula => format!("let {item}"),
        _ => format!("for {}", written(declaration.span)),
    };
    let doc = declaration.doc.iter().flat_map(|doc| doc.lines().take(LONGEST_DOC));
    let doc = doc.map(|line| wording::clip(line.trim(), LONGEST_LINE)).collect::<Vec<_>>().join("\n");
    let paragraphs = Vec::from_iter((!doc.is_empty()).then_some(doc));
    let mut hover = Hover { span: occurrence.span, code: Some(code), paragraphs, facts: Vec::new() };
    if let (true, [only]) = (is_parameter, &occurrence.nodes[..]) {
        hover.fact("Stands for", &map.node(*only).name);
    }
    match (&symbol.value, symbol.range) {
        _ if symbol.kind == SymbolKind::Module => parts::module(known.model, occurrence.symbol, &mut hover),
        _ if symbol.kind == SymbolKind::Part => parts::part(known.model, occurrence.symbol, &mut hover),
        (Some(value), _) => hover.fact("Value", value.to_string()),
        (None, Some((least, most))) => hover.fact("Values", from_to(least, most)),
        (None, None) => nodes::describe(known, &occurrence.nodes, &mut hover),
    }
    map.declarations[index].imported.iter().for_each(|imported| hover.fact("Declared in", &imported.file.name));
    thresholds.iter().for_each(|sentence| hover.fact("Thresholds", sentence));
    hover
}

fn from_to(least: i64, most: i64) -> String {
    let [from, to] = [least, most].map(wording::number);
    if least == most { from } else { format!("{from} to {to}") }
}

/// A claim in a loop is judged once for each turn.
fn worst_turn<'a>(model: &'a Model, report: &'a Report, offset: usize) -> Option<Judgement<'a>> {
    let turns = model.judgements(report).into_iter().filter(|turn| turn.expectation.span.touches(offset));
    turns.min_by_key(|turn| (turn.value != Some(false), turn.value.is_some()))
}

fn claim(known: Known, offset: usize) -> Option<Hover> {
    let (net, report) = known.model.net().zip(known.report)?;
    let worst = worst_turn(known.model, report, offset)?;
    let mut hover = Hover { span: worst.expectation.span, ..Hover::default() };
    if let petrel_syntax::Claim::Property { name, .. } = worst.expectation.claim {
        hover.paragraphs.extend(glossary::meaning(name).map(|meaning| format!("{name}: {meaning}")));
    }
    hover.fact("Claim", diagnostics::outcome(net, report, &worst).replace('`', "\""));
    if let Some(verdict) = worst.verdict.filter(|verdict| verdict.value.is_some()) {
        hover.fact("Method", wording::grounds(verdict));
        diagnostics::untold_steps(net, &worst).into_iter().for_each(|steps| hover.fact("Steps", steps));
    }
    Some(hover)
}

/// In a loop, the first turn is the example.
fn question(known: Known, offset: usize) -> Option<Hover> {
    let (net, report) = known.model.net().zip(known.report)?;
    let (ask, amount) = known.model.amounts(report).find(|(ask, _)| ask.span.touches(offset))?;
    let mut hover = Hover { span: ask.span, ..Hover::default() };
    hover.fact("Answer", format!("{} is {}", ask.text, wording::quantity(amount)));
    hover.fact(if amount.value.is_some() { "Method" } else { "Why" }, wording::grounds_of_amount(amount));
    wording::steps(net, &Witness::from(&amount.evidence)).into_iter().for_each(|steps| hover.fact("Steps", steps));
    Some(hover)
}
