//! Generalised Büchi automata with acceptance on the edges, made from path formulas.
//!
//! A state is a set of obligations, and its edges are the ways to meet them in one step. States from which nothing is
//! accepted are then cut, and states that behave alike are merged. At worst the size is exponential in the formula.

use std::collections::{BTreeMap, VecDeque};

use rustc_hash::FxHashMap;

use super::components::Components;
use super::simplify::Facts;
use super::tableau::Tableau;
use super::terms::{Shape, Term, Terms};
use crate::budget::Budget;
use crate::query::Stop;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    /// Must hold at the marking that the step leaves, together with what fires there.
    pub guard: Term,
    pub to: usize,
    /// One bit for each promise that this edge puts off. A cycle accepts where no bit is set on all of its edges.
    pub postponed: u64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct State {
    /// The edges that lead most directly to acceptance come first.
    pub edges: Vec<Edge>,
    /// The number of its strongly connected component. No edge leads to a greater one.
    pub component: usize,
    /// Its component has an accepting cycle.
    pub accepting: bool,
    /// Every run is accepted from here.
    pub done: bool,
}

/// The first state is the initial one. Where no run is accepted, it has no edges.
#[derive(Clone, Debug)]
pub(crate) struct Automaton {
    pub states: Vec<State>,
}

/// An edge while the automaton is made, with its promises by name.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Draft {
    to: usize,
    postponed: Vec<Term>,
    guard: Term,
}

impl Automaton {
    /// Accepts the runs that meet `path`. Its quantified parts become parts of guards.
    pub fn of(terms: &mut Terms, path: Term, budget: &Budget) -> Result<Self, Stop> {
        Self::knowing(terms, path, &Facts::default(), budget)
    }

    /// The same, less the edges whose guard the facts rule out.
    pub fn knowing(terms: &mut Terms, path: Term, facts: &Facts, budget: &Budget) -> Result<Self, Stop> {
        let mut tableau = Tableau::new(terms, budget);
        let mut obligations = vec![tableau.terms.conjuncts(path)];
        let mut numbers = FxHashMap::from_iter([(obligations[0].clone(), 0)]);
        let mut drafts: Vec<Vec<Draft>> = Vec::new();
        while let Some(state) = obligations.get(drafts.len()) {
            let mut edges = Vec::new();
            for way in tableau.ways_of_all(state)? {
                budget.spend(100 + tableau.terms.take_work())?;
                let guard = tableau.terms.all(way.now);
                if guard != Term::FALSE && !facts.never.contains(&guard) {
                    let to = *numbers.entry(tableau.essential(&way.later)).or_insert_with_key(|later| {
                        obligations.push(later.clone());
                        obligations.len() - 1
                    });
                    edges.push(Draft { to, postponed: way.postponed, guard });
                }
            }
            drafts.push(edges);
        }
        let useful = Self::numbered(&drafts, budget)?.steps_to_acceptance();
        drafts.iter_mut().for_each(|edges| edges.retain(|edge| useful[edge.to].is_some()));
        let mut automaton = Self::numbered(&merged(tableau.terms, &drafts, budget)?, budget)?;
        let steps = automaton.steps_to_acceptance();
        let done: Vec<_> = automaton.states.iter().map(|state| state.done).collect();
        for (at, state) in automaton.states.iter_mut().enumerate() {
            state
                .edges
                .sort_by_key(|edge| (!done[edge.to], steps[edge.to], edge.postponed.count_ones(), edge.to == at));
        }
        Ok(automaton)
    }

    /// Finds the components, and gives the promises bits. Each component has all 64 bits to itself.
    fn numbered(drafts: &[Vec<Draft>], budget: &Budget) -> Result<Self, Stop> {
        let mut states = vec![State { component: usize::MAX, ..State::default() }; drafts.len()];
        let all: Vec<u32> = (0..drafts.len() as u32).collect();
        let successors = |state: u32| drafts[state as usize].iter().map(|edge| edge.to as u32);
        let mut component = 0;
        Components::new(all.len()).split(&all, successors, budget, |members| {
            members.iter().for_each(|&member| states[member as usize].component = component);
            let (mut promises, mut always_postponed) = (Vec::new(), u64::MAX);
            for at in members.iter().map(|&member| member as usize) {
                for draft in &drafts[at] {
                    let mut postponed = 0;
                    if states[draft.to].component == component {
                        for promise in &draft.postponed {
                            let bit = promises.iter().position(|known| known == promise).unwrap_or_else(|| {
                                promises.push(*promise);
                                promises.len() - 1
                            });
                            postponed |= 1u64.checked_shl(bit as u32).ok_or(Stop::Formula)?;
                        }
                        always_postponed &= postponed;
                    }
                    states[at].done |= draft.to == at && draft.guard == Term::TRUE && postponed == 0;
                    states[at].edges.push(Edge { guard: draft.guard, to: draft.to, postponed });
                }
            }
            members.iter().for_each(|&member| states[member as usize].accepting = always_postponed == 0);
            component += 1;
            Ok(())
        })?;
        Ok(Self { states })
    }

