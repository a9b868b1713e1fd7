//! CTL* on the fly: a depth-first search of the product of the markings and an automaton, which makes each marking
//! when it comes to it and ends as soon as the answer is known.
//!
//! A quantifier inside a guard is a search of its own from the marking at hand (as in Bhat, Cleaveland and Grumberg,
//! "Efficient on-the-fly model checking for CTL*", LICS 1995), and what it learns of any node is kept for the next one.
//! It gets only a part of the work, so that one hard marking does not hold up the outer search. Its guard is then
//! undecided: a run that does without it still counts, but finding none proves nothing.

use petrel_net::{Fairness, Net, Tokens};
use rustc_hash::FxHashMap;

use super::automaton::{Automata, Automaton, Edge, Prepared};
use super::chooser::Chooser;
use super::groups::Groups;
use super::position::{Firing, Position, STAY, transition_of};
use super::product::Step;
use super::pumps::Pumps;
use super::run::{Outcome, Run};
use super::style::Style;
use super::terms::{Shape, Term, Terms};
use super::trail::{Status, Trail};
use crate::budget::{Budget, Lease};
use crate::query::Stop;
use crate::search::Store;
use crate::tuning::temporal::{HASTY_EFFORT, MOST_PICKED, SHORTEST_ATTEMPT};

/// What all attempts on one net share. They must all use the same [`Terms`].
pub(crate) struct Explorer<'a> {
    pub net: &'a Net,
    pub fairness: &'a [Fairness],
    /// Saves the search for pumps.
    pub is_bounded: bool,
    groups: Groups,
    position: Position<'a>,
    chooser: Chooser<'a>,
}

/// How one search goes about it, and how much work it may do.
#[derive(Clone, Copy)]
pub(crate) struct Attempt {
    pub style: Style,
    pub work: u64,
}

impl Attempt {
    /// The attempt with this number. Most are short, and so are random walks that end in a cycle (Grosu and Smolka,
    /// "Monte Carlo model checking", TACAS 2005). Ever longer ones come in between, and one of those exhausts a finite
    /// product in the end.
    pub fn number(attempt: u64, net: &Net) -> Self {
        let least_work = SHORTEST_ATTEMPT.fixed + SHORTEST_ATTEMPT.for_each_item * net.places().len() as u64;
        let work = least_work.saturating_mul(3u64.saturating_pow((attempt + 1).trailing_zeros()));
        Self { style: Style::random(attempt, work), work }
    }
}

impl<'a> Explorer<'a> {
    pub fn new(net: &'a Net, fairness: &'a [Fairness]) -> Self {
        let (position, chooser) = (Position::new(net, net.initial_marking()), Chooser::new(net, !fairness.is_empty()));
        Self { net, fairness, is_bounded: false, groups: Groups::new(net, fairness), position, chooser }
    }

    /// Looks for a fair run from the initial marking that shows a `some_run` term.
    pub fn find(
        &mut self,
        (terms, automata): (&Terms, &Automata),
        some_run: Term,
        attempt: Attempt,
        budget: &Budget,
    ) -> Result<Outcome, Stop> {
        let start = self.net.initial_marking();
        Search::new(self, (terms, automata), start, attempt, budget)?.start(
            automata.of(some_run),
            Aim::Run,
            attempt.work,
        )
    }

