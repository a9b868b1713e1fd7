//! Puts each weight, or the label of a step between states, beside its arc.
//!
//! A label never covers a node, a name or another label. Where there is no room beside the arc it stands further off,
//! and a leader joins the two.

use super::ink::{Ink, pieces};
use crate::draw::geometry::{Outline, Point, Rectangle, Segment, cheapest, spiral};
use crate::draw::graph::Graph;
use crate::draw::text::{Anchor, Label};

/// Where along its arc a label is tried.
const PARTS: [f64; 9] = [0.5, 0.4, 0.6, 0.3, 0.7, 0.22, 0.78, 0.14, 0.86];
/// Two numbers that stand nearer in a line read as one.
const APART: Point = Point::new(6.0, 0.5);

pub(super) fn place(
    graph: &Graph,
    outlines: &[Outline],
    names: &[Rectangle],
    curves: &[Vec<Point>],
    ink: &Ink,
) -> Vec<Option<Label>> {
    let mut taken = names.to_vec();
    let mut labels = vec![None; graph.edges.len()];
    let mut labelled: Vec<_> = graph
        .edges
        .iter()
        .enumerate()
        .filter_map(|(index, edge)| Some((index, edge.label.as_ref()?, pieces(&curves[index]))))
        .collect();
    // A short arc has the least choice.
    labelled.sort_by(|a, b| length(&a.2).total_cmp(&length(&b.2)));
    for (index, text, pieces) in labelled {
        let frame = |centre| Rectangle { centre, half: text.half };
        let is_free = |centre: Point| {
            let (frame, spaced) = (frame(centre), frame(centre).grown(APART.x, APART.y));
            !taken.iter().any(|other| other.overlaps(spaced))
                && !outlines.iter().any(|node| node.frame().overlaps(spaced) && node.gap(frame) < 1.5)
        };
        let chord = [pieces[0][0], pieces[pieces.len() - 1][1]];
        let mut spots = Vec::new();
        for part in PARTS {
            let (point, heading) = along(&pieces, part);
            let across = heading.normal();
            let reach = (across.x * text.half.x).abs() + (across.y * (text.half.y - 1.5)).abs() + 2.5;
            let bulge = point.away_from(chord);
            let outward = if bulge.length() > 1.0 { bulge.unit() } else { Point::new(0.3, -1.0) };
            let taste = 3.0 * (part - 0.5).abs();
            spots
                .extend([across, across * -1.0].map(|way| (point + way * reach, taste + 0.3 - 0.3 * way.dot(outward))));
            // On the line itself, a label is less neat, but it cannot be taken for another arc's.
            if (length(&pieces) * (1.0 - part)) > text.half.length() + 10.0 {
                spots.push((point, taste + 3.0));
            }
        }
        let others = ink
            .within(Rectangle::around(spots.iter().flat_map(|spot| frame(spot.0).grown(7.0, 5.0).corners())))
            .without(index);
        spots.sort_by(|a, b| a.1.total_cmp(&b.1));
        let mut least = f64::MAX;
        let beside = cheapest(spots, |&(centre, taste)| {
            if taste >= least || !is_free(centre) {
                return f64::MAX;
            }
            let (touched, neared) =
                (others.arcs_in(frame(centre).grown(0.0, -1.5)), others.arcs_in(frame(centre).grown(7.0, 5.0)));
            let cost = taste + 5.0 * touched as f64 + 1.5 * neared as f64;
            least = least.min(cost);
            cost
        });
        let label = if let Some(((centre, _), _)) = beside.filter(|&(_, cost)| cost < f64::MAX) {
            text.label(centre, Anchor::Middle)
        } else {
            let middle = along(&pieces, 0.5).0;
            let centre = spiral(9.0).map(|shift| middle + shift).find(|&centre| is_free(centre)).unwrap_or(middle);
            Label { leader: Some(middle), ..text.label(centre, Anchor::Middle) }
        };
        taken.push(label.frame);
        labels[index] = Some(label);
    }
    labels
}

fn length(pieces: &[Segment]) -> f64 {
    pieces.iter().map(|&[start, end]| (end - start).length()).sum()
}

/// The point after a part of the whole length, and the direction there.
fn along(pieces: &[Segment], part: f64) -> (Point, Point) {
    let mut left = length(pieces) * part;
    for &[start, end] in pieces {
        if left <= (end - start).length() {
            return (start + (end - start).unit() * left, (end - start).unit());
        }
        left -= (end - start).length();
    }
    (pieces[0][0], Point::new(1.0, 0.0))
}
