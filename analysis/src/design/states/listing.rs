//! Lists the reachable markings breadth first or, where there is no end to them, a coverability graph.
//!
//! A marking that covers one on its own path gets ω in each place that has grown (Karp and Miller, "Parallel program
//! schemata", 1969). That assumes that more tokens never disable anything. Inhibitor arcs and priorities break this,
//! but only for the places that they look at. So those places never get ω, and must be equal in both markings.

use std::collections::BTreeSet;

use petrel_net::{Arc, Marking, Net, PlaceId, Sequence, Tokens, TransitionId, Unmodelled};

use crate::budget::{Budget, Lease, size};
use crate::query::Stop;
use crate::search::{Stepper, Store};
use crate::tuning::states::NEAR_ANCESTORS;

/// Why there is no graph of a net's states.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NoGraph {
    /// It has more states than were allowed.
    TooLarge,
    Stopped(Stop),
    Unmodelled(Unmodelled),
    /// The place grows without limit and inhibits the transition, so ω would not tell whether that can fire.
    Inhibits {
        place: PlaceId,
        transition: TransitionId,
    },
    /// The place grows without limit, and the transition needs it and has priority over others. So ω would not tell
    /// whether those can fire.
    Outranks {
        place: PlaceId,
        transition: TransitionId,
    },
}

impl From<Stop> for NoGraph {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

/// What is done about a marking that covers an earlier one.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Growth {
    Ignored,
    EndsTheListing,
    GivesOmega,
}

/// A state's place in the tree of first arrivals, and enough of its tokens to spare most comparisons.
#[derive(Clone, Copy)]
struct Arrival {
    from: u32,
    by: u32,
    depth: u32,
    /// A state can only cover a lower one.
    height: Height,
    lowest_on_the_path: Height,
    /// A bit for each marked place, modulo 64.
    support: u64,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Height {
    omegas: u32,
    tokens: u128,
}

/// States are numbered in the order of their arrival. Each is stored as its tokens, and in a coverability graph as 0
/// for ω, with a flag for each place after them.
pub(super) struct Listing {
    pub places: usize,
    pub has_omega: bool,
    store: Store,
    arrivals: Vec<Arrival>,
    /// Where each state's steps begin, and where the last one's end.
    first: Vec<usize>,
    steps: Vec<(u32, u32)>,
    lease: Lease,
}

impl Listing {
    /// The whole graph.
    pub fn of(net: &Net, most: usize, budget: &Budget) -> Result<Self, NoGraph> {
        match Self::until(net, net.initial_marking(), &mut |states, _| states > most, budget)? {
            (listing, End::Whole) => Ok(listing),
            _ => Err(NoGraph::TooLarge),
        }
    }

    /// Those of the transitions that never fire in a run from a marking.
    pub fn never_fired(
        net: &Net,
        start: &[Tokens],
        transitions: &[TransitionId],
        budget: &Budget,
    ) -> Result<BTreeSet<TransitionId>, NoGraph> {
        let mut unfired = BTreeSet::from_iter(transitions.iter().copied());
        Self::until(net, start, &mut |_, fired| unfired.remove(&fired) && unfired.is_empty(), budget)?;
        Ok(unfired)
    }

    fn until(net: &Net, start: &[Tokens], is_enough: &mut IsEnough, budget: &Budget) -> Result<(Self, End), NoGraph> {
        if let Some(feature) = net.unmodelled().filter(|_| net.priorities().is_empty()) {
            return Err(NoGraph::Unmodelled(feature));
        }
        let mut growth = Growth::EndsTheListing;
        loop {
            budget.spend(size(net))?;
            let mut listing = Self::new(start, growth, budget)?;
            match Lister::new(net, growth, budget).fill(&mut listing, is_enough)? {
                End::Grows => growth = Growth::GivesOmega,
                end => return Ok((listing, end)),
            }
        }
    }

