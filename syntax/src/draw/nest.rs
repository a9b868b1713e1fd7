//! Arranges a net whose parts are boxes.
//!
//! Each frame is arranged by itself, as if all the parts in it were closed, and is then pulled apart to hold those that
//! are open. So opening a part moves the others aside without changing their order, and closing it puts them back.

use rustc_hash::FxHashMap;

use super::arrangement::{Arrangement, Hold, Key};
use super::cast::Cast;
use super::geometry::{Outline, Point, Rectangle};
use super::graph::{Edge, Graph, Vertex};
use super::keep::Subject;
use super::stretch::{Need, Stretch};

/// Between a frame and the names inside it, and between a frame and where its closed box would end.
const PADDING: f64 = 10.0;
const CLEARANCE: f64 = 8.0;

pub(super) struct Nest<'a> {
    pub cast: &'a Cast,
    /// It has a vertex for each item. That of an open part is its title.
    pub graph: &'a Graph,
    /// For each item, its outline while it is closed.
    pub closed: Vec<Outline>,
    /// For each item, a key of its name within its frame, and one of its full name.
    pub keys: Vec<[Key; 2]>,
}

/// All three lists have an entry for each item.
pub(super) struct Nested {
    pub centres: Vec<Point>,
    pub frames: Vec<Option<Rectangle>>,
    pub is_pinned: Vec<bool>,
    pub arrangement: Arrangement,
}

/// The picture as a whole, or what stands in the frame of one open part, in coordinates of its own.
struct Level {
    home: Option<usize>,
    members: Vec<Member>,
    stretches: [Stretch; 2],
    /// Holds the members, their names and the title.
    frame: Rectangle,
    arrangement: Arrangement,
}

struct Member {
    item: usize,
    centre: Point,
    inside: Option<Level>,
}

/// An item with an arc that leaves its level, and the direction in which the other end lies.
type Pull = (usize, Point);
type Pins = [(usize, Option<Point>)];

