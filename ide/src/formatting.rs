use petrel_syntax::{Edit, Problem, Span};

use crate::model::Model;

/// One edit from the first line that changes to the last, so that the cursor and marks elsewhere stay.
pub fn format(model: &Model) -> Result<Option<Edit>, Problem> {
    let (old, new) = (&model.text, petrel_syntax::format(&model.text, model.document.format)?);
    let same = |(old, new): (&str, &str)| (old == new).then_some(old.len());
    let head: usize = old.split_inclusive('\n').zip(new.split_inclusive('\n')).map_while(same).sum();
    let from_the_end = old[head..].split_inclusive('\n').rev().zip(new[head..].split_inclusive('\n').rev());
    let tail: usize = from_the_end.map_while(same).sum();
    let edit = Edit { span: Span::new(head, old.len() - tail), text: new[head..new.len() - tail].to_owned() };
    Ok((*old != new).then_some(edit))
}
