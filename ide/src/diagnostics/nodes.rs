//! Warnings that can come for many nodes at once.

use std::collections::BTreeMap;

use petrel_analysis::{Property, Report};
use petrel_net::{Net, Node, PlaceId, TransitionId};

use super::{Code, Diagnostic};
use crate::model::Model;
use crate::wording;

pub(super) fn isolated(model: &Model, net: &Net) -> Vec<Diagnostic> {
    let mut connected = vec![false; net.places().len()];
    let mut alone = Vec::new();
    for id in net.transition_ids() {
        let mut arcs = net.pre(id).iter().chain(net.post(id)).chain(net.inhibitors(id)).peekable();
        alone.extend(arcs.peek().is_none().then_some(Node::Transition(id)));
        arcs.for_each(|arc| connected[arc.place] = true);
    }
    alone.extend(net.place_ids().filter(|&id| !connected[id]).map(Node::Place));
    let warn = |nodes: Vec<Node>| {
        let message = format!("{} {} no arcs", names(net, &nodes), if nodes.len() == 1 { "has" } else { "have" });
        Diagnostic::on(model, Code::Isolated, Some(nodes[0]), message)
    };
    // It is no mistake if only some colours of a place are never used.
    let (map, is_coloured) = (model.map(), model.map().is_unfolded());
    let is_whole = |nodes: &Vec<Node>| nodes.len() == map.symbols[map.declaration(nodes[0]).symbol].nodes.len();
    by_declaration(model, alone, |&node| node).filter(|nodes| !is_coloured || is_whole(nodes)).map(warn).collect()
}

/// One warning for each transition that is dead by itself, with those that starve behind it.
pub(super) fn dead_transitions(model: &Model, net: &Net, report: &Report) -> Vec<Diagnostic> {
    let witness = report.verdicts.get(&Property::QuasiLive).and_then(|verdict| verdict.witness.transition);
    let is_dead = |id: TransitionId| report.can_fire[id] == Some(false) || witness == Some(id);
    let never_fed: Vec<_> = net.place_ids().map(|id| net.producers(id).iter().all(|arc| is_dead(arc.0))).collect();
    let lacks = |id| {
        let starved = |arc: &&petrel_net::Arc| never_fed[arc.place] && net.initial_marking()[arc.place] < arc.weight;
        net.pre(id).iter().filter(starved).map(|arc| arc.place)
    };
    let mut dead: Vec<_> = net.transition_ids().filter(|&id| is_dead(id)).collect();
    let mut starving = vec![Vec::new(); net.places().len()];
    dead.iter().for_each(|&id| lacks(id).for_each(|place| starving[place].push(id)));
    dead.sort_by_cached_key(|&id| lacks(id).any(|place| !net.producers(place).is_empty()));

    let mut explained = vec![false; net.transitions().len()];
    let mut causes = Vec::new();
    for root in dead {
        let (mut open, mut group) = (vec![root], Vec::new());
        while let Some(id) = open.pop() {
            if !std::mem::replace(&mut explained[id], true) {
                group.push(id);
                net.post(id).iter().for_each(|arc| open.append(&mut starving[arc.place]));
            }
        }
        causes.extend((!group.is_empty()).then_some(group));
    }

    let warn = |groups: Vec<Vec<TransitionId>>| {
        let roots: Vec<_> = groups.iter().map(|group| Node::Transition(group[0])).collect();
        let message = format!("{} can never fire", names(net, &roots));
        let mut warning = Diagnostic::on(model, Code::DeadTransition, Some(roots[0]), message);
        let lacking: Vec<_> = lacks(groups[0][0]).collect();
        let is_never_marked = |&place: &PlaceId| net.producers(place).is_empty() && net.initial_marking()[place] == 0;
        warning.label = Some(match &lacking[..] {
            [] => never_enabled(net, groups[0][0]),
            places if places.iter().all(is_never_marked) => {
                format!("no token is ever put in {}", wording::places(net, places))
            }
            places => format!("there are never enough tokens in {}", wording::places(net, places)),
        });
        warning.blame(model, lacking.into_iter().map(Node::Place), "never holds enough tokens");
        let behind: Vec<_> = groups.iter().flat_map(|group| &group[1..]).map(|&id| Node::Transition(id)).collect();
        warning.notes.extend((!behind.is_empty()).then(|| format!("so {} cannot fire either", names(net, &behind))));
        warning.blame(model, behind, "cannot fire either");
        warning
    };
    by_declaration(model, causes, |group| Node::Transition(group[0])).map(warn).collect()
}

/// What it means for this transition that it never fires: "a ≥ 1 and b ≥ 2 never hold together".
pub(super) fn never_enabled(net: &Net, transition: TransitionId) -> String {
    let guards =
        net.pre(transition).iter().map(|arc| (arc, "≥")).chain(net.inhibitors(transition).iter().map(|arc| (arc, "<")));
    let guards: Vec<_> = guards.collect();
    let needs = wording::list(
        guards
            .iter()
            .map(|(arc, sign)| format!("{} {sign} {}", wording::place(net, arc.place), wording::number(arc.weight))),
    );
    let name = wording::transition(net, transition);
    match (guards.len(), net.priorities().is_empty()) {
        (0, _) => format!("a transition with priority over {name} is always enabled"),
        (_, false) => {
            format!("{name} needs {needs}, which is never so unless a transition with priority is enabled too")
        }
        (1, true) => format!("{name} needs {needs}, which is never so"),
        (_, true) => format!("{name} needs {needs}, which never hold together"),
    }
}

fn names(net: &Net, nodes: &[Node]) -> String {
    wording::list(nodes.iter().map(|&node| wording::name(net, node)))
}

/// The nodes that one loop declares share a span, and so a diagnostic.
fn by_declaration<T>(model: &Model, items: Vec<T>, node: impl Fn(&T) -> Node) -> impl Iterator<Item = Vec<T>> {
    let mut groups = BTreeMap::<_, Vec<T>>::new();
    items.into_iter().for_each(|item| groups.entry(model.map().span(node(&item))).or_default().push(item));
    groups.into_values()
}
