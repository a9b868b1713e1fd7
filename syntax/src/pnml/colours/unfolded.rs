//! Puts the unfolded nodes and arcs in place of the coloured ones. Each keeps the declaration of its origin.

use std::ops::Range;

use petrel_net::{Arc, Node, PlaceId, Tokens, TransitionId};
use rustc_hash::FxHashSet;

use super::net::{Net, Place, Transition};
use super::reach::{Mode, Reach, Stop};
use super::sorts::{Basic, Signature};
use super::terms::{Colour, Fault, count_of, decode, total};
use crate::draft::{ArcKind, Draft};
use crate::groups::{Group, Indices};
use crate::words::{grouped, quote};
use crate::{Code, NodeSource, Problem, Span, limits};

/// Up to this many bindings, each has a transition of its own.
const MOST_UNMERGED: usize = 10_000;

/// How the nodes of the unfolded net relate to those of the file.
pub(in crate::pnml) struct Origins {
    /// For each place of the file, what it has become if it has no colours.
    pub plain_places: Vec<Option<PlaceId>>,
    /// For each unfolded transition, its transition in the file.
    pub transitions: Vec<TransitionId>,
}

/// What one place of the file unfolds to.
struct Unfolding {
    /// Sorted, and in the order of `places`.
    colours: Vec<Colour>,
    places: Range<PlaceId>,
    /// A further place that counts the tokens of all these.
    counter: Option<PlaceId>,
}

impl Unfolding {
    fn place(&self, colour: Colour) -> Option<PlaceId> {
        self.colours.binary_search(&colour).ok().map(|position| self.places.start + position)
    }
}

struct Writer<'w, 'x> {
    draft: &'w mut Draft,
    signature: &'w Signature<'x>,
    /// Whether no node has an index. Only then do the file's positions fit.
    is_plain: bool,
    places: Vec<Unfolding>,
}

pub(super) fn write(net: &Net, mut reach: Reach, signature: &Signature, draft: &mut Draft) -> Result<Origins, Problem> {
    let is_merged = sort_and_merge(net, &mut reach);
    let colours = colours_to_keep(&mut reach);
    let is_counted = counted_places(net, &colours);
    check_size(net, &reach, &colours, &is_counted).map_err(|stop| stop.problem(&draft.map))?;
    let is_plain =
        net.places.iter().all(|place| place.sort.is_empty()) && net.transitions.iter().all(|own| own.slots.is_empty());
    let (old_places, old_transitions) = (draft.map.places.split_off(0), draft.map.transitions.split_off(0));
    draft.net.places.clear();
    draft.net.transitions.clear();
    draft.map.symbols.iter_mut().for_each(|symbol| symbol.nodes.clear());
    if !is_plain {
        let [places, transitions] = [old_places.len(), old_transitions.len()].map(grouped);
        draft.note(&format!(
            "the verdicts are about the unfolding of a coloured net (places: {places}, transitions: {transitions}), \
             without the colours and bindings that can never occur"
        ));
    }
    if is_merged.contains(&true) {
        draft.note("bindings of one transition that have the same arcs are merged, under the name of the first");
    }
    if reach.may_be_more_live {
        draft
            .note("liveness is about the bindings that can occur: there are too many others to try against the guards");
    }
    let mut writer = Writer { draft, signature, is_plain, places: Vec::new() };
    for (id, (origin, colours)) in old_places.iter().zip(colours).enumerate() {
        writer.place(origin, &net.places[id], colours, &reach.markings[id], is_counted[id])?;
    }
    let mut transitions = Vec::new();
    for (id, (origin, modes)) in old_transitions.iter().zip(reach.modes).enumerate() {
        transitions.extend(std::iter::repeat_n(id, modes.len()));
        writer.transition(origin, &net.transitions[id], modes, is_merged[id])?;
    }
    let plain = |(place, own): (&Place, &Unfolding)| place.sort.is_empty().then_some(own.places.start);
    Ok(Origins { plain_places: net.places.iter().zip(&writer.places).map(plain).collect(), transitions })
}

