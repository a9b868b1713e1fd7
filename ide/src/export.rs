//! Converting a buffer or a file from the editor, where no diagnostic may be in sight.

use petrel_analysis::Report;
use petrel_syntax::{Problem, Severity};

use super::preview;
use crate::convert::{Converted, Look, Target, convert};
use crate::model::Model;
use crate::positions::{Encoding, Positions};

const MOST_ERRORS: usize = 3;

/// A picture has the nodes to blame lit. The reader's warnings come first among the losses.
pub fn export(model: &Model, report: Option<&Report>, target: Target, look: Look) -> Result<Converted, String> {
    let positions = Positions::new(&model.text, Encoding::Utf8);
    let located = |problem: &Problem| format!("line {}: {problem}", positions.position(problem.span.start).line + 1);
    let problems =
        |severity| model.document.problems.iter().filter(move |found| found.severity == severity).map(located);
    let net = model.net().ok_or_else(|| problems(Severity::Error).take(MOST_ERRORS).collect::<Vec<_>>().join("; "))?;
    let lit = report.map_or_else(Vec::new, |report| preview::blamed(model, report));
    let mut converted = convert(model, net, target, Look { lit, ..look }).map_err(|error| error.to_string())?;
    converted.losses.splice(..0, problems(Severity::Warning));
    Ok(converted)
}
