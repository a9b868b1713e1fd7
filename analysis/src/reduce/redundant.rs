//! Finds places that add nothing to a net: a linear equation gives their tokens from those of other places, and they
//! never are the only ones to block a transition (Berthelot, "Checking properties of nets using transformations").

use petrel_net::PlaceId;

use super::workbench::{Workbench, weight};
use crate::budget::Budget;
use crate::linear::{Simplex, Var};
use crate::query::Stop;

/// Adds those of the candidates that can be taken out together. What is found stays there if the budget ends.
///
/// The unknowns are a weight for each place. A place is redundant where it can have the weight -1, no other a negative
/// one, no firing changes the weighted sum, and the least tokens that each consumer needs elsewhere force enough here.
pub(super) fn find(
    bench: &Workbench,
    candidates: &[PlaceId],
    found: &mut Vec<PlaceId>,
    budget: &Budget,
) -> Result<(), Stop> {
    let mut simplex = Simplex::new(budget);
    let weights: Vec<Var> = bench.kept.iter().map(|_| simplex.variable()).collect();
    for arcs in bench.transitions.iter().flatten() {
        let taken = arcs.pre.iter().map(|arc| (weights[arc.place], weight(&arcs.post, arc.place) - arc.weight));
        let only_given = arcs.post.iter().filter(|arc| weight(&arcs.pre, arc.place) == 0);
        let effect = taken.chain(only_given.map(|arc| (weights[arc.place], arc.weight)));
        let change = simplex.row(effect.filter(|term| term.1 != 0).collect::<Vec<_>>(), budget)?;
        simplex.at_least(change, 0, 0);
        simplex.at_most(change, 0, 0);
    }
    let mut is_there = bench.kept.clone();
    let marked = (0..weights.len()).filter(|&place| is_there[place] && bench.tokens[place] > 0);
    let at_start =
        simplex.row(marked.map(|place| (weights[place], bench.tokens[place])).collect::<Vec<_>>(), budget)?;
    let mut surpluses = vec![None; bench.transitions.len()];
    for &place in candidates {
        budget.spend(10 * weights.len())?;
        for &consumer in &bench.consumers[place] {
            if surpluses[consumer].is_none() {
                let needs = bench.arcs(consumer).pre.iter().map(|arc| (weights[arc.place], arc.weight));
                surpluses[consumer] = Some(simplex.row(needs.chain([(at_start, -1)]).collect::<Vec<_>>(), budget)?);
            }
        }
        simplex.push();
        for (other, &var) in weights.iter().enumerate() {
            let least = if other == place { -1 } else { 0 };
            simplex.at_least(var, least, 0);
            if other == place || !is_there[other] {
                simplex.at_most(var, least, 0);
            }
        }
        bench.consumers[place].iter().flat_map(|&id| surpluses[id]).for_each(|row| simplex.at_least(row, 0, 0));
        if simplex.check(budget)? {
            is_there[place] = false;
            found.push(place);
        }
        simplex.pop();
    }
    Ok(())
}
