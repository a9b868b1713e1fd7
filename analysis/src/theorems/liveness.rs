//! Picks the liveness theorem for a net, and turns its answer into evidence.

use dashu_int::IBig;
use dashu_ratio::RBig;
use petrel_net::{Net, NetBuilder, PlaceId, Sequence};

use super::equation::{Amounts, Firings, program_for};
use super::firing::{Ending, Run, replay};
use super::hac::{self, starving_attempt};
use super::periods::{Periods, to_counts};
use super::premises::{ChoiceFree, Connected, H1sWmg, Hac};
use super::theta::ThetaProgram;
use super::{Liveness, Obstacle, allowed, choice_free, size};
use crate::budget::Budget;
use crate::linear::Search;
use crate::query::Finding;
use crate::query::{Evidence, Method, Stop};
use crate::relax::place_bounds;
use crate::structure::{Classes, blame};
use crate::tuning::memory::NET_BYTES_FOR_EACH_ITEM;
use crate::tuning::theorems::MOST_THETA_PLACES;
use crate::tuning::theorems::{FIRST_RACE, RUN_TO_CERTAIN_DEADLOCK, RUN_TO_DEADLOCK};

/// How the program states that a siphon is deadlocked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rows {
    Clauses,
    /// As rows too, which costs a linear program for each place's bound.
    BigM,
}

/// `None` where no theorem applies, or the one for HAC nets leaves the question open.
pub(crate) fn liveness(net: &Net, classes: &Classes, budget: &Budget) -> Result<Option<Finding>, Stop> {
    let (method, liveness) = if let Ok(class) = H1sWmg::new(net, classes) {
        match class.shared() {
            Some(_) => with_shared_place(class, budget)?,
            None => marked_graph(net, classes, budget)?,
        }
    } else if let Ok(class) = ChoiceFree::new(net, classes) {
        (Method::ChoiceFree, choice_free::decide(class, budget)?)
    } else if let Ok(class) = Hac::new(net, classes) {
        let Some(liveness) = hac::decide(class, budget)? else { return Ok(None) };
        (Method::Siphons, liveness)
    } else {
        return Ok(None);
    };
    let Liveness::Starves(mut sequence) = liveness else { return Ok(Some(Finding::new(true, method))) };
    let end = replay(net, net.initial_marking(), &sequence)?;
    let blame = blame::at(net, &end, None, budget)?.expect("the run ends with a deadlocked siphon");
    let must_end = H1sWmg::new(net, classes).and_then(Connected::new).is_ok();
    go_on_to_deadlock(net, &mut sequence, must_end, budget)?;
    let transition = net.consumers(blame.place)[0].0;
    Ok(Some(Finding::new(false, method).with(Evidence::Starved { sequence, transition, blame })))
}

fn with_shared_place(class: H1sWmg, budget: &Budget) -> Result<(Method, Liveness), Stop> {
    let is_small = class.net().places().len() <= MOST_THETA_PLACES;
    let theta = || Connected::new(class).ok().filter(|_| is_small).map_or(Ok(None), |class| by_theta(class, budget));
    let plain = || by_siphons(class, Rows::Clauses, budget).map(Some);
    let bounded = || by_siphons(class, Rows::BigM, budget).map(Some);
    let entrants: [Entrant; 3] =
        [(Method::ThetaIlp, &theta), (Method::StateEquation, &plain), (Method::StateEquation, &bounded)];
    race(class.net(), &entrants, budget)
}

/// One period fires at once, unless the weights make it very long. Then the program is quicker.
fn marked_graph(net: &Net, classes: &Classes, budget: &Budget) -> Result<(Method, Liveness), Stop> {
    let firing = || ChoiceFree::new(net, classes).ok().map(|class| choice_free::decide(class, budget)).transpose();
    let program = || starve_by_program(net, None, Rows::Clauses, budget).map(Some);
    race(net, &[(Method::MarkedGraph, &firing), (Method::StateEquation, &program)], budget)
}

/// A method, and a try of it that gives `None` where it does not apply.
type Entrant<'a> = (Method, &'a dyn Fn() -> Result<Option<Liveness>, Stop>);

/// Tries the methods in turn with ever more work, until one answers.
fn race(net: &Net, entrants: &[Entrant], budget: &Budget) -> Result<(Method, Liveness), Stop> {
    let (mut entrants, mut work) = (entrants.to_vec(), allowed(FIRST_RACE, net));
    loop {
        let mut unfinished = Vec::new();
        for &(method, attempt) in &entrants {
            let ended = match budget.within(if entrants.len() == 1 { u64::MAX } else { work }, attempt) {
                Err(Stop::Overflow) => continue,
                other => other?,
            };
            let Some(answer) = ended else {
                unfinished.push((method, attempt));
                continue;
            };
            if let Some(liveness) = answer {
                return Ok((method, liveness));
            }
        }
        if unfinished.is_empty() {
            return Err(Stop::Overflow);
        }
        (entrants, work) = (unfinished, work.saturating_mul(4));
    }
}

