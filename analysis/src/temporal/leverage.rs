//! Which transitions can make a condition true. That steers a search, and tells it which transitions it may leave out.

use std::collections::VecDeque;

use fastrand::Rng;
use petrel_net::{Net, PlaceId, TransitionId};
use rustc_hash::FxHashMap;

use super::atom::Atom;
use super::position::Position;
use super::terms::{Shape, Term, Terms};
use crate::query::Stop;
use crate::tuning::temporal::MOST_CONSIDERED;

/// A place, and whether its count goes up.
pub(super) type Shift = (PlaceId, bool);

pub(super) struct Leverage<'net> {
    net: &'net Net,
    /// For each place, the transitions that lower it and those that raise it, with the amount.
    movers: Vec<[Vec<(TransitionId, i64)>; 2]>,
    helpers: FxHashMap<Term, Vec<TransitionId>>,
    threats: FxHashMap<Term, Vec<bool>>,
    /// Entries equal to `stamp` have been queued for the current suggestion.
    queued: Vec<[u64; 2]>,
    stamp: u64,
    work: usize,
}

impl<'net> Leverage<'net> {
    pub fn new(net: &'net Net) -> Self {
        let mut movers = vec![<[Vec<_>; 2]>::default(); net.places().len()];
        for transition in net.transition_ids() {
            for arc in net.effect(transition) {
                movers[arc.place][usize::from(arc.weight > 0)].push((transition, arc.weight));
            }
        }
        let (queued, work) = (vec![[0; 2]; movers.len()], 4 * crate::budget::size(net));
        Self { net, movers, helpers: FxHashMap::default(), threats: FxHashMap::default(), queued, stamp: 0, work }
    }

    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    /// Whether firing the transition can turn the condition from true to false, at any marking.
    pub fn threatens(&mut self, terms: &Terms, transition: TransitionId, condition: Term) -> bool {
        if !self.threats.contains_key(&condition) {
            let (mut threats, mut open) = (vec![false; self.net.transitions().len()], vec![condition]);
            while let Some(term) = open.pop() {
                match terms.shape(term) {
                    Shape::Atom(..) => self.helpers(terms, !term).iter().for_each(|&threat| threats[threat] = true),
                    shape => open.extend(shape.operands()),
                }
            }
            self.threats.insert(condition, threats);
        }
        self.threats[&condition][transition]
    }

    /// All the transitions that can turn a literal from false to true.
    fn helpers(&mut self, terms: &Terms, literal: Term) -> &[TransitionId] {
        let (net, movers, work) = (self.net, &self.movers, &mut self.work);
        self.helpers.entry(literal).or_insert_with(|| {
            let mut helpers: Vec<_> = match terms.shape(literal) {
                Shape::Atom(Atom::AtMost(summands, _), holds) => {
                    let mut changes = FxHashMap::<_, Option<i128>>::default();
                    for &(place, factor) in summands {
                        for &(transition, amount) in movers[place].iter().flatten() {
                            let change = changes.entry(transition).or_insert(Some(0));
                            *change = change.and_then(|sum| sum.checked_add(factor.checked_mul(amount.into())?));
                            *work += 8;
                        }
                    }
                    let helps = |change: i128| if *holds { change < 0 } else { change > 0 };
                    changes.into_iter().filter(|entry| entry.1.is_none_or(helps)).map(|entry| entry.0).collect()
                }
                Shape::Atom(Atom::Enabled(transitions), holds) => {
                    let mut shifts: Vec<_> = transitions.iter().flat_map(|&id| towards(net, id, *holds)).collect();
                    shifts.sort_unstable();
                    shifts.dedup();
                    shifts
                        .iter()
                        .flat_map(|&(place, up)| &movers[place][usize::from(up)])
                        .map(|mover| mover.0)
                        .collect()
                }
                _ => net.transition_ids().collect(),
            };
            *work += 8 * helpers.len();
            helpers.sort_unstable();
            helpers.dedup();
            helpers
        })
    }

    /// An enabled transition that brings one of the false `literals` nearer: one that helps it or, failing that, one
    /// that helps to enable such a helper, and so on.
    pub fn suggest(
        &mut self,
        terms: &Terms,
        literals: &[Term],
        position: &Position,
        rng: &mut Rng,
    ) -> Option<TransitionId> {
        let literal = *rng.choice(literals)?;
        let mut considered: VecDeque<TransitionId> = match terms.shape(literal) {
            Shape::Atom(Atom::AtMost(..), _) => sample(self.helpers(terms, literal), rng).copied().collect(),
            Shape::Atom(Atom::Fires(transitions), _) => sample(transitions, rng).copied().collect(),
            _ => VecDeque::new(),
        };
        let mut shifts = Vec::new();
        if considered.is_empty() {
            needed_shifts(terms, literal, position, rng, &mut shifts);
            self.work += 4 * shifts.len();
            rng.shuffle(&mut shifts);
        }
        let mut shifts = VecDeque::from(shifts);
        self.stamp += 1;
        for _ in 0..MOST_CONSIDERED {
            self.work += 8;
            match considered.pop_front() {
                Some(transition) if position.stepper().is_enabled(transition) => return Some(transition),
                Some(transition) => shifts.extend(blocker(position, transition, rng)),
                None => {
                    let (place, up) = shifts.pop_front()?;
                    if std::mem::replace(&mut self.queued[place][usize::from(up)], self.stamp) != self.stamp {
                        considered.extend(sample(&self.movers[place][usize::from(up)], rng).map(|mover| mover.0));
                    }
                }
            }
        }
        None
    }
}

