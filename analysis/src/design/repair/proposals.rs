//! The repairs for one request, in their order: a small change to the plant, then control of it, then larger changes.

use std::collections::VecDeque;

use petrel_net::TransitionId;

use super::judge::Judge;
use super::monitors::{self, Census};
use super::{Repair, RepairKind, capacities, tokens};
use crate::query::named;
use crate::tuning::repair::{SPARE_TOKENS_EFFORT, TOKENS_EFFORT};
use crate::{Integer, Property, Witness};

/// A change that is proved to meet a goal, with what it costs.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Proposal {
    pub repair: Repair,
    pub kind: RepairKind,
    /// Whether it changes the plant by more than one token in a place that has several.
    pub is_large: bool,
    /// What monitors were made from.
    pub basis: Option<Basis>,
    /// How many markings the repaired net reaches, where they can be counted.
    pub kept: Option<Integer>,
    /// How many markings of the original a controller could keep, where they can be counted.
    pub legal: Option<Integer>,
    /// A kind of progress that the net had and the repair gives up. Only monitors for an `always` goal ever do so.
    pub loses: Option<Property>,
    /// Transitions that could fire and no longer can. There are some only where the goal is `always` or `can_finish`,
    /// and no monitors can meet it otherwise.
    pub kills: Vec<TransitionId>,
    /// False where a new place stays only because it was not decided whether the repair works without it.
    pub is_minimal: bool,
}

named! {
    /// What monitors were made from.
    Basis {
        /// The good and the bad markings, as decision diagrams.
        Diagrams = "diagrams",
        /// The siphons that were found to run empty.
        Siphons = "siphons",
        /// The comparisons of the claim itself.
        Claim = "claim",
    }
}

/// Why no controller of any kind can meet a goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Hindrance {
    /// The net is structurally bounded, and lacks the cycles that the goal needs. No tokens help either.
    RunsDown,
    /// The initial marking itself is bad.
    BadStart,
    /// The transition could never fire.
    Kills(TransitionId),
}

impl Proposal {
    pub(super) fn new(repair: Repair, kind: RepairKind) -> Self {
        let (basis, kept, legal, loses, kills) = Default::default();
        Self { repair, kind, is_large: false, basis, kept, legal, loses, kills, is_minimal: true }
    }
}

enum Stage {
    Start,
    NewPlaces(Witness),
    LargeChanges(Witness),
    EndOfRound,
    Done,
}

/// The repairs for one request, best first. Every run gives the same list, or a beginning of it if it is cut short.
pub struct Proposals<'a> {
    judge: Judge<'a>,
    census: Census,
    stage: Stage,
    ready: VecDeque<Proposal>,
    /// The repairs that have been found so far.
    found: Vec<Repair>,
    is_in_full: bool,
    is_cut_short: bool,
    has_searched_all_tokens: bool,
    hindrance: Option<Hindrance>,
}

impl<'a> Proposals<'a> {
    pub(super) fn new(judge: Judge<'a>) -> Self {
        Self {
            stage: if judge.request.fits(judge.net) { Stage::Start } else { Stage::Done },
            judge,
            census: Census::default(),
            ready: VecDeque::new(),
            found: Vec::new(),
            is_in_full: false,
            is_cut_short: false,
            has_searched_all_tokens: true,
            hindrance: None,
        }
    }

    /// Searches for large changes as hard as if there were no other repair.
    pub(super) fn in_full(self) -> Self {
        Self { is_in_full: true, ..self }
    }

    /// Whether the time or a cancellation has ended the list.
    pub fn is_cut_short(&self) -> bool {
        self.is_cut_short
    }

    /// Whether a search for changes of tokens has used up its work, or has left a candidate undecided.
    pub fn has_left_tokens_untried(&self) -> bool {
        !self.has_searched_all_tokens
    }

    /// Whether any search has used up its work, or has left a candidate undecided.
    pub fn has_given_up(&self) -> bool {
        self.judge.has_given_up()
    }

    /// Why there are no monitors, where that has been proved.
    pub fn hindrance(&self) -> Option<Hindrance> {
        self.hindrance
    }

