use std::sync::{Arc, OnceLock};

use petrel_net::{Condition, Fairness, Net};

use super::Report;
use crate::budget::Limits;
use crate::query::{Property, Question};

/// What to decide, and with what means.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    pub limits: Limits,
    /// The analysis ends when these are decided: all of them by default.
    pub properties: Vec<Property>,
    /// For each of these, decide whether a reachable marking meets it. "Always c" fails iff `c.negated()` is reached.
    pub goals: Vec<Condition>,
    /// Any other questions. Each has its answer at the same position in [`Report::answers`].
    pub questions: Vec<Question>,
    /// Which runs count for the formulas among the questions. Properties, goals and numbers do not depend on it.
    pub fairness: Vec<Fairness>,
    /// The markings that are good ends, where any are declared.
    pub ends: Option<Condition>,
    /// Whether to list the minimal siphons too, and to search a small net for details that no verdict needs.
    pub siphons: bool,
    /// Whether to shorten witnesses for people to read.
    pub shorten: bool,
    /// How many engines run at once: one for each core by default, and never more than [`Limits::threads`]. With one,
    /// no thread is spawned, and every run that ends before its time gives the same report.
    pub threads: usize,
    /// An earlier version of the net with its report, whose evidence is tried first. Nodes are matched by name.
    /// Where the net is the very same, all answers and lemmas carry over, and only new questions are worked on.
    pub earlier: Option<(Arc<Net>, Arc<Report>)>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            limits: Limits::default(),
            properties: Property::ALL.to_vec(),
            goals: Vec::new(),
            questions: Vec::new(),
            fairness: Vec::new(),
            ends: None,
            siphons: true,
            shorten: true,
            threads: cores(),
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

/// The system is asked once, since that reads several files.
fn cores() -> usize {
    static CORES: OnceLock<usize> = OnceLock::new();
    *CORES.get_or_init(|| std::thread::available_parallelism().map_or(1, usize::from))
}