/// Some of the items, from a random one on.
fn sample<'a, T>(items: &'a [T], rng: &mut Rng) -> impl Iterator<Item = &'a T> + use<'a, T> {
    let (head, tail) = items.split_at(rng.usize(..=items.len()));
    tail.iter().chain(head).take(MOST_CONSIDERED / 4)
}

/// The shifts that can enable a transition or, with `enabled` false, disable it.
fn towards(net: &Net, transition: TransitionId, enabled: bool) -> impl Iterator<Item = Shift> {
    let needs = net.pre(transition).iter().map(move |arc| (arc.place, enabled));
    needs.chain(net.inhibitors(transition).iter().map(move |arc| (arc.place, !enabled)))
}

/// A shift without which a disabled transition stays so.
fn blocker(position: &Position, transition: TransitionId, rng: &mut Rng) -> Option<Shift> {
    let (net, marking) = (position.net, position.marking());
    let (head, tail) = net.pre(transition).split_at(rng.usize(..=net.pre(transition).len()));
    let short = tail.iter().chain(head).find(|arc| marking[arc.place] < arc.weight).map(|arc| (arc.place, true));
    let full = || net.inhibitors(transition).iter().find(|arc| marking[arc.place] >= arc.weight);
    short.or_else(|| full().map(|arc| (arc.place, false)))
}

/// Adds shifts of which every run makes one before the false literal comes true, under the plain firing rule.
pub(super) fn needed_shifts(terms: &Terms, literal: Term, position: &Position, rng: &mut Rng, shifts: &mut Vec<Shift>) {
    let (net, stepper) = (position.net, position.stepper());
    let Shape::Atom(atom, holds) = terms.shape(literal) else { return };
    let disabling = |transition: Option<&TransitionId>| {
        transition.into_iter().flat_map(|&id| towards(net, id, false)).collect::<Vec<_>>()
    };
    match (atom, *holds) {
        (Atom::AtMost(summands, _), _) => {
            shifts.extend(summands.iter().map(|&(place, factor)| (place, (factor < 0) == *holds)));
        }
        (Atom::Enabled(transitions), true) => {
            shifts.extend(transitions.iter().flat_map(|&id| blocker(position, id, rng)))
        }
        (Atom::Enabled(transitions), false) => {
            shifts.extend(disabling(transitions.iter().find(|&&id| stepper.is_enabled(id))))
        }
        (Atom::Deadlock, true) => shifts.extend(disabling(stepper.enabled().last())),
        (Atom::Initial, true) => {
            let (now, start) = (position.marking(), net.initial_marking());
            shifts
                .extend(net.place_ids().find(|&place| now[place] != start[place]).map(|at| (at, now[at] < start[at])));
        }
        (Atom::Initial, false) => shifts.extend(net.place_ids().flat_map(|place| [(place, false), (place, true)])),
        (Atom::Deadlock, false) | (Atom::Fires(_), _) => {}
    }
}

/// Whether a condition holds. Where it does not, this adds false literals of which one must come true before it does.
/// Of any other term it looks at what the term waits for or keeps, which is good only as a guide.
pub(super) fn missing(
    terms: &Terms,
    term: Term,
    position: &mut Position,
    salt: usize,
    literals: &mut Vec<Term>,
) -> Result<bool, Stop> {
    match *terms.shape(term) {
        Shape::Atom(..) => {
            let holds = position.meets(terms, term, None)?;
            literals.extend((!holds).then_some(term));
            Ok(holds)
        }
        Shape::All(ref parts) => {
            let (head, tail) = parts.split_at(salt % parts.len().max(1));
            for &part in tail.iter().chain(head) {
                if !missing(terms, part, position, salt, literals)? {
                    return Ok(false);
                }
            }
            Ok(true)
        }
        Shape::Any(ref parts) => {
            let before = literals.len();
            for &part in parts {
                if missing(terms, part, position, salt, literals)? {
                    literals.truncate(before);
                    return Ok(true);
                }
            }
            Ok(false)
        }
        Shape::Next(last)
        | Shape::Until(_, last)
        | Shape::Release(_, last)
        | Shape::SomeRun(last)
        | Shape::EveryRun(last) => missing(terms, last, position, salt, literals),
    }
}
