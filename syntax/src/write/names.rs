//! The net's names and labels, changed where a format cannot hold them or tell them apart.

use petrel_net::Net;
use rustc_hash::FxHashSet;

use super::lola;
use crate::words::quote;
use crate::{Format, SourceMap};

pub(super) struct Names {
    pub net: String,
    pub places: Vec<String>,
    pub transitions: Vec<String>,
    /// One for each transition.
    pub labels: Vec<Option<String>>,
}

impl Names {
    pub fn new(net: &Net, map: Option<&SourceMap>, format: Format, losses: &mut Vec<String>) -> Self {
        let old_places = net.places().iter().map(|place| place.name.as_str());
        let old_transitions = net.transitions().iter().map(|transition| transition.name.as_str());
        let old: Vec<&str> = old_places.chain(old_transitions).collect();
        let mut all: Vec<String> =
            old.iter().map(|name| if format == Format::Lola { lola::fit(name) } else { fit(name, format) }).collect();
        // An edge of `.ndr` names its ends without saying of which kind they are.
        if matches!(format, Format::Petri | Format::Ndr) {
            make_distinct(&mut all);
        }
        let (places, transitions) = all.split_at_mut(net.places().len());
        make_distinct(places);
        make_distinct(transitions);

        let old_labels: Vec<Option<&str>> =
            net.transition_ids().map(|id| map?.transitions.get(id)?.label.as_deref()).collect();
        let labels: Vec<Option<String>> = old_labels.iter().map(|label| Some(fit((*label)?, format))).collect();
        let name = fit(net.name(), format);
        let pairs = old.into_iter().chain([net.name()]).zip(all.iter().chain([&name]));
        let pairs = pairs.chain(old_labels.into_iter().flatten().zip(labels.iter().flatten()));
        losses.extend(told(&pairs.filter(|(old, new)| old != new).collect::<Vec<_>>()));
        Self { net: name, transitions: all.split_off(net.places().len()), places: all, labels }
    }
}

fn fit(name: &str, format: Format) -> String {
    let is_unfit = |character| match format {
        Format::Pnml => !crate::xml::can_hold(character),
        // Each of its declarations is one line.
        Format::Ndr => matches!(character, '\0' | '\n' | '\r'),
        _ => character == '\0',
    };
    name.replace(is_unfit, "\u{fffd}")
}

fn told(changed: &[(&str, &String)]) -> Option<String> {
    let [(old, new), others @ ..] = changed else { return None };
    let others = match others.len() {
        0 => String::new(),
        count => format!(", and {count} more like it"),
    };
    Some(format!("{} becomes {}{others}: this format cannot hold the name, or not twice", quote(old), quote(new)))
}

/// Appends a number to each name that has come before.
pub(crate) fn make_distinct(names: &mut [String]) {
    let mut taken = FxHashSet::default();
    let repeats: Vec<bool> = names.iter().map(|name| !taken.insert(name.clone())).collect();
    let mut number = 1;
    for (name, _) in names.iter_mut().zip(repeats).filter(|&(_, repeats)| repeats) {
        *name = loop {
            number += 1;
            let candidate = format!("{name}_{number}");
            if taken.insert(candidate.clone()) {
                break candidate;
            }
        };
    }
}
