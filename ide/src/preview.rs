//! Which nodes to draw, and which to light.

use std::collections::BTreeSet;

use petrel_analysis::{Property, Report};
use petrel_net::{Net, Node, PlaceId};
use petrel_syntax::{SourceMap, Span};

pub use crate::diagnostics::blamed;
use crate::model::Model;
use crate::positions::whole_lines;

/// The nodes that the name at the offset stands for, or else those that its line declares.
pub fn nodes_at(model: &Model, offset: usize) -> Vec<Node> {
    let map = model.map();
    if let Some(occurrence) = map.occurrence_at(offset).filter(|occurrence| !occurrence.nodes.is_empty()) {
        return occurrence.nodes.clone();
    }
    let line = whole_lines(&model.text, Span::at(offset));
    all_nodes(map).filter(|&node| line.range().contains(&map.span(node).start)).collect()
}

fn all_nodes(map: &SourceMap) -> impl Iterator<Item = Node> {
    (0..map.places.len()).map(Node::Place).chain((0..map.transitions.len()).map(Node::Transition))
}

/// The node to centre a large net on, for a cursor that may be far from any.
pub fn nearest_node(model: &Model, offset: usize) -> Option<Node> {
    let map = model.map();
    let nearest = || all_nodes(map).min_by_key(|&node| map.span(node).start.abs_diff(offset));
    nodes_at(model, offset).first().copied().or_else(nearest)
}

/// The whole net if it has at most `most` nodes, and else that many around the centre.
pub fn neighbourhood(model: &Model, net: &Net, centre: Option<Node>, most: usize) -> BTreeSet<Node> {
    let Some(centre) = centre.filter(|_| net.places().len() + net.transitions().len() > most) else {
        return all_nodes(model.map()).take(most).collect();
    };
    let mut inhibited = vec![Vec::new(); net.places().len()];
    net.transition_ids().for_each(|id| net.inhibitors(id).iter().for_each(|arc| inhibited[arc.place].push(id)));
    let (mut found, mut queue) = (BTreeSet::new(), std::collections::VecDeque::from([centre]));
    while let Some(node) = queue.pop_front().filter(|_| found.len() < most) {
        match node {
            _ if !found.insert(node) => {}
            Node::Place(id) => {
                let linked = net.producers(id).iter().chain(net.consumers(id)).map(|arc| &arc.0);
                queue.extend(linked.chain(&inhibited[id]).copied().map(Node::Transition));
            }
            Node::Transition(id) => {
                let arcs = net.pre(id).iter().chain(net.post(id)).chain(net.inhibitors(id));
                queue.extend(arcs.map(|arc| Node::Place(arc.place)));
            }
        }
    }
    found
}

pub(super) fn deadlocked_siphon(report: &Report) -> Option<&Vec<PlaceId>> {
    let siphon = |property| report.verdicts.get(&property)?.witness.siphon.as_ref();
    [Property::DeadlockFree, Property::Live].into_iter().find_map(siphon)
}
