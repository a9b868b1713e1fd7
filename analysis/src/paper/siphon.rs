use petrel_net::{Net, Sequence};

use crate::budget::Budget;
use crate::structure::Closed;
use crate::{Stop, Witness};

/// The evidence that the net is not live, where `sequence` fires and ends with a deadlocked siphon.
pub(super) fn blame(net: &Net, sequence: Sequence, budget: &Budget) -> Result<Option<Witness>, Stop> {
    let marking = super::firing::replay(net, net.initial_marking(), &sequence)?;
    let Some(siphon) = Closed::deadlocked(net, &marking, budget)?.minimal(|_| true, budget)? else { return Ok(None) };
    let place = siphon.iter().copied().min_by_key(|&place| {
        std::cmp::Reverse((net.consumers(place).len(), net.initial_marking()[place] - marking[place]))
    });
    let transition = place.map(|place| net.consumers(place)[0].0);
    Ok(Some(Witness { transition, place, siphon: Some(siphon), ..Witness::after(sequence) }))
}
