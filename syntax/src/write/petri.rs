use petrel_net::{Arc, Net};

use super::Names;
use crate::layout::render;
use crate::petri::{lines, spell, spell_whole};

const LINE_WIDTH: usize = 100;

pub(super) fn write(net: &Net, names: &Names) -> String {
    let places: Vec<String> = names.places.iter().map(|name| spell(name)).collect();
    let mut text = if names.net.is_empty() { String::new() } else { format!("net {}\n", spell_whole(&names.net)) };
    let mut room = 0;
    for (name, &tokens) in places.iter().zip(net.initial_marking()) {
        let item = if tokens == 0 { name.clone() } else { format!("{name} = {tokens}") };
        let width = item.chars().count() + ", ".len();
        let (joint, left) = if width <= room { (", ", room) } else { ("\nplace ", LINE_WIDTH - "place".len()) };
        room = left.saturating_sub(width);
        text += joint;
        text += &item;
    }
    text += "\n\n";
    let term = |arc: &Arc| match arc.weight {
        1 => places[arc.place].clone(),
        weight => format!("{weight}*{}", places[arc.place]),
    };
    let side = |arcs: &[Arc]| arcs.iter().map(term).collect::<Vec<_>>().join(" + ");
    for (name, transition) in names.transitions.iter().zip(net.transitions()) {
        text += &format!("trans {}: {} -> {}", spell(name), side(&transition.inputs), side(&transition.outputs));
        let tests = transition.tests.iter().map(|arc| (arc, ">="));
        for (count, (arc, relation)) in tests.chain(transition.inhibitors.iter().map(|arc| (arc, "<"))).enumerate() {
            text +=
                &format!(" {} {} {relation} {}", if count == 0 { "if" } else { "and" }, places[arc.place], arc.weight);
        }
        text += "\n";
    }
    render(lines(&text), &text)
}
