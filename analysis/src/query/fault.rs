use std::fmt;

use super::Method;

/// An error of Petrel's own that the analysis has caught. Whatever it may have touched is reported as unknown.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// What `method` found about `subject` contradicts what was known.
    Disagreement { subject: String, method: Method },
    /// The checker refused what `method` gave as a proof about `subject`.
    Refusal { subject: String, method: Method, why: &'static str },
    /// An engine panicked.
    Crash { engine: &'static str, message: String },
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Disagreement { subject, method } => {
                write!(f, "the method {} disagrees with an earlier answer about {subject}", method.name())
            }
            Self::Refusal { subject, method, why } => {
                write!(f, "the checker refused a proof about {subject} by the method {}: {why}", method.name())
            }
            Self::Crash { engine, message } => write!(f, "the engine {engine} failed: {message}"),
        }
    }
}
