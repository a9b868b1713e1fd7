//! Standard PNML, with what it lacks spelt as other tools read it.
//!
//! A transition's `name` is its label, as process mining has it, and silence is ProM's mark. What only Petrel needs to
//! get the very same net back is in tool data of its own, which others pass over.

use petrel_net::{Arc, Net, Node, Tokens, TransitionId};
use rustc_hash::FxHashSet;

use super::{Sheet, make_distinct};
use crate::index::all_nodes;
use crate::words::quote;
use crate::xml::{can_hold, escape, one_line};

const SILENT: &str = "<toolspecific tool=\"ProM\" version=\"6.4\" activity=\"$invisible$\"/>";
/// pm4py takes no position without a size.
const SIZE: &str = "<dimension x=\"32\" y=\"32\"/>";
/// TAPAAL reads the attribute, pm4py and ProM read `arctype`, and PIPE reads `type`.
const INHIBITOR: [&str; 2] =
    [" type=\"inhibitor\"", "<type value=\"inhibitor\"/><arctype><text>inhibitor</text></arctype>"];

pub(super) fn write(sheet: &Sheet, losses: &mut Vec<String>) -> String {
    let Sheet { net, names, .. } = sheet;
    losses.extend(caveats(net));
    let ids = ids(sheet);
    let (places, transitions) = ids.split_at(net.places().len());
    let graphics = |node| {
        let graphics = |[x, y]: [f32; 2]| format!("<graphics><position x=\"{x}\" y=\"{y}\"/>{SIZE}</graphics>");
        sheet.positions.of(node).map(graphics).unwrap_or_default()
    };
    let mut text = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    text += "<pnml xmlns=\"http://www.pnml.org/version-2009/grammar/pnml\">\n";
    text += "  <net id=\"_net\" type=\"http://www.pnml.org/version-2009/grammar/ptnet\">\n";
    // TAPAAL refuses a name that is empty.
    text.extend((!names.net.is_empty()).then(|| format!("    {}\n", name(&names.net))));
    text += "    <page id=\"_page\">\n";
    for (place, (id, own)) in places.iter().zip(&names.places).enumerate() {
        let marking = number("initialMarking", net.initial_marking()[place], 0);
        text += &format!("      <place id=\"{id}\">{}{}{marking}</place>\n", name(own), graphics(Node::Place(place)));
    }
    for (transition, id) in transitions.iter().enumerate() {
        let shown = sheet.label(transition).filter(|label| !label.is_empty()).unwrap_or(&names.transitions[transition]);
        let (graphics, data) = (graphics(Node::Transition(transition)), tool_data(sheet, transition, places));
        text += &format!("      <transition id=\"{id}\">{}{graphics}{data}</transition>\n", name(shown));
    }
    text += &arcs(net, places, transitions);
    text += "    </page>\n";
    text += &final_markings(sheet, places, losses);
    text + "  </net>\n</pnml>\n"
}

fn caveats(net: &Net) -> impl Iterator<Item = String> {
    let has_tests = net.transitions().iter().any(|transition| !transition.tests.is_empty());
    let weighted = net.transitions().iter().find(|transition| transition.inhibitors.iter().any(|arc| arc.weight != 1));
    let weighted = weighted.map(|transition| {
        let name = quote(&transition.name);
        format!("an inhibitor arc of {name} has a weight, which some tools, such as pm4py and PIPE, take for 1")
    });
    has_tests.then(|| "other tools see test arcs as loops, which fire alike".to_owned()).into_iter().chain(weighted)
}

/// Escaped, for the places and then the transitions. A node keeps the id that it has, since formulas and logs refer to
/// it. Many tools show the id, so any other is as near to the name as XML allows.
fn ids(Sheet { net, map, names, .. }: &Sheet) -> Vec<String> {
    let is_fit = |id: &&str| {
        let is_ours = ["_net", "_page"].contains(id) || id.strip_prefix("_a").is_some_and(|n| n.parse::<u64>().is_ok());
        !is_ours && !id.is_empty() && id.chars().all(|letter| can_hold(letter) && !letter.is_whitespace())
    };
    let mut taken = FxHashSet::default();
    let kept: Vec<Option<&str>> = all_nodes(net)
        .map(|node| (*map)?.node(node).id.as_deref().filter(is_fit).filter(|&id| taken.insert(id)))
        .collect();
    let unnamed = names.places.iter().chain(&names.transitions).zip(&kept).filter(|(_, kept)| kept.is_none());
    let mut all: Vec<String> = kept.iter().flatten().map(|&id| id.to_owned()).collect();
    let count = all.len();
    all.extend(unnamed.map(|(name, _)| id_from(name)));
    make_distinct(&mut all);
    let mut made = all.split_off(count).into_iter();
    kept.into_iter().filter_map(|kept| kept.map(escape).or_else(|| made.next())).collect()
}

