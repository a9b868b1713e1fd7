//! The picture of a state graph: markings or components, and the transitions that lead from one to another.

use std::collections::{BTreeMap, VecDeque};

use super::drawing::{Drawing, DrawnArc, DrawnNode, Fate, Head, Shape};
use super::geometry::{Point, cheapest};
use super::graph::{Edge, Graph, Vertex};
use super::place::{self, clutter};
use super::scene::Housed;
use super::text::{self, Anchor, Text};
use crate::words::grouped;
use crate::{WriteError, limits};

/// Between a state's text and its frame.
const PADDING: Point = Point::new(8.0, 5.0);
/// A list of places or transitions goes on in a new line past this many letters.
const LINE_LETTERS: usize = 20;
/// The most transitions that one arc names.
const MOST_NAMED: usize = 6;

/// A graph to draw, such as a reachability graph. Its first state is the start.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct StateGraph {
    name: String,
    states: Vec<(Vec<String>, Fate)>,
    steps: BTreeMap<(usize, usize), Vec<String>>,
}

impl StateGraph {
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    /// Adds a state and returns its number. Its parts, such as `idle` and `2*free`, are listed with commas.
    pub fn state(&mut self, parts: Vec<String>, fate: Fate) -> usize {
        self.states.push((parts, fate));
        self.states.len() - 1
    }

    /// Adds a step. All that lead from one state to another share an arc.
    pub fn step(&mut self, from: usize, transition: impl Into<String>, to: usize) {
        let (names, name) = (self.steps.entry((from, to)).or_default(), transition.into());
        if !names.contains(&name) {
            names.push(name);
        }
    }

    /// Lays the graph out from the top down, or else in rings if that is clearly easier to read. It fails where there
    /// is too much to draw, or a step names a state that was not added.
    pub fn lay_out(&self) -> Result<Drawing, WriteError> {
        if self.states.len() > limits::PICTURE_NODES || self.steps.len() > limits::PICTURE_ARCS {
            let (states, arcs) = (grouped(limits::PICTURE_NODES), grouped(limits::PICTURE_ARCS));
            return Err(WriteError(format!("a picture holds at most {states} states and {arcs} arcs")));
        }
        if let Some(state) = self.steps.keys().map(|&(from, to)| from.max(to)).find(|&state| state >= self.states.len())
        {
            return Err(WriteError(format!("a step names the state {state}, which the graph does not have")));
        }
        let texts = lists(self.states.iter().map(|(parts, _)| &parts[..]), usize::MAX);
        let labels = lists(self.steps.values().map(Vec::as_slice), MOST_NAMED);
        let edge = |(&(from, to), label): (&(usize, usize), Text)| Edge {
            from,
            to,
            label: Some(label).filter(|label| label.half.x > 0.0),
        };
        let graph = Graph::new(
            texts.iter().map(|text| Vertex::rectangle(text.half + PADDING, None)).collect(),
            self.steps.keys().zip(labels).map(edge).collect(),
        );
        let scene = Housed::spread(&graph, &centres(&graph)).scene();

        let node = |(id, ((parts, fate), text)): (usize, (&(Vec<String>, Fate), &Text))| DrawnNode {
            shape: Shape::State { id, is_start: id == 0, fate: *fate },
            name: parts.join(", "),
            frame: scene.outlines[id].frame(),
            label: text.label(scene.outlines[id].centre(), Anchor::Middle),
            is_pinned: false,
            is_silent: false,
            is_outside: false,
            extent: None,
        };
        let arc = |((&(from, to), curve), label): ((&(usize, usize), _), _)| DrawnArc {
            from,
            to,
            head: Head::Arrow,
            curve,
            label,
        };
        Ok(Drawing {
            name: self.name.clone(),
            nodes: self.states.iter().zip(&texts).enumerate().map(node).collect(),
            arcs: self.steps.keys().zip(scene.curves).zip(scene.weights).map(arc).collect(),
            bounds: scene.bounds,
        })
    }
}

/// Each list in lines, with commas. Past `most` entries it only says how many more there are.
fn lists<'a>(lists: impl Iterator<Item = &'a [String]> + Clone, most: usize) -> Vec<Text> {
    let mut short = text::shortened(lists.clone().flatten().map(String::as_str)).into_iter();
    let set = |list: &[String]| {
        let mut parts: Vec<String> = short.by_ref().take(list.len()).collect();
        if parts.len() > most {
            parts.splice(most - 1.., [format!("and {} more", list.len() + 1 - most)]);
        }
        // A long list gets longer lines, so that its box does not become a tower.
        let letters = LINE_LETTERS.max((parts.concat().len() * 6).isqrt());
        let mut lines: Vec<String> = Vec::new();
        for part in parts {
            match lines.last_mut() {
                Some(line) if line.chars().count() + 2 + part.chars().count() <= letters => {
                    *line += &format!(", {part}")
                }
                last => {
                    last.into_iter().for_each(|line| line.push(','));
                    lines.push(part);
                }
            }
        }
        Text::new(if lines.is_empty() { vec![String::new()] } else { lines })
    };
    lists.map(set).collect()
}

fn centres(graph: &Graph) -> Vec<Point> {
    if graph.vertices.is_empty() {
        return Vec::new();
    }
    let mut onward = vec![Vec::new(); graph.len()];
    graph.edges.iter().for_each(|edge| onward[edge.from].push(edge.to));
    let (mut depths, mut queue) = (vec![None; graph.len()], VecDeque::from([(0, 0)]));
    while let Some((state, depth)) = queue.pop_front() {
        if depths[state].is_none() {
            depths[state] = Some(depth);
            queue.extend(onward[state].iter().map(|&next| (next, depth + 1)));
        }
    }
    let levels: Vec<usize> = depths.iter().map(|depth| depth.unwrap_or(0)).collect();
    let options = [(place::in_levels(graph, &levels), 0.0), (place::in_rings(graph), 1.0)];
    let best = cheapest(options, |(centres, handicap)| clutter(graph, centres) * (1.0 + 0.2 * handicap) + handicap);
    best.map(|((centres, _), _)| centres).unwrap_or_default()
}
