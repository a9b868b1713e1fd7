//! Arranges a net in the light of its last picture.
//!
//! A node keeps its spot through edits and renames, and new nodes are fitted in. Only when much of the net has changed,
//! nothing is pinned, and a fresh arrangement is clearly easier to read, does the whole picture move. It also does for a
//! growing workflow that would not run from left to right otherwise.

use rustc_hash::FxHashMap;

use super::arrangement::{Arrangement, Hold, Key, Spot, Style, hash, is_place};
use super::geometry::Point;
use super::graph::Graph;
use super::place::{self, Newcomers, clutter};
use super::scene::Housed;
use crate::SavedPosition;

/// Fewer new nodes than this never move the others.
const LEAST_DRIFT: usize = 4;

/// A net, or a part of one, as the arrangement sees it.
pub(super) struct Subject<'g> {
    pub graph: &'g Graph,
    /// One for each vertex, and so are `saved` and the pins' numbers.
    pub keys: Vec<Key>,
    pub saved: Vec<Option<SavedPosition>>,
    pub is_partial: bool,
    /// Where the user has just put a vertex, or `None` for one that is to find its own spot again.
    pub pins: Vec<(usize, Option<Point>)>,
}

/// A picture's centres, with how firmly each is held.
struct Placed<'g> {
    housed: Housed<'g>,
    holds: Vec<Hold>,
    style: Style,
}

impl<'g> Subject<'g> {
    /// The first spots of the new arrangement are those of the vertices, in order.
    pub fn arrange(&self, earlier: &Arrangement) -> (Housed<'g>, Arrangement) {
        let positions = self.saved.iter().flatten().flat_map(|at| [at.x.to_le_bytes(), at.y.to_le_bytes()]);
        let saved = if self.is_partial { earlier.saved } else { hash(positions.flatten()) };
        let chosen = earlier.style.filter(|_| earlier.is_chosen);
        // A part says little about the whole, and a file that has been redrawn is to be shown as it is now.
        let is_redrawn = saved != earlier.saved && chosen.is_none_or(|style| style == Style::Saved);
        let is_outdated = is_redrawn || earlier.is_partial && !self.is_partial;
        let spots = if is_outdated { &[][..] } else { &earlier.spots };

        let matches = self.matches(spots);
        let mut departed: Vec<Spot> =
            (0..spots.len()).filter(|&index| !matches.contains(&Some(index))).map(|index| spots[index]).collect();
        let kept = self.kept(spots, &matches, earlier.style);
        let arrived = matches
            .iter()
            .filter(|index| index.is_none_or(|index| !spots[index].is_present || spots[index].links == 0))
            .count();
        let lone = self.graph.neighbours.iter().filter(|all| all.is_empty()).count();
        let changed = arrived.saturating_sub(lone) + departed.iter().filter(|spot| spot.is_present).count();
        let growth = if spots.is_empty() { 0 } else { (earlier.growth + changed).min(LEAST_DRIFT) };
        let mut drift = (earlier.drift + changed).min(Arrangement::MOST_SPOTS);

        let (count, staying) = (self.graph.len(), kept.iter().flatten().count());
        let holds = kept.iter().flatten().map(|&(_, hold)| hold).chain(departed.iter().map(|spot| spot.hold));
        let is_pinned = staying > 0 && holds.max() == Some(Hold::Pinned);
        // A text that has been cut may be pasted again, so an empty net forgets nothing.
        let style = earlier.style.filter(|_| is_pinned || 2 * staying > count || count == 0 && !spots.is_empty());
        let mut placed = style.map(|style| self.around(&kept, style));
        let is_due = changed > 0 && (changed >= 2 * LEAST_DRIFT || drift >= LEAST_DRIFT.max(count / 4));
        let is_free = !is_pinned && count > 0 && style != Some(Style::Saved);
        // A workflow that is typed from the top gets its last place early, and the rest then grows past it.
        let is_growing_flow = style == Some(Style::Flow) && growth >= LEAST_DRIFT;
        let is_curled = |placed: &Placed| is_growing_flow && !self.runs_left_to_right(placed);
        if placed.as_ref().is_none_or(|kept| is_free && (is_due || is_curled(kept))) {
            let fresh = self.fresh(chosen);
            let is_better =
                |kept| is_curled(kept) && !is_curled(&fresh) || is_due && self.is_clearly_better(&fresh, kept);
            if placed.as_ref().is_none_or(is_better) {
                placed = Some(fresh);
                departed.clear();
            }
            drift = 0;
        }
        let Placed { housed, holds, style } = placed.expect("a fresh picture stands in for a missing one");

        let spot = |(vertex, at): (usize, Point)| Spot {
            key: self.keys[vertex],
            links: self.links(vertex, &self.keys),
            at,
            hold: holds[vertex],
            is_present: true,
        };
        departed.retain(|spot| !self.is_partial || spot.hold == Hold::Pinned);
        let departed = departed.into_iter().map(|spot| Spot { is_present: false, ..spot });
        let spots =
            housed.centres().into_iter().enumerate().map(spot).chain(departed).take(Arrangement::MOST_SPOTS).collect();
        let is_chosen = chosen == Some(style);
        let (style, is_partial, insides) = (Some(style), self.is_partial, Vec::new());
        (housed, Arrangement { spots, style, is_chosen, is_partial, drift, growth, saved, insides })
    }

