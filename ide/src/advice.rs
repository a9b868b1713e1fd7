//! Help under a warning, for where there are no quick fixes to offer: the best repair, or the fairness that a
//! claim lacks, if one is quickly found.

use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Duration;

use petrel_analysis::{Clock, Fault, Limits, Log, Report};

use crate::deadline::Deadline;
use crate::diagnostics::Diagnostic;
use crate::fairness;
use crate::model::Model;
use crate::quick_fixes::{Aim, aims};
use crate::repair::{Goal, best, with_settings_written};

const MOST_NODES: usize = 200;
/// For each aim, on the counting clock.
const EFFORT: Duration = Duration::from_millis(400);
/// A file with many failed claims gets help with the first few.
const MOST_SEARCHES: usize = 6;
/// About the time that the engines work between two looks at the clock.
const TICK: Duration = Duration::from_micros(100);

/// Gives the same help on every run, however busy the machine is, unless the time of `limits` runs out.
pub fn add_help(model: &Model, report: &Report, diagnostics: &mut [Diagnostic], limits: &Limits) -> Vec<Fault> {
    if model.map().places.len() + model.map().transitions.len() > MOST_NODES {
        return Vec::new();
    }
    let (deadline, log) = (Deadline::start(limits), Log::default());
    let mut searched = Vec::<(Aim, Option<String>)>::new();
    let mut help_with = |aim: Aim| {
        if let Some((_, help)) = searched.iter().find(|(known, _)| *known == aim) {
            return help.clone();
        }
        let mut limits = limits.clone();
        (limits.time, limits.threads) = (Some(EFFORT), Some(1));
        (limits.clock, limits.log) = (counting_clock(deadline.clone()), log.clone());
        let help = match &aim {
            _ if searched.len() >= MOST_SEARCHES => None,
            Aim::Fairness(claim) => (fairness::promises(model, report, *claim, &limits).first())
                .map(|promise| format!("with `{}`, the claim holds", promise.statement)),
            Aim::Repair(goal) => repair_help(model, goal, &limits),
        };
        searched.push((aim, help.clone()));
        help
    };
    for diagnostic in diagnostics.iter_mut().filter(|diagnostic| diagnostic.help.is_none() && !deadline.is_over()) {
        diagnostic.help = aims(model, report, diagnostic).into_iter().find_map(&mut help_with);
    }
    log.faults()
}

/// Names a repair only if it is the one that `petrel repair` puts first.
fn repair_help(model: &Model, goal: &Goal, limits: &Limits) -> Option<String> {
    let written = with_settings_written(model);
    let model = written.as_ref().unwrap_or(model);
    let offer = best(model, &goal.clone().into(), limits);
    let mut command = format!("`petrel repair {}`", goal.option(model));
    if !model.read_options.claims.is_empty() {
        command += ", with the same added claims,";
    }
    let Some(repair) = offer.settled(0).filter(|repair| repair.proposal.kills.is_empty()) else {
        return offer
            .is_cut_short
            .then(|| format!("a quick search for a repair was cut short. {command} takes longer."));
    };
    let share = repair.share().map_or(String::new(), |share| format!(" That {share}."));
    let harm = repair.harm(model).map_or(String::new(), |harm| format!(" But the net then {harm}."));
    Some(format!("{}, and {}.{share}{harm} {command} shows how.", repair.title, goal.outcome()))
}

/// A clock that moves only when it is read, and so measures work. At the real deadline it leaps past every limit.
fn counting_clock(deadline: Deadline) -> Clock {
    let ticks = AtomicU32::new(0);
    Clock::new(move || {
        let leap = if deadline.is_over() { EFFORT.div_duration_f32(TICK) as u32 } else { 0 };
        TICK * ticks.fetch_add(1 + leap, Ordering::Relaxed)
    })
}
