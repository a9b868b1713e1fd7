//! The drawings that Tina's editor saves: a line for each node, note and edge, and one for the net's name.

use std::borrow::Cow;

use petrel_net::{Node, Tokens, Unmodelled};

use super::cursor::{Cursor, Kind, Lexicon, decimal, length_while, too_large, whole_number};
use super::nodes::Nodes;
use crate::draft::ArcKind;
use crate::tina::unbrace;
use crate::words::{line_length, quote};
use crate::{Code, Problem, Span, SymbolKind};

pub(super) const LEXICON: Lexicon = Lexicon { has_lines: true, first_word };

/// The side of a node on which a text is drawn.
const ANCHORS: [&str; 9] = ["n", "ne", "e", "se", "s", "sw", "w", "nw", "c"];
const KINDS: [SymbolKind; 2] = [SymbolKind::Place, SymbolKind::Transition];

fn first_word(text: &str, starts_line: bool) -> (Kind, usize) {
    match text.as_bytes()[0] {
        b'#' if starts_line => (Kind::Comment, line_length(text)),
        b'{' => braced(text),
        _ => (if starts_line { Kind::Keyword } else { Kind::Plain }, length_while(text, |_| true)),
    }
}

/// A second `{` ends the search, so a half-typed name cannot swallow the next.
fn braced(text: &str) -> (Kind, usize) {
    let mut offset = 1;
    loop {
        match text.as_bytes().get(offset) {
            Some(b'\\') => offset += 2,
            Some(b'}') => return (Kind::Quoted, offset + 1),
            Some(b'{') | None => return (Kind::Unclosed, offset.min(text.len())),
            Some(_) => offset += 1,
        }
    }
}

struct Edge {
    ends: [Span; 2],
    /// The weight, after the sign of a special arc.
    inscription: Span,
}

pub(super) fn read<'a>(cursor: &mut Cursor<'a>, nodes: &mut Nodes<'a>) -> Result<(), Problem> {
    if cursor.is_done() {
        return Err(cursor.unexpected("a line such as `p 50.0 50.0 idle 1 n`"));
    }
    let mut edges = Vec::new();
    while !cursor.is_done() {
        let outcome = line(cursor, nodes, &mut edges);
        nodes.report(outcome)?;
        cursor.next_line();
    }
    let mut rankings = Vec::new();
    for edge in edges {
        let outcome = connect(cursor, nodes, &edge, &mut rankings);
        nodes.report(outcome)?;
    }
    crate::tina::apply_priorities(rankings, &mut nodes.draft);
    Ok(())
}

fn line<'a>(cursor: &mut Cursor<'a>, nodes: &mut Nodes<'a>, edges: &mut Vec<Edge>) -> Result<(), Problem> {
    let start = cursor.next.span;
    if cursor.take("p") {
        node(cursor, nodes, SymbolKind::Place)
    } else if cursor.take("t") {
        node(cursor, nodes, SymbolKind::Transition)
    } else if cursor.take("e") {
        edge(cursor).map(|edge| edges.push(edge))
    } else if cursor.take("h") {
        if !cursor.ends_line() {
            nodes.draft.net.name = name(cursor, "the net's name")?.into_owned();
        }
        nodes.draft.map.header = start.to(cursor.last);
        cursor.skip_line()
    } else if cursor.take("n") {
        cursor.skip_line()
    } else {
        Err(cursor.unexpected("`p`, `t`, `e`, `n` or `h`"))
    }
}

fn name<'a>(cursor: &mut Cursor<'a>, what: &str) -> Result<Cow<'a, str>, Problem> {
    let span = cursor.word(Kind::Quoted, what).or_else(|_| cursor.word(Kind::Plain, what))?;
    Ok(unbrace(cursor.text(span)))
}

fn coordinate(cursor: &mut Cursor) -> Result<f32, Problem> {
    let number = decimal(cursor.peek()).ok_or_else(|| cursor.unexpected("a coordinate"))?;
    cursor.advance();
    Ok(number)
}

fn take_anchor(cursor: &mut Cursor) -> bool {
    ANCHORS.contains(&cursor.peek()).then(|| cursor.advance()).is_some()
}

fn anchor(cursor: &mut Cursor) -> Result<(), Problem> {
    if take_anchor(cursor) { Ok(()) } else { Err(cursor.unexpected("an anchor such as `n` or `se`")) }
}

fn node<'a>(cursor: &mut Cursor<'a>, nodes: &mut Nodes<'a>, kind: SymbolKind) -> Result<(), Problem> {
    let start = cursor.last;
    let (x, y, own_name) = (coordinate(cursor)?, coordinate(cursor)?, name(cursor, "a name")?);
    // An edge does not say of which kind its ends are.
    KINDS.iter().try_for_each(|&kind| nodes.refuse_twin(&own_name, kind, cursor.last))?;
    let node = kind.node(nodes.declare(own_name, kind, cursor.last)?);
    nodes.position(node, x, y);
    if let Node::Place(place) = node {
        let span = cursor.word(Kind::Plain, "a number of tokens")?;
        nodes.add_tokens(place, number(cursor.text(span), span, "a number of tokens")?, Some(span))?;
    } else {
        take_anchor(cursor);
        if interval(cursor)? {
            nodes.draft.untimed();
        }
    }
    anchor(cursor)?;
    if !cursor.ends_line() {
        let label = name(cursor, "a label")?.into_owned();
        anchor(cursor)?;
        nodes.draft.declaration_mut(node).doc = (!label.is_empty()).then(|| label.clone());
        if let Node::Transition(transition) = node {
            nodes.draft.label(transition, label);
        }
    }
    nodes.draft.declaration_mut(node).statement = start.to(cursor.last);
    cursor.end_line()
}

