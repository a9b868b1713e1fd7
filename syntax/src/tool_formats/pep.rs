//! PEP's low-level nets, as PEP and the unfolders Mole, Cunf and Ecofolder save them.
//!
//! A file is a list of blocks with one item a line. An item is a row of fields, most of which only say how to draw it.

use std::borrow::Cow;

use petrel_net::{Node, Tokens};
use rustc_hash::FxHashMap;

use super::cursor::{Cursor, Kind, Lexicon, decimal, enclosed, length_while, whole_number};
use super::nodes::Nodes;
use crate::draft::ArcKind;
use crate::words::{line_length, quote};
use crate::{Code, Problem, Span, SymbolKind};

pub(super) const LEXICON: Lexicon = Lexicon { has_lines: true, first_word };

/// Defaults and boxes for drawing, texts, phantom transitions with their arcs, and Ecofolder's queries.
const WITHOUT_BEARING: [&str; 10] = ["DBL", "DPL", "DTR", "BL", "TX", "PTR", "PTP", "PPT", "MQ", "RT"];

fn first_word(text: &str, starts_line: bool) -> (Kind, usize) {
    match text.as_bytes() {
        [b'%', ..] => (Kind::Comment, line_length(text)),
        [b'"' | b'\'', ..] => enclosed(text, &text[..1], &text[..1], Kind::Quoted),
        [b'A'..=b'Z', b'A'..=b'Z', ..] | [b'P', b'e', b't', b'r', b'i', ..] if starts_line => {
            (Kind::Keyword, length_while(text, |character| character == '_' || character.is_ascii_alphanumeric()))
        }
        [b'-', b'0'..=b'9', ..] | [b'0'..=b'9', ..] => {
            (Kind::Plain, 1 + length_while(&text[1..], |character| character.is_ascii_digit()))
        }
        _ => (Kind::Sign, 0),
    }
}

/// The fields of one line that matter.
#[derive(Default)]
struct Item {
    span: Span,
    number: Option<Span>,
    name: Option<Span>,
    /// Two numbers with the sign between them: a node's position, or the ends of an arc.
    pair: Option<[Span; 3]>,
    marking: Option<Span>,
    weight: Option<Span>,
    has_capacity: bool,
}

struct Reader<'r, 'a> {
    cursor: &'r mut Cursor<'a>,
    nodes: &'r mut Nodes<'a>,
    /// The places and the transitions, by the numbers that arcs give them.
    numbered: [FxHashMap<Tokens, usize>; 2],
    default_weight: Tokens,
}

pub(super) fn read<'a>(cursor: &mut Cursor<'a>, nodes: &mut Nodes<'a>) -> Result<(), Problem> {
    header(cursor)?;
    let mut reader = Reader { cursor, nodes, numbered: Default::default(), default_weight: 1 };
    let mut missing = vec!["PL", "TR", "TP", "PT"];
    while !reader.cursor.is_done() {
        let keyword = reader.cursor.word(Kind::Keyword, "a block such as `PL`")?;
        missing.retain(|&block| block != reader.cursor.text(keyword));
        reader.block(keyword)?;
    }
    let Some(block) = missing.first() else { return Ok(()) };
    let message = format!("the block `{block}` is missing; is the file cut short?");
    nodes.report(Err(Problem::error(Code::Syntax, cursor.last, message)))
}

fn header(cursor: &mut Cursor) -> Result<(), Problem> {
    cursor.expect("PEP")?;
    cursor.next_line();
    let start = cursor.next.span;
    if !cursor.take("PetriBox") && !cursor.take("PTNet") {
        if cursor.is_done() {
            return Err(cursor.unexpected("`PetriBox` or `PTNet`"));
        }
        cursor.skip_until(Cursor::ends_line);
        let span = start.to(cursor.last);
        let message = format!(
            "this PEP file is of the type {}, and only low-level nets are read; unfold it in PEP",
            quote(cursor.text(span))
        );
        return Err(Problem::error(Code::Unsupported, span, message));
    }
    cursor.next_line();
    if !cursor.peek().starts_with("FORMAT_N") {
        return Err(cursor.unexpected("`FORMAT_N` or `FORMAT_N2`"));
    }
    cursor.next_line();
    Ok(())
}

impl Reader<'_, '_> {
    fn block(&mut self, keyword: Span) -> Result<(), Problem> {
        let block = self.cursor.text(keyword);
        self.cursor.skip_line_ends();
        let is_known = ["PL", "TR", "TP", "PT", "RA", "RD", "RS", "DPT"].contains(&block);
        if !is_known && !WITHOUT_BEARING.contains(&block) {
            let message = format!("the block {} is not supported", quote(block));
            return Err(Problem::error(Code::Unsupported, keyword, message));
        }
        while !matches!(self.cursor.next.kind, Kind::Keyword | Kind::End) {
            let outcome = if is_known { self.line(block) } else { self.cursor.skip_line() };
            self.nodes.report(outcome)?;
            self.cursor.next_line();
        }
        Ok(())
    }

    fn line(&mut self, block: &str) -> Result<(), Problem> {
        let item = self.item()?;
        match block {
            "PL" => self.node(&item, SymbolKind::Place),
            "TR" => self.node(&item, SymbolKind::Transition),
            "TP" => self.arc(&item, ArcKind::Output),
            "PT" => self.arc(&item, ArcKind::Input),
            "RA" | "RD" => self.arc(&item, ArcKind::Test),
            "RS" => Err(Problem::error(Code::Unsupported, item.span, "this is a reset arc, which is not supported")),
            _ => self.weight(&item).map(|weight| self.default_weight = weight),
        }
    }

