//! Routes the arcs round the nodes, and finds room for the labels.

use rustc_hash::FxHashMap;

use super::geometry::{Curve, Point, Rectangle};
use super::{Edge, Graph, Vertex, placement};

pub(super) const PLACE_RADIUS: f64 = 10.0;
pub(super) const TRANSITION_HALF: f64 = 7.0;
pub(super) const FONT_SIZE: f64 = 9.0;
/// It grows where names are long.
const SHORT_EDGE: f64 = 50.0;
const LABEL_GAP: f64 = 2.0;

pub(super) struct Scene {
    pub centres: Vec<Point>,
    /// For each vertex, its caption's direction in degrees, and the room that it takes.
    pub captions: Vec<(i32, Rectangle)>,
    pub routes: Vec<Route>,
    pub bounds: Rectangle,
}

pub(super) struct Route {
    /// In degrees to the left of the straight line, at the start.
    pub bend: i32,
    /// From border to border.
    pub curve: Curve,
    /// The room of the weight, unless that is 1.
    pub weight: Option<Rectangle>,
}

impl Scene {
    pub fn new(graph: &Graph) -> Self {
        let widths = graph.vertices.iter().map(|vertex| 2.0 * text_size(&vertex.caption()).x);
        let scale =
            (widths.sum::<f64>() / graph.vertices.len().max(1) as f64 * 1.4).clamp(SHORT_EDGE, 2.0 * SHORT_EDGE);
        let centres: Vec<Point> = placement::place(graph).into_iter().map(|point| point * scale).collect();
        let mut routes = route(graph, &centres);
        let outline = |(vertex, &centre)| Rectangle::square(centre, border(vertex, Point::towards(0.0)).x);
        let mut room = Room { nodes: graph.vertices.iter().zip(&centres).map(outline).collect(), ..Room::default() };
        for [start, end] in routes.iter().flat_map(|route| route.curve.segments()) {
            room.ink.extend([0.0, 0.33, 0.67].map(|part| Rectangle::square(start + (end - start) * part, 1.5)));
        }
        for (edge, route) in graph.edges.iter().zip(&mut routes).filter(|(edge, _)| edge.weight != 1) {
            let (half, left) =
                (text_size(&edge.weight.to_string()), (route.curve.0[3] - route.curve.0[0]).unit().normal());
            let reach = (left.x * half.x).abs() + (left.y * half.y).abs() + 1.0;
            let outward = if route.bend < 0 { -reach } else { reach };
            let sides = [outward, -outward].map(|reach| ((), route.curve.at(0.5) + left * reach));
            route.weight = Some(room.take(half, &sides).1);
        }
        let caption = |(vertex, &centre): (&Vertex, &Point)| {
            let half = text_size(&vertex.caption());
            let mut directions = [90, 270, 0, 180, 45, 135, 315, 225];
            // Of equally free sides, one that faces outwards is best.
            directions.sort_by_key(|&degrees| (Point::towards(degrees.into()).dot(centre) < -1.0, degrees % 90));
            let spots = directions.map(|degrees| {
                let way = Point::towards(degrees.into());
                let anchor = Point::new((way.x * 1.3).round() * half.x, (way.y * 1.3).round() * half.y);
                (degrees, centre + border(vertex, way) + way * LABEL_GAP + anchor)
            });
            room.take(half, &spots)
        };
        let captions = graph.vertices.iter().zip(&centres).map(caption).collect();
        let all = room.nodes.into_iter().chain(room.labels).chain(room.ink).reduce(Rectangle::union);
        let bounds = all.unwrap_or(Rectangle::square(Point::default(), 0.0));
        Self { centres, captions, routes, bounds: Rectangle { half: bounds.half + Point::new(6.0, 6.0), ..bounds } }
    }
}

/// What is on the paper so far.
#[derive(Default)]
struct Room {
    nodes: Vec<Rectangle>,
    labels: Vec<Rectangle>,
    /// Dots along the arcs.
    ink: Vec<Rectangle>,
}

