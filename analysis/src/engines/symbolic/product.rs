//! The product of the reachable markings with an automaton, as one set of markings for each state of the automaton.
//!
//! The markings with a fair, accepted run are found by the nested fixpoint of Emerson and Lei. Strong fairness enters
//! it as in Kesten, Pnueli and Raviv, "Algorithmic verification of linear temporal logic specifications" (ICALP 1998).

use petrel_net::{Fairness, TransitionId};

use super::events::{Direction, Events};
use super::forest::{EMPTY, Set};
use super::space::Space;
use super::steps::{Choice, Steps};
use crate::query::Stop;

/// One set of markings for each state of the automaton.
pub(super) type Region = Vec<Set>;

/// An edge of the automaton, for firings on which its guard is a condition on the marking alone.
#[derive(Clone, Copy)]
pub(super) struct Move {
    pub from: usize,
    pub to: usize,
    /// The markings at which the guard holds.
    pub guard: Set,
    pub firings: Choice,
    /// Whether it also covers the step in which a deadlock repeats itself.
    pub may_stay: bool,
    /// As on the automaton's edges.
    pub postponed: u64,
}

/// Something that a cycle must do again and again.
pub(super) struct Duty {
    /// The moves that fulfil it.
    pub moves: Vec<Move>,
    pub excuse: Excuse,
}

/// What frees a cycle from a duty.
#[derive(Clone, Copy)]
pub(super) enum Excuse {
    None,
    /// A weakly fair group is excused where the cycle visits one of these markings, which do not enable it.
    Once(Set),
    /// A strongly fair group only where the cycle never leaves them.
    Always(Set),
}

/// A fair group of transitions, and the markings that enable none of them.
struct Group {
    transitions: Vec<TransitionId>,
    is_strong: bool,
    disabled: Set,
}

/// What all products over one diagram share.
pub(super) struct Runs {
    pub steps: Steps,
    pub everything: Choice,
    pub dead: Set,
    groups: Vec<Group>,
}

impl Runs {
    pub fn new(space: &mut Space, fairness: &[Fairness]) -> Result<Self, Stop> {
        let backward = Events::new(&space.packed.net, &space.level_of, Direction::Backward, space.forest.budget)?;
        let mut steps = Steps::new(backward, &space.forest);
        let everything = steps.choice(space.packed.net.transition_ids().collect());
        let dead = space.guards.deadlocks(&mut space.forest, space.reachable)?;
        let mut groups = Vec::new();
        for fair in fairness {
            let mut transitions = fair.transitions.clone();
            transitions.sort_unstable();
            transitions.dedup();
            let disabled = space.guards.disabling(&mut space.forest, space.reachable, &transitions)?;
            groups.extend((disabled != space.reachable).then_some(Group {
                transitions,
                is_strong: fair.strong,
                disabled,
            }));
        }
        Ok(Self { steps, everything, dead, groups })
    }

    pub fn has_strong_fairness(&self) -> bool {
        self.groups.iter().any(|group| group.is_strong)
    }

    /// What a cycle over these moves of one component must do to be accepted and fair.
    pub fn duties(&mut self, moves: &[Move]) -> Vec<Duty> {
        let promises = moves.iter().fold(0, |bits, step| bits | step.postponed);
        let keeping = |bit: u32| moves.iter().copied().filter(|step| step.postponed >> bit & 1 == 0).collect();
        let bits = (0..u64::BITS).filter(|bit| promises >> bit & 1 == 1);
        let mut duties: Vec<_> = bits.map(|bit| Duty { moves: keeping(bit), excuse: Excuse::None }).collect();
        for Group { transitions, is_strong, disabled } in &self.groups {
            let mut narrowed = |step: &Move| {
                let allowed = self.steps.transitions(step.firings);
                let members = transitions.iter().copied().filter(|id| allowed.binary_search(id).is_ok()).collect();
                Move { firings: self.steps.choice(members), may_stay: false, ..*step }
            };
            let excuse = if *is_strong { Excuse::Always(*disabled) } else { Excuse::Once(*disabled) };
            duties.push(Duty { moves: moves.iter().map(&mut narrowed).collect(), excuse });
        }
        duties
    }

    /// The part of `limit` from which one of the moves leads into `target`.
    pub fn before(&mut self, space: &mut Space, moves: &[Move], target: &[Set], limit: &[Set]) -> Result<Region, Stop> {
        let (forest, mut found) = (&mut space.forest, vec![EMPTY; limit.len()]);
        forest.budget.spend(limit.len() + 10 * moves.len())?;
        for step in moves.iter().filter(|step| target[step.to] != EMPTY) {
            let sources = forest.both(step.guard, limit[step.from])?;
            let mut more = self.steps.before(forest, step.firings, target[step.to], sources)?;
            if step.may_stay {
                let stuck = forest.both(self.dead, sources)?;
                let staying = forest.both(stuck, target[step.to])?;
                more = forest.union(more, staying)?;
            }
            found[step.from] = forest.union(found[step.from], more)?;
        }
        Ok(found)
    }

