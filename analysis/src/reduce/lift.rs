//! Turns a fact about the reduced net into one about the original.

use petrel_net::{Net, Sequence, Tokens, TransitionId};

use super::{Origin, Reduction};
use crate::Property::*;
use crate::Witness;
use crate::board::Fact;
use crate::verdict::Finding;

impl Reduction {
    /// `None` where the fact says nothing about the original.
    pub fn lift(&self, fact: Fact, original: &Net) -> Option<Fact> {
        Some(match fact {
            Fact::Fire(transitions, method) => Fact::Fire(self.parts(transitions), method),
            Fact::Dead(transitions, method) => {
                Fact::Dead(transitions.into_iter().map(|t| self.decisive(t)).collect(), method)
            }
            Fact::Bounds(bounds, method) => Fact::Bounds(self.bounds(&bounds, original), method),
            Fact::Verdict(QuasiLive, Finding { value: true, method, .. }) => {
                Fact::Fire(self.parts(0..self.transitions.len()), method)
            }
            Fact::Verdict(Safe, Finding { value: true, method, .. }) => {
                Fact::Bounds(self.bounds(&vec![Some(1); self.places.len()], original), method)
            }
            Fact::Verdict(Live, Finding { value: true, .. }) if !self.dead.is_empty() => return None,
            Fact::Verdict(StructurallyBounded | Conservative | Consistent, _) | Fact::Goal(..) | Fact::Liveness(_) => {
                return None;
            }
            Fact::Verdict(property, Finding { value: true, method, .. }) => {
                Fact::Verdict(property, Finding::new(true, method))
            }
            Fact::Verdict(Live, Finding { witness: Witness { sequence: None, vector: Some(_), .. }, .. }) => {
                return None;
            }
            Fact::Verdict(property, Finding { method, witness, .. }) => {
                let expand =
                    |sequence: &Sequence| sequence.substitute(&mut |t, into| self.expand(self.transitions[t], into));
                let mut sequence = witness.sequence.as_ref().map(expand);
                if let (DeadlockFree, Some(sequence)) = (property, &mut sequence) {
                    self.catch_up(sequence, original)?;
                }
                let lifted = Witness {
                    sequence,
                    pump: witness.pump.as_ref().map(expand),
                    transition: witness.transition.map(|transition| self.decisive(transition)),
                    place: witness.place.filter(|_| matches!(property, Safe | Bounded)).map(|place| self.places[place]),
                    ..Witness::default()
                };
                Fact::Verdict(property, Finding::new(false, method).with(lifted))
            }
        })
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
        let (mut seen, mut parts) = (vec![false; self.origins.len()], Vec::new());
        while let Some(origin) = open.pop() {
            match self.origins[origin] {
                _ if std::mem::replace(&mut seen[origin], true) => {}
                Origin::Original(transition) => parts.push(transition),
                Origin::Fused { first: a, second: b, .. } | Origin::Twins { kept: a, dropped: b } => {
                    open.extend([a, b])
                }
            }
        }
        parts
    }

    fn bounds(&self, reduced: &[Option<Tokens>], original: &Net) -> Vec<Option<Tokens>> {
        let mut bounds = vec![None; original.places().len()];
        self.places.iter().zip(reduced).for_each(|(&place, &bound)| bounds[place] = bound);
        for shadow in self.shadows.iter().rev() {
            let base = shadow.of.map_or(Some(0), |place| bounds[place]);
            bounds[shadow.place] = base.and_then(|base| (base / shadow.divisor).checked_add(shadow.offset));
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
                marking = original.replay(&marking, &rest).ok()?;
                sequence.append(rest);
            }
        }
        Some(())
    }
}
