//! The nets of APT, with the options that the ADAM tools add to them.

use petrel_net::{Fairness, Node, Tokens};

use super::cursor::{Cursor, Kind, Lexicon, decimal, enclosed, length_while, whole_number};
use super::nodes::Nodes;
use crate::draft::ArcKind;
use crate::words::line_length;
use crate::{Code, Problem, Span, SymbolKind};

pub(super) const LEXICON: Lexicon = Lexicon { has_lines: false, first_word };

const SECTIONS: &str = "a section such as `.places`, `.transitions`, `.flows` or `.initial_marking`";

fn first_word(text: &str, _: bool) -> (Kind, usize) {
    let name_length = |text| length_while(text, |character| character == '_' || character.is_alphanumeric());
    match text.as_bytes() {
        [b'/', b'/', ..] => (Kind::Comment, line_length(text)),
        [b'/', b'*', ..] => enclosed(text, "/*", "*/", Kind::Comment),
        [b'"', ..] => enclosed(text, "\"", "\"", Kind::Quoted),
        [b'-', b'>', ..] => (Kind::Sign, 2),
        [b'.', ..] => (Kind::Keyword, 1 + name_length(&text[1..])),
        [b'-', b'0'..=b'9', ..] | [b'0'..=b'9', ..] => {
            let whole = 1 + name_length(&text[1..]);
            let has_fraction = matches!(text.as_bytes()[whole..], [b'.', b'0'..=b'9', ..]);
            (Kind::Plain, if has_fraction { whole + 1 + name_length(&text[whole + 1..]) } else { whole })
        }
        _ => (Kind::Plain, name_length(text)),
    }
}

/// `2*p` in a marking or a flow.
struct Entry {
    place: Span,
    count: Tokens,
    number: Option<Span>,
}

struct Flow {
    transition: Span,
    inputs: Vec<Entry>,
    outputs: Vec<Entry>,
    is_inhibitor: bool,
}

/// The sections that name nodes, which may come before those that declare them.
#[derive(Default)]
struct Uses {
    flows: Vec<Flow>,
    initial: Option<Vec<Entry>>,
    finals: Vec<(Vec<Entry>, Span)>,
}

pub(super) fn read<'a>(cursor: &mut Cursor<'a>, nodes: &mut Nodes<'a>) -> Result<(), Problem> {
    if cursor.next.kind != Kind::Keyword {
        return Err(cursor.unexpected(SECTIONS));
    }
    let mut uses = Uses::default();
    while !cursor.is_done() {
        let outcome = section(cursor, nodes, &mut uses);
        if outcome.is_err() {
            cursor.skip_until(|cursor| cursor.next.kind == Kind::Keyword);
        }
        nodes.report(outcome)?;
    }
    // A syntax error hides the rest of its section, so names would seem undeclared.
    if nodes.draft.problems.has_errors() { Ok(()) } else { resolve(cursor, nodes, uses) }
}

fn section<'a>(cursor: &mut Cursor<'a>, nodes: &mut Nodes<'a>, uses: &mut Uses) -> Result<(), Problem> {
    let unknown = cursor.unexpected(SECTIONS);
    let keyword = cursor.word(Kind::Keyword, SECTIONS)?;
    match cursor.text(keyword) {
        ".name" => {
            let name = cursor.word(Kind::Quoted, "a name in quotes")?;
            cursor.text(name).trim_matches('"').clone_into(&mut nodes.draft.net.name);
            nodes.draft.map.header = keyword.to(name);
        }
        ".description" => _ = cursor.word(Kind::Quoted, "a text in quotes")?,
        ".type" if matches!(cursor.peek(), "PN" | "LPN") => _ = cursor.advance(),
        ".type" if cursor.peek() == "HL" => {
            let message = "this is a coloured net of the ADAM tools; have them write its low-level net";
            return Err(Problem::error(Code::Unsupported, cursor.next.span, message));
        }
        ".type" => return Err(cursor.unexpected("`PN` or `LPN`")),
        ".options" if cursor.next.kind == Kind::Plain => _ = options(cursor)?,
        ".options" => {}
        name @ (".places" | ".transitions") => {
            while cursor.next.kind == Kind::Plain {
                node(cursor, nodes, if name == ".places" { SymbolKind::Place } else { SymbolKind::Transition })?;
            }
        }
        ".flows" => {
            while cursor.next.kind == Kind::Plain {
                uses.flows.push(flow(cursor)?);
            }
        }
        ".initial_marking" if uses.initial.is_some() => {
            return Err(Problem::error(Code::Duplicate, keyword, "the initial marking is given twice"));
        }
        ".initial_marking" => uses.initial = Some(if cursor.peek() == "{" { set(cursor)? } else { Vec::new() }),
        ".final_markings" => {
            while cursor.peek() == "{" {
                let start = cursor.next.span;
                uses.finals.push((set(cursor)?, start.to(cursor.last)));
            }
        }
        _ => return Err(unknown),
    }
    Ok(())
}

