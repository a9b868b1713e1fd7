//! The picture of a net.

use petrel_net::{Net, Node};

use super::arrangement::{Arrangement, Hold, Style, key};
use super::captions::{Caption, captions};
use super::cast::{Cast, Item, Link};
use super::drawing::{Drawing, DrawnArc, DrawnNode, Shape};
use super::geometry::Point;
use super::graph::{Edge, Graph};
use super::keep::Subject;
use super::nest::{Nest, Nested};
use super::place::FARTHEST;
use super::scene::Housed;
use super::text::{Anchor, Label, Text};
use crate::words::grouped;
use crate::{SourceMap, WriteError, limits};

/// What a layout takes into account beside the net.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LayoutOptions<'a> {
    /// The net's source, for its labels, its parts and the positions that it saves.
    pub map: Option<&'a SourceMap>,
    /// The nodes to draw, if not all. It has no effect beside either of the next two.
    pub only: Option<Vec<Node>>,
    /// One of the map's parts, to draw alone with the nodes that it touches.
    pub part: Option<usize>,
    /// Draws the map's parts as boxes, of which these are open and the others closed.
    pub open_parts: Option<Vec<usize>>,
    /// That of the last picture, whose nodes then stay where they are.
    pub earlier: Arrangement,
    /// Nodes to pin at a point of the last picture, or to set free.
    pub pins: Vec<(Node, Option<Point>)>,
    /// The same for the boxes of parts.
    pub part_pins: Vec<(usize, Option<Point>)>,
}

/// A net's picture, and what the next one needs to stay like it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Layout {
    pub drawing: Drawing,
    pub style: Style,
    pub arrangement: Arrangement,
}

/// Lays a net out. The same net and options always give the same picture. It fails where there is too much to draw.
pub fn lay_out(net: &Net, options: &LayoutOptions) -> Result<Layout, WriteError> {
    let cast = match options.map.filter(|_| options.part.is_some() || options.open_parts.is_some()) {
        Some(map) => Cast::of_parts(net, map, options.part, options.open_parts.as_deref()),
        None => Cast::flat(net, options.only.as_deref()),
    };
    let nodes = cast.nodes().count();
    if nodes.max(cast.items.len() - nodes) > limits::PICTURE_NODES || cast.links.len() > limits::PICTURE_ARCS {
        let (nodes, arcs) = (grouped(limits::PICTURE_NODES), grouped(limits::PICTURE_ARCS));
        return Err(WriteError(format!(
            "a picture holds at most {nodes} nodes and {arcs} arcs; write DOT and use Graphviz"
        )));
    }
    let captions = captions(net, options.map, &cast);
    let edge = |&Link { from, to, weight, .. }: &Link| Edge {
        from,
        to,
        label: (weight != 1).then(|| Text::new(vec![weight.to_string()])),
    };
    let graph = Graph::new(captions.iter().map(Caption::vertex).collect(), cast.links.iter().map(edge).collect());
    let (housed, Nested { frames, is_pinned, arrangement, .. }) = if nodes < cast.items.len() {
        in_boxes(&cast, &captions, &graph, options)
    } else {
        side_by_side(net, &cast, &graph, options)
    };
    let scene = housed.scene_with_frames(&Vec::from_iter(frames.iter().flatten().copied()));

    let drawn_node = |(item, (caption, beside)): (usize, (Caption, Option<Label>))| DrawnNode {
        shape: caption.shape,
        frame: scene.outlines[item].frame(),
        label: beside.unwrap_or_else(|| caption.text.label(scene.outlines[item].centre(), Anchor::Middle)),
        name: caption.name,
        is_pinned: is_pinned[item],
        is_silent: caption.is_silent,
        is_outside: cast.is_outside[item],
        extent: frames[item],
    };
    let drawn_arc = |((link, curve), label): ((&Link, _), _)| DrawnArc {
        from: link.from,
        to: link.to,
        head: link.head,
        curve,
        label,
    };
    let alone = options.part.and_then(|part| options.map?.parts.get(part));
    let drawing = Drawing {
        name: alone.map_or(net.name(), |part| &part.name).to_owned(),
        nodes: captions.into_iter().zip(scene.names).enumerate().map(drawn_node).collect(),
        arcs: cast.links.iter().zip(scene.curves).zip(scene.weights).map(drawn_arc).collect(),
        bounds: scene.bounds,
    };
    Ok(Layout { drawing, style: arrangement.style.unwrap_or(Style::Rings), arrangement })
}

/// For a cast of nodes alone.
fn side_by_side<'g>(net: &Net, cast: &Cast, graph: &'g Graph, options: &LayoutOptions) -> (Housed<'g>, Nested) {
    let source = |node: Node| match node {
        Node::Place(id) => options.map?.places.get(id),
        Node::Transition(id) => options.map?.transitions.get(id),
    };
    let subject = Subject {
        graph,
        keys: cast.nodes().map(|node| key(net.name_of(node), matches!(node, Node::Place(_)))).collect(),
        saved: cast.nodes().map(|node| source(node)?.position).collect(),
        is_partial: options.part.is_none() && graph.len() < net.places().len() + net.transitions().len(),
        pins: pins(cast, options),
    };
    let (housed, arrangement) = subject.arrange(&options.earlier);
    let is_pinned = arrangement.spots[..graph.len()].iter().map(|spot| spot.hold == Hold::Pinned).collect();
    let nested = Nested { centres: housed.centres(), frames: vec![None; graph.len()], is_pinned, arrangement };
    (housed, nested)
}

fn in_boxes<'g>(cast: &Cast, captions: &[Caption], graph: &'g Graph, options: &LayoutOptions) -> (Housed<'g>, Nested) {
    let keys = |caption: &Caption| {
        [&caption.own_name, &caption.name].map(|name| key(name, matches!(caption.shape, Shape::Place { .. })))
    };
    let closed = captions.iter().map(|caption| caption.closed).collect();
    let nest = Nest { cast, graph, closed, keys: captions.iter().map(keys).collect() };
    let nested = nest.arrange(&options.earlier, &pins(cast, options));
    // A title must stay in the corner of its frame.
    (Housed::new(graph, &nested.centres, &|item| u8::from(cast.is_open[item])), nested)
}

/// By position in the cast.
fn pins(cast: &Cast, options: &LayoutOptions) -> Vec<(usize, Option<Point>)> {
    let on_the_page = |at: Point| at.x.abs() <= FARTHEST && at.y.abs() <= FARTHEST;
    let nodes = options.pins.iter().map(|&(node, at)| (Item::Node(node), at));
    let all = nodes.chain(options.part_pins.iter().map(|&(part, at)| (Item::Part(part), at)));
    let placed =
        |(item, at): (Item, Option<Point>)| Some((cast.items.binary_search(&item).ok()?, at.map(Point::rounded)));
    all.filter(|(_, at)| at.is_none_or(on_the_page)).filter_map(placed).collect()
}
