//! Classical soundness (van der Aalst): a workflow can always finish, leaves no token behind, and has no dead
//! transition. It is decided on the net with one more transition, which restarts the workflow from its end.

use std::sync::Arc;

use petrel_net::{Condition, Marking, Net, NetBuilder, PlaceId, Sequence, Tokens, Transition};

use crate::Property::*;
use crate::board::{Board, Client};
use crate::verdict::Finding;
use crate::{Flaw, Method, Witness};

pub(super) struct Soundness {
    /// The net with the restart as its last transition.
    pub closed: Arc<Board>,
    /// The workflow itself, with the goal of ending with tokens to spare.
    pub open: Arc<Board>,
    end: Marking,
}

impl Soundness {
    pub fn new(
        net: &Net,
        (source, sink): (PlaceId, PlaceId),
        notify: impl Fn() + Clone + Send + Sync + 'static,
    ) -> Option<Self> {
        let only = |marked| net.place_ids().map(|place| Tokens::from(place == marked)).collect::<Marking>();
        let stated = net.final_marking().filter(|end| end.iter().any(|&tokens| tokens > 0));
        let (open, end) = (net.with_marking(&only(source)), stated.map_or(only(sink), <[_]>::to_vec));
        let mut restart = Transition::default().output(source, 1);
        for (place, &tokens) in end.iter().enumerate() {
            restart = restart.input(place, tokens);
            // Without monotony, spare tokens need not pile up, so the restart must see that there are none.
            if net.has_inhibitors() {
                restart = restart.inhibitor(place, tokens.checked_add(1)?);
            }
        }
        let mut closed = NetBuilder::from(&open);
        closed.transition(restart);
        let covers = end
            .iter()
            .enumerate()
            .filter(|entry| *entry.1 > 0)
            .map(|(place, &tokens)| Condition::at_least(place, tokens));
        let total = end.iter().map(|&tokens| i128::from(tokens)).sum();
        let spare =
            Condition::AtMost { terms: net.place_ids().map(|place| (place, 1)).collect(), bound: total }.negated();
        let goal = Condition::All(covers.chain([spare]).collect());
        let closed = Board::new(
            closed.build().ok()?,
            Vec::new(),
            Client::Caller(vec![Bounded, QuasiLive, Live], Box::new(notify.clone())),
        );
        Some(Self {
            closed,
            open: Board::new(open, vec![goal], Client::Caller(vec![QuasiLive], Box::new(notify))),
            end,
        })
    }

    /// The verdict so far. Until `is_final`, an unsound net waits for the flaw that explains it best.
    pub fn finding(&self, is_final: bool) -> Option<Finding> {
        let (closed, open) = (self.closed.known().clone(), self.open.known().clone());
        let flawed =
            |cause: &Finding, flaw, witness| Some(Finding::new(false, cause.method).with(Witness { flaw, ..witness }));
        let spare = open.goals[0].as_ref();
        if let Some(cause) = spare.filter(|found| found.value) {
            let end = self.open.net.replay(self.open.net.initial_marking(), cause.witness.sequence.as_ref()?).ok()?;
            let place = self
                .open
                .net
                .place_ids()
                .filter(|&place| end[place] > self.end[place])
                .min_by_key(|&place| self.end[place]);
            return flawed(cause, Some(Flaw::TokensLeft), Witness { place, ..cause.witness.clone() });
        }
        let ends_cleanly = spare.is_some()
            || closed.value(Bounded) == Some(true)
                && closed.value(Live) == Some(true)
                && !self.open.net.has_inhibitors();
        if let Some(live) = closed.verdicts.get(&Live).filter(|live| live.value && ends_cleanly) {
            return Some(Finding::new(true, live.method));
        }
        if !is_final && (spare.is_none() || open.value(QuasiLive).is_none()) {
            return None;
        }
        let refuted = |property| closed.verdicts.get(&property).filter(|finding| !finding.value);
        // A run that is stuck, or has lost a transition that the start has, cannot finish: a restart would bring it back.
        let lost =
            refuted(Live).filter(|cause| cause.witness.transition.is_some_and(|t| closed.can_fire[t] == Some(true)));
        if let Some(cause) = refuted(DeadlockFree).or(lost).or(refuted(Reversible).filter(|_| ends_cleanly))
            && let Some(sequence) = cause.witness.sequence.as_ref().and_then(|sequence| self.last_round(sequence))
        {
            let end = self.open.net.replay(self.open.net.initial_marking(), &sequence).ok()?;
            let place = self.open.net.place_ids().find(|&place| end[place] > self.end[place]);
            return flawed(cause, Some(Flaw::CannotFinish), Witness { place, ..Witness::after(sequence) });
        }
        if let Some(cause) = open.verdicts.get(&QuasiLive).filter(|finding| !finding.value) {
            return flawed(cause, Some(Flaw::DeadTransition), cause.witness.clone());
        }
        let cause = refuted(Live).or(refuted(Bounded).filter(|_| !self.open.net.has_inhibitors()))?;
        let flaw = (ends_cleanly && open.value(QuasiLive) == Some(true)).then_some(Flaw::CannotFinish);
        let place = cause.witness.place;
        is_final.then(|| Finding::new(false, Method::Implication).with(Witness { flaw, place, ..Witness::default() }))
    }

    /// The steps after the last restart, where they alone lead to the same marking.
    fn last_round(&self, sequence: &Sequence) -> Option<Sequence> {
        let (net, restart) = (&self.closed.net, self.open.net.transitions().len());
        let firings: Vec<_> = sequence.firings().take(1 << 20).collect();
        let round: Sequence = firings.rsplit(|&transition| transition == restart).next()?.iter().copied().collect();
        (net.replay(net.initial_marking(), &round) == net.replay(net.initial_marking(), sequence)).then_some(round)
    }
}
