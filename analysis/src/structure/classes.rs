//! The structural classes. They see a test arc as a self-loop, and do not see inhibitor arcs.

use petrel_net::{Net, Node, PlaceId, Tokens, TransitionId};
use rustc_hash::FxHashSet;

use crate::query::named;

named! {
    /// A structural class of nets.
    Class {
        Ordinary = "ordinary",
        Homogeneous = "homogeneous",
        ChoiceFree = "choice_free",
        WmgLe = "wmg_le",
        Wmg = "wmg",
        MarkedGraph = "marked_graph",
        StateMachine = "state_machine",
        FreeChoice = "free_choice",
        AsymmetricChoice = "asymmetric_choice",
        Hfc = "hfc",
        Hac = "hac",
        H1s = "h1s",
        H1sWmgLe = "h1s_wmg_le",
        Workflow = "workflow",
    }
}

/// The nodes that keep a net out of a class.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Breach {
    /// An arc between the two has a weight above 1.
    Weighted {
        place: PlaceId,
        transition: TransitionId,
        weight: Tokens,
    },
    /// The two transitions need different amounts from the place.
    UnequalWeights {
        place: PlaceId,
        transitions: [TransitionId; 2],
    },
    /// More places are shared than the class allows.
    Shared {
        places: Vec<PlaceId>,
    },
    /// The place has too many producers, or none.
    Producers {
        place: PlaceId,
    },
    NoConsumer {
        place: PlaceId,
    },
    /// The transition does not have exactly one input and one output.
    NotOneToOne {
        transition: TransitionId,
    },
    /// `both` and `other` share the place `shared`, but only `both` needs `extra`.
    NotFree {
        shared: PlaceId,
        extra: PlaceId,
        both: TransitionId,
        other: TransitionId,
    },
    /// `both` needs the two places, and each place also has the consumer at its position, which does not need the other.
    Confusion {
        places: [PlaceId; 2],
        both: TransitionId,
        others: [TransitionId; 2],
    },
    /// There is not exactly one place without producers: these are all of them.
    Sources {
        places: Vec<PlaceId>,
    },
    /// There is not exactly one other place without consumers: these are all of them.
    Sinks {
        places: Vec<PlaceId>,
    },
    /// The node is on no path from the source to the sink.
    OffPath {
        node: Node,
    },
    /// The place holds a token that is not the one token of the source.
    Marked {
        place: PlaceId,
    },
}

/// Which classes a net is in, and why it is not in the others.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Classes {
    breaches: Vec<Option<Breach>>,
    shared: Vec<PlaceId>,
    ends: Option<(PlaceId, PlaceId)>,
}

impl Classes {
    pub fn of(net: &Net) -> Self {
        let shared: Vec<_> = net.place_ids().filter(|&place| net.consumers(place).len() > 1).collect();
        let more_shared_than = |most| (shared.len() > most).then(|| Breach::Shared { places: shared.clone() });
        let (weighted, unequal) = (weighted(net), unequal_weights(net));
        let (choice, second_choice) = (more_shared_than(0), more_shared_than(1));
        let joined = net.place_ids().find(|&p| net.consumers(p).len() <= 1 && net.producers(p).len() > 1);
        let joined = joined.map(|place| Breach::Producers { place });
        let open = net.place_ids().find_map(|place| match (net.producers(place), net.consumers(place)) {
            ([], _) => Some(Breach::Producers { place }),
            (_, []) => Some(Breach::NoConsumer { place }),
            _ => None,
        });
        let branching = net.transition_ids().find(|&t| net.pre(t).len() != 1 || net.post(t).len() != 1);
        let branching = branching.map(|transition| Breach::NotOneToOne { transition });
        let (not_free, confusion) = conflicts(net);
        let ends = workflow_ends(net);
        let no_workflow = ends.clone().err();
        let causes = |class| match class {
            Class::Ordinary => vec![&weighted],
            Class::Homogeneous => vec![&unequal],
            Class::ChoiceFree => vec![&choice],
            Class::WmgLe => vec![&choice, &joined],
            Class::Wmg => vec![&choice, &joined, &open],
            Class::MarkedGraph => vec![&choice, &joined, &open, &weighted],
            Class::StateMachine => vec![&branching, &weighted],
            Class::FreeChoice => vec![&not_free],
            Class::AsymmetricChoice => vec![&confusion],
            Class::Hfc => vec![&unequal, &not_free],
            Class::Hac => vec![&unequal, &confusion],
            Class::H1s => vec![&second_choice, &unequal],
            Class::H1sWmgLe => vec![&second_choice, &unequal, &joined],
            Class::Workflow => vec![&no_workflow],
        };
        let breaches = Class::ALL.iter().map(|&class| causes(class).into_iter().find_map(Clone::clone)).collect();
        Self { breaches, shared, ends: ends.ok() }
    }

