//! Fires a net in rounds. In a round each transition has one turn, in which it fires as often as it may.

use std::collections::VecDeque;

use petrel_net::{Net, Sequence, Tokens, TransitionId};

use super::record::Record;
use super::{Block, Label, enabling, in_conflict};
use crate::Stop;
use crate::budget::Budget;
use crate::structure::Closed;
use crate::theorems::size;

/// How [`Run::realise`] ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ending {
    Paid,
    DeadlockedSiphon,
    Stuck,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Round {
    /// The transitions with firings owed.
    Owed,
    /// Those outside every conflict that owe nothing, until one that owes is enabled.
    Detour,
    /// Those outside every conflict.
    Persistent,
    All,
}

pub(crate) struct Run<'a> {
    net: &'a Net,
    /// The most firings of each transition in one turn. Whole periods make rounds that can repeat.
    pace: &'a [u64],
    record: Record,
    /// The transition with the first turn of a round.
    first: TransitionId,
    size: usize,
    budget: &'a Budget,
}

impl<'a> Run<'a> {
    pub fn new(net: &'a Net, marking: &[Tokens], pace: &'a [u64], budget: &'a Budget) -> Self {
        let record = Record::new(marking.to_vec(), pace.len(), budget);
        Self { net, pace, record, first: 0, size: size(net), budget }
    }

    pub fn marking(&self) -> &[Tokens] {
        &self.record.marking
    }

    pub fn fired(&self) -> &[u128] {
        &self.record.fired
    }

    pub fn sequence(&self) -> Sequence {
        Label::decode(&self.record.steps(), |_| true)
    }

    /// The sequence without the firings that were owed.
    pub fn detours(&self) -> Sequence {
        Label::decode(&self.record.steps(), |label| !label.owed)
    }

    /// Whether a stretch with every transition has fired and taken nothing away.
    pub fn has_covered(&self) -> bool {
        self.record.covered
    }

    pub fn has_deadlocked_siphon(&self) -> Result<bool, Stop> {
        Ok(!Closed::deadlocked(self.net, self.marking(), self.budget)?.is_empty())
    }

    /// Fires each transition up to its count, in any order, and says whether all got there.
    pub fn pay(&mut self, counts: Vec<u64>) -> Result<bool, Stop> {
        self.record.owed = counts;
        while self.round(Round::Owed)? {}
        Ok(self.is_paid())
    }

    fn is_paid(&self) -> bool {
        self.record.owed.iter().all(|&count| count == 0)
    }

    /// Turns a solution of the state equation into firings. Where no transition that owes is enabled, those outside
    /// every conflict fire: that takes nothing from the others.
    pub fn realise(&mut self, counts: Vec<u64>) -> Result<Ending, Stop> {
        self.record.owed = counts;
        loop {
            if self.round(Round::Owed)? {
                continue;
            }
            if self.has_deadlocked_siphon()? {
                return Ok(Ending::DeadlockedSiphon);
            }
            if self.is_paid() {
                return Ok(Ending::Paid);
            }
            if !self.round(Round::Detour)? {
                return Ok(Ending::Stuck);
            }
        }
    }

    /// Gives every transition a turn, and says whether any fired.
    pub fn free_round(&mut self) -> Result<bool, Stop> {
        self.round(Round::All)
    }

    /// Like [`Self::free_round`], and `first` has the first turn.
    pub fn free_round_from(&mut self, first: TransitionId) -> Result<bool, Stop> {
        self.first = first;
        self.round(Round::All)
    }

    /// Fires until nothing is enabled, or else, with false, until a stretch turns up that can fire for ever.
    pub fn exhaust(&mut self) -> Result<bool, Stop> {
        self.exhaust_rounds(Round::All)
    }

    /// Like [`Self::exhaust`], for the transitions outside every conflict.
    pub fn saturate(&mut self) -> Result<bool, Stop> {
        self.exhaust_rounds(Round::Persistent)
    }

    fn exhaust_rounds(&mut self, round: Round) -> Result<bool, Stop> {
        let endless = self.record.endless;
        while self.round(round)? {
            if self.record.endless > endless {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn allowance(&self, round: Round, transition: TransitionId) -> u64 {
        let (pace, owed) = (self.pace[transition], self.record.owed[transition]);
        match round {
            Round::Owed => pace.min(owed),
            Round::Detour if owed > 0 => 0,
            Round::Detour | Round::Persistent if in_conflict(self.net, transition) => 0,
            _ => pace,
        }
    }

    fn round(&mut self, round: Round) -> Result<bool, Stop> {
        let net = self.net;
        self.budget.spend(50 + 2 * self.size)?;
        let mut queue: VecDeque<_> = (self.first..self.pace.len()).chain(0..self.first).collect();
        // A transition that was not enabled in its turn is asleep, until an input gains tokens.
        let mut asleep = vec![false; self.pace.len()];
        let mut block = Block::default();
        let mut whole = true;
        while let Some(transition) = queue.pop_front().filter(|_| whole) {
            let allowance = self.allowance(round, transition);
            let times = if allowance == 0 { 0 } else { enabling(net, self.marking(), transition, allowance) };
            if times == 0 {
                asleep[transition] = allowance > 0;
                continue;
            }
            let label = Label { transition, owed: round == Round::Owed };
            block.fire(net, &mut self.record.marking, label, times)?;
            self.record.fired[transition] = self.record.fired[transition].saturating_add(times.into());
            self.record.owed[transition] -= if label.owed { times } else { 0 };
            self.budget.spend(40 + 15 * net.effect(transition).len())?;
            for gain in net.effect(transition).iter().filter(|arc| arc.weight > 0) {
                let tokens = self.marking()[gain.place];
                let before = tokens - gain.weight * times as Tokens;
                self.budget.spend(net.consumers(gain.place).len())?;
                for &(next, _) in net.consumers(gain.place).iter().filter(|arc| before < arc.1 && arc.1 <= tokens) {
                    whole &=
                        round != Round::Detour || self.record.owed[next] == 0 || !net.is_enabled(self.marking(), next);
                    if std::mem::take(&mut asleep[next]) {
                        queue.push_back(next);
                    }
                }
            }
        }
        if block.steps.is_empty() {
            return Ok(false);
        }
        self.record.add(block, whole, self.budget).map(|()| true)
    }
}
