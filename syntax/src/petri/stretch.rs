//! What stays the same in a text while one of its constants rises.

use petrel_net::{Net, Tokens};

use super::evaluate::Evaluated;
use crate::{Code, Document, Format, Problem, ReadOptions, Severity, Value};

/// The values of a constant, from a given one up to `last`, for which a text surely reads alike.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stretch {
    pub last: i64,
    /// The net at the first value, or the first error there. Then the text has an error at each of the values.
    pub net: Result<Net, Problem>,
    /// The tokens that each place gains from one value to the next. Nothing else changes in the net.
    pub slope: Vec<Tokens>,
}

/// Reads a `.petri` text with a top-level constant set to `first`, and proves how far the result carries. Errors in
/// claims count. Where the constant does more than set tokens linearly, the stretch is that one value.
pub fn stretch(text: &str, options: &ReadOptions, constant: &str, first: i64) -> Stretch {
    let options = options.clone().with(constant, Value::Number(first));
    let (draft, Evaluated { slopes, horizon, .. }) = super::run(text, &options, Some(constant), &mut |_| {});
    let Document { net, problems, map, .. } = draft.finish(Format::Petri);
    let Some(net) = net else {
        let error = problems.into_iter().find(|problem| problem.severity == Severity::Error);
        let error = error.unwrap_or_else(|| Problem::error(Code::Syntax, map.header, "the text gives no net"));
        let last = first.saturating_add_unsigned(horizon.same_error.unwrap_or(0));
        return Stretch { last, net: Err(error), slope: Vec::new() };
    };
    let mut slope = vec![0; net.places().len()];
    slopes.into_iter().for_each(|(place, gain)| slope[place] = gain);
    Stretch { last: first.saturating_add_unsigned(horizon.same_net), net: Ok(net), slope }
}
