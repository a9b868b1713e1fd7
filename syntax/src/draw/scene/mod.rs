//! From centres to a finished picture: names, routes and weights.

mod ink;
mod names;
mod routes;
mod weights;

use self::ink::Ink;
use self::names::Names;
use self::routes::Routes;
use super::geometry::{Outline, Point, Rectangle};
use super::graph::Graph;
use super::text::Label;

const MARGIN: f64 = 10.0;
const MOST_ARCS_TO_GROW: usize = 160;

pub(super) struct Scene {
    pub outlines: Vec<Outline>,
    pub names: Vec<Option<Label>>,
    pub curves: Vec<Vec<Point>>,
    pub weights: Vec<Option<Label>>,
    pub bounds: Rectangle,
}

impl Scene {
    /// The names and weights that lie on an arc, or had to leave their own.
    fn crowded_labels(&self) -> usize {
        let ink = Ink::new(&self.curves);
        let labels = self.names.iter().chain(&self.weights).flatten();
        labels.filter(|label| label.leader.is_some() || ink.arcs_in(label.frame.grown(0.0, -1.5)) > 0).count()
    }
}

/// Centres at which no two nodes collide and every name has a spot.
pub(super) struct Housed<'g> {
    graph: &'g Graph,
    names: Names<'g>,
}

impl<'g> Housed<'g> {
    /// Moves as few nodes as it can. Of two that collide, the one of lower rank moves.
    pub fn new(graph: &'g Graph, centres: &[Point], rank: &dyn Fn(usize) -> u8) -> Self {
        const FRESH_STARTS: usize = 6;
        let centres: Vec<Point> = centres.iter().map(|centre| centre.rounded()).collect();
        let mut housed = Self { graph, names: Names::new(graph, &centres) };
        for round in 0.. {
            let homeless = housed.names.homeless(rank);
            if homeless.is_empty() {
                break;
            }
            homeless.into_iter().for_each(|vertex| housed.names.rehouse(vertex));
            // Choosing all spots anew makes the picture a function of its centres. Rehousing alone always ends.
            if round < FRESH_STARTS {
                housed.names = Names::new(graph, &housed.centres());
            }
        }
        housed
    }

    /// Enlarges a new arrangement until nearly all names fit, rather than pushing its nodes out of line.
    pub fn spread(graph: &'g Graph, centres: &[Point]) -> Self {
        let mut centres = centres.to_vec();
        for _ in 0..6 {
            let names = Names::new(graph, &centres);
            if names.homeless(&|_| 0).len().max(names.nameless().count()) <= graph.len() / 25 {
                break;
            }
            centres.iter_mut().for_each(|centre| *centre = *centre * 1.125);
        }
        let grown =
            |growth: f64| Self::new(graph, &centres.iter().map(|&centre| centre * growth).collect::<Vec<_>>(), &|_| 0);
        // A small picture can afford to grow further, if that gets names off arcs.
        let (mut best, mut least) = (1.0, f64::MAX);
        for growth in [1.0, 1.125, 1.25, 1.5] {
            let price = (growth - 1.0) * (1.5 + graph.len() as f64 / 8.0);
            if price >= least || graph.edges.len() > MOST_ARCS_TO_GROW {
                break;
            }
            let cost = price + grown(growth).scene().crowded_labels() as f64;
            if cost < least {
                (best, least) = (growth, cost);
            }
        }
        grown(best)
    }

    pub fn centres(&self) -> Vec<Point> {
        self.names.outlines.iter().map(|outline| outline.centre()).collect()
    }

    pub fn scene(self) -> Scene {
        self.scene_with_frames(&[])
    }

    /// Names and weights keep off the borders of the frames, as they do off arcs.
    pub fn scene_with_frames(self, boxes: &[Rectangle]) -> Scene {
        let Self { graph, mut names } = self;
        let ink = |curves: &[Vec<Point>]| Ink::new(curves).with_borders(boxes);
        let mut routes = Routes::new(graph, &names.outlines);
        let mut curves = routes.curves();
        if !names.frames().is_empty() {
            // Names dodge the arcs, the arcs dodge the names that could not, and that may free better spots.
            names.avoid(&ink(&curves));
            for _ in 0..if graph.edges.len() <= 200 { 2 } else { 1 } {
                routes.avoid(&names.frames());
                let before = std::mem::replace(&mut curves, routes.curves());
                if before == curves {
                    break;
                }
                names.avoid(&ink(&curves));
            }
        }
        let weights = weights::place(graph, &names.outlines, &names.frames(), &curves, &ink(&curves));
        let frames = names.outlines.iter().map(|outline| outline.frame()).chain(names.frames());
        let frames = frames.chain(weights.iter().flatten().map(|weight| weight.frame)).chain(boxes.iter().copied());
        let lines = curves.iter().flat_map(|curve| ink::pieces(curve)).flatten();
        let bounds = Rectangle::around(frames.flat_map(Rectangle::corners).chain(lines)).grown(MARGIN, MARGIN);
        Scene { names: names.labels(), outlines: names.outlines, curves, weights, bounds }
    }
}
