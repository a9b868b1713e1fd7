//! Finds the transitions of a saved run in a later version of the net, where some may have been renamed.

use std::collections::{BTreeMap, HashMap};

use petrel_net::{Net, Sequence, Transition, TransitionId};

use super::run::transitions_of;

/// For each name in a run, what else its transition is known by: its number and a hash of its arcs.
pub type Marks = BTreeMap<String, String>;

pub fn marks(net: &Net, steps: &Sequence) -> Marks {
    transitions_of(steps).into_iter().map(|id| (net.transitions()[id].name.clone(), mark(net, id))).collect()
}

/// The transition that each name stands for now. A name that is gone has been renamed if the transition in its
/// position has the same arcs, and the run does not know that one by its own name.
pub fn transitions<'a>(net: &'a Net, marks: &'a Marks) -> HashMap<&'a str, TransitionId> {
    let mut ids: HashMap<_, _> =
        net.transitions().iter().enumerate().map(|(id, own)| (own.name.as_str(), id)).collect();
    for (name, old) in marks {
        let number = old.split_once(':').and_then(|(number, _)| number.parse().ok());
        let is_same = |&id: &TransitionId| {
            net.transitions().get(id).is_some_and(|now| !marks.contains_key(&now.name)) && mark(net, id) == *old
        };
        if let Some(id) = number.filter(is_same) {
            ids.entry(name).or_insert(id);
        }
    }
    ids
}

/// The hash is spelled out, since a run is stored and must outlast this build.
fn mark(net: &Net, id: TransitionId) -> String {
    let Transition { inputs, outputs, tests, inhibitors, .. } = &net.transitions()[id];
    let lists = [inputs, outputs, tests, inhibitors].into_iter();
    let numbers = lists
        .flat_map(|arcs| arcs.iter().flat_map(|arc| [arc.place as u64, arc.weight.cast_unsigned()]).chain([u64::MAX]));
    format!(
        "{id}:{:x}",
        numbers.fold(0_u64, |hash, number| (hash.rotate_left(23) ^ number).wrapping_mul(0x9e37_79b9_7f4a_7c15))
    )
}
