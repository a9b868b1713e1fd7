//! Finds the colours that each place may come to hold, and the bindings that may come to fire.
//!
//! A colour is possible if the place starts with it, or a possible binding puts it there. A binding is possible if it
//! meets the guard and needs only possible colours. Counts and inhibitor arcs are passed over, so every binding that
//! really fires is found, and leaving out the others changes no run. Each new colour is joined once with those before
//! it, so the work grows with what is found and not with the product of the sorts.
//!
//! The full unfolding is not live if a binding is impossible. One such binding is kept to preserve that.

use std::collections::VecDeque;
use std::ops::ControlFlow;

use indexmap::IndexSet;
use petrel_net::{Node, PlaceId, Tokens, TransitionId};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::net::{Net, Transition};
use super::plan::{Step, patterns, plan};
use super::search::{Search, Table};
use super::terms::{Colour, Fault, Meter, Multiset, decode, if_defined};
use crate::draft::ArcKind;
use crate::words::{grouped, quote};
use crate::{Code, Problem, SourceMap, limits};

/// The first try at an impossible binding of each transition, before any gets all the steps that are left.
const SHORT_SEARCH: u64 = 50_000;
/// The steps of all those tries together.
const LONG_SEARCH: u64 = 3_000_000;

/// The steps that one entry in a table counts as, which bounds their memory.
const TABLE_ENTRY: u64 = 16;

/// Bindings that wait for a colour take memory too, and so do those that are merged later.
const MOST_STORED_ARCS: usize = 2 * limits::ARCS;

/// An arc of the unfolded net.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Flow {
    pub place: PlaceId,
    pub colour: Colour,
    pub kind: ArcKind,
    pub weight: Tokens,
}

/// A transition with a binding.
pub(super) struct Mode {
    pub binding: Box<[i64]>,
    pub flows: Vec<Flow>,
    pub is_possible: bool,
}

pub(super) struct Reach {
    pub markings: Vec<Multiset>,
    pub colours: Vec<FxHashSet<Colour>>,
    /// For each transition, in no order.
    pub modes: Vec<Vec<Mode>>,
    /// Whether the search for an impossible binding was given up.
    pub may_be_more_live: bool,
}

/// Why there is no unfolding, and the node that was being unfolded.
pub(super) struct Stop(pub Node, pub Fault);

impl Stop {
    pub fn problem(&self, map: &SourceMap) -> Problem {
        let (name, span) = (quote(&map.node(self.0).name), map.span(self.0));
        let (most, what) = match self.1 {
            Fault::Undefined => {
                return Problem::error(Code::OutOfRange, span, format!("the marking of {name} has no value"));
            }
            Fault::Overflow => {
                return Problem::error(Code::OutOfRange, span, format!("a term of {name} has a value beyond 2^63 - 1"));
            }
            Fault::TooMuchWork => (limits::UNFOLDING_STEPS, "steps"),
            Fault::TooManyBindings => (limits::BINDINGS, "bindings"),
            Fault::TooManyNodes => (limits::NODES, "places and transitions"),
            Fault::TooManyArcs => (limits::ARCS, "arcs"),
        };
        let message =
            format!("this coloured net is too large: unfolding {name} exceeds the limit of {} {what}", grouped(most));
        Problem::error(Code::Limit, span, message)
    }
}

/// A binding that meets the guard, with the number of its flows that are known not to be in the way.
struct Candidate {
    transition: TransitionId,
    mode: Mode,
    passed: usize,
}

struct Explorer<'n> {
    net: &'n Net,
    reach: Reach,
    meter: Meter,
    tables: Vec<Table>,
    /// For each place, its tables.
    tables_of: Vec<Vec<usize>>,
    /// Possible colours that are in no table yet.
    fresh: VecDeque<(PlaceId, Colour)>,
    seen: Vec<IndexSet<Box<[i64]>, FxBuildHasher>>,
    waiting: FxHashMap<(PlaceId, Colour), Vec<Candidate>>,
    counts: Counts,
}

#[derive(Default)]
struct Counts {
    bindings: usize,
    colours: usize,
    stored_arcs: usize,
}

fn add(count: &mut usize, more: usize, most: usize, fault: Fault) -> Result<(), Fault> {
    *count += more;
    if *count > most { Err(fault) } else { Ok(()) }
}

fn in_transition(transition: TransitionId) -> impl Fn(Fault) -> Stop {
    move |fault| Stop(Node::Transition(transition), fault)
}

