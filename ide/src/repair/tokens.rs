//! Writing another initial marking, by a change to the constant where it comes from one.

use std::collections::BTreeMap;

use petrel_net::{Net, Node, PlaceId, Tokens};
use petrel_syntax::{Declaration, Edit, Format, Span, Symbol, Value};

use super::numbers::{at_least_zero, literal, shifted};
use super::text::{Editor, in_families, read_again};
use crate::model::Model;
use crate::wording;

type Changes = [(PlaceId, Tokens)];

/// "Add 1 token to Cabins", or "Raise the tokens of a to 4, b to 8 and c to 2".
pub(super) fn title(net: &Net, changes: &Changes) -> String {
    if changes.len() > 2 && changes.iter().all(|change| change.1 > 0) {
        let step = |&(place, change): &(PlaceId, Tokens)| {
            format!("{} to {}", wording::place(net, place), wording::number(net.initial_marking()[place] + change))
        };
        return format!("Raise the tokens of {}", wording::list(changes.iter().map(step)));
    }
    let step = |&(place, change): &(PlaceId, Tokens)| {
        let (tokens, place) = (wording::count(change.unsigned_abs(), "token"), wording::place(net, place));
        if change > 0 { format!("add {tokens} to {place}") } else { format!("take {tokens} from {place}") }
    };
    wording::capitalised(&wording::list(changes.iter().map(step)))
}

/// Edits that change these places and no others.
pub(super) fn exactly(model: &Model, net: &Net, changes: &Changes, names_the_last: bool) -> Option<Vec<Edit>> {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    changes.iter().for_each(|&change| groups.entry(model.map().places[change.0].declaration).or_default().push(change));
    let mut editor = Editor::new(model);
    if let Some(mut edits) = through_constants(model, net, changes) {
        edits.sort_by_key(|edit| edit.span);
        return Some(edits);
    }
    for changes in groups.values() {
        match (model.document.format, (groups.len() > 1).then(|| through_constants(model, net, changes)).flatten()) {
            (_, Some(edits)) => edits.into_iter().for_each(|edit| editor.replace(edit.span, edit.text)),
            (Format::Petri, None) => changes.iter().for_each(|&change| in_declaration(&mut editor, change)),
            (Format::Tina, None) => changes.iter().for_each(|&change| in_tina(&mut editor, net, change)),
            _ => changes.iter().try_for_each(|&change| in_pnml(&mut editor, net, change))?,
        }
    }
    Some(editor.finish(names_the_last))
}

/// The change of a constant that does at least as much to the first place, and to others what it must. It needs a proof
/// of its own. It comes with its title and the edited model.
pub(super) fn by_shared_constant(model: &Model, net: &Net, changes: &Changes) -> Option<(String, Vec<Edit>, Model)> {
    constants(model, changes).find_map(|(constant, span)| {
        let Some(Value::Number(old)) = constant.value else { return None };
        let step = step_for(model, net, span, changes[0])?;
        let edits = vec![shift(model, span, step)];
        let after = read_again(model, &edits)?;
        let marking = marking_of(&after, net)?;
        let changed: Vec<_> = net.place_ids().filter(|&place| marking[place] != net.initial_marking()[place]).collect();
        let (new, places) = (wording::number(old.checked_add(step)?), in_families(model, net, &changed));
        let title = format!("Change {} from {} to {new}, for {places}", constant.name, wording::number(old));
        Some((title, edits, after))
    })
}

/// The constants that the first place's marking names, each with the span of its value.
fn constants<'a>(model: &'a Model, changes: &Changes) -> impl Iterator<Item = (&'a Symbol, Span)> + use<'a> {
    let map = model.map();
    let symbols = map.declaration(Node::Place(changes[0].0)).constants.iter().map(|&symbol| &map.symbols[symbol]);
    symbols
        .filter(|symbol| symbol.value.is_some())
        .filter_map(|symbol| Some((symbol, map.declarations[symbol.declarations[0]].value?)))
}

/// The marking of an edited model, where nothing else has changed.
fn marking_of<'a>(after: &'a Model, net: &Net) -> Option<&'a [Tokens]> {
    let changed = after.net().filter(|changed| changed.places().len() == net.places().len())?;
    (changed.with_marking(net.initial_marking()) == *net).then(|| changed.initial_marking())
}

fn shift(model: &Model, span: Span, change: i64) -> Edit {
    Edit { span, text: shifted(&model.text[span.range()], change) }
}

