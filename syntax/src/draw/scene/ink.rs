//! The arcs as straight pieces, to ask what lies on them.

use crate::draw::geometry::{Point, Rectangle, Segment};

/// Pieces with the number of their arc, in the order of the arcs.
pub(super) struct Ink(Vec<(usize, Segment)>);

impl Ink {
    pub fn new(curves: &[Vec<Point>]) -> Self {
        Self(
            curves
                .iter()
                .enumerate()
                .flat_map(|(arc, curve)| pieces(curve).into_iter().map(move |piece| (arc, piece)))
                .collect(),
        )
    }

    /// Each border counts as one more arc.
    pub fn with_borders(mut self, frames: &[Rectangle]) -> Self {
        let first = self.0.last().map_or(0, |&(arc, _)| arc + 1);
        for (number, frame) in (first..).zip(frames) {
            let [low, high] = frame.corners();
            let corners = [low, Point::new(high.x, low.y), high, Point::new(low.x, high.y), low];
            self.0.extend(corners.windows(2).map(|side| (number, [side[0], side[1]])));
        }
        self
    }

    pub fn within(&self, frame: Rectangle) -> Self {
        Self(self.0.iter().copied().filter(|&(_, piece)| frame.meets(piece)).collect())
    }

    /// How many arcs pass through a box.
    pub fn arcs_in(&self, frame: Rectangle) -> usize {
        let (mut count, mut last) = (0, usize::MAX);
        for &(arc, piece) in &self.0 {
            if arc != last && frame.meets(piece) {
                (count, last) = (count + 1, arc);
            }
        }
        count
    }

    pub fn without(mut self, arc: usize) -> Self {
        self.0.retain(|&(other, _)| other != arc);
        self
    }
}

/// A chain of cubic Bézier curves as segments.
pub(super) fn pieces(curve: &[Point]) -> Vec<Segment> {
    let mut pieces = Vec::new();
    for controls in curve.windows(4).step_by(3) {
        let [a, b, c, d] = [controls[0], controls[1], controls[2], controls[3]];
        let bulge = b.away_from([a, d]).length().max(c.away_from([a, d]).length());
        let count = (bulge * 0.6).sqrt().ceil().clamp(1.0, 8.0) as u8;
        let mut last = a;
        for index in 1..=count {
            let t = f64::from(index) / f64::from(count);
            let s = 1.0 - t;
            let next = a * (s * s * s) + b * (3.0 * s * s * t) + c * (3.0 * s * t * t) + d * (t * t * t);
            pieces.push([last, next]);
            last = next;
        }
    }
    pieces
}