pub(super) fn explore(net: &Net) -> Result<Reach, Stop> {
    let (places, transitions) = (net.places.len(), net.transitions.len());
    let modes = std::iter::repeat_with(Vec::new).take(transitions).collect();
    let mut explorer = Explorer {
        net,
        reach: Reach {
            markings: Vec::new(),
            colours: vec![FxHashSet::default(); places],
            modes,
            may_be_more_live: false,
        },
        meter: Meter(limits::UNFOLDING_STEPS as u64),
        tables: Vec::new(),
        tables_of: vec![Vec::new(); places],
        fresh: VecDeque::new(),
        seen: vec![IndexSet::default(); transitions],
        waiting: FxHashMap::default(),
        counts: Counts::default(),
    };
    for place in 0..places {
        explorer.mark(place).map_err(|fault| Stop(Node::Place(place), fault))?;
    }
    let mut plans: Vec<Vec<_>> = std::iter::repeat_with(Vec::new).take(places).collect();
    for transition in 0..transitions {
        explorer.prepare(transition, &mut plans).map_err(in_transition(transition))?;
    }
    let mut values = Vec::new();
    while let Some((place, colour)) = explorer.fresh.pop_front() {
        let axes = &net.places[place].axes;
        let filing = explorer.meter.spend(TABLE_ENTRY * explorer.tables_of[place].len() as u64);
        filing.map_err(|fault| Stop(Node::Place(place), fault))?;
        decode(colour, axes, &mut values);
        explorer.tables_of[place].iter().for_each(|&table| explorer.tables[table].insert(colour, &values, axes));
        for candidate in explorer.waiting.remove(&(place, colour)).unwrap_or_default() {
            let transition = candidate.transition;
            explorer.consider(candidate).map_err(in_transition(transition))?;
        }
        for (transition, steps) in &plans[place] {
            explorer.join(*transition, steps, Some(colour)).map_err(in_transition(*transition))?;
        }
    }
    explorer.keep_impossible_bindings()?;
    Ok(explorer.reach)
}

fn flows(transition: &Transition, binding: &[i64], meter: &mut Meter) -> Result<Vec<Flow>, Fault> {
    let mut flows = Vec::with_capacity(transition.arcs.len());
    for arc in &transition.arcs {
        let flow = |(colour, weight)| Flow { place: arc.place, colour, kind: arc.kind, weight };
        flows.extend(arc.tokens.value(binding, meter)?.into_iter().map(flow));
        if flows.len() > limits::ARCS {
            return Err(Fault::TooManyArcs);
        }
    }
    Ok(flows)
}

fn is_lacking(flow: &Flow, colours: &[FxHashSet<Colour>]) -> bool {
    matches!(flow.kind, ArcKind::Input | ArcKind::Test) && !colours[flow.place].contains(&flow.colour)
}

impl<'n> Explorer<'n> {
    fn mark(&mut self, place: PlaceId) -> Result<(), Fault> {
        let marking = self.net.places[place].marking.value(&[], &mut self.meter)?;
        marking.iter().try_for_each(|&(colour, _)| self.make_possible(place, colour))?;
        self.reach.markings.push(marking);
        Ok(())
    }

    fn make_possible(&mut self, place: PlaceId, colour: Colour) -> Result<(), Fault> {
        if self.reach.colours[place].insert(colour) {
            self.fresh.push_back((place, colour));
            add(&mut self.counts.colours, 1, limits::NODES, Fault::TooManyNodes)?;
        }
        Ok(())
    }

