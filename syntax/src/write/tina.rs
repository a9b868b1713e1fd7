use petrel_net::Arc;

use super::Sheet;
use crate::tina::spell;

pub(super) fn write(sheet: &Sheet) -> String {
    let Sheet { net, names, .. } = sheet;
    let places: Vec<_> = names.places.iter().map(|name| spell(name)).collect();
    let mut text = if names.net.is_empty() { String::new() } else { format!("net {}\n", spell(&names.net)) };
    for (name, &tokens) in places.iter().zip(net.initial_marking()) {
        text += &if tokens == 0 { format!("pl {name}\n") } else { format!("pl {name} ({tokens})\n") };
    }
    let arcs = |arcs: &[Arc], sign: &str| -> String {
        let word = |arc: &Arc| match (sign, arc.weight) {
            ("*", 1) => format!(" {}", places[arc.place]),
            (_, weight) => format!(" {}{sign}{weight}", places[arc.place]),
        };
        arcs.iter().map(word).collect()
    };
    for (id, (name, transition)) in names.transitions.iter().zip(net.transitions()).enumerate() {
        let label = sheet.label(id).map(|label| format!(" : {}", spell(label))).unwrap_or_default();
        let inputs =
            arcs(&transition.inputs, "*") + &arcs(&transition.tests, "?") + &arcs(&transition.inhibitors, "?-");
        text += &format!("tr {}{label}{inputs} ->{}\n", spell(name), arcs(&transition.outputs, "*"));
    }
    text
}
