//! How hard an arrangement is to read, judged as if all arcs were straight. A crossing counts 1.

use crate::draw::geometry::{Point, cross};
use crate::draw::graph::Graph;

/// An arc that has to bend round a node.
const DETOUR: f64 = 1.5;
/// An arc that passes a node nearer than this has to.
const CLEARANCE: f64 = 9.0;

/// Of the whole picture: crossings and detours.
pub(in crate::draw) fn tangles(graph: &Graph, centres: &[Point]) -> f64 {
    let mut total = 0.0;
    for (index, &[a, b]) in graph.links.iter().enumerate() {
        let segment = [centres[a], centres[b]];
        total += graph.links[..index].iter().filter(|&&[c, d]| cross(segment, [centres[c], centres[d]])).count() as f64;
        let others = (0..graph.len()).filter(|&other| other != a && other != b);
        total += DETOUR
            * others.filter(|&other| graph.outline(other, centres[other]).is_grazed(segment, CLEARANCE)).count() as f64;
    }
    total
}

/// Of the whole picture: tangles, and arcs that are longer than they need be.
pub(in crate::draw) fn clutter(graph: &Graph, centres: &[Point]) -> f64 {
    let excess = |&[a, b]: &[usize; 2]| (graph.steps(centres[a] - centres[b]) - 1.5).max(0.0);
    tangles(graph, centres) + 0.3 * graph.links.iter().map(excess).sum::<f64>()
}

/// The tangles that one vertex would take part in at a point, among the vertices that have a centre.
pub(super) fn tangles_at(graph: &Graph, centres: &[Option<Point>], vertex: usize, at: Point) -> f64 {
    let mut total = 0.0;
    let outline = graph.outline(vertex, at);
    let ends = || graph.neighbours[vertex].iter().filter_map(|&next| Some((next, centres[next]?)));
    for &[a, b] in &graph.links {
        if a == vertex || b == vertex {
            continue;
        }
        let (Some(start), Some(end)) = (centres[a], centres[b]) else { continue };
        if outline.is_grazed([start, end], CLEARANCE) {
            total += DETOUR;
        }
        for &next in &graph.neighbours[vertex] {
            if centres[next].is_some_and(|there| cross([at, there], [start, end])) {
                total += 1.0;
            }
        }
    }
    for (next, there) in ends() {
        for (other, centre) in centres.iter().enumerate() {
            let is_in_the_way = |centre| graph.outline(other, centre).is_grazed([at, there], CLEARANCE);
            if other != vertex && other != next && centre.is_some_and(is_in_the_way) {
                total += DETOUR;
            }
        }
    }
    total
}
