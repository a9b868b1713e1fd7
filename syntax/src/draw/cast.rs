//! What a picture of a net shows: which nodes, which parts as boxes, and the arcs among them.

use std::collections::BTreeSet;

use petrel_net::{Net, Node, Tokens, TransitionId};
use rustc_hash::FxHashMap;

use super::drawing::Head;
use crate::SourceMap;
use crate::index::all_nodes;

/// They sort as a drawing lists them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Item {
    Node(Node),
    /// A position in [`SourceMap::parts`].
    Part(usize),
}

/// An arc between two positions in a list of items.
pub(super) struct Link {
    pub from: usize,
    pub to: usize,
    pub head: Head,
    pub weight: Tokens,
}

pub(super) struct Cast {
    /// In order.
    pub items: Vec<Item>,
    /// For each item, the position of the open part in whose frame it stands.
    pub homes: Vec<Option<usize>>,
    /// For each item, whether it is a part that is open.
    pub is_open: Vec<bool>,
    /// For each item, whether it only borders on the part that is drawn alone.
    pub is_outside: Vec<bool>,
    /// Those between two nodes, for each transition in turn, and then those of closed boxes.
    pub links: Vec<Link>,
}

impl Cast {
    /// All nodes or some, and no boxes.
    pub fn flat(net: &Net, only: Option<&[Node]>) -> Self {
        let exists = |node: &Node| match *node {
            Node::Place(id) => id < net.places().len(),
            Node::Transition(id) => id < net.transitions().len(),
        };
        let nodes: BTreeSet<Node> =
            only.map_or_else(|| all_nodes(net).collect(), |only| only.iter().copied().filter(exists).collect());
        let items: Vec<Item> = nodes.iter().copied().map(Item::Node).collect();
        let numbers = numbers(&items);
        let link = |([from, to], head, weight): Joint| {
            Some(Link { from: *numbers.get(&Item::Node(from))?, to: *numbers.get(&Item::Node(to))?, head, weight })
        };
        let transitions =
            nodes.iter().filter_map(|node| if let Node::Transition(id) = node { Some(*id) } else { None });
        let links = transitions.flat_map(|id| joints(net, id)).filter_map(link).collect();
        let none = vec![false; items.len()];
        Self { homes: vec![None; items.len()], is_open: none.clone(), is_outside: none, items, links }
    }

    /// The whole net, or one part `alone` with the nodes that it touches. With `open`, each part in it is a box, and
    /// the others than those are closed.
    pub fn of_parts(net: &Net, map: &SourceMap, alone: Option<usize>, open: Option<&[usize]>) -> Self {
        let roles = Roles::new(net, map, alone, open);
        let mut joined = Vec::new();
        let mut items: BTreeSet<Item> =
            all_nodes(net).filter(|&node| roles.is_inside(node)).map(|node| roles.item(node)).collect();
        items.extend((0..map.parts.len()).filter(|&part| roles.is_drawn(part)).map(Item::Part));
        for (ends, head, weight) in net.transition_ids().flat_map(|id| joints(net, id)) {
            let [from, to] = ends.map(|node| roles.item(node));
            if from != to && ends.iter().any(|&node| roles.is_inside(node)) {
                items.extend([from, to]);
                joined.push(([from, to], head, weight));
            }
        }
        let items = Vec::from_iter(items);
        let numbers = numbers(&items);
        let (mut links, mut bundles) = (Vec::new(), Vec::new());
        for (ends, head, weight) in joined {
            let [from, to] = ends.map(|item| numbers[&item]);
            match ends {
                [Item::Node(_), Item::Node(_)] => links.push(Link { from, to, head, weight }),
                // One arc stands for all that run the same way, so it has no weight.
                _ => bundles.push(Link { from, to, head, weight: 1 }),
            }
        }
        bundles.sort_by_key(|link| (link.from, link.to, link.head as u8));
        // Beside an arrow, a test arc would say little more and crowd the picture.
        bundles.dedup_by(|next, kept| {
            (next.from, next.to) == (kept.from, kept.to) && [kept.head, Head::Dot].contains(&next.head)
        });
        links.extend(bundles);

        let home = |item: &Item| {
            let part = match *item {
                Item::Node(node) => roles.owner(node),
                Item::Part(part) => map.parts[part].parent,
            };
            numbers.get(&Item::Part(part?)).copied()
        };
        Self {
            homes: items.iter().map(home).collect(),
            is_open: items.iter().map(|item| matches!(*item, Item::Part(id) if roles.cover[id].is_none())).collect(),
            is_outside: items.iter().map(|item| matches!(*item, Item::Node(node) if !roles.is_inside(node))).collect(),
            items,
            links,
        }
    }

