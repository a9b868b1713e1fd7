//! The last resort for PNML, which is written by tools and not by hand: the whole file is written anew.

use petrel_analysis::NewPlace;
use petrel_net::{Condition, Marking, Net, Tokens};
use petrel_syntax::draw::{LayoutOptions, lay_out};
use petrel_syntax::{Edit, Format, ReadOptions, Span, Written, read, write_document};

use crate::model::Model;

/// The edit that replaces the file by one for `repaired`, whose last places are the `new` ones. The ids, labels,
/// ends and positions stay.
pub(super) fn written_anew(model: &Model, repaired: &Net, new: &[NewPlace]) -> Option<Edit> {
    if model.document.format != Format::Pnml {
        return None;
    }
    // The model's own document also has the ends that added claims declare, and those do not belong in the file.
    let mut document = read(&model.text, Format::Pnml, &ReadOptions::default());
    let old_places = document.map.places.len();
    for place in &repaired.places()[old_places..] {
        let mut source = document.map.places.first()?.clone();
        (source.name, source.tokens) = (place.name.clone(), Some(place.tokens));
        (source.id, source.position) = (None, None);
        document.map.places.push(source);
    }
    if let Some(ends) = &document.ends {
        let extended = |end| Some(Condition::exactly(&with_new_places(marking_of(end, old_places)?, new)?));
        document.ends = Some(Condition::Any(alternatives(ends).iter().map(extended).collect::<Option<_>>()?));
    }
    document.net = Some(repaired.clone());

    // Without a layout, the writer would put the nodes of a file that has no positions on a plain grid.
    let mut options = LayoutOptions::default();
    options.map = Some(&document.map);
    let has_positions = document.map.places.iter().any(|place| place.position.is_some());
    let layout = if has_positions { None } else { lay_out(repaired, &options).ok() };
    let Written { text, .. } = write_document(&document, Format::Pnml, layout.as_ref()).ok()?;
    Some(Edit { span: Span::new(0, model.text.len()), text })
}

fn alternatives(ends: &Condition) -> &[Condition] {
    if let Condition::Any(each) = ends { each } else { std::slice::from_ref(ends) }
}

/// The marking that [`Condition::exactly`] was given.
fn marking_of(end: &Condition, places: usize) -> Option<Marking> {
    let Condition::All(limits) = end else { return None };
    let mut marking = vec![0; places];
    for limit in limits {
        if let Condition::AtMost { terms, bound } = limit
            && let [(place, 1)] = terms[..]
        {
            marking[place] = Tokens::try_from(*bound).ok()?;
        }
    }
    (Condition::exactly(&marking) == *end).then_some(marking)
}

/// A new place holds what is left of its limit. An end that it forbids stays in the file, and is never reached.
fn with_new_places(mut marking: Marking, new: &[NewPlace]) -> Option<Marking> {
    for NewPlace { constraint, .. } in new {
        let mut left = i128::from(constraint.at_most);
        for &(place, weight) in &constraint.weights {
            left = left.checked_sub(i128::from(weight) * i128::from(marking[place]))?;
        }
        marking.push(Tokens::try_from(left.max(0)).ok()?);
    }
    Some(marking)
}
