//! Sets of one net's reachable markings, for callers that compute with such sets and have no question for a board.

use dashu_int::UBig;
use petrel_net::{Condition, Marking, Net, PlaceId, Tokens, TransitionId};
use rustc_hash::FxHashMap;

use super::events::{Direction, Events};
use super::forest::{EMPTY, Set, UNIT};
use super::space::{Orders, Space, with_space};
use super::steps::Steps;
use crate::board::{Asked, Board, Client};
use crate::budget::Budget;
use crate::query::{Integer, Stop};

/// A set of reachable markings. It means something only to the [`Regions`] that made it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Region(Set);

impl Region {
    pub const EMPTY: Self = Self(EMPTY);

    pub fn is_empty(self) -> bool {
        self == Self::EMPTY
    }
}

/// The diagram of a net's reachable markings. It does not see priorities.
pub(crate) struct Diagram(Board);

impl Diagram {
    /// `None` where the net has too many levels or tokens for one.
    pub fn of(net: &Net, budget: &Budget) -> Result<Option<Self>, Stop> {
        // A board keeps its diagram only while it has a question open.
        let asked = Asked { goals: vec![Condition::Any(Vec::new())], ..Asked::default() };
        let diagram = Self(Board::new(net.clone(), asked, Client::Caller(Vec::new(), Box::new(|| {}))));
        Ok(with_space(&diagram.0, Orders::Best, budget, |_| Ok(()))?.map(|()| diagram))
    }

    pub fn with_regions<T>(
        &self,
        budget: &Budget,
        job: impl FnOnce(&mut Regions) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        let run = |space: &mut Space| {
            let steps = |direction| {
                Events::new(&space.packed.net, &space.level_of, direction, budget)
                    .map(|events| Steps::new(events, &space.forest))
            };
            let (backward, forward) = (steps(Direction::Backward)?, steps(Direction::Forward)?);
            job(&mut Regions { space, backward, forward })
        };
        with_space(&self.0, Orders::Best, budget, run)?.ok_or(Stop::Memory)
    }
}

/// The board of a [`Diagram`] knows no pairs, so each place has a level to itself and markings need no unpacking.
pub(crate) struct Regions<'s, 'a> {
    space: &'s mut Space<'a>,
    backward: Steps,
    forward: Steps,
}

impl Regions<'_, '_> {
    pub fn all(&self) -> Region {
        Region(self.space.reachable)
    }

    pub fn start(&self) -> Region {
        Region(self.space.start)
    }

    pub fn single(&mut self, marking: &[Tokens]) -> Result<Region, Stop> {
        self.space.single(marking).map(Region)
    }

    pub fn union(&mut self, a: Region, b: Region) -> Result<Region, Stop> {
        self.space.forest.union(a.0, b.0).map(Region)
    }

    pub fn both(&mut self, a: Region, b: Region) -> Result<Region, Stop> {
        self.space.forest.both(a.0, b.0).map(Region)
    }

    pub fn minus(&mut self, a: Region, b: Region) -> Result<Region, Stop> {
        self.space.forest.minus(a.0, b.0).map(Region)
    }

    pub fn select(&mut self, region: Region, condition: &Condition) -> Result<Region, Stop> {
        self.space.select(region.0, condition).map(Region)
    }

    /// What the initial marking reaches without leaving `limit`.
    pub fn reached_within(&mut self, limit: Region) -> Result<Region, Stop> {
        if limit == self.all() {
            return Ok(limit);
        }
        let start = self.both(self.start(), limit)?;
        self.space.forward.of(&mut self.space.forest, start.0, limit.0).map(Region)
    }

    /// The markings of `limit` that reach `target` without leaving it.
    pub fn reaching(&mut self, target: Region, limit: Region) -> Result<Region, Stop> {
        let target = self.both(target, limit)?;
        self.space.past(target.0, limit.0).map(Region)
    }

