//! Where a written file says that its nodes are.

use std::collections::{BTreeMap, VecDeque};

use petrel_net::{Net, Node};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::draw::{Layout, Style};
use crate::index::all_nodes;
use crate::{Format, SavedPosition, SourceMap};

/// Between the nodes of a grid, and from the edge of the sheet to the first.
const STEP: f32 = 80.0;

/// The centres of nodes, with y going down.
#[derive(Default)]
pub(super) struct Positions(FxHashMap<Node, [f32; 2]>);

impl Positions {
    pub fn of(&self, node: Node) -> Option<[f32; 2]> {
        self.0.get(&node).copied()
    }

    pub fn to_write(
        net: &Net,
        map: &SourceMap,
        layout: Option<&Layout>,
        format: Format,
        losses: &mut Vec<String>,
    ) -> Self {
        let saved = Self::saved(net, map);
        match format {
            Format::Petri => return saved,
            Format::Pnml | Format::Ndr => {}
            _ => {
                losses.extend((!saved.0.is_empty()).then(|| "the positions of the nodes are left out".into()));
                return Self::default();
            }
        }
        let is_complete = saved.0.len() == all_nodes(net).count();
        let is_as_saved =
            |layout: &Layout| layout.style == Style::Saved && layout.drawing.nodes.iter().all(|node| !node.is_pinned);
        let mut positions = match layout.filter(|layout| !(is_complete && is_as_saved(layout))) {
            Some(layout) => {
                let moved = "the nodes stand where the picture has them, and not at the file's own coordinates";
                losses.extend((!saved.0.is_empty()).then(|| moved.into()));
                Self::drawn(layout)
            }
            None => saved,
        };
        positions.fill(net);
        if format == Format::Ndr {
            positions.shift_onto_the_sheet();
        }
        positions
    }

    pub fn in_a_grid(net: &Net) -> Self {
        let mut positions = Self::default();
        positions.fill(net);
        positions
    }

    /// Empty unless they make a picture: some tools save every node at the same point.
    fn saved(net: &Net, map: &SourceMap) -> Self {
        let mut pages = BTreeMap::<u32, Vec<(Node, SavedPosition)>>::new();
        let mut points = FxHashSet::default();
        for (node, at) in all_nodes(net).filter_map(|node| Some((node, map.node(node).position?))) {
            pages.entry(at.page).or_default().push((node, at));
            points.insert((at.page, at.x.to_bits(), at.y.to_bits()));
        }
        let mut positions = Self::default();
        if 2 * points.len() > pages.values().map(Vec::len).sum() {
            // Each page has coordinates of its own, so the pages go one below the other.
            let mut bottom = None;
            for page in pages.values() {
                let heights = || page.iter().map(|(_, at)| at.y);
                let drop = bottom.map_or(0.0, |bottom: f32| bottom + STEP - heights().fold(f32::MAX, f32::min));
                positions.0.extend(page.iter().map(|&(node, at)| (node, [at.x, at.y + drop])));
                bottom = Some(heights().fold(f32::MIN, f32::max) + drop);
            }
        }
        positions.0.retain(|_, at| at.iter().all(|coordinate| coordinate.is_finite()));
        positions
    }

    fn drawn(Layout { drawing, .. }: &Layout) -> Self {
        // Many editors cannot scroll to a negative position.
        let corner = drawing.bounds.centre - drawing.bounds.half;
        let centres = drawing.nodes.iter().filter_map(|node| Some((node.shape.node()?, node.frame.centre - corner)));
        Self(centres.map(|(node, at)| (node, [at.x.round() as f32, at.y.round() as f32])).collect())
    }

    /// Puts the nodes without a position in a square below the others, in an order that keeps neighbours near.
    fn fill(&mut self, net: &Net) {
        let missing: Vec<Node> = breadth_first(net).into_iter().filter(|node| !self.0.contains_key(node)).collect();
        let top = self.0.values().map(|&[_, y]| y).fold(0.0, f32::max);
        let width = missing.len().isqrt() + 1;
        for (number, node) in missing.into_iter().enumerate() {
            let (row, turn) = (number / width, number % width);
            let column = if row % 2 == 0 { turn } else { width - 1 - turn };
            self.0.insert(node, [STEP * (column + 1) as f32, top + STEP * (row + 1) as f32]);
        }
    }

    /// The coordinates of `.ndr` have no sign.
    fn shift_onto_the_sheet(&mut self) {
        for axis in 0..2 {
            let least = self.0.values().map(|at| at[axis]).fold(0.0, f32::min);
            let shift = if least < 0.0 { STEP - least } else { 0.0 };
            self.0.values_mut().for_each(|at| at[axis] = (at[axis] + shift).min(f32::MAX));
        }
    }
}

fn breadth_first(net: &Net) -> Vec<Node> {
    let (mut order, mut seen) = (Vec::new(), FxHashSet::default());
    for first in all_nodes(net) {
        let mut queue = VecDeque::from([first]);
        while let Some(node) = queue.pop_front() {
            if !seen.insert(node) {
                continue;
            }
            order.push(node);
            match node {
                Node::Place(id) => queue.extend(net.consumers(id).iter().map(|&(next, _)| Node::Transition(next))),
                Node::Transition(id) => queue.extend(net.post(id).iter().map(|arc| Node::Place(arc.place))),
            }
        }
    }
    order
}
