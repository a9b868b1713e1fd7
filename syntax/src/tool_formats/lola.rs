//! LoLA's place/transition nets, by the grammar of LoLA 2.

use petrel_net::{Fairness, Node, PlaceId, Tokens};

use super::cursor::{Cursor, Kind, Lexicon, enclosed, length_while};
use super::nodes::Nodes;
use crate::draft::ArcKind;
use crate::{Code, Problem, Span, SymbolKind};

pub(super) const LEXICON: Lexicon = Lexicon { has_lines: false, first_word };

pub(crate) const KEYWORDS: [&str; 9] =
    ["PLACE", "SAFE", "MARKING", "TRANSITION", "WEAK", "STRONG", "FAIR", "CONSUME", "PRODUCE"];

/// What LoLA 1 and its relatives allow after the net. LoLA 2 has them as names.
const TASKS: [&str; 3] = ["FORMULA", "ANALYSE", "AUTOMATON"];

fn first_word(text: &str, _: bool) -> (Kind, usize) {
    if text.starts_with("/*") {
        return enclosed(text, "/*", "*/", Kind::Comment);
    } else if text.starts_with('{') {
        return comment_in_braces(text);
    }
    let length = length_while(text, |character| !",;:(){}".contains(character));
    (if KEYWORDS.contains(&&text[..length]) { Kind::Keyword } else { Kind::Plain }, length)
}

/// In LoLA 2 such a comment may hold braces but no line end, and in LoLA 1 it is the other way round.
fn comment_in_braces(text: &str) -> (Kind, usize) {
    let (mut depth, mut last_end) = (0, None);
    for (offset, byte) in text.bytes().enumerate() {
        match (byte, last_end) {
            (b'{', _) => depth += 1,
            (b'}', _) if depth == 1 => return (Kind::Comment, offset + 1),
            (b'}', _) => (depth, last_end) = (depth - 1, Some(offset + 1)),
            (b'\n' | b'\r', Some(end)) => return (Kind::Comment, end),
            _ => {}
        }
    }
    last_end.map_or((Kind::Unclosed, text.len()), |end| (Kind::Comment, end))
}

pub(super) fn read<'a>(cursor: &mut Cursor<'a>, nodes: &mut Nodes<'a>) -> Result<(), Problem> {
    cursor.expect("PLACE")?;
    let mut outcome = places(cursor, nodes);
    if outcome.is_err() {
        // Without its places, each arc would be an error too.
        return nodes.report(outcome);
    }
    outcome = marking(cursor, nodes);
    loop {
        if outcome.is_err() {
            cursor.skip_until(|cursor| cursor.peek() == "TRANSITION");
        }
        nodes.report(outcome)?;
        if TASKS.contains(&cursor.peek()) {
            let message = "LoLA's task is left out, with all that follows it; state it with `--expect`";
            nodes.draft.problems.push(Problem::warning(Code::Unsupported, cursor.next.span, message));
            return Ok(());
        } else if cursor.is_done() {
            return Ok(());
        }
        outcome = transition(cursor, nodes);
    }
}

/// `SAFE` promises a bound so that LoLA can save memory. It does not change what may fire.
fn places<'a>(cursor: &mut Cursor<'a>, nodes: &mut Nodes<'a>) -> Result<(), Problem> {
    while !cursor.take("MARKING") {
        if cursor.take("SAFE") && !cursor.take(":") {
            cursor.number("a bound or `:`")?;
            cursor.expect(":")?;
        }
        let mut expected = "a place or `MARKING`";
        list(cursor, |cursor| {
            let name = cursor.word(Kind::Plain, std::mem::replace(&mut expected, "a place"))?;
            let declared = nodes.declare(cursor.text(name).into(), SymbolKind::Place, name);
            nodes.report(declared.map(drop))
        })?;
    }
    Ok(())
}

fn marking<'a>(cursor: &mut Cursor<'a>, nodes: &mut Nodes<'a>) -> Result<(), Problem> {
    list(cursor, |cursor| match counted_place(cursor, nodes, "a number of tokens")? {
        Some((place, tokens, number)) => nodes.add_tokens(place, tokens, number),
        None => Ok(()),
    })
}

fn transition<'a>(cursor: &mut Cursor<'a>, nodes: &mut Nodes<'a>) -> Result<(), Problem> {
    let start = cursor.expect("TRANSITION")?;
    let name = cursor.word(Kind::Plain, "the transition's name")?;
    let transition = nodes.declare(cursor.text(name).into(), SymbolKind::Transition, name)?;
    let is_strong = cursor.take("STRONG");
    if is_strong || cursor.take("WEAK") {
        cursor.expect("FAIR")?;
        let fairness = if is_strong { Fairness::strong } else { Fairness::weak };
        nodes.draft.stated.fairness.push(fairness(vec![transition]));
    }
    for (keyword, kind) in [("CONSUME", ArcKind::Input), ("PRODUCE", ArcKind::Output)] {
        cursor.expect(keyword)?;
        list(cursor, |cursor| match counted_place(cursor, nodes, "a weight")? {
            Some((place, weight, _)) => nodes.arc((place, transition), kind, weight, cursor.last),
            None => Ok(()),
        })?;
    }
    nodes.draft.declaration_mut(Node::Transition(transition)).statement = start.to(cursor.last);
    Ok(())
}

/// Items between commas, up to a semicolon.
fn list<'a>(
    cursor: &mut Cursor<'a>,
    mut item: impl FnMut(&mut Cursor<'a>) -> Result<(), Problem>,
) -> Result<(), Problem> {
    while !cursor.take(";") {
        item(cursor)?;
        if !cursor.take(",") && cursor.peek() != ";" {
            return Err(cursor.unexpected("`,` or `;`"));
        }
    }
    Ok(())
}

/// `p` or `p: 2`, with the span of the number. `None` is a place that has been reported as undeclared.
fn counted_place(
    cursor: &mut Cursor,
    nodes: &mut Nodes,
    what: &str,
) -> Result<Option<(PlaceId, Tokens, Option<Span>)>, Problem> {
    let name = cursor.word(Kind::Plain, "a place or `;`")?;
    let (count, number) = if cursor.take(":") { (cursor.number(what)?, Some(cursor.last)) } else { (1, None) };
    let place = nodes.mention(cursor.text(name), SymbolKind::Place, name);
    Ok(place.map_err(|problem| nodes.draft.problems.push(problem)).ok().map(|place| (place, count, number)))
}
