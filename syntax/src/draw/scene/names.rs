//! Puts each name beside its node.
//!
//! Three rules always hold: a name covers no node and no other name, and it is nearer to its own node than to any
//! other, both from edge to edge and from centre to centre. A node whose name cannot keep them is moved to the nearest
//! point where it can. Within the rules, names keep off the arcs.

use super::ink::Ink;
use crate::draw::geometry::{Outline, Point, Rectangle, spiral};
use crate::draw::graph::Graph;
use crate::draw::text::{Anchor, Label};

/// From a node to its name. Only a name that would lie on an arc takes a wider one.
const GAPS: [f64; 3] = [4.0, 10.0, 18.0];
/// Every other node is at least this much further from a name than its own.
const LEAD: f64 = 5.0;
/// The least gap between two nodes.
const NODE_GAP: f64 = 10.0;
/// The cost of lying on an arc. Matters of taste cost about 1.
const ON_ARC: f64 = 12.0;

/// A direction from the node, the side of the name that faces it, and how much taste objects.
const SIDES: [(Point, Point, f64); 20] = {
    const fn side(way: (f64, f64), shift: (f64, f64), cost: f64) -> (Point, Point, f64) {
        (Point::new(way.0, way.1), Point::new(shift.0, shift.1), cost)
    }
    let (low, half, high) = (0.383, std::f64::consts::FRAC_1_SQRT_2, 0.924);
    [
        side((0.0, -1.0), (0.0, -1.0), 0.0),
        side((0.0, 1.0), (0.0, 1.0), 0.1),
        side((1.0, 0.0), (1.0, 0.0), 0.3),
        side((-1.0, 0.0), (-1.0, 0.0), 0.3),
        side((half, -half), (1.0, -1.0), 0.9),
        side((-half, -half), (-1.0, -1.0), 0.9),
        side((half, half), (1.0, 1.0), 1.0),
        side((-half, half), (-1.0, 1.0), 1.0),
        side((0.0, -1.0), (0.6, -1.0), 1.2),
        side((0.0, -1.0), (-0.6, -1.0), 1.2),
        side((0.0, 1.0), (0.6, 1.0), 1.3),
        side((0.0, 1.0), (-0.6, 1.0), 1.3),
        side((low, -high), (1.0, -1.0), 1.3),
        side((-low, -high), (-1.0, -1.0), 1.3),
        side((low, high), (1.0, 1.0), 1.4),
        side((-low, high), (-1.0, 1.0), 1.4),
        side((high, -low), (1.0, -0.7), 1.3),
        side((-high, -low), (-1.0, -0.7), 1.3),
        side((high, low), (1.0, 0.7), 1.4),
        side((-high, low), (-1.0, 0.7), 1.4),
    ]
};

/// Where a name could stand.
#[derive(Clone, Copy)]
struct Spot {
    frame: Rectangle,
    anchor: Anchor,
    /// From its own node.
    gap: f64,
    cost: f64,
}

pub(super) struct Names<'g> {
    graph: &'g Graph,
    pub outlines: Vec<Outline>,
    chosen: Vec<Option<Spot>>,
}

impl<'g> Names<'g> {
    /// Gives as many names a spot as it can, without moving a node or looking at the arcs.
    pub fn new(graph: &'g Graph, centres: &[Point]) -> Self {
        let outlines = centres.iter().enumerate().map(|(vertex, &centre)| graph.outline(vertex, centre)).collect();
        let mut names = Self { graph, outlines, chosen: vec![None; graph.len()] };
        let spots: Vec<Vec<Spot>> = (0..graph.len()).map(|vertex| names.spots(vertex, &GAPS[..1])).collect();
        let mut order: Vec<usize> = (0..graph.len()).collect();
        order.sort_by_key(|&vertex| spots[vertex].len());
        order.into_iter().for_each(|vertex| names.choose(vertex, &spots));
        names
    }

