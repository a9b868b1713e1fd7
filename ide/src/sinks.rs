//! A deadlock that looks like an end: the net has only run to its sinks, and nobody is left waiting.

use std::collections::BTreeMap;

use petrel_net::{Net, Node, PlaceId, Tokens};
use petrel_syntax::{Edit, Format};

use crate::edits::at_the_end;
use crate::model::Model;

/// A longer `final` line is better written by its author.
const MOST_TERMS: usize = 40;

/// A dead marking in which each place is a sink, is empty, or is a resource that has got all its tokens back.
pub(crate) struct Rest {
    pub marked_sinks: Vec<PlaceId>,
    /// The places that are no sinks, by the tokens that they hold.
    others: BTreeMap<Tokens, Vec<PlaceId>>,
}

impl Rest {
    pub fn at(net: &Net, marking: &[Tokens]) -> Option<Self> {
        let (sinks, others): (Vec<_>, Vec<_>) = net.place_ids().partition(|&place| net.consumers(place).is_empty());
        let start = net.initial_marking();
        let is_restored = |place: PlaceId| marking[place] == start[place] && !net.producers(place).is_empty();
        let has_drained = others.iter().any(|&place| start[place] > 0 && net.producers(place).is_empty());
        let marked_sinks: Vec<_> = sinks.into_iter().filter(|&place| marking[place] > start[place]).collect();
        let is_at_rest = others.iter().all(|&place| marking[place] == 0 || is_restored(place));
        // Tokens that vanish from a cycle are a leak, but a supply that is used up is an end.
        if !is_at_rest || marked_sinks.is_empty() && !has_drained {
            return None;
        }
        let mut rest = Self { marked_sinks, others: BTreeMap::new() };
        others.into_iter().for_each(|place| rest.others.entry(marking[place]).or_default().push(place));
        Some(rest)
    }

    /// A `final` line that says nothing of the sinks. So it covers every way to reach them, and no marking in which a
    /// token is stuck on the way.
    pub fn declaration(&self, model: &Model, marking: &[Tokens]) -> Option<(String, Edit)> {
        if model.document.format != Format::Petri {
            return None;
        }
        [true, false].into_iter().find_map(|in_families| {
            let line = self.line(model, in_families)?;
            let edit = at_the_end(&model.text, &line);
            let ends = model.edited(std::slice::from_ref(&edit)).document.ends?;
            ends.holds(marking)?.then_some((line, edit))
        })
    }

    /// With `in_families`, the places of a loop are written as a `sum` or an `all`.
    fn line(&self, model: &Model, in_families: bool) -> Option<String> {
        let (mut parts, mut length) = (Vec::new(), 0);
        for (&tokens, places) in &self.others {
            let mut declared = BTreeMap::<usize, Vec<PlaceId>>::new();
            places.iter().for_each(|&id| declared.entry(model.map().places[id].declaration).or_default().push(id));
            let mut terms = Vec::new();
            for members in declared.values() {
                let name = |&id: &PlaceId| model.map().mention(Node::Place(id));
                match family(model, members).filter(|_| in_families) {
                    Some((range, name)) if tokens == 0 => terms.push(format!("sum({range}: {name})")),
                    Some((range, name)) => parts.push(format!("all({range}: {name} == {tokens})")),
                    None if tokens == 0 => terms.extend(members.iter().map(name)),
                    None => {
                        parts.extend(members.iter().map(|id| format!("{} == {}", name(id), as_written(model, *id))))
                    }
                }
            }
            length += terms.len();
            parts.extend((!terms.is_empty()).then(|| format!("{} == 0", terms.join(" + "))));
        }
        (length + parts.len() <= MOST_TERMS).then(|| format!("final {}", parts.join(" and ")))
    }
}

/// The initial tokens of a place, by the constants that set them where those are in reach at the end of the text.
fn as_written(model: &Model, place: PlaceId) -> String {
    let (map, node) = (model.map(), Node::Place(place));
    let declaration = map.declaration(node);
    let value =
        declaration.value.filter(|_| declaration.constants.iter().all(|&constant| map.symbols[constant].settable));
    let written = value.map(|value| &model.text[value.range()]).filter(|written| !written.contains(['\n', '\r']));
    written.map_or_else(|| map.node(node).tokens.unwrap_or(0).to_string(), str::to_owned)
}

/// The range and the name as they are written, where the places are all that one plain loop declares there.
fn family<'a>(model: &'a Model, members: &[PlaceId]) -> Option<(&'a str, &'a str)> {
    let (map, source) = (model.map(), &model.map().places[members[0]]);
    let [(variable, _)] = source.turn[..] else { return None };
    let (least, most) = map.symbols[variable].range?;
    let head = &map.declarations[map.symbols[variable].declarations[0]];
    let range = model.text[head.span.start..head.statement.end].split('{').next()?.trim();
    let is_whole = u64::try_from(members.len() - 1) == Ok(most.abs_diff(least));
    is_whole.then(|| (range, &model.text[map.declarations[source.declaration].span.range()]))
}
