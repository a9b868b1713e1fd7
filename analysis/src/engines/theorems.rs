//! The structural verdicts, and the theorems of Hujsa, Berthomieu, Dal Zilio and Le Botlan for nets with a single
//! shared place.
//!
//! **Decides** structurally bounded, conservative and consistent on any net; live on H1S-WMG≤ and choice-free nets, and
//! often on HAC nets; and reversible on nearly all live H1S nets.
//!
//! **Sound** because a theorem takes its premises as a type that only a check of the net can make. The checker
//! confirms every vector, siphon and sequence. "Live" rests on an integer program with no solution, each leaf of which
//! is closed by a checked Farkas vector.
//!
//! **Costs** a few linear or integer programs of the net's size, whatever its number of tokens.

use crate::board::Board;
use crate::budget::Budget;
use crate::query::Property::*;
use crate::query::Stop;
use crate::structure::{Class, programs};
use crate::theorems::{self, H1s};

pub(crate) fn structure(board: &Board, budget: &Budget) -> Result<(), Stop> {
    for property in [StructurallyBounded, Conservative, Consistent] {
        if board.wants(property)
            && let Some(finding) = programs::decide(&board.net, property, budget)?
        {
            board.decide(property, finding);
        }
    }
    Ok(())
}

/// Whether a theorem decides liveness both ways on this net.
pub(crate) fn are_complete(board: &Board) -> bool {
    !board.net.has_inhibitors()
        && (board.classes.contains(Class::H1sWmgLe) || board.classes.contains(Class::ChoiceFree))
}

pub(crate) fn liveness(board: &Board, budget: &Budget) -> Result<(), Stop> {
    if board.wants(Live)
        && let Some(finding) = theorems::liveness(&board.net, &board.classes, budget)?
    {
        board.decide(Live, finding);
    }
    Ok(())
}

pub(crate) fn reversibility(board: &Board, budget: &Budget) -> Result<(), Stop> {
    let Some(liveness) = board.known().verdicts.get(&Live).filter(|finding| finding.value).cloned() else {
        return Ok(());
    };
    if board.wants(Reversible)
        && let Ok(class) =
            H1s::new(&board.net, &board.classes).and_then(|class| theorems::Live::new(class, &liveness.into()))
        && let Some(finding) = theorems::reversibility(class, &board.classes, budget)?
    {
        board.decide(Reversible, finding);
    }
    Ok(())
}
