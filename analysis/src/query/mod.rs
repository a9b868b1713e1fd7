//! What can be asked of a net, and how it is answered. These are plain values, and nothing here does any analysis.

mod answer;
mod counts;
mod evidence;
mod fact;
mod fault;
mod integer;
mod method;
mod named;
mod question;
mod runs;
mod unknown;
mod witness;

pub(crate) use self::named::named;
pub(crate) use answer::Finding;
pub use answer::{Amount, Answer, Quantity, Verdict};
pub(crate) use counts::Figure;
pub use counts::StateCounts;
pub use evidence::{Blame, Evidence, Flaw, Invariant};
pub use fact::{Ground, LinearFact};
pub use fault::Fault;
pub use integer::Integer;
pub use method::Method;
pub use question::{Property, Question};
pub(crate) use question::{as_condition, at_least, condition_fits, enabled, spelt_out_size};
pub(crate) use runs::{has_inner_quantifier, needs_whole_run, one_run_settles};
pub use unknown::{Stop, Unknown};
pub use witness::Witness;
