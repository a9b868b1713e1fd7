use petrel_net::{Arc, Node, Tokens};

use super::Sheet;
use crate::layout::render;
use crate::petri::{lines, quoted, spell, spell_whole};
use crate::spots;

const LINE_WIDTH: usize = 100;

pub(super) fn write(sheet: &Sheet) -> String {
    let Sheet { net, names, .. } = sheet;
    let places: Vec<String> = names.places.iter().map(|name| spell(name)).collect();
    let spot = |node| sheet.positions.of(node).map(spots::comment);
    let mut text = if names.net.is_empty() { String::new() } else { format!("net {}\n", spell_whole(&names.net)) };
    let mut room = 0;
    for (id, (name, &tokens)) in places.iter().zip(net.initial_marking()).enumerate() {
        let item = if tokens == 0 { name.clone() } else { format!("{name} = {tokens}") };
        // A place with a position has its line to itself.
        let spot = spot(Node::Place(id));
        let width = if spot.is_some() { usize::MAX } else { item.chars().count() + ", ".len() };
        let (joint, left) = if width <= room { (", ", room) } else { ("\nplace ", LINE_WIDTH - "place".len()) };
        room = left.saturating_sub(width);
        text += &[joint, &item, &spot.unwrap_or_default()].concat();
    }
    text += "\n\n";
    let term = |arc: &Arc| match arc.weight {
        1 => places[arc.place].clone(),
        weight => format!("{weight}*{}", places[arc.place]),
    };
    let side = |arcs: &[Arc]| arcs.iter().map(term).collect::<Vec<_>>().join(" + ");
    for (id, (name, transition)) in names.transitions.iter().zip(net.transitions()).enumerate() {
        let label = sheet.label(id).map(|label| format!(" {}", quoted(label))).unwrap_or_default();
        text += &format!("trans {}{label}: {} -> {}", spell(name), side(&transition.inputs), side(&transition.outputs));
        let tests = transition.tests.iter().map(|arc| (arc, ">="));
        for (count, (arc, relation)) in tests.chain(transition.inhibitors.iter().map(|arc| (arc, "<"))).enumerate() {
            text +=
                &format!(" {} {} {relation} {}", if count == 0 { "if" } else { "and" }, places[arc.place], arc.weight);
        }
        text += &spot(Node::Transition(id)).unwrap_or_default();
        text += "\n";
    }
    text += "\n";
    text.extend(sheet.ends.iter().map(|end| final_line(&places, end)));
    render(lines(&text), &text)
}

/// `final done == 1 and start + busy == 0`, over several lines where it is long.
fn final_line(places: &[String], end: &[Tokens]) -> String {
    let marked = places.iter().zip(end).filter(|&(_, &tokens)| tokens > 0);
    let mut pieces: Vec<String> = marked.map(|(name, tokens)| format!("{name} == {tokens} and")).collect();
    let empty = places.iter().zip(end).filter(|&(_, &tokens)| tokens == 0);
    pieces.extend(empty.map(|(name, _)| format!("{name} +")));
    match pieces.last_mut() {
        Some(last) if end.contains(&0) => last.replace_range(last.len() - "+".len().., "== 0"),
        Some(last) => last.truncate(last.len() - " and".len()),
        None => pieces.push("0 == 0".to_owned()),
    }
    let (mut text, mut line_start) = (String::from("final"), 0);
    for (position, piece) in pieces.iter().enumerate() {
        if position > 0 && text.len() - line_start + piece.len() >= LINE_WIDTH {
            line_start = text.len();
            text += "\n";
        }
        text += " ";
        text += piece;
    }
    text + "\n"
}
