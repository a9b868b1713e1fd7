use std::collections::BTreeMap;
use std::fmt;

use crate::net::Flow;
use crate::priority::Ranking;
use crate::{Arc, Marking, Net, Node, Place, PlaceId, Priority, Tokens, Transition, TransitionId, Unmodelled};

/// Why a net cannot be built.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BuildError {
    /// A marking or a weight is negative.
    Negative(Node),
    /// The transition's weights on one place add up to more than [`Tokens::MAX`].
    Overflow(TransitionId),
    /// The transition has an arc to a place that was never added.
    NoSuchPlace(TransitionId),
    /// The final marking does not have one count for each place.
    FinalMarking,
    /// A priority names a transition that was never added.
    NoSuchTransition(TransitionId),
    /// The priorities put the transition above itself.
    PriorityCycle(TransitionId),
}

impl fmt::Display for BuildError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Negative(Node::Place(place)) => write!(f, "place {place} has a negative marking"),
            Self::Negative(Node::Transition(t)) => write!(f, "transition {t} has a negative weight"),
            Self::Overflow(t) => write!(f, "the weights of transition {t} add up to more than 2^63 - 1"),
            Self::NoSuchPlace(t) => write!(f, "transition {t} has an arc to a place that does not exist"),
            Self::FinalMarking => write!(f, "the final marking does not have one count for each place"),
            Self::NoSuchTransition(t) => write!(f, "a priority names transition {t}, which does not exist"),
            Self::PriorityCycle(t) => write!(f, "the priorities put transition {t} above itself"),
        }
    }
}

impl std::error::Error for BuildError {}

/// Collects nodes, then checks them and derives the rest.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct NetBuilder {
    pub name: String,
    pub places: Vec<Place>,
    pub transitions: Vec<Transition>,
    pub final_marking: Option<Marking>,
    /// The net keeps its priorities only while this is [`Unmodelled::Priorities`].
    pub unmodelled: Option<Unmodelled>,
    priorities: Vec<Priority>,
    /// In a copy of a net with priorities, the names of its transitions. Priorities go by position, so they are dropped
    /// where a caller has removed or moved a transition.
    ranked_names: Vec<String>,
}

impl NetBuilder {
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    pub fn place(&mut self, name: impl Into<String>, tokens: Tokens) -> PlaceId {
        self.places.push(Place { name: name.into(), tokens });
        self.places.len() - 1
    }

    pub fn transition(&mut self, transition: Transition) -> TransitionId {
        self.transitions.push(transition);
        self.transitions.len() - 1
    }

    /// Puts each of `higher` above each of `lower`, and so above all that those are above.
    pub fn priority(&mut self, higher: Vec<TransitionId>, lower: Vec<TransitionId>) {
        if !higher.is_empty() && !lower.is_empty() {
            self.unmodelled.get_or_insert(Unmodelled::Priorities);
            self.priorities.push(Priority { higher, lower });
        }
    }

    /// Takes a level for each transition in order, and puts each transition above all of a lesser level.
    pub fn priority_levels<Level: Ord>(&mut self, levels: impl IntoIterator<Item = Level>) {
        let mut members = BTreeMap::<Level, Vec<TransitionId>>::new();
        levels
            .into_iter()
            .enumerate()
            .for_each(|(transition, level)| members.entry(level).or_default().push(transition));
        let rising: Vec<_> = members.into_values().collect();
        rising.windows(2).for_each(|pair| self.priority(pair[1].clone(), pair[0].clone()));
    }

