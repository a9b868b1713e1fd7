//! A net that falls into parts with no place in common, one part at a time.
//!
//! **Decides** every property of behaviour, by whichever engines do so on the parts.
//!
//! **Sound** because the net's runs are just the interleavings of its parts' runs. So it is deadlock-free iff one part
//! is, and has any other of these properties iff all have. The checker replays each witness on the whole net.
//! A transition that changes nothing adds no marking, so it may look on at several parts without tying them together.
//!
//! **Costs** the sum of the parts' analyses where the whole would cost their product. Parts that are the same, node for
//! node, are analysed once.

use petrel_net::{Marking, Sequence, TransitionId};

use super::inquiry::{Inquiry, Opening};
use crate::board::{Asked, BEHAVIOUR, Board, Fact};
use crate::budget::Budget;
use crate::query::Property::{self, *};
use crate::query::{Evidence, Finding, Method, Stop};
use crate::reduce::{Embedding, Part, Split, parts};
use crate::tuning::schedule::FIRST_INQUIRY;

struct Kind {
    copies: Vec<Embedding>,
    inquiry: Inquiry,
}

pub(super) fn run(board: &Board, opening: Opening, budget: &Budget) -> Result<(), Stop> {
    let wanted: Vec<_> = BEHAVIOUR.iter().copied().filter(|&property| board.wants(property)).collect();
    let start = |Part { net, copies }| Kind {
        copies,
        inquiry: Inquiry::new(net, wanted.clone(), Asked::default(), "part", opening),
    };
    let Split { parts, onlookers } = parts(&board.net, budget)?;
    let mut kinds: Vec<_> = parts.into_iter().map(start).collect();
    let mut effort = FIRST_INQUIRY;
    while kinds.iter().any(|kind| kind.inquiry.is_busy() && kind.is_wanted(board)) {
        for kind in &mut kinds {
            let part = kind.inquiry.board.clone();
            if kind.inquiry.is_busy() && kind.is_wanted(board) {
                kind.inquiry.advance(effort, &|| is_wanted(&part, board), board, budget)?;
                kind.report(board, budget)?;
            }
        }
        conclude(board, &kinds, &onlookers);
        effort = effort.saturating_mul(2);
    }
    Ok(())
}

fn is_wanted(part: &Board, whole: &Board) -> bool {
    BEHAVIOUR.iter().any(|&property| part.wants(property) && whole.wants(property))
}

impl Kind {
    fn is_wanted(&self, whole: &Board) -> bool {
        is_wanted(&self.inquiry.board, whole)
    }

    fn finding(&self, property: Property) -> Option<Finding> {
        self.inquiry.board.known().verdicts.get(&property).cloned()
    }

    /// Tells the whole net's board what this part shows by itself.
    fn report(&self, whole: &Board, budget: &Budget) -> Result<(), Stop> {
        for &property in BEHAVIOUR.iter().filter(|&&property| whole.wants(property)) {
            match self.finding(property) {
                Some(found) if property == DeadlockFree && found.value => whole.prove(property, found.method),
                Some(found) if property != DeadlockFree && !found.value => {
                    if let Some(evidence) = self.copies[0].evidence(&found.evidence) {
                        whole.decide(property, found.with(evidence));
                    }
                }
                _ => {}
            }
        }
        let method = |property| self.finding(property).map_or(Method::Implication, |found| found.method);
        let (for_bounds, for_firings) = (method(Bounded), method(QuasiLive));
        let known = self.inquiry.board.known();
        budget.spend(10 * self.copies.len() * (known.bounds.len() + known.can_fire.len()))?;
        let places = self.copies.iter().flat_map(|copy| copy.places.iter().zip(&known.bounds));
        let bounds = places.filter_map(|(&place, &bound)| Some((place, bound?))).collect();
        let transitions = self.copies.iter().flat_map(|copy| copy.transitions.iter().zip(&known.can_fire));
        let firing = transitions.filter(|(_, fires)| **fires == Some(true)).map(|(&id, _)| id).collect();
        drop(known);
        whole.tell(Fact::Bounds(bounds, for_bounds));
        whole.tell(Fact::Fire(firing, for_firings));
        Ok(())
    }
}

/// Tells the board what all the parts show together, under the method of the largest.
fn conclude(whole: &Board, kinds: &[Kind], onlookers: &[TransitionId]) {
    for &property in BEHAVIOUR.iter().filter(|&&property| whole.wants(property)) {
        let agreeing = |kind: &Kind| kind.finding(property).filter(|found| found.value == (property != DeadlockFree));
        let Some(findings) = kinds.iter().map(agreeing).collect::<Option<Vec<_>>>() else { continue };
        let Some(largest) = findings.last() else { continue };
        match property {
            DeadlockFree => {}
            // The parts do not say whether an onlooker can fire.
            QuasiLive | Live if !onlookers.is_empty() => continue,
            _ => {
                whole.prove(property, largest.method);
                continue;
            }
        }
        let mut sequence = Sequence::new();
        for (kind, deadlock) in kinds.iter().zip(&findings) {
            let runs = deadlock
                .evidence
                .sequence()
                .into_iter()
                .flat_map(|run| kind.copies.iter().map(|copy| copy.sequence(run)));
            runs.for_each(|run| sequence.append(run));
        }
        let net = &whole.net;
        let goes_on = |end: Marking| onlookers.iter().any(|&onlooker| net.is_enabled(&end, onlooker));
        if onlookers.is_empty() || !net.replay(net.initial_marking(), &sequence).is_ok_and(goes_on) {
            whole.refute(property, largest.method, Evidence::deadlock(sequence));
        }
    }
}
