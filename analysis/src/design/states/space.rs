use std::fmt;

use petrel_net::{Net, Sequence, Tokens, TransitionId};

use super::listing::{Listing, NoGraph};
use crate::budget::{Budget, Limits};
use crate::query::Stop;
use crate::temporal::Components;
use crate::tuning::states::SAMPLE_FOR_RUNS;

/// The reachability graph of a bounded net, or a coverability graph of an unbounded one, with its strongly connected
/// components. Both honour priorities and inhibitor arcs.
///
/// States are numbered breadth first, so 0 is the start. Components are numbered in the order of their first states.
/// A number that the graph lacks has no tokens, no steps and no component.
pub struct StateSpace {
    pub(super) listing: Listing,
    pub(super) component_of: Vec<u32>,
    /// For each component.
    pub(super) is_terminal: Vec<bool>,
}

/// Lists a net's graph, if it has at most `most` states.
pub fn state_space(net: &Net, most: usize, limits: &Limits) -> Result<StateSpace, NoGraph> {
    StateSpace::new(net, most, &Budget::new(limits))
}

impl StateSpace {
    pub(super) fn new(net: &Net, most: usize, budget: &Budget) -> Result<Self, NoGraph> {
        let listing = Listing::of(net, most, budget)?;
        let component_of = components(&listing, budget)?;
        let mut is_terminal = vec![true; component_of.iter().max().map_or(0, |&last| last as usize + 1)];
        for (state, &component) in component_of.iter().enumerate() {
            budget.spend(2 + 2 * listing.steps(state).len())?;
            is_terminal[component as usize] &= listing.steps(state).all(|(_, to)| component_of[to] == component);
        }
        Ok(Self { listing, component_of, is_terminal })
    }

    pub fn states(&self) -> usize {
        self.listing.len()
    }

    pub fn components(&self) -> usize {
        self.is_terminal.len()
    }

    /// Whether the net is unbounded, so that some states have ω.
    pub fn is_coverability_graph(&self) -> bool {
        self.listing.has_omega
    }

    /// Each place's tokens in a state, or `None` for ω: as many as one likes.
    pub fn tokens(&self, state: usize) -> Vec<Option<Tokens>> {
        if state < self.states() { self.listing.tokens(state) } else { Vec::new() }
    }

    /// Each transition that fires in a state, in order, with the state that it leads to.
    pub fn steps(&self, state: usize) -> impl ExactSizeIterator<Item = (TransitionId, usize)> {
        self.listing.steps(state)
    }

    pub fn component(&self, state: usize) -> Option<usize> {
        self.component_of.get(state).map(|&component| component as usize)
    }

    /// Whether no step leaves a component.
    pub fn is_terminal(&self, component: usize) -> bool {
        self.is_terminal.get(component) == Some(&true)
    }

    /// The state that stands for a marking. Where ω lets several do so, it is the first with the fewest ω.
    pub fn find(&self, marking: &[Tokens]) -> Option<usize> {
        (marking.len() == self.listing.places).then(|| self.listing.find(marking))?
    }

    /// For each of these states, a shortest run to a marking that it stands for. For a state with ω that takes a
    /// search, which may find none. `net` is the one that the graph was made of.
    pub fn runs(&self, net: &Net, states: &[usize], limits: &Limits) -> Vec<Option<Sequence>> {
        let (listing, budget) = (&self.listing, Budget::new(limits));
        let can_search = listing.has_omega && net.places().len() == listing.places;
        let sample = can_search.then(|| Listing::sample(net, SAMPLE_FOR_RUNS, &budget).ok()).flatten();
        let search = |state: usize| {
            let (sample, tokens, mut found) = (sample.as_ref()?, listing.tokens(state), None);
            for candidate in 0..sample.len() {
                budget.spend(20 + 4 * listing.places).ok()?;
                let marking = sample.least_marking(candidate);
                if tokens.iter().zip(&marking).all(|(own, &held)| own.is_none_or(|own| own == held)) {
                    found.get_or_insert(candidate);
                    budget.spend_each(listing.len(), listing.places).ok()?;
                    if listing.find(&marking) == Some(state) {
                        return Some(sample.path(candidate));
                    }
                }
            }
            found.map(|candidate| sample.path(candidate))
        };
        let run = |&state: &usize| match state < listing.len() {
            true if listing.omegas(state) == 0 => Some(listing.path(state)),
            true => search(state),
            false => None,
        };
        states.iter().map(run).collect()
    }

    /// The first state of each terminal component.
    pub(super) fn ends(&self) -> Vec<usize> {
        let mut is_due = self.is_terminal.clone();
        (0..self.states()).filter(|&state| std::mem::take(&mut is_due[self.component_of[state] as usize])).collect()
    }
}

fn components(listing: &Listing, budget: &Budget) -> Result<Vec<u32>, Stop> {
    let all: Vec<_> = (0..listing.len() as u32).collect();
    let mut first_of = all.clone();
    let successors = |state: u32| listing.steps(state as usize).map(|(_, to)| to as u32);
    Components::new(all.len()).split(&all, successors, budget, |members| {
        let first = members.iter().copied().min().unwrap_or(0);
        members.iter().for_each(|&member| first_of[member as usize] = first);
        Ok(())
    })?;
    let (mut numbers, mut count) = (Vec::with_capacity(all.len()), 0);
    for (state, &first) in first_of.iter().enumerate() {
        numbers.push(if first as usize == state { count } else { numbers[first as usize] });
        count += u32::from(first as usize == state);
    }
    Ok(numbers)
}

impl fmt::Debug for StateSpace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("StateSpace");
        fields.field("states", &self.states()).field("components", &self.components()).finish_non_exhaustive()
    }
}