    fn links(&self, vertex: usize, keys: &[Key]) -> Key {
        self.graph.neighbours[vertex].iter().fold(0, |sum, &next| sum.wrapping_add(keys[next]))
    }

    /// For each vertex its earlier spot: the one of its name, or else that of a node with the same neighbours which
    /// has just vanished, since that is a rename.
    fn matches(&self, spots: &[Spot]) -> Vec<Option<usize>> {
        let mut free: FxHashMap<Key, usize> = spots.iter().enumerate().map(|(index, spot)| (spot.key, index)).collect();
        let mut matches: Vec<Option<usize>> = self.keys.iter().map(|key| free.remove(key)).collect();
        let mut vanished: Vec<usize> = free.into_values().filter(|&index| spots[index].is_present).collect();
        vanished.sort_unstable();
        for (vertex, found) in matches.iter_mut().enumerate().filter(|(_, found)| found.is_none() && !self.is_partial) {
            let (kind, links) = (is_place(self.keys[vertex]), self.links(vertex, &self.keys));
            let renamed =
                vanished.iter().position(|&index| is_place(spots[index].key) == kind && spots[index].links == links);
            *found = renamed.map(|position| vanished.remove(position));
        }
        matches
    }

    /// The spot of each vertex that stays. One that gets its first arcs does not, nor a new one whose arcs change.
    fn kept(&self, spots: &[Spot], matches: &[Option<usize>], style: Option<Style>) -> Vec<Option<(Point, Hold)>> {
        let old_keys: Vec<Key> =
            matches.iter().zip(&self.keys).map(|(index, &key)| index.map_or(key, |index| spots[index].key)).collect();
        let has_newcomers = matches.contains(&None);
        let keep = |(vertex, index): (usize, &Option<usize>)| {
            let spot = spots[(*index)?];
            let is_rewired = spot.links != self.links(vertex, &old_keys);
            match spot.hold {
                Hold::Pinned => Some((spot.at, Hold::Pinned)),
                // A node at the edge of a part was placed with few of its arcs.
                _ if is_rewired && self.is_partial => None,
                Hold::Settled if style == Some(Style::Saved) => Some((spot.at, Hold::Settled)),
                _ if is_rewired && (spot.links == 0 || !spot.is_present) => None,
                Hold::New if has_newcomers || self.is_partial => Some((spot.at, Hold::Settled)),
                Hold::New if is_rewired && !is_place(spot.key) => None,
                hold => Some((spot.at, hold)),
            }
        };
        let mut kept: Vec<_> = matches.iter().enumerate().map(keep).collect();
        for &(vertex, at) in &self.pins {
            kept[vertex] = at.map(|at| (at, Hold::Pinned));
        }
        kept
    }

