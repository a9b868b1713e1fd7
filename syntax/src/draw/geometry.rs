//! Points, boxes and curves, in the pixels of a picture at its natural size.

use std::ops::{Add, Mul, Sub};

/// A point, or a vector. Its y goes down.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

pub(super) type Segment = [Point; 2];

impl Add for Point {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y }
    }
}

impl Sub for Point {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self { x: self.x - other.x, y: self.y - other.y }
    }
}

impl Mul<f64> for Point {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        Self { x: self.x * factor, y: self.y * factor }
    }
}

impl Point {
    pub const fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    pub(super) fn towards(degrees: f64) -> Self {
        let (y, x) = degrees.to_radians().sin_cos();
        Self { x, y }
    }

    /// The origin, if there are no points.
    pub(super) fn mean(points: impl IntoIterator<Item = Self>) -> Self {
        let (sum, count) =
            points.into_iter().fold((Self::default(), 0.0), |(sum, count), next| (sum + next, count + 1.0));
        sum * f64::max(count, 1.0).recip()
    }

    pub(super) fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y
    }

    /// Never quite 0, so that it can divide.
    pub(super) fn length(self) -> f64 {
        (self.x * self.x + self.y * self.y + 1e-18).sqrt()
    }

    pub(super) fn unit(self) -> Self {
        self * self.length().recip()
    }

    /// Turned by a quarter.
    pub(super) fn normal(self) -> Self {
        Self { x: -self.y, y: self.x }
    }

    /// Turned by the angle of a unit vector.
    pub(super) fn turned(self, turn: Self) -> Self {
        self * turn.x + self.normal() * turn.y
    }

    pub(super) fn scaled(self, by: Self) -> Self {
        Self { x: self.x * by.x, y: self.y * by.y }
    }

    /// Adding 0 turns a negative zero into the one that prints plainly.
    pub(super) fn rounded(self) -> Self {
        Self { x: self.x.round() + 0.0, y: self.y.round() + 0.0 }
    }

    /// The vector to this point from the nearest point of a segment.
    pub(super) fn away_from(self, [start, end]: Segment) -> Self {
        let (along, offset) = (end - start, self - start);
        offset - along * (offset.dot(along) / (along.dot(along) + 1e-18)).clamp(0.0, 1.0)
    }
}

/// Whether two segments cross. Those that only touch do not.
pub(super) fn cross([a, b]: Segment, [c, d]: Segment) -> bool {
    let side = |from: Point, to: Point, p: Point| (to.x - from.x) * (p.y - from.y) - (to.y - from.y) * (p.x - from.x);
    side(a, b, c) * side(a, b, d) < 0.0 && side(c, d, a) * side(c, d, b) < 0.0
}

/// An upright box.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Rectangle {
    pub centre: Point,
    /// Half the width and half the height.
    pub half: Point,
}

impl Rectangle {
    /// The smallest box with all the points.
    pub(super) fn around(points: impl IntoIterator<Item = Point>) -> Self {
        let mut points = points.into_iter();
        let first = points.next().unwrap_or_default();
        let (low, high) = points.fold((first, first), |(low, high), Point { x, y }| {
            (Point::new(low.x.min(x), low.y.min(y)), Point::new(high.x.max(x), high.y.max(y)))
        });
        Self { centre: (low + high) * 0.5, half: (high - low) * 0.5 }
    }

    /// The top left and the bottom right.
    pub(super) fn corners(self) -> [Point; 2] {
        [self.centre - self.half, self.centre + self.half]
    }

    pub(super) fn grown(self, x: f64, y: f64) -> Self {
        Self { centre: self.centre, half: Point { x: self.half.x + x, y: self.half.y + y } }
    }

    pub(super) fn overlaps(self, other: Self) -> bool {
        (self.centre.x - other.centre.x).abs() < self.half.x + other.half.x
            && (self.centre.y - other.centre.y).abs() < self.half.y + other.half.y
    }

    /// The distance between the nearest points of two boxes.
    pub(super) fn gap(self, other: Self) -> f64 {
        let x = ((self.centre.x - other.centre.x).abs() - self.half.x - other.half.x).max(0.0);
        let y = ((self.centre.y - other.centre.y).abs() - self.half.y - other.half.y).max(0.0);
        (x * x + y * y).sqrt()
    }

    /// Whether a segment passes through it: no axis of the box, nor the segment's normal, separates the two.
    pub(super) fn meets(self, [start, end]: Segment) -> bool {
        let (x, y) = ((start.x + end.x) * 0.5 - self.centre.x, (start.y + end.y) * 0.5 - self.centre.y);
        let (along_x, along_y) = ((end.x - start.x) * 0.5, (end.y - start.y) * 0.5);
        x.abs() <= self.half.x + along_x.abs()
            && y.abs() <= self.half.y + along_y.abs()
            && (x * along_y - y * along_x).abs() <= self.half.x * along_y.abs() + self.half.y * along_x.abs()
    }
}

/// The outline of a node: a box, grown by a radius. So a circle is a box without size.
#[derive(Clone, Copy, Debug)]
pub(super) struct Outline {
    pub core: Rectangle,
    pub radius: f64,
}

impl Outline {
    pub fn at(self, centre: Point) -> Self {
        Self { core: Rectangle { centre, half: self.core.half }, radius: self.radius }
    }

    pub fn centre(self) -> Point {
        self.core.centre
    }

    pub fn frame(self) -> Rectangle {
        self.core.grown(self.radius, self.radius)
    }

    /// Negative where the two overlap, or 0 for a plain box.
    pub fn gap(self, other: Rectangle) -> f64 {
        self.core.gap(other) - self.radius
    }

    /// Where a ray from the centre leaves it.
    pub fn rim(self, way: Point) -> Point {
        let Point { x, y } = self.core.half;
        let inside = if x == 0.0 { 0.0 } else { (x / way.x.abs()).min(y / way.y.abs()) };
        self.core.centre + way * (inside + self.radius)
    }

    /// Whether a segment comes within a margin of it.
    pub fn is_grazed(self, segment: Segment, margin: f64) -> bool {
        let reach = self.radius + margin;
        self.core.grown(reach, reach).meets(segment)
            && (self.core.half.x > 0.0 || self.core.centre.away_from(segment).length() < reach)
    }
}

/// The first of the cheapest options, with its cost.
pub(super) fn cheapest<T>(options: impl IntoIterator<Item = T>, mut cost: impl FnMut(&T) -> f64) -> Option<(T, f64)> {
    let costed = options.into_iter().map(|option| {
        let cost = cost(&option);
        (option, cost)
    });
    costed.min_by(|a, b| a.1.total_cmp(&b.1))
}

/// Offsets on ever wider rings around the origin, without end.
pub(super) fn spiral(step: f64) -> impl Iterator<Item = Point> {
    (1_u32..).flat_map(move |ring| {
        let (turns, radius) = ((8 * ring).min(32), step * f64::from(ring) * (1.0 + f64::from(ring) / 16.0));
        (0..turns)
            .map(move |turn| (Point::towards(90.0 + 360.0 * f64::from(turn) / f64::from(turns)) * radius).rounded())
    })
}
