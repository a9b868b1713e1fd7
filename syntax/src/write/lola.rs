//! The place/transition nets of LoLA 2.

use petrel_net::{Arc, Net, Node, Tokens};

use super::{Sheet, WriteError};
use crate::tool_formats::lola::KEYWORDS;
use crate::words::{grouped, is_blank, quote};

/// LoLA reads a number as a C `int`.
const LARGEST: Tokens = i32::MAX as Tokens;
const LINE_WIDTH: usize = 100;

/// LoLA has no way to quote a name.
pub(super) fn fit(name: &str) -> String {
    let is_unfit = |letter: char| is_blank(letter) || letter.is_control() || ",;:(){}".contains(letter);
    let name = name.replace(is_unfit, "_").replace("/*", "_*");
    if name.is_empty() || KEYWORDS.contains(&name.as_str()) { name + "_" } else { name }
}

pub(super) fn write(sheet: &Sheet, losses: &mut Vec<String>) -> Result<String, WriteError> {
    let Sheet { net, names, .. } = sheet;
    refusal(net).map_or(Ok(()), |why| Err(WriteError(why)))?;
    let applying = [
        (!net.name().is_empty(), "the net's name is left out"),
        (net.transition_ids().any(|id| sheet.label(id).is_some()), "labels are left out, so no transition is silent"),
        (net.transitions().iter().any(|one| !one.tests.is_empty()), "test arcs become loops, which fire alike"),
    ];
    losses.extend(applying.into_iter().filter(|(applies, _)| *applies).map(|(_, loss)| loss.to_owned()));

    let entry = |place: usize, count: Tokens| format!("{}: {count}", names.places[place]);
    let marked = net.initial_marking().iter().enumerate().filter(|(_, tokens)| **tokens > 0);
    let mut text = list("PLACE", names.places.iter().cloned());
    text += &list("MARKING", marked.map(|(place, &tokens)| entry(place, tokens)));
    for (id, name) in names.transitions.iter().enumerate() {
        let side = |word, arcs: &[Arc]| list(word, arcs.iter().map(|arc| entry(arc.place, arc.weight)));
        text += &format!("\nTRANSITION {name}\n{}{}", side("  CONSUME", net.pre(id)), side("  PRODUCE", net.post(id)));
    }
    Ok(text)
}

fn refusal(net: &Net) -> Option<String> {
    let name = |node| quote(net.name_of(node));
    let too_large = |what: String| format!("{what} is past {}, the largest number in LoLA", grouped(LARGEST as usize));
    let is_heavy = |&id: &usize| net.pre(id).iter().chain(net.post(id)).any(|arc| arc.weight > LARGEST);
    if net.places().is_empty() || net.transitions().is_empty() {
        Some("LoLA needs at least one place and one transition".to_owned())
    } else if let Some(id) = net.transition_ids().find(|&id| !net.inhibitors(id).is_empty()) {
        let name = name(Node::Transition(id));
        Some(format!("LoLA has no inhibitor arcs, and without that of {name} it would be another net"))
    } else if let Some(id) = net.initial_marking().iter().position(|&tokens| tokens > LARGEST) {
        Some(too_large(format!("the marking of {}", name(Node::Place(id)))))
    } else {
        net.transition_ids().find(is_heavy).map(|id| too_large(format!("a weight of {}", name(Node::Transition(id)))))
    }
}

fn list(keyword: &str, entries: impl Iterator<Item = String>) -> String {
    let (mut text, mut line_start) = (keyword.to_owned(), 0);
    for (position, entry) in entries.enumerate() {
        text += if position == 0 { "" } else { "," };
        if position > 0 && text.len() - line_start + entry.len() >= LINE_WIDTH {
            line_start = text.len() + 1;
            text += "\n   ";
        }
        text += " ";
        text += &entry;
    }
    text + ";\n"
}