/// `at[saw].busy` gives `at_saw_busy`. It starts with a letter, unlike the ids of the net, its page and its arcs.
fn id_from(name: &str) -> String {
    let starts_well = |id: &str| id.starts_with(|first: char| first.is_ascii_alphabetic());
    if starts_well(name) && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-.".contains(&byte)) {
        return name.to_owned();
    }
    let words = name.split(|letter: char| !letter.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let id = words.collect::<Vec<_>>().join("_");
    if starts_well(&id) { id } else { format!("n{id}") }
}

fn tool_data(sheet: &Sheet, id: TransitionId, places: &[String]) -> String {
    let (transition, label) = (&sheet.net.transitions()[id], sheet.label(id));
    let mut own = String::new();
    if label.is_some_and(|label| !label.is_empty()) {
        own += &name(&sheet.names.transitions[id]);
    }
    for &Arc { place, weight } in &transition.tests {
        let taken = transition
            .inputs
            .binary_search_by_key(&place, |arc| arc.place)
            .map_or(0, |at| transition.inputs[at].weight);
        own += &format!("<test place=\"{}\" weight=\"{weight}\" loop=\"{}\"/>", places[place], (weight - taken).max(0));
    }
    let silent = if label == Some("") { SILENT } else { "" };
    if own.is_empty() {
        silent.to_owned()
    } else {
        format!("{silent}<toolspecific tool=\"Petrel\" version=\"1\">{own}</toolspecific>")
    }
}

fn arcs(net: &Net, places: &[String], transitions: &[String]) -> String {
    let (mut text, mut count) = (String::new(), 0);
    for (id, own) in transitions.iter().enumerate() {
        let kinds =
            [(net.pre(id), true, ["", ""]), (net.inhibitors(id), true, INHIBITOR), (net.post(id), false, ["", ""])];
        for (arcs, is_inward, [attribute, labels]) in kinds {
            for arc in arcs {
                let (source, target) = if is_inward { (&places[arc.place], own) } else { (own, &places[arc.place]) };
                let weight = number("inscription", arc.weight, 1);
                text += &format!(
                    "      <arc id=\"_a{count}\" source=\"{source}\" target=\"{target}\"{attribute}>{weight}{labels}</arc>\n"
                );
                count += 1;
            }
        }
    }
    text
}

fn final_markings(sheet: &Sheet, places: &[String], losses: &mut Vec<String>) -> String {
    let mut markings = Vec::new();
    for end in &sheet.ends {
        let marked = places.iter().zip(end).filter(|&(_, &tokens)| tokens > 0);
        let entries: String =
            marked.map(|(id, tokens)| format!("<place idref=\"{id}\"><text>{tokens}</text></place>")).collect();
        if entries.is_empty() {
            losses.push("a final marking without tokens is left out: in PNML it means that there is none".into());
        } else {
            markings.push(format!("      <marking>{entries}</marking>\n"));
        }
    }
    if markings.len() > 1 {
        losses.push("there are several final markings, which pm4py merges into one".into());
    }
    if markings.is_empty() {
        String::new()
    } else {
        format!("    <finalmarkings>\n{}    </finalmarkings>\n", markings.concat())
    }
}

fn name(name: &str) -> String {
    let space = if name.is_empty() || one_line(name) != name { " xml:space=\"preserve\"" } else { "" };
    format!("<name><text{space}>{}</text></name>", escape(name))
}

fn number(label: &str, number: Tokens, default: Tokens) -> String {
    if number == default { String::new() } else { format!("<{label}><text>{number}</text></{label}>") }
}
