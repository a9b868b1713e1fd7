//! Tina's textual `.net` format.

mod cursor;
mod foreign;
mod lexer;
mod reader;
mod style;

pub(crate) use self::lexer::{spell, unbrace};
pub(crate) use self::reader::read;
pub(crate) use self::style::{lines, tokens};
use crate::Problem;

/// Every error counts, since the rest of its declaration is not read.
pub(crate) fn check_syntax(text: &str) -> Result<(), Problem> {
    read(text).problems.check(|_| true)
}