    /// Looks for any fair run from a marking that ends in a loop or a pump.
    pub fn any_run(&mut self, start: &[Tokens], attempt: Attempt, budget: &Budget) -> Result<Option<Run>, Stop> {
        let (terms, automata) = (&mut Terms::default(), &Automata::default());
        let anything = Prepared { path: Term::TRUE, automaton: Automaton::of(terms, Term::TRUE, budget)? };
        let mut search = Search::new(self, (terms, automata), start, attempt, budget)?;
        Ok(match search.start(&anything, Aim::ClosedRun, attempt.work)? {
            Outcome::Found(run) => Some(run),
            Outcome::NoRun | Outcome::Undecided => None,
        })
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Aim {
    /// Only whether there is a run. The one that is returned is empty.
    Value,
    Run,
    /// A run with a loop or a pump, even where the automaton is done before that.
    ClosedRun,
}

/// What an inner quantifier keeps from one of its searches to the next.
struct Inner {
    trail: Trail,
    /// How often it has run out of work.
    failures: u64,
    lease: Lease,
}

/// One search for a run of one automaton.
struct Dive<'d> {
    prepared: &'d Prepared,
    aim: Aim,
    work: u64,
    inner: &'d mut Inner,
    /// The size at which a component is next searched for a strongly fair cycle before it is complete.
    next_look: usize,
}

/// One attempt. The position and the store's cursor are always at the last marking of the innermost search.
struct Search<'s, 'a> {
    terms: &'s Terms,
    automata: &'s Automata,
    budget: &'s Budget,
    groups: &'s Groups,
    position: &'s mut Position<'a>,
    chooser: &'s mut Chooser<'a>,
    store: Store,
    pumps: Option<Pumps<'a>>,
    inner: FxHashMap<Term, Box<Inner>>,
    entered: usize,
}

impl<'s, 'a> Search<'s, 'a> {
    fn new(
        explorer: &'s mut Explorer<'a>,
        (terms, automata): (&'s Terms, &'s Automata),
        start: &[Tokens],
        attempt: Attempt,
        budget: &'s Budget,
    ) -> Result<Self, Stop> {
        let Explorer { net, fairness, is_bounded, groups, position, chooser } = explorer;
        position.go_to(start);
        chooser.restart(attempt.style);
        budget.spend(position.take_work() + chooser.take_work())?;
        let mut store = Store::new(start, 0, budget)?;
        store.insert()?;
        let pumps = (!*is_bounded).then(|| Pumps::new(net, fairness, start));
        Ok(Self {
            terms,
            automata,
            budget,
            groups,
            position,
            chooser,
            store,
            pumps,
            inner: FxHashMap::default(),
            entered: 0,
        })
    }

    fn start(&mut self, prepared: &Prepared, aim: Aim, work: u64) -> Result<Outcome, Stop> {
        let mut inner = self.fresh(prepared);
        let mut dive = Dive { prepared, aim, work, inner: &mut inner, next_look: 0 };
        Ok(self.budget.within(work, || self.run(&mut dive, 0))?.unwrap_or(Outcome::Undecided))
    }

    fn fresh(&self, prepared: &Prepared) -> Box<Inner> {
        Box::new(Inner { trail: Trail::new(prepared.automaton.states.len()), failures: 0, lease: self.budget.lease() })
    }

    /// The value of a guard at the current marking; `None` where the work did not suffice.
    fn value(&mut self, guard: Term, marking: u32, firing: Firing, work: u64) -> Result<Option<bool>, Stop> {
        let terms = self.terms;
        match terms.shape(guard) {
            _ if !terms.is_quantified(guard) => self.position.meets(terms, guard, transition_of(firing)).map(Some),
            Shape::SomeRun(_) => self.some_run(guard, marking, work),
            Shape::EveryRun(_) => Ok(self.some_run(!guard, marking, work)?.map(|found| !found)),
            shape @ (Shape::All(parts) | Shape::Any(parts)) => {
                let decisive = matches!(shape, Shape::Any(_));
                let mut value = Some(!decisive);
                let of_kind = |quantified| parts.iter().filter(move |&&part| terms.is_quantified(part) == quantified);
                for &part in of_kind(false).chain(of_kind(true)) {
                    match self.value(part, marking, firing, work)? {
                        Some(found) if found == decisive => return Ok(Some(decisive)),
                        Some(_) => {}
                        None => value = None,
                    }
                }
                Ok(value)
            }
            _ => unreachable!("a guard has no temporal operator"),
        }
    }