/// Each key with its value, without quotes.
type Options<'a> = Vec<(&'a str, &'a str)>;

fn options<'a>(cursor: &mut Cursor<'a>) -> Result<Options<'a>, Problem> {
    let mut all = Vec::new();
    while all.is_empty() || cursor.take(",") {
        let key = cursor.word(Kind::Plain, "an option")?;
        let value = match cursor.take("=") {
            true => cursor.word(Kind::Quoted, "a value").or_else(|_| cursor.word(Kind::Plain, "a value"))?,
            false => key,
        };
        all.push((cursor.text(key), cursor.text(value).trim_matches('"')));
    }
    Ok(all)
}

fn options_in_brackets<'a>(cursor: &mut Cursor<'a>) -> Result<Options<'a>, Problem> {
    if !cursor.take("[") {
        return Ok(Vec::new());
    }
    let all = options(cursor)?;
    cursor.expect("]").map(|_| all)
}

fn is_on(options: &Options, flag: &str) -> bool {
    options.iter().any(|&(key, value)| key == flag && value != "false")
}

fn node<'a>(cursor: &mut Cursor<'a>, nodes: &mut Nodes<'a>, kind: SymbolKind) -> Result<(), Problem> {
    let (name, options) = (cursor.advance(), options_in_brackets(cursor)?);
    let node = kind.node(nodes.declare(cursor.text(name).into(), kind, name)?);
    nodes.draft.declaration_mut(node).statement = name.to(cursor.last);
    let value = |wanted: &str| options.iter().rfind(|&&(key, _)| key == wanted).map(|&(_, value)| value);
    if let Some((x, y)) = value("xCoord").and_then(decimal).zip(value("yCoord").and_then(decimal)) {
        nodes.position(node, x, y);
    }
    if is_on(&options, "env") {
        nodes.draft.without_players();
    }
    if is_on(&options, "inhibitor") {
        let message = "`inhibitor` is read as an option of a flow, not of a node";
        return Err(Problem::error(Code::Unsupported, name.to(cursor.last), message));
    }
    let Node::Transition(transition) = node else { return Ok(()) };
    if let Some(label) = value("label").filter(|&label| label != cursor.text(name)) {
        nodes.draft.label(transition, label);
    }
    if is_on(&options, "strongFair") {
        nodes.draft.stated.fairness.push(Fairness::strong(vec![transition]));
    } else if is_on(&options, "weakFair") {
        nodes.draft.stated.fairness.push(Fairness::weak(vec![transition]));
    }
    Ok(())
}

fn flow(cursor: &mut Cursor) -> Result<Flow, Problem> {
    let transition = cursor.advance();
    cursor.expect(":")?;
    let inputs = set(cursor)?;
    cursor.expect("->")?;
    let outputs = set(cursor)?;
    Ok(Flow { transition, inputs, outputs, is_inhibitor: is_on(&options_in_brackets(cursor)?, "inhibitor") })
}

fn set(cursor: &mut Cursor) -> Result<Vec<Entry>, Problem> {
    cursor.expect("{")?;
    let mut entries = Vec::new();
    while !cursor.take("}") {
        if !entries.is_empty() && !cursor.take(",") {
            return Err(cursor.unexpected("`,` or `}`"));
        }
        let first = cursor.word(Kind::Plain, "a place")?;
        entries.push(if cursor.take("*") {
            let count = whole_number(cursor.text(first), first, "a count")?;
            Entry { place: cursor.word(Kind::Plain, "a place")?, count, number: Some(first) }
        } else {
            Entry { place: first, count: 1, number: None }
        });
    }
    Ok(entries)
}

fn resolve(cursor: &Cursor, nodes: &mut Nodes, uses: Uses) -> Result<(), Problem> {
    let find = |nodes: &mut Nodes, name: Span, kind| {
        nodes.mention(cursor.text(name), kind, name).map_err(|problem| nodes.draft.problems.push(problem)).ok()
    };
    for Flow { transition, inputs, outputs, is_inhibitor } in uses.flows {
        let transition = find(nodes, transition, SymbolKind::Transition);
        let input = if is_inhibitor { ArcKind::Inhibitor } else { ArcKind::Input };
        for (entries, kind) in [(inputs, input), (outputs, ArcKind::Output)] {
            for entry in entries {
                if let Some(ends) = find(nodes, entry.place, SymbolKind::Place).zip(transition) {
                    nodes.arc(ends, kind, entry.count, entry.place)?;
                }
            }
        }
    }
    for entry in uses.initial.unwrap_or_default() {
        if let Some(place) = find(nodes, entry.place, SymbolKind::Place) {
            nodes.add_tokens(place, entry.count, entry.number)?;
        }
    }
    for (entries, span) in uses.finals {
        let counted = |entry: &Entry| Some((find(nodes, entry.place, SymbolKind::Place)?, entry.count));
        let entries: Vec<_> = entries.iter().filter_map(counted).collect();
        nodes.draft.final_marking(&entries, span)?;
    }
    Ok(())
}
