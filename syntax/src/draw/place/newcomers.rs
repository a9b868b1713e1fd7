//! Finds room for new nodes in a picture whose other nodes stay where they are.

use super::clutter::tangles_at;
use crate::draw::geometry::{Point, Rectangle, cheapest, spiral};
use crate::draw::graph::Graph;

/// Only this many of the spots with the shortest arcs have their tangles counted.
const SHORTLIST: usize = 40;

pub(in crate::draw) struct Newcomers<'g> {
    pub graph: &'g Graph,
    /// Whether arcs should run to the right.
    pub is_flow: bool,
    /// How much room a newcomer leaves around the others, where 1 is just enough for a name above each.
    pub berth: f64,
}

impl Newcomers<'_> {
    /// Gives a centre to each vertex that lacks one.
    pub fn place(&self, given: &[Option<Point>]) -> Vec<Point> {
        let mut centres = given.to_vec();
        let new: Vec<usize> = (0..given.len()).filter(|&vertex| given[vertex].is_none()).collect();
        let anchors = |centres: &[Option<Point>], vertex: usize| {
            self.graph.neighbours[vertex].iter().filter(|&&next| centres[next].is_some()).count()
        };
        while let Some(vertex) = new
            .iter()
            .copied()
            .filter(|&vertex| centres[vertex].is_none())
            .rev()
            .max_by_key(|&vertex| anchors(&centres, vertex))
        {
            centres[vertex] = Some(self.spot(&centres, vertex));
        }
        // The first of a chain of newcomers chose without knowing the others.
        for &vertex in new.iter().cycle().take(if new.len() <= 12 { 2 * new.len() } else { 0 }) {
            if self.graph.neighbours[vertex].iter().any(|&next| given[next].is_none()) {
                centres[vertex] = None;
                centres[vertex] = Some(self.spot(&centres, vertex));
            }
        }
        centres.into_iter().flatten().collect()
    }

    fn spot(&self, centres: &[Option<Point>], vertex: usize) -> Point {
        let graph = self.graph;
        let cell =
            |vertex: usize, centre| Rectangle { centre, half: graph.vertices[vertex].cell() * (0.5 * self.berth) };
        let taken: Vec<Rectangle> =
            centres.iter().enumerate().filter_map(|(other, &at)| Some(cell(other, at?))).collect();
        let is_free = |at: &Point| !taken.iter().any(|other| other.overlaps(cell(vertex, *at)));
        let anchors: Vec<Point> = graph.neighbours[vertex].iter().filter_map(|&next| centres[next]).collect();
        if anchors.is_empty() {
            return self.shelf(centres).find(is_free).unwrap_or_default();
        }
        let middle = Point::mean(anchors.iter().copied());
        // Spots lie on a grid through a neighbour, so that a tidy picture stays tidy.
        let half = graph.step * 0.5;
        let cells_away = Point::new((middle.x - anchors[0].x) / half.x, (middle.y - anchors[0].y) / half.y);
        let origin = anchors[0] + cells_away.rounded().scaled(half);
        let grid =
            (-7..=7).flat_map(|y| (-7..=7).map(move |x| origin + Point::new(x.into(), (-y).into()).scaled(half)));
        let mut spots: Vec<(Point, f64)> =
            grid.filter(is_free).map(|at| (at, self.strain(centres, vertex, at))).collect();
        spots.sort_by(|a, b| a.1.total_cmp(&b.1));
        spots.truncate(if graph.links.len() > 400 {
            4
        } else {
            SHORTLIST * if graph.links.len() < 100 { 4 } else { 1 }
        });
        let best = cheapest(spots, |&(at, strain)| strain + 2.0 * tangles_at(graph, centres, vertex, at));
        let far = || spiral(half.y).map(|shift| middle + shift).find(is_free);
        best.map(|((at, _), _)| at).or_else(far).unwrap_or(middle).rounded()
    }

    /// Spots without end for nodes that have no arcs, in rows below the others.
    fn shelf(&self, centres: &[Option<Point>]) -> impl Iterator<Item = Point> {
        let joined = (0..centres.len()).filter(|&vertex| !self.graph.neighbours[vertex].is_empty());
        let joined: Vec<Point> = joined.filter_map(|vertex| centres[vertex]).collect();
        let (step, [low, high]) = (self.graph.step, Rectangle::around(joined.iter().copied()).corners());
        let first = if joined.is_empty() {
            Rectangle::around(centres.iter().flatten().copied()).corners()[0]
        } else {
            Point::new(low.x, high.y + step.y * 1.25)
        };
        let columns = ((high.x - low.x) / step.x).max(5.0) as u32 + 1;
        (0..).map(move |index: u32| first + Point::new((index % columns).into(), (index / columns).into()).scaled(step))
    }

    /// What the vertex's own arcs cost at a point: for being long, askew, or against the flow.
    fn strain(&self, centres: &[Option<Point>], vertex: usize, at: Point) -> f64 {
        let mut total = 0.0;
        for edge in self.graph.edges.iter().filter(|edge| edge.from == vertex || edge.to == vertex) {
            let Some(other) = centres[edge.from + edge.to - vertex] else { continue };
            let forward = if edge.from == vertex { other - at } else { at - other };
            let steps = self.graph.steps(forward);
            total += 0.5 * steps + 0.04 * steps * steps;
            total += if forward.x.abs() < 1.0 || forward.y.abs() < 1.0 { 0.0 } else { 0.2 };
            total += if self.is_flow && forward.x < 1.0 { 0.8 } else { 0.0 };
        }
        total
    }
}
