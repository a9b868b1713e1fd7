//! Turns a fact about the reduced net into one about the original.

use petrel_net::{Condition, Net, PlaceId, Sequence, Tokens, TransitionId};
use rustc_hash::FxHashSet;

use super::{Origin, Reduction};
use crate::board::{Fact, Lift};
use crate::query::Property::*;
use crate::query::{Evidence, Finding, Method};

impl Lift for Reduction {
    fn lift(&self, fact: Fact, original: &Net) -> Option<Fact> {
        Some(match fact {
            Fact::Fire(transitions, method) => Fact::Fire(self.parts(transitions), method),
            Fact::Dead(transitions, method) => {
                Fact::Dead(transitions.into_iter().map(|t| self.decisive(t)).collect(), method)
            }
            Fact::Bounds(bounds, method) => Fact::Bounds(self.bounds(bounds), method),
            Fact::Verdict(property, _) if property.is_structural() => return None,
            Fact::Verdict(property, Finding { value: true, method, .. }) => match property {
                QuasiLive => Fact::Fire(self.parts(0..self.transitions.len()), method),
                Safe => Fact::Bounds(self.bounds((0..self.places.len()).map(|place| (place, 1))), method),
                Live if !self.dead.is_empty() => return None,
                _ => Fact::Verdict(property, Finding::new(true, method)),
            },
            Fact::Verdict(property, finding) => {
                let evidence = self.evidence(&finding.evidence, original)?;
                Fact::Verdict(property, finding.with(evidence))
            }
            _ => return None,
        })
    }
}

/// Evidence against a property, in the nodes of another net. Sequences carry over. Siphons and traps do not, and are
/// found anew when the evidence is polished.
pub(super) fn renamed(
    evidence: &Evidence,
    run: &dyn Fn(&Sequence) -> Sequence,
    new_place: &dyn Fn(PlaceId) -> PlaceId,
    new_transition: &dyn Fn(TransitionId) -> TransitionId,
) -> Option<Evidence> {
    Some(match evidence {
        Evidence::Trusted => Evidence::Trusted,
        Evidence::SecondToken { sequence, place } => {
            Evidence::SecondToken { sequence: run(sequence), place: new_place(*place) }
        }
        Evidence::Pump { sequence, pump, place } => {
            Evidence::Pump { sequence: run(sequence), pump: run(pump), place: new_place(*place) }
        }
        Evidence::Dead { transition, .. } => Evidence::Dead { transition: new_transition(*transition), starving: None },
        Evidence::Lost { sequence, transition, .. } | Evidence::Starved { sequence, transition, .. } => {
            Evidence::lost(run(sequence), new_transition(*transition))
        }
        Evidence::NoWayBack { sequence, .. } => Evidence::no_way_back(run(sequence)),
        _ => return None,
    })
}

impl Reduction {
    /// The bounds of the places that were taken out because they never change, and of those that follow them.
    pub fn constant_places(&self) -> Fact {
        let constants = self.shadows.iter().take_while(|shadow| shadow.of.is_none());
        Fact::Bounds(
            self.spread(constants.map(|shadow| (shadow.place, shadow.offset)).collect()),
            Method::StateEquation,
        )
    }

    fn evidence(&self, evidence: &Evidence, original: &Net) -> Option<Evidence> {
        if let Evidence::Deadlock { sequence, .. } = evidence {
            let mut sequence = self.expanded(sequence);
            return self.catch_up(&mut sequence, original).map(|()| Evidence::deadlock(sequence));
        }
        renamed(evidence, &|run| self.expanded(run), &|place| self.places[place], &|id| self.decisive(id))
    }

    /// A run of the reduced net as a run of the original.
    pub fn expanded(&self, run: &Sequence) -> Sequence {
        run.substitute(&mut |transition, into| self.expand(self.transitions[transition], into))
    }

    /// A condition on places that were kept, in the numbers that they have in the reduced net.
    pub fn condition(&self, original: &Condition) -> Condition {
        let each = |parts: &[Condition]| parts.iter().map(|part| self.condition(part)).collect();
        match original {
            Condition::All(parts) => Condition::All(each(parts)),
            Condition::Any(parts) => Condition::Any(each(parts)),
            Condition::AtMost { terms, bound } => Condition::AtMost { terms: self.terms(terms), bound: *bound },
        }
    }

