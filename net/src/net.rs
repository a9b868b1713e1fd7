use std::ops::Range;
use std::sync::Arc as Shared;

use crate::priority::Ranking;
use crate::rows::Rows;

/// A number of tokens or an arc weight. It is signed so that an effect has the same type.
pub type Tokens = i64;
/// A place's position in [`Net::places`].
pub type PlaceId = usize;
/// A transition's position in [`Net::transitions`].
pub type TransitionId = usize;
/// The tokens of each place.
pub type Marking = Vec<Tokens>;

/// A place or a transition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Node {
    Place(PlaceId),
    Transition(TransitionId),
}

/// An arc as its transition sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Arc {
    pub place: PlaceId,
    pub weight: Tokens,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Place {
    pub name: String,
    pub tokens: Tokens,
}

/// A transition as its author wrote it. In a [`Net`], each list is sorted by place and names a place once.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Transition {
    pub name: String,
    pub inputs: Vec<Arc>,
    pub outputs: Vec<Arc>,
    /// Each place must hold at least the weight, and keeps it.
    pub tests: Vec<Arc>,
    /// Each place must hold less than the weight.
    pub inhibitors: Vec<Arc>,
}

impl Transition {
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    pub fn input(mut self, place: PlaceId, weight: Tokens) -> Self {
        self.inputs.push(Arc { place, weight });
        self
    }

    pub fn output(mut self, place: PlaceId, weight: Tokens) -> Self {
        self.outputs.push(Arc { place, weight });
        self
    }

    pub fn test(mut self, place: PlaceId, weight: Tokens) -> Self {
        self.tests.push(Arc { place, weight });
        self
    }

    pub fn inhibitor(mut self, place: PlaceId, weight: Tokens) -> Self {
        self.inhibitors.push(Arc { place, weight });
        self
    }
}

/// A feature of the source that changes behaviour and that the plain firing rule ignores.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Unmodelled {
    Priorities,
    Stopwatches,
}

/// An immutable net with its initial marking, made by a [`NetBuilder`](crate::NetBuilder). Clones share their arcs.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Net {
    pub(crate) name: String,
    pub(crate) places: Shared<[Place]>,
    pub(crate) transitions: Shared<[Transition]>,
    pub(crate) final_marking: Option<Marking>,
    pub(crate) unmodelled: Option<Unmodelled>,
    pub(crate) ranking: Ranking,
    pub(crate) has_inhibitors: bool,
    pub(crate) initial: Marking,
    pub(crate) pre: Rows<Arc>,
    pub(crate) post: Rows<Arc>,
    pub(crate) effect: Rows<Arc>,
    pub(crate) consumers: Rows<(TransitionId, Tokens)>,
    pub(crate) producers: Rows<(TransitionId, Tokens)>,
}

impl Net {
    pub fn name(&self) -> &str {
        &self.name
    }

    #[inline]
    pub fn places(&self) -> &[Place] {
        &self.places
    }

    #[inline]
    pub fn transitions(&self) -> &[Transition] {
        &self.transitions
    }

    #[inline]
    pub fn place_ids(&self) -> Range<PlaceId> {
        0..self.places.len()
    }

    #[inline]
    pub fn transition_ids(&self) -> Range<TransitionId> {
        0..self.transitions.len()
    }

    pub fn name_of(&self, node: Node) -> &str {
        match node {
            Node::Place(place) => &self.places[place].name,
            Node::Transition(transition) => &self.transitions[transition].name,
        }
    }

    #[inline]
    pub fn initial_marking(&self) -> &[Tokens] {
        &self.initial
    }

    /// The marking in which a workflow is to end, where the source states one.
    pub fn final_marking(&self) -> Option<&[Tokens]> {
        self.final_marking.as_deref()
    }

    /// Where this is set, the net's behaviour under the plain firing rule is not that of its source.
    pub fn unmodelled(&self) -> Option<Unmodelled> {
        self.unmodelled
    }

    /// What a transition needs. A test arc counts as a self-loop, up to the larger of the test and the input.
    #[inline]
    pub fn pre(&self, transition: TransitionId) -> &[Arc] {
        self.pre.row(transition)
    }

    /// What a transition leaves in place of [`pre`](Self::pre).
    #[inline]
    pub fn post(&self, transition: TransitionId) -> &[Arc] {
        self.post.row(transition)
    }

    /// A transition's column of the incidence matrix, without its zeros.
    #[inline]
    pub fn effect(&self, transition: TransitionId) -> &[Arc] {
        self.effect.row(transition)
    }

    #[inline]
    pub fn inhibitors(&self, transition: TransitionId) -> &[Arc] {
        &self.transitions[transition].inhibitors
    }

    /// The transitions with the place in their [`pre`](Self::pre), in order, and the weights.
    #[inline]
    pub fn consumers(&self, place: PlaceId) -> &[(TransitionId, Tokens)] {
        self.consumers.row(place)
    }

    /// The transitions with the place in their [`post`](Self::post), in order, and the weights.
    #[inline]
    pub fn producers(&self, place: PlaceId) -> &[(TransitionId, Tokens)] {
        self.producers.row(place)
    }

    pub fn has_inhibitors(&self) -> bool {
        self.has_inhibitors
    }

    /// The same net from another initial marking.
    ///
    /// # Panics
    /// If the marking has a negative count or the wrong length.
    pub fn with_marking(&self, marking: &[Tokens]) -> Net {
        assert!(marking.len() == self.places.len() && marking.iter().all(|&tokens| tokens >= 0), "not a marking");
        let mut net = self.clone();
        net.initial = marking.to_vec();
        for (place, &tokens) in Shared::make_mut(&mut net.places).iter_mut().zip(marking) {
            place.tokens = tokens;
        }
        net
    }
}
