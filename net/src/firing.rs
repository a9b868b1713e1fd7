use std::collections::BTreeMap;
use std::fmt;

use crate::{Marking, Net, PlaceId, Sequence, Step, Tokens, TransitionId};

/// Why a transition or a sequence does not fire.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FiringError {
    Disabled(TransitionId),
    /// The place would hold more than [`Tokens::MAX`].
    Overflow(PlaceId),
    /// The transition is enabled, but so is one with priority over it.
    Outranked(TransitionId),
}

impl fmt::Display for FiringError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Disabled(transition) => write!(f, "transition {transition} is not enabled"),
            Self::Overflow(place) => write!(f, "place {place} would hold more than 2^63 - 1 tokens"),
            Self::Outranked(transition) => write!(f, "an enabled transition has priority over transition {transition}"),
        }
    }
}

impl std::error::Error for FiringError {}

impl Net {
    #[inline]
    pub fn is_enabled(&self, marking: &[Tokens], transition: TransitionId) -> bool {
        self.pre(transition).iter().all(|arc| marking[arc.place] >= arc.weight)
            && self.inhibitors(transition).iter().all(|arc| marking[arc.place] < arc.weight)
    }

    pub fn enabled<'a>(&'a self, marking: &'a [Tokens]) -> impl Iterator<Item = TransitionId> + 'a {
        self.transition_ids().filter(|&transition| self.is_enabled(marking, transition))
    }

    /// Fires in place. On an error the marking stays as it was.
    pub fn fire(&self, marking: &mut [Tokens], transition: TransitionId) -> Result<(), FiringError> {
        if !self.is_enabled(marking, transition) {
            return Err(FiringError::Disabled(transition));
        }
        let effect = self.effect(transition);
        if let Some(arc) = effect.iter().find(|arc| marking[arc.place].checked_add(arc.weight).is_none()) {
            return Err(FiringError::Overflow(arc.place));
        }
        effect.iter().for_each(|arc| marking[arc.place] += arc.weight);
        Ok(())
    }

    /// The marking after a sequence. The cost does not follow the number of firings: a repeated block is fired
    /// twice, however many times it stands for.
    pub fn replay(&self, start: &[Tokens], sequence: &Sequence) -> Result<Marking, FiringError> {
        let mut marking = start.to_vec();
        self.replay_in_place(&mut marking, sequence)?;
        Ok(marking)
    }

    fn replay_in_place(&self, marking: &mut [Tokens], sequence: &Sequence) -> Result<(), FiringError> {
        for step in sequence.steps() {
            match step {
                Step::Fire(transition) => self.fire(marking, *transition)?,
                Step::Repeat { times, steps } => self.replay_block(marking, *times, steps)?,
            }
        }
        Ok(())
    }

    /// Each guard is linear in the turn, so a block that fires in its first and its last turn fires in all.
    fn replay_block(&self, marking: &mut [Tokens], times: u64, steps: &Sequence) -> Result<(), FiringError> {
        let mut touched = BTreeMap::new();
        steps.for_each_count(&mut |transition, _| {
            for arc in self.effect(transition) {
                let (_, consumer) = touched.entry(arc.place).or_insert((marking[arc.place], transition));
                if arc.weight < 0 {
                    *consumer = transition;
                }
            }
        });
        self.replay_in_place(marking, steps)?;
        for (place, (before, consumer)) in touched {
            let change = i128::from(marking[place] - before);
            let last = i128::from(before) + i128::from(times - 1) * change;
            if last < 0 {
                return Err(FiringError::Disabled(consumer));
            }
            marking[place] = Tokens::try_from(last).map_err(|_| FiringError::Overflow(place))?;
        }
        self.replay_in_place(marking, steps)
    }
}
