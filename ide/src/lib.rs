//! Files in; diagnostics, hovers, fixes and games out. The command line and the language server are shells around it.
//!
//! **The Rust API of this crate is internal to Petrel**, and changes with any release.
//!
//! Each of the editor's features has a module, which takes byte offsets and returns plain data.

pub mod completion;
pub mod convert;
pub mod diagnostics;
pub mod export;
pub mod folding;
pub mod formatting;
mod glossary;
pub mod highlighting;
pub mod hover;
pub mod inlay_hints;
pub mod lenses;
mod losses;
mod missing_places;
pub mod model;
pub mod navigation;
pub mod positions;
pub mod preview;
pub mod quick_fixes;
pub mod reach;
pub mod repair;
pub mod structure;
pub mod summary;
pub mod sweep;
pub mod symbols;
pub mod thresholds;
pub mod token_game;
pub mod witnesses;
pub mod wording;

use petrel_analysis::Report;

use self::structure::Structure;
use crate::model::Model;

/// A model, and what is known about its net so far.
#[derive(Clone, Copy)]
pub struct Known<'a> {
    pub model: &'a Model,
    pub report: Option<&'a Report>,
    pub structure: Option<&'a Structure>,
}
