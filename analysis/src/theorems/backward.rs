//! Proves that no T-sequence fires. One that did could be undone again and again, so the net with its arcs turned round
//! would have an endless run with every transition in it endlessly often. The search for such a run can fire whatever
//! is in no conflict first, and can stop at a deadlocked siphon.

use petrel_net::{Marking, Net, TransitionId};
use rustc_hash::FxHashMap;

use super::firing::{Run, in_conflict};
use super::size;
use crate::Stop;
use crate::budget::Budget;
use crate::search::reversed;

/// A state stands for firing from its marking what is in no conflict. Its edges then each add one rival, or none.
#[derive(Default)]
struct State {
    fired: Vec<TransitionId>,
    /// The states with an edge to this one, and its rival.
    sources: Vec<(usize, Option<TransitionId>)>,
}

pub(super) fn rules_out_t_sequences(net: &Net, pace: &[u64], budget: &Budget) -> Result<bool, Stop> {
    let (net, size) = (&reversed(net)?, size(net));
    budget.spend(100 * size)?;
    let mut index = FxHashMap::<Marking, usize>::from_iter([(net.initial_marking().to_vec(), 0)]);
    let (mut states, mut open) = (vec![State::default()], vec![(0, net.initial_marking().to_vec())]);
    let mut lease = budget.lease();
    while let Some((id, marking)) = open.pop() {
        let mut run = Run::new(net, &marking, pace, budget);
        let rests = run.saturate()?;
        if run.has_deadlocked_siphon()? {
            continue;
        }
        states[id].fired = net.transition_ids().filter(|&t| run.fired()[t] > 0).collect();
        let rivals = net.enabled(run.marking()).filter(|&t| in_conflict(net, t)).map(Some);
        for rival in rivals.chain((!rests).then_some(None)) {
            budget.spend(100 + 2 * marking.len())?;
            let mut next = run.marking().to_vec();
            rival.map_or(Ok(()), |rival| net.fire(&mut next, rival)).map_err(|_| Stop::Overflow)?;
            let target = *index.entry(next).or_insert_with_key(|next| {
                open.push((states.len(), next.clone()));
                states.push(State::default());
                states.len() - 1
            });
            states[target].sources.push((id, rival));
        }
        lease.resize(states.len().saturating_mul(200 + 16 * size))?;
    }
    has_fair_cycle(&states, pace.len(), budget).map(|found| !found)
}

/// Drops the states from which some transition cannot be fired on a path among those left, until none goes.
fn has_fair_cycle(states: &[State], transitions: usize, budget: &Budget) -> Result<bool, Stop> {
    let mut alive = vec![true; states.len()];
    let (mut transition, mut unchanged) = (0, 0);
    while unchanged < transitions {
        let fires = |&&(source, rival): &&(usize, Option<_>)| {
            rival == Some(transition) || states[source].fired.binary_search(&transition).is_ok()
        };
        let mut open = Vec::new();
        for state in states.iter().zip(&alive).filter_map(|(state, &alive)| alive.then_some(state)) {
            budget.spend(5 + 15 * state.sources.len())?;
            open.extend(state.sources.iter().filter(fires).map(|edge| edge.0));
        }
        let mut reaches = vec![false; states.len()];
        while let Some(state) = open.pop() {
            if alive[state] && !std::mem::replace(&mut reaches[state], true) {
                open.extend(states[state].sources.iter().map(|edge| edge.0));
            }
        }
        if !reaches.contains(&true) {
            return Ok(false);
        }
        unchanged = if reaches == alive { unchanged + 1 } else { 0 };
        (alive, transition) = (reaches, (transition + 1) % transitions);
    }
    Ok(true)
}
