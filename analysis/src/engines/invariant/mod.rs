//! Engines that reason about a superset of the reachable markings. What holds on all of it holds in the net, however
//! many tokens there are. A marking of the superset may be unreachable, so it refutes nothing until a run gets there.

pub(crate) mod descent;
pub(crate) mod maxima;
pub(crate) mod pairs;
pub(crate) mod recurrence;
pub(crate) mod siphons;
pub(crate) mod state_equation;
