//! Splits a net into the parts that share no place.

use petrel_net::{Arc, Net, NetBuilder, PlaceId, Sequence, Transition, TransitionId};
use rustc_hash::FxHashMap;

use crate::budget::{Budget, size};
use crate::query::{Evidence, Stop};
use crate::tuning::memory::NET_BYTES_FOR_EACH_ITEM;

#[derive(Default)]
pub(crate) struct Split {
    pub parts: Vec<Part>,
    /// The transitions that are in no part. None of them changes a marking.
    pub onlookers: Vec<TransitionId>,
}

/// A connected net, and where its copies lie in the whole.
pub(crate) struct Part {
    pub net: Net,
    pub copies: Vec<Embedding>,
}

/// For each node of a part, that node in the whole net.
#[derive(Clone, Default)]
pub(crate) struct Embedding {
    pub places: Vec<PlaceId>,
    pub transitions: Vec<TransitionId>,
}

/// The parts from the smallest to the largest, or none where fewer than two have a transition.
///
/// Where only transitions that change nothing hold the net together, it is split without those onlookers.
pub(crate) fn parts(net: &Net, budget: &Budget) -> Result<Split, Stop> {
    budget.spend(20 * size(net))?;
    let falls_apart =
        |components: &[Embedding]| components.iter().filter(|one| !one.transitions.is_empty()).count() > 1;
    let (onlookers, moving): (Vec<_>, Vec<_>) = net.transition_ids().partition(|&id| net.effect(id).is_empty());
    let (components, onlookers) = match components(net, &Vec::from_iter(net.transition_ids())) {
        all if falls_apart(&all) || onlookers.is_empty() => (all, Vec::new()),
        _ => (components(net, &moving), onlookers),
    };
    if !falls_apart(&components) {
        return Ok(Split::default());
    }
    budget.make_room(2 * NET_BYTES_FOR_EACH_ITEM * size(net))?;
    let (mut parts, mut positions) = (Vec::<Part>::new(), FxHashMap::default());
    for component in components {
        let net = component.cut_from(net)?;
        budget.spend(500 + 60 * size(&net))?;
        let position = *positions.entry(net).or_insert_with_key(|net| {
            parts.push(Part { net: net.clone(), copies: Vec::new() });
            parts.len() - 1
        });
        parts[position].copies.push(component);
    }
    parts.sort_by_cached_key(|part| size(&part.net));
    Ok(Split { parts, onlookers })
}

/// The connected components. The places that no transition touches make up one between them.
fn components(net: &Net, transitions: &[TransitionId]) -> Vec<Embedding> {
    let touched = |id| [net.pre(id), net.post(id), net.inhibitors(id)].into_iter().flatten().map(|arc| arc.place);
    let mut users = vec![Vec::new(); net.places().len()];
    transitions.iter().for_each(|&id| touched(id).for_each(|place| users[place].push(id)));
    let idle = Embedding {
        places: net.place_ids().filter(|&place| users[place].is_empty()).collect(),
        transitions: Vec::new(),
    };
    let (mut components, mut is_taken) =
        (Vec::from_iter((!idle.places.is_empty()).then_some(idle)), vec![false; net.transitions().len()]);
    for &first in transitions {
        let (mut component, mut open) = (Embedding::default(), vec![first]);
        while let Some(transition) = open.pop() {
            if !std::mem::replace(&mut is_taken[transition], true) {
                component.transitions.push(transition);
                for place in touched(transition) {
                    component.places.extend((!users[place].is_empty()).then_some(place));
                    open.append(&mut users[place]);
                }
            }
        }
        component.places.sort_unstable();
        component.transitions.sort_unstable();
        components.extend((!component.transitions.is_empty()).then_some(component));
    }
    components
}

impl Embedding {
    /// The part as a net without names, so that equal parts are equal nets.
    fn cut_from(&self, whole: &Net) -> Result<Net, Stop> {
        let mut builder = NetBuilder::new("");
        self.places.iter().for_each(|&place| _ = builder.place("", whole.initial_marking()[place]));
        let inside = |arc: &Arc| Arc { place: self.places.partition_point(|&place| place < arc.place), ..*arc };
        for &id in &self.transitions {
            let mut transition = Transition::default();
            [transition.inputs, transition.outputs, transition.inhibitors] =
                [whole.pre(id), whole.post(id), whole.inhibitors(id)].map(|arcs| arcs.iter().map(inside).collect());
            builder.transition(transition);
        }
        builder.build().map_err(|_| Stop::Overflow)
    }

    pub fn sequence(&self, inside: &Sequence) -> Sequence {
        inside.substitute(&mut |transition, into| into.push(self.transitions[transition]))
    }

    /// Evidence against a property of the part, as evidence against the same property of the whole.
    pub fn evidence(&self, inside: &Evidence) -> Option<Evidence> {
        super::lift::renamed(inside, &|run| self.sequence(run), &|place| self.places[place], &|id| self.transitions[id])
    }
}
