//! Leads the arcs from node to node: straight where they can, and else by the bow or the lane that disturbs least.
//!
//! Routes depend on nothing but the centres and the names, so a picture is the same however its nodes came to be there.

use std::collections::BTreeMap;

use super::ink::pieces;
use crate::draw::geometry::{Outline, Point, Rectangle, Segment, cheapest, cross};
use crate::draw::graph::Graph;

/// What a route pays for each thing in its way. Being 40 pixels longer costs 1.
const THROUGH_NODE: f64 = 40.0;
const PAST_NODE: f64 = 5.0;
const THROUGH_NAME: f64 = 6.0;
const ALONG_ARC: f64 = 4.0;
const ACROSS_ARC: f64 = 1.5;
const BENDING: f64 = 1.6;
/// With more arcs than this, crossings are too many to be worth counting.
const MOST_TO_COMPARE: usize = 260;
/// Between the middles of two arcs that join the same nodes.
const TWIN_GAP: f64 = 16.0;

/// The course of an arc between the centres of its ends.
#[derive(Clone, Copy, PartialEq)]
enum Course {
    /// One arch, whose middle is this far beside the straight line.
    Bow(f64),
    /// By two rounded corners.
    Lane(Point, Point),
}

/// The arcs between two vertices, which take one course side by side.
struct Bundle {
    ends: [usize; 2],
    edges: Vec<usize>,
    course: Course,
    pieces: Vec<Segment>,
    frame: Rectangle,
}

pub(super) struct Routes<'g> {
    graph: &'g Graph,
    outlines: Vec<Outline>,
    bundles: Vec<Bundle>,
}

impl<'g> Routes<'g> {
    /// Routes that keep off the nodes.
    pub fn new(graph: &'g Graph, outlines: &[Outline]) -> Self {
        let mut grouped = BTreeMap::<[usize; 2], Vec<usize>>::new();
        for (index, edge) in graph.edges.iter().enumerate().filter(|(_, edge)| edge.from != edge.to) {
            grouped.entry([edge.from.min(edge.to), edge.from.max(edge.to)]).or_default().push(index);
        }
        let bundle = |(ends, edges)| Bundle {
            ends,
            edges,
            course: Course::Bow(0.0),
            pieces: Vec::new(),
            frame: Rectangle::default(),
        };
        let mut routes =
            Self { graph, outlines: outlines.to_vec(), bundles: grouped.into_iter().map(bundle).collect() };
        (0..routes.bundles.len()).for_each(|index| routes.take(index, Course::Bow(0.0)));
        routes.avoid(&[]);
        routes
    }

    /// Looks for a better course for each arc that runs through a node or a name.
    pub fn avoid(&mut self, names: &[Rectangle]) {
        for index in 0..self.bundles.len() {
            let bundle = &self.bundles[index];
            let in_reach = Obstacles::new(self, index, bundle.frame.grown(12.0, 12.0), names, false);
            if in_reach.cost(&bundle.pieces, f64::MAX) == 0.0 {
                continue;
            }
            let [start, end] = bundle.ends.map(|vertex| self.outlines[vertex].centre());
            let (courses, reach) = courses(start, end, self.bundles.len() <= MOST_TO_COMPARE);
            let region = Rectangle::around([start, end]).grown(reach, reach);
            let obstacles = Obstacles::new(self, index, region, names, self.bundles.len() <= MOST_TO_COMPARE);
            let (mut least, direct) = (f64::MAX, (end - start).length());
            let best = cheapest(std::iter::once(bundle.course).chain(courses), |&course| {
                let (bending, detour) = match course {
                    Course::Bow(0.0) => (0.0, 0.0),
                    Course::Bow(height) => (BENDING + 2.0 * height.abs() / direct, 2.7 * height * height / direct),
                    Course::Lane(a, b) => {
                        (BENDING + 0.6, (a - start).length() + (b - a).length() + (end - b).length() - direct)
                    }
                };
                let mut cost = bending + detour / 40.0;
                if cost < least {
                    cost += obstacles.cost(&self.pieces_on(bundle, course), least - cost);
                }
                least = least.min(cost);
                cost
            });
            self.take(index, best.map_or(Course::Bow(0.0), |(course, _)| course));
        }
    }