/// Puts the bindings in the order of their names. In a large net it drops each that has the arcs of an earlier one, as
/// where two variables can change places, and tells for each transition whether it has lost any.
fn sort_and_merge(net: &Net, reach: &mut Reach) -> Vec<bool> {
    let is_large = reach.modes.iter().map(Vec::len).sum::<usize>() > MOST_UNMERGED;
    let tidy = |(modes, transition): (&mut Vec<Mode>, &Transition)| {
        let (slots, before) = (transition.slots_in_order(), modes.len());
        modes.sort_by_cached_key(|mode| slots.iter().map(|&slot| mode.binding[slot]).collect::<Vec<_>>());
        if is_large {
            let mut seen = FxHashSet::default();
            let mut is_first = modes.iter().map(|mode| seen.insert(&mode.flows)).collect::<Vec<_>>().into_iter();
            modes.retain(|_| is_first.next() == Some(true));
        }
        modes.len() < before
    };
    reach.modes.iter_mut().zip(&net.transitions).map(tidy).collect()
}

/// The possible colours, those of the impossible bindings that are kept, and one for a place that would have none.
fn colours_to_keep(reach: &mut Reach) -> Vec<Vec<Colour>> {
    for flow in reach.modes.iter().flatten().filter(|mode| !mode.is_possible).flat_map(|mode| &mode.flows) {
        reach.colours[flow.place].insert(flow.colour);
    }
    let sorted = |colours: &FxHashSet<Colour>| {
        let mut colours: Vec<_> = if colours.is_empty() { vec![0] } else { colours.iter().copied().collect() };
        colours.sort_unstable();
        colours
    };
    reach.colours.iter().map(sorted).collect()
}

/// "No token at all" is an inhibitor arc from each colour, but "fewer than two" needs a place that counts them.
fn counted_places(net: &Net, colours: &[Vec<Colour>]) -> Vec<bool> {
    let mut is_counted = vec![false; colours.len()];
    for &(place, ceiling) in net.transitions.iter().flat_map(|transition| &transition.ceilings) {
        is_counted[place] |= ceiling > 1 && colours[place].len() > 1;
    }
    is_counted
}

/// Counts before any node is made, and blames the node of the file with the largest share.
fn check_size(net: &Net, reach: &Reach, colours: &[Vec<Colour>], is_counted: &[bool]) -> Result<(), Stop> {
    let places = (0..colours.len()).map(|id| (Node::Place(id), colours[id].len() + usize::from(is_counted[id])));
    let transitions = reach.modes.iter().enumerate().map(|(id, modes)| (Node::Transition(id), modes.len()));
    let arcs = reach.modes.iter().zip(&net.transitions).enumerate().map(|(id, (modes, transition))| {
        let ceiling = |&(place, _): &(PlaceId, Tokens)| if is_counted[place] { 1 } else { colours[place].len() };
        let ceilings = transition.ceilings.iter().map(ceiling).fold(0, usize::saturating_add);
        let of_each_mode = modes.iter().map(|mode| ceilings.saturating_add(mode.flows.len()));
        (Node::Transition(id), of_each_mode.fold(0, usize::saturating_add))
    });
    let shares = [places.chain(transitions).collect::<Vec<_>>(), arcs.collect()];
    for (shares, (most, fault)) in
        shares.iter().zip([(limits::NODES, Fault::TooManyNodes), (limits::ARCS, Fault::TooManyArcs)])
    {
        let is_over = shares.iter().map(|&(_, share)| share).fold(0, usize::saturating_add) > most;
        if let Some(&(node, _)) = shares.iter().max_by_key(|&&(_, share)| share).filter(|_| is_over) {
            return Err(Stop(node, fault));
        }
    }
    Ok(())
}

fn indexed(stem: &str, indices: &[Indices], values: impl Iterator<Item = i64>) -> String {
    let mut name = stem.to_owned();
    indices.iter().zip(values).for_each(|(indices, value)| indices.append(value, &mut name));
    name
}

impl Writer<'_, '_> {
    fn span(&self, origin: &NodeSource) -> Span {
        self.draft.map.declarations[origin.declaration].span
    }

    fn node(&mut self, origin: &NodeSource, name: &str) -> Result<usize, Problem> {
        let node = self.draft.node(name, origin.declaration, Vec::new())?;
        let (Node::Place(position) | Node::Transition(position)) = node;
        let source = self.draft.map.node_mut(node);
        source.label.clone_from(&origin.label);
        source.id = origin.id.clone().filter(|_| name == origin.name);
        source.position = origin.position.filter(|_| self.is_plain);
        Ok(position)
    }

    fn indices(&self, sort: impl Iterator<Item = Basic>) -> Vec<Indices> {
        sort.map(|basic| self.signature.indices(basic)).collect()
    }

