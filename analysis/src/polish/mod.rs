//! Makes evidence fit to be read: short, in a natural order, in blocks, and with what is to blame. The result passes the checker again, or
//! the original stays.

mod compress;
mod reorder;
mod runs;
mod shorten;
#[cfg(test)]
mod tests;

use petrel_net::{Condition, Net, PlaceId, Sequence, Sum, Tokens};

pub(crate) use self::compress::{compress, compress_fully, written_size};
use self::reorder::tidied;
pub(crate) use self::runs::Telling;
use self::shorten::{cut_at_no_return, shortened};
use crate::budget::Budget;
use crate::check::{Checker, end_of, grows};
use crate::query::{Blame, Evidence, Finding, Property};
use crate::structure::blame;
use crate::tuning::polish::BLAME_EFFORT;

pub(crate) fn polish(net: &Net, property: Property, finding: Finding, budget: &Budget) -> Finding {
    let polished = polished(net, &finding.evidence, budget).map(|evidence| Finding { evidence, ..finding });
    polished.filter(|polished| Checker::of(net).verdict(property, polished).is_ok()).unwrap_or(finding)
}

pub(crate) fn polish_goal(net: &Net, goal: &Condition, finding: Finding, budget: &Budget) -> Finding {
    let Evidence::Run { sequence } = &finding.evidence else { return finding };
    let sequence = shortened(net, sequence, &|marking| goal.holds(marking) == Some(true), budget);
    let polished = Finding { evidence: Evidence::Run { sequence }, ..finding };
    if Checker::of(net).goal(goal, &polished).is_ok() { polished } else { finding }
}

/// The run to a sum's greatest value, or the pump that shows that it has none.
pub(crate) fn polish_peak(net: &Net, sum: &Sum, evidence: Evidence, budget: &Budget) -> Evidence {
    let value_after = |sequence: &Sequence| sum.at(&end_of(net, sequence).ok()?);
    let growth = |evidence: &Evidence| match evidence {
        Evidence::Pump { sequence, pump, .. } => grows(net, &end_of(net, sequence).ok()?, pump).ok(),
        _ => None,
    };
    let polished = match &evidence {
        Evidence::Run { sequence } => value_after(sequence).and_then(|peak| {
            let sequence = shortened(net, sequence, &|marking| sum.at(marking) == Some(peak), budget);
            (value_after(&sequence) == Some(peak)).then_some(Evidence::Run { sequence })
        }),
        _ => polished(net, &evidence, budget).filter(|new| growth(new).is_some() && growth(new) == growth(&evidence)),
    };
    polished.unwrap_or(evidence)
}

/// `None` where there is nothing to improve.
fn polished(net: &Net, evidence: &Evidence, budget: &Budget) -> Option<Evidence> {
    let (sequence, end) = (evidence.sequence()?, end_of(net, evidence.sequence()?).ok()?);
    let shorten = |shows: &dyn Fn(&[Tokens]) -> bool| shortened(net, sequence, shows, budget);
    let to_the_same_end = || shorten(&|marking| marking == end);
    let find_blame = |starved| budget.look_for(BLAME_EFFORT, || blame::at(net, &end, starved, budget)).ok()?;
    let is_stuck = |marking: &[Tokens]| net.enabled(marking).next().is_none();
    Some(match evidence.clone() {
        Evidence::Deadlock { blame, .. } => {
            let blame = blame.or_else(|| find_blame(None));
            let siphon = blame.as_ref().map_or(&[][..], |blame| &blame.siphon);
            let sequence = shorten(&|marking| is_starved(net, marking, siphon) && is_stuck(marking));
            Evidence::Deadlock { sequence, blame }
        }
        Evidence::SecondToken { .. } => {
            let crowded = |marking: &[Tokens]| marking.iter().position(|&tokens| tokens > 1);
            let sequence = shorten(&|marking| crowded(marking).is_some());
            Evidence::SecondToken { place: crowded(&end_of(net, &sequence).ok()?)?, sequence }
        }
        Evidence::Pump { pump, place, .. } => {
            Evidence::Pump { sequence: to_the_same_end(), pump: tidied(net, &end, pump, budget), place }
        }
        Evidence::TSequence { sequence } => {
            Evidence::TSequence { sequence: tidied(net, net.initial_marking(), sequence, budget) }
        }
        Evidence::Starved { transition, blame, .. } => starved(net, sequence, transition, blame, budget),
        // At a deadlock every transition is starved, so the choice of siphon is free.
        Evidence::Lost { transition, starving, .. } => match find_blame((!is_stuck(&end)).then_some(transition)) {
            Some(blame) if is_stuck(&end) => starved(net, sequence, net.consumers(blame.place)[0].0, blame, budget),
            Some(blame) => starved(net, sequence, transition, blame, budget),
            None => Evidence::Lost { sequence: to_the_same_end(), transition, starving },
        },
        Evidence::NoWayBack { trap, .. } => {
            let sequence = cut_at_no_return(net, to_the_same_end(), budget);
            let candidate = Finding::new(false, crate::query::Method::Siphons);
            let with_trap = candidate.with(Evidence::NoWayBack { sequence: sequence.clone(), trap });
            // The earliest point of no return may come before the trap is marked.
            match Checker::of(net).verdict(Property::Reversible, &with_trap) {
                Ok(()) => with_trap.evidence,
                Err(_) => Evidence::no_way_back(sequence),
            }
        }
        _ => return None,
    })
}

fn starved(net: &Net, sequence: &Sequence, transition: usize, blame: Blame, budget: &Budget) -> Evidence {
    let sequence = shortened(net, sequence, &|marking| is_starved(net, marking, &blame.siphon), budget);
    Evidence::Starved { sequence, transition, blame }
}

fn is_starved(net: &Net, marking: &[Tokens], siphon: &[PlaceId]) -> bool {
    siphon.iter().all(|&place| net.consumers(place).iter().all(|&(_, weight)| marking[place] < weight))
}
