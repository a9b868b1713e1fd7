//! Places the nodes so that their distances on paper follow their distances in the net, which shows cycles as rings
//! and keeps symmetries. The stress is lowered by stochastic gradient descent, from several seeded starts.

use super::Graph;
use super::geometry::{Point, cross};

/// In units of a short edge: how near a node may come to another, and to an edge that is not its own.
const NODE_ROOM: f64 = 0.95;
const EDGE_ROOM: f64 = 0.5;
const ROUNDS: i32 = 40;

/// One point for each vertex, in units of a short edge.
pub(super) fn place(graph: &Graph) -> Vec<Point> {
    let count = graph.vertices.len();
    let mut links: Vec<[usize; 2]> = graph.edges.iter().map(|e| [e.from.min(e.to), e.from.max(e.to)]).collect();
    links.sort_unstable();
    links.dedup();
    let mut random = fastrand::Rng::with_seed(1);
    let starts = (20_000 / (count * count + 1)).clamp(1, 12);
    let mut candidates = Vec::new();
    for stretch in [0.5, 1.0, 0.0].into_iter().take(if count > 200 { 1 } else { 3 }) {
        let mut pairs = distances(count, &links, stretch);
        for _ in 0..starts {
            let mut points: Vec<Point> = (0..count).map(|_| Point::new(random.f64(), random.f64())).collect();
            descend(&mut points, &mut pairs, &mut random);
            let stress = stress(&points, &pairs);
            make_room(&mut points, &links);
            candidates.push((flaws(&points, &links) + stress, points));
        }
    }
    let best = candidates.into_iter().min_by(|a, b| a.0.total_cmp(&b.0));
    upright(best.map(|(_, points)| points).unwrap_or_default())
}

/// The ideal distance of each pair. `stretch` lengthens the links of busy nodes, which then pull less on the rest.
fn distances(count: usize, links: &[[usize; 2]], stretch: f64) -> Vec<(usize, usize, f64)> {
    let mut degrees = vec![0.0_f64; count];
    links.iter().flatten().for_each(|&end| degrees[end] += 1.0);
    let mut table = vec![vec![f64::INFINITY; count]; count];
    for &[a, b] in links {
        let length = ((degrees[a] + degrees[b]) / 5.0).max(1.0).powf(stretch).min(4.0);
        (table[a][b], table[b][a]) = (length, length);
    }
    for middle in 0..count {
        let onward = table[middle].clone();
        for row in table.iter_mut().filter(|row| row[middle].is_finite()) {
            let there = row[middle];
            row.iter_mut().zip(&onward).for_each(|(direct, rest)| *direct = direct.min(there + rest));
        }
    }
    let pairs = || (0..count).flat_map(|a| (0..a).map(move |b| (a, b)));
    let widest = pairs().map(|(a, b)| table[a][b]).filter(|distance| distance.is_finite()).fold(0.0, f64::max);
    let unconnected = (widest + 1.0).max((count as f64).sqrt());
    pairs().map(|(a, b)| (a, b, table[a][b].min(unconnected))).collect()
}

fn descend(points: &mut [Point], pairs: &mut [(usize, usize, f64)], random: &mut fastrand::Rng) {
    let (first, last) = (pairs.iter().map(|pair| pair.2).fold(1.0, f64::max).powi(2), 0.002);
    for round in 0..=ROUNDS {
        let step = first * (last / first).powf(f64::from(round) / f64::from(ROUNDS));
        random.shuffle(pairs);
        for &mut (a, b, ideal) in &mut *pairs {
            let apart = points[a] - points[b];
            let shift = apart * ((1.0 - ideal / apart.length()) * (step / (ideal * ideal)).min(1.0) / 2.0);
            (points[a], points[b]) = (points[a] - shift, points[b] + shift);
        }
    }
}

fn stress(points: &[Point], pairs: &[(usize, usize, f64)]) -> f64 {
    pairs.iter().map(|&(a, b, ideal)| ((points[a] - points[b]).length() / ideal - 1.0).powi(2)).sum::<f64>() / 4.0
}

/// Pushes nodes off each other and off edges, all at once so that a symmetry survives.
fn make_room(points: &mut [Point], links: &[[usize; 2]]) {
    for _ in 0..ROUNDS {
        let mut shifts = vec![Point::default(); points.len()];
        let push = |apart: Point, room: f64| apart.unit() * ((room - apart.length()).max(0.0) * 0.2);
        for (own, &point) in points.iter().enumerate() {
            for &other in &*points {
                shifts[own] = shifts[own] + push(point - other, NODE_ROOM);
            }
            for &[a, b] in links.iter().filter(|link| !link.contains(&own)) {
                let shift = push(point.away_from([points[a], points[b]]), EDGE_ROOM);
                shifts[own] = shifts[own] + shift;
                (shifts[a], shifts[b]) = (shifts[a] - shift * 0.5, shifts[b] - shift * 0.5);
            }
        }
        for (point, shift) in points.iter_mut().zip(shifts) {
            *point = *point + shift * (0.2 / shift.length()).min(1.0);
        }
    }
}

/// Crossings, and nodes that lie on an edge.
fn flaws(points: &[Point], links: &[[usize; 2]]) -> f64 {
    let segment = |link: &[usize; 2]| link.map(|end| points[end]);
    let mut flaws = 0;
    for (position, link) in links.iter().enumerate() {
        let unrelated = links[..position].iter().filter(|other| !other.iter().any(|end| link.contains(end)));
        flaws += unrelated.filter(|other| cross(segment(link), segment(other))).count();
        let others = points.iter().enumerate().filter(|(node, _)| !link.contains(node));
        flaws += 3 * others.filter(|(_, point)| point.away_from(segment(link)).length() < EDGE_ROOM * 0.7).count();
    }
    flaws as f64
}

/// Lays a long drawing on its side, with the first node on the left, and stands a round one with that node on top.
fn upright(points: Vec<Point>) -> Vec<Point> {
    let centre = points.iter().fold(Point::default(), |sum, &point| sum + point) * (points.len() as f64).recip();
    let centred: Vec<Point> = points.iter().map(|&point| point - centre).collect();
    let Some(&first) = centred.first() else { return centred };
    let moment =
        centred.iter().fold(Point::default(), |sum, p| sum + Point::new(p.x * p.x - p.y * p.y, 2.0 * p.x * p.y));
    let is_round = moment.length() < 0.1 * centred.iter().map(|point| point.dot(*point)).sum::<f64>();
    let turn = if is_round { 90.0 - first.degrees() } else { -moment.degrees() / 2.0 };
    let flip = if first.turned(turn).x > 1e-6 { 180.0 } else { 0.0 };
    centred.into_iter().map(|point| point.turned(turn + flip)).collect()
}
