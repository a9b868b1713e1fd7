//! What is claimed and asked of a net, from all the texts that say so.
//!
//! Readers only collect it, in a [`Stated`]. It becomes formulas once the net is built and every text is read, because
//! `final` stands for all the declared ends, wherever they are declared.

mod directory;
mod settle;
mod tree;

use petrel_net::Fairness;
use rustc_hash::FxHashMap;

pub(crate) use self::directory::{Directory, Naming};
pub(crate) use self::settle::settle;
pub(crate) use self::tree::{Operator, Relation, Tree, Wording, comparison, merged};
use crate::{Ask, Location, Span};

/// A place in the net's own text, or in one of [`ReadOptions::claims`](crate::ReadOptions::claims).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Site {
    pub origin: Option<usize>,
    pub span: Span,
}

#[derive(Default)]
pub(crate) struct Stated {
    pub claims: Vec<StatedClaim>,
    /// For those of `claims` that stand in a module, by their positions.
    pub homes: FxHashMap<usize, Home>,
    pub asks: Vec<Ask>,
    pub fairness: Vec<Fairness>,
    pub ends: Vec<(Site, Tree)>,
}

/// The part that a claim is about, and the place of the claim if that is in an imported file.
pub(crate) struct Home {
    pub part: Option<usize>,
    pub imported: Option<Location>,
}

pub(crate) struct StatedClaim {
    pub site: Site,
    pub name: Option<String>,
    pub text: String,
    pub content: Content,
}

pub(crate) enum Content {
    Property {
        name: &'static str,
        value: bool,
    },
    Formula(Tree),
    /// A formula that stays one even where it is `always C`, so that a whole run is sought as its witness.
    AboutWholeRuns(Tree),
}