    /// Repeated arcs add up, and of repeated guards the strictest stays. A weight of 0 is no arc, except on an
    /// inhibitor, which then never lets its transition fire.
    pub fn build(self) -> Result<Net, BuildError> {
        let Self { name, places, mut transitions, final_marking, unmodelled, mut priorities, ranked_names } = self;
        if let Some(place) = places.iter().position(|place| place.tokens < 0) {
            return Err(BuildError::Negative(Node::Place(place)));
        }
        if final_marking.as_ref().is_some_and(|end| end.len() != places.len() || end.iter().any(|&count| count < 0)) {
            return Err(BuildError::FinalMarking);
        }
        let mut consumers = vec![Vec::new(); places.len()];
        let mut producers = consumers.clone();
        let mut flows = Vec::with_capacity(transitions.len());
        for (id, transition) in transitions.iter_mut().enumerate() {
            normalise(id, transition, places.len())?;
            let flow = flow(transition).ok_or(BuildError::Overflow(id))?;
            flow.pre.iter().for_each(|arc| consumers[arc.place].push((id, arc.weight)));
            flow.post.iter().for_each(|arc| producers[arc.place].push((id, arc.weight)));
            flows.push(flow);
        }
        let in_place = transitions.iter().map(|transition| &transition.name).take(ranked_names.len()).eq(&ranked_names);
        if !in_place || unmodelled != Some(Unmodelled::Priorities) {
            priorities.clear();
        }
        let ranking = Ranking::new(priorities, transitions.len())?;
        let has_inhibitors = transitions.iter().any(|transition| !transition.inhibitors.is_empty());
        let initial = places.iter().map(|place| place.tokens).collect();
        Ok(Net {
            name,
            places: places.into(),
            transitions: transitions.into(),
            final_marking,
            unmodelled,
            ranking,
            has_inhibitors,
            initial,
            flows: flows.into(),
            consumers: consumers.into(),
            producers: producers.into(),
        })
    }
}

impl From<&Net> for NetBuilder {
    fn from(net: &Net) -> Self {
        Self {
            name: net.name.clone(),
            places: net.places.to_vec(),
            transitions: net.transitions.to_vec(),
            final_marking: net.final_marking.clone(),
            unmodelled: net.unmodelled,
            priorities: net.priorities().to_vec(),
            ranked_names: match net.priorities() {
                [] => Vec::new(),
                _ => net.transitions.iter().map(|transition| transition.name.clone()).collect(),
            },
        }
    }
}

fn normalise(id: TransitionId, transition: &mut Transition, places: usize) -> Result<(), BuildError> {
    let tidy = |arcs: &mut Vec<Arc>, join: fn(Tokens, Tokens) -> Option<Tokens>, least: Tokens| {
        arcs.sort_unstable();
        let mut merged: Vec<Arc> = Vec::with_capacity(arcs.len());
        for &arc in arcs.iter() {
            match merged.last_mut() {
                _ if arc.place >= places => return Err(BuildError::NoSuchPlace(id)),
                _ if arc.weight < 0 => return Err(BuildError::Negative(Node::Transition(id))),
                _ if arc.weight < least => {}
                Some(last) if last.place == arc.place => {
                    last.weight = join(last.weight, arc.weight).ok_or(BuildError::Overflow(id))?;
                }
                _ => merged.push(arc),
            }
        }
        *arcs = merged;
        Ok(())
    };
    tidy(&mut transition.inputs, Tokens::checked_add, 1)?;
    tidy(&mut transition.outputs, Tokens::checked_add, 1)?;
    tidy(&mut transition.tests, |a, b| Some(a.max(b)), 1)?;
    tidy(&mut transition.inhibitors, |a, b| Some(a.min(b)), 0)
}

fn flow(transition: &Transition) -> Option<Flow> {
    let mut weights = BTreeMap::<PlaceId, [Tokens; 3]>::new();
    for (kind, arcs) in [&transition.inputs, &transition.outputs, &transition.tests].into_iter().enumerate() {
        arcs.iter().for_each(|arc| weights.entry(arc.place).or_default()[kind] = arc.weight);
    }
    let (mut pre, mut post, mut effect) = (Vec::new(), Vec::new(), Vec::new());
    for (place, [input, output, test]) in weights {
        let (needed, change) = (input.max(test), output - input);
        for (arcs, weight) in [(&mut pre, needed), (&mut post, needed.checked_add(change)?), (&mut effect, change)] {
            if weight != 0 {
                arcs.push(Arc { place, weight });
            }
        }
    }
    Some(Flow { pre, post, effect })
}
