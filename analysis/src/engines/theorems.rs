//! Puts the structural verdicts and the paper's theorems on a board.

use crate::Property::*;
use crate::board::Board;
use crate::budget::Budget;
use crate::{Class, Stop, linear, paper};

pub(crate) fn structure(board: &Board, budget: &Budget) -> Result<(), Stop> {
    let programs: [(_, fn(_, _) -> _); 3] = [
        (StructurallyBounded, linear::structurally_bounded),
        (Conservative, linear::conservative),
        (Consistent, linear::consistent),
    ];
    for (property, program) in programs {
        if board.wants(property)
            && let Some(finding) = program(&board.net, budget)?
        {
            board.decide(property, finding);
        }
    }
    Ok(())
}

pub(crate) fn are_complete(board: &Board) -> bool {
    !board.net.has_inhibitors()
        && (board.classes.contains(Class::H1sWmgLe) || board.classes.contains(Class::ChoiceFree))
}

pub(crate) fn liveness(board: &Board, budget: &Budget) -> Result<(), Stop> {
    if board.wants(Live)
        && let Some(finding) = paper::liveness(&board.net, &board.classes, budget)?
    {
        board.decide(Live, finding);
    }
    Ok(())
}

pub(crate) fn reversibility(board: &Board, budget: &Budget) -> Result<(), Stop> {
    if board.wants(Reversible)
        && board.value(Live) == Some(true)
        && let Some(finding) = paper::reversibility_of_live(&board.net, &board.classes, budget)?
    {
        board.decide(Reversible, finding);
    }
    Ok(())
}