    /// For each state, the fewest edges to an accepting component.
    fn steps_to_acceptance(&self) -> Vec<Option<usize>> {
        let mut before = vec![Vec::new(); self.states.len()];
        for (from, state) in self.states.iter().enumerate() {
            state.edges.iter().for_each(|edge| before[edge.to].push(from));
        }
        let mut steps = vec![None; before.len()];
        let mut open: VecDeque<_> =
            (0..before.len()).filter(|&at| self.states[at].accepting).map(|at| (at, 0)).collect();
        while let Some((state, distance)) = open.pop_front() {
            if steps[state].is_none() {
                steps[state] = Some(distance);
                open.extend(before[state].iter().map(|&from| (from, distance + 1)));
            }
        }
        steps
    }

    pub fn guards(&self) -> impl Iterator<Item = Term> + '_ {
        self.states.iter().flat_map(|state| &state.edges).map(|edge| edge.guard)
    }
}

/// The quotient by bisimulation of what the first state reaches, with parallel edges joined.
fn merged(terms: &mut Terms, drafts: &[Vec<Draft>], budget: &Budget) -> Result<Vec<Vec<Draft>>, Stop> {
    let mut reached = vec![0];
    let mut class: Vec<Option<usize>> = vec![None; drafts.len()];
    class[0] = Some(0);
    let mut at = 0;
    while let Some(&state) = reached.get(at) {
        reached.extend(drafts[state].iter().map(|edge| edge.to).filter(|&to| class[to].replace(0).is_none()));
        at += 1;
    }
    let mut classes = 1;
    loop {
        let (mut numbers, mut finer, mut quotient) = (FxHashMap::default(), class.clone(), Vec::new());
        for &state in &reached {
            budget.spend(150 * (1 + drafts[state].len()))?;
            let mut parallel = BTreeMap::<_, Vec<Term>>::new();
            for edge in &drafts[state] {
                parallel.entry((class[edge.to].unwrap_or(0), edge.postponed.clone())).or_default().push(edge.guard);
            }
            let join = |((to, postponed), guards)| Draft { to, postponed, guard: terms.any(guards) };
            let edges: Vec<_> = parallel.into_iter().map(join).collect();
            finer[state] = Some(*numbers.entry((class[state], edges)).or_insert_with_key(|(_, edges)| {
                quotient.push(edges.clone());
                quotient.len() - 1
            }));
        }
        // Classes are numbered by their first member, so a partition that stays the same keeps its numbers.
        if quotient.len() == classes {
            return Ok(quotient);
        }
        (class, classes) = (finer, quotient.len());
    }
}

/// The automaton of each `some_run` term that some claims need.
#[derive(Clone, Default)]
pub(crate) struct Automata(FxHashMap<Term, Prepared>);

#[derive(Clone)]
pub(crate) struct Prepared {
    /// What the automaton accepts. It may have fewer quantifiers than the term's own path.
    pub path: Term,
    pub automaton: Automaton,
}

impl Automata {
    /// Makes those that the guard needs, and those that their guards need.
    pub fn prepare(&mut self, terms: &mut Terms, guard: Term, facts: &Facts, budget: &Budget) -> Result<(), Stop> {
        match *terms.shape(guard) {
            _ if !terms.is_quantified(guard) || self.0.contains_key(&guard) => Ok(()),
            Shape::EveryRun(_) => self.prepare(terms, !guard, facts, budget),
            Shape::SomeRun(path) => {
                let path = terms.unnested(path);
                let path = if facts.terminates { terms.for_ending_runs(path) } else { path };
                let automaton = Automaton::knowing(terms, path, facts, budget)?;
                automaton.guards().try_for_each(|inner| self.prepare(terms, inner, facts, budget))?;
                self.0.insert(guard, Prepared { path, automaton });
                Ok(())
            }
            ref shape => shape.operands().into_iter().try_for_each(|part| self.prepare(terms, part, facts, budget)),
        }
    }

    pub fn get(&self, some_run: Term) -> Option<&Prepared> {
        self.0.get(&some_run)
    }

    /// # Panics
    /// If the term was not prepared.
    pub fn of(&self, some_run: Term) -> &Prepared {
        &self.0[&some_run]
    }
}
