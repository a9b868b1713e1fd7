use std::collections::BTreeMap;

use petrel_net::Tokens;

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
}

impl Report {
    pub fn value(&self, property: Property) -> Option<bool> {
        self.verdicts.get(&property)?.value
    }
}
