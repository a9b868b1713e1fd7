//! Work on claims that falls short of an answer. The engines for claims share it, and find it again after a restart.

use petrel_net::{Formula, TransitionId};

use crate::query::Method;

#[derive(Clone, Default)]
pub(crate) struct Notes {
    /// Goes up with each change that can make a claim smaller.
    pub version: u64,
    /// Formulas that hold at no point of any fair run.
    pub never: Vec<Formula>,
    /// Whether every run is known to end in a deadlock.
    pub terminates: bool,
    pub claims: Vec<ClaimNotes>,
}

#[derive(Clone, Default)]
pub(crate) struct ClaimNotes {
    /// What is left to decide at the initial marking, once some part of the claim has been.
    pub rest: Option<Formula>,
    /// Whether a run has settled a part already, so that a run for another part does not tell the whole story.
    pub has_partial_run: bool,
    /// How many searches on the fly have been made for it.
    pub attempts: u64,
    pub unfinished: Option<Unfinished>,
}

/// An answer that waits for its witness to be continued into a fair loop.
#[derive(Clone)]
pub(crate) struct Unfinished {
    pub value: bool,
    pub method: Method,
    pub stem: Vec<TransitionId>,
}
