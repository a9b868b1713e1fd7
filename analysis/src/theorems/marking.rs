//! What the state equation says about a given marking.

use dashu_int::IBig;
use petrel_net::{Marking, Net, Sequence, Tokens};

use super::equation::{Amounts, Firings, program_for};
use super::firing::{Ending, Run, replay};
use super::periods::{Periods, to_counts};
use super::premises::{H1sWmg, Live};
use crate::budget::{Budget, Limits};
use crate::query::Stop;
use crate::relax::place_bounds;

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

/// For each transition, its count in a solution of the state equation for this marking, where there is one.
pub(crate) fn firings_to(net: &Net, marking: &[Tokens], budget: &Budget) -> Result<Option<Vec<IBig>>, Stop> {
    let periods = Periods::of(net, budget)?;
    let mut program = program_for(net, budget)?;
    let unknowns = Firings::new(&mut program, &periods);
    let amounts = Amounts::of(net, &mut program, &unknowns, None);
    for (place, &tokens) in marking.iter().enumerate() {
        program.require(amounts.at_least(place, tokens));
        program.require(amounts.at_most(place, tokens));
    }
    Ok(program.solve(budget)?.map(|solution| unknowns.read(&solution)))
}

/// The paper's variant of Keller's theorem. The detours that a solution's counts need from the initial marking also
/// fire from the given one.
pub(crate) fn meet(net: Live<H1sWmg>, given: &[Tokens], counts: &[IBig], budget: &Budget) -> Result<Meeting, Stop> {
    let net = net.class().net();
    let pace = Periods::of(net, budget)?.pace();
    let mut run = Run::new(net, net.initial_marking(), &pace, budget);
    let ending = run.realise(to_counts(counts)?)?;
    let (from_initial, from_given) = (run.sequence(), run.detours());
    let marking = replay(net, net.initial_marking(), &from_initial)?;
    assert!(ending == Ending::Paid && replay(net, given, &from_given)? == marking, "two sequences failed to meet");
    Ok(Meeting { marking, from_initial, from_given })
}
