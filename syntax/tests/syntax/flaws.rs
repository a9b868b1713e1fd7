//! Counts what makes a picture hard to read, with geometry of its own. The benchmark `pictures` shares this file.

use std::collections::HashMap;

use petrel_net::{Net, NetBuilder, Transition};
use petrel_syntax::draw::{Drawing, DrawnNode, Point, Rectangle, Shape};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Flaws {
    pub nodes_on_nodes: usize,
    pub names_on_nodes: usize,
    pub names_on_names: usize,
    /// From edge to edge, or from centre to centre.
    pub names_nearer_another: usize,
    pub names_alike: usize,
    /// Weights that touch a node, a name or another weight.
    pub weights_run_together: usize,
}

/// What a layout avoids where it can.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Blemishes {
    pub names_on_arcs: usize,
    pub arcs_through_nodes: usize,
    pub weights_on_leaders: usize,
}

fn distance(a: Point, b: Point) -> f64 {
    (a.x - b.x).hypot(a.y - b.y)
}

fn gap(a: Rectangle, b: Rectangle) -> f64 {
    let along = |apart: f64, reach: f64| (apart.abs() - reach).max(0.0);
    along(a.centre.x - b.centre.x, a.half.x + b.half.x).hypot(along(a.centre.y - b.centre.y, a.half.y + b.half.y))
}

fn dot(centre: Point) -> Rectangle {
    let mut dot = Rectangle::default();
    dot.centre = centre;
    dot
}

fn gap_to(node: &DrawnNode, frame: Rectangle) -> f64 {
    match node.shape {
        Shape::Place { .. } => gap(dot(node.frame.centre), frame) - node.frame.half.x,
        _ => gap(node.frame, frame),
    }
}

pub fn flaws(drawing: &Drawing) -> Flaws {
    let mut flaws = Flaws::default();
    let nodes = &drawing.nodes;
    for (index, node) in nodes.iter().enumerate() {
        let any_other = |is: &dyn Fn(&DrawnNode) -> bool| {
            usize::from(nodes.iter().enumerate().any(|(other, its)| other != index && is(its)))
        };
        flaws.nodes_on_nodes += any_other(&|other| gap_to(node, other.frame) <= 0.0);
        // A silent transition is drawn without a name.
        if node.is_silent {
            continue;
        }
        flaws.names_alike += any_other(&|other| other.name != node.name && other.label.lines == node.label.lines);
        if node.shape.node().is_none() {
            continue;
        }
        let name = node.label.frame;
        flaws.names_on_nodes += usize::from(nodes.iter().any(|any| gap_to(any, name) <= 0.0));
        flaws.names_on_names += any_other(&|other| gap(other.label.frame, name) <= 0.0);
        flaws.names_nearer_another += any_other(&|other| {
            gap_to(other, name) <= gap_to(node, name)
                || distance(other.frame.centre, name.centre) <= distance(node.frame.centre, name.centre)
        });
    }
    let weights: Vec<Rectangle> = drawing.arcs.iter().filter_map(|arc| Some(arc.label.as_ref()?.frame)).collect();
    for (index, &weight) in weights.iter().enumerate() {
        // In a line, less than a space between two texts joins them.
        let mut spaced = weight;
        spaced.half.x += 4.0;
        let touches_node = nodes.iter().any(|node| {
            gap_to(node, weight) <= 0.0 || node.shape.node().is_some() && gap(node.label.frame, spaced) <= 0.0
        });
        let touches_weight = weights.iter().enumerate().any(|(other, &its)| other != index && gap(its, spaced) <= 0.0);
        flaws.weights_run_together += usize::from(touches_node || touches_weight);
    }
    flaws
}

/// Points along a chain of cubic curves, no more than 2 pixels apart.
fn samples(curve: &[Point]) -> Vec<Point> {
    let mut points = Vec::new();
    for controls in curve.windows(4).step_by(3) {
        let count = (controls.windows(2).map(|pair| distance(pair[0], pair[1])).sum::<f64>() * 0.7) as u32 + 1;
        points.extend((0..=count).map(|index| {
            let (t, s) = (f64::from(index) / f64::from(count), f64::from(count - index) / f64::from(count));
            controls[0] * (s * s * s)
                + controls[1] * (3.0 * s * s * t)
                + controls[2] * (3.0 * s * t * t)
                + controls[3] * (t * t * t)
        }));
    }
    points
}

pub fn blemishes(drawing: &Drawing) -> Blemishes {
    let cell = |x: f64, y: f64| ((x / 64.0).floor() as i64, (y / 64.0).floor() as i64);
    let mut ink = HashMap::<_, Vec<(usize, Point)>>::new();
    for (index, arc) in drawing.arcs.iter().enumerate() {
        samples(&arc.curve)
            .into_iter()
            .for_each(|point| ink.entry(cell(point.x, point.y)).or_default().push((index, point)));
    }
    let near = |Rectangle { centre, half, .. }: Rectangle| {
        let (low, high) = (cell(centre.x - half.x, centre.y - half.y), cell(centre.x + half.x, centre.y + half.y));
        (low.0..=high.0)
            .flat_map(move |x| (low.1..=high.1).map(move |y| (x, y)))
            .filter_map(|cell| ink.get(&cell))
            .flatten()
    };
    let mut is_through = vec![false; drawing.arcs.len()];
    for (index, node) in drawing.nodes.iter().enumerate() {
        for &(arc, point) in near(node.frame) {
            is_through[arc] |=
                ![drawing.arcs[arc].from, drawing.arcs[arc].to].contains(&index) && gap_to(node, dot(point)) <= 0.0;
        }
    }
    let names = drawing.nodes.iter().filter(|node| node.shape.node().is_some()).map(|node| node.label.frame);
    Blemishes {
        names_on_arcs: names.filter(|&name| near(name).any(|&(_, point)| gap(name, dot(point)) <= 0.0)).count(),
        arcs_through_nodes: is_through.into_iter().filter(|&is_through| is_through).count(),
        weights_on_leaders: drawing
            .arcs
            .iter()
            .filter(|arc| arc.label.as_ref().is_some_and(|label| label.leader.is_some()))
            .count(),
    }
}

/// The nodes of the first picture that stand elsewhere in the second.
pub fn moved(before: &Drawing, after: &Drawing) -> usize {
    let is_same = |a: &DrawnNode, b: &DrawnNode| a.shape.node() == b.shape.node() && a.frame == b.frame;
    before.nodes.iter().filter(|node| !after.nodes.iter().any(|other| is_same(node, other))).count()
}

/// The net with one more transition, from one place to another.
pub fn with_transition(net: &Net, from: usize, to: usize) -> Net {
    let mut builder = NetBuilder::default();
    net.places().iter().for_each(|place| _ = builder.place(&place.name, place.tokens));
    net.transitions().iter().for_each(|transition| _ = builder.transition(transition.clone()));
    builder.transition(Transition::new("newcomer").input(from, 1).output(to, 1));
    builder.build().expect("one more transition breaks no net")
}
