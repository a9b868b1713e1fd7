//! Picks the liveness theorem for a net, and turns its answer into evidence.

use dashu_int::IBig;
use dashu_ratio::RBig;
use petrel_net::{Net, NetBuilder, PlaceId, Sequence};

use super::equation::{Amounts, Firings};
use super::firing::{Ending, Run, replay};
use super::hac::{self, Outcome, starving_attempt};
use super::periods::{Periods, to_counts};
use super::premises::{ChoiceFree, Connected, H1sWmg, Hac};
use super::siphon::blame;
use super::theta::ThetaProgram;
use super::{Obstacle, choice_free, size};
use crate::budget::Budget;
use crate::linear::{Program, Search};
use crate::relax::place_bounds;
use crate::verdict::Finding;
use crate::{Class, Classes, Limits, Method, Options, Property, Stop, analyse};

/// The Θ program is several times larger than the one on siphons, so it is only tried up to this many places.
const SMALL: usize = 24;

/// A run that deadlocks a siphon, or `None` for a live net.
type Answer = Result<Option<Sequence>, Stop>;

/// How the program states that a siphon is deadlocked.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rows {
    Clauses,
    /// As rows too, which costs a linear program for each place's bound.
    BigM,
}

/// `None` where no theorem applies, or the one for HAC nets leaves the question open.
pub(crate) fn liveness(net: &Net, classes: &Classes, budget: &Budget) -> Result<Option<Finding>, Stop> {
    let (method, starving) = if let Ok(class) = H1sWmg::new(net, classes) {
        match class.shared() {
            Some(_) => with_shared_place(class, budget)?,
            None => marked_graph(net, classes, budget)?,
        }
    } else if let Ok(class) = ChoiceFree::new(net, classes) {
        (Method::ChoiceFree, choice_free::starving_run(class, budget)?)
    } else if let Ok(class) = Hac::new(net, classes) {
        match hac::decide(class, budget)? {
            Outcome::Live => (Method::Siphons, None),
            Outcome::Starves(sequence) => (Method::Siphons, Some(sequence)),
            Outcome::Open => return Ok(None),
        }
    } else {
        return Ok(None);
    };
    let Some(sequence) = starving else { return Ok(Some(Finding::new(true, method))) };
    let must_end = H1sWmg::new(net, classes).and_then(Connected::new).is_ok();
    let witness = blame(net, sequence, budget)?.map(|mut witness| {
        if let Some(sequence) = &mut witness.sequence {
            go_on_to_deadlock(net, sequence, must_end, budget)?;
        }
        Ok(Finding::new(false, method).with(witness))
    });
    witness.transpose()
}

/// For the theorems that assume liveness. Where the paper leaves that open, the other engines are asked.
pub(super) fn require_live(net: &Net, classes: &Classes, limits: &Limits, budget: &Budget) -> Result<(), Obstacle> {
    let by_theorem = if classes.contains(Class::H1sWmgLe) {
        liveness(net, classes, budget)?
    } else {
        budget.within(1 << 22, || liveness(net, classes, budget))?.flatten()
    };
    let by_any_means = || analyse(net, &Options::only(&[Property::Live], limits)).value(Property::Live);
    match by_theorem.map(|finding| finding.value).or_else(by_any_means) {
        Some(true) => Ok(()),
        Some(false) => Err(Obstacle::NotLive),
        None => Err(Obstacle::LivenessUnknown),
    }
}

fn with_shared_place(class: H1sWmg, budget: &Budget) -> Result<(Method, Option<Sequence>), Stop> {
    let small = class.net().places().len() <= SMALL;
    let theta = || Connected::new(class).ok().filter(|_| small).map_or(Ok(None), |class| by_theta(class, budget));
    let plain = || by_siphons(class, Rows::Clauses, budget).map(Some);
    let bounded = || by_siphons(class, Rows::BigM, budget).map(Some);
    let entrants: [Entrant; 3] =
        [(Method::ThetaIlp, &theta), (Method::StateEquation, &plain), (Method::StateEquation, &bounded)];
    race(class.net(), &entrants, budget)
}

/// One period fires at once, unless the weights make it very long. Then the program is quicker.
fn marked_graph(net: &Net, classes: &Classes, budget: &Budget) -> Result<(Method, Option<Sequence>), Stop> {
    let firing =
        || ChoiceFree::new(net, classes).ok().map(|class| choice_free::starving_run(class, budget)).transpose();
    let program = || starve_by_program(net, None, Rows::Clauses, budget).map(Some);
    race(net, &[(Method::MarkedGraph, &firing), (Method::StateEquation, &program)], budget)
}

/// A method, and a try of it that gives `None` where it does not apply.
type Entrant<'a> = (Method, &'a dyn Fn() -> Result<Option<Option<Sequence>>, Stop>);

