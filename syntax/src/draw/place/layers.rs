//! Lays a graph out in layers, by Sugiyama's scheme: a long arc gets a stand-in in each layer that it passes, and the
//! layers are sorted to save crossings.

use super::rows;
use crate::draw::geometry::{Point, cheapest};
use crate::draw::graph::{Graph, SHORT_ARC};

/// The longest arcs go without stand-ins once there are this many.
const MOST_STAND_INS: usize = 4000;

/// Which way the layers follow each other.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    Right,
    Down,
}

/// The graph's vertices and then the stand-ins, as slots of which only those in adjacent layers are joined.
#[derive(Clone)]
pub(super) struct Layers {
    pub layers: Vec<Vec<usize>>,
    /// For each slot, its neighbours in the layer before and in the layer after.
    pub sides: [Vec<Vec<usize>>; 2],
    /// For each slot, its position in its layer.
    pub positions: Vec<usize>,
    /// The slots from here on are stand-ins.
    pub vertices: usize,
}

pub(super) fn place(graph: &Graph, ranks: &[usize], direction: Direction) -> Vec<Point> {
    // Here x runs along the flow, and y across it.
    let turned = |point: Point| if direction == Direction::Right { point } else { Point::new(point.y, point.x) };
    let layers = Layers::new(graph, ranks).sorted();
    let (step, cell) = (turned(graph.step), |vertex: usize| turned(graph.vertices[vertex].cell()));
    let breadth = |slot: usize| if slot < graph.len() { cell(slot).y.max(step.y) } else { 36.0 };
    let across = rows::place(&layers, &breadth);

    let mut along = vec![0.0; layers.layers.len()];
    let shortest =
        if direction == Direction::Right && graph.vertices[0].name.is_some() { SHORT_ARC - 4.0 } else { step.x };
    for rank in 1..along.len() {
        let real = |rank: usize| layers.layers[rank].iter().copied().filter(|&slot| slot < graph.len());
        let mut gap = shortest;
        for vertex in real(rank) {
            let beside = real(rank - 1).filter(|&other| (across[other] - across[vertex]).abs() < step.y * 0.9);
            gap = beside.map(|other| (cell(other).x + cell(vertex).x) / 2.0).fold(gap, f64::max);
            if direction == Direction::Right {
                // A box is far wider than a node, and an arc from it still needs room for its head.
                let half = |vertex: usize| graph.vertices[vertex].outline.frame().half.x;
                let before = layers.sides[0][vertex].iter().filter(|&&other| other < graph.len());
                gap = before.map(|&other| half(other) + half(vertex) + 30.0).fold(gap, f64::max);
            }
            // Arcs that fan out steeply would graze the nodes of their own column.
            let rises = layers.sides[0][vertex].iter().map(|&other| (across[other] - across[vertex]).abs());
            gap = rises.map(|rise| (rise * 0.45).min(400.0)).fold(gap, f64::max);
        }
        along[rank] = along[rank - 1] + gap.ceil();
    }
    (0..graph.len()).map(|vertex| turned(Point::new(along[ranks[vertex]], across[vertex]))).collect()
}

impl Layers {
    fn new(graph: &Graph, ranks: &[usize]) -> Self {
        let mut ranks = ranks.to_vec();
        let mut sides = [vec![Vec::new(); graph.len()], vec![Vec::new(); graph.len()]];
        let mut links = graph.links.clone();
        links.sort_by_key(|&[a, b]| ranks[a].abs_diff(ranks[b]));
        for [a, b] in links {
            let (mut from, to) = if ranks[a] < ranks[b] { (a, b) } else { (b, a) };
            let span = ranks[to] - ranks[from];
            if span == 0 || ranks.len() + span > graph.len() + MOST_STAND_INS {
                continue;
            }
            while from != to {
                let next = if ranks[from] + 1 == ranks[to] { to } else { ranks.len() };
                if next != to {
                    ranks.push(ranks[from] + 1);
                    sides.iter_mut().for_each(|side| side.push(Vec::new()));
                }
                sides[1][from].push(next);
                sides[0][next].push(from);
                from = next;
            }
        }
        // The first order is that of a depth-first walk, so that branches stand as the text lists them.
        let mut layers = vec![Vec::new(); ranks.iter().max().map_or(0, |last| last + 1)];
        let mut positions = vec![usize::MAX; ranks.len()];
        let mut stack: Vec<usize> = (0..ranks.len()).rev().filter(|&slot| sides[0][slot].is_empty()).collect();
        while let Some(slot) = stack.pop() {
            if positions[slot] == usize::MAX {
                positions[slot] = layers[ranks[slot]].len();
                layers[ranks[slot]].push(slot);
                stack.extend(sides[1][slot].iter().rev());
            }
        }
        Self { layers, sides, positions, vertices: graph.len() }
    }

