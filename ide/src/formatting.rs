//! Formatting a whole text.

use petrel_syntax::{Code, Edit, Span};

use crate::model::Model;
use crate::positions::{Encoding, Positions};

/// The edit that formats the text, if it needs one. The error tells the user why it is left as it is.
pub fn format(model: &Model) -> Result<Option<Edit>, String> {
    match petrel_syntax::format(&model.text, model.document.format) {
        Ok(formatted) => Ok(changed_lines(&model.text, &formatted)),
        Err(problem) if problem.code == Code::Unsupported && problem.span == Span::default() => {
            Err(format!("Not formatted: {problem}"))
        }
        Err(problem) => {
            let line = Positions::new(&model.text, Encoding::Utf8).position(problem.span.start).line + 1;
            Err(format!("Not formatted, because of the error on line {line}: {problem}"))
        }
    }
}

/// One edit from the first line that changes to the last, so that the cursor and marks elsewhere stay.
pub(crate) fn changed_lines(old: &str, new: &str) -> Option<Edit> {
    let same = |(old, new): (&str, &str)| (old == new).then_some(old.len());
    let head: usize = old.split_inclusive('\n').zip(new.split_inclusive('\n')).map_while(same).sum();
    let from_the_end = old[head..].split_inclusive('\n').rev().zip(new[head..].split_inclusive('\n').rev());
    let tail: usize = from_the_end.map_while(same).sum();
    let edit = Edit { span: Span::new(head, old.len() - tail), text: new[head..new.len() - tail].to_owned() };
    (old != new).then_some(edit)
}
