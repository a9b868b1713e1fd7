//! Moves a small picture onto a grid, as one would draw it on squared paper.
//!
//! Simulated annealing starts from the rings, and favours arcs that are short and level, upright or diagonal, and
//! paths that run straight on. Where the rings have a symmetry, every move is mirrored, so the grid has it too.
//! The number of moves is fixed, and so is the seed.

use super::clutter::{tangles, tangles_at};
use crate::draw::geometry::{Point, Rectangle, cheapest};
use crate::draw::graph::Graph;

const MOST_NODES: usize = 40;
const MOST_LINKS: usize = 64;
const MOVES_PER_NODE: u32 = 160;
/// The cost of a crossing. An arc that is one cell longer costs 1.
const TANGLE: f64 = 6.0;
/// What a picture may cost more, as a factor, for being symmetric.
const WORTH_OF_SYMMETRY: f64 = 1.35;
/// Where the arcs cost more than this on average, the grid no longer shows, and rings look better.
const WORST_LINK: f64 = 0.85;

/// The centres on a grid, unless rings are better. `points` are in steps, and upright around the origin.
pub(super) fn tidy(graph: &Graph, points: &[Point], ring_tangles: f64) -> Option<Vec<Point>> {
    if graph.len() > MOST_NODES || graph.links.len() > MOST_LINKS {
        return None;
    }
    let turns: &[f64] = if graph.len() <= 24 { &[0.0, 45.0, 22.0, 68.0] } else { &[0.0, 45.0] };
    let turned =
        |&degrees: &f64| -> Vec<Point> { points.iter().map(|point| point.turned(Point::towards(degrees))).collect() };
    let plain = turns.iter().filter_map(|turn| Board::new(graph, &turned(turn), None));
    let flips = [Point::new(-1.0, 1.0), Point::new(1.0, -1.0), Point::new(-1.0, -1.0)];
    let symmetric = flips.into_iter().flat_map(|flip| [(flip, 1.0), (flip, 1.3)]).filter_map(|(flip, growth)| {
        let grown: Vec<Point> = points.iter().map(|&point| point * growth).collect();
        Board::new(graph, &grown, Some(Symmetry::of(graph, points, flip)?))
    });
    let boards = symmetric.chain(plain).map(Board::annealed).filter(|board| {
        board.tangles() <= ring_tangles.min(graph.links.len() as f64 / 6.0)
            && board.links() <= WORST_LINK * graph.links.len() as f64
    });
    let (Board { cells, .. }, _) = cheapest(boards, Board::cost)?;

    let frame = Rectangle::around(cells.iter().copied());
    let wide = |cell: Point| if frame.half.y > frame.half.x { Point::new(cell.y, cell.x) } else { cell };
    let first = wide(cells[0] - frame.centre);
    let mirror = Point::new(if first.x > 0.0 { -1.0 } else { 1.0 }, if first.y > 0.0 { -1.0 } else { 1.0 });
    Some(cells.iter().map(|&cell| wide(cell).scaled(mirror).scaled(graph.step)).collect())
}

/// A reflection in an axis or in the origin that maps the graph onto itself.
struct Symmetry {
    /// The factors for x and y.
    flip: Point,
    /// The image of each vertex.
    twins: Vec<usize>,
}

impl Symmetry {
    fn of(graph: &Graph, points: &[Point], flip: Point) -> Option<Self> {
        let twin = |point: &Point| {
            let (twin, distance) = cheapest(0..points.len(), |&other| (points[other] - point.scaled(flip)).length())?;
            (distance < 0.45).then_some(twin)
        };
        let twins: Vec<usize> = points.iter().map(twin).collect::<Option<_>>()?;
        let is_mutual = twins.iter().enumerate().all(|(vertex, &twin)| twins[twin] == vertex);
        let keeps_links = graph.links.iter().all(|&[a, b]| graph.neighbours[twins[a]].contains(&twins[b]));
        (is_mutual && keeps_links).then_some(Self { flip, twins })
    }
}

/// A vertex, and the cell that it is to have.
type Step = (usize, Point);

struct Board<'g> {
    graph: &'g Graph,
    symmetry: Option<Symmetry>,
    cells: Vec<Point>,
    /// The cells, times the graph's step.
    centres: Vec<Option<Point>>,
}

impl<'g> Board<'g> {
    /// Gives each node the nearest free cell.
    fn new(graph: &'g Graph, points: &[Point], symmetry: Option<Symmetry>) -> Option<Self> {
        let unplaced = Point::new(f64::MAX, f64::MAX);
        let mut board = Self { graph, symmetry, cells: vec![unplaced; graph.len()], centres: vec![None; graph.len()] };
        for (vertex, &wanted) in points.iter().enumerate() {
            if board.centres[vertex].is_none() {
                let near =
                    (-3..=3).flat_map(|x| (-3..=3).map(move |y| wanted.rounded() + Point::new(x.into(), y.into())));
                let moves = near.filter_map(|cell| board.completed(vec![(vertex, cell)]));
                board.make(&cheapest(moves, |steps| (steps[0].1 - wanted).length())?.0);
            }
        }
        Some(board)
    }

    /// The steps with their mirror images, unless two vertices would share a cell or one would have two.
    fn completed(&self, mut steps: Vec<Step>) -> Option<Vec<Step>> {
        if let Some(Symmetry { flip, twins }) = &self.symmetry {
            for index in 0..steps.len() {
                let image = (twins[steps[index].0], steps[index].1.scaled(*flip));
                match steps.iter().find(|step| step.0 == image.0 || step.1 == image.1) {
                    None => steps.push(image),
                    Some(step) if *step == image => {}
                    Some(_) => return None,
                }
            }
        }
        let stays = |other: usize| steps.iter().all(|step| step.0 != other);
        let is_taken = |cell: Point| self.cells.iter().enumerate().any(|(other, &its)| its == cell && stays(other));
        (!steps.iter().any(|step| is_taken(step.1))).then_some(steps)
    }

