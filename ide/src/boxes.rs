//! Which parts of a net a picture shows as open boxes, and which as closed ones.

use std::collections::{BTreeSet, HashMap};

use petrel_net::{Net, Node};
use petrel_syntax::SourceMap;
use petrel_syntax::draw::{Layout, LayoutOptions, lay_out};

use crate::model::Model;

/// Left to itself, a picture opens its parts level by level for as long as it shows no more than this.
const EASY_TO_READ: usize = 40;

/// What the user wants to see. A name that is no part's is passed over, since the text may have changed.
#[derive(Clone, Debug, Default)]
pub struct Wishes {
    /// The one that was opened last comes last.
    pub open: Vec<String>,
    pub closed: Vec<String>,
    /// Whether the other parts are open. Without a wish, they are in a small net.
    pub others_are_open: Option<bool>,
    /// Nodes that must be in the picture, whatever else is wished.
    pub reveal: Vec<Node>,
}

impl Wishes {
    pub fn all_closed() -> Self {
        Self { others_are_open: Some(false), ..Self::default() }
    }
}

/// The picture with its parts as boxes. Where it would hold too much, the older wishes give way.
///
/// There is none for a net without parts, for one that shows more than `most` things with all of them closed, and where
/// the parts of the nodes to reveal are too large to draw.
pub fn lay_out_boxes<'a>(
    model: &'a Model,
    net: &Net,
    wishes: &Wishes,
    most: usize,
    mut options: LayoutOptions<'a>,
) -> Option<Layout> {
    let map = model.map();
    let sizes = sizes_by_depth(map);
    if map.parts.is_empty() || sizes[0] > most {
        return None;
    }
    let numbers: HashMap<&str, usize> = map.parts.iter().enumerate().map(|(id, part)| (&*part.name, id)).collect();
    let named = |names: &[String]| Vec::from_iter(names.iter().filter_map(|name| numbers.get(name.as_str()).copied()));
    let (open, closed) = (named(&wishes.open), BTreeSet::from_iter(named(&wishes.closed)));

    let easy_depth = sizes.iter().take_while(|&&size| size <= EASY_TO_READ.min(most)).count();
    let is_open_anyway =
        |&part: &usize| wishes.others_are_open.unwrap_or_else(|| map.lineage(part).count() < easy_depth);
    let others = Vec::from_iter((0..map.parts.len()).filter(is_open_anyway).filter(|part| !closed.contains(part)));
    let all = [others.clone(), open.clone()].concat();
    let latest = open.last().into_iter().flat_map(|&part| map.lineage(part)).filter(|part| !closed.contains(part));
    let revealed = wishes.reveal.iter().filter_map(|&node| map.part_of(node)).flat_map(|part| map.lineage(part));
    let revealed = Vec::from_iter(revealed);

    options.map = Some(map);
    [all, latest.collect(), others, Vec::new()].into_iter().find_map(|open| {
        options.open_parts = Some(open.into_iter().chain(revealed.iter().copied()).collect());
        lay_out(net, &options).ok()
    })
}

/// How many nodes and boxes a picture shows with no level of parts open, with one, and so on.
fn sizes_by_depth(map: &SourceMap) -> Vec<usize> {
    // For each depth: how many parts lie there, and how many nodes they hide.
    let mut levels: Vec<[usize; 2]> = Vec::new();
    for (id, part) in map.parts.iter().enumerate() {
        let depth = map.lineage(id).count();
        levels.resize(levels.len().max(depth), [0, 0]);
        levels[depth - 1][0] += 1;
        levels[depth - 1][1] += part.places.len() + part.transitions.len();
    }
    let (nodes, mut boxes) = (map.places.len() + map.transitions.len(), 0);
    let size = |[parts, hidden]: [usize; 2]| {
        boxes += parts;
        nodes - hidden + boxes
    };
    levels.into_iter().chain([[0, 0]]).map(size).collect()
}
