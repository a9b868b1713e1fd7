//! The `.ndr` files of Tina's editor: the nodes with their positions, then the edges, then the net's name.

use petrel_net::Node;

use super::Sheet;
use crate::tina::spell;

pub(super) fn write(sheet: &Sheet) -> String {
    let Sheet { net, names, positions, .. } = sheet;
    let at = |node| {
        let [x, y] = positions.of(node).unwrap_or_default().map(decimal);
        format!("{x} {y}")
    };
    let places: Vec<_> = names.places.iter().map(|name| spell(name)).collect();
    let transitions: Vec<_> = names.transitions.iter().map(|name| spell(name)).collect();
    let mut text = String::new();
    for (id, name) in places.iter().enumerate() {
        text += &format!("p {} {name} {} n\n", at(Node::Place(id)), net.initial_marking()[id]);
    }
    for (id, name) in transitions.iter().enumerate() {
        // `0 w` is the interval that sets no time, and the other letters say on which side each text stands.
        let rest = sheet.label(id).map_or("0 w n".to_owned(), |label| format!("n 0 w e {} s", spell(label)));
        text += &format!("t {} {name} {rest}\n", at(Node::Transition(id)));
    }
    for (name, transition) in transitions.iter().zip(net.transitions()) {
        for (arcs, kind) in [(&transition.inputs, ""), (&transition.tests, "?"), (&transition.inhibitors, "?-")] {
            text.extend(arcs.iter().map(|arc| format!("e {} {name} {kind}{} n\n", places[arc.place], arc.weight)));
        }
        text.extend(transition.outputs.iter().map(|arc| format!("e {name} {} {} n\n", places[arc.place], arc.weight)));
    }
    text + &format!("h {}\n", spell(&names.net))
}

/// With a point and without an exponent, as the editor writes them.
fn decimal(number: f32) -> String {
    if number.fract() == 0.0 { format!("{number:.1}") } else { number.to_string() }
}