impl Nest<'_> {
    /// The pins are points of the picture that `earlier` gives.
    pub fn arrange(&self, earlier: &Arrangement, pins: &Pins) -> Nested {
        let top = self.level(None, earlier, &[], &[]);
        let unpinned = self.assemble(&top, earlier);
        if pins.is_empty() {
            return unpinned;
        }
        let mut origins = FxHashMap::default();
        top.visit(Point::default(), &mut |level, origin| _ = origins.insert(level.home, (level, origin)));
        let local = |&(item, at): &(usize, Option<Point>)| {
            let (Level { stretches: [across, down], .. }, origin) = origins[&self.cast.homes[item]];
            (item, at.map(|at| Point::new(across.undo(at.x - origin.x), down.undo(at.y - origin.y)).rounded()))
        };
        let pins: Vec<_> = pins.iter().map(local).collect();
        self.assemble(&self.level(None, &unpinned.arrangement, &pins, &[]), earlier)
    }

    fn level(&self, home: Option<usize>, earlier: &Arrangement, pins: &Pins, pulls: &[Pull]) -> Level {
        let items: Vec<usize> = (0..self.graph.len()).filter(|&item| self.cast.homes[item] == home).collect();
        let position = |item: usize| items.binary_search(&self.cast.standing_in(home, item)?).ok();
        let graph = self.closed_graph(&items, &position);
        let subject = Subject {
            graph: &graph,
            keys: items.iter().map(|&item| self.keys[item][0]).collect(),
            saved: vec![None; items.len()],
            is_partial: false,
            pins: pins.iter().filter_map(|&(item, at)| Some((items.binary_search(&item).ok()?, at))).collect(),
        };
        let nothing = Arrangement::default();
        let before = home.map_or(Some(earlier), |part| earlier.inside(self.keys[part][1])).unwrap_or(&nothing);
        let mut arrangement = subject.arrange(before).1;
        if !arrangement.keeps_a_spot_of(before) {
            face(&mut arrangement, items.len(), pulls.iter().filter_map(|&(item, way)| Some((position(item)?, way))));
        }
        let centres: Vec<Point> = arrangement.spots[..items.len()].iter().map(|spot| spot.at).collect();

        let pulls_on = |own: usize| -> Vec<Pull> {
            let ends = self.cast.links.iter().flat_map(|link| [[link.from, link.to], [link.to, link.from]]);
            let here = ends.filter(|&[near, _]| position(near) == Some(own)).filter_map(|[near, far]| {
                Some((near, (centres[position(far).filter(|&far| far != own)?] - centres[own]).unit()))
            });
            here.chain(pulls.iter().copied().filter(|&(item, _)| position(item) == Some(own))).collect()
        };
        let member = |(own, &item): (usize, &usize)| Member {
            item,
            centre: centres[own],
            inside: self.cast.is_open[item].then(|| self.level(Some(item), earlier, pins, &pulls_on(own))),
        };
        let mut members: Vec<Member> = items.iter().enumerate().map(member).collect();
        let stretches = self.pull_apart(&mut members);
        Level { home, frame: self.frame(home, &members), members, stretches, arrangement }
    }

    /// The items of one level, with each part closed. It is the same whichever of them are open.
    fn closed_graph(&self, items: &[usize], position: &dyn Fn(usize) -> Option<usize>) -> Graph {
        let nodes = self.cast.nodes().count();
        let edge = |edge: &Edge| {
            let (from, to) = (position(edge.from)?, position(edge.to)?);
            let label = edge.label.clone().filter(|_| items[from] < nodes && items[to] < nodes);
            (from != to).then_some(Edge { from, to, label })
        };
        let mut edges: Vec<Edge> = self.graph.edges.iter().filter_map(edge).collect();
        edges.sort_by_key(|edge| (edge.from, edge.to));
        edges.dedup_by_key(|edge| (edge.from, edge.to));
        let vertex =
            |&item: &usize| Vertex { outline: self.closed[item], name: self.graph.vertices[item].name.clone() };
        Graph::new(items.iter().map(vertex).collect(), edges)
    }

    fn pull_apart(&self, members: &mut [Member]) -> [Stretch; 2] {
        let axes: [fn(Point) -> f64; 2] = [|point| point.x, |point| point.y];
        let need = |member: &Member, along: fn(Point) -> f64| {
            let (centre, half) = (along(member.centre), along(self.closed[member.item].frame().half));
            let length = 2.0 * (along(member.inside.as_ref()?.frame.half) + CLEARANCE);
            Some(Need { low: centre - half, high: centre + half, length })
        };
        let stretches =
            axes.map(|along| Stretch::new(&Vec::from_iter(members.iter().filter_map(|one| need(one, along)))));
        for member in members {
            let [x, y] = [0, 1].map(|axis| match need(member, axes[axis]) {
                Some(Need { low, high, .. }) => (stretches[axis].apply(low) + stretches[axis].apply(high)) / 2.0,
                None => stretches[axis].apply(axes[axis](member.centre)),
            });
            member.centre = Point::new(x, y).rounded();
        }
        stretches
    }

    /// There is room for each name above or below its node, and for the title above them all.
    fn frame(&self, home: Option<usize>, members: &[Member]) -> Rectangle {
        let room = |member: &Member| {
            let vertex = &self.graph.vertices[member.item];
            let own = member.inside.as_ref().map_or(vertex.outline.frame(), |inside| inside.frame).half;
            let name = vertex.name.as_ref().map_or(Point::default(), |name| name.half + Point::new(0.0, 2.0));
            Rectangle { centre: member.centre, half: Point::new(own.x.max(name.x), own.y + 2.0 * name.y) }
        };
        let content = Rectangle::around(members.iter().flat_map(|one| room(one).corners())).grown(PADDING, PADDING);
        let title = home.map_or(Point::default(), |part| self.graph.vertices[part].outline.frame().half);
        let half = Point::new(content.half.x.max(title.x), content.half.y + title.y);
        let whole = |point: Point| Point::new(point.x.ceil(), point.y.ceil());
        Rectangle { centre: (content.centre - Point::new(0.0, title.y)).rounded(), half: whole(half) }
    }

    fn assemble(&self, top: &Level, earlier: &Arrangement) -> Nested {
        let count = self.graph.len();
        let (mut centres, mut frames) = (vec![Point::default(); count], vec![None; count]);
        let (mut is_pinned, mut insides) = (vec![false; count], Vec::new());
        top.visit(Point::default(), &mut |level, origin| {
            for (member, spot) in level.members.iter().zip(&level.arrangement.spots) {
                (centres[member.item], is_pinned[member.item]) = (origin + member.centre, spot.hold == Hold::Pinned);
            }
            if let Some(part) = level.home {
                let frame = Rectangle { centre: origin + level.frame.centre, half: level.frame.half };
                centres[part] = frame.corners()[0] + self.graph.vertices[part].outline.frame().half;
                frames[part] = Some(frame);
                insides.push((self.keys[part][1], level.arrangement.clone()));
            }
        });
        Nested { centres, frames, is_pinned, arrangement: top.arrangement.clone().with_insides(insides, earlier) }
    }
}

impl Level {
    /// Visits this level and then those in it, each with where its origin lies in the picture.
    fn visit<'a>(&'a self, origin: Point, visitor: &mut impl FnMut(&'a Self, Point)) {
        visitor(self, origin);
        for member in &self.members {
            if let Some(inside) = &member.inside {
                inside.visit(origin + member.centre - inside.frame.centre, visitor);
            }
        }
    }
}

/// Mirrors a new arrangement so that its nodes lie on the side to which their arcs leave.
fn face(arrangement: &mut Arrangement, count: usize, pulls: impl Iterator<Item = (usize, Point)>) {
    let middle = Point::mean(arrangement.spots[..count].iter().map(|spot| spot.at));
    let agreement = Point::mean(pulls.map(|(vertex, way)| (arrangement.spots[vertex].at - middle).scaled(way)));
    let sign = |agreement: f64| if agreement < -1.0 { -1.0 } else { 1.0 };
    let mirror = Point::new(sign(agreement.x), sign(agreement.y));
    arrangement.spots.iter_mut().for_each(|spot| spot.at = spot.at.scaled(mirror).rounded());
}
