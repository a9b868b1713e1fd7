//! Which transitions a search tries at a marking, and in what order.
//!
//! # Stubborn sets
//!
//! The search leaves transitions out only where the automaton has one open edge, which loops (after Jensen, Srba, Ulrik
//! and Virenfeldt, "Automata-driven partial order reduction and guided search for LTL model checking", VMCAI 2022). It
//! takes a stubborn set that holds a transition of every way to open another edge, and whose enabled members cannot
//! close the loop. In an accepted run, the first member to fire can then be moved to the front, and the automaton takes
//! the same edges as before. A run in which none fires takes the loop for ever, and any enabled member can be put
//! before it. So this needs no rule for cycles, and is sound with `next`. Moving a firing changes which groups are
//! enabled on the way, so under fairness it is done only in components that an accepted run leaves.

use fastrand::Rng;
use petrel_net::{Net, TransitionId};

use super::automaton::{Edge, State};
use super::leverage::{Leverage, Shift, missing, needed_shifts};
use super::position::{Firing, Position, STAY, transition_of};
use super::style::{Order, Style};
use super::terms::{Term, Terms};
use crate::query::Stop;
use crate::search::{Stubborn, fingerprint};
use crate::tuning::temporal::MOST_SEEDS;

pub(super) struct Chooser<'net> {
    net: &'net Net,
    has_fairness: bool,
    leverage: Leverage<'net>,
    stubborn: Option<Stubborn<'net>>,
    pub style: Style,
    rng: Rng,
    /// For each transition, the time at which it was last picked in this attempt.
    picked_at: Vec<u64>,
    time: u64,
    literals: Vec<Term>,
    shifts: Vec<Shift>,
    work: usize,
}

impl<'net> Chooser<'net> {
    pub fn new(net: &'net Net, has_fairness: bool) -> Self {
        Self {
            net,
            has_fairness,
            leverage: Leverage::new(net),
            stubborn: None,
            style: Style::random(0, 0),
            rng: Rng::with_seed(0),
            picked_at: vec![0; net.transitions().len()],
            time: 0,
            literals: Vec::new(),
            shifts: Vec::new(),
            work: 0,
        }
    }