    /// The markings of `limit` from which one of the transitions, which are sorted, leads into `target`.
    pub fn before(&mut self, transitions: &[TransitionId], target: Region, limit: Region) -> Result<Region, Stop> {
        let choice = self.backward.choice(transitions.to_vec());
        self.backward.before(&mut self.space.forest, choice, target.0, limit.0).map(Region)
    }

    /// The markings of `limit` into which one of the transitions, which are sorted, leads from `source`.
    pub fn after(&mut self, transitions: &[TransitionId], source: Region, limit: Region) -> Result<Region, Stop> {
        // One step before, with every step turned round, is one step after.
        let choice = self.forward.choice(transitions.to_vec());
        self.forward.before(&mut self.space.forest, choice, source.0, limit.0).map(Region)
    }

    pub fn count(&self, region: Region) -> Result<Integer, Stop> {
        let forest = &self.space.forest;
        let mut paths = FxHashMap::from_iter([(EMPTY, UBig::ZERO), (UNIT, UBig::ONE)]);
        for &node in forest.layers(region.0)?.iter().rev().flatten() {
            forest.budget.spend(20 + 10 * forest.children(node).len())?;
            paths.insert(node, forest.children(node).iter().map(|child| &paths[child]).sum());
        }
        Ok(Integer(paths[&region.0].clone().into()))
    }

    /// The region, which is not empty, in the form in which sums are maximised over it.
    pub fn landscape(&self, region: Region) -> Result<Landscape, Stop> {
        let forest = &self.space.forest;
        let mut place_at = vec![0; self.space.level_of.len()];
        self.space.level_of.iter().enumerate().for_each(|(place, &level)| place_at[level] = place);
        let mut landscape = Landscape { places: place_at.len(), nodes: vec![(0, 0..0)], edges: Vec::new() };
        let mut numbers = FxHashMap::from_iter([(UNIT, 0)]);
        for (layer, &place) in forest.layers(region.0)?.iter().zip(&place_at).rev() {
            for &node in layer {
                forest.budget.spend(12 + 6 * forest.children(node).len())?;
                let first = landscape.edges.len();
                let children = (0..).zip(forest.children(node)).filter(|entry| *entry.1 != EMPTY);
                landscape.edges.extend(children.map(|(tokens, child)| (tokens, numbers[child])));
                numbers.insert(node, landscape.nodes.len() as u32);
                landscape.nodes.push((place, first..landscape.edges.len()));
            }
        }
        Ok(landscape)
    }
}

/// A region as plain tables. Each node comes after its children, the first is the terminal, and the last is the root.
pub(crate) struct Landscape {
    places: usize,
    nodes: Vec<(PlaceId, std::ops::Range<usize>)>,
    /// A number of tokens, and the node below.
    edges: Vec<(u32, u32)>,
}

impl Landscape {
    /// The greatest value of a sum, which has a weight for each place, and a marking that has it.
    pub fn peak(&self, weights: &[Tokens], budget: &Budget) -> Result<(Tokens, Marking), Stop> {
        // The numbers of tokens and of levels are small, so no sum leaves 128 bits.
        let mut heights = vec![0i128; self.nodes.len()];
        let height = |heights: &[i128], place: PlaceId, &(tokens, below): &(u32, u32)| {
            i128::from(weights[place]) * i128::from(tokens) + heights[below as usize]
        };
        for (number, (place, edges)) in self.nodes.iter().enumerate().skip(1) {
            budget.spend(1 + edges.len())?;
            let greatest = self.edges[edges.clone()].iter().map(|edge| height(&heights, *place, edge)).max();
            heights[number] = greatest.unwrap_or(0);
        }
        let (mut marking, mut number) = (vec![0; self.places], self.nodes.len() - 1);
        let peak = Tokens::try_from(heights[number]).map_err(|_| Stop::Overflow)?;
        loop {
            let (place, edges) = &self.nodes[number];
            let is_best = |edge: &&(u32, u32)| height(&heights, *place, edge) == heights[number];
            let Some(&(tokens, below)) = self.edges[edges.clone()].iter().rfind(is_best) else {
                return Ok((peak, marking));
            };
            (marking[*place], number) = (tokens.into(), below as usize);
        }
    }
}
