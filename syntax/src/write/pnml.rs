use petrel_net::{Net, Node};
use rustc_hash::FxHashSet;

use super::Names;
use crate::xml::{escape, one_line};

pub(super) fn write(net: &Net, names: &Names, position: &dyn Fn(Node) -> Option<[f64; 2]>) -> String {
    let graphics = |node| {
        position(node)
            .map_or_else(String::new, |[x, y]| format!("<graphics><position x=\"{x}\" y=\"{y}\"/></graphics>"))
    };
    let mut taken = FxHashSet::default();
    let mut ids = |names: &[String], letter| -> Vec<String> {
        // Many tools show the id, so it is the name where XML allows. The others all start with `_`.
        let id = |(number, name): (usize, &String)| {
            let is_id = name.starts_with(|first: char| first.is_ascii_alphabetic())
                && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-.".contains(&byte));
            if is_id && taken.insert(name.clone()) { name.clone() } else { format!("_{letter}{number}") }
        };
        names.iter().enumerate().map(id).collect()
    };
    let (places, transitions) = (ids(&names.places, 'p'), ids(&names.transitions, 't'));
    let mut text = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    text += "<pnml xmlns=\"http://www.pnml.org/version-2009/grammar/pnml\">\n";
    text += "  <net id=\"_net\" type=\"http://www.pnml.org/version-2009/grammar/ptnet\">\n";
    text += &format!("    {}\n    <page id=\"_page\">\n", name(&names.net));
    for (place, (id, label)) in places.iter().zip(&names.places).enumerate() {
        let marking = number("initialMarking", net.initial_marking()[place], 0);
        text += &format!("      <place id=\"{id}\">{}{}{marking}</place>\n", name(label), graphics(Node::Place(place)));
    }
    for (transition, (id, label)) in transitions.iter().zip(&names.transitions).enumerate() {
        text += &format!(
            "      <transition id=\"{id}\">{}{}</transition>\n",
            name(label),
            graphics(Node::Transition(transition))
        );
    }
    let mut count = 0;
    for (id, transition) in transitions.iter().zip(net.transitions()) {
        let kinds = [
            (&transition.inputs, true, ""),
            (&transition.tests, true, "<type value=\"test\"/>"),
            (&transition.inhibitors, true, "<type value=\"inhibitor\"/>"),
            (&transition.outputs, false, ""),
        ];
        for (arcs, is_inward, kind) in kinds {
            for arc in arcs {
                let (source, target) = if is_inward { (&places[arc.place], id) } else { (id, &places[arc.place]) };
                let weight = number("inscription", arc.weight, 1);
                text += &format!(
                    "      <arc id=\"_a{count}\" source=\"{source}\" target=\"{target}\">{weight}{kind}</arc>\n"
                );
                count += 1;
            }
        }
    }
    text += "    </page>\n";
    let end = places.iter().zip(net.final_marking().unwrap_or_default()).filter(|&(_, &tokens)| tokens > 0);
    let end: String = end.map(|(id, tokens)| format!("<place idref=\"{id}\"><text>{tokens}</text></place>")).collect();
    if !end.is_empty() {
        text += &format!("    <finalmarkings><marking>{end}</marking></finalmarkings>\n");
    }
    text + "  </net>\n</pnml>\n"
}

fn name(name: &str) -> String {
    let space = if name.is_empty() || one_line(name) != name { " xml:space=\"preserve\"" } else { "" };
    format!("<name><text{space}>{}</text></name>", escape(name))
}

fn number(label: &str, number: i64, default: i64) -> String {
    if number == default { String::new() } else { format!("<{label}><text>{number}</text></{label}>") }
}
