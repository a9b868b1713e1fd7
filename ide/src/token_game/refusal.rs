//! Why a transition does not fire.

use petrel_net::{FiringError, Net, PlaceId, Tokens, TransitionId};

use crate::wording;

pub(super) struct Refusal {
    pub message: String,
    /// The places that hold too few tokens, or too many.
    pub places: Vec<PlaceId>,
}

pub(super) fn explain(net: &Net, marking: &[Tokens], transition: TransitionId, error: FiringError) -> Refusal {
    let name = wording::transition(net, transition);
    match error {
        FiringError::Overflow(place) => Refusal {
            message: format!("{} would hold more than 2^63 - 1 tokens", wording::place(net, place)),
            places: vec![place],
        },
        FiringError::Outranked(_) => {
            let outranks = |&other: &TransitionId| {
                let mut both = vec![other, transition];
                net.drop_outranked(&mut both);
                both == [other]
            };
            let higher: Vec<_> = net.enabled_with_priorities(marking).into_iter().filter(outranks).collect();
            let verb = if higher.len() == 1 { "has" } else { "have" };
            Refusal {
                message: format!("{name} must wait: {} {verb} priority", wording::transitions(net, &higher)),
                places: Vec::new(),
            }
        }
        _ => disabled(net, marking, transition),
    }
}

fn disabled(net: &Net, marking: &[Tokens], transition: TransitionId) -> Refusal {
    let short = net.pre(transition).iter().filter(|arc| marking[arc.place] < arc.weight);
    let (empty, low): (Vec<_>, Vec<_>) = short.partition(|arc| arc.weight == 1);
    let full = net.inhibitors(transition).iter().filter(|arc| marking[arc.place] >= arc.weight);

    let mut places: Vec<PlaceId> = empty.iter().map(|arc: &&petrel_net::Arc| arc.place).collect();
    let mut reasons = Vec::new();
    if !places.is_empty() {
        reasons.push(format!(
            "{} {} empty",
            wording::places(net, &places),
            if places.len() == 1 { "is" } else { "are" }
        ));
    }
    for arc in low {
        let (has, needs) = (wording::number(marking[arc.place]), wording::number(arc.weight));
        reasons.push(format!("{} has {has} of the {needs} tokens that it needs", wording::place(net, arc.place)));
        places.push(arc.place);
    }
    for arc in full {
        let wanted = if arc.weight == 1 {
            "be empty".to_owned()
        } else {
            format!("have fewer than {}", wording::number(arc.weight))
        };
        reasons.push(format!(
            "{} has {} but must {wanted}",
            wording::place(net, arc.place),
            wording::count(marking[arc.place], "token")
        ));
        places.push(arc.place);
    }
    Refusal {
        message: format!("{} is not enabled: {}", wording::transition(net, transition), wording::list(reasons)),
        places,
    }
}
