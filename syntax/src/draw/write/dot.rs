use std::slice;

use petrel_net::{Net, Node};
use rustc_hash::FxHashSet;

use super::IsLit;
use crate::SourceMap;
use crate::draw::captions;
use crate::draw::cast::Cast;
use crate::draw::drawing::{Drawing, DrawnNode, Fate, Head, Shape};
use crate::draw::geometry::Point;
use crate::draw::text::{FONT_SIZE, plain};

const POINTS_PER_INCH: f64 = 72.0;
const LIT: &str = "fillcolor=\"#ffd9b3\", color=\"#d55e00\", penwidth=2";

/// A graph with all its positions, which Graphviz's `nop2` engine draws as they are.
pub(super) fn write(drawing: &Drawing, is_lit: IsLit) -> String {
    let mut text = opening(&drawing.name, "layout=nop2;  // Take this line out to have Graphviz lay the graph out.");
    for (node, extent) in drawing.nodes.iter().filter_map(|node| Some((node, node.extent?))) {
        let (id, centre, size) = (node.shape.id(), pair(extent.centre), extent.half * (2.0 / POINTS_PER_INCH));
        let size = format!("width={:.2}, height={:.2}, fixedsize=true", size.x, size.y);
        text += &format!("  {id}_frame [label=\"\", pos=\"{centre}\", {size}, shape=box, color=\"#5b7fa6\"];\n");
    }
    for node in &drawing.nodes {
        text += &format!("  {} [{}];\n", node.shape.id(), placed(node, is_lit(node)));
    }
    for arc in &drawing.arcs {
        let mut curve = arc.curve.clone();
        curve[arc.curve.len() - 1] = arc.tip() - arc.heading() * 9.0;
        let mut style = vec![format!(
            "pos=\"e,{} {}\"",
            pair(arc.tip()),
            curve.into_iter().map(pair).collect::<Vec<_>>().join(" ")
        )];
        style.extend(head(arc.head));
        style.extend(
            arc.label
                .iter()
                .map(|label| format!("label={}, lp=\"{}\"", quoted(&label.lines), pair(label.frame.centre))),
        );
        let [from, to] = [arc.from, arc.to].map(|end| drawing.nodes[end].shape.id());
        text += &format!("  {from} -> {to} [{}];\n", style.join(", "));
    }
    text + "}\n"
}

/// A net that is too large to lay out here.
pub(super) fn unplaced(net: &Net, map: Option<&SourceMap>, cast: &Cast, highlights: &FxHashSet<Node>) -> String {
    let mut text = opening(net.name(), "rankdir=LR;");
    let nodes = Vec::from_iter(cast.nodes());
    let shapes: Vec<Shape> = nodes.iter().map(|&node| captions::shape(net, node)).collect();
    for ((node, &shape), &is_outside) in nodes.iter().zip(&shapes).zip(&cast.is_outside) {
        let label = captions::label(map, *node);
        let name = quoted(&[captions::wording(net.name_of(*node), label) + &shape.suffix()]);
        let is_silent = label == Some("");
        let body = match shape {
            Shape::Place { .. } => format!("fixedsize=true, width=0.45, xlabel={name}, {}", content(shape)),
            _ if is_silent => format!("height=0.3, width=0.3, label=\"\", tooltip={name}"),
            _ => format!("height=0.3, label={name}"),
        };
        let look = look(shape, Marks { is_lit: highlights.contains(node), is_silent, is_outside });
        text += &format!("  {} [{body}, {look}];\n", shape.id());
    }
    for link in &cast.links {
        let style: Vec<String> =
            head(link.head).into_iter().chain((link.weight != 1).then(|| format!("label={}", link.weight))).collect();
        let style = if style.is_empty() { String::new() } else { format!(" [{}]", style.join(", ")) };
        text += &format!("  {} -> {}{style};\n", shapes[link.from].id(), shapes[link.to].id());
    }
    text + "}\n"
}

