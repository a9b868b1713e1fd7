//! Which transitions can be repeated without using anything up.

use std::collections::BTreeMap;

use petrel_net::{Net, Tokens, TransitionId};

use super::space::StateSpace;
use crate::budget::Budget;
use crate::linear::Simplex;
use crate::query::Stop;
use crate::temporal::Components;

/// A sum over the unknowns that must be zero or, where it is not `exact`, at least zero.
struct Row {
    terms: Vec<(usize, Tokens)>,
    is_exact: bool,
}

/// For each unknown, whether it is positive in some solution that has none negative. Solutions add up and scale, so
/// one of them has all those at 1 or more.
fn widest_support(unknowns: usize, rows: impl Iterator<Item = Row>, budget: &Budget) -> Result<Vec<bool>, Stop> {
    let mut simplex = Simplex::new(budget);
    // Unknown `i` is the sum of variable `2i`, which is at most 1, and variable `2i + 1`.
    for _ in 0..unknowns {
        budget.spend(40)?;
        let (capped, rest) = (simplex.variable(), simplex.variable());
        simplex.at_least(capped, 0, 0);
        simplex.at_most(capped, 1, 0);
        simplex.at_least(rest, 0, 0);
    }
    for Row { terms, is_exact } in rows {
        let sum =
            simplex.row(terms.iter().flat_map(|&(id, factor)| [(2 * id, factor), (2 * id + 1, factor)]), budget)?;
        simplex.at_least(sum, 0, 0);
        if is_exact {
            simplex.at_most(sum, 0, 0);
        }
    }
    let width = simplex.row((0..unknowns).map(|id| (2 * id, 1)), budget)?;
    simplex.maximise(width, budget)?;
    Ok((0..unknowns).map(|id| !simplex.value(2 * id).is_zero()).collect())
}

/// For each transition, whether it is among some firings that together take nothing away or, if `is_exact`, change
/// nothing. Those that `may_fire` denies are left out.
pub(super) fn repetitive(
    net: &Net,
    may_fire: impl Fn(TransitionId) -> bool,
    is_exact: bool,
    budget: &Budget,
) -> Result<Vec<bool>, Stop> {
    let balances = crate::structure::incidence_rows(net).into_iter().map(|terms| Row { terms, is_exact });
    let unfired =
        net.transition_ids().filter(|&id| !may_fire(id)).map(|id| Row { terms: vec![(id, 1)], is_exact: true });
    widest_support(net.transitions().len(), balances.chain(unfired), budget)
}

#[derive(Clone, Copy)]
struct Edge {
    from: usize,
    transition: TransitionId,
    to: usize,
}

/// Calls `found` with each transition that fires for ever in some run through the states with ω.
///
/// Such a run goes round a closed walk that takes nothing from the places with ω. A linear program finds the edges
/// that a flow of that kind can use. If those are all of a component, they form one walk. If not, the rest falls into
/// smaller components, and these are tried in turn (Kosaraju and Sullivan, "Detecting cycles in dynamic graphs in
/// polynomial time", 1988).
pub(super) fn sustained(
    net: &Net,
    space: &StateSpace,
    found: &mut dyn FnMut(TransitionId),
    budget: &Budget,
) -> Result<(), Stop> {
    let listing = &space.listing;
    let leaving = |from| listing.steps(from).map(move |(transition, to)| Edge { from, transition, to });
    let edges: Vec<_> = (0..listing.len()).filter(|&state| listing.omegas(state) > 0).flat_map(leaving).collect();
    let mut open = strongly_connected_parts(&edges, budget)?;
    while let Some(part) = open.pop() {
        let (tokens, mut flows, mut gains) = (listing.tokens(part[0].from), BTreeMap::new(), BTreeMap::new());
        let add = |rows: &mut BTreeMap<usize, Vec<_>>, row, term| rows.entry(row).or_default().push(term);
        budget.spend(4 * tokens.len())?;
        for (id, edge) in part.iter().enumerate() {
            budget.spend(40 + 10 * net.effect(edge.transition).len())?;
            if edge.from != edge.to {
                add(&mut flows, edge.from, (id, -1));
                add(&mut flows, edge.to, (id, 1));
            }
            let on_omega = net.effect(edge.transition).iter().filter(|arc| tokens[arc.place].is_none());
            on_omega.for_each(|arc| add(&mut gains, arc.place, (id, arc.weight)));
        }
        gains.retain(|_, terms| terms.iter().any(|term| term.1 < 0));
        let is_usable = if gains.is_empty() {
            vec![true; part.len()]
        } else {
            let rows = |all: BTreeMap<_, _>, is_exact| all.into_values().map(move |terms| Row { terms, is_exact });
            widest_support(part.len(), rows(flows, true).chain(rows(gains, false)), budget)?
        };
        let usable: Vec<_> =
            part.iter().zip(is_usable).filter_map(|(&edge, is_usable)| is_usable.then_some(edge)).collect();
        if usable.len() == part.len() {
            part.iter().for_each(|edge| found(edge.transition));
        } else {
            open.extend(strongly_connected_parts(&usable, budget)?);
        }
    }
    Ok(())
}

/// The edges within each component that has any.
fn strongly_connected_parts(edges: &[Edge], budget: &Budget) -> Result<Vec<Vec<Edge>>, Stop> {
    let (mut numbers, mut successors) = (BTreeMap::new(), Vec::<Vec<u32>>::new());
    for edge in edges {
        budget.spend(60)?;
        let [from, to] = [edge.from, edge.to].map(|state| {
            let next = numbers.len();
            *numbers.entry(state).or_insert(next)
        });
        successors.resize(numbers.len(), Vec::new());
        successors[from].push(to as u32);
    }
    let all: Vec<_> = (0..successors.len() as u32).collect();
    let mut leader = all.clone();
    Components::new(all.len()).split(
        &all,
        |node| successors[node as usize].iter().copied(),
        budget,
        |members| {
            members.iter().for_each(|&member| leader[member as usize] = members[0]);
            Ok(())
        },
    )?;
    let mut parts = BTreeMap::<u32, Vec<Edge>>::new();
    for edge in edges {
        budget.spend(60)?;
        let [from, to] = [edge.from, edge.to].map(|state| leader[numbers[&state]]);
        if from == to {
            parts.entry(from).or_default().push(*edge);
        }
    }
    Ok(parts.into_values().collect())
}
