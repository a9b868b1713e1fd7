use std::collections::BTreeMap;
use std::fmt;

use crate::priority::Ranking;
use crate::rows::RowsBuilder;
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
        let mut flows = [(); 3].map(|()| RowsBuilder::new());
        for (id, transition) in transitions.iter_mut().enumerate() {
            normalise(id, transition, places.len())?;
            add_flow(transition, &mut flows).ok_or(BuildError::Overflow(id))?;
        }
        let [pre, post, effect] = flows.map(RowsBuilder::finish);
        let [consumers, producers] =
            [&pre, &post].map(|arcs| arcs.transposed(places.len(), |id, arc| (arc.place, (id, arc.weight))));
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
            pre,
            post,
            effect,
            consumers,
            producers,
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
        let mut kept = 0;
        for position in 0..arcs.len() {
            let arc = arcs[position];
            match arcs[..kept].last_mut() {
                _ if arc.place >= places => return Err(BuildError::NoSuchPlace(id)),
                _ if arc.weight < 0 => return Err(BuildError::Negative(Node::Transition(id))),
                _ if arc.weight < least => {}
                Some(last) if last.place == arc.place => {
                    last.weight = join(last.weight, arc.weight).ok_or(BuildError::Overflow(id))?;
                }
                _ => {
                    arcs[kept] = arc;
                    kept += 1;
                }
            }
        }
        arcs.truncate(kept);
        Ok(())
    };
    tidy(&mut transition.inputs, Tokens::checked_add, 1)?;
    tidy(&mut transition.outputs, Tokens::checked_add, 1)?;
    tidy(&mut transition.tests, |a, b| Some(a.max(b)), 1)?;
    tidy(&mut transition.inhibitors, |a, b| Some(a.min(b)), 0)
}

/// Adds a row each to the pre-sets, the post-sets and the effects. The transition's arcs are sorted.
fn add_flow(transition: &Transition, flows: &mut [RowsBuilder<Arc>; 3]) -> Option<()> {
    let mut lists = [&transition.inputs[..], &transition.outputs, &transition.tests];
    while let Some(place) = lists.iter().filter_map(|arcs| Some(arcs.first()?.place)).min() {
        let [input, output, test] = lists.each_mut().map(|arcs| match arcs.split_first() {
            Some((first, rest)) if first.place == place => {
                *arcs = rest;
                first.weight
            }
            _ => 0,
        });
        let (needed, change) = (input.max(test), output - input);
        for (rows, weight) in flows.iter_mut().zip([needed, needed.checked_add(change)?, change]) {
            if weight != 0 {
                rows.push(Arc { place, weight });
            }
        }
    }
    flows.iter_mut().for_each(RowsBuilder::end_row);
    Some(())
}
