//! The names of the classes, and why a net is outside one.

use petrel_analysis::{Breach, Class};
use petrel_net::{Net, PlaceId};

use super::{count, name, number, place, places, transition, transitions};

pub fn class_name(class: Class) -> &'static str {
    match class {
        Class::ChoiceFree => "choice-free",
        Class::WmgLe => "WMG≤",
        Class::Wmg => "WMG",
        Class::MarkedGraph => "marked graph",
        Class::StateMachine => "state machine",
        Class::FreeChoice => "free-choice",
        Class::AsymmetricChoice => "asymmetric-choice",
        Class::Hfc => "HFC",
        Class::Hac => "HAC",
        Class::H1s => "H1S",
        Class::H1sWmgLe => "H1S-WMG≤",
        Class::Workflow => "workflow net",
        _ => class.name(),
    }
}

/// Why a net is not in a class, as a clause: "GetK and GetK2 share Cabins, but only GetK needs Entered".
pub fn breach(net: &Net, breach: &Breach) -> String {
    let (p, t) = (|id: &PlaceId| place(net, *id), |id: &usize| transition(net, *id));
    let consumers = |place: PlaceId| net.consumers(place).iter().map(|arc| arc.0).collect::<Vec<_>>();
    match breach {
        Breach::Weighted { place, transition, weight } => {
            format!("an arc between {} and {} has weight {}", p(place), t(transition), number(weight))
        }
        Breach::UnequalWeights { place, transitions: [first, second] } => {
            let needs = |id| net.consumers(*place).iter().find(|arc| arc.0 == id).map_or(0, |arc| arc.1);
            let (one, other) = (count(needs(*first), "token"), number(needs(*second)));
            format!("{} needs {one} from {}, but {} needs {other}", t(first), p(place), t(second))
        }
        Breach::Shared { places: shared } => match shared[..] {
            [only] => format!("{} is shared by {}", p(&only), transitions(net, &consumers(only))),
            _ => format!("{} places are shared: {}", number(shared.len()), places(net, shared)),
        },
        Breach::Producers { place } => match net.producers(*place) {
            [] => format!("nothing puts tokens in {}", p(place)),
            all => {
                let producers: Vec<_> = all.iter().map(|arc| arc.0).collect();
                format!("{} has several producers: {}", p(place), transitions(net, &producers))
            }
        },
        Breach::NoConsumer { place } => format!("nothing takes tokens from {}", p(place)),
        Breach::NotOneToOne { transition } => {
            let (inputs, outputs) = (net.pre(*transition).len(), net.post(*transition).len());
            format!("{} has {} and {}", t(transition), count(inputs, "input"), count(outputs, "output"))
        }
        Breach::NotFree { shared, extra, both, other } => {
            format!("{0} and {1} share {2}, but only {0} needs {3}", t(both), t(other), p(shared), p(extra))
        }
        Breach::Confusion { places: [first, second], both, others: [one, other] } => format!(
            "{0} needs both {1} and {2}, while {3} needs {1} without {2}, and {4} needs {2} without {1}",
            t(both),
            p(first),
            p(second),
            t(one),
            t(other)
        ),
        Breach::Sources { places: all } if all.is_empty() => "there is no source: every place has a producer".into(),
        Breach::Sources { places: all } => format!("there are several source places: {}", places(net, all)),
        Breach::Sinks { places: all } if all.is_empty() => "there is no sink: no place only receives tokens".into(),
        Breach::Sinks { places: all } => format!("there are several sink places: {}", places(net, all)),
        Breach::OffPath { node } => format!("{} is on no path from the source to the sink", name(net, *node)),
        Breach::Marked { place } => format!(
            "{} starts with {}, but a workflow starts from one token in its source",
            p(place),
            count(net.initial_marking()[*place], "token")
        ),
        _ => "its arcs do not fit the definition".to_owned(),
    }
}
