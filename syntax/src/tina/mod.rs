//! Tina's textual `.net` format.

mod cursor;
mod lexer;
mod reader;
mod style;

pub(crate) use self::lexer::{spell, unbrace};
pub(crate) use self::reader::{Ranking, apply_priorities, read};
pub(crate) use self::style::{lines, tokens};
use crate::{Format, Problem, foreign};

/// Every error counts, since the rest of its declaration is not read.
pub(crate) fn check_syntax(text: &str) -> Result<(), Problem> {
    let mut draft = read(text);
    foreign::refuse_if_foreign(text, Format::Tina, &mut draft);
    draft.problems.check(|_| true)
}