    /// The markings nearest to the start, without ω and without all their steps.
    pub fn sample(net: &Net, most: usize, budget: &Budget) -> Result<Self, NoGraph> {
        let mut listing = Self::new(net.initial_marking(), Growth::Ignored, budget)?;
        Lister::new(net, Growth::Ignored, budget).fill(&mut listing, &mut |states, _| states > most).map(|_| listing)
    }

    fn new(start: &[Tokens], growth: Growth, budget: &Budget) -> Result<Self, Stop> {
        let (places, has_omega) = (start.len(), growth == Growth::GivesOmega);
        let stored = [start, &vec![0; if has_omega { places } else { 0 }]].concat();
        let mut store = Store::new(&stored, size_of::<Arrival>() + 24, budget)?;
        store.insert()?;
        let (height, support) = glance(&stored, places);
        let arrivals = vec![Arrival { from: 0, by: 0, depth: 0, height, lowest_on_the_path: height, support }];
        Ok(Self { places, has_omega, store, arrivals, first: vec![0], steps: Vec::new(), lease: budget.lease() })
    }

    pub fn len(&self) -> usize {
        self.arrivals.len()
    }

    pub fn firings(&self) -> usize {
        self.steps.len()
    }

    /// Each transition that fires in a state, in order, with the state that it leads to.
    pub fn steps(&self, state: usize) -> impl ExactSizeIterator<Item = (TransitionId, usize)> + Clone {
        let range = self.first.get(state..).and_then(<[_]>::first_chunk).map_or(0..0, |&[from, to]| from..to);
        self.steps[range].iter().map(|&(transition, to)| (transition as usize, to as usize))
    }

    /// With `None` for ω.
    pub fn tokens(&self, state: usize) -> Vec<Option<Tokens>> {
        let stored = self.stored(state);
        (0..self.places).map(|place| finite(&stored, self.places, place)).collect()
    }

    /// With no tokens for ω.
    pub fn least_marking(&self, state: usize) -> Marking {
        let mut stored = self.stored(state);
        stored.truncate(self.places);
        stored
    }

    pub fn omegas(&self, state: usize) -> usize {
        self.arrivals[state].height.omegas as usize
    }

    /// Whether the marking has the state's tokens wherever that has no ω.
    pub fn holds(&self, state: usize, marking: &[Tokens]) -> bool {
        self.tokens(state).iter().zip(marking).all(|(own, &tokens)| own.is_none_or(|own| own == tokens))
    }

    /// Of the states that hold a marking, the first with the fewest ω.
    pub fn find(&self, marking: &[Tokens]) -> Option<usize> {
        let (height, support) = glance(marking, self.places);
        let may_hold = |arrival: &Arrival| match arrival.height.omegas {
            0 => (arrival.height, arrival.support) == (height, support),
            _ => support & !arrival.support == 0,
        };
        let holders = (0..self.len()).filter(|&state| may_hold(&self.arrivals[state]) && self.holds(state, marking));
        holders.min_by_key(|&state| self.omegas(state))
    }

    /// A shortest path from the start. It fires where the state has no ω.
    pub fn path(&self, state: usize) -> Sequence {
        let mut path: Vec<_> = self.ancestry(state).map(|state| self.arrivals[state].by as usize).collect();
        path.pop();
        path.into_iter().rev().collect()
    }

    /// A state, and then each that came before it on its path.
    fn ancestry(&self, state: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(state), |&state| (state > 0).then(|| self.arrivals[state].from as usize))
    }

    fn stored(&self, state: usize) -> Vec<Tokens> {
        self.store.read(state).collect()
    }
}

fn finite(stored: &[Tokens], places: usize, place: PlaceId) -> Option<Tokens> {
    (stored.get(places + place) != Some(&1)).then(|| stored[place])
}

fn glance(stored: &[Tokens], places: usize) -> (Height, u64) {
    let (mut height, mut support) = (Height { omegas: 0, tokens: 0 }, 0);
    for place in 0..places {
        let tokens = finite(stored, places, place);
        height.omegas += u32::from(tokens.is_none());
        height.tokens += u128::from(tokens.unwrap_or(0).unsigned_abs());
        support |= u64::from(tokens != Some(0)) << (place % 64);
    }
    (height, support)
}

