//! What the state equation says about a given marking.

use dashu_int::IBig;
use petrel_net::{Marking, Net, Sequence, Tokens};

use super::Obstacle;
use super::equation::{Amounts, Firings};
use super::firing::{Ending, Run, replay};
use super::liveness::require_live;
use super::periods::{Periods, to_counts};
use super::premises::H1sWmg;
use crate::budget::Budget;
use crate::linear::Program;
use crate::relax::place_bounds;
use crate::{Classes, Limits, Stop};

/// What is known of a marking without a search.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MarkingFacts {
    /// For each transition, its count in a solution of the state equation. With `None`, the marking is unreachable.
    pub firings: Option<Vec<IBig>>,
    /// In a live H1S-WMG≤ every solution has one, which also proves that the net is live from the given marking.
    pub meeting: Result<Meeting, Obstacle>,
}

/// A marking that both the initial and the given marking reach.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Meeting {
    pub marking: Marking,
    pub from_initial: Sequence,
    /// Where this is empty, as it always is in a live WMG≤, `from_initial` reaches the given marking itself.
    pub from_given: Sequence,
}

/// For each place, a number of tokens that no solution of the state equation exceeds, where there is one.
pub fn structural_bounds(net: &Net, limits: &Limits) -> Result<Vec<Option<Tokens>>, Stop> {
    place_bounds(net, &Budget::new(limits))
}

/// Solves the state equation for a marking, and applies the paper's variant of Keller's theorem.
///
/// # Panics
/// If the marking has a negative count or the wrong length.
pub fn examine_marking(net: &Net, marking: &[Tokens], limits: &Limits) -> Result<MarkingFacts, Stop> {
    assert!(marking.len() == net.places().len() && marking.iter().all(|&tokens| tokens >= 0), "not a marking");
    let budget = Budget::new(limits);
    let periods = Periods::of(net, &budget)?;
    let mut program = Program::default();
    let unknowns = Firings::new(&mut program, &periods);
    let amounts = Amounts::of(net, &mut program, &unknowns, None);
    for (place, &tokens) in marking.iter().enumerate() {
        program.require(amounts.at_least(place, tokens));
        program.require(amounts.at_most(place, tokens));
    }
    let firings = program.solve(&budget)?.map(|solution| unknowns.read(&solution));
    let meeting = firings.as_ref().ok_or(Obstacle::NoSolution).and_then(|counts| {
        let classes = Classes::of(net);
        let class = H1sWmg::new(net, &classes)?;
        require_live(net, &classes, limits, &budget)?;
        Ok(meet(class, marking, counts, &periods.pace(), &budget)?)
    });
    Ok(MarkingFacts { firings, meeting })
}

/// The detours that the counts need from the initial marking also fire from the given one.
fn meet(class: H1sWmg, given: &[Tokens], counts: &[IBig], pace: &[u64], budget: &Budget) -> Result<Meeting, Stop> {
    let net = class.net();
    let mut run = Run::new(net, net.initial_marking(), pace, budget);
    let ending = run.realise(to_counts(counts)?)?;
    let (from_initial, from_given) = (run.sequence(), run.detours());
    let marking = replay(net, net.initial_marking(), &from_initial)?;
    assert!(ending == Ending::Paid && replay(net, given, &from_given)? == marking, "two sequences failed to meet");
    Ok(Meeting { marking, from_initial, from_given })
}