    /// A field is a letter with a number, a pair or a text after it, or with nothing. Without a letter, those three
    /// are the item's number, its position or ends, and its name.
    fn item(&mut self) -> Result<Item, Problem> {
        let cursor = &mut *self.cursor;
        let mut item = Item { span: cursor.next.span, ..Item::default() };
        while !cursor.ends_line() {
            let is_letter = matches!(cursor.peek().as_bytes(), [b'a'..=b'z' | b'A'..=b'Z' | b',']);
            let letter = is_letter.then(|| cursor.advance()).map(|letter| cursor.text(letter));
            // These are flags, so what follows one is a field of its own.
            let letter = letter.filter(|letter| !["e", "x", "S", "r"].contains(letter));
            match (cursor.next.kind, letter) {
                (Kind::Plain, _) => {
                    let first = cursor.advance();
                    if ["@", "<", ">"].into_iter().any(|sign| cursor.take(sign)) {
                        let pair = [first, cursor.last, cursor.word(Kind::Plain, "a number")?];
                        item.pair = item.pair.or(letter.is_none().then_some(pair));
                        continue;
                    }
                    match letter {
                        None if item.number.is_some() => {
                            return Err(Problem::error(Code::Syntax, first, "this number belongs to no field"));
                        }
                        None => item.number = Some(first),
                        Some("M") => item.marking = Some(first),
                        Some("w") => item.weight = Some(first),
                        Some("k") => item.has_capacity = true,
                        Some(_) => {}
                    }
                }
                (_, Some("M" | "w")) => return Err(cursor.unexpected("a number")),
                (Kind::Quoted, None) => item.name = Some(cursor.advance()),
                (Kind::Quoted, Some(_)) => _ = cursor.advance(),
                _ if is_letter => {}
                _ => return Err(cursor.unexpected("a field such as `\"name\"` or `M1`")),
            }
        }
        item.span = item.span.to(cursor.last);
        Ok(item)
    }

    fn whole(&self, span: Span, what: &str) -> Result<Tokens, Problem> {
        whole_number(self.cursor.text(span), span, what)
    }

    fn weight(&self, item: &Item) -> Result<Tokens, Problem> {
        item.weight.map_or(Ok(self.default_weight), |span| self.whole(span, "a weight"))
    }

    fn node(&mut self, item: &Item, kind: SymbolKind) -> Result<(), Problem> {
        let table = usize::from(kind == SymbolKind::Transition);
        let in_turn = self.numbered[table].len() as Tokens + 1;
        let number = item.number.map_or(Ok(in_turn), |span| self.whole(span, "the node's number"))?;
        if item.name.or(item.number).is_none() {
            let message = format!("this {} has no name in quotes", kind.node_noun());
            return Err(Problem::error(Code::Syntax, item.span, message));
        } else if let Some(&first) = self.numbered[table].get(&number) {
            let message = format!("two {}s have the number {number}", kind.node_noun());
            let first = self.nodes.draft.map.span(kind.node(first));
            return Err(Problem::error(Code::Duplicate, item.span, message).with_related(first, "first here"));
        }
        let written = item.name.map_or("", |span| self.cursor.text(Span::new(span.start + 1, span.end - 1)));
        let mut name = match written {
            "" => Cow::Owned(format!("{}{number}", ["P", "T"][table])),
            _ => Cow::Borrowed(written),
        };
        while self.nodes.find(&name, kind).is_some() {
            name = format!("{name} ({number})").into();
        }
        let is_renamed = !written.is_empty() && name != written;
        let position = self.nodes.declare(name, kind, item.name.or(item.number).unwrap_or(item.span))?;
        let node = kind.node(position);
        self.numbered[table].insert(number, position);
        self.nodes.draft.declaration_mut(node).statement = item.span;
        let coordinate = |span| decimal(self.cursor.text(span));
        if let Some((x, y)) = item.pair.and_then(|[x, _, y]| coordinate(x).zip(coordinate(y))) {
            self.nodes.position(node, x, y);
        }
        if item.has_capacity {
            self.nodes.draft.note("PEP's capacities are left out: they do not keep a transition from firing here");
        }
        match (node, item.marking) {
            (Node::Place(place), Some(span)) => {
                self.nodes.add_tokens(place, self.whole(span, "a number of tokens")?, Some(span))?;
            }
            (Node::Transition(transition), _) if is_renamed => self.nodes.draft.label(transition, written),
            _ => {}
        }
        Ok(())
    }

    /// `t<p` and `p>t`. A read arc may be written either way round.
    fn arc(&mut self, item: &Item, kind: ArcKind) -> Result<(), Problem> {
        let (transition, place) = match (item.pair.map(|pair| (pair, self.cursor.text(pair[1]))), kind) {
            (Some(([transition, _, place], "<")), ArcKind::Output | ArcKind::Test) => (transition, place),
            (Some(([place, _, transition], ">")), ArcKind::Input | ArcKind::Test) => (transition, place),
            _ => {
                let form = if kind == ArcKind::Input { "place>transition" } else { "transition<place" };
                let message = format!("an arc of this block is written `{form}`, with the nodes' numbers");
                return Err(Problem::error(Code::Syntax, item.span, message));
            }
        };
        let ends = (self.mention(place, SymbolKind::Place)?, self.mention(transition, SymbolKind::Transition)?);
        self.nodes.arc(ends, kind, self.weight(item)?, item.span)
    }

    fn mention(&mut self, span: Span, kind: SymbolKind) -> Result<usize, Problem> {
        let number = self.whole(span, "a node's number")?;
        let Some(&position) = self.numbered[usize::from(kind == SymbolKind::Transition)].get(&number) else {
            let message = format!("no {} has the number {number}", kind.node_noun());
            return Err(Problem::error(Code::Undeclared, span, message));
        };
        self.nodes.occurs(kind.node(position), span);
        Ok(position)
    }
}
