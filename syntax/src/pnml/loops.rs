//! Test arcs that Petrel has written as loops, so that every tool fires them rightly.

use petrel_net::{Arc, Node, PlaceId, Tokens, Transition};
use rustc_hash::FxHashMap;

use super::Reader;
use super::outline::Scope;
use crate::xml::Element;

/// A test arc, and by how much the arcs from its place and back were raised for it.
struct Note {
    test: Arc,
    looped: Tokens,
}

impl<'x> Reader<'x> {
    /// Call this once the scope's arcs are read.
    pub(super) fn restore_test_arcs(&mut self, own: usize, scope: &Scope<'x>) {
        for &node in scope.nodes.iter().filter(|node| node.may_have(&["toolspecific"])) {
            let ours = node
                .children_named(&["toolspecific"])
                .filter(|data| data.attribute("tool").is_some_and(|tool| tool.is("Petrel")));
            let tests = ours.flat_map(|data| data.children_named(&["test"]));
            let notes: Vec<Note> = tests.filter_map(|test| self.note_of(own, test)).collect();
            if !notes.is_empty()
                && let Some(Node::Transition(id)) = self.named_by(own, node, "id")
            {
                restore(&mut self.draft.net.transitions[id], notes);
            }
        }
    }

    fn named_by(&mut self, scope: usize, element: Element<'x>, attribute: &str) -> Option<Node> {
        self.resolve(scope, &element.attribute(attribute)?).ok()?
    }

    fn note_of(&mut self, scope: usize, test: Element<'x>) -> Option<Note> {
        let Node::Place(place) = self.named_by(scope, test, "place")? else { return None };
        let number = |name| test.attribute(name)?.trimmed().parse::<Tokens>().ok().filter(|&number| number >= 0);
        Some(Note { test: Arc { place, weight: number("weight")? }, looped: number("loop")? })
    }
}

/// Another tool may have changed the arcs and kept the notes. So a note only counts where it changes no firing.
fn restore(transition: &mut Transition, notes: Vec<Note>) {
    let [mut inputs, mut outputs] = [&mut transition.inputs, &mut transition.outputs].map(|arcs| lone_weights(arcs));
    for Note { test, looped } in notes {
        let Some(taken) = inputs.remove(&test.place).flatten() else { continue };
        match outputs.remove(&test.place).flatten() {
            _ if looped == 0 && test.weight <= *taken => {}
            Some(given) if test.weight == *taken && looped <= (*taken).min(*given) => {
                (*taken, *given) = (*taken - looped, *given - looped);
            }
            _ => continue,
        }
        transition.tests.push(test);
    }
}

/// For each place the weight of its arc, or `None` where it has several.
fn lone_weights(arcs: &mut [Arc]) -> FxHashMap<PlaceId, Option<&mut Tokens>> {
    let mut weights = FxHashMap::default();
    for Arc { place, weight } in arcs {
        weights.entry(*place).and_modify(|lone| *lone = None).or_insert(Some(weight));
    }
    weights
}