/// Live iff no solution of the state equation is a deadlock. `None` where a place has no structural bound.
pub(super) fn by_theta(class: Connected, budget: &Budget) -> Result<Option<Liveness>, Stop> {
    let program = match ThetaProgram::new(class, budget) {
        Ok(program) => program,
        Err(Obstacle::Stopped(stop)) => return Err(stop),
        Err(_) => return Ok(None),
    };
    program.solve(budget)?.map_or(Ok(Liveness::Live), |counts| realise(class.net(), &counts, budget)).map(Some)
}

/// Live iff no solution of the state equation deadlocks a siphon. The siphons without the shared place are those of a
/// weighted marked graph, which has a quicker test.
pub(super) fn by_siphons(class: H1sWmg, rows: Rows, budget: &Budget) -> Result<Liveness, Stop> {
    let net = class.net();
    let Some(shared) = class.shared() else { return starve_by_program(net, None, rows, budget) };
    let Liveness::Starves(run) = without_shared_place(net, shared, budget)? else {
        return starve_by_program(net, Some(shared), rows, budget);
    };
    let mut counts = vec![IBig::ZERO; net.transitions().len()];
    run.for_each_count(&mut |transition, count| counts[transition] += count);
    realise(net, &counts, budget)
}

/// The liveness of the weighted marked graph that is left without the shared place.
pub(super) fn without_shared_place(net: &Net, shared: PlaceId, budget: &Budget) -> Result<Liveness, Stop> {
    budget.spend(100 * size(net))?;
    budget.make_room(NET_BYTES_FOR_EACH_ITEM * size(net))?;
    let mut builder = NetBuilder::from(net);
    for transition in &mut builder.transitions {
        for arcs in [&mut transition.inputs, &mut transition.outputs, &mut transition.tests] {
            arcs.retain(|arc| arc.place != shared);
        }
    }
    let rest = builder.build().map_err(|_| Stop::Overflow)?;
    Ok(marked_graph(&rest, &Classes::of(&rest), budget)?.1)
}

/// With a shared place, only its siphons are looked for, and it may be overdrawn: in a live net the firings could all
/// be made, with detours that leave the siphon alone, so they would end with it deadlocked all the same.
fn starve_by_program(net: &Net, shared: Option<PlaceId>, rows: Rows, budget: &Budget) -> Result<Liveness, Stop> {
    let periods = Periods::of(net, budget)?;
    let mut program = program_for(net, budget)?;
    let firings = Firings::new(&mut program, &periods);
    let amounts = Amounts::of(net, &mut program, &firings, shared.filter(|_| rows == Rows::Clauses));
    let flags = amounts.deadlock_a_siphon(net, &mut program, shared, budget)?;
    if rows == Rows::BigM {
        amounts.relax_siphon(net, &mut program, &flags, &place_bounds(net, budget)?, budget)?;
    }
    let mut search = Search::new(program, budget);
    let Some(relaxed) = search.relax(budget)? else { return Ok(Liveness::Live) };
    // With weights a whole solution can be dear, and the rounded one often leads to a deadlocked siphon too.
    let rounded: Vec<_> = relaxed.iter().map(RBig::ceil).collect();
    if let Some(sequence) = starving_attempt(net, &periods, &firings.read(&rounded), budget)? {
        return Ok(Liveness::Starves(sequence));
    }
    search.solve(budget)?.map_or(Ok(Liveness::Live), |solution| realise(net, &firings.read(&solution), budget))
}

/// In an H1S-WMG≤, firing towards a solution that deadlocks a siphon always deadlocks one.
fn realise(net: &Net, counts: &[IBig], budget: &Budget) -> Result<Liveness, Stop> {
    let pace = Periods::of(net, budget)?.pace();
    let mut run = Run::new(net, net.initial_marking(), &pace, budget);
    if !run.has_deadlocked_siphon()? {
        let ending = run.realise(to_counts(counts)?)?;
        assert!(ending == Ending::DeadlockedSiphon, "a solution of the state equation led to no deadlocked siphon");
    }
    Ok(Liveness::Starves(run.sequence()))
}

/// Lets the sequence end in a deadlock, where firing on soon finds one. In a strongly connected net it always does.
fn go_on_to_deadlock(net: &Net, sequence: &mut Sequence, must_end: bool, budget: &Budget) -> Result<(), Stop> {
    let pace = Periods::of(net, budget)?.pace();
    let mut run = Run::new(net, &replay(net, net.initial_marking(), sequence)?, &pace, budget);
    let work = allowed(if must_end { RUN_TO_CERTAIN_DEADLOCK } else { RUN_TO_DEADLOCK }, net);
    match budget.within(work, || run.exhaust()) {
        Ok(Some(true)) => sequence.append(run.sequence()),
        Ok(_) | Err(Stop::Overflow) => {}
        Err(stop) => return Err(stop),
    }
    Ok(())
}