    fn some_run(&mut self, term: Term, marking: u32, outer_work: u64) -> Result<Option<bool>, Stop> {
        self.budget.spend(10)?;
        match self.inner.get(&term).map_or(Status::Unseen, |inner| inner.trail.status(marking, 0)) {
            Status::Good => return Ok(Some(true)),
            Status::Bad => return Ok(Some(false)),
            Status::Doubtful => return Ok(None),
            Status::Unseen | Status::Live(_) => {}
        }
        let prepared = self.automata.of(term);
        let mut inner = self.inner.remove(&term).unwrap_or_else(|| self.fresh(prepared));
        // Each size of search gets about the same share of a hasty attempt.
        let hasty = HASTY_EFFORT << (inner.failures + 1).trailing_zeros().min(32);
        let work = if self.chooser.style.patient { outer_work / 2 } else { hasty.min(outer_work / 2) };
        let mut dive = Dive { prepared, aim: Aim::Value, work, inner: &mut inner, next_look: 0 };
        let outcome = self.budget.within(work, || self.run(&mut dive, marking));
        if matches!(outcome, Ok(_) | Err(Stop::Work)) {
            for frame in inner.trail.frames.iter().rev() {
                self.step_back(frame.via)?;
            }
            let is_found = matches!(outcome, Ok(Some(Outcome::Found(_))));
            inner.trail.abandon(if is_found { Status::Good } else { Status::Unseen }, self.groups);
            inner.failures += u64::from(outcome == Ok(None));
            self.inner.insert(term, inner);
        }
        Ok(match outcome? {
            Some(Outcome::Found(_)) => Some(true),
            Some(Outcome::NoRun) => Some(false),
            Some(Outcome::Undecided) | None => None,
        })
    }

    fn run(&mut self, dive: &mut Dive, start: u32) -> Result<Outcome, Stop> {
        let nothing = Step { to: 0, firing: STAY, postponed: 0 };
        dive.inner.trail.enter(start, 0, nothing, self.groups, self.position.allowed());
        while let Some(via) = dive.inner.trail.frames.last().map(|frame| frame.via) {
            self.budget.spend(10 + self.position.take_work() + self.chooser.take_work())?;
            let found = match self.next_step(dive)? {
                Some((edge, firing)) => self.take(dive, edge, firing)?,
                None => {
                    let trail = &mut dive.inner.trail;
                    let may_hide_a_cycle = trail.is_at_root() && trail.promising_steps().is_some();
                    let found = if may_hide_a_cycle { trail.lasso(self.groups, self.budget)? } else { None };
                    if found.is_none() {
                        trail.leave(self.groups);
                        self.step_back(via)?;
                    }
                    found
                }
            };
            if let Some(run) = found {
                return Ok(Outcome::Found(run));
            }
        }
        Ok(if dive.inner.trail.status(start, 0) == Status::Bad { Outcome::NoRun } else { Outcome::Undecided })
    }

    /// The next edge and firing to try at the last node of the path.
    fn next_step(&mut self, dive: &mut Dive) -> Result<Option<(Edge, Firing)>, Stop> {
        let (states, trail) = (&dive.prepared.automaton.states, &mut dive.inner.trail);
        let depth = trail.frames.len() - 1;
        loop {
            let frame = &mut trail.frames[depth];
            let (marking, state) = (frame.marking, &states[frame.state]);
            let rest = &mut trail.choices[frame.choices + frame.tried..];
            if let Some(edge) = frame.edge.filter(|_| !rest.is_empty()) {
                if frame.tried < MOST_PICKED {
                    let target = (edge.to, &states[edge.to]);
                    self.chooser.pick(self.terms, rest, target, frame.tried == 0, depth, self.position)?;
                }
                let firing = rest[0];
                frame.tried += 1;
                if self.terms.is_state(edge.guard) {
                    return Ok(Some((edge, firing)));
                }
                self.budget.spend(self.position.take_work())?;
                match self.value(edge.guard, marking, firing, dive.work)? {
                    Some(true) => return Ok(Some((edge, firing))),
                    Some(false) => {}
                    None => trail.doubt(),
                }
                continue;
            }
            if frame.edges_begun == state.edges.len() {
                return Ok(None);
            }
            let style = self.chooser.style;
            let lingers = style.lingers && depth < style.turn && !states[state.edges[0].to].done;
            let edge = state.edges[if lingers { state.edges.len() - 1 - frame.edges_begun } else { frame.edges_begun }];
            (frame.edges_begun, frame.edge, frame.tried) = (frame.edges_begun + 1, None, 0);
            let is_state = self.terms.is_state(edge.guard);
            match if is_state { self.value(edge.guard, marking, STAY, dive.work)? } else { Some(true) } {
                // The marking alone finishes the automaton, so the run needs no further firing.
                Some(true) if is_state && states[edge.to].done && dive.aim != Aim::ClosedRun => {
                    return Ok(Some((edge, STAY)));
                }
                Some(true) => {
                    if !std::mem::replace(&mut frame.is_listed, true) {
                        self.chooser.list(
                            self.terms,
                            (frame.state, state),
                            &edge,
                            self.position,
                            &mut trail.choices,
                        )?;
                    }
                    frame.edge = Some(edge);
                }
                Some(false) => {}
                None => trail.doubt(),
            }
        }
    }

