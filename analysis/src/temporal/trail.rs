//! The stacks of one depth-first search of a product, which find an accepting cycle as soon as its last step is taken
//! (Couvreur, "On-the-fly verification of linear temporal logic", FM 1999).
//!
//! A node is a marking and a state of the automaton. It is *live* from its first visit until its strongly connected
//! component is complete, and its number is then its position among the live nodes.

use petrel_net::TransitionId;

use super::automaton::Edge;
use super::groups::{Groups, Tally};
use super::position::{Firing, transition_of};
use super::product::{Product, Step};
use super::run::Run;
use crate::budget::Budget;
use crate::query::Stop;

/// What is known of a node.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Status {
    Unseen,
    Live(u32),
    /// A fair run from it is accepted.
    Good,
    /// None is.
    Bad,
    /// None was found, but some guard on the way stayed undecided.
    Doubtful,
}

/// A node on the path from the start.
pub(super) struct Frame {
    pub node: u32,
    pub marking: u32,
    pub state: usize,
    /// The step that led here.
    pub via: Firing,
    pub via_postponed: u64,
    /// How many of the state's edges have been begun, and the one that is being followed.
    pub edges_begun: usize,
    pub edge: Option<Edge>,
    /// Where its firings start in `choices`, whether they are there yet, and how many the edge has been tried with.
    pub choices: usize,
    pub is_listed: bool,
    pub tried: usize,
}

/// The first node of a component, as far as that is known.
struct Root {
    depth: usize,
    /// Where the component's steps start in `steps`, just after the one that entered it.
    steps: usize,
    tally: Tally,
    is_doubtful: bool,
}

#[derive(Default)]
pub(super) struct Trail {
    pub frames: Vec<Frame>,
    pub choices: Vec<Firing>,
    /// For each state of the automaton, the status of each marking, packed.
    statuses: Vec<Vec<u32>>,
    live: Vec<(u32, usize)>,
    /// The groups that each live node enables.
    enabled: Vec<u64>,
    roots: Vec<Root>,
    /// The steps within accepting components of the automaton from one live node to another.
    steps: Vec<(u32, Step)>,
}

const PACKED: [Status; 4] = [Status::Unseen, Status::Good, Status::Bad, Status::Doubtful];

impl Trail {
    pub fn new(states: usize) -> Self {
        Self { statuses: vec![Vec::new(); states], ..Self::default() }
    }

    pub fn bytes(&self) -> usize {
        let tally = 4 * self.enabled.len() * size_of::<u64>();
        let statuses = self.statuses.iter().map(Vec::len).sum::<usize>();
        let stacks = self.live.len() * (16 + size_of::<Frame>() + size_of::<Root>() + Product::NODE_BYTES);
        tally + stacks + 4 * (statuses + self.choices.len()) + 2 * self.steps.len() * size_of::<(u32, Step)>()
    }

    #[inline]
    pub fn status(&self, marking: u32, state: usize) -> Status {
        let packed = self.statuses[state].get(marking as usize).copied().unwrap_or(0);
        PACKED.get(packed as usize).copied().unwrap_or(Status::Live(packed.wrapping_sub(PACKED.len() as u32)))
    }

    #[inline]
    fn set(&mut self, marking: u32, state: usize, status: Status) {
        let statuses = &mut self.statuses[state];
        if statuses.len() <= marking as usize {
            statuses.resize(marking as usize + 64, 0);
        }
        statuses[marking as usize] = match status {
            Status::Live(node) => node + PACKED.len() as u32,
            _ => PACKED.iter().position(|&packed| packed == status).unwrap_or(0) as u32,
        };
    }

    pub fn enabled_at(&self, node: u32, groups: &Groups) -> &[u64] {
        &self.enabled[node as usize * groups.words()..][..groups.words()]
    }

    /// The number that the next node will have.
    pub fn next_node(&self) -> u32 {
        self.live.len() as u32
    }

    pub fn enter(&mut self, marking: u32, state: usize, via: Step, groups: &Groups, allowed: &[TransitionId]) {
        let node = self.next_node();
        self.set(marking, state, Status::Live(node));
        self.live.push((marking, state));
        groups.push_set(allowed.iter().copied(), &mut self.enabled);
        let mut tally = Tally::new(groups);
        tally.visit(self.enabled_at(node, groups));
        self.roots.push(Root { depth: self.frames.len(), steps: self.steps.len(), tally, is_doubtful: false });
        self.frames.push(Frame {
            node,
            marking,
            state,
            via: via.firing,
            via_postponed: via.postponed,
            edges_begun: 0,
            edge: None,
            choices: self.choices.len(),
            is_listed: false,
            tried: 0,
        });
    }