impl Room {
    /// Takes the first of the freest spots.
    fn take<T: Copy>(&mut self, half: Point, spots: &[(T, Point)]) -> (T, Rectangle) {
        let spot = |centre, margin| Rectangle { centre, half: half + margin };
        let (beside_label, beside_ink) = (Point::new(4.0, 3.0), Point::new(1.5, 1.5));
        let reach =
            spots.iter().fold(spot(spots[0].1, beside_label), |all, next| all.union(spot(next.1, beside_label)));
        let [nodes, labels, ink] = [&self.nodes, &self.labels, &self.ink]
            .map(|all| -> Vec<Rectangle> { all.iter().copied().filter(|&taken| reach.touches(taken)).collect() });
        let cost = |&(_, centre): &(T, Point)| {
            let overlap =
                |taken: &[Rectangle], margin| taken.iter().map(|&r| spot(centre, margin).overlap(r)).sum::<f64>();
            let covered: f64 = [&nodes, &labels, &ink].map(|taken| overlap(taken, Point::default())).iter().sum();
            (4.0 * covered + overlap(&labels, beside_label) + overlap(&ink, beside_ink)).round() as u64
        };
        let (tag, centre) = spots.iter().copied().min_by_key(cost).unwrap_or(spots[0]);
        self.labels.push(Rectangle { centre, half });
        (tag, Rectangle { centre, half })
    }
}

/// Half the size of a line of text, guessed from its characters, since the reader's font is not known.
fn text_size(text: &str) -> Point {
    let width = |character: char| match character {
        'i' | 'j' | 'l' | 't' | 'f' | 'r' | '[' | ']' | '(' | ')' | '.' | ' ' => 0.34,
        'm' | 'w' | 'A'..='Z' => 0.76,
        '\u{2e80}'.. => 1.0,
        _ => 0.56,
    };
    Point::new(text.chars().map(width).sum::<f64>() / 2.0, 0.5) * FONT_SIZE
}

/// From a node's centre to its outline, in a direction.
fn border(vertex: &Vertex, way: Point) -> Point {
    way * vertex.tokens.map_or(TRANSITION_HALF / way.x.abs().max(way.y.abs()), |_| PLACE_RADIUS)
}

/// Arcs between the same two nodes fan out, and each bundle bends as little as it must to miss the other nodes.
fn route(graph: &Graph, centres: &[Point]) -> Vec<Route> {
    let ends = |edge: &Edge| (edge.from.min(edge.to), edge.from.max(edge.to));
    let mut bundles = FxHashMap::<_, (i32, i32)>::default();
    graph.edges.iter().for_each(|edge| bundles.entry(ends(edge)).or_default().0 += 1);
    let route = |edge: &Edge| {
        let (low, high) = ends(edge);
        let straight = [centres[low], centres[high]];
        let reach = 0.2 * (straight[1] - straight[0]).length() + 3.0 * PLACE_RADIUS;
        let others = centres.iter().enumerate().filter(|&(node, _)| node != low && node != high);
        let near: Vec<Point> =
            others.map(|(_, &centre)| centre).filter(|c| c.away_from(straight).length() < reach).collect();
        let crowding = |&bend: &i32| {
            let curve = curve(graph, centres, [low, high], bend);
            let segments: Vec<_> = curve.segments().collect();
            let gap = |centre: Point| segments.iter().map(|&s| centre.away_from(s).length()).fold(f64::MAX, f64::min);
            near.iter().map(|&centre| (PLACE_RADIUS + 4.0 - gap(centre)).max(0.0).ceil() as i32).sum::<i32>()
        };
        let detour = [0, 15, -15, 30, -30].into_iter().min_by_key(crowding).unwrap_or(0);
        let (size, taken) = bundles.entry((low, high)).or_default();
        *taken += 1;
        let bend = (detour + 18 * (2 * *taken - *size - 1)) * if edge.from == low { 1 } else { -1 };
        Route { bend, curve: curve(graph, centres, [edge.from, edge.to], bend), weight: None }
    };
    graph.edges.iter().map(route).collect()
}

/// The curve that TikZ draws for `bend left`.
fn curve(graph: &Graph, centres: &[Point], [from, to]: [usize; 2], bend: i32) -> Curve {
    let straight = (centres[to] - centres[from]).unit();
    let (out, back) = (straight.turned(bend.into()), straight.turned((180 - bend).into()));
    let (start, end) =
        (centres[from] + border(&graph.vertices[from], out), centres[to] + border(&graph.vertices[to], back));
    let reach = 0.3915 * (end - start).length();
    Curve([start, start + out * reach, end + back * reach, end])
}