/// Tries the methods in turn with ever more work, until one answers.
fn race(net: &Net, entrants: &[Entrant], budget: &Budget) -> Result<(Method, Option<Sequence>), Stop> {
    let mut entrants = entrants.to_vec();
    let mut work = 1_000_000 + 20_000 * size(net) as u64;
    loop {
        let mut left = Vec::new();
        for &(method, attempt) in &entrants {
            match budget.within(if entrants.len() == 1 { u64::MAX } else { work }, attempt) {
                Ok(Some(Some(answer))) => return Ok((method, answer)),
                Ok(None) => left.push((method, attempt)),
                Ok(Some(None)) | Err(Stop::Overflow) => {}
                Err(stop) => return Err(stop),
            }
        }
        if left.is_empty() {
            return Err(Stop::Overflow);
        }
        (entrants, work) = (left, work.saturating_mul(4));
    }
}

/// Live iff no solution of the state equation is a deadlock. `None` where a place has no structural bound.
pub(super) fn by_theta(class: Connected, budget: &Budget) -> Result<Option<Option<Sequence>>, Stop> {
    let program = match ThetaProgram::new(class, budget) {
        Ok(program) => program,
        Err(Obstacle::Stopped(stop)) => return Err(stop),
        Err(_) => return Ok(None),
    };
    program.solve(budget)?.map(|counts| realise(class.net(), &counts, budget)).transpose().map(Some)
}

/// Live iff no solution of the state equation deadlocks a siphon. The siphons without the shared place are those of a
/// weighted marked graph, which has a quicker test.
pub(super) fn by_siphons(class: H1sWmg, rows: Rows, budget: &Budget) -> Answer {
    let net = class.net();
    let Some(shared) = class.shared() else { return starve_by_program(net, None, rows, budget) };
    let Some(run) = rest_starves(net, shared, budget)? else {
        return starve_by_program(net, Some(shared), rows, budget);
    };
    let mut counts = vec![IBig::ZERO; net.transitions().len()];
    run.for_each_count(&mut |transition, count| counts[transition] += count);
    realise(net, &counts, budget).map(Some)
}

/// A run of the net without its shared place that deadlocks a siphon.
pub(super) fn rest_starves(net: &Net, shared: PlaceId, budget: &Budget) -> Answer {
    budget.spend(100 * size(net))?;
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
fn starve_by_program(net: &Net, shared: Option<PlaceId>, rows: Rows, budget: &Budget) -> Answer {
    let periods = Periods::of(net, budget)?;
    let mut program = Program::default();
    let firings = Firings::new(&mut program, &periods);
    let amounts = Amounts::of(net, &mut program, &firings, shared.filter(|_| rows == Rows::Clauses));
    let flags = amounts.deadlock_a_siphon(net, &mut program, shared);
    if rows == Rows::BigM {
        amounts.relax_siphon(net, &mut program, &flags, &place_bounds(net, budget)?);
    }
    budget.spend(100 * size(net))?;
    let mut search = Search::new(program, budget);
    let Some(relaxed) = search.relax(budget)? else { return Ok(None) };
    // With weights a whole solution can be dear, and the rounded one often leads to a deadlocked siphon too.
    let rounded: Vec<_> = relaxed.iter().map(RBig::ceil).collect();
    if let Some(sequence) = starving_attempt(net, &periods, &firings.read(&rounded), budget)? {
        return Ok(Some(sequence));
    }
    search.solve(budget)?.map(|solution| realise(net, &firings.read(&solution), budget)).transpose()
}

/// In an H1S-WMG≤, firing towards a solution that deadlocks a siphon always deadlocks one.
fn realise(net: &Net, counts: &[IBig], budget: &Budget) -> Result<Sequence, Stop> {
    let pace = Periods::of(net, budget)?.pace();
    let mut run = Run::new(net, net.initial_marking(), &pace, budget);
    if !run.has_deadlocked_siphon()? {
        let ending = run.realise(to_counts(counts)?)?;
        assert!(ending == Ending::DeadlockedSiphon, "a solution of the state equation led to no deadlocked siphon");
    }
    Ok(run.sequence())
}

/// Lets the sequence end in a deadlock, where firing on soon finds one. In a strongly connected net it always does.
fn go_on_to_deadlock(net: &Net, sequence: &mut Sequence, must_end: bool, budget: &Budget) -> Result<(), Stop> {
    let pace = Periods::of(net, budget)?.pace();
    let mut run = Run::new(net, &replay(net, net.initial_marking(), sequence)?, &pace, budget);
    let work = (100_000 + 200 * size(net) as u64) * if must_end { 100 } else { 1 };
    match budget.within(work, || run.exhaust()) {
        Ok(Some(true)) => sequence.append(run.sequence()),
        Ok(_) | Err(Stop::Overflow) => {}
        Err(stop) => return Err(stop),
    }
    Ok(())
}
