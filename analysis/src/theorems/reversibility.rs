//! A live H1S net is reversible iff a T-sequence fires: one that holds every transition and changes nothing.

use dashu_int::IBig;
use petrel_net::{Net, Node, Sequence, TransitionId};

use super::firing::{Run, replay};
use super::periods::{Periods, to_counts};
use super::premises::{ChoiceFree, H1s, Live};
use super::tour::tour;
use super::{Obstacle, allowed, backward, choice_free, t_sequence};
use crate::budget::Budget;
use crate::query::Finding;
use crate::query::{Evidence, Method, Property, Stop, Witness};
use crate::structure::{Class, Classes, programs};
use crate::tuning::theorems::FIRST_T_SEQUENCE_ROUND;
use crate::tuning::theorems::MOST_ROUNDS;
use crate::tuning::theorems::TRY;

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

/// `None` where neither a T-sequence is found nor a proof that there is none.
pub(crate) fn reversibility(live: Live<H1s>, classes: &Classes, budget: &Budget) -> Result<Option<Finding>, Stop> {
    let method = if classes.contains(Class::WmgLe) { Method::MarkedGraph } else { Method::TSequence };
    let (value, evidence) = match cycle(live, classes, budget)? {
        Cycle::Fires(sequence) => (true, Evidence::TSequence { sequence }),
        Cycle::Impossible(transitions) => {
            (false, tour(live.class().net(), &transitions, budget)?.map_or(Evidence::Trusted, Evidence::no_way_back))
        }
        Cycle::Lost(sequence) => (false, Evidence::no_way_back(sequence)),
        Cycle::Unknown => return Ok(None),
    };
    Ok(Some(Finding::new(value, method).with(evidence)))
}

/// Looks for a T-sequence, and for a proof that there is none.
pub(super) fn cycle(live: Live<H1s>, classes: &Classes, budget: &Budget) -> Result<Cycle, Stop> {
    let net = live.class().net();
    let periods = Periods::of(net, budget)?;
    let counts = match consistency_vector(net, &periods, budget)? {
        Consistency::Counts(vector) => to_counts(&vector)?,
        Consistency::Lasting(lasting) => return Ok(Cycle::Impossible(vec![lasting])),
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
        && let Some(sequence) =
            budget.within(allowed(TRY, net), || choice_free::run_to_cycle(class, &counts, budget))?
    {
        return Ok(Cycle::Lost(sequence));
    }
    let (mut rounds, mut refutable, mut work) = (1, true, allowed(FIRST_T_SEQUENCE_ROUND, net));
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
        if let Some(sequence) = budget.look_for(work, forwards)? {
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

enum Consistency {
    /// Positive firing counts that change nothing.
    Counts(Vec<IBig>),
    /// A transition that raises a sum of places which none lowers.
    Lasting(TransitionId),
}

fn consistency_vector(net: &Net, periods: &Periods, budget: &Budget) -> Result<Consistency, Stop> {
    if periods.components.iter().all(|component| component.balanced) {
        return Ok(Consistency::Counts(periods.counts.clone()));
    }
    let finding = programs::decide(net, Property::Consistent, budget)?.expect("consistency is always decided");
    let mut entries = vec![IBig::ZERO; if finding.value { net.transitions().len() } else { net.places().len() }];
    for (Node::Place(id) | Node::Transition(id), entry) in Witness::from(&finding.evidence).vector.into_iter().flatten()
    {
        entries[id] = entry;
    }
    if finding.value {
        return Ok(Consistency::Counts(entries));
    }
    let raises = |&t: &usize| !net.effect(t).iter().map(|arc| &entries[arc.place] * arc.weight).sum::<IBig>().is_zero();
    Ok(Consistency::Lasting(net.transition_ids().find(raises).expect("a refutation has a gain")))
}
