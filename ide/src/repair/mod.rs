//! Repairs as edits to a text. Each edited text is read again, and must give the very net that was proved.

mod places;
#[cfg(test)]
mod tests;
mod text;
mod tokens;

use std::cell::LazyCell;
use std::collections::HashSet;

use petrel_analysis::{Limits, Property, Repair as Change, analyse, is_repair};
use petrel_net::{Arc, Net, Node, PlaceId, Tokens};
use petrel_syntax::{Edit, Format, ReadOptions, Span, write};

pub use self::text::edited;
use self::text::{Draft, read_again};
use crate::deadline::Deadline;
use crate::model::Model;

/// Edits that are proved to give a property.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Repair {
    pub title: String,
    /// In the order of the text.
    pub edits: Vec<Edit>,
    /// The claims that were met, and fail after the edits.
    pub breaks: Vec<String>,
}

impl Repair {
    pub fn text(&self, model: &Model) -> String {
        edited(&model.text, &self.edits)
    }
}

/// The repairs for a net that lacks one of [`REPAIRABLE`](petrel_analysis::REPAIRABLE), best first.
pub fn repairs(model: &Model, property: Property, limits: &Limits) -> Vec<Repair> {
    let Some(net) = model.net() else { return Vec::new() };
    let deadline = Deadline::start(limits);
    let met_before = LazyCell::new(|| claims_that_are(true, model, &deadline.percent(30)));
    // An edited model takes as much memory as the user's, so each is judged at once and dropped.
    let judged = |(draft, after): (Draft, Model)| {
        let mut breaks = claims_that_are(false, &after, &deadline.percent(30));
        drop(after);
        breaks.retain(|claim| met_before.contains(claim));
        (draft, breaks)
    };
    let mut ranked = Vec::new();
    for change in petrel_analysis::repairs(net, property, &deadline.percent(70)) {
        if limits.cancel.is_cancelled() || (deadline.is_over() && !ranked.is_empty()) {
            break;
        }
        let names = places::names(model, net, &change);
        let Some(proved) = change.apply(net, |position| names[position].clone()) else { continue };
        let (title, ways) = match &change {
            Change::Tokens(changes) => {
                (tokens::title(net, changes), Vec::from_iter(tokens::exactly(model, net, changes)))
            }
            _ => (places::title(model, net, &change), places::ways(model, net, &change, &names)),
        };
        let ways = ways.into_iter().map(|draft| Draft { title: title.clone(), ..draft });
        let mut verified =
            ways.chain(rewritten(model, &proved, &title)).filter_map(|draft| checked(model, draft, &proved));
        ranked.extend(verified.next().map(judged));
        if let Change::Tokens(changes) = &change
            && let Some((draft, after)) = tokens::by_shared_constant(model, net, changes)
            && ranked.iter().all(|(other, _)| edited(&model.text, &other.edits) != after.text)
            && after.net().is_some_and(|changed| is_repair(net, changed, property, &deadline.percent(30)))
        {
            ranked.push(judged((draft, after)));
        }
    }
    ranked.sort_by_key(|(draft, breaks)| (breaks.len(), draft.is_roundabout));
    // Of repairs that differ only in the turn of a loop, one is enough.
    let mut seen = HashSet::new();
    ranked.retain(|(draft, _)| {
        seen.insert(draft.edits.iter().map(|edit| edit.span).collect::<Vec<_>>()) || !draft.is_roundabout
    });
    ranked.into_iter().map(|(draft, breaks)| Repair { title: draft.title, edits: draft.edits, breaks }).collect()
}

/// The edits that put more tokens in one place.
pub fn add_tokens(model: &Model, place: PlaceId, tokens: Tokens) -> Option<Vec<Edit>> {
    let (net, changes) = (model.net()?, vec![(place, tokens)]);
    let wanted = Change::Tokens(changes.clone()).apply(net, |_| String::new())?;
    checked(model, tokens::exactly(model, net, &changes)?, &wanted).map(|(draft, _)| draft.edits)
}

/// The draft with the edited model, if that has the wanted net.
fn checked(model: &Model, draft: Draft, wanted: &Net) -> Option<(Draft, Model)> {
    let after = read_again(model, &draft.edits)?;
    let is_right = outline(after.net()?) == outline(wanted);
    is_right.then_some((draft, after))
}

/// The same model with the values that were set from outside written into its text, where a repair can change them.
/// `None` where there are none.
pub fn with_settings_written(model: &Model) -> Option<Model> {
    let mut edits: Vec<Edit> = Vec::new();
    for (name, value) in model.read_options.set.iter().rev() {
        let span = model.map().constant(name).and_then(|symbol| model.map().declarations[symbol.declarations[0]].value);
        let unedited = span.filter(|span| edits.iter().all(|edit| edit.span != *span));
        edits.extend(unedited.map(|span| Edit { span, text: value.to_string() }));
    }
    (!edits.is_empty()).then(|| Model::read(edited(&model.text, &edits), model.document.format, ReadOptions::default()))
}

/// PNML is written by tools and not by hand, so there the last resort is to write it anew.
fn rewritten(model: &Model, net: &Net, title: &str) -> Option<Draft> {
    let text = (model.document.format == Format::Pnml).then(|| write(net, Format::Pnml).ok())??.text;
    let edits = vec![Edit { span: Span::new(0, model.text.len()), text }];
    Some(Draft { title: format!("{title}, in a new file without the layout"), edits, is_roundabout: false })
}

/// All that makes a net behave as it does, whatever the order of its nodes.
fn outline(net: &Net) -> impl Eq + '_ {
    fn sorted<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
        let mut items = Vec::from_iter(items);
        items.sort_unstable();
        items
    }
    let named = |arcs: &[Arc]| sorted(arcs.iter().map(|arc| (net.name_of(Node::Place(arc.place)), arc.weight)));
    let arcs = |id| [net.pre(id), net.post(id), net.inhibitors(id)].map(named);
    let places = sorted(net.places().iter().map(|place| (&place.name, place.tokens)));
    (places, sorted(net.transition_ids().map(|id| (net.name_of(Node::Transition(id)), arcs(id)))))
}

fn claims_that_are(value: bool, model: &Model, limits: &Limits) -> Vec<String> {
    let expectations = &model.document.expectations;
    let Some(net) = model.net().filter(|_| !expectations.is_empty()) else { return Vec::new() };
    let claimed = model.claimed_properties();
    let mut options = model.options(limits);
    (options.properties, options.siphons, options.shorten, options.threads) = (claimed, false, false, 1);
    let report = analyse(net, &options);
    let judgements = model.judgements(&report).into_iter().filter(|judgement| judgement.value == Some(value));
    judgements.map(|judgement| judgement.expectation.text.clone()).collect()
}
