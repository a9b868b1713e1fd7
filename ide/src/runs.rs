//! Where the run of a witness starts.

use petrel_analysis::{Property, Report};
use petrel_net::{Marking, Net, PlaceId, Tokens};

fn one_token_in(net: &Net, marked: PlaceId) -> Marking {
    net.place_ids().map(|place| Tokens::from(place == marked)).collect()
}

/// The initial marking, or for soundness one token in the workflow's source.
pub fn start(net: &Net, report: &Report, property: Property) -> Marking {
    match report.classes.workflow_ends() {
        Some((source, _)) if property == Property::Sound => one_token_in(net, source),
        _ => net.initial_marking().to_vec(),
    }
}

/// Whether the net is a sound workflow with the marking that soundness speaks of, so that it is meant to stop.
pub fn is_sound_as_marked(net: &Net, report: &Report) -> bool {
    report.value(Property::Sound) == Some(true) && start(net, report, Property::Sound) == net.initial_marking()
}