    /// The items that are nodes, which come first.
    pub fn nodes(&self) -> impl Iterator<Item = Node> {
        self.items.iter().map_while(|item| if let Item::Node(node) = item { Some(*node) } else { None })
    }

    /// The item that stands directly in a frame, and is or holds the given one. `None` is the picture as a whole.
    pub fn standing_in(&self, home: Option<usize>, item: usize) -> Option<usize> {
        std::iter::successors(Some(item), |&item| self.homes[item]).find(|&item| self.homes[item] == home)
    }
}

/// What becomes of each node and part.
struct Roles {
    /// The innermost part of each place, and of each transition.
    owners: [Vec<Option<usize>>; 2],
    /// For each part, whether it lies in what is drawn.
    is_within: Vec<bool>,
    is_box: Vec<bool>,
    /// For each part, the outermost closed box that is or holds it.
    cover: Vec<Option<usize>>,
    is_whole: bool,
}

impl Roles {
    fn new(net: &Net, map: &SourceMap, alone: Option<usize>, open: Option<&[usize]>) -> Self {
        let mut owners = [vec![None; net.places().len()], vec![None; net.transitions().len()]];
        let (mut is_within, mut is_box, mut cover) = (Vec::new(), Vec::new(), Vec::<Option<usize>>::new());
        let opened: BTreeSet<usize> = open.into_iter().flatten().copied().collect();
        // A part comes after the one that holds it.
        for (id, part) in map.parts.iter().enumerate() {
            for (owners, range) in owners.iter_mut().zip([&part.places, &part.transitions]) {
                owners.get_mut(range.clone()).unwrap_or_default().fill(Some(id));
            }
            let is_held = alone.is_none() || part.parent.is_some_and(|parent| is_within[parent]);
            is_within.push(is_held || alone == Some(id));
            is_box.push(is_held && open.is_some());
            let own = (is_box[id] && !opened.contains(&id)).then_some(id);
            cover.push(part.parent.and_then(|parent| cover[parent]).or(own));
        }
        Self { owners, is_within, is_box, cover, is_whole: alone.is_none() }
    }

    fn owner(&self, node: Node) -> Option<usize> {
        match node {
            Node::Place(id) => self.owners[0][id],
            Node::Transition(id) => self.owners[1][id],
        }
    }

    fn is_inside(&self, node: Node) -> bool {
        self.is_whole || self.owner(node).is_some_and(|part| self.is_within[part])
    }

    fn is_drawn(&self, part: usize) -> bool {
        self.is_box[part] && self.cover[part].is_none_or(|cover| cover == part)
    }

    fn item(&self, node: Node) -> Item {
        self.owner(node).and_then(|part| self.cover[part]).map_or(Item::Node(node), Item::Part)
    }
}

fn numbers(items: &[Item]) -> FxHashMap<Item, usize> {
    items.iter().enumerate().map(|(number, &item)| (item, number)).collect()
}

/// An arc of the net, from one node to the other.
type Joint = ([Node; 2], Head, Tokens);

/// A transition's inputs, outputs, tests and inhibitors.
fn joints(net: &Net, id: TransitionId) -> impl Iterator<Item = Joint> {
    let (own, transition) = (Node::Transition(id), &net.transitions()[id]);
    let kinds = [
        (&transition.inputs, Head::Arrow, false),
        (&transition.outputs, Head::Arrow, true),
        (&transition.tests, Head::Dot, false),
        (&transition.inhibitors, Head::Ring, false),
    ];
    kinds.into_iter().flat_map(move |(arcs, head, is_outward)| {
        arcs.iter().map(move |arc| {
            let place = Node::Place(arc.place);
            (if is_outward { [own, place] } else { [place, own] }, head, arc.weight)
        })
    })
}