    /// Fits the vertices without a spot in among the others.
    fn around(&self, kept: &[Option<(Point, Hold)>], style: Style) -> Placed<'g> {
        let given: Vec<Option<Point>> = kept.iter().map(|spot| spot.map(|(at, _)| at)).collect();
        let holds: Vec<Hold> = kept.iter().map(|spot| spot.map_or(Hold::New, |(_, hold)| hold)).collect();
        // A node that is dropped on a pinned one is the one to give way.
        let rank = |vertex: usize| {
            2 * holds[vertex] as u8 - u8::from(self.pins.iter().any(|&(pinned, at)| pinned == vertex && at.is_some()))
        };
        let house = |berth: f64| {
            let centres = Newcomers { graph: self.graph, is_flow: style == Style::Flow, berth }.place(&given);
            Housed::new(self.graph, &centres, &rank)
        };
        let moves_none =
            |housed: &Housed| housed.centres().iter().zip(&given).all(|(&now, was)| was.is_none_or(|was| was == now));
        let mut housed = house(1.0);
        if given.contains(&None) && !moves_none(&housed) {
            housed = [1.5, 2.2, 3.5].into_iter().map(house).find(moves_none).unwrap_or(housed);
        }
        Placed { housed, holds, style }
    }

    fn fresh(&self, chosen: Option<Style>) -> Placed<'g> {
        let graph = self.graph;
        let saved = chosen.is_none_or(|style| style == Style::Saved).then(|| place::saved::centres(graph, &self.saved));
        let (style, centres) = match (saved.flatten(), chosen) {
            (Some(given), _) => (Style::Saved, Newcomers { graph, is_flow: false, berth: 1.0 }.place(&given)),
            (None, Some(Style::Flow)) => (Style::Flow, place::in_flow(graph)),
            (None, Some(Style::Rings)) => (Style::Rings, place::in_rings(graph)),
            (None, _) => self.best_suited(),
        };
        Placed { housed: Housed::spread(graph, &centres), holds: vec![Hold::Settled; graph.len()], style }
    }

    /// A workflow flows. So does another net with a start and an end, unless rings are clearly easier to read.
    fn best_suited(&self) -> (Style, Vec<Point>) {
        let graph = self.graph;
        let [starts, ends] = self.starts_and_ends();
        if starts.is_empty() || ends.is_empty() {
            return (Style::Rings, place::in_rings(graph));
        }
        let flow = place::in_flow(graph);
        let has_one_place = |ends: &[usize]| ends.iter().filter(|&&vertex| is_place(self.keys[vertex])).count() == 1;
        if !self.is_partial && has_one_place(&starts) && has_one_place(&ends) {
            return (Style::Flow, flow);
        }
        let rings = place::in_rings(graph);
        if 1.2 * clutter(graph, &rings) + 2.0 < clutter(graph, &flow) {
            (Style::Rings, rings)
        } else {
            (Style::Flow, flow)
        }
    }

    /// The vertices that arcs only leave, and those that arcs only enter.
    fn starts_and_ends(&self) -> [Vec<usize>; 2] {
        let (mut is_fed, mut is_drained) = (vec![false; self.graph.len()], vec![false; self.graph.len()]);
        self.graph.edges.iter().for_each(|edge| (is_drained[edge.from], is_fed[edge.to]) = (true, true));
        let only = |these: &[bool], those: &[bool]| {
            (0..these.len()).filter(|&vertex| these[vertex] && !those[vertex]).collect()
        };
        [only(&is_drained, &is_fed), only(&is_fed, &is_drained)]
    }

    /// False only for a whole workflow with a settled node that lies before its start or past its end.
    fn runs_left_to_right(&self, placed: &Placed) -> bool {
        let [starts, ends] = self.starts_and_ends();
        let (&[start], &[end]) = (&starts[..], &ends[..]) else { return true };
        if self.is_partial || !is_place(self.keys[start]) || !is_place(self.keys[end]) {
            return true;
        }
        let centres = placed.housed.centres();
        let counts = |&vertex: &usize| placed.holds[vertex] != Hold::New && !self.graph.neighbours[vertex].is_empty();
        (0..centres.len()).filter(counts).all(|vertex| (centres[start].x..=centres[end].x).contains(&centres[vertex].x))
    }

    fn is_clearly_better(&self, fresh: &Placed, kept: &Placed) -> bool {
        let cost = |placed: &Placed| {
            let centres = placed.housed.centres();
            let backward = self.graph.edges.iter().filter(|edge| centres[edge.to].x <= centres[edge.from].x);
            clutter(self.graph, &centres) + if fresh.style == Style::Flow { backward.count() as f64 } else { 0.0 }
        };
        1.15 * cost(fresh) + 1.0 < cost(kept)
    }
}