    /// `target`, which lies within `limit`, and the part of `limit` from which the moves lead into it.
    pub fn reaching(
        &mut self,
        space: &mut Space,
        moves: &[Move],
        mut target: Region,
        limit: &[Set],
    ) -> Result<Region, Stop> {
        // A loop of the automaton that takes any firing is followed by saturation, and all else step by step.
        let (loops, others): (Vec<Move>, Vec<Move>) =
            moves.iter().partition(|step| step.from == step.to && step.firings == self.everything);
        let mut lingering = vec![EMPTY; limit.len()];
        for step in loops {
            let inside = space.forest.both(step.guard, limit[step.from])?;
            lingering[step.from] = space.forest.union(lingering[step.from], inside)?;
        }
        loop {
            for (set, &inside) in target.iter_mut().zip(&lingering).filter(|(_, inside)| **inside != EMPTY) {
                let allowed = space.forest.union(*set, inside)?;
                *set = space.past(*set, allowed)?;
            }
            let earlier = self.before(space, &others, &target, limit)?;
            let grown = joined(space, &target, &earlier)?;
            if grown == target {
                return Ok(target);
            }
            target = grown;
        }
    }

    /// A part of `region` that holds all its fair, accepting cycles, and from all of which a run stays inside and comes
    /// to one. It stops early, with a superset, once `is_enough` says so of one.
    pub fn with_fair_cycles(
        &mut self,
        space: &mut Space,
        moves: &[Move],
        mut region: Region,
        is_enough: &dyn Fn(&Space, &[Set]) -> bool,
    ) -> Result<Region, Stop> {
        let duties = self.duties(moves);
        loop {
            let before = region.clone();
            for duty in &duties {
                let mut fulfilling = self.before(space, &duty.moves, &region, &region)?;
                if let Excuse::Once(disabled) = duty.excuse {
                    let excused = restricted(space, &region, disabled)?;
                    fulfilling = joined(space, &fulfilling, &excused)?;
                }
                let mut kept = self.reaching(space, moves, fulfilling, &region)?;
                if let Excuse::Always(disabled) = duty.excuse {
                    let excused = restricted(space, &region, disabled)?;
                    kept = joined(space, &kept, &excused)?;
                }
                region = kept;
            }
            // A dead end is cheaper to see than an unmet duty, so those go until none is left.
            loop {
                let going_on = self.before(space, moves, &region, &region)?;
                if is_enough(space, &going_on) {
                    return Ok(going_on);
                }
                if std::mem::replace(&mut region, going_on) == region {
                    break;
                }
            }
            if region == before || duties.is_empty() {
                return Ok(region);
            }
        }
    }
}

pub(super) fn joined(space: &mut Space, first: &[Set], second: &[Set]) -> Result<Region, Stop> {
    first.iter().zip(second).map(|(&first, &second)| space.forest.union(first, second)).collect()
}

pub(super) fn restricted(space: &mut Space, region: &[Set], to: Set) -> Result<Region, Stop> {
    region.iter().map(|&set| space.forest.both(set, to)).collect()
}

/// An automaton's moves, and where they lead to acceptance.
pub(super) struct Product {
    pub moves: Vec<Move>,
    /// The automaton's component of each state.
    pub components: Vec<usize>,
    /// The markings from which a fair run is accepted.
    pub winning: Region,
    /// All markings for the states that accept every run, and none for the others.
    pub done: Region,
    /// What [`Runs::with_fair_cycles`] leaves of each accepting component.
    pub cycling: Region,
}

impl Product {
    pub fn moves_within(&self, component: usize) -> Vec<Move> {
        let is_inside = |step: &Move| self.components[step.from] == component && self.components[step.to] == component;
        self.moves.iter().copied().filter(is_inside).collect()
    }

    /// Works out one component, after all those that it leads to. With `only_start`, it may stop short once it is clear
    /// whether the initial marking wins in the automaton's first state.
    pub fn solve(
        &mut self,
        runs: &mut Runs,
        space: &mut Space,
        component: usize,
        accepts: bool,
        only_start: bool,
    ) -> Result<(), Stop> {
        let members =
            |set: Set| self.components.iter().map(|&own| if own == component { set } else { EMPTY }).collect();
        let (whole, inner): (Region, _) = (members(space.reachable), self.moves_within(component));
        let leaving: Vec<_> = self.moves.iter().copied().filter(|step| self.components[step.to] != component).collect();
        let exits = runs.before(space, &leaving, &self.winning, &whole)?;
        let done = whole
            .iter()
            .zip(&self.done)
            .map(|(&own, &done)| if own == EMPTY { EMPTY } else { done })
            .collect::<Region>();
        let seeds = joined(space, &exits, &done)?;
        let mut winning = runs.reaching(space, &inner, seeds, &whole)?;
        let has_start = |space: &Space, region: &[Set]| space.contains(region[0], space.packed.net.initial_marking());
        let only_start = only_start && self.components[0] == component;
        if accepts && !(only_start && has_start(space, &winning)) {
            let rest = whole
                .iter()
                .zip(&winning)
                .map(|(&all, &won)| space.forest.minus(all, won))
                .collect::<Result<_, _>>()?;
            // Without strong fairness, nothing that leads to a cycle is ever taken out.
            let is_whole = !runs.has_strong_fairness();
            let is_lost = |space: &Space, region: &[Set]| only_start && is_whole && !has_start(space, region);
            let cycling = runs.with_fair_cycles(space, &inner, rest, &is_lost)?;
            if !is_lost(space, &cycling) {
                self.cycling = joined(space, &self.cycling, &cycling)?;
                let leading = if is_whole { cycling } else { runs.reaching(space, &inner, cycling, &whole)? };
                winning = joined(space, &winning, &leading)?;
            }
        }
        self.winning = joined(space, &self.winning, &winning)?;
        Ok(())
    }
}
