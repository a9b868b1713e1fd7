//! CTL* with fairness on the listed graph. The innermost quantifier is decided first, for every marking at once, and
//! then counts as an atom (Emerson and Lei, "Modalities for model checking: branching time logic strikes back", 1987).

use petrel_net::{Fairness, Net};
use rustc_hash::{FxHashMap, FxHashSet};

use super::atom::Atom;
use super::automaton::{Automata, Automaton, State};
use super::components::Components;
use super::graph::{Graph, Move};
use super::groups::Groups;
use super::position::{Firing, Position, STAY, transition_of};
use super::product::{Product, Step};
use super::run::{Outcome, Run};
use super::terms::{Shape, Term, Terms};
use crate::budget::{Budget, Lease};
use crate::query::Stop;

pub(crate) struct Listed<'a> {
    terms: &'a Terms,
    automata: &'a Automata,
    budget: &'a Budget,
    groups: Groups,
    graph: Graph,
    /// The value of some state terms at each marking.
    columns: FxHashMap<Term, Vec<bool>>,
    lease: Lease,
}

/// The part of a product that some markings reach, numbered breadth first.
struct Unfolded<'a> {
    product: Product<'a>,
    /// The marking and the automaton's state of each node.
    nodes: Vec<(u32, u32)>,
    /// A node from which every run is accepted, where the unfolding was to stop at the first.
    done: Option<u32>,
    _lease: Lease,
}

impl<'a> Listed<'a> {
    /// Lists the markings, and notes at each the conditions that the `some_run` terms need.
    pub fn new(
        net: &Net,
        fairness: &[Fairness],
        (terms, automata): (&'a Terms, &'a Automata),
        some_runs: &[Term],
        budget: &'a Budget,
    ) -> Result<Self, Stop> {
        let (mut columns, mut seen, mut open) = (Vec::new(), FxHashSet::default(), some_runs.to_vec());
        while let Some(term) = open.pop() {
            budget.spend(10)?;
            match terms.shape(term) {
                _ if !seen.insert(term) => {}
                _ if terms.is_condition(term) => columns.push((term, Vec::new())),
                Shape::SomeRun(_) => open.extend(automata.of(term).automaton.guards()),
                Shape::EveryRun(_) => open.push(!term),
                shape => open.extend(shape.operands()),
            }
        }
        let count = columns.len();
        let mut note = |position: &mut Position, _: &[Firing]| {
            for (condition, values) in &mut columns {
                values.push(position.meets(terms, *condition, None)?);
            }
            Ok(())
        };
        let graph = Graph::list(net, 2 * count, &mut note, budget)?;
        let (groups, columns) = (Groups::new(net, fairness), columns.into_iter().collect());
        Ok(Self { terms, automata, budget, groups, graph, columns, lease: budget.lease() })
    }

    /// Looks for a run from the initial marking, with as short a stem as there is. The outcome is never undecided.
    pub fn find(&mut self, some_run: Term) -> Result<Outcome, Stop> {
        let automaton = &self.automata.of(some_run).automaton;
        automaton.guards().try_for_each(|guard| self.fill(guard))?;
        let unfolded = self.unfold(automaton, 1, true)?;
        if let Some(done) = unfolded.done {
            return Ok(Outcome::Found(Run::open(unfolded.way_to(done))));
        }
        let parts = unfolded.product.fair_parts(unfolded.accepting(automaton), self.budget)?;
        Ok(unfolded.product.lasso(&parts, self.budget)?.map_or(Outcome::NoRun, Outcome::Found))
    }

    /// Sees to it that each state term in the guard has its column.
    fn fill(&mut self, guard: Term) -> Result<(), Stop> {
        if self.columns.contains_key(&guard) {
            return Ok(());
        }
        let column = match self.terms.shape(guard) {
            Shape::SomeRun(_) => self.everywhere(&self.automata.of(guard).automaton)?,
            Shape::EveryRun(_) => {
                self.fill(!guard)?;
                self.columns[&!guard].iter().map(|value| !value).collect()
            }
            shape => {
                let parts = shape.operands();
                parts.iter().try_for_each(|&part| self.fill(part))?;
                if !self.terms.is_state(guard) {
                    return Ok(());
                }
                let decisive = matches!(shape, Shape::Any(_));
                let mut column = vec![!decisive; self.graph.len()];
                for part in parts {
                    self.budget.spend(column.len() / 4)?;
                    let decided = column.iter_mut().zip(&self.columns[&part]).filter(|pair| *pair.1 == decisive);
                    decided.for_each(|(value, _)| *value = decisive);
                }
                column
            }
        };
        self.lease.resize((self.columns.len() + 1) * self.graph.len())?;
        self.columns.insert(guard, column);
        Ok(())
    }

