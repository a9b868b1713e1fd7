//! The runs that searches find.

use petrel_net::TransitionId;

/// What follows the stem of a run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Tail {
    /// Any fair way to go on will do.
    Open,
    /// These firings for ever, which return to the marking after the stem. There are none at a deadlock.
    Loop(Vec<TransitionId>),
    /// These firings for ever, which leave more tokens each time.
    Pump(Vec<TransitionId>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Run {
    pub stem: Vec<TransitionId>,
    pub tail: Tail,
}

impl Run {
    pub fn open(stem: Vec<TransitionId>) -> Self {
        Self { stem, tail: Tail::Open }
    }

    /// The firings that repeat.
    pub fn turn(&self) -> &[TransitionId] {
        if let Tail::Loop(turn) | Tail::Pump(turn) = &self.tail { turn } else { &[] }
    }

    pub fn after(mut self, mut prefix: Vec<TransitionId>) -> Self {
        prefix.append(&mut self.stem);
        Self { stem: prefix, ..self }
    }
}

/// Whether some fair run meets a path formula.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Found(Run),
    NoRun,
    /// The search left something out, and found no run in the rest.
    Undecided,
}
