//! Writing another initial marking, by a change to the constant where it comes from one.

use std::collections::BTreeMap;

use petrel_net::{Net, Node, PlaceId, Tokens};
use petrel_syntax::{Declaration, Edit, Format, Part, Span, Symbol, Value};

use super::numbers::{at_least_zero, literal, shifted};
use super::text::{Editor, in_families};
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
    steps(changes, &|place| wording::place(net, place))
}

fn steps(changes: &Changes, name: &dyn Fn(PlaceId) -> String) -> String {
    let step = |&(place, change): &(PlaceId, Tokens)| {
        let (tokens, place) = (wording::count(change.unsigned_abs(), "token"), name(place));
        if change > 0 { format!("add {tokens} to {place}") } else { format!("take {tokens} from {place}") }
    };
    wording::capitalised(&wording::list(changes.iter().map(step)))
}

/// One way to write a change of tokens.
#[derive(Clone, Copy)]
pub(super) struct Manner {
    /// Whether the last turn of `for i in 0..n` is called `n - 1`.
    names_the_last: bool,
    /// Whether a place of a part changes through an argument on its `part` line, and not in its module.
    by_argument: bool,
}

/// The ways to try, in turn.
pub(super) fn manners(model: &Model) -> impl Iterator<Item = Manner> {
    let by_argument = [true, false].into_iter().skip(usize::from(model.map().parts.is_empty()));
    by_argument.flat_map(|by_argument| [true, false].map(|names_the_last| Manner { names_the_last, by_argument }))
}

/// Edits that are meant to change these places and no others.
pub(super) fn exactly(model: &Model, net: &Net, changes: &Changes, manner: Manner) -> Option<Vec<Edit>> {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    changes.iter().for_each(|&change| groups.entry(model.map().places[change.0].declaration).or_default().push(change));
    if let Some(mut edits) = through_constants(model, net, changes) {
        edits.sort_by_key(|edit| edit.span);
        return Some(edits);
    }
    let mut editor = Editor::new(model);
    for changes in groups.values() {
        // Where no one constant serves all declarations, each may still have its own.
        if groups.len() > 1
            && let Some(edits) = through_constants(model, net, changes)
        {
            edits.into_iter().for_each(|edit| editor.replace(edit.span, edit.text));
            continue;
        }
        for &change in changes {
            match model.document.format {
                Format::Petri if manner.by_argument && in_argument(&mut editor, change).is_some() => {}
                Format::Petri => in_declaration(&mut editor, change)?,
                Format::Tina => in_tina(&mut editor, net, change),
                _ => in_pnml(&mut editor, net, change)?,
            }
        }
    }
    Some(editor.finish(manner.names_the_last))
}

/// The change of a constant that does at least as much to the first place, and to others what it must. It needs a proof
/// of its own. It comes with its title and the edited model.
pub(super) fn by_shared_constant(model: &Model, net: &Net, changes: &Changes) -> Option<(String, Vec<Edit>, Model)> {
    constants(model, changes).find_map(|(constant, span)| {
        let Some(Value::Number(old)) = constant.value else { return None };
        let step = step_for(model, net, span, changes[0])?;
        let edits = vec![shift(model, span, step)];
        let after = model.edited(&edits);
        let marking = marking_of(&after, net)?;
        let changed: Vec<_> = net.place_ids().filter(|&place| marking[place] != net.initial_marking()[place]).collect();
        let (new, places) = (wording::number(old.checked_add(step)?), in_families(model, net, &changed));
        let title = format!("Change {} from {} to {new}, for {places}", constant.name, wording::number(old));
        Some((title, edits, after))
    })
}

/// The constants that the first place's marking names, itself or through its part's arguments, each with the span of its value.
fn constants<'a>(model: &'a Model, changes: &Changes) -> impl Iterator<Item = (&'a Symbol, Span)> + use<'a> {
    let map = model.map();
    let mut named = map.declaration(Node::Place(changes[0].0)).constants.clone();
    for argument in arguments(model, changes[0].0).into_iter().flat_map(|(_, arguments)| arguments) {
        named.extend(
            map.occurrences.iter().filter(|found| argument.touches(found.span.start)).map(|found| found.symbol),
        );
    }
    (named.into_iter().map(|symbol| &map.symbols[symbol]))
        .filter(|symbol| symbol.value.is_some())
        .filter_map(|symbol| Some((symbol, map.declarations[symbol.declarations[0]].value?)))
}

/// The marking of an edited model, where it has no errors and nothing else has changed.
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
        let after = model.edited(&[shift(model, span, probe)]);
        Some((marking_of(&after, net)?[place] - net.initial_marking()[place]) * probe)
    });
    let slope = slope.filter(|&slope| slope != 0)?;
    Some(i64::try_from(change.unsigned_abs().div_ceil(slope.unsigned_abs())).ok()? * change.signum() * slope.signum())
}

