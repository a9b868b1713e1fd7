//! The theorems' premises as types. Their fields are private, so only the checks here can make them.

use petrel_net::{Net, PlaceId, TransitionId};

use super::Obstacle;
use crate::query::Verdict;
use crate::structure::{Class, Classes};

fn require(net: &Net, classes: &Classes, class: Class) -> Result<(), Obstacle> {
    require_plain(net)?;
    classes.breach(class).map_or(Ok(()), |breach| Err(Obstacle::Outside(class, breach.clone())))
}

/// No result of the paper holds with inhibitor arcs or priorities.
pub(super) fn require_plain(net: &Net) -> Result<(), Obstacle> {
    if net.has_inhibitors() {
        Err(Obstacle::Inhibitors)
    } else if net.unmodelled().is_some() {
        Err(Obstacle::Unmodelled)
    } else {
        Ok(())
    }
}

macro_rules! premise {
    ($(#[$doc:meta])* $type:ident: $class:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy)]
        pub(crate) struct $type<'net>(&'net Net);

        impl<'net> $type<'net> {
            pub fn new(net: &'net Net, classes: &Classes) -> Result<Self, Obstacle> {
                require(net, classes, Class::$class).map(|()| Self(net))
            }

            pub fn net(self) -> &'net Net {
                self.0
            }
        }
    };
}

premise! {
    /// Homogeneous and asymmetric choice.
    Hac: Hac
}
premise! {
    /// No place is shared.
    ChoiceFree: ChoiceFree
}
premise! {
    /// Homogeneous, with at most one shared place.
    H1s: H1s
}

/// A net of some class that is live from its initial marking.
#[derive(Clone, Copy)]
pub(crate) struct Live<Class>(Class);

impl<Class> Live<Class> {
    /// `liveness` is the verdict on whether this net is live.
    pub fn new(class: Class, liveness: &Verdict) -> Result<Self, Obstacle> {
        match liveness.value {
            Some(true) => Ok(Self(class)),
            Some(false) => Err(Obstacle::NotLive),
            None => Err(Obstacle::LivenessUnknown),
        }
    }

    pub fn class(self) -> Class {
        self.0
    }
}

/// H1S, and every place but the shared one has at most one producer.
#[derive(Clone, Copy)]
pub(crate) struct H1sWmg<'net> {
    net: &'net Net,
    shared: Option<PlaceId>,
}

impl<'net> H1sWmg<'net> {
    pub fn new(net: &'net Net, classes: &Classes) -> Result<Self, Obstacle> {
        require(net, classes, Class::H1sWmgLe).map(|()| Self { net, shared: classes.shared_places().first().copied() })
    }

    pub fn net(self) -> &'net Net {
        self.net
    }

    pub fn shared(self) -> Option<PlaceId> {
        self.shared
    }
}

/// An H1S-WMG≤ that is strongly connected with and without its shared place. Isolated places do not count.
#[derive(Clone, Copy)]
pub(crate) struct Connected<'net>(&'net Net);

impl<'net> Connected<'net> {
    pub fn new(class: H1sWmg<'net>) -> Result<Self, Obstacle> {
        let net = class.net();
        let closed = net.place_ids().all(|place| net.producers(place).is_empty() == net.consumers(place).is_empty());
        let connected = closed && !net.transitions().is_empty() && [true, false].iter().all(|&way| spans(class, way));
        if connected { Ok(Self(net)) } else { Err(Obstacle::NotStronglyConnected) }
    }

    pub fn net(self) -> &'net Net {
        self.0
    }
}

/// Whether paths from the first transition, or to it, join all the others without the shared place.
fn spans(class: H1sWmg, forwards: bool) -> bool {
    let net = class.net();
    let mut seen = vec![false; net.transitions().len()];
    let mut open: Vec<TransitionId> = vec![0];
    while let Some(transition) = open.pop() {
        if !std::mem::replace(&mut seen[transition], true) {
            let arcs = if forwards { net.post(transition) } else { net.pre(transition) };
            for place in arcs.iter().map(|arc| arc.place).filter(|&place| Some(place) != class.shared()) {
                open.extend(if forwards { net.consumers(place) } else { net.producers(place) }.iter().map(|arc| arc.0));
            }
        }
    }
    !seen.contains(&false)
}