/// Sees each step's transition, with the number of states so far.
type IsEnough<'a> = dyn FnMut(usize, TransitionId) -> bool + 'a;

enum End {
    Whole,
    Enough,
    Grows,
}

struct Lister<'a> {
    net: &'a Net,
    growth: Growth,
    /// For each place that may not get ω, the reason that is given if it grows without limit.
    watched: Vec<Option<NoGraph>>,
    budget: &'a Budget,
}

impl<'a> Lister<'a> {
    fn new(net: &'a Net, growth: Growth, budget: &'a Budget) -> Self {
        let mut watched = vec![None; net.places().len()];
        for &transition in net.priorities().iter().flat_map(|priority| &priority.higher) {
            for &Arc { place, .. } in net.pre(transition) {
                watched[place] = Some(NoGraph::Outranks { place, transition });
            }
        }
        for transition in net.transition_ids().rev() {
            for &Arc { place, .. } in net.inhibitors(transition) {
                watched[place] = Some(NoGraph::Inhibits { place, transition });
            }
        }
        Self { net, growth, watched, budget }
    }

    fn fill(&self, listing: &mut Listing, is_enough: &mut IsEnough) -> Result<End, NoGraph> {
        let (net, places) = (self.net, listing.places);
        let (mut here, mut stepper) = (listing.stored(0), Stepper::new(net, &listing.least_marking(0)));
        while listing.first.len() <= listing.len() {
            let state = listing.first.len() - 1;
            listing.store.load(state, &mut here);
            let plenty = |place| finite(&here, places, place).unwrap_or(Tokens::MAX);
            stepper.go_to(&net.place_ids().map(plenty).collect::<Vec<_>>());
            let mut enabled = stepper.enabled().to_vec();
            enabled.sort_unstable();
            let ranking = net.drop_outranked(&mut enabled);
            self.budget.spend(30 + 3 * here.len() + 4 * enabled.len() + ranking + stepper.take_work())?;
            listing.lease.resize(16 * (listing.steps.len() + enabled.len()).next_multiple_of(1024))?;
            for transition in enabled {
                let Some(to) = self.step(listing, state, &here, transition)? else { return Ok(End::Grows) };
                listing.steps.push((transition as u32, to as u32));
                if is_enough(listing.len(), transition) {
                    return Ok(End::Enough);
                }
            }
            listing.first.push(listing.steps.len());
        }
        Ok(End::Whole)
    }

    /// The state that a transition leads to, or `None` where that calls for the first ω.
    fn step(
        &self,
        listing: &mut Listing,
        from: usize,
        here: &[Tokens],
        by: TransitionId,
    ) -> Result<Option<usize>, NoGraph> {
        let (places, effect) = (listing.places, self.net.effect(by));
        let fired = || {
            self.budget.spend(20 + 3 * here.len())?;
            let mut next = here.to_vec();
            for arc in effect.iter().filter(|arc| finite(here, places, arc.place).is_some()) {
                next[arc.place] = next[arc.place].checked_add(arc.weight).ok_or(Stop::Overflow)?;
            }
            Ok::<_, Stop>(next)
        };
        let mut widened = None;
        if self.growth == Growth::GivesOmega {
            self.widen(listing, from, by, widened.insert(fired()?))?;
        }
        let difference = |next: &Vec<Tokens>| {
            let arcs = next.iter().zip(here).enumerate().map(|(place, (new, old))| Arc { place, weight: new - old });
            arcs.filter(|arc| arc.weight != 0).collect::<Vec<_>>()
        };
        let difference = widened.as_ref().map(difference);
        let change = difference.as_deref().unwrap_or(effect);
        self.budget.spend(listing.store.cost() + 8 * change.len())?;
        listing.store.step(here, change, true)?;
        let (to, is_new) = listing.store.insert()?;
        listing.store.step(here, change, false)?;
        if is_new {
            let mut next = widened.map_or_else(fired, Ok)?;
            if self.growth == Growth::EndsTheListing && self.widen(listing, from, by, &mut next)? {
                return Ok(None);
            }
            let ((height, support), parent) = (glance(&next, places), listing.arrivals[from]);
            let (depth, lowest_on_the_path) = (parent.depth + 1, parent.lowest_on_the_path.min(height));
            let (from, by) = (from as u32, by as u32);
            listing.arrivals.push(Arrival { from, by, depth, height, lowest_on_the_path, support });
        }
        Ok(Some(to))
    }