    fn allows(&self, kind: RepairKind) -> bool {
        self.judge.request.kinds.contains(&kind)
    }

    /// Runs one stage, and gives the next with the proposals of this one.
    fn advance(&mut self, stage: Stage) -> (Stage, Vec<Proposal>) {
        match stage {
            Stage::Start => {
                let verdict = self.judge.verdict(self.judge.net);
                match verdict.value {
                    None => return (Stage::EndOfRound, Vec::new()),
                    Some(true) => return (Stage::Done, Vec::new()),
                    Some(false) if self.judge.is_hopeless() => {
                        self.hindrance = Some(Hindrance::RunsDown);
                        return (Stage::Done, Vec::new());
                    }
                    Some(false) => {}
                }
                let (small, is_whole) = tokens::small(&self.judge, &verdict.witness);
                self.has_searched_all_tokens = is_whole;
                (Stage::NewPlaces(verdict.witness), self.of_tokens(small, false))
            }
            Stage::NewPlaces(witness) => {
                let found = self.new_places(&witness);
                (Stage::LargeChanges(witness), found)
            }
            Stage::LargeChanges(witness) => {
                let effort = if self.found.is_empty() || self.is_in_full { TOKENS_EFFORT } else { SPARE_TOKENS_EFFORT };
                let (large, is_whole) = tokens::large(&self.judge, &witness, effort, &self.found);
                self.has_searched_all_tokens &= is_whole;
                (Stage::EndOfRound, self.of_tokens(large, true))
            }
            Stage::EndOfRound if self.found.is_empty() && self.judge.try_harder() => {
                self.census = Census::default();
                (Stage::Start, Vec::new())
            }
            Stage::EndOfRound | Stage::Done => (Stage::Done, Vec::new()),
        }
    }

    fn of_tokens(&self, repairs: Vec<Repair>, is_large: bool) -> Vec<Proposal> {
        let kind = if self.allows(RepairKind::Tokens) { RepairKind::Tokens } else { RepairKind::Capacities };
        let proposal = |repair| self.counted(Proposal { is_large, ..Proposal::new(repair, kind) });
        repairs.into_iter().map(proposal).collect()
    }

    fn counted(&self, mut proposal: Proposal) -> Proposal {
        proposal.legal = self.census.legal(&self.judge);
        let changed = proposal.repair.apply_unnamed(self.judge.net).filter(|_| proposal.legal.is_some());
        proposal.kept = changed.and_then(|changed| monitors::count(&self.judge, &changed));
        proposal
    }

    fn new_places(&mut self, witness: &Witness) -> Vec<Proposal> {
        if self.judge.request.property() == Some(Property::Bounded) {
            let found = self.allows(RepairKind::Capacities).then(|| capacities::find(&self.judge, witness)).flatten();
            return Vec::from_iter(found.map(|repair| Proposal::new(repair, RepairKind::Capacities)));
        }
        if !self.allows(RepairKind::Monitors) {
            return Vec::new();
        }
        let found = monitors::find(&self.judge, &self.census, witness);
        found.unwrap_or_else(|hindrance| {
            let last_resort = monitors::at_the_cost_of_transitions(&self.judge, &self.census);
            self.hindrance = last_resort.is_none().then_some(hindrance);
            Vec::from_iter(last_resort)
        })
    }
}

impl Iterator for Proposals<'_> {
    type Item = Proposal;

    fn next(&mut self) -> Option<Proposal> {
        while self.ready.is_empty() && !matches!(self.stage, Stage::Done) {
            let stage = std::mem::replace(&mut self.stage, Stage::Done);
            let (next, found) = self.advance(stage);
            // What a stage finds when it is stopped depends on the moment, so it is dropped.
            self.is_cut_short = self.judge.is_stopped();
            if !self.is_cut_short || self.is_in_full {
                self.found.extend(found.iter().map(|proposal| proposal.repair.clone()));
                self.ready.extend(found);
            }
            if !self.is_cut_short {
                self.stage = next;
            }
        }
        self.ready.pop_front()
    }
}
