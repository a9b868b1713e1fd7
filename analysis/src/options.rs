use std::sync::Arc;

use petrel_net::{Condition, Net};

use crate::{Limits, Property, Report};

/// What to decide, and with what means.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    pub limits: Limits,
    /// The analysis ends when these are decided: all of them by default.
    pub properties: Vec<Property>,
    /// For each of these, decide whether a reachable marking meets it. "Always c" fails iff `c.negated()` is reached.
    pub goals: Vec<Condition>,
    /// Whether to list the minimal siphons too, and to search a small net for details that no verdict needs.
    pub siphons: bool,
    /// Whether to shorten witnesses for people to read.
    pub shorten: bool,
    /// How many engines run at once: one for each core by default. With one, and no time limit, runs repeat exactly.
    pub threads: usize,
    /// An earlier version of the net with its report, whose evidence is tried first. Nodes are matched by name.
    pub earlier: Option<(Arc<Net>, Arc<Report>)>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            limits: Limits::default(),
            properties: Property::ALL.to_vec(),
            goals: Vec::new(),
            siphons: true,
            shorten: true,
            threads: std::thread::available_parallelism().map_or(1, usize::from),
            earlier: None,
        }
    }
}

impl Options {
    /// Asks for the values of these properties alone.
    pub fn only(properties: &[Property], limits: &Limits) -> Self {
        Self {
            limits: limits.clone(),
            properties: properties.to_vec(),
            siphons: false,
            shorten: false,
            ..Self::default()
        }
    }
}
