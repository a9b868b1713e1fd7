//! What can be asked of a net, and how it is answered. These are plain values, and nothing here does any analysis.

mod answer;
mod counts;
mod evidence;
mod fault;
mod integer;
mod method;
mod named;
mod question;
mod unknown;
mod witness;

pub(crate) use self::named::named;
pub(crate) use answer::Finding;
pub use answer::{Amount, Answer, Quantity, Verdict};
pub(crate) use counts::Figure;
pub use counts::StateCounts;
pub use evidence::{Blame, Evidence, Flaw, Invariant};
pub use fault::Fault;
pub use integer::Integer;
pub use method::Method;
pub use question::{Property, Question};
pub(crate) use question::{as_condition, at_least, enabled};
pub use unknown::{Stop, Unknown};
pub use witness::Witness;
