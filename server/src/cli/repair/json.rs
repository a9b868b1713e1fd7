//! Repairs for programs to read.

use petrel_analysis::{Constraint, Repair as Change};
use petrel_ide::model::Model;
use petrel_ide::repair::{Generality, Offer, Repair};
use petrel_net::{Net, Node};

use crate::cli::data::{Data, data, integer, list, object, vector};

/// `holds` is the verdict before any repair.
pub(super) fn offered(model: &Model, net: &Net, holds: Option<bool>, offer: &Offer, notes: &[String]) -> Data {
    object([
        ("holds", data(holds)),
        ("repairs", list(offer.repairs.iter().map(|repair| entry(model, net, repair)))),
        ("cut_short", data(offer.is_cut_short)),
        ("notes", data(notes)),
    ])
}

fn entry(model: &Model, net: &Net, repair: &Repair) -> Data {
    let proposal = &repair.proposal;
    let mut fields = vec![
        ("title", data(&repair.title)),
        ("text", data(repair.text(model))),
        ("breaks", data(&repair.breaks)),
        ("kind", data(proposal.kind.name())),
    ];
    if let Change::Monitors(places) | Change::Capacities(places) = &proposal.repair {
        fields.push(("constraints", list(places.iter().map(|place| constraint(net, &place.constraint)))));
    }
    if let Some(basis) = proposal.basis {
        fields.extend([("method", data(basis.name())), ("minimal", data(proposal.is_minimal))]);
    }
    if let Some((kept, legal)) = proposal.kept.as_ref().zip(proposal.legal.as_ref()) {
        fields.extend([("kept", integer(kept)), ("legal", integer(legal))]);
    }
    fields.extend(proposal.loses.map(|lost| ("loses", data(lost.name()))));
    if !proposal.kills.is_empty() {
        fields.push(("kills", list(proposal.kills.iter().map(|&id| data(net.name_of(Node::Transition(id)))))));
    }
    let tried = if let Generality::Holds(settings) = &repair.generality { Some(settings) } else { None };
    fields.push(("present_values_only", data(tried.is_none())));
    fields.extend(tried.map(|settings| ("also_proved_with", data(settings))));
    object(fields)
}

/// A sum whose weights are all negative is turned round.
fn constraint(net: &Net, constraint: &Constraint) -> Data {
    let (side, sign) = if constraint.weights.iter().all(|term| term.1 < 0) { ("at_least", -1) } else { ("at_most", 1) };
    let weights = constraint.weights.iter().map(|&(place, weight)| (Node::Place(place), sign * i128::from(weight)));
    object([("weights", vector(net, weights)), (side, integer(sign * i128::from(constraint.at_most)))])
}
