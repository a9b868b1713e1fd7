//! Finds an order of the levels by experiment. In a small net with many tokens the order sets the power by which the
//! diagram grows with the tokens, and a copy of the net with a few tokens shows that at a fraction of the cost.

use fastrand::Rng;
use petrel_net::{Marking, PlaceId, Tokens};

use super::closure::{ANYWHERE, Closure};
use super::events::{Direction, Events};
use super::forest::Forest;
use super::order::levels;
use super::packing::Packed;
use crate::Stop;
use crate::budget::Budget;
use crate::tuning::symbolic::{FEWEST_REHEARSED_TOKENS, MOST_REHEARSED_LEVELS, REHEARSAL_EFFORT, TRIAL_WORK};

pub(super) fn can_pay(packed: &Packed) -> bool {
    packed.net.places().len() <= MOST_REHEARSED_LEVELS && most_tokens(packed) >= FEWEST_REHEARSED_TOKENS
}

/// The order that was quickest with few tokens, among the given ones and those that moving single levels led to.
pub(super) fn best_order(packed: &Packed, orders: &[Vec<PlaceId>], budget: &Budget) -> Result<Vec<PlaceId>, Stop> {
    let mut rehearsal = Rehearsal { packed, budget, order: orders[0].clone(), start: Vec::new(), work: 0 };
    budget.within(REHEARSAL_EFFORT, || rehearsal.improve(orders))?;
    Ok(rehearsal.order)
}

/// The counters that stand for one place each. The value of any other is no number of tokens.
fn plain_counters(packed: &Packed) -> impl Iterator<Item = PlaceId> {
    packed.slots.iter().filter(|(_, value)| value.is_none()).map(|&(counter, _)| counter)
}

fn most_tokens(packed: &Packed) -> Tokens {
    plain_counters(packed).map(|counter| packed.net.initial_marking()[counter]).max().unwrap_or(0)
}

struct Rehearsal<'a> {
    packed: &'a Packed,
    budget: &'a Budget,
    /// The best order so far, and the work that it takes from `start`.
    order: Vec<PlaceId>,
    start: Marking,
    work: u64,
}

impl Rehearsal<'_> {
    fn improve(&mut self, orders: &[Vec<PlaceId>]) -> Result<(), Stop> {
        let (mut rng, mut tokens) = (Rng::with_seed(0), 2);
        let mut untried: Vec<_> = orders.iter().flat_map(|order| [order.clone(), reversed(order)]).collect();
        loop {
            // The better the order, the more tokens a trial can afford, and the more it is like the real thing.
            while self.work < TRIAL_WORK && tokens < most_tokens(self.packed) / 2 {
                tokens += 1 + tokens / 4;
                self.start = self.scaled_to(tokens);
                self.work = self.work_with(&self.order)?;
            }
            let order = untried.pop().unwrap_or_else(|| self.neighbour(&mut rng));
            if let Some(work) = self.budget.within(self.work, || self.work_with(&order))?
                && work <= self.work
            {
                (self.order, self.work) = (order, work);
            }
        }
    }

    /// The initial marking with the fullest place at `tokens`. The others shrink in proportion, but keep enough for
    /// each of their consumers.
    fn scaled_to(&self, tokens: Tokens) -> Marking {
        let (net, most) = (&self.packed.net, most_tokens(self.packed));
        let mut marking = net.initial_marking().to_vec();
        for counter in plain_counters(self.packed) {
            let needed = net.consumers(counter).iter().map(|&(_, weight)| weight).max().unwrap_or(1);
            marking[counter] = marking[counter].min(needed.max((marking[counter] * tokens + most - 1) / most));
        }
        marking
    }

    /// The best order with one level moved, or with a stretch of levels turned round.
    fn neighbour(&self, rng: &mut Rng) -> Vec<PlaceId> {
        let mut order = self.order.clone();
        let (one, other) = (rng.usize(..order.len()), rng.usize(..order.len()));
        let stretch = &mut order[one.min(other)..=one.max(other)];
        match rng.u8(..5) {
            0 => stretch.reverse(),
            1 | 2 => stretch.rotate_left(1),
            _ => stretch.rotate_right(1),
        }
        order
    }

    fn work_with(&self, order: &[PlaceId]) -> Result<u64, Stop> {
        let before = self.budget.spent();
        let mut forest = Forest::new(self.budget);
        let events = Events::new(&self.packed.net, &levels(order), Direction::Forward, self.budget)?;
        self.budget.spend(2_000)?;
        let start = forest.single(&order.iter().map(|&place| self.start[place] as usize).collect::<Vec<_>>())?;
        Closure::new(events, &forest).of(&mut forest, start, ANYWHERE)?;
        Ok(self.budget.spent() - before)
    }
}

fn reversed(order: &[PlaceId]) -> Vec<PlaceId> {
    order.iter().rev().copied().collect()
}
