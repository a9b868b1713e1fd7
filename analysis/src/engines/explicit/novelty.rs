//! Looks for first firings by keeping only the markings that show something new (Lipovetzky and Geffner, "Width and
//! serialization of classical planning problems"). It gets into corners that walks miss.
//!
//! **Proves** that transitions can fire, and so the net quasi-live. It refutes nothing.
//!
//! **Sound** because it reports only what is enabled at a marking that it has reached by firing.
//!
//! **Costs** a bit for each pair of places. A sweep keeps at most one marking for each such bit.

use fastrand::Rng;
use petrel_net::{Tokens, TransitionId};

use crate::board::{Board, Fact};
use crate::budget::Budget;
use crate::search::{Stepper, Store};
use crate::tuning::explicit::MOST_FOCUS_INPUTS;
use crate::tuning::explicit::MOST_NOVELTY_PLACES;
use crate::tuning::explicit::{UNFOCUSED_EFFORT, UNFOCUSED_GROWTH, UNFOCUSED_PERIOD};
use crate::{Method, Stop};

/// The first sweep, and one in every so many, looks for new pairs of marked places. Each of the others focuses on a
/// transition, and looks for a place that is new beside the same part of its inputs.
pub(crate) fn run(board: &Board, budget: &Budget) -> Result<(), Stop> {
    for seed in (budget.attempt() * UNFOCUSED_PERIOD..).take_while(|_| board.net.places().len() <= MOST_NOVELTY_PLACES)
    {
        let doubtful = board.doubtful_transitions();
        if seed % UNFOCUSED_PERIOD == 0 {
            let effort = UNFOCUSED_EFFORT + UNFOCUSED_GROWTH * seed;
            budget.within(effort, || sweep(board, None, seed / UNFOCUSED_PERIOD, budget))?;
        } else if let Some(focus) = Rng::with_seed(seed).choice(doubtful) {
            sweep(board, Some(focus), seed, budget)?;
        }
    }
    Ok(())
}

fn sweep(board: &Board, focus: Option<TransitionId>, seed: u64, budget: &Budget) -> Result<(), Stop> {
    let (net, mut rng) = (&board.net, Rng::with_seed(seed));
    let mut marking = net.initial_marking().to_vec();
    let (mut stepper, mut store) = (Stepper::new(net, &marking), Store::new(&marking, 8, budget)?);
    let stride = marking.len().div_ceil(64);
    let mut lease = budget.lease();
    let inputs = focus.map(|focus| &net.pre(focus)[..net.pre(focus).len().min(MOST_FOCUS_INPUTS)]);
    let rows = inputs.map_or(marking.len(), |inputs| 1 << inputs.len());
    lease.resize(8 * stride * rows)?;
    let (mut seen_with, mut marked) = (vec![0u64; stride * rows], vec![0u64; stride]);
    let mut is_doubtful = vec![false; net.transitions().len()];
    board.doubtful_transitions().into_iter().for_each(|transition| is_doubtful[transition] = true);
    // Which transitions have fired, or which parts of the inputs have been marked.
    let mut met = vec![false; rows.max(is_doubtful.len())];
    let (mut urgent, mut waiting) = (vec![store.insert()?.0], Vec::new());
    while focus.is_none_or(|focus| is_doubtful[focus]) {
        // Sweeps differ in how strongly they favour the latest markings.
        let window = waiting.len().min([usize::MAX, 4, 64][seed as usize % 3]);
        let drawn = || (window > 0).then(|| waiting.swap_remove(waiting.len() - 1 - rng.usize(..window)));
        let Some(state) = urgent.pop().or_else(drawn) else { break };
        store.load(state, &mut marking);
        stepper.go_to(&marking);
        for (word, places) in marked.iter_mut().zip(marking.chunks(64)) {
            *word = places.iter().rev().fold(0, |bits, &tokens| bits << 1 | u64::from(tokens > 0));
        }
        budget.spend(marking.len() + stepper.take_work() + stepper.enabled().len() * (8 + stride))?;
        let firsts: Vec<_> =
            stepper.enabled().iter().copied().filter(|&t| std::mem::take(&mut is_doubtful[t])).collect();
        if !firsts.is_empty() {
            board.tell(Fact::Fire(firsts, Method::Search));
            budget.encourage();
        }
        for &transition in stepper.enabled() {
            let effect = net.effect(transition);
            let flip = |marked: &mut [u64]| {
                let crosses = |tokens: Tokens, change: Tokens| tokens == 0 || tokens == -change;
                for arc in effect.iter().filter(|arc| crosses(marking[arc.place], arc.weight)) {
                    marked[arc.place / 64] ^= 1 << (arc.place % 64);
                }
            };
            budget.spend(if focus.is_some() { effect.len() } else { effect.len() * stride / 4 })?;
            flip(&mut marked);
            let mut note = |row: usize| {
                let cells = seen_with[row * stride..][..stride].iter_mut().zip(&marked);
                cells.fold(0, |news, (seen, now)| news | now & !std::mem::replace(seen, *seen | now)) != 0
            };
            let is_marked = |place: usize| (marked[place / 64] >> (place % 64) & 1) as usize;
            let part = inputs.map(|inputs| inputs.iter().fold(0, |bits, arc| bits << 1 | is_marked(arc.place)));
            let is_new = match part {
                Some(part) => note(part),
                None => effect.iter().filter(|arc| arc.weight > 0).fold(false, |is_new, arc| note(arc.place) | is_new),
            };
            flip(&mut marked);
            let is_urgent = !std::mem::replace(&mut met[part.unwrap_or(transition)], true);
            if is_urgent || is_new {
                budget.spend(2 * store.cost())?;
                store.step(&marking, effect, true)?;
                if let (next, true) = store.insert()? {
                    if is_urgent { urgent.push(next) } else { waiting.push(next) }
                }
                store.step(&marking, effect, false)?;
            }
        }
    }
    Ok(())
}