fn opening(name: &str, setting: &str) -> String {
    let font = format!("[fontname=Helvetica, fontsize={FONT_SIZE}]");
    format!("digraph {} {{\n  {setting}\n  node {font};\n  edge {font};\n", quoted(&[name.to_owned()]))
}

fn placed(node: &DrawnNode, is_lit: bool) -> String {
    let (size, label) = (node.frame.half * (2.0 / POINTS_PER_INCH), quoted(&node.label.lines));
    let name = match node.shape {
        // With `true`, Graphviz would warn wherever its font is wider than the one measured.
        Shape::State { .. } | Shape::Part { .. } => format!("label={label}, fixedsize=shape"),
        _ if node.is_silent => format!("label=\"\", tooltip={}, fixedsize=true", quoted(slice::from_ref(&node.name))),
        shape => {
            format!("{}, xlabel={label}, xlp=\"{}\", fixedsize=true", content(shape), pair(node.label.frame.centre))
        }
    };
    let marks = Marks { is_lit, is_silent: node.is_silent, is_outside: node.is_outside };
    let (centre, look) = (pair(node.frame.centre), look(node.shape, marks));
    format!("{name}, pos=\"{centre}\", width={:.2}, height={:.2}, {look}", size.x, size.y)
}

/// What is inside a place or a transition.
fn content(shape: Shape) -> String {
    match (shape, shape.count()) {
        (_, Some(count)) => format!("label=\"{count}\""),
        (Shape::Place { tokens, .. }, None) => format!("label=\"{}\"", "•".repeat(tokens as usize)),
        _ => "label=\"\"".to_owned(),
    }
}

/// What sets a node apart from others of its shape.
struct Marks {
    is_lit: bool,
    is_silent: bool,
    is_outside: bool,
}

fn look(shape: Shape, Marks { is_lit, is_silent, is_outside }: Marks) -> String {
    let (outline, fill) = match shape {
        Shape::Part { .. } => ("shape=box, style=filled", "fillcolor=\"#e3ecf6\", color=\"#5b7fa6\""),
        Shape::Transition { .. } if is_silent => ("shape=box, style=filled", "fillcolor=black"),
        Shape::Place { .. } => ("shape=circle, style=filled", "fillcolor=white"),
        Shape::Transition { .. } => ("shape=box, style=filled", "fillcolor=gray85"),
        Shape::State { fate: Fate::Dead, .. } => ("shape=box, style=filled", LIT),
        Shape::State { fate: Fate::Terminal, .. } => ("shape=box, style=\"filled,rounded\"", "fillcolor=\"#d6e6f5\""),
        Shape::State { fate: Fate::Open, .. } => ("shape=box, style=\"filled,rounded\"", "fillcolor=white"),
    };
    let start = if matches!(shape, Shape::State { is_start: true, .. }) { ", peripheries=2" } else { "" };
    let outline = if is_outside { outline.replace("=filled", "=\"filled,dashed\"") } else { outline.to_owned() };
    let lit = if is_silent { "fillcolor=black, color=\"#d55e00\", penwidth=3" } else { LIT };
    format!("{outline}, {}{start}", if is_lit { lit } else { fill })
}

fn head(head: Head) -> Option<String> {
    match head {
        Head::Dot => Some("arrowhead=dot".to_owned()),
        Head::Ring => Some("arrowhead=odot".to_owned()),
        Head::Arrow => None,
    }
}

/// Graphviz's y goes up.
fn pair(point: Point) -> String {
    format!("{:.1},{:.1}", point.x, 0.0 - point.y)
}

/// Graphviz reads escapes such as `\N`, and entities such as `&lt;`, inside a label.
fn quoted(lines: &[String]) -> String {
    let escaped = |line: &String| plain(line).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    format!("\"{}\"", lines.iter().map(escaped).collect::<Vec<_>>().join("\\n"))
}