/// Whether the interval says more than "at any time". A minus marks an open end.
fn interval(cursor: &mut Cursor) -> Result<bool, Problem> {
    let mut says_more = false;
    for (default, what) in [("0", "the earliest time"), ("w", "the latest time or `w`")] {
        let span = cursor.word(Kind::Plain, what)?;
        if cursor.text(span) != default {
            number(cursor.text(span).trim_start_matches('-'), span, what)?;
            says_more = true;
        }
    }
    Ok(says_more)
}

/// A number may end in a letter for a power of 1000.
fn number(word: &str, span: Span, what: &str) -> Result<Tokens, Problem> {
    let suffix = word.chars().last().filter(|_| word.starts_with(|first: char| first.is_ascii_digit()));
    let power = suffix.and_then(|suffix| "KMGTPE".find(suffix)).map_or(0, |power| power + 1);
    let value = whole_number(&word[..word.len() - power.min(1)], span, what)?;
    (0..power).try_fold(value, |value, _| value.checked_mul(1000)).ok_or_else(|| too_large(word, span))
}

/// Each end of a curved edge is followed by an angle and a length. A node's name may be a number too, so only the
/// count of the fields tells them apart.
fn edge(cursor: &mut Cursor) -> Result<Edge, Problem> {
    let (start, mut fields) = (cursor.last, Vec::new());
    while !cursor.ends_line() {
        name(cursor, "a node")?;
        fields.push(cursor.last);
    }
    let are_numbers = |spans: &[Span]| spans.iter().all(|&span| decimal(cursor.text(span)).is_some());
    let is_anchored = fields.last().is_some_and(|&last| ANCHORS.contains(&cursor.text(last)));
    let is_fraction = |span: Span| cursor.text(span).contains('.');
    let (ends, inscription) = match fields[..] {
        [from, to, weight, _] if is_anchored => ([from, to], weight),
        [from, a, b, to, c, d, weight, _] if is_anchored && are_numbers(&[a, b, c, d]) => ([from, to], weight),
        [from, a, b, to, weight, _] if is_anchored && is_fraction(a) && are_numbers(&[a, b]) => ([from, to], weight),
        [from, to, a, b, weight, _] if is_anchored && are_numbers(&[a, b]) => ([from, to], weight),
        _ => {
            let message = "an edge has two nodes, a weight and an anchor, as in `e p t 1 n`";
            return Err(Problem::error(Code::Syntax, start.to(cursor.last), message));
        }
    };
    Ok(Edge { ends, inscription })
}

fn connect(
    cursor: &Cursor,
    nodes: &mut Nodes,
    edge: &Edge,
    rankings: &mut Vec<crate::tina::Ranking>,
) -> Result<(), Problem> {
    let [from, to] = edge.ends.map(|span| {
        let name = unbrace(cursor.text(span));
        let known = KINDS.iter().find_map(|&kind| Some(kind.node(nodes.find(&name, kind)?)));
        known.inspect(|&node| nodes.occurs(node, span)).ok_or_else(|| nodes.undeclared(&name, &KINDS, span))
    });
    let (span, written) = (edge.ends[0].to(edge.inscription), cursor.text(edge.inscription));
    let sign = ["?-", "!-", "?", "!"].into_iter().find(|sign| written.starts_with(sign)).unwrap_or_default();
    let weight = number(&written[sign.len()..], edge.inscription, "a weight")?;
    match (from?, to?, sign) {
        (Node::Place(place), Node::Transition(transition), "" | "?" | "?-") => {
            let kind = match sign {
                "?" => ArcKind::Test,
                "?-" => ArcKind::Inhibitor,
                _ => ArcKind::Input,
            };
            return nodes.arc((place, transition), kind, weight, span);
        }
        (Node::Place(_), Node::Transition(_), _) => nodes.draft.unmodelled(Unmodelled::Stopwatches, span),
        (Node::Transition(transition), Node::Place(place), "") => {
            return nodes.arc((place, transition), ArcKind::Output, weight, span);
        }
        (Node::Transition(higher), Node::Transition(lower), "") => {
            nodes.draft.count_arcs(1, span)?;
            rankings.push(crate::tina::Ranking { span, higher: vec![higher], lower: vec![lower] });
        }
        (Node::Place(_), Node::Place(_), _) => {
            return Err(Problem::error(Code::Syntax, span, "an edge cannot join two places"));
        }
        _ => {
            let message = format!("only an edge from a place to a transition can have the weight {}", quote(written));
            return Err(Problem::error(Code::Syntax, edge.inscription, message));
        }
    }
    Ok(())
}