    fn make(&mut self, steps: &[Step]) {
        for &(vertex, cell) in steps {
            (self.cells[vertex], self.centres[vertex]) = (cell, Some(cell.scaled(self.graph.step)));
        }
    }

    fn annealed(mut self) -> Self {
        let mut random = fastrand::Rng::with_seed(2);
        let moves = MOVES_PER_NODE * self.graph.len() as u32;
        for done in 0..moves {
            let heat = 0.55 * (1.0 - f64::from(done) / f64::from(moves)).powi(2);
            let allowance = -heat * (1.0 - random.f64()).ln();
            let vertex = random.u32(..self.graph.len() as u32) as usize;
            let shift = Point::new(random.i32(-1..=1).into(), random.i32(-1..=1).into());
            let group = self.group(vertex, random.u32(..8), shift);
            let steps = self.completed(group.into_iter().map(|member| (member, self.cells[member] + shift)).collect());
            if let Some(steps) = steps.filter(|_| shift != Point::default()) {
                self.try_steps(&steps, allowance);
            }
        }
        self
    }

    /// What moves with a vertex. A row that is straight already can only gain by moving as a whole.
    fn group(&self, vertex: usize, choice: u32, shift: Point) -> Vec<usize> {
        let here = self.cells[vertex];
        let mut group = vec![vertex];
        let mut done = 0;
        while let Some(&member) = group.get(done) {
            for (index, &next) in self.graph.neighbours[member].iter().enumerate() {
                let apart = self.cells[next] - here;
                let joins = match choice {
                    0 => apart.dot(shift) == 0.0,
                    1 => apart.dot(shift) >= 0.0 && apart.length() < 2.5,
                    2 | 3 => group.len() == 1 && index + 2 == choice as usize,
                    _ => false,
                };
                if joins && !group.contains(&next) {
                    group.push(next);
                }
            }
            done += 1;
        }
        group
    }

    /// Makes the steps if they cost no more than the allowance.
    fn try_steps(&mut self, steps: &[Step], allowance: f64) {
        let back: Vec<Step> = steps.iter().map(|&(vertex, _)| (vertex, self.cells[vertex])).collect();
        let looks = |board: &Self| steps.iter().map(|&(vertex, _)| board.looks_around(vertex, steps)).sum::<f64>();
        let tangled = |board: &Self| {
            let of = |&(vertex, _): &Step| {
                tangles_at(board.graph, &board.centres, vertex, board.cells[vertex].scaled(board.graph.step))
            };
            TANGLE * steps.iter().map(of).sum::<f64>()
        };
        let looks_before = looks(self);
        self.make(steps);
        let loss = looks(self) - looks_before;
        self.make(&back);
        // Tangles are dear to count, and a move this bad would have to undo one to pay.
        if loss > allowance + if steps.len() <= 2 { 2.0 } else { 0.0 } {
            return;
        }
        let tangled_before = tangled(self);
        if loss <= allowance + tangled_before {
            self.make(steps);
            if loss + tangled(self) - tangled_before > allowance {
                self.make(&back);
            }
        }
    }

    /// A vertex's share of the cost, tangles aside, that some steps can change.
    fn looks_around(&self, vertex: usize, steps: &[Step]) -> f64 {
        let towards = |&next: &usize| match steps.iter().any(|step| step.0 == next) {
            true => self.link(vertex, next) / 2.0,
            false => self.link(vertex, next) + self.bend(next),
        };
        self.bend(vertex) + self.graph.neighbours[vertex].iter().map(towards).sum::<f64>()
    }

    fn link(&self, a: usize, b: usize) -> f64 {
        let apart = self.cells[a] - self.cells[b];
        let (short, long) = (apart.x.abs().min(apart.y.abs()), apart.x.abs().max(apart.y.abs()));
        let slant = if short == 0.0 {
            0.0
        } else if short == long {
            0.4
        } else {
            1.2
        };
        apart.length() - 1.0 + slant
    }

    /// At a node with two neighbours a corner costs a little, and at any node a sharp angle costs more.
    fn bend(&self, vertex: usize) -> f64 {
        let (all, here) = (&self.graph.neighbours[vertex], self.cells[vertex]);
        let mut total = 0.0;
        for (index, &a) in all.iter().enumerate() {
            for &b in &all[..index] {
                let cosine = (self.cells[a] - here).unit().dot((self.cells[b] - here).unit());
                total += if cosine > 0.75 {
                    1.2
                } else if cosine > 0.1 {
                    0.35
                } else {
                    0.0
                };
                total += if all.len() == 2 && cosine > -0.99 { 0.3 } else { 0.0 };
            }
        }
        total
    }

    fn links(&self) -> f64 {
        self.graph.links.iter().map(|&[a, b]| self.link(a, b)).sum()
    }

    fn tangles(&self) -> f64 {
        tangles(self.graph, &self.centres.iter().flatten().copied().collect::<Vec<_>>())
    }

    fn cost(&self) -> f64 {
        let frame = Rectangle::around(self.cells.iter().copied());
        let looks = self.links() + (0..self.graph.len()).map(|vertex| self.bend(vertex)).sum::<f64>();
        (looks + 0.3 * frame.half.x * frame.half.y + TANGLE * self.tangles())
            / if self.symmetry.is_some() { WORTH_OF_SYMMETRY } else { 1.0 }
    }
}
