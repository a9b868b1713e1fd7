//! Places the nodes so that their distances on paper follow their distances in the net, which shows cycles as rings
//! and keeps symmetries. The stress is lowered by stochastic gradient descent from several seeded starts, after Zheng,
//! Pawar and Goodman, "Graph Drawing by Stochastic Gradient Descent". The cost is quadratic in the nodes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::clutter::{tangles, tangles_at};
use super::grid;
use crate::draw::geometry::{Point, Rectangle, cheapest};
use crate::draw::graph::Graph;

/// In steps: how near a node may come to another, and to an arc that is not its own.
const NODE_ROOM: f64 = 0.98;
const ARC_ROOM: f64 = 0.5;
const ROUNDS: i32 = 30;
/// Starts are added until this many pairs of nodes have been settled.
const PAIRS_OF_ALL_STARTS: usize = 12_000;
/// Beyond this many pairs of arcs, a picture is too crowded for single nodes to be worth moving.
const MOST_TO_UNTANGLE: usize = 250 * 250;

struct Pair {
    ends: [u32; 2],
    distance: f64,
}

/// The centres for a connected graph.
pub(super) fn place(graph: &Graph) -> Vec<Point> {
    let count = graph.len();
    let mut random = fastrand::Rng::with_seed(1);
    let stretches: &[f64] = if count > 100 || graph.links.len() > 400 { &[0.5] } else { &[0.5, 0.0, 1.0] };
    let starts = (PAIRS_OF_ALL_STARTS / (count * count + graph.links.len().pow(2) / 4)).clamp(1, 6);
    let mut candidates = Vec::new();
    for &stretch in stretches {
        let mut pairs = distances(graph, stretch);
        for _ in 0..starts {
            let mut points: Vec<Point> = (0..count).map(|_| Point::new(random.f64(), random.f64())).collect();
            descend(&mut points, &mut pairs, &mut random);
            let stress = stress(&points, &pairs);
            make_room(&mut points, &graph.links);
            candidates.push((points, stress));
        }
    }
    // Names are wider than high, but a ring should still look like one.
    let scale = Point::new(graph.step.x.min(1.5 * graph.step.y), graph.step.y.max(graph.step.x / 1.6));
    let scaled = |points: &[Point]| -> Vec<Point> { points.iter().map(|point| point.scaled(scale)).collect() };
    let best = cheapest(candidates, |(points, stress)| tangles(graph, &scaled(points)) + stress);
    let points = upright(&best.expect("there is at least one start").0.0, &graph.links);
    let mut centres = scaled(&points);
    if is_rosette(&points) {
        return centres;
    }
    untangle(graph, &mut centres);
    grid::tidy(graph, &points, tangles(graph, &centres)).unwrap_or(centres)
}

/// The ideal distance of each pair. `stretch` lengthens the links of busy nodes, which then pull less on the rest.
fn distances(graph: &Graph, stretch: f64) -> Vec<Pair> {
    const PARTS: f64 = 64.0;
    let length = |a: usize, b: usize| {
        let degrees = (graph.neighbours[a].len() + graph.neighbours[b].len()) as f64;
        ((degrees / 5.0).max(1.0).powf(stretch).min(4.0) * PARTS) as u32
    };
    let onward = |a: usize| graph.neighbours[a].iter().map(|&b| (b, length(a, b))).collect();
    let onward: Vec<Vec<(usize, u32)>> = (0..graph.len()).map(onward).collect();
    let mut pairs = Vec::new();
    for source in 1..graph.len() {
        let mut best = vec![u32::MAX; graph.len()];
        best[source] = 0;
        let mut queue = BinaryHeap::from([Reverse((0, source))]);
        while let Some(Reverse((distance, vertex))) = queue.pop() {
            if distance > best[vertex] {
                continue;
            }
            for &(next, length) in &onward[vertex] {
                if distance + length < best[next] {
                    best[next] = distance + length;
                    queue.push(Reverse((best[next], next)));
                }
            }
        }
        let pair =
            |other: usize| Pair { ends: [source as u32, other as u32], distance: f64::from(best[other]) / PARTS };
        pairs.extend((0..source).map(pair));
    }
    pairs
}

fn descend(points: &mut [Point], pairs: &mut [Pair], random: &mut fastrand::Rng) {
    let (first, last) = (pairs.iter().map(|pair| pair.distance).fold(1.0, f64::max).powi(2), 0.004);
    for round in 0..=ROUNDS {
        let step = first * (last / first).powf(f64::from(round) / f64::from(ROUNDS));
        if round % 4 == 0 || pairs.len() < 2000 {
            // Drawn as `u32`, so that the order is the same whatever the size of a pointer.
            (1..pairs.len()).for_each(|index| pairs.swap(index, random.u32(..=index as u32) as usize));
        }
        for &Pair { ends: [a, b], distance } in &*pairs {
            let (a, b) = (a as usize, b as usize);
            let apart = points[a] - points[b];
            let shift = apart * ((1.0 - distance / apart.length()) * (step / (distance * distance)).min(1.0) / 2.0);
            (points[a], points[b]) = (points[a] - shift, points[b] + shift);
        }
    }
}

fn stress(points: &[Point], pairs: &[Pair]) -> f64 {
    let strain =
        |&Pair { ends: [a, b], distance }: &Pair| (points[a as usize] - points[b as usize]).length() / distance - 1.0;
    pairs.iter().map(|pair| strain(pair).powi(2)).sum::<f64>() / 4.0
}

