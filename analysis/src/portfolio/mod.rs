//! Runs every engine that can help under one scheduler, and turns what they find into reports.

mod earlier;
mod plan;
mod reporter;
mod scheduler;
mod soundness;
#[cfg(test)]
mod tests;

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use petrel_net::Net;

use self::reporter::Reporter;
use self::scheduler::Scheduler;
use self::soundness::Soundness;
use crate::board::{Board, Client};
use crate::budget::{Budget, Meter};
use crate::structure::minimal_siphons;
use crate::{Options, Property, Report};

/// The time after the limit in which a witness that came at the last moment is still made readable.
const LAST_POLISH: Duration = Duration::from_millis(20);

/// Decides what `options` asks for, within its limits.
pub fn analyse(net: &Net, options: &Options) -> Report {
    run(net, options, None)
}

/// Like [`analyse`], and calls `progress` on the calling thread whenever more is known.
pub fn analyse_with_progress(net: &Net, options: &Options, progress: &mut dyn FnMut(&Report)) -> Report {
    run(net, options, Some(progress))
}

fn run(net: &Net, options: &Options, mut progress: Option<&mut dyn FnMut(&Report)>) -> Report {
    let scheduler = Scheduler::new(Meter::start(&options.limits), options.threads);
    let weak = Arc::downgrade(&scheduler);
    let notify = move || weak.upgrade().iter().for_each(|scheduler| scheduler.announce());
    let board = Board::new(
        net.clone(),
        options.goals.clone(),
        Client::Caller(options.properties.clone(), Box::new(notify.clone())),
    );
    plan::schedule(&scheduler, &board, options.earlier.clone(), options.siphons);
    let ends = board
        .classes
        .workflow_ends()
        .filter(|_| options.properties.contains(&Property::Sound) && net.unmodelled().is_none());
    let soundness = ends.and_then(|ends| Soundness::new(net, ends, notify.clone()));
    for board in soundness.iter().flat_map(|soundness| [&soundness.closed, &soundness.open]) {
        plan::schedule(&scheduler, board, None, false);
    }
    let siphons = Arc::new(OnceLock::new());
    if options.siphons {
        let (board, siphons) = (Arc::clone(&board), Arc::clone(&siphons));
        scheduler.add(
            1,
            || true,
            move |budget| {
                siphons.get_or_init(|| minimal_siphons(&board.net, budget));
                notify();
                Ok(())
            },
        );
    }
    let mut limits = options.limits.clone();
    (limits.time, limits.work) = (limits.time.map(|time| time.saturating_add(LAST_POLISH)), None);
    let mut reporter = Reporter::new(&board, soundness.as_ref(), options, Budget::new(&limits));
    let mut on_news = || match &mut progress {
        Some(progress) => progress(&reporter.report(siphons.get(), None)),
        None => reporter.polish(),
    };
    // The classes are news already.
    on_news();
    let outcome = scheduler.run(on_news);
    reporter.report(siphons.get(), Some(&outcome))
}
