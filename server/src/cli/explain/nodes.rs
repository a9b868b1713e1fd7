//! `--place` and `--transition`: all that is known of one node, with the runs that show it.

use petrel_analysis::{Answer, Evidence, IBig, Level, Limits, Options, Question, analyse};
use petrel_ide::deadline::Deadline;
use petrel_ide::reasons::{Reason, Thesis};
use petrel_ide::structure::Bound;
use petrel_ide::wording;
use petrel_net::{Arc, Formula, Net, Node, PlaceId, Sum, Tokens, TransitionId};

use super::dossier::Dossier;
use super::page::Page;
use super::{behaviour, matrix};
use crate::cli::data::{self, Data, data};
use crate::cli::json;

const WORK_FOR_RUNS: u64 = 300_000_000;

/// What takes an analysis of its own.
#[derive(Default)]
pub(super) struct Probe {
    /// For a place, the runs to its most and its fewest tokens. For a transition, whether it can be enabled, whether
    /// it can fire for ever, and whether it is live.
    answers: Vec<Answer>,
    why_dead: Option<Reason>,
}

pub(super) fn probes(net: &Net, nodes: &[Node], limits: &Limits) -> Vec<Probe> {
    let questions = |node: &Node| match *node {
        Node::Place(place) => [Question::Most, Question::Least].map(|ask| ask(Sum::new(vec![(place, 1)], 0))).into(),
        Node::Transition(id) => {
            let enabled = Formula::reachable(Formula::Enabled(vec![id]));
            let for_ever = Formula::some_run(Formula::always(Formula::eventually(Formula::Fires(vec![id]))));
            Vec::from([enabled.clone(), for_ever, Formula::always(enabled)].map(Question::Holds))
        }
    };
    let deadline = Deadline::start(limits);
    let mut options = Options::only(&[], &deadline.percent(80));
    (options.questions, options.shorten) = (nodes.iter().flat_map(questions).collect(), true);
    // On an unbounded net some of these searches have no end, and the runs only add to what is known.
    options.limits.work = Some(WORK_FOR_RUNS);
    let mut answers = analyse(net, &options).answers.into_iter();
    let probe = |node: &Node| Probe {
        answers: answers.by_ref().take(questions(node).len()).collect(),
        why_dead: if let Node::Transition(id) = *node {
            Thesis::of_dead(net, id).reason(net, &deadline.rest())
        } else {
            None
        },
    };
    nodes.iter().map(probe).collect()
}

/// One node's section, as text on the page and as the fields of its JSON.
struct Section<'a, 'net> {
    page: &'a mut Page<'net>,
    dossier: &'a Dossier,
    fields: Vec<(&'static str, Data)>,
}

pub(super) fn describe(page: &mut Page<'_>, dossier: &Dossier, bounds: &[Bound], nodes: &[Node], probes: &[Probe]) {
    let (net, mut places, mut transitions) = (page.net, Vec::new(), Vec::new());
    for (position, &node) in nodes.iter().enumerate() {
        let (mut section, none) = (Section { page, dossier, fields: Vec::new() }, Probe::default());
        let probe = probes.get(position).unwrap_or(&none);
        let all = match node {
            Node::Place(place) => {
                section.place(place, bounds[place], probe);
                &mut places
            }
            Node::Transition(transition) => {
                section.transition(transition, probe);
                &mut transitions
            }
        };
        all.push((net.name_of(node), data::object(section.fields)));
    }
    page.put("places", || data::object(places));
    page.put("transitions", || data::object(transitions));
}

impl Section<'_, '_> {
    fn row(&mut self, label: &str, text: &str) {
        self.page.line(&format!("{label:11}  {text}"));
    }

    /// A weighted sum of nodes. An empty one gets no row.
    fn sum(&mut self, label: &str, key: &'static str, terms: Vec<(Node, IBig)>) {
        if !terms.is_empty() {
            self.row(label, &self.page.sum(&terms));
        }
        self.fields.push((key, data::vector(self.page.net, terms)));
    }

    /// The sets or sums that the node is in, each as text and as JSON.
    fn among(&mut self, label: &str, key: &'static str, entries: Vec<(String, Data)>) {
        let (texts, entries): (Vec<_>, Vec<_>) = entries.into_iter().unzip();
        if !texts.is_empty() {
            self.row(label, &self.page.joined(texts.into_iter(), &format!("\n{:15}", "")));
        }
        self.fields.push((key, data::list(entries)));
    }

    fn run(&mut self, label: &str, key: &'static str, evidence: Option<&Evidence>) {
        let Some((evidence, sequence)) = evidence.and_then(|evidence| Some((evidence, evidence.sequence()?))) else {
            return;
        };
        let (net, steps) = (self.page.net, self.page.steps(sequence));
        let again = match evidence {
            Evidence::Pump { pump, .. } => Some(("pump", pump)),
            Evidence::Loop { cycle, .. } if !cycle.is_empty() => Some(("loop", cycle)),
            _ => None,
        };
        let text = match (sequence.is_empty(), again.map(|again| self.page.steps(again.1))) {
            (true, None) => "at the start".to_owned(),
            (false, None) => format!("after {steps}"),
            (true, Some(again)) => format!("by repeating {again}"),
            (false, Some(again)) => format!("after {steps}, by repeating {again}"),
        };
        self.row(label, &text);
        let parts = [("sequence", sequence)].into_iter().chain(again);
        self.fields.push((key, data::object(parts.map(|(key, steps)| (key, data(json::firings(net, steps)))))));
    }