    /// Takes one step of the product, and returns the run that it completes.
    fn take(&mut self, dive: &mut Dive, edge: Edge, firing: Firing) -> Result<Option<Run>, Stop> {
        let (automaton, trail) = (&dive.prepared.automaton, &mut dive.inner.trail);
        let (target, top) = (&automaton.states[edge.to], trail.frames.len() - 1);
        let unspecified = || Ok(Some(Run::open(Vec::new())));
        if target.done && dive.aim != Aim::ClosedRun {
            return match dive.aim {
                Aim::Value => unspecified(),
                _ => Ok(Some(Run::open(transition_of(firing).into_iter().collect()).after(trail.firings(0, top)))),
            };
        }
        let effect = transition_of(firing).map_or(&[][..], |transition| self.position.net.effect(transition));
        self.budget.spend(self.store.cost() + 4 * effect.len())?;
        self.store.step(self.position.marking(), effect, true)?;
        let marking = self.store.insert()?.0 as u32;
        let status = trail.status(marking, edge.to);
        let to = if let Status::Live(node) = status { node } else { trail.next_node() };
        let step = Step { to, firing, postponed: edge.postponed };
        let needs_steps = dive.aim != Aim::Value || self.groups.any_is_strong();
        if needs_steps && target.accepting && matches!(status, Status::Unseen | Status::Live(_)) {
            trail.record(step);
        }
        if status == Status::Unseen {
            self.position.apply(firing, 1)?;
            trail.enter(
                marking,
                edge.to,
                step,
                self.groups,
                if target.accepting { self.position.allowed() } else { &[] },
            );
            return self.on_entry(dive, firing);
        }
        self.store.step(self.position.marking(), effect, false)?;
        match status {
            Status::Good => return unspecified(),
            Status::Doubtful => trail.doubt(),
            Status::Live(_) if trail.close(step, self.groups) => {
                return if dive.aim == Aim::Value { unspecified() } else { trail.lasso(self.groups, self.budget) };
            }
            Status::Live(_) => {
                // A large component may never be complete, so it is searched whenever it has doubled.
                if let Some(steps) = trail.promising_steps().filter(|&steps| steps >= dive.next_look) {
                    dive.next_look = 2 * steps;
                    return trail.lasso(self.groups, self.budget);
                }
            }
            Status::Unseen | Status::Bad => {}
        }
        Ok(None)
    }

    fn on_entry(&mut self, dive: &mut Dive, via: Firing) -> Result<Option<Run>, Stop> {
        let (Prepared { path, automaton }, Inner { trail, lease, .. }) = (dive.prepared, &mut *dive.inner);
        let is_accepting = trail.frames.last().is_some_and(|frame| automaton.states[frame.state].accepting);
        let fairness_work =
            if is_accepting { self.groups.words().min(1) * (20 + self.position.allowed().len()) } else { 0 };
        self.budget.spend(15 + fairness_work + 4 * self.groups.words())?;
        self.entered += 1;
        if self.entered.is_multiple_of(64) {
            lease.resize(trail.bytes().next_multiple_of(1 << 14))?;
        }
        let may_pump = is_accepting && !self.terms.is_quantified(*path);
        let Some(pumps) = self.pumps.as_mut().filter(|_| may_pump) else { return Ok(None) };
        if !pumps.is_due(via, self.position.marking()) {
            return Ok(None);
        }
        let formula = || self.terms.formula(*path);
        pumps.look_back(trail, self.position.marking(), (automaton, self.groups), formula, self.budget)
    }

    fn step_back(&mut self, firing: Firing) -> Result<(), Stop> {
        let Some(transition) = transition_of(firing) else { return Ok(()) };
        self.position.apply(firing, -1)?;
        self.store.step(self.position.marking(), self.position.net.effect(transition), false)
    }
}
