//! Help under a warning, for where there are no quick fixes to offer: the best repair, or the fairness that a
//! claim lacks, if one is quickly found.

use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Duration;

use petrel_analysis::{Class, Clock, Fault, Limits, Log, Property, Report};

use crate::deadline::Deadline;
use crate::diagnostics::{Code, Diagnostic};
use crate::model::Model;
use crate::repair::repairs;
use crate::{ends, fairness, wording};

const MOST_NODES: usize = 200;
/// For each warning, on the counting clock.
const EFFORT: Duration = Duration::from_millis(150);
/// About the time that the engines work between two looks at the clock.
const TICK: Duration = Duration::from_micros(100);

/// Gives the same help on every run, however busy the machine is, unless the time of `limits` runs out.
pub fn add_help(model: &Model, report: &Report, diagnostics: &mut [Diagnostic], limits: &Limits) -> Vec<Fault> {
    let is_small = model.map().places.len() + model.map().transitions.len() <= MOST_NODES;
    let is_workflow = report.classes.contains(Class::Workflow);
    if !is_small {
        return Vec::new();
    }
    let (deadline, log) = (Deadline::start(limits), Log::default());
    for diagnostic in diagnostics.iter_mut().filter(|diagnostic| diagnostic.help.is_none() && !deadline.is_over()) {
        let mut limits = limits.clone();
        (limits.time, limits.threads) = (Some(EFFORT), Some(1));
        (limits.clock, limits.log) = (counting_clock(deadline.clone()), log.clone());
        let property = match diagnostic.code {
            Code::Expectation if diagnostic.origin.is_none() => {
                let promises = fairness::promises(model, report, diagnostic.span, &limits);
                diagnostic.help =
                    promises.first().map(|promise| format!("with `{}`, the claim holds", promise.statement));
                continue;
            }
            _ if is_workflow => continue,
            Code::Deadlock | Code::NotLive if !ends::are_declared(model) => Property::Live,
            Code::Unbounded => Property::Bounded,
            _ => continue,
        };
        diagnostic.help = repairs(model, property, &limits).first().map(|repair| {
            let (edit, result) = (&repair.title, wording::property_name(property));
            format!("{edit}, and the net is {result}. `petrel repair --property {}` shows how.", property.name())
        });
    }
    log.faults()
}

/// A clock that moves only when it is read, and so measures work. At the real deadline it leaps past every limit.
fn counting_clock(deadline: Deadline) -> Clock {
    let ticks = AtomicU32::new(0);
    Clock::new(move || {
        let leap = if deadline.is_over() { EFFORT.div_duration_f32(TICK) as u32 } else { 0 };
        TICK * ticks.fetch_add(1 + leap, Ordering::Relaxed)
    })
}
