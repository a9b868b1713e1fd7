//! Exact linear and integer programming, and the verdicts that are one linear program each.

mod branch;
mod farkas;
mod float;
mod form;
mod lattice;
mod maximise;
mod program;
mod simplex;
mod structural;
mod tableau;
#[cfg(test)]
mod tests;
mod trail;

use petrel_net::{Net, Tokens, TransitionId};

pub(crate) use branch::Search;
pub(crate) use form::{added_up, common_divisor, gcd};
pub(crate) use maximise::Optimum;
pub(crate) use program::{Bound, Program};
pub(crate) use simplex::{Side, Simplex, Tag};
pub(crate) use structural::{Homogeneous, conservative, consistent, proves, structurally_bounded, whole_multiple};

/// An unknown or a row, numbered in the order in which they were added.
pub(crate) type Var = usize;

/// Each place's row of the incidence matrix, without its zeros.
pub(crate) fn incidence_rows(net: &Net) -> Vec<Vec<(TransitionId, Tokens)>> {
    let mut rows = vec![Vec::new(); net.places().len()];
    for transition in net.transition_ids() {
        net.effect(transition).iter().for_each(|arc| rows[arc.place].push((transition, arc.weight)));
    }
    rows
}
