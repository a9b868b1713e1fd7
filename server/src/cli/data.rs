//! Pieces of JSON that keep the order of their keys, and integers of any size.

use std::fmt::Display;

use petrel_analysis::Quantity;
use petrel_ide::reasons::Reason;
use petrel_net::{Net, Node, Tokens};
use serde::{Serialize, Serializer};
use serde_json::value::{RawValue, to_raw_value};

/// JSON that has been written already.
pub(super) type Data = Box<RawValue>;

pub(super) fn data(value: impl Serialize) -> Data {
    to_raw_value(&value).expect("all keys are strings")
}

/// An object whose keys stay in their order.
pub(super) struct Fields<'a>(pub Vec<(&'a str, Data)>);

impl Serialize for Fields<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, value)| (key, value)))
    }
}

pub(super) fn object<'a>(fields: impl IntoIterator<Item = (&'a str, Data)>) -> Data {
    data(Fields(fields.into_iter().collect()))
}

pub(super) fn list(items: impl IntoIterator<Item = Data>) -> Data {
    data(Vec::from_iter(items))
}

pub(super) fn integer(number: impl Display) -> Data {
    RawValue::from_string(number.to_string()).expect("an integer is JSON")
}

/// An integer, `"unbounded"` or null.
pub(super) fn quantity(quantity: Option<&Quantity>) -> Data {
    match quantity {
        Some(Quantity::Exactly(number)) => integer(number),
        other => data(other.map(|_| "unbounded")),
    }
}

/// Integers by the names of their nodes.
pub(super) fn vector<N: Display>(net: &Net, entries: impl IntoIterator<Item = (Node, N)>) -> Data {
    object(entries.into_iter().map(|(node, entry)| (net.name_of(node), integer(entry))))
}

/// The places that have tokens.
pub(super) fn marking(net: &Net, marking: &[Tokens]) -> Data {
    vector(net, net.place_ids().filter(|&place| marking[place] > 0).map(|place| (Node::Place(place), marking[place])))
}

pub(super) fn invariants(net: &Net, reason: &Reason) -> Data {
    list(reason.facts.iter().map(|fact| {
        let weights = vector(net, fact.weights.iter().map(|(place, weight)| (Node::Place(*place), weight)));
        let side = if fact.is_at_least { "at_least" } else { "at_most" };
        object([("weights", weights), (side, integer(&fact.limit)), ("kind", data(fact.ground.name()))])
    }))
}
