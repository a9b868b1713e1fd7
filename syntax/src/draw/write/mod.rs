//! A drawing as text. All three formats show the same picture.

mod dot;
mod svg;
mod tikz;

use petrel_net::{Net, Node};
use rustc_hash::FxHashSet;

use super::cast::Cast;
use super::drawing::{Drawing, DrawnArc, DrawnNode, Head};
use super::geometry::Point;
use super::net::{LayoutOptions, lay_out};
use super::text::{Anchor, Label};
use crate::{SourceMap, WriteError};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Picture {
    Dot,
    Svg,
    Tikz,
}

/// Draws a net, with some nodes lit. It fails where the net is too large to lay out, but DOT is then left to Graphviz.
pub fn draw(net: &Net, picture: Picture, highlights: &[Node]) -> Result<String, WriteError> {
    match lay_out(net, &LayoutOptions::default()) {
        Ok(layout) => Ok(layout.drawing.write(picture, highlights)),
        Err(_) if picture == Picture::Dot => Ok(unplaced_dot(net, &LayoutOptions::default(), highlights)),
        Err(error) => Err(error),
    }
}

/// A net of any size, or the part of it that the options name, for Graphviz to lay out. It has no boxes.
pub fn unplaced_dot(net: &Net, options: &LayoutOptions, highlights: &[Node]) -> String {
    let alone = |map: &SourceMap| Some(Cast::of_parts(net, map, Some(options.part?), None));
    let cast = options.map.and_then(alone).unwrap_or_else(|| Cast::flat(net, options.only.as_deref()));
    dot::unplaced(net, options.map, &cast, &highlights.iter().copied().collect())
}

impl Drawing {
    /// The picture as a file, with some of a net's nodes lit.
    pub fn write(&self, picture: Picture, highlights: &[Node]) -> String {
        let highlights: FxHashSet<Node> = highlights.iter().copied().collect();
        let is_lit = |node: &DrawnNode| node.shape.node().is_some_and(|node| highlights.contains(&node));
        match picture {
            Picture::Dot => dot::write(self, &is_lit),
            Picture::Svg => svg::write(self, &is_lit),
            Picture::Tikz => tikz::write(self, &is_lit),
        }
    }
}

type IsLit<'a> = &'a dyn Fn(&DrawnNode) -> bool;

/// The radius of the dot that a guard ends in.
const GUARD_RADIUS: f64 = 4.0;

impl DrawnArc {
    fn tip(&self) -> Point {
        self.curve[self.curve.len() - 1]
    }

    /// The direction in which it arrives.
    fn heading(&self) -> Point {
        (self.tip() - self.curve[self.curve.len() - 2]).unit()
    }

    fn is_straight(&self) -> bool {
        self.curve.iter().all(|point| point.away_from([self.curve[0], self.tip()]).length() < 0.05)
    }

    /// The curve, cut short so that the line ends inside the head.
    fn shaft(&self) -> Vec<Point> {
        let mut shaft = self.curve.clone();
        let cut = if self.head == Head::Arrow { 6.0 } else { 2.0 * GUARD_RADIUS };
        shaft[self.curve.len() - 1] = self.tip() - self.heading() * cut;
        shaft
    }
}

impl Label {
    /// The point that the anchor names, half way up.
    fn hook(&self) -> Point {
        let side = match self.anchor {
            Anchor::Start => -1.0,
            Anchor::Middle => 0.0,
            Anchor::End => 1.0,
        };
        self.frame.centre + Point::new(side * self.frame.half.x, 0.0)
    }
}
