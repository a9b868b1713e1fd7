//! The picture of a net.

use petrel_net::{Net, Node, Tokens};
use rustc_hash::FxHashMap;

use super::arrangement::{Arrangement, Hold, Style, key};
use super::drawing::{Drawing, DrawnArc, DrawnNode, Head, Shape};
use super::geometry::Point;
use super::graph::{Edge, Graph, PLACE_RADIUS, TRANSITION_HALF, Vertex};
use super::keep::Subject;
use super::place::FARTHEST;
use super::text::{self, Text};
use crate::words::grouped;
use crate::{SourceMap, WriteError, limits};

/// What a layout takes into account beside the net.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LayoutOptions<'a> {
    /// The net's source, for the positions that it saves.
    pub map: Option<&'a SourceMap>,
    /// The nodes to draw, if not all.
    pub only: Option<Vec<Node>>,
    /// That of the last picture, whose nodes then stay where they are.
    pub earlier: Arrangement,
    /// Nodes to pin at a point of the last picture, or to set free.
    pub pins: Vec<(Node, Option<Point>)>,
}

/// A net's picture, and what the next one needs to stay like it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Layout {
    pub drawing: Drawing,
    pub style: Style,
    pub arrangement: Arrangement,
}

/// An arc between two positions in a list of nodes.
pub(super) struct Link {
    pub from: usize,
    pub to: usize,
    pub head: Head,
    pub weight: Tokens,
}

/// Lays a net out. The same net and options always give the same picture. It fails where there is too much to draw.
pub fn lay_out(net: &Net, options: &LayoutOptions) -> Result<Layout, WriteError> {
    let nodes = nodes(net, options.only.as_deref());
    let links = links(net, &nodes);
    if nodes.len() > limits::PICTURE_NODES || links.len() > limits::PICTURE_ARCS {
        let (nodes, arcs) = (grouped(limits::PICTURE_NODES), grouped(limits::PICTURE_ARCS));
        return Err(WriteError(format!(
            "a picture holds at most {nodes} nodes and {arcs} arcs; write DOT and use Graphviz"
        )));
    }
    let graph = graph(net, &nodes, &links);
    let source = |node: Node| match node {
        Node::Place(id) => options.map?.places.get(id),
        Node::Transition(id) => options.map?.transitions.get(id),
    };
    let on_the_page = |at: Point| at.x.abs() <= FARTHEST && at.y.abs() <= FARTHEST;
    let pins = options.pins.iter().filter(|(_, at)| at.is_none_or(on_the_page));
    let subject = Subject {
        graph: &graph,
        keys: nodes.iter().map(|&node| key(net.name_of(node), matches!(node, Node::Place(_)))).collect(),
        saved: nodes.iter().map(|&node| source(node)?.position).collect(),
        is_partial: nodes.len() < net.places().len() + net.transitions().len(),
        pins: pins.filter_map(|(node, at)| Some((nodes.binary_search(node).ok()?, at.map(Point::rounded)))).collect(),
    };
    let (housed, arrangement) = subject.arrange(&options.earlier);
    let scene = housed.scene();

    let drawn_node = |(vertex, label): (usize, Option<_>)| DrawnNode {
        shape: shape(net, nodes[vertex]),
        name: net.name_of(nodes[vertex]).to_owned(),
        frame: scene.outlines[vertex].frame(),
        label: label.expect("every node is housed with its name"),
        is_pinned: arrangement.spots[vertex].hold == Hold::Pinned,
    };
    let drawn_arc = |((link, curve), label): ((&Link, _), _)| DrawnArc {
        from: link.from,
        to: link.to,
        head: link.head,
        curve,
        label,
    };
    let drawing = Drawing {
        name: net.name().to_owned(),
        nodes: scene.names.into_iter().enumerate().map(drawn_node).collect(),
        arcs: links.iter().zip(scene.curves).zip(scene.weights).map(drawn_arc).collect(),
        bounds: scene.bounds,
    };
    Ok(Layout { drawing, style: arrangement.style.unwrap_or(Style::Rings), arrangement })
}

/// The places and then the transitions, each in order.
pub(super) fn nodes(net: &Net, only: Option<&[Node]>) -> Vec<Node> {
    let Some(only) = only else {
        return net.place_ids().map(Node::Place).chain(net.transition_ids().map(Node::Transition)).collect();
    };
    let exists = |node: &Node| match *node {
        Node::Place(id) => id < net.places().len(),
        Node::Transition(id) => id < net.transitions().len(),
    };
    let mut nodes: Vec<Node> = only.iter().copied().filter(exists).collect();
    nodes.sort_unstable();
    nodes.dedup();
    nodes
}

/// The arcs among the nodes: for each transition its inputs, outputs, tests and inhibitors.
pub(super) fn links(net: &Net, nodes: &[Node]) -> Vec<Link> {
    let numbers: FxHashMap<Node, usize> = nodes.iter().enumerate().map(|(number, &node)| (node, number)).collect();
    let mut links = Vec::new();
    for (own, &node) in nodes.iter().enumerate() {
        let Node::Transition(id) = node else { continue };
        let transition = &net.transitions()[id];
        let kinds = [
            (&transition.inputs, Head::Arrow, false),
            (&transition.outputs, Head::Arrow, true),
            (&transition.tests, Head::Dot, false),
            (&transition.inhibitors, Head::Ring, false),
        ];
        for (arcs, head, is_outward) in kinds {
            links.extend(arcs.iter().filter_map(|arc| {
                let place = *numbers.get(&Node::Place(arc.place))?;
                let (from, to) = if is_outward { (own, place) } else { (place, own) };
                Some(Link { from, to, head, weight: arc.weight })
            }));
        }
    }
    links
}

pub(super) fn shape(net: &Net, node: Node) -> Shape {
    match node {
        Node::Place(id) => Shape::Place { id, tokens: net.initial_marking()[id] },
        Node::Transition(id) => Shape::Transition { id },
    }
}

fn graph(net: &Net, nodes: &[Node], links: &[Link]) -> Graph {
    let vertex = |(&node, name): (&Node, String)| {
        let mut lines = text::lines(&name);
        lines.last_mut().into_iter().for_each(|last| *last += &shape(net, node).suffix());
        match node {
            Node::Place(_) => Vertex::circle(PLACE_RADIUS, Some(Text::new(lines))),
            Node::Transition(_) => {
                Vertex::rectangle(Point::new(TRANSITION_HALF, TRANSITION_HALF), Some(Text::new(lines)))
            }
        }
    };
    let edge = |&Link { from, to, weight, .. }: &Link| Edge {
        from,
        to,
        label: (weight != 1).then(|| Text::new(vec![weight.to_string()])),
    };
    let names = text::shortened(nodes.iter().map(|&node| net.name_of(node)));
    Graph::new(nodes.iter().zip(names).map(vertex).collect(), links.iter().map(edge).collect())
}