    /// Keeps a step from the last node of the path, from which to make a cycle later.
    pub fn record(&mut self, step: Step) {
        self.steps.extend(self.frames.last().map(|frame| (frame.node, step)));
    }

    /// Takes a step back to a live node, which makes one component of all from there on. Returns whether the cycle
    /// through all of that component accepts and is fair.
    pub fn close(&mut self, step: Step, groups: &Groups) -> bool {
        while let Some(inner) = self.roots.pop_if(|root| self.frames[root.depth].node > step.to) {
            let (entry, outer) = (&self.frames[inner.depth], self.roots.last_mut().expect("the start is a root"));
            outer.tally.add(&inner.tally);
            outer.tally.take(groups, entry.via, entry.via_postponed);
            outer.is_doubtful |= inner.is_doubtful;
        }
        self.roots.last_mut().is_some_and(|root| {
            root.tally.take(groups, step.firing, step.postponed);
            root.tally.is_fair(groups)
        })
    }

    /// Notes that something was left out at the last node of the path.
    pub fn doubt(&mut self) {
        self.roots.last_mut().into_iter().for_each(|root| root.is_doubtful = true);
    }

    /// Whether leaving the last node of the path completes its component.
    pub fn is_at_root(&self) -> bool {
        self.roots.last().is_some_and(|root| root.depth + 1 == self.frames.len())
    }

    /// The number of steps in the last component, where only strong fairness may keep it from having a fair cycle.
    pub fn promising_steps(&self) -> Option<usize> {
        self.roots.last().filter(|root| root.tally.is_weakly_fair()).map(|root| self.steps.len() - root.steps)
    }

    /// Leaves the last node of the path, all of whose steps have been taken in vain.
    pub fn leave(&mut self, groups: &Groups) {
        let completed = if self.is_at_root() { self.roots.pop() } else { None };
        let Some(frame) = self.frames.pop() else { return };
        self.choices.truncate(frame.choices);
        if let Some(root) = completed {
            self.retire(frame.node, if root.is_doubtful { Status::Doubtful } else { Status::Bad }, groups);
            self.steps.truncate(root.steps);
            self.steps.pop_if(|(_, entry)| entry.to == frame.node);
            if root.is_doubtful {
                self.doubt();
            }
        }
    }

    /// Ends the search. Every live node leads to the last one of the path, so all of them get the same status.
    pub fn abandon(&mut self, status: Status, groups: &Groups) {
        self.retire(0, status, groups);
        self.frames.clear();
        self.choices.clear();
        self.roots.clear();
        self.steps.clear();
    }

    fn retire(&mut self, first: u32, status: Status, groups: &Groups) {
        while self.live.len() > first as usize {
            self.live.pop().into_iter().for_each(|(marking, state)| self.set(marking, state, status));
        }
        self.enabled.truncate(first as usize * groups.words());
    }

    /// The firings between two depths of the path.
    pub fn firings(&self, from: usize, to: usize) -> Vec<TransitionId> {
        self.frames[from + 1..=to].iter().filter_map(|frame| transition_of(frame.via)).collect()
    }

    /// A run into a fair accepting cycle within the last component, if that has one.
    pub fn lasso(&self, groups: &Groups, budget: &Budget) -> Result<Option<Run>, Stop> {
        let Some(root) = self.roots.last() else { return Ok(None) };
        let base = self.frames[root.depth].node;
        let mut steps = self.steps[root.steps..].to_vec();
        budget.spend(200 + 12 * steps.len())?;
        steps.sort_by_key(|&(from, _)| from);
        let first = (base..=self.next_node()).map(|node| steps.partition_point(|step| step.0 < node) as u32).collect();
        let steps = steps.into_iter().map(|(_, step)| Step { to: step.to - base, ..step }).collect();
        let product =
            Product { groups, first, steps, enabled: self.enabled[base as usize * groups.words()..].to_vec() };
        let parts = product.fair_parts((0..product.nodes() as u32).collect(), budget)?;
        Ok(product.lasso(&parts, budget)?.map(|run| run.after(self.firings(0, root.depth))))
    }
}
