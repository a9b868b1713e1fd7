use std::collections::BTreeMap;
use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};

use petrel_net::Tokens;

use crate::board::Board;
use crate::query::{Answer, Fault, Property, Verdict};
use crate::structure::{Classes, PlaceSets};

/// All that an analysis has found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    pub classes: Classes,
    pub siphons: PlaceSets,
    /// Each of [`Options::properties`](super::Options::properties) that applies: `Sound` is there for workflow nets
    /// only, and `CanFinish` where good ends are declared.
    pub verdicts: BTreeMap<Property, Verdict>,
    /// Whether each of [`Options::goals`](super::Options::goals) can be reached, with the sequence that does it.
    pub goals: Vec<Verdict>,
    /// One for each of [`Options::questions`](super::Options::questions).
    pub answers: Vec<Answer>,
    /// For each place, a number of tokens that it never exceeds, where the analysis came across one.
    pub bounds: Vec<Option<Tokens>>,
    /// For each transition, whether it is live, where that is known.
    pub live: Vec<Option<bool>>,
    /// For each transition, whether it can fire at all, where that is known.
    pub can_fire: Vec<Option<bool>>,
    /// Errors of Petrel's own. It is empty unless Petrel has a bug.
    pub faults: Vec<Fault>,
    /// False in the reports that come while the analysis goes on.
    pub done: bool,
    pub(super) memory: Memory,
}

/// What a later analysis of the same net can take over. It is no part of what a report says, so all are equal.
#[derive(Clone)]
pub(super) struct Memory {
    pub board: Board,
    pub is_polished: bool,
    /// Whether the list of siphons is as long as it gets.
    pub has_siphons: bool,
}

impl PartialEq for Memory {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Memory {}

impl fmt::Debug for Memory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("..")
    }
}

// The board is behind locks, and a fault on it is noticed before anything is taken over.
impl UnwindSafe for Memory {}
impl RefUnwindSafe for Memory {}

impl Report {
    pub fn value(&self, property: Property) -> Option<bool> {
        self.verdicts.get(&property)?.value
    }
}
