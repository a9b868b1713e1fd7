//! A live H1S net is reversible iff a T-sequence fires: one that holds every transition and changes nothing.

use dashu_int::IBig;
use petrel_net::{Net, Node, Sequence, TransitionId};

use super::firing::{Run, replay};
use super::periods::{Periods, to_counts};
use super::premises::{ChoiceFree, H1s};
use super::tour::tour;
use super::{Obstacle, backward, choice_free, effort, size, t_sequence};
use crate::budget::Budget;
use crate::verdict::Finding;
use crate::{Class, Classes, Method, Stop, Witness, linear};

/// The search gives up beyond this many times the consistency vector.
const MOST_ROUNDS: u64 = 24;

pub(super) enum Cycle {
    Fires(Sequence),
    /// None fires. After all these transitions have fired, there is no way back.
    Impossible(Vec<TransitionId>),
    /// None fires, and after this sequence there is no way back.
    Lost(Sequence),
    Unknown,
}

/// Why the net's structure keeps the T-sequence theorem from applying. The theorem also needs liveness.
pub fn reversibility_obstacle(net: &Net) -> Option<Obstacle> {
    H1s::new(net, &Classes::of(net)).err()
}

/// Decides reversibility of a net that the caller has proved live.
pub(crate) fn reversibility_of_live(net: &Net, classes: &Classes, budget: &Budget) -> Result<Option<Finding>, Stop> {
    let Ok(class) = H1s::new(net, classes) else { return Ok(None) };
    let method = if classes.contains(Class::WmgLe) { Method::MarkedGraph } else { Method::TSequence };
    Ok(match cycle(class, classes, budget)? {
        Cycle::Fires(sequence) => Some(Finding::new(true, method).with(Witness::after(sequence))),
        Cycle::Impossible(transitions) => {
            let sequence = tour(net, &transitions, budget)?;
            Some(Finding::new(false, method).with(Witness { sequence, ..Witness::default() }))
        }
        Cycle::Lost(sequence) => Some(Finding::new(false, method).with(Witness::after(sequence))),
        Cycle::Unknown => None,
    })
}

/// Looks for a T-sequence in a live net, and for a proof that there is none.
pub(super) fn cycle(class: H1s, classes: &Classes, budget: &Budget) -> Result<Cycle, Stop> {
    let net = class.net();
    let periods = Periods::of(net, budget)?;
    let counts = match consistency_vector(net, &periods, budget)? {
        Ok(vector) => to_counts(&vector)?,
        Err(lasting) => return Ok(Cycle::Impossible(vec![lasting])),
    };
    let checked = |sequence: Sequence| {
        let end = replay(net, net.initial_marking(), &sequence)?;
        assert!(end == net.initial_marking(), "a T-sequence failed its check");
        Ok(Cycle::Fires(sequence))
    };
    // This succeeds in any order in a marked graph, and in an H1S-WMG≤ whose shared place can pay for it all.
    let pace = periods.pace();
    let mut run = Run::new(net, net.initial_marking(), &pace, budget);
    if run.pay(counts.clone())? {
        return checked(run.sequence());
    }
    // With no conflict the order cannot matter. So a marking from which the counts do fire never leads back here.
    if let Ok(class) = ChoiceFree::new(net, classes)
        && let Some(sequence) = budget.within(effort(net), || choice_free::run_to_cycle(class, &counts, budget))?
    {
        return Ok(Cycle::Lost(sequence));
    }
    let (mut rounds, mut refutable, mut work) = (1, true, 50_000 + 200 * size(net) as u64);
    while refutable || rounds <= MOST_ROUNDS {
        let forwards = || {
            while rounds <= MOST_ROUNDS {
                let scaled = counts.iter().map(|count| count.checked_mul(rounds).ok_or(Stop::Overflow));
                if let Some(sequence) = t_sequence::with_counts(net, scaled.collect::<Result<_, _>>()?, budget)? {
                    return Ok(Some(sequence));
                }
                rounds += 1;
            }
            Ok(None)
        };
        if let Some(sequence) = budget.within(work, forwards)?.flatten() {
            return checked(sequence);
        }
        if refutable {
            match budget.within(work, || backward::rules_out_t_sequences(net, &pace, budget)) {
                Ok(Some(true)) => return Ok(Cycle::Impossible(net.transition_ids().collect())),
                Ok(Some(false)) | Err(Stop::Overflow | Stop::Memory) => refutable = false,
                Ok(None) => {}
                Err(stop) => return Err(stop),
            }
        }
        work = work.saturating_mul(4);
    }
    Ok(Cycle::Unknown)
}

/// Positive counts that change nothing, or else a transition that raises a sum of places which none lowers.
fn consistency_vector(net: &Net, periods: &Periods, budget: &Budget) -> Result<Result<Vec<IBig>, TransitionId>, Stop> {
    if periods.components.iter().all(|component| component.balanced) {
        return Ok(Ok(periods.counts.clone()));
    }
    let finding = linear::consistent(net, budget)?.expect("consistency is always decided");
    let mut entries = vec![IBig::ZERO; if finding.value { net.transitions().len() } else { net.places().len() }];
    for (Node::Place(id) | Node::Transition(id), entry) in finding.witness.vector.into_iter().flatten() {
        entries[id] = entry;
    }
    if finding.value {
        return Ok(Ok(entries));
    }
    let raises = |&t: &usize| !net.effect(t).iter().map(|arc| &entries[arc.place] * arc.weight).sum::<IBig>().is_zero();
    Ok(Err(net.transition_ids().find(raises).expect("the vector was checked")))
}
