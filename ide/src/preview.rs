//! Which nodes to draw, and which to light.

use std::collections::BTreeSet;

use petrel_analysis::{Property, Report};
use petrel_net::{Net, Node, PlaceId};
use petrel_syntax::draw::{Drawing, DrawnNode, Layout, LayoutOptions, lay_out};
use petrel_syntax::{SourceMap, Span};

pub use crate::diagnostics::blamed;
use crate::model::Model;
use crate::positions::whole_lines;

/// The nodes that the name at the offset stands for, or else those that its line declares, by way of a part too.
pub fn nodes_at(model: &Model, offset: usize) -> Vec<Node> {
    let map = model.map();
    if let Some(occurrence) = map.occurrence_at(offset).filter(|occurrence| !occurrence.nodes.is_empty()) {
        return occurrence.nodes.clone();
    }
    let line = whole_lines(&model.text, Span::at(offset));
    let parts = map.parts.iter().filter(|part| line.range().contains(&part.span.start));
    let of_parts = parts
        .flat_map(|part| part.places.clone().map(Node::Place).chain(part.transitions.clone().map(Node::Transition)));
    let declared = all_nodes(map).filter(|&node| line.range().contains(&map.span(node).start));
    declared.chain(of_parts).collect::<BTreeSet<_>>().into_iter().collect()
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

/// Which nodes a picture shows.
#[derive(Clone, Copy, Debug)]
pub struct Framing {
    pub centre: Option<Node>,
    /// A net of up to this many nodes is shown whole.
    pub most: usize,
    /// Of a larger net, this many around the centre are.
    pub nearest: usize,
}

impl Framing {
    /// In order.
    pub fn nodes(self, model: &Model, net: &Net) -> Vec<Node> {
        let is_small = net.places().len() + net.transitions().len() <= self.most;
        neighbourhood(model, net, self.centre, if is_small { self.most } else { self.nearest.min(self.most) })
            .into_iter()
            .collect()
    }

    /// Where the nodes or their arcs are too many to lay out, it takes fewer.
    pub fn lay_out<'a>(mut self, model: &'a Model, net: &Net, mut options: LayoutOptions<'a>) -> Layout {
        options.map = Some(model.map());
        loop {
            let nodes = self.nodes(model, net);
            self.most = nodes.len() / 2;
            options.only = Some(nodes);
            if let Ok(layout) = lay_out(net, &options) {
                return layout;
            }
        }
    }
}

/// For each node of a drawing, how many of its arcs lead to nodes that are left out. A picture with boxes leaves none out.
pub fn hidden_arcs(net: &Net, drawing: &Drawing) -> Vec<usize> {
    if drawing.nodes.iter().any(|node| node.shape.node().is_none()) {
        return vec![0; drawing.nodes.len()];
    }
    let (mut of_places, mut of_transitions) = (vec![0; net.places().len()], vec![0; net.transitions().len()]);
    for (id, transition) in net.transitions().iter().enumerate() {
        for arc in
            [&transition.inputs, &transition.outputs, &transition.tests, &transition.inhibitors].into_iter().flatten()
        {
            of_places[arc.place] += 1;
            of_transitions[id] += 1;
        }
    }
    let all = |node: &DrawnNode| match node.shape.node() {
        Some(Node::Place(id)) => of_places[id],
        Some(Node::Transition(id)) => of_transitions[id],
        None => 0,
    };
    let mut hidden: Vec<usize> = drawing.nodes.iter().map(all).collect();
    drawing.arcs.iter().flat_map(|arc| [arc.from, arc.to]).for_each(|end| hidden[end] -= 1);
    hidden
}

/// The whole net if it has at most `most` nodes, and else that many around the centre.
fn neighbourhood(model: &Model, net: &Net, centre: Option<Node>, most: usize) -> BTreeSet<Node> {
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
