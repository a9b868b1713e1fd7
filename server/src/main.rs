#[cfg(test)]
mod cli;
mod diagnostics;
mod model;
mod wording;

fn main() {}
