mod petri;
mod pnml;
mod tina;

use std::fmt;

use petrel_net::{Net, Node};
use rustc_hash::FxHashSet;

use crate::Format;
use crate::draft::feature_name;
use crate::words::quote;

/// A net as text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Written {
    pub text: String,
    /// What the format could not hold, such as a final marking. The user must be told.
    pub losses: Vec<String>,
}

/// Why a net cannot be written or drawn.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WriteError(pub(crate) String);

impl fmt::Display for WriteError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for WriteError {}

/// Writes a net so that it reads back the same. It fails where the text would behave otherwise than the net's source.
pub fn write(net: &Net, format: Format) -> Result<Written, WriteError> {
    write_placed(net, format, &|_| None)
}

/// As [`write`], with the position of each node that has one. Only PNML holds them.
pub(crate) fn write_placed(
    net: &Net,
    format: Format,
    position: &dyn Fn(Node) -> Option<[f64; 2]>,
) -> Result<Written, WriteError> {
    if let Some(feature) = net.unmodelled() {
        let feature = feature_name(feature);
        return Err(WriteError(format!(
            "the net's {feature} cannot be written, and without them it would be another net"
        )));
    }
    let mut losses = Vec::new();
    let names = Names::new(net, format, &mut losses);
    match net.final_marking() {
        Some(_) if format != Format::Pnml => losses.push("the final marking is left out: only PNML holds one".into()),
        Some(end) if end.iter().all(|&tokens| tokens == 0) => {
            losses.push("the final marking is left out: in PNML an empty one means that there is none".into());
        }
        _ => {}
    }
    let text = match format {
        Format::Petri => petri::write(net, &names),
        Format::Tina => tina::write(net, &names),
        Format::Pnml => pnml::write(net, &names, position),
        _ => return Err(WriteError(format!("{} can be read, but not written", format.noun()))),
    };
    Ok(Written { text, losses })
}

/// The net's names, changed where the format cannot hold them or tell them apart.
struct Names {
    net: String,
    places: Vec<String>,
    transitions: Vec<String>,
}

impl Names {
    fn new(net: &Net, format: Format, losses: &mut Vec<String>) -> Self {
        let fit = |name: &str| {
            let is_unfit = |character| character == '\0' || format == Format::Pnml && !crate::xml::can_hold(character);
            name.replace(is_unfit, "\u{fffd}")
        };
        let old_places = net.places().iter().map(|place| place.name.as_str());
        let old_transitions = net.transitions().iter().map(|transition| transition.name.as_str());
        let mut all: Vec<String> = old_places.clone().chain(old_transitions.clone()).map(fit).collect();
        if format == Format::Petri {
            make_distinct(&mut all);
        }
        let mut names = Self { net: fit(net.name()), transitions: all.split_off(net.places().len()), places: all };
        make_distinct(&mut names.places);
        make_distinct(&mut names.transitions);
        let old = old_places.chain(old_transitions).chain([net.name()]);
        let changed: Vec<_> = old
            .zip(names.places.iter().chain(&names.transitions).chain([&names.net]))
            .filter(|(old, new)| old != new)
            .collect();
        if let [(old, new), others @ ..] = &changed[..] {
            let others = match others.len() {
                0 => String::new(),
                count => format!(", and {count} more like it"),
            };
            losses.push(format!(
                "{} becomes {}{others}: this format cannot hold the name, or not twice",
                quote(old),
                quote(new)
            ));
        }
        names
    }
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
