//! A weighted marked graph in the words of dataflow.

use petrel_analysis::IBig;
use petrel_ide::structure::Bound;
use petrel_ide::wording;
use petrel_net::{Node, Tokens};

use super::dossier::Dossier;
use super::page::{NONE_FOUND, Page};
use super::parts::in_parts;
use crate::cli::data::{self, data};
use crate::cli::json;

pub(super) fn dataflow(page: &mut Page<'_>, dossier: &Dossier, bounds: &[Bound]) {
    let (net, semiflows, schedule) = (page.net, &dossier.structure.transition_semiflows, &dossier.details.schedule);
    // The semiflows of a weighted marked graph are disjoint: one for each connected part whose rates agree.
    let mut repetitions = semiflows.minimal.concat();
    repetitions.sort_unstable();
    let is_consistent = repetitions.len() == net.transitions().len();
    page.heading("Repetition vector", "As a dataflow graph: how often each actor fires in one iteration.");
    if is_consistent {
        let entry =
            |(actor, times): &(Node, IBig)| format!("{}: {}", wording::name(net, *actor), wording::number(times));
        page.line(&page.joined(repetitions.iter().map(entry), ", "));
        // Priorities and stopwatches decide the order themselves.
        if net.unmodelled().is_none() {
            looped_schedule(page, dossier);
        }
    } else if semiflows.complete {
        page.line("none: the rates are inconsistent, so the graph deadlocks or a buffer grows for ever");
    } else {
        page.line(NONE_FOUND);
    }
    page.heading("Buffer bounds", "Each channel with the actors that write and read it, and their rates.");
    page.list(&Vec::from_iter(net.place_ids()), true, |_, &place| {
        let end = |arcs: &[(usize, Tokens)]| (wording::transition(net, arcs[0].0), wording::number(arcs[0].1));
        let ((writer, writes), (reader, reads)) = (end(net.producers(place)), end(net.consumers(place)));
        let bound = match bounds[place] {
            Bound::AtMost(most) => format!("holds at most {}", wording::number(most)),
            Bound::Unbounded => "grows without limit".to_owned(),
            Bound::Unknown => "whether it has a bound is unknown".to_owned(),
        };
        format!("{}: {writer} writes {writes}, {reader} reads {reads}; {bound}", wording::place(net, place))
    });
    page.put("dataflow", || {
        let channel = |place| {
            let (writer, reader) = (net.producers(place)[0], net.consumers(place)[0]);
            let actor = |id| data(net.name_of(Node::Transition(id)));
            let ends = [("writer", actor(writer.0)), ("writes", data(writer.1)), ("reader", actor(reader.0))];
            (net.name_of(Node::Place(place)), data::object(ends.into_iter().chain([("reads", data(reader.1))])))
        };
        data::object([
            ("repetitions", data(is_consistent.then(|| data::vector(net, repetitions)))),
            ("schedule", data(schedule.as_ref().map(|schedule| json::firings(net, schedule)))),
            ("channels", data::object(net.place_ids().map(channel))),
        ])
    });
}

fn looped_schedule(page: &mut Page<'_>, dossier: &Dossier) {
    page.heading("Looped schedule", "One iteration, which fires from the initial marking and returns to it.");
    match (&dossier.details.schedule, dossier.report.value(petrel_analysis::Property::Live)) {
        (Some(schedule), _) => match in_parts(page.net, schedule) {
            Some(lines) => page.list(&lines, true, |_, line| line.clone()),
            None => page.line(&page.steps(schedule)),
        },
        (None, Some(false)) => page.line("none: the graph gets stuck before an iteration ends"),
        (None, _) => page.line("none was found within the limits"),
    }
}
