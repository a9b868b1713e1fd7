//! What the threads that read and analyse are given.

use petrel_analysis::Limits;

/// The readers recurse as deep as their limit on nesting, and decision diagrams as deep as they are high.
pub(crate) const STACK_BYTES: usize = 16 << 20;

/// The default limits, for work on a thread with that much stack.
pub(crate) fn limits() -> Limits {
    let mut limits = Limits::default();
    limits.stack = STACK_BYTES / 2;
    limits
}
