//! Tina's textual `.net` format.

mod cursor;
mod foreign;
mod lexer;
mod reader;

pub(crate) use reader::read;
