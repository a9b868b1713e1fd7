//! The one table of what follows from what.

use petrel_net::{Net, Sequence};

use crate::Property::{self, *};
use crate::board::Knowledge;
use crate::evidence::checker;
use crate::verdict::Finding;
use crate::{Method, Witness};

/// A verdict that follows from the known ones and is not yet among them. A witness that is handed on keeps the method
/// that found it.
pub(crate) fn next_consequence(net: &Net, known: &Knowledge) -> Option<(Property, Finding)> {
    if net.unmodelled().is_some() {
        return None;
    }
    let is = |property, value| known.verdicts.get(&property).filter(|finding| finding.value == value);
    let holds = |property| is(property, true).is_some();
    let starts = net.enabled(net.initial_marking()).next().is_some();
    let implied = |value| Some(Finding::new(value, Method::Implication));
    let refuted = |cause: &Finding, witness| Some(Finding::new(false, cause.method).with(witness));
    let consequence = |property| match property {
        Bounded if holds(Safe) || holds(StructurallyBounded) => implied(true),
        Safe => is(Bounded, false).and_then(|cause| {
            let mut sequence = cause.witness.sequence.clone()?;
            sequence.repeat(2, cause.witness.pump.clone()?);
            refuted(cause, Witness { place: cause.witness.place, ..Witness::after(sequence) })
        }),
        DeadlockFree if starts && (holds(Live) || holds(Reversible)) => implied(true),
        DeadlockFree => is(Live, false).and_then(|cause| {
            let witness = Witness { transition: None, ..cause.witness.clone() };
            refuted(cause, witness).filter(|finding| checker::accepts(net, DeadlockFree, finding))
        }),
        QuasiLive if holds(Live) => implied(true),
        Live if net.transitions().is_empty() || holds(Reversible) && holds(QuasiLive) => implied(true),
        Live => match (is(DeadlockFree, false), is(QuasiLive, false)) {
            (Some(cause), _) => refuted(cause, not_live_by(net, &cause.witness)),
            (_, Some(cause)) => refuted(cause, Witness { sequence: Some(Sequence::new()), ..cause.witness.clone() }),
            _ => None,
        },
        Reversible if !starts => implied(true),
        Reversible => {
            let lost = is(Live, false).filter(|cause| {
                holds(QuasiLive) || cause.witness.transition.is_some_and(|t| known.can_fire[t] == Some(true))
            });
            let cause = is(DeadlockFree, false).or(lost)?;
            refuted(cause, Witness { sequence: cause.witness.sequence.clone(), ..Witness::default() })
        }
        _ => None,
    };
    let mut open = Property::ALL.iter().copied().filter(|property| !known.verdicts.contains_key(property));
    open.find_map(|property| Some((property, consequence(property)?)))
}

/// A deadlock as evidence against liveness. Any transition will do, and one that the blamed place starves tells most.
pub(crate) fn not_live_by(net: &Net, deadlock: &Witness) -> Witness {
    let starved = deadlock.place.and_then(|place| net.consumers(place).first()).map(|arc| arc.0);
    Witness { transition: starved.or(Some(0)), ..deadlock.clone() }
}

/// What follows from a lack of consistency. It comes with no firing sequence, so it waits until the engines have failed.
pub(crate) fn last_resorts(known: &Knowledge) -> impl Iterator<Item = (Property, Finding)> {
    let inconsistent = known.verdicts.get(&Consistent).filter(|finding| !finding.value);
    [(Bounded, Live), (QuasiLive, Reversible)].into_iter().filter_map(move |(premise, refuted)| {
        inconsistent.filter(|_| known.value(premise) == Some(true)).map(|cause| (refuted, cause.clone()))
    })
}
