//! Which engines run on which net, when, and with what share of the time.

use std::sync::Arc;

use petrel_net::Net;

use super::earlier;
use super::scheduler::Scheduler;
use crate::Property::{self, *};
use crate::board::{Board, Client, Fact};
use crate::budget::Budget;
use crate::engines::{backward, explore, guided, home, invariants, pairs, saturation, stranded, theorems, undo, walk};
use crate::reduce::reduce;
use crate::relax::may_fire;
use crate::{Method, Report, Stop};

type Engine = fn(&Board, &Budget) -> Result<(), Stop>;

const BEHAVIOUR: &[Property] = &[Bounded, Safe, DeadlockFree, QuasiLive, Live, Reversible];

/// An engine runs while one of its properties is wanted, or a goal if it takes goals.
struct Entry {
    engine: Engine,
    share: u64,
    properties: &'static [Property],
    takes_goals: bool,
    can_start: fn(&Board) -> bool,
}

const fn entry(engine: Engine, share: u64, properties: &'static [Property]) -> Entry {
    Entry { engine, share, properties, takes_goals: false, can_start: |_| true }
}

impl Entry {
    const fn with_goals(self) -> Self {
        Self { takes_goals: true, ..self }
    }

    const fn after_pairs(self) -> Self {
        Self { can_start: |board| board.pairs.get().is_some(), ..self }
    }
}

const THEOREMS: [Entry; 2] = [
    entry(theorems::liveness, 4, &[Live]),
    Entry { can_start: |board| board.value(Live) == Some(true), ..entry(theorems::reversibility, 4, &[Reversible]) },
];

const GENERAL: [Entry; 14] = [
    entry(pairs::run, 16, BEHAVIOUR).with_goals(),
    entry(|board, budget| walk::run(board, 1, budget), 4, &[Bounded, Safe, DeadlockFree, QuasiLive]).with_goals(),
    entry(stranded::run, 2, &[Live, Reversible]),
    entry(undo::run, 4, &[Reversible]),
    entry(saturation::with_best_order, 8, BEHAVIOUR).with_goals(),
    entry(invariants::bounds, 4, &[Bounded, Safe]).after_pairs(),
    entry(invariants::deadlock, 4, &[DeadlockFree]).after_pairs(),
    entry(invariants::reachability, 3, &[Safe, QuasiLive]).with_goals().after_pairs(),
    entry(backward::run, 4, &[Safe, QuasiLive]).after_pairs(),
    entry(home::run, 4, &[Reversible]).after_pairs(),
    entry(explore::with_stubborn_sets, 3, &[Bounded, DeadlockFree, QuasiLive, Live, Reversible]),
    entry(explore::fully, 2, BEHAVIOUR).with_goals(),
    entry(saturation::with_other_orders, 3, BEHAVIOUR).with_goals(),
    entry(guided::run, 4, &[]).with_goals(),
];

/// Tried in turn before anything runs side by side, each for about a millisecond. Most nets that people type end here,
/// and so get the same witnesses every time.
const OPENING: [(Engine, u64); 6] = [
    (theorems::structure, 1_000_000),
    (theorems::liveness, 2_000_000),
    (theorems::reversibility, 1_000_000),
    (explore::fully, 400_000),
    (|board, budget| if board.wants_any(BEHAVIOUR) { walk::run(board, 0, budget) } else { Ok(()) }, 200_000),
    (unmarked_siphons, u64::MAX),
];

pub(super) fn schedule(scheduler: &Arc<Scheduler>, board: &Arc<Board>, earlier: Option<(Arc<Net>, Arc<Report>)>) {
    let (later, board) = (Arc::clone(scheduler), Arc::clone(board));
    scheduler.add(
        16,
        || true,
        move |budget| {
            if let Some((net, report)) = earlier {
                earlier::retry(&board, &net, &report);
            }
            // Of a net whose source says more than it does, only the structure can be judged.
            let is_whole = board.net.unmodelled().is_none();
            for (engine, effort) in OPENING.into_iter().take(if is_whole { usize::MAX } else { 1 }) {
                // An overflow in one engine leaves the others their chance.
                if let Err(stop @ (Stop::Time | Stop::Cancelled | Stop::Work)) =
                    budget.within(effort, || engine(&board, budget))
                {
                    return Err(stop);
                }
            }
            add(
                &later,
                &board,
                &[entry(theorems::structure, 2, &[StructurallyBounded, Conservative, Consistent])],
                true,
            );
            if is_whole {
                schedule_behaviour(&later, &board, budget)?;
            }
            Ok(())
        },
    );
}

/// Properties are decided on the reduced net. Goals speak of the original's places, and so are decided there.
fn schedule_behaviour(scheduler: &Scheduler, board: &Arc<Board>, budget: &Budget) -> Result<(), Stop> {
    add(scheduler, board, &THEOREMS, true);
    let mut reduced = None;
    if board.wants_any(BEHAVIOUR) {
        let dead: Vec<_> = board.known().can_fire.iter().map(|&fires| fires == Some(false)).collect();
        let size = |net: &Net| net.places().len() + net.transitions().len();
        reduced = budget
            .within(30_000_000, || reduce(&board.net, &dead, budget))?
            .filter(|(net, _)| size(net) < size(&board.net));
    }
    add(scheduler, board, &GENERAL, reduced.is_none());
    if let Some((net, reduction)) = reduced {
        let smaller = Board::new(net, Vec::new(), Client::Original(Arc::clone(board), reduction));
        add(scheduler, &smaller, &THEOREMS, true);
        add(scheduler, &smaller, &GENERAL, true);
    }
    Ok(())
}

fn add(scheduler: &Scheduler, board: &Arc<Board>, entries: &[Entry], for_properties: bool) {
    for &Entry { engine, share, properties, takes_goals, can_start } in entries {
        let (asked, worked) = (Arc::clone(board), Arc::clone(board));
        let is_needed = move || {
            (for_properties && asked.wants_any(properties) || takes_goals && asked.has_open_goals())
                && can_start(&asked)
        };
        scheduler.add(share, is_needed, move |budget| engine(&worked, budget));
    }
}

fn unmarked_siphons(board: &Board, budget: &Budget) -> Result<(), Stop> {
    let fires = may_fire(&board.net, board.net.initial_marking());
    board.tell(Fact::Dead(
        board.net.transition_ids().filter(|&transition| !fires[transition]).collect(),
        Method::Siphons,
    ));
    budget.spend(12 * fires.len())
}
