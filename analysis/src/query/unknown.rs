use std::fmt;

use petrel_net::Unmodelled;

/// Why work ended without an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    Cancelled,
    Time,
    Work,
    Memory,
    Overflow,
    /// A claim waits for more things at once than its automaton can keep track of.
    Formula,
}

impl Stop {
    /// The stops at which one engine gives up, while the others go on.
    pub(crate) const SETBACKS: &[Self] = &[Self::Memory, Self::Overflow, Self::Formula];
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Cancelled => "the analysis was cancelled",
            Self::Time => "the time ran out",
            Self::Work => "the work budget ran out",
            Self::Memory => "the memory limit was reached",
            Self::Overflow => "a token count would pass 2^63 - 1",
            Self::Formula => "a claim waits for more than 64 things at once",
        })
    }
}

impl std::error::Error for Stop {}

/// Why a question has no answer. It displays as a clause that can follow "since".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unknown {
    /// The report was made while the analysis went on.
    Running,
    /// A limit ended the analysis. Some engine may have given up at another one `before` that.
    Stopped {
        stop: Stop,
        before: Option<Stop>,
    },
    /// The answer depends on something in the source that no engine honours.
    Unmodelled(Unmodelled),
    /// The linear program finds no structural bound, but inhibitor arcs may keep one.
    InhibitorsUnseen,
    /// The question does not apply to this net, as where it names a node that the net lacks.
    NotApplicable,
    /// Petrel has caught itself in an error, and withholds the answer. The report's faults say more.
    Internal,
    NoMethod,
}

impl fmt::Display for Unknown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Running => "the analysis is still running",
            Self::Stopped { stop, before: Some(before) } => return write!(f, "{before}, then {stop}"),
            Self::Stopped { stop, before: None } => return stop.fmt(f),
            Self::Unmodelled(Unmodelled::Priorities) => "the net has priorities, which the methods for this cannot see",
            Self::Unmodelled(_) => "the net has stopwatch arcs, which are not analysed",
            Self::InhibitorsUnseen => "the linear program finds no bound, but it cannot see the inhibitor arcs",
            Self::NotApplicable => "the question does not apply to this net",
            Self::Internal => "an engine failed, which is a bug in Petrel",
            Self::NoMethod => "no method decides this net",
        })
    }
}
