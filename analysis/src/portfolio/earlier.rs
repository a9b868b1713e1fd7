//! After an edit, the last version's evidence often still holds, and checking it costs next to nothing.

use petrel_net::{Net, Node, Sequence};
use rustc_hash::FxHashMap;

use crate::Property::*;
use crate::board::{Board, Fact};
use crate::evidence::checker;
use crate::verdict::Finding;
use crate::{Method, Report, Witness};

pub(super) fn retry(board: &Board, old_net: &Net, old_report: &Report) {
    let net = &board.net;
    let places: FxHashMap<_, _> = net.places().iter().map(|place| place.name.as_str()).zip(0..).collect();
    let transitions: FxHashMap<_, _> =
        net.transitions().iter().map(|transition| transition.name.as_str()).zip(0..).collect();
    let place = |old: usize| places.get(old_net.name_of(Node::Place(old))).copied();
    let transition = |old: usize| transitions.get(old_net.name_of(Node::Transition(old))).copied();
    let node = |old: Node| match old {
        Node::Place(old) => place(old).map(Node::Place),
        Node::Transition(old) => transition(old).map(Node::Transition),
    };
    // What is gone is left out, and the checker judges the rest.
    let sequence =
        |old: &Sequence| old.substitute(&mut |old, into| transition(old).into_iter().for_each(|new| into.push(new)));
    let carry = |value, old: &Witness| {
        Finding::new(value, Method::EarlierEvidence).with(Witness {
            sequence: old.sequence.as_ref().map(sequence),
            pump: old.pump.as_ref().map(sequence),
            vector: old
                .vector
                .as_ref()
                .map(|old| old.iter().filter_map(|(id, entry)| Some((node(*id)?, entry.clone()))).collect()),
            ..Witness::default()
        })
    };
    for (&property, verdict) in &old_report.verdicts {
        let Some(mut finding) = verdict.value.map(|value| carry(value, &verdict.witness)) else { continue };
        let witness = &mut finding.witness;
        let is_whole_proof = match (property, finding.value) {
            (StructurallyBounded | Conservative | Consistent, _) => true,
            _ if net.unmodelled().is_some() => false,
            (DeadlockFree | Safe | Bounded, false) => true,
            (Live, false) => {
                witness.siphon =
                    verdict.witness.siphon.as_ref().and_then(|old| old.iter().map(|&old| place(old)).collect());
                witness.place = witness.siphon.as_ref().and_then(|siphon| crate::evidence::blame::culprit(net, siphon));
                witness.transition = witness.place.and_then(|place| net.consumers(place).first()).map(|arc| arc.0);
                witness.siphon.is_some() && witness.sequence.is_some()
            }
            _ => false,
        };
        if is_whole_proof && board.wants(property) && checker::accepts(net, property, &finding) {
            board.decide(property, finding);
        }
    }
    for goal in board.open_goals().into_iter().filter(|_| net.unmodelled().is_none()) {
        let Some(finding) = old_report.goals.get(goal).map(|verdict| carry(true, &verdict.witness)) else { continue };
        if checker::accepts_goal(net, &board.goals[goal], &finding) {
            board.tell(Fact::Goal(goal, finding));
        }
    }
}