    /// Gives ω to each place that has grown since a covered state on the path, and returns whether there was one.
    ///
    /// The whole path is searched only at depths that are powers of two, lest a deep graph cost its depth squared. The
    /// listing still ends, since an endless path has endlessly many such states, and one of them covers another.
    fn widen(&self, listing: &Listing, from: usize, by: TransitionId, next: &mut Vec<Tokens>) -> Result<bool, NoGraph> {
        let (places, arrivals) = (listing.places, &listing.arrivals);
        let reach = if (arrivals[from].depth + 1).is_power_of_two() { usize::MAX } else { NEAR_ANCESTORS };
        let (mut height, support) = glance(next, places);
        let (mut has_grown, mut has_tried_a_pump) = (false, false);
        for earlier in listing.ancestry(from).take(reach) {
            self.budget.spend(2)?;
            if arrivals[earlier].lowest_on_the_path >= height {
                break;
            }
            if arrivals[earlier].height >= height || arrivals[earlier].support & !support != 0 {
                continue;
            }
            self.budget.spend(2 * places)?;
            let pairs = || listing.store.read(earlier).take(places).enumerate();
            if pairs().any(|(place, before)| finite(next, places, place).is_some_and(|now| now < before)) {
                continue;
            }
            let is_up = |&(place, before): &(PlaceId, Tokens)| finite(next, places, place) > Some(before);
            let grown: Vec<_> = pairs().filter(is_up).map(|pair| pair.0).collect();
            if let Some(obstacle) = grown.iter().find_map(|&place| self.watched[place]) {
                let is_plain = arrivals[earlier].height.omegas == height.omegas;
                if is_plain
                    && !std::mem::replace(&mut has_tried_a_pump, true)
                    && self.pumps(listing, earlier, from, by, &grown)?
                {
                    return Err(obstacle);
                }
                continue;
            }
            next.resize(2 * places, 0);
            grown.iter().for_each(|&place| (next[place], next[places + place]) = (0, 1));
            has_grown |= !grown.is_empty();
            height = glance(next, places).0;
        }
        Ok(has_grown)
    }

    /// Whether the path from `earlier` through `from` and on by `by` fires again however much the places have grown.
    fn pumps(
        &self,
        listing: &Listing,
        earlier: usize,
        from: usize,
        by: TransitionId,
        grown: &[PlaceId],
    ) -> Result<bool, Stop> {
        let (net, mut transition) = (self.net, by);
        let grows = |arc: &Arc| grown.binary_search(&arc.place).is_ok();
        for state in listing.ancestry(from) {
            self.budget.spend(10 + 4 * net.inhibitors(transition).len())?;
            if net.inhibitors(transition).iter().any(grows) {
                return Ok(false);
            }
            if !net.priorities().is_empty() {
                self.budget.spend(2 * size(net))?;
                let tokens = listing.tokens(state);
                let has = |arc: &Arc| tokens[arc.place].is_none_or(|tokens| tokens >= arc.weight);
                let may_come = |&id: &TransitionId| {
                    net.pre(id).iter().all(|arc| has(arc) || grows(arc)) && !net.inhibitors(id).iter().any(has)
                };
                let mut rivals: Vec<_> = net.transition_ids().filter(may_come).collect();
                self.budget.spend(net.drop_outranked(&mut rivals))?;
                if !rivals.contains(&transition) {
                    return Ok(false);
                }
            }
            if state == earlier {
                break;
            }
            transition = listing.arrivals[state].by as usize;
        }
        Ok(true)
    }
}
