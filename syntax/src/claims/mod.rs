//! What is claimed and asked of a net, from all the texts that say so.
//!
//! Readers only collect it, in a [`Stated`]. It becomes formulas once the net is built and every text is read, because
//! `final` stands for all the declared ends, wherever they are declared.

mod directory;
mod settle;
mod tree;

use petrel_net::Fairness;

pub(crate) use self::directory::{Directory, Naming};
pub(crate) use self::settle::settle;
pub(crate) use self::tree::{Operator, Relation, Tree, Wording, comparison, merged};
use crate::{Ask, Span};

/// A place in the net's own text, or in one of [`ReadOptions::claims`](crate::ReadOptions::claims).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Site {
    pub origin: Option<usize>,
    pub span: Span,
}

#[derive(Default)]
pub(crate) struct Stated {
    pub claims: Vec<StatedClaim>,
    pub asks: Vec<Ask>,
    pub fairness: Vec<Fairness>,
    pub ends: Vec<(Site, Tree)>,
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
