//! Claims about runs, on the diagram of all reachable markings.
//!
//! **Decides** all of CTL* with weak and strong fairness, on a bounded net without priorities.
//!
//! **Sound** because each part of a formula becomes the exact set of markings at which it holds. For a quantifier that
//! is the set from which the formula's automaton accepts a fair run. The usual fixpoints for CTL are the special cases
//! of automata with one or two states.
//!
//! **Costs** a saturation for each `until` and `eventually`, and a step backward for each `next`. A cycle takes one step
//! for each marking of the longest path that has none, and a saturation for each fair group in each round.

use std::collections::BTreeMap;

use petrel_net::{Condition, TransitionId};
use rustc_hash::FxHashMap;

use super::forest::{EMPTY, Set};
use super::lasso::accepted_run;
use super::product::{Move, Product, Runs};
use super::space::Space;
use crate::board::Board;
use crate::budget::Budget;
use crate::engines::temporal::docket::Docket;
use crate::query::{Method, Stop};
use crate::temporal::{Atom, Outcome, Run, Shape, Term};
use crate::tuning::symbolic::OPTIONAL_RUN_EFFORT;

const METHOD: Method = Method::Saturation;

pub(super) struct Claims<'a> {
    docket: Docket<'a>,
    runs: Runs,
    /// The markings at which each term holds that has been worked out. It outlasts the turns, and serves all claims.
    values: FxHashMap<Term, Set>,
}

impl<'a> Claims<'a> {
    pub fn new(board: &'a Board, space: &mut Space, budget: &'a Budget) -> Result<Self, Stop> {
        let (docket, runs) = (Docket::new(board, budget)?, Runs::new(space, &board.fairness)?);
        Ok(Self { docket, runs, values: FxHashMap::default() })
    }

    pub fn decide(&mut self, space: &mut Space, claim: usize) -> Result<(), Stop> {
        self.docket.refresh()?;
        for part in self.docket.outer_parts(claim) {
            if self.docket.outer_parts(claim).contains(&part) {
                self.settle(space, claim, part)?;
            }
        }
        Ok(())
    }

    fn settle(&mut self, space: &mut Space, claim: usize, part: Term) -> Result<(), Stop> {
        let effort = if self.docket.needs_runs(claim) { u64::MAX } else { OPTIONAL_RUN_EFFORT };
        // Every marking of the diagram is reached, so that needs no fixpoint.
        if let Some(goal) = self.docket.terms.goal_of(part) {
            self.docket.prepare(goal, u64::MAX)?;
            let meeting = self.value(space, goal, None)?;
            let path = if meeting == EMPTY { None } else { space.within(effort, |space| space.path_into(meeting))? };
            let run = path.map(|path| Run::open(path.firings().collect()));
            return self.docket.settle_with(claim, part, meeting != EMPTY, run, METHOD);
        }
        self.docket.prepare(part, u64::MAX)?;
        let product = self.product(space, part, true)?;
        if !space.contains(product.winning[0], space.packed.net.initial_marking()) {
            return self.docket.settle(claim, part, Outcome::NoRun, METHOD);
        }
        let run = space.within(effort, |space| accepted_run(&product, &mut self.runs, space))?;
        self.docket.settle_with(claim, part, true, run, METHOD)
    }

