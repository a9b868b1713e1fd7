//! The reachable markings of a net as a diagram, and the operations on its subsets that questions are made of.

use petrel_net::{Condition, Marking, Net, PlaceId, Tokens};

use super::closure::{ANYWHERE, Closure};
use super::events::{Direction, Events};
use super::forest::{EMPTY, Forest, Set, child_position};
use super::guards::Guards;
use super::packing::Packed;
use super::sums::{Share, Summation};
use super::{order, rehearsal};
use crate::board::{Board, SavedDiagram};
use crate::budget::Budget;
use crate::query::Stop;
use crate::tuning::memory::STACK_FOR_EACH_LEVEL;
use crate::tuning::symbolic::{FIRST_ORDER_EFFORT, MOST_LEVELS, MOST_SAVED_NODES, MOST_TOKENS};

/// Which orders of the levels an engine tries. Two engines share them, so that the best has a steady part of the time.
#[derive(Clone, Copy)]
pub(crate) enum Orders {
    Best,
    /// The others in turn, for longer and longer.
    Others,
}

/// Builds the diagram and hands it to `judge`. `None` where the net has too many levels or tokens for one.
pub(super) fn with_space<T>(
    board: &Board,
    which: Orders,
    budget: &Budget,
    judge: impl FnOnce(&mut Space) -> Result<T, Stop>,
) -> Result<Option<T>, Stop> {
    let most_levels = MOST_LEVELS.min(budget.stack() / STACK_FOR_EACH_LEVEL);
    // Without the pairs, each place has a level to itself.
    if board.known_pairs().is_none() && board.net.places().len() > most_levels {
        return Ok(None);
    }
    let packed = Packed::of(board, budget)?;
    let start = packed.net.initial_marking();
    if !(1..=most_levels).contains(&start.len()) || start.iter().any(|&tokens| tokens > MOST_TOKENS as Tokens) {
        return Ok(None);
    }
    if let Some(saved) = board.diagram.get().filter(|saved| saved.slots == packed.slots) {
        let Orders::Best = which else { return Ok(None) };
        let mut space = Space::new(&board.net, &packed, &saved.order, budget)?;
        space.reachable = space.forest.restore(&saved.nodes)?;
        return judge(&mut space).map(Some);
    }
    let mut orders = order::candidates(&board.net, &packed, budget)?;
    let mut effort = match which {
        Orders::Best if rehearsal::can_pay(&packed) => FIRST_ORDER_EFFORT,
        Orders::Best => u64::MAX,
        Orders::Others => {
            orders[0].reverse();
            FIRST_ORDER_EFFORT
        }
    };
    loop {
        for order in &orders {
            if let Some(mut space) = budget.within(effort, || Space::explore(&board.net, &packed, order, budget))? {
                space.save(board)?;
                return judge(&mut space).map(Some);
            }
            if let Orders::Best = which {
                break;
            }
        }
        (orders, effort) = match which {
            Orders::Best => (vec![rehearsal::best_order(&packed, &orders, budget)?], u64::MAX),
            Orders::Others => (orders, effort.saturating_mul(4)),
        };
    }
}

/// Markings that go in and out of here are those of the packed net, and conditions speak of the original's places.
pub(super) struct Space<'a> {
    pub original: &'a Net,
    pub packed: &'a Packed,
    order: &'a [PlaceId],
    pub level_of: Vec<usize>,
    pub forest: Forest<'a>,
    pub forward: Closure,
    pub backward: Closure,
    pub guards: Guards,
    pub start: Set,
    pub reachable: Set,
}

impl<'a> Space<'a> {
    /// With only the initial marking reachable so far.
    fn new(original: &'a Net, packed: &'a Packed, order: &'a [PlaceId], budget: &'a Budget) -> Result<Self, Stop> {
        let (forest, level_of) = (Forest::new(budget), order::levels(order));
        let events = |direction| Events::new(&packed.net, &level_of, direction, budget);
        let forward = Closure::new(events(Direction::Forward)?, &forest);
        let backward = Closure::new(events(Direction::Backward)?, &forest);
        let guards = Guards::new(events(Direction::Test)?, &forest);
        let (start, reachable) = (EMPTY, EMPTY);
        let mut space = Self { original, packed, order, level_of, forest, forward, backward, guards, start, reachable };
        space.start = space.single(packed.net.initial_marking())?;
        space.reachable = space.start;
        Ok(space)
    }

    fn explore(original: &'a Net, packed: &'a Packed, order: &'a [PlaceId], budget: &'a Budget) -> Result<Self, Stop> {
        let mut space = Self::new(original, packed, order, budget)?;
        space.reachable = space.future(space.start)?;
        Ok(space)
    }

