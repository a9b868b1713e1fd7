//! Takes over all that an earlier analysis knew about the very same net, so that only new questions are worked on.

use std::hash::Hash;

use petrel_net::{PlaceId, Tokens};
use rustc_hash::FxHashMap;

use super::Board;

/// The diagram of all reachable markings, as plain data that outlasts the engine which built it.
pub(crate) struct SavedDiagram {
    /// For each place, its counter and the value that stands for it there.
    pub slots: Vec<(PlaceId, Option<Tokens>)>,
    /// The counters from the top level down.
    pub order: Vec<PlaceId>,
    /// Each node's children, with every node after its children and the root last. A child is 0 for the empty set, 1 for
    /// the end of a marking, and otherwise two more than its position here.
    pub nodes: Vec<Box<[u32]>>,
}

impl Board {
    /// Call this before any engine runs. It says whether `old` was about this net, and free of faults.
    pub fn inherit(&self, old: &Board) -> bool {
        if old.net != self.net || !old.known().faults.is_empty() {
            return false;
        }
        let (mut known, fresh) = (old.known().clone(), self.known().clone());
        known.goals = carried(&old.goals, known.goals, &self.goals, fresh.goals);
        known.sums = carried(&old.sums, known.sums, &self.sums, fresh.sums);
        let old_claims = if old.fairness == self.fairness { &old.claims[..] } else { &[] };
        known.claims = carried(old_claims, known.claims, &self.claims, fresh.claims);
        *self.known() = known;
        let (never, terminates) = {
            let notes = old.notes();
            (notes.never.clone(), notes.terminates)
        };
        let mut notes = self.notes();
        (notes.never, notes.terminates) = (never, terminates);
        drop(notes);
        if let Some(pairs @ Some(_)) = old.pairs.get() {
            self.pairs.get_or_init(|| pairs.clone());
        }
        if let Some(diagram) = old.diagram.get() {
            self.diagram.get_or_init(|| diagram.clone());
        }
        self.publish();
        true
    }
}

/// For each new question, the answer to the same old one, or else its `blank`.
fn carried<Q: Eq + Hash, A: Clone>(old: &[Q], answers: Vec<A>, new: &[Q], blank: Vec<A>) -> Vec<A> {
    let known: FxHashMap<_, _> = old.iter().zip(answers).collect();
    new.iter().zip(blank).map(|(question, blank)| known.get(question).cloned().unwrap_or(blank)).collect()
}
