//! The hover of places and transitions. A name in a loop stands for several: the first of them is the example.

use petrel_analysis::{Class, IBig, Property, Report};
use petrel_net::{Arc, FiringError, Net, Node, PlaceId, TransitionId};
use petrel_syntax::{Occurrence, SymbolKind};

use super::{Hover, from_to};
use crate::Known;
use crate::preview::deadlocked_siphon;
use crate::structure::Bound;
use crate::wording;

const MOST_SETS: usize = 4;

pub(super) fn tina_line(known: Known, occurrence: &Occurrence) -> String {
    let is_place = known.model.map().symbols[occurrence.symbol].kind == SymbolKind::Place;
    let name = wording::clip(&known.model.text[occurrence.span.range()], super::LONGEST_LINE);
    format!("{} {name}", if is_place { "pl" } else { "tr" })
}

pub(super) fn describe(known: Known, nodes: &[Node], hover: &mut Hover) {
    let map = known.model.map();
    let Some(&first) = nodes.first() else { return };
    if nodes.len() > 1 {
        hover.fact("Stands for", wording::list(nodes.iter().map(|&node| map.node(node).name.clone())));
    }
    let mut labels: Vec<_> = nodes.iter().filter_map(|&node| map.node(node).label.as_deref()).collect();
    labels.dedup();
    // A Tina label is shown already, with the node's comments.
    if let ([label], false) = (&labels[..], known.model.document.format == petrel_syntax::Format::Tina) {
        hover.fact("Label", if label.is_empty() { "none: it is silent" } else { label });
    }
    let tokens = || nodes.iter().filter_map(|&node| map.node(node).tokens);
    if let (Node::Place(_), Some(least), Some(most)) = (first, tokens().min(), tokens().max()) {
        hover.fact("Tokens", from_to(least, most));
    }
    let Some(net) = known.model.net() else { return };
    let of = if nodes.len() > 1 { format!(" ({})", wording::name(net, first)) } else { String::new() };
    let ids: Vec<_> = nodes.iter().map(|&(Node::Place(id) | Node::Transition(id))| id).collect();
    let mut writer = Writer { known, net, of, hover };
    match first {
        Node::Place(_) => writer.places(&ids),
        Node::Transition(_) => writer.transitions(&ids),
    }
}

struct Writer<'a> {
    known: Known<'a>,
    net: &'a Net,
    /// Names the example, after a heading.
    of: String,
    hover: &'a mut Hover,
}

impl<'a> Writer<'a> {
    fn fact(&mut self, heading: &str, text: String) {
        if !text.is_empty() {
            self.hover.fact(format!("{heading}{}", self.of), text);
        }
    }

    fn sets<T>(&mut self, heading: &str, sets: Vec<T>, show: impl Fn(&T) -> String) {
        sets.iter().take(MOST_SETS).for_each(|set| self.fact(heading, show(set)));
        if sets.len() > MOST_SETS {
            self.fact(heading, format!("{} more, which `petrel explain` lists", sets.len() - MOST_SETS));
        }
    }

    fn places(&mut self, places: &[PlaceId]) {
        let (net, place) = (self.net, places[0]);
        let is_buffer = self.known.report.is_some_and(|report| report.classes.contains(Class::WmgLe));
        let bound = match self.known.bound(places.iter().copied()) {
            Bound::AtMost(tokens) => format!("at most {}", wording::count(tokens, "token")),
            Bound::Unknown => "unknown".to_owned(),
            Bound::Unbounded => "unbounded".to_owned(),
        };
        self.hover.fact(if is_buffer { "Buffer bound" } else { "Bound" }, bound);
        let names = |arcs: &[(TransitionId, _)]| wording::list(arcs.iter().map(|arc| wording::transition(net, arc.0)));
        self.fact("Producers", names(net.producers(place)));
        self.fact("Consumers", names(net.consumers(place)));
        if net.consumers(place).len() > 1 {
            let shared = net.place_ids().filter(|&other| net.consumers(other).len() > 1).count();
            let which =
                if shared == 1 { "the only shared place".to_owned() } else { format!("one of {shared} shared places") };
            self.fact("Shared", format!("{which}; its consumers compete for its tokens"));
        }
        if let Some(report) = self.known.report {
            let (blamed, structure) = (deadlocked_siphon(report), self.known.structure);
            let siphons = report.siphons.minimal.iter().filter(|siphon| siphon.contains(&place)).collect();
            self.sets("Minimal siphon", siphons, |siphon| {
                let is_trap = structure.is_some_and(|structure| structure.traps.minimal.contains(siphon));
                let fate = match (blamed == Some(siphon), is_trap) {
                    (true, _) => " (can deadlock)",
                    (false, true) => " (also a trap)",
                    (false, false) => "",
                };
                format!("{}{fate}", wording::places(net, siphon))
            });
        }
        let traps = self.known.structure.into_iter().flat_map(|structure| &structure.traps.minimal);
        // A trap that is also a siphon has been shown.
        let is_siphon = |trap| self.known.report.is_some_and(|report| report.siphons.minimal.contains(trap));
        let traps = traps.filter(|trap| trap.contains(&place) && !is_siphon(trap)).collect();
        self.sets("Minimal trap", traps, |trap| wording::places(net, trap));
        let semiflows = self.semiflows(Node::Place(place));
        self.sets("P-semiflow", semiflows, |semiflow| wording::equation(net, semiflow));
    }