    /// For each edge, a chain of cubic Bézier curves from rim to rim.
    pub fn curves(&self) -> Vec<Vec<Point>> {
        let mut curves = vec![Vec::new(); self.graph.edges.len()];
        for bundle in &self.bundles {
            for (position, &edge) in bundle.edges.iter().enumerate() {
                curves[edge] = self.curve(bundle, bundle.course, position);
                if self.graph.edges[edge].from != bundle.ends[0] {
                    curves[edge].reverse();
                }
            }
        }
        for (edge, curve) in self.graph.edges.iter().zip(&mut curves).filter(|(edge, _)| edge.from == edge.to) {
            *curve = self.own_loop(edge.from);
        }
        curves
    }

    fn take(&mut self, index: usize, course: Course) {
        let pieces = self.pieces_on(&self.bundles[index], course);
        let bundle = &mut self.bundles[index];
        (bundle.course, bundle.frame, bundle.pieces) =
            (course, Rectangle::around(pieces.iter().flatten().copied()), pieces);
    }

    fn pieces_on(&self, bundle: &Bundle, course: Course) -> Vec<Segment> {
        (0..bundle.edges.len()).flat_map(|position| pieces(&self.curve(bundle, course, position))).collect()
    }

    fn curve(&self, bundle: &Bundle, course: Course, position: usize) -> Vec<Point> {
        let [from, to] = bundle.ends.map(|vertex| self.outlines[vertex]);
        let across = (to.centre() - from.centre()).unit().normal();
        let aside = (position as f64 - (bundle.edges.len() - 1) as f64 / 2.0) * TWIN_GAP;
        let rim = |outline: Outline, towards: Point| outline.rim((towards - outline.centre()).unit());
        match course {
            Course::Bow(height) => {
                let corner = (from.centre() + to.centre()) * 0.5 + across * (2.0 * height + 1.6 * aside);
                let (start, end) = (rim(from, corner), rim(to, corner));
                // Between boxes of unlike sizes, the middle of the centres may lie inside one of them.
                let corner = (start + end) * 0.5 + across * (corner - (start + end) * 0.5).dot(across);
                [vec![start], round(start, corner, end).to_vec()].concat()
            }
            Course::Lane(first, second) => {
                let (first, second) = (first + across * aside, second + across * aside);
                let (start, end) = (rim(from, first), rim(to, second));
                let along = (second - first).unit() * ((second - first).length() / 2.0).min(60.0);
                let (join, leave) = (first + along, second - along);
                let parts =
                    [round(start, first, join), round(join, (join + leave) * 0.5, leave), round(leave, second, end)];
                [&[start], parts.as_flattened()].concat()
            }
        }
    }

    /// An edge from a vertex to itself goes on the side that the fewest arcs leave by.
    fn own_loop(&self, vertex: usize) -> Vec<Point> {
        let own = self.outlines[vertex];
        let crowding = |&way: &Point| {
            let frame = Rectangle { centre: own.rim(way) + way * 22.0, half: Point::new(22.0, 20.0) };
            let arcs =
                self.bundles.iter().filter(|bundle| bundle.pieces.iter().any(|&piece| frame.meets(piece))).count();
            (arcs + 3 * self.outlines.iter().filter(|other| other.frame().overlaps(frame.grown(-2.0, -2.0))).count())
                as f64
        };
        let ways = [(1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0)].map(|(x, y)| Point::new(x, y));
        let way = cheapest(ways, crowding).map_or(ways[0], |(way, _)| way);
        let (foot, across) = (own.rim(way), way.normal());
        vec![
            foot - across * 6.0,
            foot - across * 24.0 + way * 36.0,
            foot + across * 24.0 + way * 36.0,
            foot + across * 6.0,
        ]
    }
}

/// The two controls and the end of the cubic curve that rounds a corner.
fn round(start: Point, corner: Point, end: Point) -> [Point; 3] {
    [start + (corner - start) * (2.0 / 3.0), end + (corner - end) * (2.0 / 3.0), end]
}

