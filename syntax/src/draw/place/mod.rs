//! Where the nodes go.

mod clutter;
mod grid;
mod layers;
mod newcomers;
mod ranks;
mod rings;
mod rows;
pub(super) mod saved;

pub(super) use self::clutter::clutter;
use self::layers::Direction;
pub(super) use self::newcomers::Newcomers;
use super::geometry::{Point, Rectangle};
use super::graph::Graph;

/// No node is further from the origin along either axis, so that sums of coordinates stay exact enough.
pub(super) const FARTHEST: f64 = 1e7;

/// From left to right.
pub(super) fn in_flow(graph: &Graph) -> Vec<Point> {
    by_parts(graph, |part| layers::place(part, &ranks::ranks(part), Direction::Right))
}

/// With cycles as rings.
pub(super) fn in_rings(graph: &Graph) -> Vec<Point> {
    by_parts(graph, rings::place)
}

/// From the top down, each vertex in the row that is given for it.
pub(super) fn in_levels(graph: &Graph, levels: &[usize]) -> Vec<Point> {
    layers::place(graph, levels, Direction::Down)
}

/// Lays out each connected part alone, and sets the parts in rows like the words of a text, the largest first.
fn by_parts(graph: &Graph, place: impl Fn(&Graph) -> Vec<Point>) -> Vec<Point> {
    let mut centres = vec![Point::default(); graph.len()];
    let mut parts = graph.parts();
    parts.sort_by_key(|members| std::cmp::Reverse(members.len()));
    let mut frames = Vec::new();
    for members in &mut parts {
        members.sort_unstable();
        if members.len() > 1 {
            members.iter().zip(place(&graph.part(members))).for_each(|(&vertex, centre)| centres[vertex] = centre);
        }
        let margin = if members.len() > 1 { 0.75 } else { 0.55 };
        let cell =
            |&vertex: &usize| Rectangle { centre: centres[vertex], half: graph.vertices[vertex].cell() * margin };
        frames.push(Rectangle::around(members.iter().flat_map(|vertex| cell(vertex).corners())));
    }
    let area: f64 = frames.iter().map(|frame| 4.0 * frame.half.x * frame.half.y).sum();
    let width = frames.iter().map(|frame| 2.0 * frame.half.x).fold((2.0 * area).sqrt().max(400.0), f64::max);
    let (mut corner, mut bottom) = (Point::default(), 0.0_f64);
    for (members, frame) in parts.iter().zip(frames) {
        if corner.x + 2.0 * frame.half.x > width {
            corner = Point::new(0.0, bottom);
        }
        let shift = (corner - frame.corners()[0]).rounded();
        members.iter().for_each(|&vertex| centres[vertex] = centres[vertex] + shift);
        bottom = bottom.max(corner.y + 2.0 * frame.half.y);
        corner.x += 2.0 * frame.half.x;
    }
    centres
}