    /// The vertices that have no spot for their name, or lie on another that ranks as high.
    pub fn homeless(&self, rank: &dyn Fn(usize) -> u8) -> Vec<usize> {
        let count = self.graph.len();
        let yields = |own: usize, other: usize| (rank(own), other) < (rank(other), own);
        let lies_on_another = |own: usize| {
            (0..count).any(|other| yields(own, other) && collide(self.outlines[own], self.outlines[other]))
        };
        let colliding: Vec<usize> = (0..count).filter(|&own| lies_on_another(own)).collect();
        if !colliding.is_empty() {
            // The names that these crowd out may well fit once they have left.
            return colliding;
        }
        self.nameless().collect()
    }

    pub fn nameless(&self) -> impl Iterator<Item = usize> {
        (0..self.graph.len()).filter(|&own| self.chosen[own].is_none() && self.graph.vertices[own].name.is_some())
    }

    /// Moves a node to the nearest point where it and its name keep the rules, and break none for the others.
    pub fn rehouse(&mut self, vertex: usize) {
        let home = self.outlines[vertex];
        self.chosen[vertex] = None;
        for shift in std::iter::once(Point::default()).chain(spiral(8.0)) {
            let outline = home.at(home.centre() + shift);
            let is_in_the_way = |other: usize| {
                collide(outline, self.outlines[other])
                    || self.chosen[other].is_some_and(|spot| !is_clear(&spot, self.outlines[other], outline))
            };
            if (0..self.graph.len()).any(|other| other != vertex && is_in_the_way(other)) {
                continue;
            }
            self.outlines[vertex] = outline;
            let spots = self.spots(vertex, &GAPS[..1]);
            self.chosen[vertex] = spots.into_iter().find(|spot| self.blockers(vertex, spot).next().is_none());
            if self.chosen[vertex].is_some() || self.graph.vertices[vertex].name.is_none() {
                return;
            }
        }
    }

    /// Moves names to where they lie on the fewest arcs.
    pub fn avoid(&mut self, ink: &Ink) {
        let mut spots: Vec<Vec<Spot>> = (0..self.graph.len()).map(|vertex| self.spots(vertex, &GAPS)).collect();
        let nodes = Rectangle::around(self.outlines.iter().flat_map(|outline| outline.frame().corners()));
        for (vertex, spots) in spots.iter_mut().enumerate() {
            let centre = self.outlines[vertex].centre();
            let near =
                ink.within(Rectangle::around(spots.iter().flat_map(|spot| spot.frame.grown(5.0, 5.0).corners())));
            let inward = Point::mean(
                self.graph.neighbours[vertex].iter().map(|&next| (self.outlines[next].centre() - centre).unit()),
            );
            for spot in &mut *spots {
                let (touched, neared) =
                    (near.arcs_in(spot.frame.grown(1.0, 0.0)), near.arcs_in(spot.frame.grown(5.0, 3.0)));
                spot.cost += ON_ARC * (touched as f64).sqrt() + 1.5 * neared.min(2) as f64;
                spot.cost += 0.4 * inward.dot((spot.frame.centre - centre).unit());
                // A name that widens the picture makes all of it smaller on a slide or beside the text.
                let overhang = (spot.frame.centre.x - nodes.centre.x).abs() + spot.frame.half.x - nodes.half.x;
                spot.cost += 0.03 * overhang.clamp(0.0, 60.0);
            }
            spots.sort_by(|a, b| a.cost.total_cmp(&b.cost));
            let here = self.chosen[vertex].map(|spot| spot.frame);
            self.chosen[vertex] = spots.iter().find(|spot| Some(spot.frame) == here).copied().or(self.chosen[vertex]);
        }
        for vertex in (0..2).flat_map(|_| 0..self.graph.len()) {
            self.choose(vertex, &spots);
        }
    }

    pub fn frames(&self) -> Vec<Rectangle> {
        self.chosen.iter().flatten().map(|spot| spot.frame).collect()
    }