    pub fn restart(&mut self, style: Style) {
        (self.style, self.rng, self.time) = (style, Rng::with_seed(style.seed), 0);
        self.picked_at.fill(0);
        self.work += self.picked_at.len() / 8;
    }

    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
            + self.leverage.take_work()
            + self.stubborn.as_mut().map_or(0, Stubborn::take_work)
    }

    /// Appends the firings to try in the automaton's state number `at`, whose first open edge is `open`.
    pub fn list(
        &mut self,
        terms: &Terms,
        (at, state): (usize, &State),
        open: &Edge,
        position: &mut Position,
        choices: &mut Vec<Firing>,
    ) -> Result<(), Stop> {
        let may_reduce = self.style.stubborn
            && open.to == at
            && position.allowed().len() > 1
            && self.net.priorities().is_empty()
            && !(self.has_fairness && state.accepting);
        if may_reduce && let Some(enough) = self.stubborn_set(terms, state, open, position)? {
            choices.extend(enough.into_iter().map(|transition| transition as Firing));
            return Ok(());
        }
        let allowed = position.allowed();
        self.work += allowed.len() / 4;
        choices.extend(allowed.iter().map(|&transition| transition as Firing));
        choices.extend(allowed.is_empty().then_some(STAY));
        Ok(())
    }

    fn stubborn_set(
        &mut self,
        terms: &Terms,
        state: &State,
        looping: &Edge,
        position: &mut Position,
    ) -> Result<Option<Vec<TransitionId>>, Stop> {
        self.literals.clear();
        let mut open_edges = 0;
        for edge in &state.edges {
            if !terms.is_condition(edge.guard) {
                return Ok(None);
            }
            open_edges +=
                usize::from(missing(terms, edge.guard, position, self.style.seed as usize, &mut self.literals)?);
        }
        if open_edges > 1 {
            return Ok(None);
        }
        self.shifts.clear();
        self.literals
            .iter()
            .for_each(|&literal| needed_shifts(terms, literal, position, &mut self.rng, &mut self.shifts));
        self.work += 20 + 4 * self.shifts.len();
        let stubborn = self.stubborn.get_or_insert_with(|| Stubborn::new(self.net));
        let mut is_harmless = |&transition: &TransitionId| !self.leverage.threatens(terms, transition, looping.guard);
        let mut set = stubborn.around(position.stepper(), &self.shifts).to_vec();
        if set.is_empty() && looping.postponed == 0 {
            let enabled = position.stepper().enabled();
            let seeds: Vec<_> = enabled.iter().rev().copied().filter(&mut is_harmless).take(MOST_SEEDS).collect();
            if seeds.is_empty() {
                return Ok(None);
            }
            stubborn.smallest(position.stepper(), &seeds, &mut set);
        }
        self.work += 3 * set.len();
        Ok(set.iter().all(is_harmless).then_some(set))
    }

    /// Moves the firing to try next to the front of `rest`. The automaton will be in the state `target` after it.
    pub fn pick(
        &mut self,
        terms: &Terms,
        rest: &mut [Firing],
        (at, target): (usize, &State),
        is_first: bool,
        depth: usize,
        position: &mut Position,
    ) -> Result<(), Stop> {
        if rest.len() > 1 {
            let is_guided = is_first && self.style.guided && self.rng.u8(..16) > 0;
            let suggested = if is_guided { self.suggest(terms, target, position)? } else { None };
            let suggested = suggested.and_then(|wanted| rest.iter().position(|&firing| firing as usize == wanted));
            let best = suggested.unwrap_or_else(|| {
                let staying = target.edges.iter().find(|edge| edge.to == at && edge.postponed == 0);
                let kept =
                    staying.map(|edge| edge.guard).filter(|&guard| self.style.careful && terms.is_condition(guard));
                let harmless = kept.map_or(0, |kept| self.put_harmless_first(terms, rest, kept));
                self.best(if harmless > 0 { &rest[..harmless] } else { rest }, depth)
            });
            rest.swap(0, best);
            self.work += rest.len();
        }
        if let Some(transition) = transition_of(rest[0]) {
            self.time += 1;
            self.picked_at[transition] = self.time;
        }
        Ok(())
    }

    fn suggest(
        &mut self,
        terms: &Terms,
        target: &State,
        position: &mut Position,
    ) -> Result<Option<TransitionId>, Stop> {
        let salt = (self.style.seed >> 32) as usize;
        // Half of the attempts aim at the best edge, and the others at any.
        let (head, tail) = target.edges.split_at(salt % 2 * (salt / 2 % target.edges.len().max(1)));
        self.literals.clear();
        for edge in tail.iter().chain(head) {
            if !missing(terms, edge.guard, position, salt / 64, &mut self.literals)? {
                break;
            }
        }
        Ok(self.leverage.suggest(terms, &self.literals, position, &mut self.rng))
    }

    /// Returns how many firings cannot make the condition false.
    fn put_harmless_first(&mut self, terms: &Terms, firings: &mut [Firing], condition: Term) -> usize {
        self.work += 2 * firings.len();
        let mut harmless = 0;
        for at in 0..firings.len() {
            if !self.leverage.threatens(terms, firings[at] as usize, condition) {
                firings.swap(harmless, at);
                harmless += 1;
            }
        }
        harmless
    }

    fn best(&mut self, firings: &[Firing], depth: usize) -> usize {
        let rank = |firing: Firing| fingerprint(firing as usize, 1).wrapping_mul(self.style.seed | 1) >> 40;
        let least = |key: &dyn Fn(Firing) -> u64| (0..firings.len()).min_by_key(|&at| key(firings[at])).unwrap_or(0);
        let picked_at = |firing: Firing| self.picked_at[firing as usize];
        match if depth < self.style.turn { self.style.early } else { self.style.late } {
            Order::Random => self.rng.usize(..firings.len()),
            Order::Newest => (firings.len() - 1).saturating_sub(usize::from(self.rng.u8(..4) == 0)),
            Order::Ranked => least(&rank),
            Order::Written => {
                let (count, seed) = (self.picked_at.len() as u64, self.style.seed);
                let place = |firing: Firing| (u64::from(firing) + (seed >> 1 & 1) * (seed >> 8) % count) % count;
                least(&|firing| if seed & 1 == 0 { place(firing) } else { count - place(firing) })
            }
            Order::Stalest => least(&|firing| picked_at(firing) << 24 | rank(firing)),
            Order::Habit => least(&|firing| (self.time - picked_at(firing)) << 24 | rank(firing)),
        }
    }
}
