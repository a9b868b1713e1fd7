//! What a witness shows, in the net's own names.

use std::collections::BTreeMap;

use petrel_analysis::{Flaw, IBig, Property, Verdict, Witness};
use petrel_net::{Net, Node, PlaceId, Sequence, Tokens, TransitionId};

use super::sequence::is_cut;
use super::{count, list, number, place, sequence, transition, weighted_sum};

/// What a verdict's witness shows, as a clause: "the net can get stuck after 50 steps".
pub fn finding(net: &Net, property: Property, verdict: &Verdict) -> Option<String> {
    let witness = &verdict.witness;
    let when = after(witness);
    let blamed = || witness.place.map(|id| place(net, id));
    let victim = || witness.transition.map(|id| transition(net, id));
    let sum = || witness.vector.as_ref().map(|vector| weighted_sum(net, vector));
    Some(match (property, verdict.value?) {
        (Property::StructurallyBounded, true) => format!("no transition raises {}", sum()?),
        (Property::StructurallyBounded, false) => {
            format!("some initial markings let {} grow without limit", place(net, growing_place(net, witness)?))
        }
        (Property::Conservative, true) => format!("no transition changes {}", sum()?),
        (Property::Consistent, true) => format!("firing {} changes nothing", sum()?),
        (Property::Bounded, false) => format!("{} can grow without limit", place(net, growing_place(net, witness)?)),
        (Property::Safe, false) => format!("{} holds more than one token {}", blamed()?, when?),
        (Property::DeadlockFree, false) if witness.sequence.as_ref()?.is_empty() => {
            "nothing can fire at the start".to_owned()
        }
        (Property::DeadlockFree, false) => format!("the net can get stuck {}", when?),
        (Property::QuasiLive, false) => format!("{} can never fire", victim()?),
        (Property::Live, false) => starving(net, witness, witness.transition?)?,
        (Property::Reversible, false) => format!("{} there is no way back to the initial marking", when?),
        (Property::Reversible, true) => {
            let length = count(witness.sequence.as_ref()?.len(), "step");
            format!("a cycle of {length} fires every transition and returns to the initial marking")
        }
        (Property::CanFinish, false) => match witness.sequence.as_ref()?.is_empty() {
            true => "no declared end can be reached".to_owned(),
            false => format!("{} no declared end can be reached any more", when?),
        },
        (Property::Sound, false) => match witness.flaw? {
            Flaw::CannotFinish => format!("{} the workflow cannot finish", when?),
            Flaw::TokensLeft => format!("the workflow can finish with tokens left in {}", blamed()?),
            _ => format!("{} can never fire in this workflow", victim()?),
        },
        _ => return None,
    })
}

/// "after 50 steps, GetK can never fire again".
pub fn starving(net: &Net, witness: &Witness, victim: TransitionId) -> Option<String> {
    let victim = transition(net, victim);
    Some(if witness.sequence.as_ref()?.is_empty() {
        format!("{victim} can never fire")
    } else {
        format!("{}, {victim} can never fire again", after(witness)?)
    })
}

/// "hasSaw = 1 and hasDrill = 1". The places that have gained since the start come first, in case the list is cut.
pub fn marking(net: &Net, start: &[Tokens], marking: &[Tokens]) -> String {
    let mut marked: Vec<_> = net.place_ids().filter(|&id| marking[id] > 0).collect();
    marked.sort_by_key(|&id| marking[id] <= start[id]);
    let tokens = list(marked.iter().map(|&id| format!("{} = {}", place(net, id), number(marking[id]))));
    if tokens.is_empty() { "no tokens".to_owned() } else { tokens }
}

/// "after 50 steps" or "at the start".
pub fn after(witness: &Witness) -> Option<String> {
    let length = witness.sequence.as_ref()?.len();
    Some(if length == 0 { "at the start".to_owned() } else { format!("after {}", count(length, "step")) })
}

/// A witness's firings with its pump or its loop, where it has any.
pub fn steps(net: &Net, witness: &Witness) -> Option<String> {
    let mut parts = [&witness.sequence, &witness.pump, &witness.cycle].into_iter().flatten();
    let rest = if parts.any(is_cut) { "; `petrel trace` prints them all" } else { "" };
    Some(phases(net, witness)? + rest)
}

fn phases(net: &Net, witness: &Witness) -> Option<String> {
    if let Some((stem, cycle)) = witness.sequence.as_ref().zip(witness.cycle.as_ref()) {
        return Some(match (stem.is_empty(), cycle.is_empty()) {
            (true, true) => "nothing can fire at the start".to_owned(),
            (true, false) => format!("again and again {}", sequence(net, cycle)),
            (false, true) => format!("{}, then nothing can fire", sequence(net, stem)),
            (false, false) => format!("{}, then again and again {}", sequence(net, stem), sequence(net, cycle)),
        });
    }
    // Steps that are one turn of the pump need not be told before it.
    let is_news = |steps: &&Sequence| !steps.is_empty() && Some(*steps) != witness.pump.as_ref();
    let start = witness.sequence.as_ref().filter(is_news).map(|steps| sequence(net, steps));
    match (start, witness.pump.as_ref().map(|pump| sequence(net, pump))) {
        (Some(start), Some(pump)) => Some(format!("{start}, then again and again: {pump}")),
        (None, Some(pump)) => Some(format!("again and again: {pump}")),
        (start, None) => start,
    }
}

/// The place that a witness blames, or else the first that gains from its pump or its vector of firings.
pub fn growing_place(net: &Net, witness: &Witness) -> Option<PlaceId> {
    let first = || gains(net, witness).into_iter().find(|(_, gain)| *gain > IBig::ZERO).map(|(place, _)| place);
    witness.place.or_else(first)
}

/// What one turn of a witness's pump, or its vector of firings, adds to each place that it touches.
pub fn gains(net: &Net, witness: &Witness) -> BTreeMap<PlaceId, IBig> {
    let mut gains = BTreeMap::<PlaceId, IBig>::new();
    let mut fire = |transition, times: &IBig| {
        for arc in net.effect(transition) {
            *gains.entry(arc.place).or_default() += times * IBig::from(arc.weight);
        }
    };
    if let Some(pump) = &witness.pump {
        pump.for_each_count(&mut |id, times| fire(id, &times.into()));
    } else {
        for (node, times) in witness.vector.iter().flatten() {
            if let Node::Transition(id) = node {
                fire(*id, times);
            }
        }
    }
    gains
}