    /// Lets claims use the node's own name, and says on hover what its indices are.
    fn group(&mut self, origin: &NodeSource, nodes: Range<usize>, indices: Vec<Indices>, meaning: String) {
        if indices.is_empty() && !nodes.is_empty() {
            return;
        }
        let declaration = &mut self.draft.map.declarations[origin.declaration];
        (declaration.doc, declaration.value) = (Some(meaning), None);
        let symbol = &mut self.draft.map.symbols[declaration.symbol];
        symbol.indices = indices.len();
        let kind = symbol.kind;
        self.draft.map.groups.push(Group {
            name: origin.name.clone(),
            id: origin.id.clone(),
            kind,
            nodes,
            indices,
            is_merged: false,
        });
    }

    fn place(
        &mut self,
        origin: &NodeSource,
        place: &Place,
        colours: Vec<Colour>,
        marking: &[(Colour, Tokens)],
        is_counted: bool,
    ) -> Result<(), Problem> {
        let (indices, first, mut values) =
            (self.indices(place.sort.iter().copied()), self.draft.map.places.len(), Vec::new());
        for &colour in &colours {
            decode(colour, &place.axes, &mut values);
            let unfolded = self.node(origin, &indexed(&origin.name, &indices, values.iter().copied()))?;
            self.draft.mark(unfolded, Some(count_of(marking, colour)));
        }
        let places = first..first + colours.len();
        self.group(
            origin,
            places.clone(),
            indices,
            format!("Its colours are {}.", self.signature.describe(&place.sort)),
        );
        let mut counter = None;
        if is_counted {
            let name = format!("{} (total)", origin.name);
            let too_many = format!("{} has more than 2^63 - 1 tokens", quote(&origin.name));
            let tokens = total(marking).map_err(|_| Problem::error(Code::OutOfRange, self.span(origin), too_many))?;
            let added = *counter.insert(self.node(origin, &name)?);
            self.draft.mark(added, Some(tokens));
            self.draft.note("a place such as `p (total)` is added where an inhibitor arc counts all colours together");
        }
        self.places.push(Unfolding { colours, places, counter });
        Ok(())
    }

    fn transition(
        &mut self,
        origin: &NodeSource,
        transition: &Transition,
        modes: Vec<Mode>,
        is_merged: bool,
    ) -> Result<(), Problem> {
        let (variables, span, first) = (&transition.variables, self.span(origin), self.draft.map.transitions.len());
        let slots = transition.slots_in_order();
        let indices = self.indices(variables.iter().flat_map(|variable| variable.sort.iter().copied()));
        if modes.is_empty() {
            let message = format!(
                "{} never fires, and is left out: no binding was found that meets its guard",
                quote(&origin.name)
            );
            self.draft.problems.push(Problem::warning(Code::OutOfRange, span, message));
        }
        for mode in &modes {
            let id =
                self.node(origin, &indexed(&origin.name, &indices, slots.iter().map(|&slot| mode.binding[slot])))?;
            self.arcs(id, transition, mode, span)?;
        }
        let names: Vec<_> = variables.iter().filter(|own| !own.sort.is_empty()).map(|own| quote(&own.name)).collect();
        let meaning = match names.is_empty() {
            true => "It has no variables.".to_owned(),
            false => format!("Its indices are the values of {}.", names.join(", ")),
        };
        self.group(origin, first..first + modes.len(), indices, meaning);
        self.draft.map.groups.last_mut().filter(|_| is_merged).into_iter().for_each(|group| group.is_merged = true);
        Ok(())
    }

    fn arcs(&mut self, id: TransitionId, transition: &Transition, mode: &Mode, span: Span) -> Result<(), Problem> {
        for flow in &mode.flows {
            // Only an inhibitor arc can name a colour that is left out, and it is never in the way.
            let unfolding = &self.places[flow.place];
            let counter = unfolding.counter.filter(|_| matches!(flow.kind, ArcKind::Input | ArcKind::Output));
            for place in unfolding.place(flow.colour).into_iter().chain(counter) {
                self.draft.arc(id, flow.kind, Arc { place, weight: flow.weight }, span)?;
            }
        }
        for &(place, weight) in &transition.ceilings {
            let Unfolding { places, counter, .. } = &self.places[place];
            for place in counter.map_or(places.clone(), |counter| counter..counter + 1) {
                self.draft.arc(id, ArcKind::Inhibitor, Arc { place, weight }, span)?;
            }
        }
        Ok(())
    }
}