/// A change to one constant, or to entries of one table, that has just the wanted effect.
fn through_constants(model: &Model, net: &Net, changes: &Changes) -> Option<Vec<Edit>> {
    let mut wanted = net.initial_marking().to_vec();
    changes.iter().for_each(|&(place, change)| wanted[place] += change);
    let mut candidates = constants(model, changes).filter_map(|(constant, span)| match constant.value.as_ref()? {
        Value::Number(_) => Some(vec![shift(model, span, step_for(model, net, span, changes[0])?)]),
        Value::Table(table) => changes.iter().map(|&change| in_table(model, net, span, table, change)).collect(),
    });
    candidates.find(|edits| marking_of(&model.edited(edits), net) == Some(&wanted))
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
    let of_part = model.map().part_of(Node::Place(change.0)).into_iter().flat_map(|part| &model.map().parts[part].turn);
    let turns = model.map().places[change.0].turn.iter().chain(of_part).filter_map(|turn| usize::try_from(turn.1).ok());
    let equal = (0..values.len()).filter(|&index| values[index] == net.initial_marking()[change.0]);
    let mut likely = turns.chain(equal).chain(0..values.len()).take(MOST_TRIED).filter_map(|index| entries.get(index));
    likely.find_map(|&span| Some(shift(model, span, step_for(model, net, span, change)?)))
}

/// The same change in the modules of the places, and so in all their parts. It comes with its title.
pub(super) fn in_every_part(model: &Model, net: &Net, changes: &Changes) -> Option<(String, Vec<Edit>, Model)> {
    let (mut editor, map) = (Editor::new(model), model.map());
    changes.iter().find_map(|change| map.part_of(Node::Place(change.0)))?;
    changes.iter().try_for_each(|&change| in_declaration(&mut editor, change))?;
    let edits = editor.finish(true);
    let after = model.edited(&edits);
    marking_of(&after, net)?;
    let within_its_part = |place: PlaceId| {
        let prefix = map.part_of(Node::Place(place)).map_or(0, |part| map.parts[part].name.len() + 1);
        wording::short(map.places[place].name.get(prefix..).unwrap_or_default())
    };
    let mut distinct = changes.to_vec();
    distinct.dedup_by_key(|change| within_its_part(change.0));
    Some((steps(&distinct, &within_its_part), edits, after))
}

/// An expression with so many more tokens. With other constants there may be fewer than are taken.
fn with_more(model: &Model, span: Span, change: Tokens) -> Edit {
    let Edit { text, .. } = shift(model, span, change);
    let may_be_negative = change < 0 && literal(&text).is_none();
    Edit { span, text: if may_be_negative { at_least_zero(&text) } else { text } }
}

fn in_declaration(editor: &mut Editor<'_>, (place, change): (PlaceId, Tokens)) -> Option<()> {
    let (model, node) = (editor.model, Node::Place(place));
    let Declaration { value, span, imported: None, .. } = *model.map().declaration(node) else { return None };
    let added = Edit { span: Span::at(span.end), text: format!(" = {change}") };
    editor.replace_for(node, value.map_or(added, |value| with_more(model, value, change)));
    Some(())
}

/// The place's part, and its arguments for the parameters that the place's marking names.
fn arguments(model: &Model, place: PlaceId) -> Option<(&Part, Vec<Span>)> {
    let (map, node) = (model.map(), Node::Place(place));
    let (part, declaration) = (&map.parts[map.part_of(node)?], map.declaration(node));
    let named = [&declaration.constants[..], &declaration.as_written(&model.text).1.constants].concat();
    let pairs = map.modules[part.module].parameters.iter().zip(&part.arguments);
    Some((part, pairs.filter(|pair| named.contains(pair.0)).map(|pair| *pair.1).collect()))
}

fn in_argument(editor: &mut Editor<'_>, (place, change): (PlaceId, Tokens)) -> Option<()> {
    let model = editor.model;
    let (part, arguments) = arguments(model, place)?;
    let edit = with_more(model, *arguments.first()?, change);
    editor.replace_in(model.map().declarations[part.declaration].statement, &part.turn, edit);
    Some(())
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