    /// Claims change as they are typed, and each version needs the same diagram. It also spares a restart on one thread.
    fn save(&self, board: &Board) -> Result<(), Stop> {
        let is_for_claims = board.has_open_goals() || board.has_open_claims() || board.has_open_sums();
        if is_for_claims && let Some(nodes) = self.forest.copy(self.reachable, MOST_SAVED_NODES)? {
            let saved = SavedDiagram { slots: self.packed.slots.clone(), order: self.order.to_vec(), nodes };
            board.diagram.get_or_init(|| saved.into());
        }
        Ok(())
    }

    /// Runs `job` with at most so much work. A job that is cut short leaves its finished nodes in the caches, so the
    /// next attempt soon gets as far.
    pub fn within<T>(&mut self, work: u64, job: impl FnOnce(&mut Self) -> Result<T, Stop>) -> Result<Option<T>, Stop> {
        let result = self.forest.budget.within(work, || job(self));
        self.forest.stack.clear();
        result
    }

    pub fn single(&mut self, marking: &[Tokens]) -> Result<Set, Stop> {
        self.forest.single(&self.order.iter().map(|&place| marking[place] as usize).collect::<Vec<_>>())
    }

    /// Some marking of a set that is not empty.
    pub fn pick(&self, set: Set) -> Marking {
        let counts = self.forest.pick(set);
        self.level_of.iter().map(|&level| counts[level] as Tokens).collect()
    }

    pub fn contains(&self, set: Set, marking: &[Tokens]) -> bool {
        let descend = |set, &place: &PlaceId| {
            Some(self.forest.child(set, child_position(marking[place]))).filter(|&set| set != EMPTY)
        };
        set != EMPTY && self.order.iter().try_fold(set, descend).is_some()
    }

    /// All that the set reaches.
    pub fn future(&mut self, set: Set) -> Result<Set, Stop> {
        self.forward.of(&mut self.forest, set, ANYWHERE)
    }

    /// The markings of `limit` that reach the set, which lies within it, without leaving it.
    pub fn past(&mut self, set: Set, limit: Set) -> Result<Set, Stop> {
        if set == limit { Ok(set) } else { self.backward.of(&mut self.forest, set, limit) }
    }

    pub fn summation(&self, terms: &[(PlaceId, i128)]) -> Result<Summation, Stop> {
        let level = |place: PlaceId| self.level_of[self.packed.slots[place].0];
        let mut shares = vec![Share::default(); terms.iter().map(|term| level(term.0) + 1).max().unwrap_or(0)];
        self.forest.budget.spend(10 * terms.len() + shares.len())?;
        for &(place, factor) in terms {
            let share = &mut shares[level(place)];
            let slot = match self.packed.slots[place].1 {
                Some(value) => {
                    share.by_value.resize(share.by_value.len().max(value as usize + 1), 0);
                    &mut share.by_value[value as usize]
                }
                None => &mut share.factor,
            };
            *slot = slot.checked_add(factor).ok_or(Stop::Overflow)?;
        }
        Ok(Summation::new(shares, &self.forest))
    }

    /// The markings of a set that meet a condition.
    pub fn select(&mut self, set: Set, condition: &Condition) -> Result<Set, Stop> {
        match condition {
            _ if set == EMPTY => Ok(EMPTY),
            Condition::AtMost { terms, bound } => self.summation(terms)?.at_most(&mut self.forest, 0, set, *bound),
            Condition::All(parts) => parts.iter().try_fold(set, |set, part| self.select(set, part)),
            Condition::Any(parts) => {
                let mut found = EMPTY;
                for part in parts {
                    let more = if found == set { break } else { self.select(set, part)? };
                    found = self.forest.union(found, more)?;
                }
                Ok(found)
            }
        }
    }

    /// For each place of the original, the most tokens that it holds.
    pub fn bounds(&self) -> Result<Vec<Tokens>, Stop> {
        let layers = self.forest.layers(self.reachable)?;
        let occurring = |layer: &Vec<Set>| {
            let mut occurs = Vec::new();
            for children in layer.iter().map(|&node| self.forest.children(node)) {
                occurs.resize(occurs.len().max(children.len()), false);
                occurs.iter_mut().zip(children).for_each(|(occurs, &child)| *occurs |= child != EMPTY);
            }
            occurs
        };
        let counts: Vec<_> = layers.iter().map(occurring).collect();
        let bound = |&(counter, value): &(PlaceId, Option<Tokens>)| {
            let occurs = &counts[self.level_of[counter]];
            value.map_or(occurs.len() as Tokens - 1, |value| (occurs.get(value as usize) == Some(&true)).into())
        };
        Ok(self.packed.slots.iter().map(bound).collect())
    }
}
