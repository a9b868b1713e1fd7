//! A choice-free net is live iff it reaches a marking from which a sequence with every transition fires and takes
//! nothing away. No firing disables another, so any fair run meets that sequence or a deadlocked siphon.

use dashu_base::Signed;
use dashu_int::IBig;
use petrel_net::{Net, Sequence};

use super::Liveness;
use super::firing::Run;
use super::periods::{Periods, effect, to_counts};
use super::premises::ChoiceFree;
use crate::Stop;
use crate::budget::Budget;
use crate::linear::{Alternative, Homogeneous};
use crate::structure::incidence_rows;

pub(super) fn decide(class: ChoiceFree, budget: &Budget) -> Result<Liveness, Stop> {
    let net = class.net();
    let periods = Periods::of(net, budget)?;
    let repetitive = repetitive(net, &periods, budget)?.and_then(|vector| to_counts(&vector).ok());
    let pace = repetitive.clone().unwrap_or_else(|| periods.pace());
    let mut run = Run::new(net, net.initial_marking(), &pace, budget);
    let mut round = 0_u64;
    while !run.has_deadlocked_siphon()? {
        round += 1;
        // In a live weighted marked graph the first try succeeds. Other nets may need a prefix.
        if let Some(counts) = repetitive.as_ref().filter(|_| round.is_power_of_two())
            && run.pay(counts.clone())?
        {
            return Ok(Liveness::Live);
        }
        run.free_round()?;
        if run.has_covered() || pace.is_empty() {
            return Ok(Liveness::Live);
        }
    }
    Ok(Liveness::Starves(run.sequence()))
}

/// A run after which `counts`, which change nothing, can fire. Such a cycle can then fire from every later marking too.
pub(super) fn run_to_cycle(class: ChoiceFree, counts: &[u64], budget: &Budget) -> Result<Sequence, Stop> {
    let mut run = Run::new(class.net(), class.net().initial_marking(), counts, budget);
    let mut round = 1_u64;
    while !(round.is_power_of_two() && run.pay(counts.to_vec())?) {
        run.free_round()?;
        round += 1;
    }
    Ok(run.sequence())
}

/// Positive firing counts that take nothing away, which every live net has.
fn repetitive(net: &Net, periods: &Periods, budget: &Budget) -> Result<Option<Vec<IBig>>, Stop> {
    let transitions: Vec<_> = net.transition_ids().collect();
    if !effect(net, &transitions, &periods.counts).values().any(IBig::is_negative) {
        return Ok(Some(periods.counts.clone()));
    }
    let mut rows = incidence_rows(net);
    rows.iter_mut().flatten().for_each(|entry| entry.1 = -entry.1);
    let found = Homogeneous { unknowns: transitions.len(), rows, equal: false }.solve(budget)?;
    Ok(if let Alternative::Solution(counts) = found { Some(counts) } else { None })
}