/// Pushes nodes off each other and off arcs, all at once so that a symmetry survives.
fn make_room(points: &mut [Point], links: &[[usize; 2]]) {
    // A dense net shrinks into a knot that no pushing could loosen, so it is first given the area that it needs.
    let middle = Point::mean(points.iter().copied());
    let spread = points.iter().map(|&point| (point - middle).dot(point - middle)).sum::<f64>() / points.len() as f64;
    let needed = (points.len() as f64 + links.len() as f64 / 2.0) * 0.13;
    let growth = (needed / (spread + 1e-9)).sqrt().clamp(1.0, 8.0);
    points.iter_mut().for_each(|point| *point = (*point - middle) * growth);

    let links = if points.len() * links.len() > 60_000 { &[] } else { links };
    let push = |apart: Point, room: f64| apart.unit() * ((room - apart.length()).max(0.0) * 0.3);
    let (mut near_nodes, mut near_links) = (Vec::new(), Vec::new());
    for round in 0..24 {
        if round % 6 == 0 {
            near_nodes.clear();
            near_links.clear();
            for (own, &centre) in points.iter().enumerate() {
                let reach = Rectangle { centre, half: Point::new(1.2, 1.2) };
                near_nodes.extend(
                    (0..own).filter(|&other| (points[other] - centre).length() < 2.0).map(|other| (own, other)),
                );
                let near = links.iter().filter(|&&[a, b]| a != own && b != own && reach.meets([points[a], points[b]]));
                near_links.extend(near.map(|&link| (own, link)));
            }
        }
        let mut shifts = vec![Point::default(); points.len()];
        for &(own, other) in &near_nodes {
            let shift = push(points[own] - points[other], NODE_ROOM);
            (shifts[own], shifts[other]) = (shifts[own] + shift, shifts[other] - shift);
        }
        for &(own, [a, b]) in &near_links {
            let shift = push(points[own].away_from([points[a], points[b]]), ARC_ROOM) * 0.7;
            shifts[own] = shifts[own] + shift;
            (shifts[a], shifts[b]) = (shifts[a] - shift * 0.5, shifts[b] - shift * 0.5);
        }
        for (point, shift) in points.iter_mut().zip(shifts) {
            *point = *point + shift * (0.15 / shift.length()).min(1.0);
        }
    }
}

/// Turns the picture so that it is wide rather than high, with the first node towards the top left.
fn upright(points: &[Point], links: &[[usize; 2]]) -> Vec<Point> {
    let middle = Point::mean(points.iter().copied());
    let points: Vec<Point> = points.iter().map(|&point| point - middle).collect();
    // Squaring a point, as a complex number, doubles its angle, so the two ends of an axis add up.
    let axis = Point::mean(points.iter().map(|&point| point.turned(point)));
    let is_round = axis.length() < 0.08 * Point::mean(points.iter().map(|point| Point::new(point.dot(*point), 0.0))).x;
    let turn = if is_round {
        let first = links.iter().flatten().map(|&vertex| points[vertex]).find(|point| point.length() > 0.5);
        -90.0 - first.map_or(0.0, |first| first.y.atan2(first.x).to_degrees())
    } else {
        -axis.y.atan2(axis.x).to_degrees() / 2.0
    };
    let points: Vec<Point> = points.iter().map(|point| point.turned(Point::towards(turn))).collect();
    let mirror = Point::new(if points[0].x > 0.01 { -1.0 } else { 1.0 }, if points[0].y > 0.01 { -1.0 } else { 1.0 });
    points.iter().map(|point| point.scaled(mirror)).collect()
}

/// Whether a turn by a third or less maps the picture onto itself. No grid could improve on that.
fn is_rosette(points: &[Point]) -> bool {
    let maps_onto_itself = |fold: usize| {
        let turn = Point::towards(360.0 / fold as f64);
        points.iter().all(|point| points.iter().any(|&other| (point.turned(turn) - other).length() < 0.2))
    };
    points.len() > 8 && (3..=points.len()).filter(|fold| points.len() % fold <= 2).any(maps_onto_itself)
}

/// Moves single nodes a little, where that saves a crossing or a detour.
fn untangle(graph: &Graph, centres: &mut [Point]) {
    if graph.links.len().pow(2) > MOST_TO_UNTANGLE {
        return;
    }
    let mut placed: Vec<Option<Point>> = centres.iter().copied().map(Some).collect();
    for vertex in 0..graph.len() {
        let here = centres[vertex];
        if tangles_at(graph, &placed, vertex, here) == 0.0 {
            continue;
        }
        let shifts = [0.3, 0.7]
            .into_iter()
            .flat_map(|reach| (0..8).map(move |turn| Point::towards(f64::from(turn) * 45.0) * reach));
        let is_free =
            |at: &Point| (0..graph.len()).all(|other| other == vertex || graph.steps(centres[other] - *at) > 0.9);
        let spots = std::iter::once(here).chain(shifts.map(|shift| here + shift.scaled(graph.step)).filter(is_free));
        let best = cheapest(spots, |&at| tangles_at(graph, &placed, vertex, at) + graph.steps(at - here));
        centres[vertex] = best.map_or(here, |(at, _)| at);
        placed[vertex] = Some(centres[vertex]);
    }
}
