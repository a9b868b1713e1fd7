//! What the layout sees of a net or of a state graph: shapes, texts and who is joined to whom.

use super::geometry::{Outline, Point, Rectangle};
use super::text::Text;

pub(super) const PLACE_RADIUS: f64 = 17.0;
/// Half the side of a transition.
pub(super) const TRANSITION_HALF: f64 = 13.0;
/// From centre to centre, the shortest arc that has room for its head and a weight.
pub(super) const SHORT_ARC: f64 = 68.0;

pub(super) struct Vertex {
    /// Around the origin.
    pub outline: Outline,
    /// What stands beside it. A state has its text inside, and so none.
    pub name: Option<Text>,
}

pub(super) struct Edge {
    pub from: usize,
    pub to: usize,
    pub label: Option<Text>,
}

pub(super) struct Graph {
    pub vertices: Vec<Vertex>,
    pub edges: Vec<Edge>,
    /// Each pair of different vertices that some edge joins, once, with the lower first.
    pub links: Vec<[usize; 2]>,
    pub neighbours: Vec<Vec<usize>>,
    /// How far apart neighbours stand in a row and in a column, so that most of them have room.
    pub step: Point,
}

impl Vertex {
    pub fn circle(radius: f64, name: Option<Text>) -> Self {
        Self { outline: Outline { core: Rectangle::default(), radius }, name }
    }

    pub fn rectangle(half: Point, name: Option<Text>) -> Self {
        Self { outline: Outline { core: Rectangle { centre: Point::default(), half }, radius: 0.0 }, name }
    }

    /// The width and height of a cell that holds it, with its name above it and nearer to it than to the next cell's node.
    pub fn cell(&self) -> Point {
        let (own, name) = (self.outline.frame().half, self.name.as_ref().map_or(Point::default(), |name| name.half));
        Point::new(2.0 * own.x.max(name.x) + 12.0, 2.0 * (own.y.max(PLACE_RADIUS) + name.y) + 14.0)
    }
}

impl Graph {
    pub fn new(vertices: Vec<Vertex>, edges: Vec<Edge>) -> Self {
        let joining = edges.iter().filter(|edge| edge.from != edge.to);
        let mut links: Vec<[usize; 2]> = joining.map(|edge| [edge.from.min(edge.to), edge.from.max(edge.to)]).collect();
        links.sort_unstable();
        links.dedup();
        let mut neighbours = vec![Vec::new(); vertices.len()];
        for &[a, b] in &links {
            neighbours[a].push(b);
            neighbours[b].push(a);
        }
        let shapes = typical(vertices.iter().map(|vertex| vertex.outline.frame().half * 2.0));
        let labels = typical(edges.iter().filter_map(|edge| Some(edge.label.as_ref()?.half * 2.0)));
        let (cell, bridged) = (typical(vertices.iter().map(Vertex::cell)), shapes + labels + Point::new(28.0, 28.0));
        let even = |length: f64| (length.max(SHORT_ARC) / 4.0).ceil() * 4.0;
        let step = Point::new(even(cell.x.max(bridged.x)), even(cell.y.max(bridged.y)));
        Self { vertices, edges, links, neighbours, step }
    }

    pub fn len(&self) -> usize {
        self.vertices.len()
    }

    pub fn outline(&self, vertex: usize, centre: Point) -> Outline {
        self.vertices[vertex].outline.at(centre)
    }

    /// The length of a vector, in steps.
    pub fn steps(&self, vector: Point) -> f64 {
        Point { x: vector.x / self.step.x, y: vector.y / self.step.y }.length()
    }

    /// The connected parts, each in breadth-first order from its lowest vertex.
    pub fn parts(&self) -> Vec<Vec<usize>> {
        let mut is_seen = vec![false; self.len()];
        let mut parts = Vec::new();
        for first in 0..self.len() {
            if std::mem::replace(&mut is_seen[first], true) {
                continue;
            }
            let (mut part, mut done) = (vec![first], 0);
            while let Some(&vertex) = part.get(done) {
                part.extend(
                    self.neighbours[vertex].iter().filter(|&&next| !std::mem::replace(&mut is_seen[next], true)),
                );
                done += 1;
            }
            parts.push(part);
        }
        parts
    }

    /// The graph of a part, whose vertices are numbered in the order given. It keeps the whole's step.
    pub fn part(&self, members: &[usize]) -> Self {
        let mut numbers = vec![None; self.len()];
        members.iter().enumerate().for_each(|(number, &vertex)| numbers[vertex] = Some(number));
        let vertex =
            |&old: &usize| Vertex { outline: self.vertices[old].outline, name: self.vertices[old].name.clone() };
        let edge = |old: &Edge| Some(Edge { from: numbers[old.from]?, to: numbers[old.to]?, label: old.label.clone() });
        Self {
            step: self.step,
            ..Self::new(members.iter().map(vertex).collect(), self.edges.iter().filter_map(edge).collect())
        }
    }
}

/// The width and the height that four sizes in five stay within.
fn typical(sizes: impl Iterator<Item = Point>) -> Point {
    let (mut widths, mut heights): (Vec<f64>, Vec<f64>) = sizes.map(|size| (size.x, size.y)).unzip();
    let [x, y] = [&mut widths, &mut heights].map(|all| {
        all.sort_by(f64::total_cmp);
        all.get(all.len() * 4 / 5).copied().unwrap_or(0.0)
    });
    Point::new(x, y)
}
