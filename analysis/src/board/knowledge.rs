//! All that is known about one net, and how it is kept free of contradictions.

use std::collections::{BTreeMap, BTreeSet};

use petrel_net::{Net, PlaceId, Tokens, TransitionId};

use super::peaks::Range;
use super::{Asked, Subject};
use crate::budget::Finds;
use crate::check::Refusal;
use crate::query::Property::{self, *};
use crate::query::{Evidence, Fault, Finding, Invariant};

/// A fact cannot be true beside what is known.
pub(super) struct Contradiction;

/// Why a fact was not taken in.
pub(super) enum Rejection {
    Refused(Refusal),
    /// It contradicts what is known about this verdict, or about its own subject.
    Contradicts(Option<Property>),
}

impl From<Refusal> for Rejection {
    fn from(refusal: Refusal) -> Self {
        Self::Refused(refusal)
    }
}

impl From<Contradiction> for Rejection {
    fn from(_: Contradiction) -> Self {
        Self::Contradicts(None)
    }
}

#[derive(Clone)]
pub(crate) struct Knowledge {
    pub verdicts: BTreeMap<Property, Finding>,
    pub goals: Vec<Option<Finding>>,
    pub claims: Vec<Option<Finding>>,
    pub sums: Vec<Range>,
    pub can_fire: Vec<Option<bool>>,
    pub live: Vec<Option<bool>>,
    pub bounds: Vec<Option<Tokens>>,
    /// The invariants that have lowered a bound.
    pub invariants: Vec<Invariant>,
    /// For each place, the least bound that one of `invariants` proves, and that invariant's position.
    proved_bounds: Vec<Option<(Tokens, usize)>>,
    /// These counts spare a pass over the whole net after each small fact.
    pub tally: Tally,
    /// Whether the run that refutes liveness ends in a deadlock.
    pub(super) loss_is_deadlock: bool,
    pub faults: Vec<Fault>,
    /// Questions on which the checker refused a proof, or engines disagreed. They stay unknown.
    pub disputed: BTreeSet<Subject>,
    /// Set once two engines have disagreed. One of them is wrong, and other engines may have built on what it said.
    pub is_tainted: bool,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Tally {
    pub firing: usize,
    pub dead: usize,
    pub bounded: usize,
    pub safe: usize,
}

impl Knowledge {
    pub(super) fn new(net: &Net, asked: &Asked) -> Self {
        let (places, transitions) = (net.places().len(), net.transitions().len());
        Self {
            verdicts: BTreeMap::new(),
            goals: vec![None; asked.goals.len()],
            claims: vec![None; asked.claims.len()],
            sums: vec![Range::default(); asked.sums.len()],
            can_fire: vec![None; transitions],
            live: vec![None; transitions],
            bounds: vec![None; places],
            invariants: Vec::new(),
            proved_bounds: vec![None; places],
            tally: Tally::default(),
            loss_is_deadlock: false,
            faults: Vec::new(),
            disputed: BTreeSet::new(),
            is_tainted: false,
        }
    }

    pub fn value(&self, property: Property) -> Option<bool> {
        self.verdicts.get(&property).map(|finding| finding.value)
    }

    /// Whether an answer to this question must be kept from the user, because of a fault.
    pub fn withholds(&self, subject: Subject) -> bool {
        // A structural verdict has passed the checker whole, and builds on nothing.
        let stands_alone = matches!(subject, Subject::Property(property) if property.is_structural());
        self.disputed.contains(&subject) || self.is_tainted && !stands_alone
    }

    /// Whether the question is still worth an engine's time.
    pub fn is_open(&self, subject: Subject) -> bool {
        let is_answered = match subject {
            Subject::Property(property) => self.verdicts.contains_key(&property),
            Subject::Goal(goal) => self.goals[goal].is_some(),
            Subject::Claim(claim) => self.claims[claim].is_some(),
            Subject::Sum(sum) => self.sums[sum].is_settled(),
            Subject::Foreign => true,
        };
        !is_answered && !self.withholds(subject)
    }

    pub(super) fn set_can_fire(
        &mut self,
        id: TransitionId,
        fires: bool,
        finds: &mut Finds,
    ) -> Result<(), Contradiction> {
        if settle(&mut self.can_fire[id], fires)? {
            *(if fires { &mut self.tally.firing } else { &mut self.tally.dead }) += 1;
            finds.transitions += 1;
        }
        if fires { Ok(()) } else { self.set_live(id, false) }
    }