/// The courses to try, the gentlest first, and how far they stray from the box around the ends.
fn courses(start: Point, end: Point, is_thorough: bool) -> (Vec<Course>, f64) {
    let (length, apart) = ((end - start).length(), end - start);
    let heights: &[f64] =
        if is_thorough { &[7.0, 14.0, 22.0, 32.0, 44.0, 58.0, 76.0, 100.0] } else { &[14.0, 32.0, 58.0] };
    let heights = heights.iter().filter(|&&height| height < length * 0.42);
    let mut courses: Vec<Course> =
        std::iter::once(0.0).chain(heights.flat_map(|&height| [-height, height])).map(Course::Bow).collect();
    let offsets: &[f64] = if is_thorough { &[0.0, 34.0, 52.0, 70.0, 104.0, 138.0] } else { &[0.0, 34.0] };
    // A lane runs level or upright, as the rows and columns of a flow do.
    let along = if apart.x.abs() >= apart.y.abs() {
        Point::new(apart.x.signum(), 0.0)
    } else {
        Point::new(0.0, apart.y.signum())
    };
    if apart.dot(along) > 170.0 {
        let (across, lead) = (along.normal(), along * 52.0);
        let [low, high] = [start.dot(across).min(end.dot(across)), start.dot(across).max(end.dot(across))];
        let outside = offsets.iter().flat_map(|offset| [low - offset, high + offset]);
        let inside = [0.5, 0.25, 0.75]
            .into_iter()
            .filter(|_| is_thorough && high - low > 60.0)
            .map(|part| low + (high - low) * part);
        let on = |point: Point, lane: f64| point + across * (lane - point.dot(across));
        courses.extend(outside.chain(inside).map(|lane| Course::Lane(on(start + lead, lane), on(end - lead, lane))));
    }
    (courses, if is_thorough { 150.0 } else { 75.0 })
}

/// What one bundle may meet in a region.
struct Obstacles<'r> {
    nodes: Vec<Outline>,
    names: Vec<Rectangle>,
    arcs: Vec<&'r Bundle>,
}

impl<'r> Obstacles<'r> {
    fn new(routes: &'r Routes, own: usize, region: Rectangle, names: &[Rectangle], with_arcs: bool) -> Self {
        let ends = routes.bundles[own].ends;
        let nodes = routes
            .outlines
            .iter()
            .enumerate()
            .filter(|(vertex, outline)| !ends.contains(vertex) && outline.frame().overlaps(region));
        let arcs =
            routes.bundles.iter().filter(|other| with_arcs && other.ends != ends && other.frame.overlaps(region));
        Self {
            nodes: nodes.map(|(_, &outline)| outline).collect(),
            names: names.iter().filter(|name| name.overlaps(region)).map(|name| name.grown(1.5, 0.5)).collect(),
            arcs: arcs.collect(),
        }
    }

    /// It stops counting once the cost is past a limit.
    fn cost(&self, pieces: &[Segment], limit: f64) -> f64 {
        let frame = Rectangle::around(pieces.iter().flatten().copied()).grown(9.0, 9.0);
        let mut total = 0.0;
        for node in self.nodes.iter().filter(|node| node.frame().overlaps(frame)) {
            let grazes = |margin: f64| pieces.iter().any(|&piece| node.is_grazed(piece, margin));
            if grazes(8.0) {
                total += if grazes(2.0) { THROUGH_NODE } else { PAST_NODE };
                if total > limit {
                    return total;
                }
            }
        }
        let is_hit = |name: &&Rectangle| name.overlaps(frame) && pieces.iter().any(|&piece| name.meets(piece));
        total += THROUGH_NAME * self.names.iter().filter(is_hit).count() as f64;
        for other in self.arcs.iter().filter(|other| other.frame.grown(1.0, 1.0).overlaps(frame)) {
            if total > limit {
                break;
            }
            let (mut crosses, mut follows) = (false, false);
            for &piece in pieces.iter().filter(|&&piece| other.frame.grown(5.0, 5.0).meets(piece)) {
                for &theirs in &other.pieces {
                    crosses |= cross(piece, theirs);
                    follows |= runs_along(piece, theirs) || runs_along(theirs, piece);
                }
            }
            total += if follows {
                ALONG_ARC
            } else if crosses {
                ACROSS_ARC
            } else {
                0.0
            };
        }
        total
    }
}

/// Whether a piece lies so close along another that the two would read as one.
fn runs_along([start, end]: Segment, other: Segment) -> bool {
    let is_close = |part: f64| {
        let away = (start + (end - start) * part).away_from(other);
        away.dot(away) < 25.0
    };
    is_close(0.5) && (end - start).length() > 20.0 && (is_close(0.1) || is_close(0.9))
}
