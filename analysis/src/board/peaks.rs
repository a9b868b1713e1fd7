//! The greatest value of a sum is closed in from both sides: runs raise a floor, and proofs lower a ceiling.

use petrel_net::{Sequence, Sum};

use super::Peak;
use super::knowledge::{Contradiction, Rejection};
use crate::check::{self, Checker, Refusal};
use crate::query::{Evidence, Method};

/// One side of the range in which the greatest value lies.
#[derive(Clone)]
pub(crate) struct Side {
    pub value: i128,
    pub method: Method,
    pub evidence: Evidence,
}

/// What is known about the greatest value of one sum.
#[derive(Clone, Default)]
pub(crate) struct Range {
    pub floor: Option<Side>,
    pub ceiling: Option<Side>,
    /// A pump that raises the sum for ever.
    pub endless: Option<(Method, Evidence)>,
}

/// The numbers of a [`Range`], without its evidence.
#[derive(Clone, Copy)]
pub(crate) struct Span {
    floor: Option<i128>,
    ceiling: Option<i128>,
    pub(super) is_settled: bool,
}

impl Span {
    pub fn floor(self) -> Option<i128> {
        self.floor
    }

    /// `None` too where there is nothing left to find out.
    pub fn ceiling(self) -> Option<i128> {
        self.ceiling.filter(|_| !self.is_settled)
    }

    pub fn is_settled(self) -> bool {
        self.is_settled
    }

    /// A value above the floor that halves the range. With no ceiling, it about doubles the floor.
    pub fn next_to_try(self) -> Option<i128> {
        let floor = self.floor.filter(|_| !self.is_settled)?;
        let ceiling = self.ceiling.unwrap_or(floor.saturating_add(floor.saturating_abs().saturating_mul(2)));
        Some(floor.midpoint(ceiling).max(floor.checked_add(1)?))
    }
}

impl Range {
    pub fn is_settled(&self) -> bool {
        let meet = |(floor, ceiling): (&Side, &Side)| floor.value == ceiling.value;
        self.endless.is_some() || self.floor.as_ref().zip(self.ceiling.as_ref()).is_some_and(meet)
    }

    pub fn span(&self) -> Span {
        let value = |side: &Option<Side>| side.as_ref().map(|side| side.value);
        Span { floor: value(&self.floor), ceiling: value(&self.ceiling), is_settled: self.is_settled() }
    }

    /// Checks the fact, and narrows the range by it.
    pub(super) fn narrow(&mut self, checker: Checker, sum: &Sum, peak: Peak, method: Method) -> Result<(), Rejection> {
        let after = |sequence: &Sequence| check::end_of(checker.net, sequence);
        let side = |value, evidence| Side { value, method, evidence };
        match peak {
            Peak::After(sequence) => {
                let value = sum.at(&after(&sequence)?).ok_or(Refusal::Overflow)?;
                self.raise(side(value, Evidence::Run { sequence }));
            }
            Peak::Pumped { sequence, pump } => {
                let growth = check::grows(checker.net, &after(&sequence)?, &pump)?;
                let raises = sum.at(&growth).ok_or(Refusal::Overflow)? > sum.constant;
                let filled = sum.terms.iter().find(|&&(place, factor)| raises && factor > 0 && growth[place] > 0);
                let place = filled.ok_or(Refusal::Wrong("the pump does not raise the sum"))?.0;
                self.endless.get_or_insert((method, Evidence::Pump { sequence, pump, place }));
            }
            Peak::Capped { most, invariant, scale } => {
                let of_terms = most.checked_sub(sum.constant).ok_or(Refusal::Overflow)?;
                checker.ceiling(&sum.terms, of_terms, &invariant, &scale)?;
                self.lower(side(most, Evidence::Invariants { invariants: vec![invariant] }));
            }
            Peak::AtMost(most) => self.lower(side(most, Evidence::Trusted)),
            Peak::Exactly(value) => {
                self.raise(side(value, Evidence::Trusted));
                self.lower(side(value, Evidence::Trusted));
            }
        }
        let is_passed = |ceiling: &Side| {
            self.endless.is_some() || self.floor.as_ref().is_some_and(|floor| floor.value > ceiling.value)
        };
        if self.ceiling.as_ref().is_some_and(is_passed) { Err(Contradiction.into()) } else { Ok(()) }
    }

    /// Of two equal sides, one with evidence is the better.
    fn raise(&mut self, floor: Side) {
        let rank = |side: &Side| (side.value, side.evidence != Evidence::Trusted);
        if self.floor.as_ref().is_none_or(|old| rank(&floor) > rank(old)) {
            self.floor = Some(floor);
        }
    }

    fn lower(&mut self, ceiling: Side) {
        let rank = |side: &Side| (side.value, side.evidence == Evidence::Trusted);
        if self.ceiling.as_ref().is_none_or(|old| rank(&ceiling) < rank(old)) {
            self.ceiling = Some(ceiling);
        }
    }
}
