use petrel_net::{Net, Node};
use rustc_hash::FxHashSet;

use super::IsLit;
use crate::draw::drawing::{Drawing, DrawnNode, Fate, Head, Shape};
use crate::draw::geometry::Point;
use crate::draw::net;
use crate::draw::text::{FONT_SIZE, plain};

const POINTS_PER_INCH: f64 = 72.0;
const LIT: &str = "fillcolor=\"#ffd9b3\", color=\"#d55e00\", penwidth=2";

/// A graph with all its positions, which Graphviz's `nop2` engine draws as they are.
pub(super) fn write(drawing: &Drawing, is_lit: IsLit) -> String {
    let mut text = opening(&drawing.name, "layout=nop2;  // Take this line out to have Graphviz lay the graph out.");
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
pub(super) fn unplaced(net: &Net, highlights: &FxHashSet<Node>) -> String {
    let mut text = opening(net.name(), "rankdir=LR;");
    let nodes = net::nodes(net, None);
    let shapes: Vec<Shape> = nodes.iter().map(|&node| net::shape(net, node)).collect();
    for (node, &shape) in nodes.iter().zip(&shapes) {
        let name = quoted(&[net.name_of(*node).to_owned() + &shape.suffix()]);
        let body = match shape {
            Shape::Place { .. } => format!("fixedsize=true, width=0.45, xlabel={name}, {}", content(shape)),
            _ => format!("height=0.3, label={name}"),
        };
        text += &format!("  {} [{body}, {}];\n", shape.id(), look(shape, highlights.contains(node)));
    }
    for link in net::links(net, &nodes) {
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
        Shape::State { .. } => format!("label={label}, fixedsize=shape"),
        shape => {
            format!("{}, xlabel={label}, xlp=\"{}\", fixedsize=true", content(shape), pair(node.label.frame.centre))
        }
    };
    let (centre, look) = (pair(node.frame.centre), look(node.shape, is_lit));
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

fn look(shape: Shape, is_lit: bool) -> String {
    let (outline, fill) = match shape {
        Shape::Place { .. } => ("shape=circle, style=filled", "fillcolor=white"),
        Shape::Transition { .. } => ("shape=box, style=filled", "fillcolor=gray85"),
        Shape::State { fate: Fate::Dead, .. } => ("shape=box, style=filled", LIT),
        Shape::State { fate: Fate::Terminal, .. } => ("shape=box, style=\"filled,rounded\"", "fillcolor=\"#d6e6f5\""),
        Shape::State { fate: Fate::Open, .. } => ("shape=box, style=\"filled,rounded\"", "fillcolor=white"),
    };
    let start = if matches!(shape, Shape::State { is_start: true, .. }) { ", peripheries=2" } else { "" };
    format!("{outline}, {}{start}", if is_lit { LIT } else { fill })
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
