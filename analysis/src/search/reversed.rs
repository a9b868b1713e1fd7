use petrel_net::{Net, NetBuilder};

use crate::Stop;
use crate::structure::weight_on;

/// The net whose runs are those of this one, backward.
pub(crate) fn reversed(net: &Net) -> Result<Net, Stop> {
    let mut builder = NetBuilder::from(net);
    for (id, transition) in builder.transitions.iter_mut().enumerate() {
        (transition.inputs, transition.outputs, transition.tests) =
            (net.post(id).to_vec(), net.pre(id).to_vec(), Vec::new());
        for guard in &mut transition.inhibitors {
            let change = weight_on(net.effect(id), guard.place).unwrap_or(0);
            guard.weight = guard.weight.checked_add(change).ok_or(Stop::Overflow)?.max(0);
        }
    }
    builder.build().map_err(|_| Stop::Overflow)
}
