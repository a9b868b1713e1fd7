//! Takes one fact in: the checker judges its evidence, and then it is held against all that is known.

use petrel_net::{PlaceId, Tokens, TransitionId};

use super::implications::{Shape, ends_in_deadlock, next_consequence};
use super::knowledge::{Contradiction, Knowledge, Rejection, answer};
use super::{Fact, Peak, Shared, Subject};
use crate::budget::Finds;
use crate::check::{Checker, Refusal};
use crate::query::Property::{self, *};
use crate::query::{Evidence, Finding, Method};

/// One fact on its way in.
pub(super) struct Admission<'a> {
    pub board: &'a Shared,
    pub known: &'a mut Knowledge,
    pub finds: &'a mut Finds,
    /// What has been learnt, as facts that need no further proof. A board for another net can lift these.
    pub news: Vec<Fact>,
}

impl Admission<'_> {
    pub fn admit(&mut self, fact: Fact) -> Result<(), Rejection> {
        let (subject, _) = fact.source();
        let was_open = self.known.is_open(subject);
        self.check_and_store(fact)?;
        if was_open && !matches!(subject, Subject::Property(_)) && !self.known.is_open(subject) {
            self.finds.claims += 1;
        }
        let shape = Shape { starts: self.board.starts, has_transitions: !self.board.net.transitions().is_empty() };
        while let Some((property, finding)) = next_consequence(&self.board.net, shape, self.known) {
            self.record(property, finding)?;
        }
        Ok(())
    }

    fn check_and_store(&mut self, fact: Fact) -> Result<(), Rejection> {
        let (board, net) = (self.board, &self.board.net);
        let checker = Checker { net, can_fire: &self.known.can_fire };
        match fact {
            Fact::Verdict(property, finding) => {
                checker.verdict(property, &finding)?;
                self.record(property, finding)?;
            }
            Fact::Goal(goal, finding) => {
                checker.goal(&board.goals[goal], &finding)?;
                answer(&mut self.known.goals[goal], finding.clone())?;
                self.news.push(Fact::Goal(goal, finding));
            }
            Fact::Claim(claim, finding) => {
                checker.claim(&board.claims[claim], &board.fairness, &finding)?;
                answer(&mut self.known.claims[claim], finding.clone())?;
                self.news.push(Fact::Claim(claim, finding));
            }
            Fact::Sum(sum, peak, method) => {
                self.known.sums[sum].narrow(checker, &board.sums[sum], peak, method)?;
                let ceiling = self.known.sums[sum].ceiling.as_ref();
                self.news.extend(ceiling.map(|side| Fact::Sum(sum, Peak::AtMost(side.value), side.method)));
            }
            Fact::Starving(places, method) => {
                let starved = checker.starved_by(net.initial_marking(), &places)?;
                self.dead(net.transition_ids().filter(|&id| starved[id]).collect(), Some(places), method)?;
            }
            Fact::Invariant(invariant, method) => {
                let fitting = |(place, bound)| Some((place, Tokens::try_from(bound).ok()?));
                let bounds: Vec<_> = checker.bounds(&invariant)?.into_iter().filter_map(fitting).collect();
                self.known.keep_invariant(invariant, &bounds);
                self.bounds(bounds, method)?;
            }
            Fact::Fire(transitions, method) => self.fire(transitions, method)?,
            Fact::Dead(transitions, method) => self.dead(transitions, None, method)?,
            Fact::Bounds(bounds, method) => self.bounds(bounds, method)?,
            Fact::Liveness(live, _) => {
                live.into_iter().enumerate().try_for_each(|(id, live)| self.known.set_live(id, live))?;
            }
        }
        Ok(())
    }

    fn record(&mut self, property: Property, finding: Finding) -> Result<(), Rejection> {
        if self.known.record(property, &finding, self.finds)? {
            if property == Live && !finding.value {
                self.known.loss_is_deadlock = ends_in_deadlock(&self.board.net, &finding.evidence);
            }
            self.news.push(Fact::Verdict(property, finding));
        }
        Ok(())
    }

    fn fire(&mut self, mut transitions: Vec<TransitionId>, method: Method) -> Result<(), Rejection> {
        transitions.retain(|&id| self.known.can_fire[id] != Some(true));
        transitions.iter().try_for_each(|&id| self.known.set_can_fire(id, true, self.finds))?;
        self.news.extend((!transitions.is_empty()).then_some(Fact::Fire(transitions, method)));
        if self.known.tally.firing == self.known.can_fire.len() {
            self.record(QuasiLive, Finding::new(true, method))?;
        }
        Ok(())
    }

    fn dead(
        &mut self,
        mut transitions: Vec<TransitionId>,
        starving: Option<Vec<PlaceId>>,
        method: Method,
    ) -> Result<(), Rejection> {
        let net = &self.board.net;
        transitions.retain(|&id| self.known.can_fire[id] != Some(false));
        // Under priorities an enabled transition may never get its turn.
        if net.priorities().is_empty() && transitions.iter().any(|&id| net.is_enabled(net.initial_marking(), id)) {
            return Err(Refusal::Wrong("a transition that is called dead is enabled at the start").into());
        }
        transitions.iter().try_for_each(|&id| self.known.set_can_fire(id, false, self.finds))?;
        let Some(&transition) = transitions.first() else { return Ok(()) };
        self.news.push(Fact::Dead(transitions, method));
        self.record(QuasiLive, Finding::new(false, method).with(Evidence::Dead { transition, starving }))
    }

    fn bounds(&mut self, mut bounds: Vec<(PlaceId, Tokens)>, method: Method) -> Result<(), Rejection> {
        if bounds.iter().any(|&(place, bound)| bound < self.board.net.initial_marking()[place]) {
            return Err(Contradiction.into());
        }
        bounds.retain(|&(place, bound)| self.known.bounds[place].is_none_or(|old| bound < old));
        bounds.iter().for_each(|&(place, bound)| self.known.lower_bound(place, bound, self.finds));
        self.news.extend((!bounds.is_empty()).then_some(Fact::Bounds(bounds, method)));
        let tally = self.known.tally;
        for (property, within, most) in [(Bounded, tally.bounded, Tokens::MAX), (Safe, tally.safe, 1)] {
            if within == self.known.bounds.len() && self.known.value(property) != Some(true) {
                self.record(property, Finding::new(true, method).with(self.known.evidence_of_bounds(most)))?;
            }
        }
        Ok(())
    }
}