    pub(super) fn set_live(&mut self, transition: TransitionId, live: bool) -> Result<(), Contradiction> {
        settle(&mut self.live[transition], live).map(|_| ())
    }

    pub(super) fn lower_bound(&mut self, place: PlaceId, bound: Tokens, finds: &mut Finds) {
        let old = self.bounds[place];
        if old.is_none_or(|old| bound < old) {
            self.tally.bounded += usize::from(old.is_none());
            self.tally.safe += usize::from(bound <= 1 && old.is_none_or(|old| old > 1));
            self.bounds[place] = Some(bound);
            finds.bounds += 1;
        }
    }

    /// Keeps the invariant where it proves a bound that no earlier one does.
    pub(super) fn keep_invariant(&mut self, invariant: Invariant, bounds: &[(PlaceId, Tokens)]) {
        let mut is_of_use = false;
        for &(place, bound) in bounds {
            if self.proved_bounds[place].is_none_or(|(old, _)| bound < old) {
                self.proved_bounds[place] = Some((bound, self.invariants.len()));
                is_of_use = true;
            }
        }
        self.invariants.extend(is_of_use.then_some(invariant));
    }

    /// The invariants that keep every place at or below `most`, where they alone do.
    pub(super) fn evidence_of_bounds(&self, most: Tokens) -> Evidence {
        let proof = |proved: &Option<(Tokens, usize)>| proved.filter(|proved| proved.0 <= most).map(|proved| proved.1);
        match self.proved_bounds.iter().map(proof).collect::<Option<BTreeSet<_>>>() {
            Some(used) => {
                Evidence::Invariants { invariants: used.into_iter().map(|at| self.invariants[at].clone()).collect() }
            }
            None => Evidence::Trusted,
        }
    }

    /// Whether the finding was news. A firing sequence replaces evidence that has none.
    pub(super) fn record(
        &mut self,
        property: Property,
        finding: &Finding,
        finds: &mut Finds,
    ) -> Result<bool, Rejection> {
        let contradicts = |_| Rejection::Contradicts(Some(property));
        if let Some(old) = self.verdicts.get(&property) {
            if old.value != finding.value {
                return Err(contradicts(Contradiction));
            }
            if old.value || old.evidence.sequence().is_some() || finding.evidence.sequence().is_none() {
                return Ok(false);
            }
        }
        self.spell_out(property, finding).map_err(contradicts)?;
        if self.verdicts.insert(property, finding.clone()).is_none() {
            finds.verdicts.insert(property);
        }
        Ok(true)
    }

    /// Notes what a verdict says about single nodes.
    fn spell_out(&mut self, property: Property, finding: &Finding) -> Result<(), Contradiction> {
        let (mut transitions, uncounted) = (0..self.live.len(), &mut Finds::default());
        match (property, finding.value, finding.evidence.transition()) {
            (QuasiLive, true, _) => transitions.try_for_each(|id| self.set_can_fire(id, true, uncounted)),
            (QuasiLive, false, Some(transition)) => self.set_can_fire(transition, false, uncounted),
            (Live, true, _) => transitions.try_for_each(|id| self.set_live(id, true)),
            (Live, false, Some(transition)) => self.set_live(transition, false),
            (DeadlockFree, false, _) => transitions.try_for_each(|id| self.set_live(id, false)),
            (Safe, true, _) => {
                (0..self.bounds.len()).for_each(|place| self.lower_bound(place, 1, uncounted));
                Ok(())
            }
            _ => Ok(()),
        }
    }
}

/// Whether the value was news.
fn settle(slot: &mut Option<bool>, value: bool) -> Result<bool, Contradiction> {
    if *slot == Some(!value) { Err(Contradiction) } else { Ok(slot.replace(value).is_none()) }
}

/// Keeps the first finding about a question, unless a later one has the evidence that it lacks.
pub(super) fn answer(slot: &mut Option<Finding>, finding: Finding) -> Result<(), Contradiction> {
    match slot {
        Some(old) if old.value != finding.value => return Err(Contradiction),
        Some(old) if old.evidence != Evidence::Trusted || finding.evidence == Evidence::Trusted => {}
        _ => *slot = Some(finding),
    }
    Ok(())
}