    /// The best order that some sweeps find, from the given one and from some shuffles of it.
    fn sorted(self) -> Self {
        let mut random = fastrand::Rng::with_seed(3);
        let starts = (1500 / self.positions.len()).clamp(1, 10);
        let mut best = (self.crossings(), self.clone());
        for start in 0..starts {
            let mut layers = self.clone();
            if start > 0 {
                (0..layers.layers.len()).for_each(|rank| layers.sort(rank, |_, _| random.f64()));
            }
            for sweep in 0..8 {
                if best.0 == 0 {
                    return best.1;
                }
                layers.sweep(sweep % 2);
                let crossings = layers.crossings();
                if crossings < best.0 {
                    best = (crossings, layers.clone());
                }
            }
        }
        best.1
    }

    fn sort(&mut self, rank: usize, mut key: impl FnMut(&Self, usize) -> f64) {
        let mut keyed: Vec<(f64, usize)> = self.layers[rank].iter().map(|&slot| (key(self, slot), slot)).collect();
        keyed.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (position, (_, slot)) in keyed.into_iter().enumerate() {
            (self.layers[rank][position], self.positions[slot]) = (slot, position);
        }
    }

    /// Sorts each layer by where its neighbours on one side are, and then swaps slots while that saves crossings.
    fn sweep(&mut self, side: usize) {
        let last = self.layers.len() - 1;
        for rank in (1..=last).map(|rank| if side == 0 { rank } else { last - rank }) {
            self.sort(rank, |this, slot| match &this.sides[side][slot][..] {
                [] => this.positions[slot] as f64,
                all => all.iter().map(|&other| this.positions[other] as f64).sum::<f64>() / all.len() as f64,
            });
        }
        for rank in (0..3).flat_map(|_| 0..=last) {
            for position in 1..self.layers[rank].len() {
                let (a, b) = (self.layers[rank][position - 1], self.layers[rank][position]);
                let crossed = |&[a, b]: &[usize; 2]| (self.inversions(0, a, b) + self.inversions(1, a, b)) as f64;
                if cheapest([[a, b], [b, a]], crossed).is_some_and(|(order, _)| order[0] == b) {
                    self.layers[rank].swap(position - 1, position);
                    self.positions.swap(a, b);
                }
            }
        }
    }

    /// The crossings between the arcs of two slots on one side, if the first stands before the second.
    fn inversions(&self, side: usize, first: usize, second: usize) -> usize {
        let ends = &self.sides[side];
        ends[first]
            .iter()
            .map(|&a| ends[second].iter().filter(|&&b| self.positions[a] > self.positions[b]).count())
            .sum()
    }

    fn crossings(&self) -> usize {
        let mut total = 0;
        for layer in &self.layers {
            // Where the arcs of the slots so far end, in order.
            let mut ends: Vec<usize> = Vec::new();
            for &slot in layer {
                let own = || self.sides[1][slot].iter().map(|&next| self.positions[next]);
                total += own().map(|end| ends.len() - ends.partition_point(|&other| other <= end)).sum::<usize>();
                own().for_each(|end| ends.insert(ends.partition_point(|&other| other <= end), end));
            }
        }
        total
    }
}