    /// For each marking, whether the automaton accepts a fair run from it.
    fn everywhere(&mut self, automaton: &Automaton) -> Result<Vec<bool>, Stop> {
        automaton.guards().try_for_each(|guard| self.fill(guard))?;
        let unfolded = self.unfold(automaton, self.graph.len(), false)?;
        let (product, all): (_, Vec<u32>) = (&unfolded.product, (0..unfolded.nodes.len() as u32).collect());
        let parts = product.fair_parts(unfolded.accepting(automaton), self.budget)?;
        let is_done = |node: u32| automaton.states[unfolded.nodes[node as usize].1 as usize].done;
        let mut is_good: Vec<_> = all.iter().map(|&node| parts.hold(node) || is_done(node)).collect();
        let successors = |node| product.steps_from(node).iter().map(|step| step.to);
        Components::new(all.len()).split(&all, successors, self.budget, |members| {
            if members.iter().flat_map(|&node| successors(node).chain([node])).any(|node| is_good[node as usize]) {
                members.iter().for_each(|&node| is_good[node as usize] = true);
            }
            Ok(())
        })?;
        is_good.truncate(self.graph.len());
        Ok(is_good)
    }

    /// The first nodes are the first `starts` markings with the automaton's initial state.
    fn unfold(&self, automaton: &Automaton, starts: usize, stops_when_done: bool) -> Result<Unfolded<'_>, Stop> {
        const UNSEEN: u32 = u32::MAX;
        let (mut lease, markings) = (self.budget.lease(), self.graph.len());
        let table_bytes = markings.saturating_mul(4 * automaton.states.len());
        lease.resize(table_bytes)?;
        self.budget.spend(table_bytes / 16)?;
        let mut numbers = vec![UNSEEN; markings * automaton.states.len()];
        (0..starts).for_each(|marking| numbers[marking] = marking as u32);
        let mut nodes: Vec<_> = (0..starts as u32).map(|marking| (marking, 0)).collect();
        let mut product = Product { groups: &self.groups, first: vec![0], steps: Vec::new(), enabled: Vec::new() };
        let columns_of = |state: &State| state.edges.iter().map(|edge| self.columns.get(&edge.guard)).collect();
        let columns: Vec<Vec<_>> = automaton.states.iter().map(columns_of).collect();
        let mut done = None;
        while let Some(&(marking, at)) = nodes.get(product.nodes()) {
            let (state, moves) = (&automaton.states[at as usize], self.graph.moves(marking));
            if state.done && stops_when_done {
                done = Some(product.nodes() as u32);
                break;
            }
            let node_bytes = Product::NODE_BYTES + 16 * self.groups.words();
            let bytes = table_bytes + nodes.len() * node_bytes + 2 * product.steps.len() * size_of::<Step>();
            lease.resize(bytes.next_multiple_of(1 << 14))?;
            self.budget.spend(8 + state.edges.len() + self.groups.words())?;
            for (edge, column) in state.edges.iter().zip(&columns[at as usize]).filter(|_| !state.done) {
                if column.is_some_and(|values| !values[marking as usize]) {
                    continue;
                }
                // Where the marking alone finishes the automaton, the run needs no further firing.
                let stay = [Move { firing: STAY, to: marking }];
                let moves = if column.is_some() && automaton.states[edge.to].done { &stay } else { moves };
                self.budget.spend(moves.len() * if column.is_some() { 3 } else { 12 })?;
                for step in moves.iter().filter(|step| column.is_some() || self.meets(edge.guard, marking, step.firing))
                {
                    // It makes no difference at which marking the automaton is done.
                    let target = if automaton.states[edge.to].done { 0 } else { step.to };
                    let number = &mut numbers[edge.to * markings + target as usize];
                    if *number == UNSEEN {
                        *number = nodes.len() as u32;
                        nodes.push((target, edge.to as u32));
                    }
                    product.steps.push(Step { to: *number, firing: step.firing, postponed: edge.postponed });
                }
            }
            let may_cycle = moves.iter().filter(|_| state.accepting);
            self.groups.push_set(may_cycle.filter_map(|step| transition_of(step.firing)), &mut product.enabled);
            product.first.push(u32::try_from(product.steps.len()).map_err(|_| Stop::Memory)?);
        }
        Ok(Unfolded { product, nodes, done, _lease: lease })
    }

    fn meets(&self, guard: Term, marking: u32, firing: Firing) -> bool {
        match self.terms.shape(guard) {
            _ if self.terms.is_state(guard) => self.columns[&guard][marking as usize],
            Shape::Atom(Atom::Fires(transitions), holds) => {
                transition_of(firing).is_some_and(|fired| transitions.binary_search(&fired).is_ok()) == *holds
            }
            Shape::All(parts) => parts.iter().all(|&part| self.meets(part, marking, firing)),
            Shape::Any(parts) => parts.iter().any(|&part| self.meets(part, marking, firing)),
            _ => unreachable!("a guard has no temporal operator"),
        }
    }
}

impl Unfolded<'_> {
    fn accepting(&self, automaton: &Automaton) -> Vec<u32> {
        let is_accepting = |&node: &u32| automaton.states[self.nodes[node as usize].1 as usize].accepting;
        (0..self.nodes.len() as u32).filter(is_accepting).collect()
    }

    /// The first step into a node is the one that found it, and so lies on a shortest way.
    fn way_to(&self, mut node: u32) -> Vec<usize> {
        let mut found_by = vec![None; self.nodes.len()];
        for from in 0..self.product.nodes() as u32 {
            for step in self.product.steps_from(from) {
                found_by[step.to as usize].get_or_insert((from, step.firing));
            }
        }
        let mut way = Vec::new();
        while let Some((before, firing)) = found_by[node as usize].filter(|_| node != 0) {
            way.extend(transition_of(firing));
            node = before;
        }
        way.reverse();
        way
    }
}
