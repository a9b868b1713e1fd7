//! A HAC net is live iff no reachable marking deadlocks a siphon. The state equation and traps rule markings out, and
//! firing rules them in. Between the two lie the nets that this leaves open.

use dashu_int::IBig;
use dashu_ratio::RBig;
use petrel_net::{Net, PlaceId, Sequence, Tokens};

use super::equation::{Amounts, Firings, program_for};
use super::firing::{Ending, Run};
use super::periods::{Periods, to_counts};
use super::premises::Hac;
use super::{Liveness, allowed};
use crate::Stop;
use crate::budget::Budget;
use crate::linear::{Search, gcd};
use crate::structure::Closed;
use crate::tuning::theorems::TRY;

/// `None` where the question stays open.
pub(super) fn decide(class: Hac, budget: &Budget) -> Result<Option<Liveness>, Stop> {
    match starves_when_divided(class, budget)? {
        Some(sequence) => Ok(Some(Liveness::Starves(sequence))),
        None => by_siphons(class.net(), budget),
    }
}

/// With unit weights, what empties a siphon from the marking divided by `k` empties it, `k` times over, from the marking.
pub(super) fn starves_when_divided(class: Hac, budget: &Budget) -> Result<Option<Sequence>, Stop> {
    let net = class.net();
    let divisor = net.initial_marking().iter().fold(0, |divisor, &tokens| gcd(divisor, tokens as u64));
    if divisor < 2 || net.transition_ids().any(|t| net.pre(t).iter().chain(net.post(t)).any(|arc| arc.weight > 1)) {
        return Ok(None);
    }
    let divided: Vec<_> = net.initial_marking().iter().map(|tokens| tokens / divisor as Tokens).collect();
    let outcome = budget.look_for(allowed(TRY, net), || by_siphons(&net.with_marking(&divided), budget))?;
    let Some(Liveness::Starves(once)) = outcome else { return Ok(None) };
    let mut sequence = Sequence::new();
    sequence.repeat(divisor, once);
    Ok(Some(sequence))
}

fn by_siphons(net: &Net, budget: &Budget) -> Result<Option<Liveness>, Stop> {
    let periods = Periods::of(net, budget)?;
    let mut program = program_for(net, budget)?;
    let firings = Firings::new(&mut program, &periods);
    let amounts = Amounts::of(net, &mut program, &firings, None);
    amounts.deadlock_a_siphon(net, &mut program, None, budget)?;
    let mut search = Search::new(program, budget);
    loop {
        let Some(relaxed) = search.relax(budget)? else { return Ok(Some(Liveness::Live)) };
        let mut trap = emptied_trap(net, &amounts, &relaxed, budget)?;
        if trap.is_none() {
            let Some(solution) = search.solve(budget)? else { return Ok(Some(Liveness::Live)) };
            let counts = firings.read(&solution);
            trap = emptied_trap(net, &amounts, &solution.into_iter().map(RBig::from).collect::<Vec<_>>(), budget)?;
            if trap.is_none() {
                return Ok(starving_attempt(net, &periods, &counts, budget)?.map(Liveness::Starves));
            }
        }
        let terms: Vec<_> = trap.into_iter().flatten().map(|place| (place, IBig::ONE)).collect();
        let empty = amounts.sum_at_most(&mut search.program, &terms, &IBig::ZERO);
        search.program.require(empty.negated());
    }
}

/// A run towards these firing counts, if it soon deadlocks a siphon.
pub(super) fn starving_attempt(
    net: &Net,
    periods: &Periods,
    counts: &[IBig],
    budget: &Budget,
) -> Result<Option<Sequence>, Stop> {
    let pace = periods.pace();
    let mut run = Run::new(net, net.initial_marking(), &pace, budget);
    let starves = || Ok(run.has_deadlocked_siphon()? || run.realise(to_counts(counts)?)? == Ending::DeadlockedSiphon);
    match budget.within(allowed(TRY, net), starves) {
        Ok(Some(true)) => Ok(Some(run.sequence())),
        Ok(_) | Err(Stop::Overflow) => Ok(None),
        Err(stop) => Err(stop),
    }
}

/// A trap that starts marked and is empty in a solution, which no run can bring about.
fn emptied_trap(net: &Net, amounts: &Amounts, values: &[RBig], budget: &Budget) -> Result<Option<Vec<PlaceId>>, Stop> {
    budget.spend(40 * net.places().len())?;
    let empty =
        net.place_ids().map(|place| amounts.at_most(place, 0)).map(|none| values[none.var] <= none.value.into());
    Closed::trap(net, empty.collect(), &[], budget)?.minimal(|place| net.initial_marking()[place] > 0, budget)
}
