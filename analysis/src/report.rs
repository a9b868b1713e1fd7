use std::collections::BTreeMap;

use petrel_net::{PlaceId, Tokens};

use crate::{Classes, Property, Verdict};

/// Minimal siphons or traps, each sorted. There can be exponentially many, so the list may stop short.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct PlaceSets {
    pub minimal: Vec<Vec<PlaceId>>,
    pub complete: bool,
}

/// All that an analysis has found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    pub classes: Classes,
    pub siphons: PlaceSets,
    /// Every property that was asked for and applies: `Sound` is there for workflow nets only.
    pub verdicts: BTreeMap<Property, Verdict>,
    /// Whether each of [`Options::goals`](crate::Options::goals) can be reached, with the sequence that does it.
    pub goals: Vec<Verdict>,
    /// For each place, a number of tokens that it never exceeds, where the analysis came across one.
    pub bounds: Vec<Option<Tokens>>,
    /// For each transition, whether it is live, where that is known.
    pub live: Vec<Option<bool>>,
    /// For each transition, whether it can fire at all, where that is known.
    pub can_fire: Vec<Option<bool>>,
    /// False in the reports that come while the analysis goes on.
    pub done: bool,
}

impl Report {
    pub fn value(&self, property: Property) -> Option<bool> {
        self.verdicts.get(&property)?.value
    }
}