    /// The same for the terms of a sum.
    pub fn terms(&self, original: &[(PlaceId, i128)]) -> Vec<(PlaceId, i128)> {
        original.iter().map(|&(place, factor)| (self.places.partition_point(|&kept| kept < place), factor)).collect()
    }

    fn expand(&self, origin: usize, into: &mut Sequence) {
        match *self.first_twin(origin) {
            Origin::Original(transition) => into.push(transition),
            Origin::Fused { first, second, times, .. } => {
                self.expand(first, into);
                let mut block = Sequence::new();
                self.expand(second, &mut block);
                into.repeat(times, block);
            }
            Origin::Twins { .. } => {}
        }
    }

    /// A loop, since a family of twins can be deeper than the stack.
    fn first_twin(&self, mut origin: usize) -> &Origin {
        while let Origin::Twins { kept, .. } = self.origins[origin] {
            origin = kept;
        }
        &self.origins[origin]
    }

    /// A transition of the original that is dead wherever this one is.
    fn decisive(&self, transition: TransitionId) -> TransitionId {
        let mut origin = self.transitions[transition];
        loop {
            match self.origins[origin] {
                Origin::Original(transition) => return transition,
                Origin::Fused { decisive: next, .. } | Origin::Twins { kept: next, .. } => origin = next,
            }
        }
    }

    /// The transitions of the original that can fire if these can.
    fn parts(&self, transitions: impl IntoIterator<Item = TransitionId>) -> Vec<TransitionId> {
        let mut open: Vec<_> = transitions.into_iter().map(|transition| self.transitions[transition]).collect();
        let (mut seen, mut parts) = (FxHashSet::default(), Vec::new());
        while let Some(origin) = open.pop() {
            match self.origins[origin] {
                _ if !seen.insert(origin) => {}
                Origin::Original(transition) => parts.push(transition),
                Origin::Fused { first: a, second: b, .. } | Origin::Twins { kept: a, dropped: b } => {
                    open.extend([a, b])
                }
            }
        }
        parts
    }

    fn bounds(&self, reduced: impl IntoIterator<Item = (PlaceId, Tokens)>) -> Vec<(PlaceId, Tokens)> {
        self.spread(reduced.into_iter().map(|(place, bound)| (self.places[place], bound)).collect())
    }

    /// Adds the bounds that follow from these for the places that were taken out.
    fn spread(&self, mut bounds: Vec<(PlaceId, Tokens)>) -> Vec<(PlaceId, Tokens)> {
        let mut next = 0;
        while let Some(&(place, bound)) = bounds.get(next) {
            next += 1;
            let first = self.shadows.partition_point(|shadow| shadow.of < Some(place));
            for shadow in self.shadows[first..].iter().take_while(|shadow| shadow.of == Some(place)) {
                bounds.extend((bound / shadow.divisor).checked_add(shadow.offset).map(|bound| (shadow.place, bound)));
            }
        }
        bounds
    }

    /// Fires what the reduced net put off, latest reduction first.
    fn catch_up(&self, sequence: &mut Sequence, original: &Net) -> Option<()> {
        let mut marking = original.replay(original.initial_marking(), sequence).ok()?;
        for (origin, inputs) in self.postponed.iter().rev() {
            let times = inputs.iter().map(|arc| marking[arc.place] / arc.weight).min()?;
            if times > 0 {
                let (mut block, mut rest) = (Sequence::new(), Sequence::new());
                self.expand(*origin, &mut block);
                rest.repeat(times as u64, block);
                // The checker replays the whole later, so here it is enough to add up the effects.
                let mut fits = true;
                rest.for_each_count(&mut |transition, count| {
                    for arc in original.effect(transition) {
                        let change = Tokens::try_from(count).ok().and_then(|count| count.checked_mul(arc.weight));
                        let tokens = change.and_then(|change| marking[arc.place].checked_add(change));
                        (fits, marking[arc.place]) = (fits && tokens.is_some(), tokens.unwrap_or(0));
                    }
                });
                fits.then_some(())?;
                sequence.append(rest);
            }
        }
        Some(())
    }
}
