//! Classical soundness (van der Aalst): a workflow can always finish, leaves no token behind, and has no dead
//! transition. It is decided on the net with one more transition, which restarts the workflow from its end.

use petrel_net::{Condition, Marking, Net, NetBuilder, Node, PlaceId, Sequence, Transition};

use crate::board::{Asked, Board, Client};
use crate::budget::{Budget, size};
use crate::query::Property::{self, *};
use crate::query::{Evidence, Fault, Finding, Flaw, Method, Stop, Witness};
use crate::structure::Workflow;
use crate::tuning::memory::NET_BYTES_FOR_EACH_ITEM;
use crate::tuning::polish::MOST_FIRINGS;

pub(super) struct Soundness {
    /// The net with the restart as its last transition.
    pub closed: Board,
    /// The workflow itself, with the goal of ending with tokens to spare.
    pub open: Board,
    end: Marking,
}

impl Soundness {
    /// `client` stands for the caller, as one that wants the given properties.
    pub fn new(
        net: &Net,
        ends: (PlaceId, PlaceId),
        client: &dyn Fn(Vec<Property>) -> Client,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        budget.make_room(NET_BYTES_FOR_EACH_ITEM * size(net))?;
        budget.spend(100 * size(net))?;
        let Workflow { source, start, end, .. } = Workflow::new(net, ends);
        let open = net.with_marking(&start);
        let mut restart = Transition::default().output(source, 1);
        for (place, &tokens) in end.iter().enumerate() {
            restart = restart.input(place, tokens);
            // Without monotony, spare tokens need not pile up, so the restart must see that there are none.
            if net.has_inhibitors() {
                restart = restart.inhibitor(place, tokens.checked_add(1).ok_or(Stop::Overflow)?);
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
        let closed = closed.build().map_err(|_| Stop::Overflow)?;
        Ok(Self {
            closed: Board::new(closed, Asked::default(), client(vec![Bounded, QuasiLive, Live])),
            open: Board::new(open, Asked { goals: vec![goal], ..Asked::default() }, client(vec![QuasiLive])),
            end,
        })
    }

    pub fn faults(&self) -> Vec<Fault> {
        [&self.closed, &self.open].iter().flat_map(|board| board.known().faults.clone()).collect()
    }

    /// The verdict so far. Until `is_final`, an unsound net waits for the flaw that explains it best.
    pub fn finding(&self, is_final: bool) -> Option<Finding> {
        let (closed, open) = (self.closed.known(), self.open.known());
        let unsound = |method, flaw, sequence, node| {
            Some(Finding::new(false, method).with(Evidence::Unsound { flaw, sequence, node }))
        };
        let spare = open.goals[0].as_ref();
        if let Some(Finding { method, evidence: Evidence::Run { sequence }, .. }) = spare {
            let place = self.surplus_after(sequence).into_iter().min_by_key(|&place| self.end[place]);
            return unsound(*method, Some(Flaw::TokensLeft), Some(sequence.clone()), place.map(Node::Place));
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
            refuted(Live).filter(|cause| cause.evidence.transition().is_some_and(|t| closed.can_fire[t] == Some(true)));
        if let Some(cause) = refuted(DeadlockFree).or(lost).or(refuted(Reversible).filter(|_| ends_cleanly))
            && let Some(sequence) = cause.evidence.sequence().and_then(|sequence| self.last_round(sequence))
        {
            let place = self.surplus_after(&sequence).first().copied();
            return unsound(cause.method, Some(Flaw::CannotFinish), Some(sequence), place.map(Node::Place));
        }
        if let Some(cause) = open.verdicts.get(&QuasiLive).filter(|finding| !finding.value) {
            let transition = cause.evidence.transition().map(Node::Transition);
            return unsound(cause.method, Some(Flaw::DeadTransition), None, transition);
        }
        let cause = refuted(Live).or(refuted(Bounded).filter(|_| !self.open.net.has_inhibitors()))?;
        let flaw = (ends_cleanly && open.value(QuasiLive) == Some(true)).then_some(Flaw::CannotFinish);
        let place = Witness::from(&cause.evidence).place;
        unsound(Method::Implication, flaw, None, place.map(Node::Place)).filter(|_| is_final)
    }

    /// The places that hold more after a run of the workflow than they should at its end.
    fn surplus_after(&self, sequence: &Sequence) -> Vec<PlaceId> {
        let marking = self.open.net.replay(self.open.net.initial_marking(), sequence).unwrap_or_default();
        (0..marking.len()).filter(|&place| marking[place] > self.end[place]).collect()
    }

    /// The steps after the last restart, where they alone lead to the same marking.
    fn last_round(&self, sequence: &Sequence) -> Option<Sequence> {
        let (net, restart) = (&self.closed.net, self.open.net.transitions().len());
        let firings: Vec<_> = sequence.firings().take(MOST_FIRINGS as usize).collect();
        let round: Sequence = firings.rsplit(|&transition| transition == restart).next()?.iter().copied().collect();
        (net.replay(net.initial_marking(), &round) == net.replay(net.initial_marking(), sequence)).then_some(round)
    }
}
