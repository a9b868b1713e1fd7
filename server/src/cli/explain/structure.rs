//! The parts of the report that follow from the arcs.

use std::collections::HashSet;

use petrel_analysis::{Class, IBig, Report};
use petrel_ide::structure::Structure;
use petrel_ide::wording;
use petrel_net::{Node, PlaceId};

use super::page::Page;
use crate::cli::data::{self, Data, data};
use crate::cli::json;
use crate::cli::output::{BAD, GOOD, styled};
use crate::cli::render::tokens_in;

fn definition(class: Class) -> &'static str {
    match class {
        Class::Ordinary => "every arc has weight 1",
        Class::Homogeneous => "the consumers of a place all need the same number of its tokens",
        Class::ChoiceFree => "no place has two consumers",
        Class::WmgLe => "each place has at most one producer and one consumer",
        Class::Wmg => "a weighted marked graph, where each place has one producer and one consumer",
        Class::MarkedGraph => "each place has one producer and one consumer, and every weight is 1",
        Class::StateMachine => "each transition moves one token from one place to one place",
        Class::FreeChoice => "transitions that share an input have all their inputs in common",
        Class::AsymmetricChoice => "of two inputs of a transition, one feeds all that the other feeds",
        Class::Hfc => "homogeneous and free-choice",
        Class::Hac => "homogeneous and asymmetric-choice",
        Class::H1s => "homogeneous, with at most one shared place",
        Class::H1sWmgLe => "H1S, and a WMG≤ once the shared place is taken out",
        _ => "one source, one sink, and every node on a path between them",
    }
}

pub(super) fn classes(page: &mut Page<'_>, report: &Report) {
    let net = page.net;
    page.heading(
        "Classes",
        if net.has_inhibitors() { "Classes, semiflows and siphons do not see inhibitor arcs." } else { "" },
    );
    let (inside, outside): (Vec<_>, Vec<_>) = Class::ALL.iter().partition(|&&class| report.classes.contains(class));
    for class in inside.into_iter().chain(outside) {
        let name = wording::class_name(class);
        page.line(&match report.classes.breach(class) {
            None => format!("{}: {}", styled(GOOD, name), definition(class)),
            Some(breach) => format!("{}: {}", styled(BAD, format!("not {name}")), wording::breach(net, breach)),
        });
    }
    let breach = |&class: &Class| Some((class.name(), data(wording::breach(net, report.classes.breach(class)?))));
    page.put("breaches", || data::object(Class::ALL.iter().filter_map(breach)));
    page.heading("Shared places", "Transitions compete for the tokens of these places.");
    page.list(report.classes.shared_places(), true, |page, &place| {
        let consumers = net.consumers(place).iter().map(|arc| wording::transition(net, arc.0));
        format!("{}: {}", wording::place(net, place), page.joined(consumers, ", "))
    });
}

/// A P-semiflow with its constant, as text and as JSON.
pub(super) fn equation(page: &Page<'_>, semiflow: &[(Node, IBig)]) -> (String, Data) {
    let value = wording::initial_value(page.net, semiflow);
    let fields = [("weights", data::vector(page.net, semiflow.iter().cloned())), ("value", data::integer(&value))];
    (format!("{} = {}", page.sum(semiflow), wording::number(value)), data::object(fields))
}

fn listed(minimal: impl Iterator<Item = Data>, is_complete: bool) -> Data {
    data::object([("minimal", data::list(minimal)), ("complete", data(is_complete))])
}

pub(super) fn semiflows(page: &mut Page<'_>, structure: &Structure) {
    let (net, places, transitions) = (page.net, &structure.place_semiflows, &structure.transition_semiflows);
    page.heading("Minimal P-semiflows", "Each equation holds at every reachable marking.");
    page.list(&places.minimal, places.complete, |page, semiflow| equation(page, semiflow).0);
    let wanted = places.minimal.iter().filter(|_| page.fields.is_some());
    let equations = listed(wanted.map(|semiflow| equation(page, semiflow).1), places.complete);
    page.put("place_semiflows", || equations);
    page.heading("Minimal T-semiflows", "These firings together leave every place as it was.");
    page.list(&transitions.minimal, transitions.complete, |page, semiflow| page.sum(semiflow));
    let vectors = transitions.minimal.iter().map(|semiflow| data::vector(net, semiflow.iter().cloned()));
    page.put("transition_semiflows", || listed(vectors, transitions.complete));
}

pub(super) fn siphons_and_traps(page: &mut Page<'_>, report: &Report, structure: &Structure) {
    let (net, traps) = (page.net, &structure.traps);
    let siphons = report.verdicts.values().filter_map(|verdict| verdict.witness.siphon.as_ref());
    let deadlocked: Vec<HashSet<_>> = siphons.map(HashSet::from_iter).collect();
    let tokens = |set: &[PlaceId]| tokens_in(net, set.iter().copied());
    let is_blamed =
        |siphon: &[PlaceId]| deadlocked.iter().any(|blamed| siphon.iter().all(|place| blamed.contains(place)));
    let holds_marked_trap = |siphon: &[PlaceId]| {
        let is_within = |trap: &[PlaceId]| trap.iter().all(|place| siphon.binary_search(place).is_ok());
        traps.minimal.iter().any(|trap| is_within(trap) && tokens(trap) > 0)
    };
    let start = |page: &Page, set: &[PlaceId]| {
        format!("{} starts with {}", page.set(set), wording::count(tokens(set), "token"))
    };
    page.heading("Minimal siphons", "Once a siphon is empty, it stays empty.");
    page.list(&report.siphons.minimal, report.siphons.complete, |page, siphon| match start(page, siphon) {
        start if is_blamed(siphon) => format!("{start}, and {}", styled(BAD, "can be deadlocked")),
        start if holds_marked_trap(siphon) => format!("{start}, and holds a marked trap, so it never empties"),
        start => start,
    });
    let fate = |siphon: &Vec<PlaceId>| {
        let (blamed, trapped) = (data(is_blamed(siphon)), data(holds_marked_trap(siphon)));
        data::object([("tokens", data(tokens(siphon))), ("blamed", blamed), ("holds_marked_trap", trapped)])
    };
    page.put("siphon_fates", || data::list(report.siphons.minimal.iter().map(fate)));
    page.heading("Minimal traps", "Once a trap has a token, it always has one.");
    page.list(&traps.minimal, traps.complete, |page, trap| start(page, trap));
    page.put("traps", || listed(traps.minimal.iter().map(|trap| data(json::names(net, trap))), traps.complete));
}