/// By how much the expression at `span` must change, if the place follows it linearly.
fn step_for(model: &Model, net: &Net, span: Span, (place, change): (PlaceId, Tokens)) -> Option<i64> {
    let slope = [1, -1].into_iter().find_map(|probe| {
        let after = read_again(model, &[shift(model, span, probe)])?;
        Some((marking_of(&after, net)?[place] - net.initial_marking()[place]) * probe)
    });
    let slope = slope.filter(|&slope| slope != 0)?;
    Some(i64::try_from(change.unsigned_abs().div_ceil(slope.unsigned_abs())).ok()? * change.signum() * slope.signum())
}

/// A change to one constant, or to entries of one table, that has just the wanted effect.
fn through_constants(model: &Model, net: &Net, changes: &Changes) -> Option<Vec<Edit>> {
    let mut wanted = net.initial_marking().to_vec();
    changes.iter().for_each(|&(place, change)| wanted[place] += change);
    let candidates = constants(model, changes).filter_map(|(constant, span)| match constant.value.as_ref()? {
        Value::Number(_) => Some(vec![shift(model, span, step_for(model, net, span, changes[0])?)]),
        Value::Table(table) => changes.iter().map(|&change| in_table(model, net, span, table, change)).collect(),
    });
    candidates
        .into_iter()
        .find(|edits| read_again(model, edits).is_some_and(|after| marking_of(&after, net) == Some(&wanted)))
}

fn in_table(model: &Model, net: &Net, table: Span, values: &[i64], change: (PlaceId, Tokens)) -> Option<Edit> {
    const MOST_TRIED: usize = 16;
    let mut start = table.start + 1;
    let entry = |text: &str| {
        let first = start + text.len() - text.trim_start().len();
        start += text.len() + 1;
        Span::new(first, first + text.trim().len())
    };
    let entries: Vec<_> =
        model.text[table.range()].strip_prefix('[')?.strip_suffix(']')?.split(',').map(entry).collect();
    // The likeliest entries are those that the loop variables point to, and those that equal the marking.
    let turns = model.map().places[change.0].turn.iter().filter_map(|turn| usize::try_from(turn.1).ok());
    let equal = (0..values.len()).filter(|&index| values[index] == net.initial_marking()[change.0]);
    let mut likely = turns.chain(equal).chain(0..values.len()).take(MOST_TRIED).filter_map(|index| entries.get(index));
    likely.find_map(|&span| Some(shift(model, span, step_for(model, net, span, change)?)))
}

fn in_declaration(editor: &mut Editor<'_>, (place, change): (PlaceId, Tokens)) {
    let (model, node) = (editor.model, Node::Place(place));
    let Declaration { value, span, .. } = *model.map().declaration(node);
    let edit = match value {
        // With other constants there may be fewer tokens than are taken.
        Some(span) if change < 0 && literal(&model.text[span.range()]).is_none() => {
            Edit { span, text: at_least_zero(&shift(model, span, change).text) }
        }
        Some(span) => shift(model, span, change),
        None => Edit { span: Span::at(span.end), text: format!(" = {change}") },
    };
    editor.replace_for(node, edit);
}

/// Only the digits change, so that the dialect stays one that the file's own tool reads.
fn in_pnml(editor: &mut Editor<'_>, net: &Net, (place, change): (PlaceId, Tokens)) -> Option<()> {
    let (text, tokens) = (&editor.model.text, net.initial_marking()[place]);
    let (label, old) = (editor.model.map().declaration(Node::Place(place)).value?, tokens.to_string());
    let found = text[label.range()]
        .match_indices(&old)
        .map(|(at, _)| Span::new(label.start + at, label.start + at + old.len()));
    let stands_alone = |digits: &Span| {
        text[..digits.start].trim_end().ends_with(['>', ',']) && text[digits.end..].trim_start().starts_with('<')
    };
    editor.replace(found.into_iter().find(stands_alone)?, (tokens + change).to_string());
    Some(())
}

fn in_tina(editor: &mut Editor<'_>, net: &Net, (place, change): (PlaceId, Tokens)) {
    let model = editor.model;
    let Declaration { value, span, statement, .. } = *model.map().declaration(Node::Place(place));
    let tokens = net.initial_marking()[place] + change;
    match value {
        // Where a marking is repeated, this number is only a part of the tokens.
        Some(value) if model.text[value.range()].parse::<i64>().is_ok() => {
            editor.replace(value, shift(model, value, change).text)
        }
        Some(value) => editor.replace(value, tokens.to_string()),
        None if model.text[statement.start..span.start].trim() == "pl" && span.end == statement.end => {
            editor.replace(Span::at(span.end), format!(" ({tokens})"));
        }
        None => editor.state(format!("pl {} ({tokens})", editor.spell(&net.places()[place].name))),
    }
}
