use std::ops::{Add, Mul, Sub};

/// In typographic points, with y going up.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Point {
    pub x: f64,
    pub y: f64,
}

impl Add for Point {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f64> for Point {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        Self::new(self.x * factor, self.y * factor)
    }
}

impl Point {
    pub fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    pub fn towards(degrees: f64) -> Self {
        let (y, x) = degrees.to_radians().sin_cos();
        Self { x, y }
    }

    pub fn degrees(self) -> f64 {
        self.y.atan2(self.x).to_degrees()
    }

    pub fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y
    }

    /// Never quite 0, so that it can divide.
    pub fn length(self) -> f64 {
        self.dot(self).sqrt().max(1e-9)
    }

    pub fn unit(self) -> Self {
        self * self.length().recip()
    }

    /// Turned a quarter to the left.
    pub fn normal(self) -> Self {
        Self::new(-self.y, self.x)
    }

    pub fn turned(self, degrees: f64) -> Self {
        let turn = Self::towards(degrees);
        self * turn.x + self.normal() * turn.y
    }

    /// The vector to this point from the nearest point of a segment.
    pub fn away_from(self, [start, end]: [Self; 2]) -> Self {
        let along = end - start;
        self - start - along * ((self - start).dot(along) / along.length().powi(2)).clamp(0.0, 1.0)
    }
}

pub(super) fn cross([a, b]: [Point; 2], [c, d]: [Point; 2]) -> bool {
    let splits = |from: Point, to: Point, p: Point, q: Point| {
        let normal = (to - from).normal();
        normal.dot(p - from) * normal.dot(q - from) < 0.0
    };
    splits(a, b, c, d) && splits(c, d, a, b)
}

/// A cubic Bézier curve.
#[derive(Clone, Copy)]
pub(super) struct Curve(pub [Point; 4]);

impl Curve {
    pub fn at(self, t: f64) -> Point {
        let ([a, b, c, d], s) = (self.0, 1.0 - t);
        a * s.powi(3) + b * (3.0 * s * s * t) + c * (3.0 * s * t * t) + d * t.powi(3)
    }

    pub fn segments(self) -> impl Iterator<Item = [Point; 2]> {
        const PIECES: u8 = 8;
        (0..PIECES).map(move |piece| [piece, piece + 1].map(|end| self.at(f64::from(end) / f64::from(PIECES))))
    }

    /// The direction in which it arrives.
    pub fn heading(self) -> Point {
        (self.0[3] - self.0[2]).unit()
    }
}

#[derive(Clone, Copy)]
pub(super) struct Rectangle {
    pub centre: Point,
    /// Half the width and half the height.
    pub half: Point,
}

impl Rectangle {
    pub fn square(centre: Point, half: f64) -> Self {
        Self { centre, half: Point::new(half, half) }
    }

    pub fn touches(self, other: Self) -> bool {
        let (apart, room) = (self.centre - other.centre, self.half + other.half);
        apart.x.abs() <= room.x && apart.y.abs() <= room.y
    }

    /// The area that two rectangles share.
    pub fn overlap(self, other: Self) -> f64 {
        let shared = |apart: f64, a: f64, b: f64| (a + b - apart.abs()).clamp(0.0, 2.0 * a.min(b));
        let apart = self.centre - other.centre;
        shared(apart.x, self.half.x, other.half.x) * shared(apart.y, self.half.y, other.half.y)
    }

    pub fn union(self, other: Self) -> Self {
        let ([a, b], [c, d]) = ([self, other].map(|r| r.centre - r.half), [self, other].map(|r| r.centre + r.half));
        let (low, high) = (Point::new(a.x.min(b.x), a.y.min(b.y)), Point::new(c.x.max(d.x), c.y.max(d.y)));
        Self { centre: (low + high) * 0.5, half: (high - low) * 0.5 }
    }
}
