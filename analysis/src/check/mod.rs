//! The checker that all evidence passes before it is believed.
//!
//! It uses the net's own firing rule and exact arithmetic, and shares no data structure with any engine. Its cost is
//! linear in the net and the evidence. What has no short certificate, such as "no marking is a deadlock" after a full
//! search, it lets through only where that kind of answer may rest on its method.

mod claims;
mod invariants;
pub(crate) mod lasso;
mod reasons;
mod runs;
mod sets;
#[cfg(test)]
mod tests;
mod vectors;

use petrel_net::{Condition, Net};

pub(crate) use self::reasons::{Argument, at_most_or_above};
pub(crate) use self::runs::{end_of, grows, pumped_place};
pub(crate) use self::vectors::vector;
use crate::query::Property::{self, *};
use crate::query::{Evidence, Finding};

/// Why evidence is not believed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Refusal {
    /// A count passes 2^63 - 1 on the way, so the evidence cannot be followed. That is nobody's fault.
    Overflow,
    /// The evidence does not show what it should, for this reason.
    Wrong(&'static str),
}

pub(crate) type Checked<T = ()> = Result<T, Refusal>;

pub(crate) fn require(holds: bool, otherwise: &'static str) -> Checked {
    if holds { Ok(()) } else { Err(Refusal::Wrong(otherwise)) }
}

const WRONG_KIND: Refusal = Refusal::Wrong("this kind of evidence cannot show that");

/// Checks evidence about one net.
#[derive(Clone, Copy)]
pub(crate) struct Checker<'a> {
    pub net: &'a Net,
    /// What is already known of whether each transition can fire. A proof may leave the dead ones out.
    pub can_fire: &'a [Option<bool>],
}

impl<'a> Checker<'a> {
    /// A checker that takes no transition to be dead.
    pub fn of(net: &'a Net) -> Self {
        Self { net, can_fire: &[] }
    }

    fn is_dead(&self, transition: usize) -> bool {
        self.can_fire.get(transition) == Some(&Some(false))
    }

    /// Whether the finding has evidence of a kind that its verdict may have, and whether that shows what it should.
    pub fn verdict(&self, property: Property, finding: &Finding) -> Checked {
        let net = self.net;
        match (property, finding.value, &finding.evidence) {
            (_, value, Evidence::Vector { entries }) if property.is_structural() => {
                vector(net, property, value, entries)
            }
            _ if property.is_structural() => Err(WRONG_KIND),
            (_, true, Evidence::Trusted) | (Reversible, false, Evidence::Trusted) => Ok(()),
            (Live | Reversible, false, Evidence::Vector { entries }) => vector(net, Consistent, false, entries),
            (Bounded, true, Evidence::Invariants { invariants }) => self.bounded_by(invariants, None),
            (Safe, true, Evidence::Invariants { invariants }) => self.bounded_by(invariants, Some(1)),
            (Bounded, false, Evidence::Pump { sequence, pump, place }) => {
                let growth = grows(net, &end_of(net, sequence)?, pump)?;
                require(growth.get(*place).is_some_and(|&gain| gain > 0), "the pump does not fill its place")
            }
            (Safe, false, Evidence::SecondToken { sequence, place }) => {
                require(end_of(net, sequence)?.get(*place) > Some(&1), "the place ends with fewer than two tokens")
            }
            (DeadlockFree, false, Evidence::Deadlock { sequence, blame }) => {
                let end = end_of(net, sequence)?;
                blame.iter().try_for_each(|blame| self.deadlocked_siphon(&end, blame))?;
                require(net.enabled(&end).next().is_none(), "a transition can still fire")
            }
            (QuasiLive, false, Evidence::Dead { transition, starving }) => {
                self.stays_disabled(net.initial_marking(), *transition, starving.as_deref())
            }
            (Live, false, Evidence::Lost { sequence, transition, starving }) => {
                self.stays_disabled(&end_of(net, sequence)?, *transition, starving.as_deref())
            }
            (Live, false, Evidence::Starved { sequence, transition, blame }) => {
                let end = end_of(net, sequence)?;
                self.deadlocked_siphon(&end, blame)?;
                self.stays_disabled(&end, *transition, Some(&blame.siphon))
            }
            (Reversible, false, Evidence::NoWayBack { sequence, trap }) => {
                let end = end_of(net, sequence)?;
                trap.iter().try_for_each(|trap| self.trap_bars_return(&end, trap))?;
                require(end != net.initial_marking(), "the sequence ends at the initial marking")
            }
            (Reversible, true, Evidence::TSequence { sequence }) => runs::t_sequence(net, sequence),
            _ => Err(WRONG_KIND),
        }
    }

    /// A goal that is reached has a run to it.
    pub fn goal(&self, goal: &Condition, finding: &Finding) -> Checked {
        match (finding.value, &finding.evidence) {
            (false, Evidence::Trusted) => Ok(()),
            (true, Evidence::Run { sequence }) => {
                let is_met = goal.holds(&end_of(self.net, sequence)?).ok_or(Refusal::Overflow)?;
                require(is_met, "the sequence ends at a marking that does not meet the condition")
            }
            _ => Err(WRONG_KIND),
        }
    }
}