    fn transitions(&mut self, transitions: &[TransitionId]) {
        let (net, id) = (self.net, transitions[0]);
        let weighted = |arcs: &[Arc]| {
            let terms: Vec<_> = arcs.iter().map(|arc| (Node::Place(arc.place), IBig::from(arc.weight))).collect();
            if terms.is_empty() { "nothing".to_owned() } else { wording::weighted_sum(net, &terms) }
        };
        let guards = |arcs: &[Arc], sign: &str| {
            let guard =
                |arc: &Arc| format!("{} {sign} {}", wording::place(net, arc.place), wording::number(arc.weight));
            wording::list(arcs.iter().map(guard))
        };
        let transition = &net.transitions()[id];
        self.fact("Takes", weighted(&transition.inputs));
        self.fact("Gives", weighted(&transition.outputs));
        self.fact("Tests", guards(&transition.tests, "≥"));
        self.fact("Only while", guards(&transition.inhibitors, "<"));
        let start = match net.fire_with_priorities(&mut net.initial_marking().to_vec(), id) {
            Err(FiringError::Disabled(_)) => "not enabled",
            Err(FiringError::Outranked(_)) => "must wait for a transition with priority",
            _ => "enabled",
        };
        self.fact("At the start", start.to_owned());
        let promises = self.known.model.document.fairness.iter().filter(|fair| fair.transitions.contains(&id));
        self.sets("Fairness", promises.take(MOST_SETS).collect(), |fair| {
            let others: Vec<_> = fair.transitions.iter().copied().filter(|&other| other != id).collect();
            let group = if others.is_empty() {
                String::new()
            } else {
                format!(", as one with {}", wording::transitions(net, &others))
            };
            format!("{}{group}", if fair.strong { "strong" } else { "weak" })
        });
        if let Some(report) = self.known.report {
            let fate = liveness(report, id);
            if transitions.iter().all(|&other| liveness(report, other) == fate) {
                self.hover.fact("Liveness", fate);
            } else {
                self.fact("Liveness", fate.to_owned());
            }
        }
        let semiflows = self.semiflows(Node::Transition(id));
        let is_actor = self.known.report.is_some_and(|report| report.classes.contains(Class::WmgLe));
        let heading = if is_actor { "Repetition vector" } else { "T-semiflow" };
        self.sets(heading, semiflows, |semiflow| wording::weighted_sum(net, semiflow));
    }

    fn semiflows(&self, node: Node) -> Vec<&'a Vec<(Node, IBig)>> {
        let all = self.known.structure.into_iter().flat_map(|structure| match node {
            Node::Place(_) => &structure.place_semiflows.minimal,
            Node::Transition(_) => &structure.transition_semiflows.minimal,
        });
        all.filter(|semiflow| semiflow.iter().any(|term| term.0 == node)).collect()
    }
}

fn liveness(report: &Report, transition: TransitionId) -> &'static str {
    let stuck = report.value(Property::DeadlockFree) == Some(false);
    match (report.can_fire[transition], report.live[transition]) {
        (Some(false), _) => "dead: it can never fire",
        (_, Some(true)) => "live: it can always fire again",
        _ if report.value(Property::Live) == Some(true) => "live: it can always fire again",
        (_, live) if stuck || live == Some(false) => "not live: some runs disable it for good",
        (Some(true), _) => "unknown, but it can fire",
        (None, _) => "unknown",
    }
}
