//! "Take me back": by the paper's algorithms where they apply, and else by a search.

use petrel_analysis::Limits;
use petrel_net::{Net, Sequence};

use super::run::firing_part;
use crate::reach::reach;
use crate::wording;

/// The steps from the marking after `fired` to the initial one, and what to tell the user.
pub(super) fn find(net: &Net, fired: &Sequence, limits: &Limits) -> (Option<Sequence>, String) {
    let Some(here) = net.replay(net.initial_marking(), fired).ok().filter(|here| here != net.initial_marking()) else {
        return (None, "This is the initial marking".to_owned());
    };
    let found = |way: Sequence, how: &str| {
        if firing_part(net, &here, &way).len() < way.len() {
            return (None, "No way back was found that the priorities allow".to_owned());
        }
        let message = format!("A way back in {}, {how}", wording::count(way.len(), "step"));
        (Some(way), message)
    };
    let mut limits = limits.clone();
    limits.time = limits.time.map(|time| time / 2);
    if let Ok(way) = petrel_analysis::way_back(net, fired, &limits) {
        return found(way, "built from a T-sequence by the algorithms of Hujsa et al.");
    }
    let verdict = reach(&net.with_marking(&here), net.initial_marking(), &limits);
    let grounds = wording::grounds(&verdict);
    match (verdict.value, verdict.witness.sequence) {
        (Some(true), Some(way)) => found(way, &grounds),
        (Some(false), _) => (None, format!("There is no way back from here, as {grounds}")),
        _ => (None, format!("No way back was found: {grounds}")),
    }
}
