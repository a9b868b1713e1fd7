//! Pictures of a net. SVG and TikZ show the same scene; DOT leaves the layout to Graphviz.

mod dot;
mod geometry;
mod placement;
mod scene;
mod svg;
mod tikz;

use petrel_net::{Net, Node, Tokens};

use self::scene::Scene;
use crate::draft::ArcKind;
use crate::words::grouped;
use crate::{WriteError, limits};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Picture {
    Dot,
    Svg,
    Tikz,
}

/// Draws a net, with some nodes lit. It fails where the net is too large to lay out.
pub fn draw(net: &Net, picture: Picture, highlights: &[Node]) -> Result<String, WriteError> {
    let graph = Graph::new(net, highlights);
    match picture {
        Picture::Dot => Ok(dot::write(&graph)),
        _ if graph.vertices.len() > limits::PICTURE_NODES || graph.edges.len() > limits::PICTURE_ARCS => {
            let (nodes, arcs) = (grouped(limits::PICTURE_NODES), grouped(limits::PICTURE_ARCS));
            Err(WriteError(format!(
                "a picture holds at most {nodes} nodes and {arcs} arcs; write DOT and use Graphviz"
            )))
        }
        Picture::Svg => Ok(svg::write(&graph, &Scene::new(&graph))),
        Picture::Tikz => Ok(tikz::write(&graph, &Scene::new(&graph))),
    }
}

/// The places and then the transitions, in one numbering.
struct Graph<'a> {
    name: &'a str,
    vertices: Vec<Vertex<'a>>,
    edges: Vec<Edge>,
}

struct Vertex<'a> {
    /// `p3` or `t0`.
    id: String,
    name: &'a str,
    /// `None` for a transition.
    tokens: Option<Tokens>,
    is_lit: bool,
}

struct Edge {
    from: usize,
    to: usize,
    kind: ArcKind,
    weight: Tokens,
}

impl<'a> Graph<'a> {
    fn new(net: &'a Net, highlights: &[Node]) -> Self {
        let vertex = |id, name, tokens| Vertex { id, name, tokens, is_lit: false };
        let places = net.places().iter().enumerate().map(|(id, p)| vertex(format!("p{id}"), &p.name, Some(p.tokens)));
        let transitions = net.transitions().iter().enumerate().map(|(id, t)| vertex(format!("t{id}"), &t.name, None));
        let mut vertices: Vec<Vertex> = places.chain(transitions).collect();
        let (places, transitions) = vertices.split_at_mut(net.places().len());
        for &node in highlights {
            let vertex = match node {
                Node::Place(id) => places.get_mut(id),
                Node::Transition(id) => transitions.get_mut(id),
            };
            vertex.into_iter().for_each(|vertex| vertex.is_lit = true);
        }
        let mut edges = Vec::new();
        for (own, transition) in (net.places().len()..).zip(net.transitions()) {
            let kinds = [ArcKind::Input, ArcKind::Output, ArcKind::Test, ArcKind::Inhibitor];
            let lists = [&transition.inputs, &transition.outputs, &transition.tests, &transition.inhibitors];
            for (kind, arcs) in kinds.into_iter().zip(lists) {
                edges.extend(arcs.iter().map(|arc| {
                    let (from, to) = if kind == ArcKind::Output { (own, arc.place) } else { (arc.place, own) };
                    Edge { from, to, kind, weight: arc.weight }
                }));
            }
        }
        Self { name: net.name(), vertices, edges }
    }
}

impl Vertex<'_> {
    /// The most tokens that are drawn as dots, and the most whose number fits inside a place.
    const DOTS: Tokens = 5;
    const INSIDE: Tokens = 999;

    /// The name on one line, with the tokens if they do not fit inside.
    fn caption(&self) -> String {
        let name = self.name.replace(char::is_control, " ");
        match self.tokens {
            Some(tokens) if tokens > Self::INSIDE => format!("{name} ({tokens})"),
            _ => name,
        }
    }

    /// What is written inside a place with too many tokens for dots.
    fn count(&self) -> Option<String> {
        let tokens = self.tokens.filter(|&tokens| tokens > Self::DOTS)?;
        Some(if tokens > Self::INSIDE { "...".into() } else { tokens.to_string() })
    }
}