    /// Files a plan under the place of each pattern. A transition without a pattern is searched once, and now.
    fn prepare(&mut self, id: TransitionId, plans: &mut [Vec<(TransitionId, Vec<Step<'n>>)>]) -> Result<(), Fault> {
        let transition = &self.net.transitions[id];
        let patterns = patterns(transition);
        if patterns.is_empty() {
            let steps = plan(transition, patterns, &mut self.meter)?;
            return self.join(id, &steps, None);
        }
        for first in 0..patterns.len() {
            let mut ordered = patterns.clone();
            ordered[..=first].rotate_right(1);
            let mut steps = plan(transition, ordered, &mut self.meter)?;
            for step in &mut steps[1..] {
                if let Step::Match(found) = step {
                    found.table = self.table(found.pattern.place, &found.known)?;
                }
            }
            plans[patterns[first].place].push((id, steps));
        }
        Ok(())
    }

    fn table(&mut self, place: PlaceId, known: &[usize]) -> Result<usize, Fault> {
        self.meter.spend(self.tables_of[place].len() as u64)?;
        Ok(self.tables_of[place].iter().copied().find(|&table| self.tables[table].known == known).unwrap_or_else(
            || {
                self.tables.push(Table { known: known.to_vec(), rows: FxHashMap::default() });
                self.tables_of[place].push(self.tables.len() - 1);
                self.tables.len() - 1
            },
        ))
    }

    /// Considers each new binding that the plan finds.
    fn join(&mut self, id: TransitionId, steps: &[Step], colour: Option<Colour>) -> Result<(), Fault> {
        let (transition, first_new) = (&self.net.transitions[id], self.seen[id].len());
        let found = |binding: &[i64], meter: &mut Meter| {
            meter.spend(binding.len() as u64)?;
            if !self.seen[id].contains(binding) {
                self.seen[id].insert(binding.into());
                add(&mut self.counts.bindings, 1, limits::BINDINGS, Fault::TooManyBindings)?;
            }
            Ok(ControlFlow::Continue(()))
        };
        let mut search = Search::new(self.net, transition, &self.tables, &mut self.meter, found);
        _ = if let Some(colour) = colour { search.with_colour(steps, colour) } else { search.run(steps) }?;
        for position in first_new..self.seen[id].len() {
            let binding = self.seen[id][position].clone();
            let Some(flows) = if_defined(flows(transition, &binding, &mut self.meter))? else { continue };
            add(&mut self.counts.stored_arcs, flows.len(), MOST_STORED_ARCS, Fault::TooManyArcs)?;
            self.consider(Candidate { transition: id, mode: Mode { binding, flows, is_possible: true }, passed: 0 })?;
        }
        Ok(())
    }

    /// Makes the binding possible, or has it wait for the first colour that it lacks.
    fn consider(&mut self, mut candidate: Candidate) -> Result<(), Fault> {
        let flows = &candidate.mode.flows;
        if let Some(at) = (candidate.passed..flows.len()).find(|&at| is_lacking(&flows[at], &self.reach.colours)) {
            candidate.passed = at;
            self.waiting.entry((flows[at].place, flows[at].colour)).or_default().push(candidate);
            return Ok(());
        }
        for flow in flows.iter().filter(|flow| flow.kind == ArcKind::Output) {
            self.make_possible(flow.place, flow.colour)?;
        }
        self.reach.modes[candidate.transition].push(candidate.mode);
        Ok(())
    }

    /// Keeps one for each transition that has no possible binding, and otherwise one for the whole net.
    fn keep_impossible_bindings(&mut self) -> Result<(), Stop> {
        self.meter = Meter(LONG_SEARCH);
        let mut open: Vec<_> = (0..self.net.transitions.len()).collect();
        open.sort_by_key(|&id| !self.reach.modes[id].is_empty());
        let mut has_one = false;
        for most_steps in [SHORT_SEARCH, LONG_SEARCH] {
            for id in std::mem::take(&mut open) {
                if has_one && !self.reach.modes[id].is_empty() {
                    continue;
                }
                match self.keep_impossible_binding(id, most_steps) {
                    Err(Fault::TooMuchWork) => open.push(id),
                    outcome => has_one |= outcome.map_err(in_transition(id))?,
                }
            }
        }
        self.reach.may_be_more_live = !has_one && !open.is_empty();
        Ok(())
    }

    /// Whether the transition has one.
    fn keep_impossible_binding(&mut self, id: TransitionId, most_steps: u64) -> Result<bool, Fault> {
        let (transition, mut kept) = (&self.net.transitions[id], None);
        let steps = plan(transition, Vec::new(), &mut self.meter)?;
        let possible: FxHashSet<&[i64]> = self.reach.modes[id].iter().map(|mode| &*mode.binding).collect();
        let found = |binding: &[i64], meter: &mut Meter| {
            if !possible.contains(binding) {
                let flows = if_defined(flows(transition, binding, meter))?;
                kept = flows.map(|flows| Mode { binding: binding.into(), flows, is_possible: false });
            }
            Ok(if kept.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        };
        let granted = most_steps.min(self.meter.0);
        let mut meter = Meter(granted);
        let outcome = Search::new(self.net, transition, &[], &mut meter, found).run(&steps);
        self.meter.spend(granted - meter.0)?;
        self.reach.modes[id].extend(kept);
        Ok(outcome?.is_break())
    }
}