    pub fn labels(&self) -> Vec<Option<Label>> {
        let named = self.graph.vertices.iter().zip(&self.chosen);
        named
            .map(|(vertex, spot)| Some(vertex.name.as_ref()?.label(spot.as_ref()?.frame.centre, spot.as_ref()?.anchor)))
            .collect()
    }

    /// The spots that keep the rules towards all nodes.
    fn spots(&self, vertex: usize, gaps: &[f64]) -> Vec<Spot> {
        let Some(name) = &self.graph.vertices[vertex].name else { return Vec::new() };
        let own = self.outlines[vertex];
        // A node that is further from the centre of a name than its own can be is no rival.
        let reach = 2.0 * (name.half.length() + own.frame().half.length() + GAPS[2]) + LEAD;
        let is_near = |&(other, outline): &(usize, &Outline)| {
            other != vertex && outline.frame().overlaps(own.core.grown(reach, reach))
        };
        let near: Vec<Outline> =
            self.outlines.iter().enumerate().filter(is_near).map(|(_, &outline)| outline).collect();
        let mut spots = Vec::new();
        for (&gap, (way, shift, taste)) in gaps.iter().flat_map(|gap| SIDES.map(|side| (gap, side))) {
            let frame = Rectangle { centre: own.rim(way) + way * gap + name.half.scaled(shift), half: name.half };
            let anchor = if shift.x == 1.0 {
                Anchor::Start
            } else if shift.x == -1.0 {
                Anchor::End
            } else {
                Anchor::Middle
            };
            let mut spot = Spot { frame, anchor, gap: own.gap(frame), cost: taste + (gap - GAPS[0]) * 0.3 };
            if spot.gap > 0.5 && near.iter().all(|&other| is_clear(&spot, own, other)) {
                let rival = near.iter().map(|other| other.gap(frame)).fold(f64::MAX, f64::min);
                spot.cost += (spot.gap + 16.0 - rival).max(0.0) * 0.25;
                spots.push(spot);
            }
        }
        spots.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        spots
    }

    /// The other vertices whose names are in the way of a spot.
    fn blockers(&self, vertex: usize, spot: &Spot) -> impl Iterator<Item = usize> {
        let frame = spot.frame.grown(8.0, 1.0);
        let blocks = move |&(other, taken): &(usize, &Option<Spot>)| {
            other != vertex && taken.is_some_and(|taken| taken.frame.overlaps(frame))
        };
        self.chosen.iter().enumerate().filter(blocks).map(|(other, _)| other)
    }

    /// Takes a cheaper spot if there is one, which may mean asking one other name to move over.
    fn choose(&mut self, vertex: usize, spots: &[Vec<Spot>]) {
        let cost = |spot: Option<Spot>| spot.map_or(1e9, |spot| spot.cost);
        let before = self.chosen[vertex];
        for spot in spots[vertex].iter().take_while(|spot| spot.cost < cost(before)) {
            let blockers: Vec<usize> = self.blockers(vertex, spot).take(2).collect();
            self.chosen[vertex] = Some(*spot);
            match blockers[..] {
                [] => return,
                [other] => {
                    let limit = cost(self.chosen[other]) + cost(before) - spot.cost - 0.01;
                    let mut affordable = spots[other].iter().take_while(|second| second.cost < limit);
                    if let Some(&second) = affordable.find(|second| self.blockers(other, second).next().is_none()) {
                        self.chosen[other] = Some(second);
                        return;
                    }
                }
                _ => {}
            }
            self.chosen[vertex] = before;
        }
    }
}

fn collide(a: Outline, b: Outline) -> bool {
    a.frame().grown(NODE_GAP, NODE_GAP).overlaps(b.frame()) && a.gap(b.core) - b.radius < NODE_GAP
}

/// Whether a name clearly belongs to its own node rather than to another.
fn is_clear(spot: &Spot, own: Outline, other: Outline) -> bool {
    let middle = spot.frame.centre;
    other.gap(spot.frame) > spot.gap + LEAD
        && (other.centre() - middle).length() > (own.centre() - middle).length() + 2.0
}
