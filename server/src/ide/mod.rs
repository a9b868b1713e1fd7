//! The editor's features, one to a module. Each takes byte offsets and returns plain data: none knows the protocol.

pub(crate) mod completion;
pub(crate) mod export;
pub(crate) mod folding;
pub(crate) mod formatting;
mod glossary;
pub(crate) mod highlighting;
pub(crate) mod hover;
pub(crate) mod inlay_hints;
pub(crate) mod lenses;
pub(crate) mod navigation;
pub(crate) mod preview;
pub(crate) mod quick_fixes;
pub(crate) mod structure;
pub(crate) mod symbols;
pub(crate) mod thresholds;
pub(crate) mod token_game;
pub(crate) mod witnesses;

use petrel_analysis::Report;

use self::structure::Structure;
use crate::model::Model;

/// A model, and what is known about its net so far.
#[derive(Clone, Copy)]
pub(crate) struct Known<'a> {
    pub model: &'a Model,
    pub report: Option<&'a Report>,
    pub structure: Option<&'a Structure>,
}
