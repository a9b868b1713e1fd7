//! Files in; diagnostics, hovers, fixes and games out. The command line and the language server are shells around it.
//!
//! **The Rust API of this crate is internal to Petrel**, and changes with any release.
//!
//! Each of the editor's features has a module, which takes byte offsets and returns plain data. [`workspace`] holds the
//! open files and says which slow work is due. There is no IO, clock or thread here, and `clippy.toml` keeps it so.

pub mod advice;
pub mod boxes;
pub mod claim_choice;
pub mod completion;
pub mod convert;
mod counterexample;
pub mod deadline;
pub mod diagnostics;
pub mod edits;
pub mod ends;
pub mod export;
mod fairness;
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
mod parts;
pub mod positions;
pub mod preview;
pub mod quick_fixes;
pub mod reach;
pub mod reasons;
pub mod repair;
pub mod runs;
mod sinks;
pub mod states;
mod story;
pub mod structure;
pub mod summary;
pub mod sweep;
pub mod symbols;
pub mod thresholds;
pub mod token_game;
pub mod trace;
pub mod witnesses;
pub mod wording;
pub mod workspace;

pub use self::structure::Known;

/// Clippy fails on an expectation that is not met, and so on a `clippy.toml` that has stopped working.
#[cfg(clippy)]
const _: fn() = || {
    #[expect(clippy::disallowed_types)]
    let _ = std::time::Instant::now();
    #[expect(clippy::disallowed_methods)]
    let _ = (std::fs::read(""), std::thread::spawn(|| {}));
    #[expect(clippy::disallowed_macros)]
    {
        println!();
    }
};
