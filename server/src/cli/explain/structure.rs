//! The parts of the report that follow from the arcs.

use std::collections::HashSet;

use petrel_analysis::{Class, IBig, Report};
use petrel_ide::model::Model;
use petrel_ide::structure::{Bound, Known, Structure};
use petrel_ide::wording;
use petrel_net::{Node, PlaceId, Tokens};

use super::page::Page;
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
    page.heading("Shared places", "Transitions compete for the tokens of these places.");
    page.list(report.classes.shared_places(), true, |page, &place| {
        let consumers = net.consumers(place).iter().map(|arc| wording::transition(net, arc.0));
        format!("{}: {}", wording::place(net, place), page.joined(consumers, ", "))
    });
}

/// The sections on semiflows, bounds, siphons and traps.
pub(super) fn invariants(page: &mut Page<'_>, model: &Model, report: &Report, structure: &Structure) {
    let known = Known { model, report: Some(report), structure: Some(structure) };
    Sections { structure, bounds: &known.bounds() }.write(page, report);
}

struct Sections<'a> {
    structure: &'a Structure,
    bounds: &'a dyn Fn(PlaceId) -> Bound,
}

impl Sections<'_> {
    fn write(&self, page: &mut Page<'_>, report: &Report) {
        let net = page.net;
        page.heading("Minimal P-semiflows", "Each equation holds at every reachable marking.");
        page.list(
            &self.structure.place_semiflows.minimal,
            self.structure.place_semiflows.complete,
            |page, semiflow| {
                format!("{} = {}", page.sum(semiflow), wording::number(wording::initial_value(net, semiflow)))
            },
        );
        page.heading("Minimal T-semiflows", "These firings together leave every place as it was.");
        page.list(
            &self.structure.transition_semiflows.minimal,
            self.structure.transition_semiflows.complete,
            |page, semiflow| page.sum(semiflow),
        );
        page.heading("Place bounds", "No reachable marking has more tokens, though it may be that none has as many.");
        page.list(&Vec::from_iter(net.place_ids()), true, |_, &place| match self.bound(place) {
            Ok(bound) => format!("{} ≤ {}", wording::place(net, place), wording::number(bound)),
            Err(why) => format!("{}: {why}", wording::place(net, place)),
        });
        self.siphons_and_traps(page, report);
        if report.classes.contains(Class::Wmg) && !net.transitions().is_empty() && !net.has_inhibitors() {
            self.dataflow(page);
        }
    }

    fn bound(&self, place: PlaceId) -> Result<Tokens, &'static str> {
        match (self.bounds)(place) {
            Bound::AtMost(tokens) => Ok(tokens),
            Bound::Unbounded => Err("grows without limit"),
            Bound::Unknown => Err("no bound was found"),
        }
    }

    fn siphons_and_traps(&self, page: &mut Page<'_>, report: &Report) {
        let net = page.net;
        let siphons = report.verdicts.values().filter_map(|verdict| verdict.witness.siphon.as_ref());
        let deadlocked: Vec<HashSet<_>> = siphons.map(HashSet::from_iter).collect();
        let within = |part: &[PlaceId], whole: &[PlaceId]| part.iter().all(|place| whole.binary_search(place).is_ok());
        page.heading("Minimal siphons", "Once a siphon is empty, it stays empty.");
        page.list(&report.siphons.minimal, report.siphons.complete, |page, siphon| {
            let fate = if deadlocked.iter().any(|blamed| siphon.iter().all(|place| blamed.contains(place))) {
                format!(", and {}", styled(BAD, "can be deadlocked"))
            } else if self
                .structure
                .traps
                .minimal
                .iter()
                .any(|trap| within(trap, siphon) && tokens_in(net, trap.iter().copied()) > 0)
            {
                ", and holds a marked trap, so it never empties".to_owned()
            } else {
                String::new()
            };
            format!(
                "{} starts with {}{fate}",
                page.set(siphon),
                wording::count(tokens_in(net, siphon.iter().copied()), "token")
            )
        });
        page.heading("Minimal traps", "Once a trap has a token, it always has one.");
        page.list(&self.structure.traps.minimal, self.structure.traps.complete, |page, trap| {
            format!("{} starts with {}", page.set(trap), wording::count(tokens_in(net, trap.iter().copied()), "token"))
        });
    }

    fn dataflow(&self, page: &mut Page<'_>) {
        let net = page.net;
        // The semiflows of a weighted marked graph are disjoint: one for each connected part whose rates agree.
        let mut repetitions = self.structure.transition_semiflows.minimal.concat();
        repetitions.sort_unstable();
        page.heading("Repetition vector", "As a dataflow graph: how often each actor fires in one iteration.");
        if repetitions.len() == net.transitions().len() {
            let entry =
                |(actor, times): &(Node, IBig)| format!("{}: {}", wording::name(net, *actor), wording::number(times));
            page.line(&page.joined(repetitions.iter().map(entry), ", "));
        } else if self.structure.transition_semiflows.complete {
            page.line("none: the rates are inconsistent, so the graph deadlocks or a buffer grows for ever");
        } else {
            page.list(&[(); 0], false, |_, ()| String::new());
        }
        page.heading("Buffer bounds", "Each channel with the actors that write and read it, and their rates.");
        page.list(&Vec::from_iter(net.place_ids()), true, |_, &place| {
            let end = |arcs: &[(usize, Tokens)]| (wording::transition(net, arcs[0].0), wording::number(arcs[0].1));
            let ((writer, writes), (reader, reads)) = (end(net.producers(place)), end(net.consumers(place)));
            let bound =
                self.bound(place).map_or_else(String::from, |most| format!("holds at most {}", wording::number(most)));
            format!("{}: {writer} writes {writes}, {reader} reads {reads}; {bound}", wording::place(net, place))
        });
    }
}
