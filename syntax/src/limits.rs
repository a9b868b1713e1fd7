//! What a file may hold. Past one of these, reading stops with [`Code::Limit`](crate::Code::Limit).

use crate::{Problem, Span};

/// The size of a file, with the files that it imports.
pub const FILE_BYTES: usize = 64 << 20;
/// Places and transitions together.
pub const NODES: usize = 300_000;
/// Arcs as written, guards and the terms of claims.
pub const ARCS: usize = 2_000_000;
/// The files that a text imports, itself or through others.
pub const IMPORTS: usize = 1000;
/// Parts, inner ones included.
pub const PARTS: usize = 300_000;
/// Blocks, brackets, parts, imports, temporal operators or PNML pages, one inside the other.
pub const NESTING: usize = 64;
/// The levels of a formula, with each `let` written out.
pub const FORMULA_DEPTH: usize = 256;
/// The turns of all loops and sums together, empty ones included.
pub const LOOP_TURNS: usize = 5_000_000;
/// Statements, names and operations evaluated, over all turns.
pub const OPERATIONS: usize = 20_000_000;
/// The length of one name.
pub const NAME_BYTES: usize = 4096;
/// The length of the names of all nodes together.
pub const ALL_NAMES_BYTES: usize = 64 << 20;
/// Names, numbers, signs and comments in a `.petri` or Tina text.
pub const WORDS: usize = 6_000_000;
/// Tags and attributes in a PNML file, and also elements and texts.
pub const XML_PARTS: usize = 6_000_000;
/// Attributes of one XML element.
pub const XML_ATTRIBUTES: usize = 256;
/// Claims after `expect` and questions after `ask`, over all turns.
pub const CLAIMS: usize = 100_000;
/// The basic sorts in one product, and in the variables of one transition of a coloured net.
pub(crate) const COLOUR_PARTS: usize = 64;
/// The levels of a term in a coloured net. A chain of `add`, of `and` or of `or` is one level.
pub const TERM_DEPTH: usize = 128;
/// Bindings that are considered while a coloured net is unfolded.
pub(crate) const BINDINGS: usize = 1_000_000;
/// Values tried and operators evaluated while a coloured net is unfolded.
pub(crate) const UNFOLDING_STEPS: usize = 100_000_000;
/// Problems reported for one file. One more says that there are others.
pub const PROBLEMS: usize = 100;
/// Places and transitions in an SVG or TikZ picture.
pub const PICTURE_NODES: usize = 500;
/// Arcs in an SVG or TikZ picture.
pub const PICTURE_ARCS: usize = 2000;

pub(crate) fn check_size(nodes: usize, arcs: usize, span: Span) -> Result<(), Problem> {
    if nodes > NODES {
        Err(Problem::limit(span, NODES, "places and transitions"))
    } else if arcs > ARCS {
        Err(Problem::limit(span, ARCS, "arcs and terms of claims"))
    } else {
        Ok(())
    }
}