    pub fn contains(&self, class: Class) -> bool {
        self.breach(class).is_none()
    }

    pub fn breach(&self, class: Class) -> Option<&Breach> {
        self.breaches[class as usize].as_ref()
    }

    /// The places with several consumers.
    pub fn shared_places(&self) -> &[PlaceId] {
        &self.shared
    }

    /// The source and the sink of a workflow net.
    pub fn workflow_ends(&self) -> Option<(PlaceId, PlaceId)> {
        self.ends
    }
}

fn weighted(net: &Net) -> Option<Breach> {
    net.transition_ids().find_map(|transition| {
        let arc = net.pre(transition).iter().chain(net.post(transition)).find(|arc| arc.weight > 1)?;
        Some(Breach::Weighted { place: arc.place, transition, weight: arc.weight })
    })
}

fn unequal_weights(net: &Net) -> Option<Breach> {
    net.place_ids().find_map(|place| {
        let pair = net.consumers(place).windows(2).find(|pair| pair[0].1 != pair[1].1)?;
        Some(Breach::UnequalWeights { place, transitions: [pair[0].0, pair[1].0] })
    })
}

/// The first breaches of free choice and of asymmetric choice. The consumer sets of a transition's inputs form a chain
/// iff each lies in the next larger one, so only neighbours are compared, and each pair once.
fn conflicts(net: &Net) -> (Option<Breach>, Option<Breach>) {
    let only_of = |place: PlaceId, other: PlaceId| {
        let mut consumers = net.consumers(place).iter().map(|&(transition, _)| transition);
        consumers.find(|transition| net.consumers(other).binary_search_by_key(transition, |arc| arc.0).is_err())
    };
    let mut not_free = None;
    let mut compared = FxHashSet::default();
    for both in net.transition_ids() {
        let mut inputs: Vec<_> = net.pre(both).iter().map(|arc| arc.place).collect();
        inputs.sort_by_key(|&place| net.consumers(place).len());
        for (&extra, &shared) in inputs.iter().zip(inputs.iter().skip(1)) {
            if !compared.insert((extra, shared)) {
                continue;
            }
            let Some(other) = only_of(shared, extra) else { continue };
            not_free.get_or_insert(Breach::NotFree { shared, extra, both, other });
            if let Some(third) = only_of(extra, shared) {
                return (not_free, Some(Breach::Confusion { places: [shared, extra], both, others: [other, third] }));
            }
        }
    }
    (not_free, None)
}

fn workflow_ends(net: &Net) -> Result<(PlaceId, PlaceId), Breach> {
    let sources: Vec<_> = net.place_ids().filter(|&place| net.producers(place).is_empty()).collect();
    let [source] = sources[..] else { return Err(Breach::Sources { places: sources }) };
    let sinks: Vec<_> = net.place_ids().filter(|&place| place != source && net.consumers(place).is_empty()).collect();
    let [sink] = sinks[..] else { return Err(Breach::Sinks { places: sinks }) };
    let off_path = unreached(net, source, Net::consumers, Net::post);
    if let Some(node) = off_path.or_else(|| unreached(net, sink, Net::producers, Net::pre)) {
        return Err(Breach::OffPath { node });
    }
    match net.place_ids().find(|&place| net.initial_marking()[place] > Tokens::from(place == source)) {
        Some(place) => Err(Breach::Marked { place }),
        None => Ok((source, sink)),
    }
}

fn unreached(
    net: &Net,
    start: PlaceId,
    transitions_of: fn(&Net, PlaceId) -> &[(TransitionId, Tokens)],
    places_of: fn(&Net, TransitionId) -> &[petrel_net::Arc],
) -> Option<Node> {
    let (mut places, mut transitions) = (vec![false; net.places().len()], vec![false; net.transitions().len()]);
    let mut open = vec![start];
    while let Some(place) = open.pop() {
        if !std::mem::replace(&mut places[place], true) {
            for &(transition, _) in transitions_of(net, place) {
                if !std::mem::replace(&mut transitions[transition], true) {
                    open.extend(places_of(net, transition).iter().map(|arc| arc.place));
                }
            }
        }
    }
    let missed = |seen: &[bool]| seen.iter().position(|&seen| !seen);
    missed(&transitions).map(Node::Transition).or(missed(&places).map(Node::Place))
}