    fn place(&mut self, place: PlaceId, mut bound: Bound, probe: &Probe) {
        let (net, dossier) = (self.page.net, self.dossier);
        self.page.heading(&format!("Place {}", wording::place(net, place)), "");
        self.row("starts with", &wording::count(net.initial_marking()[place], "token"));
        self.fields.push(("tokens", data(net.initial_marking()[place])));
        let neighbours = |arcs: &[(TransitionId, Tokens)]| {
            arcs.iter().map(|&(id, weight)| (Node::Transition(id), weight.into())).collect()
        };
        self.sum("given by", "producers", neighbours(net.producers(place)));
        self.sum("needed by", "consumers", neighbours(net.consumers(place)));
        self.sum("incidence", "incidence", matrix::row(net, place));

        let [most, least] = [0, 1].map(|at| probe.answers.get(at).and_then(Answer::amount));
        if most.is_some_and(|most| matches!(most.evidence, Evidence::Pump { .. })) {
            bound = Bound::Unbounded;
        }
        self.row(
            "bound",
            &behaviour::bound(self.page, dossier, place, bound).replace("\n    ", &format!("\n{:15}", "")),
        );
        self.fields.extend(behaviour::bound_as_data(net, dossier, place, bound));
        for (word, keys, amount) in [("most", ["most", "most_by"], most), ("fewest", ["least", "least_by"], least)] {
            self.fields.push((keys[0], data::quantity(amount.and_then(|amount| amount.value.as_ref()))));
            if let Some(amount) = amount.filter(|amount| amount.value.is_some()) {
                self.row(word, &wording::quantity(amount));
                self.run("", keys[1], Some(&amount.evidence));
            }
        }

        let page = &*self.page;
        let semiflows = dossier.structure.place_semiflows.minimal.iter();
        let semiflows = semiflows.filter(|semiflow| semiflow.iter().any(|term| term.0 == Node::Place(place)));
        let semiflows = semiflows.map(|semiflow| super::structure::equation(page, semiflow)).collect();
        let sets = |all: &[Vec<PlaceId>]| {
            let own = all.iter().filter(|set| set.contains(&place));
            own.map(|set| (page.set(set), data(json::names(net, set)))).collect()
        };
        let (siphons, traps) = (sets(&dossier.report.siphons.minimal), sets(&dossier.structure.traps.minimal));
        self.among("P-semiflows", "semiflows", semiflows);
        self.among("siphons", "siphons", siphons);
        self.among("traps", "traps", traps);
    }

    fn transition(&mut self, id: TransitionId, probe: &Probe) {
        let (net, dossier) = (self.page.net, self.dossier);
        self.page.heading(&format!("Transition {}", wording::transition(net, id)), "");
        let (arcs, places) = (&net.transitions()[id], |arcs: &[Arc]| {
            arcs.iter().map(|arc| (Node::Place(arc.place), IBig::from(arc.weight))).collect::<Vec<_>>()
        });
        self.sum("takes", "inputs", places(&arcs.inputs));
        self.sum("gives", "outputs", places(&arcs.outputs));
        for (key, sign, guards) in [("tests", "≥", &arcs.tests), ("inhibitors", "<", &arcs.inhibitors)] {
            let guard =
                |arc: &Arc| format!("{} {sign} {}", wording::place(net, arc.place), wording::number(arc.weight));
            if !guards.is_empty() {
                self.row("only while", &self.page.joined(guards.iter().map(guard), ", "));
            }
            self.fields.push((key, data::vector(net, places(guards))));
        }
        self.sum("incidence", "incidence", places(net.effect(id)));

        let level = behaviour::level_of(dossier, id);
        self.row("level", &behaviour::level(&level));
        self.fields.extend(behaviour::level_as_data(&level));
        if let Some(reason) = probe.why_dead.as_ref().filter(|_| *level.end() == Level::L0) {
            self.row("", &self.page.grounds(reason, 15));
            self.fields.push(("invariants", data::invariants(net, reason)));
        }
        let shown = |at: usize, value| {
            let verdict = probe.answers.get(at)?.verdict()?;
            (verdict.value == Some(value)).then_some(&verdict.evidence)
        };
        self.run("enabled", "enabled_by", shown(0, true));
        self.run("for ever", "for_ever_by", shown(1, true));
        self.run("lost", "lost_by", shown(2, false).filter(|_| *level.end() > Level::L0));

        let semiflows = dossier.structure.transition_semiflows.minimal.iter();
        let semiflows = semiflows.filter(|semiflow| semiflow.iter().any(|term| term.0 == Node::Transition(id)));
        let semiflows =
            semiflows.map(|semiflow| (self.page.sum(semiflow), data::vector(net, semiflow.clone()))).collect();
        self.among("T-semiflows", "semiflows", semiflows);
    }
}
