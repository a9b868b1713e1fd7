//! A marking that a search moves about, with what may fire there under the net's priorities.

use petrel_net::{Net, Tokens, TransitionId};

use super::atom::{Atom, sum_at};
use super::terms::{Shape, Term, Terms};
use crate::query::Stop;
use crate::search::Stepper;

/// A transition in 32 bits, or [`STAY`].
pub(crate) type Firing = u32;

/// The step that a dead marking takes to itself.
pub(crate) const STAY: Firing = Firing::MAX;

pub(crate) fn transition_of(firing: Firing) -> Option<TransitionId> {
    (firing != STAY).then_some(firing as TransitionId)
}

pub(crate) struct Position<'net> {
    pub net: &'net Net,
    stepper: Stepper<'net>,
    /// In a net with priorities, the enabled transitions that none outranks, once they have been asked for.
    allowed: Vec<TransitionId>,
    allowed_is_current: bool,
    work: usize,
}

impl<'net> Position<'net> {
    pub fn new(net: &'net Net, marking: &[Tokens]) -> Self {
        Self { net, stepper: Stepper::new(net, marking), allowed: Vec::new(), allowed_is_current: false, work: 0 }
    }

    pub fn marking(&self) -> &[Tokens] {
        self.stepper.marking()
    }

    /// It knows nothing of priorities.
    pub fn stepper(&self) -> &Stepper<'net> {
        &self.stepper
    }

    /// The work done since the last call.
    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work) + self.stepper.take_work()
    }

    /// The transitions that may fire.
    #[inline]
    pub fn allowed(&mut self) -> &[TransitionId] {
        if self.net.priorities().is_empty() {
            return self.stepper.enabled();
        }
        if !std::mem::replace(&mut self.allowed_is_current, true) {
            self.allowed.clear();
            self.allowed.extend(self.stepper.enabled());
            self.work += 20 + 2 * self.net.drop_outranked(&mut self.allowed);
        }
        &self.allowed
    }

    /// Fires, or with `times` of -1 takes a firing back.
    #[inline]
    pub fn apply(&mut self, firing: Firing, times: Tokens) -> Result<(), Stop> {
        self.allowed_is_current = false;
        transition_of(firing).map_or(Ok(()), |transition| self.stepper.apply(transition, times))
    }

    pub fn go_to(&mut self, marking: &[Tokens]) {
        self.allowed_is_current = false;
        self.stepper.go_to(marking);
    }

    /// The value of a guard without quantifiers, where `fired` is what fires next.
    pub fn meets(&mut self, terms: &Terms, guard: Term, fired: Option<TransitionId>) -> Result<bool, Stop> {
        self.work += 3;
        let (parts, decisive) = match terms.shape(guard) {
            Shape::Atom(atom, holds) => return Ok(self.value_of(atom, fired)? == *holds),
            Shape::All(parts) => (parts, false),
            Shape::Any(parts) => (parts, true),
            _ => unreachable!("one step does not decide a temporal operator or a quantifier"),
        };
        for &part in parts {
            if self.meets(terms, part, fired)? == decisive {
                return Ok(decisive);
            }
        }
        Ok(!decisive)
    }

    #[inline]
    fn value_of(&mut self, atom: &Atom, fired: Option<TransitionId>) -> Result<bool, Stop> {
        Ok(match atom {
            Atom::AtMost(summands, bound) => {
                self.work += summands.len();
                sum_at(summands, self.marking())? <= *bound
            }
            Atom::Enabled(transitions) if self.net.priorities().is_empty() => {
                self.work += transitions.len() / 2;
                transitions.iter().any(|&transition| self.stepper.is_enabled(transition))
            }
            Atom::Enabled(transitions) => {
                self.work += self.stepper.enabled().len();
                self.allowed().iter().any(|transition| transitions.binary_search(transition).is_ok())
            }
            Atom::Fires(transitions) => fired.is_some_and(|fired| transitions.binary_search(&fired).is_ok()),
            Atom::Deadlock => self.stepper.enabled().is_empty(),
            Atom::Initial => {
                self.work += self.marking().len() / 8;
                self.marking() == self.net.initial_marking()
            }
        })
    }
}