    /// The markings at which a guard holds, where `firing` fires next. `None` also stands for each transition that the
    /// guard does not name.
    fn value(&mut self, space: &mut Space, term: Term, firing: Option<TransitionId>) -> Result<Set, Stop> {
        if let Some(&known) = self.values.get(&term) {
            return Ok(known);
        }
        let (all, shape) = (space.reachable, self.docket.terms.shape(term).clone());
        space.forest.budget.spend(20)?;
        let set = match shape {
            Shape::Atom(atom, true) => self.atom(space, atom, firing)?,
            Shape::All(mut parts) => {
                // What is cheap goes first, since it may leave nothing for a quantifier to decide.
                parts.sort_by_key(|&part| self.docket.terms.is_quantified(part));
                let mut set = all;
                for part in parts {
                    let next = if set == EMPTY { break } else { self.value(space, part, firing)? };
                    set = space.forest.both(set, next)?;
                }
                set
            }
            Shape::SomeRun(_) => self.product(space, term, false)?.winning[0],
            Shape::Atom(_, false) | Shape::Any(_) | Shape::EveryRun(_) => {
                let opposite = self.value(space, !term, firing)?;
                space.forest.minus(all, opposite)?
            }
            Shape::Next(_) | Shape::Until(..) | Shape::Release(..) => unreachable!("a guard does not look ahead"),
        };
        if self.docket.terms.is_state(term) {
            self.values.insert(term, set);
        }
        Ok(set)
    }

    fn atom(&mut self, space: &mut Space, atom: Atom, firing: Option<TransitionId>) -> Result<Set, Stop> {
        let all = space.reachable;
        Ok(match atom {
            Atom::AtMost(terms, bound) => space.select(all, &Condition::AtMost { terms, bound })?,
            Atom::Enabled(transitions) => {
                let disabling = space.guards.disabling(&mut space.forest, all, &transitions)?;
                space.forest.minus(all, disabling)?
            }
            Atom::Fires(transitions) if firing.is_some_and(|id| transitions.binary_search(&id).is_ok()) => all,
            Atom::Fires(_) => EMPTY,
            Atom::Deadlock => self.runs.dead,
            Atom::Initial => space.start,
        })
    }

    /// The solved product for a `some_run` term.
    fn product(&mut self, space: &mut Space, term: Term, only_start: bool) -> Result<Product, Stop> {
        let states = self.docket.automata.of(term).automaton.states.clone();
        let mut moves = Vec::new();
        for (from, state) in states.iter().enumerate() {
            for edge in &state.edges {
                for (transitions, is_unnamed) in self.alike_firings(space, edge.guard)? {
                    let guard = self.value(space, edge.guard, transitions.first().copied().filter(|_| !is_unnamed))?;
                    let (firings, to, postponed) = (self.runs.steps.choice(transitions), edge.to, edge.postponed);
                    moves.extend((guard != EMPTY).then_some(Move {
                        from,
                        to,
                        guard,
                        firings,
                        may_stay: is_unnamed,
                        postponed,
                    }));
                }
            }
        }
        let nowhere = vec![EMPTY; states.len()];
        let done = states.iter().map(|state| if state.done { space.reachable } else { EMPTY }).collect();
        let components = states.iter().map(|state| state.component).collect();
        let mut product = Product { moves, components, done, winning: nowhere.clone(), cycling: nowhere };
        let accepting: BTreeMap<_, _> = states.iter().map(|state| (state.component, state.accepting)).collect();
        for (component, accepts) in accepting {
            product.solve(&mut self.runs, space, component, accepts, only_start)?;
        }
        Ok(product)
    }

    /// The transitions, in classes that the guard's `fires` cannot tell apart. Those that it does not name are marked.
    fn alike_firings(&self, space: &Space, guard: Term) -> Result<Vec<(Vec<TransitionId>, bool)>, Stop> {
        let (terms, mut named, mut open) = (&self.docket.terms, Vec::new(), vec![guard]);
        while let Some(term) = open.pop() {
            match terms.shape(term) {
                _ if terms.is_state(term) => {}
                Shape::Atom(Atom::Fires(transitions), _) => named.push(transitions),
                shape => open.extend(shape.operands()),
            }
        }
        space.forest.budget.spend_each(space.original.transitions().len(), 4 + 10 * named.len())?;
        let mut classes = BTreeMap::from([(vec![false; named.len()], Vec::new())]);
        for transition in space.original.transition_ids() {
            let membership = named.iter().map(|list| list.binary_search(&transition).is_ok()).collect();
            classes.entry(membership).or_default().push(transition);
        }
        Ok(classes.into_iter().map(|(membership, transitions)| (transitions, !membership.contains(&true))).collect())
    }
}
