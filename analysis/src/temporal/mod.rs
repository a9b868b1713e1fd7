//! Tools for claims about runs. They know nets, formulas and fairness, and nothing of the board.
//!
//! A formula becomes a [`Term`], which [`Facts`] make smaller. What is left is a Boolean combination of `some_run`
//! terms, and each of those asks whether an automaton accepts a fair run. [`Listed`] answers that on the whole
//! graph, and an [`Explorer`] on the fly.

mod atom;
mod automaton;
mod chooser;
mod components;
mod convert;
mod explorer;
mod graph;
mod groups;
mod leverage;
mod listed;
mod position;
mod product;
mod pumps;
mod run;
mod shorten;
mod simplify;
mod style;
mod tableau;
mod terms;
#[cfg(test)]
mod tests;
mod trail;

pub(crate) use self::atom::Atom;
pub(crate) use self::automaton::Automata;
pub(crate) use self::components::Components;
pub(crate) use self::explorer::{Attempt, Explorer};
pub(crate) use self::graph::Graph;
pub(crate) use self::listed::Listed;
pub(crate) use self::position::{Firing, Position, transition_of};
pub(crate) use self::run::{Outcome, Run, Tail};
pub(crate) use self::shorten::shorten;
pub(crate) use self::simplify::Facts;
pub(crate) use self::terms::{Shape, Term, Terms};
