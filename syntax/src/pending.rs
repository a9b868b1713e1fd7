//! An entry point that refuses every input until its own module takes its place.
use crate::WriteError;
use petrel_net::{Net, Node};
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Picture {
    Dot,
    Svg,
    Tikz,
}

/// Draws a net, with some nodes lit. It fails where the net is too large to lay out.
pub fn draw(_net: &Net, _picture: Picture, _highlights: &[Node]) -> Result<String, WriteError> {
    Err(WriteError("not implemented".into()))
}
