//! Which engines run on which net, when, and with what share of the time.

use std::sync::Arc;

use petrel_net::Net;

use super::earlier;
use super::scheduler::Scheduler;
use crate::Property::{self, *};
use crate::board::{BEHAVIOUR, Board, Client, Fact};
use crate::budget::Budget;
use crate::engines::{
    backward, explore, guided, home, invariants, novelty, pairs, recurrence, saturation, stranded, theorems, undo, walk,
};
use crate::reduce::reduce;
use crate::relax::may_fire;
use crate::{Method, Report, Stop};

type Engine = fn(&Board, &Budget) -> Result<(), Stop>;

const STRUCTURE: &[Property] = &[StructurallyBounded, Conservative, Consistent];

/// An engine runs while one of its properties is wanted, or a goal if it takes goals.
#[derive(Clone, Copy)]
struct Entry {
    engine: Engine,
    share: u64,
    properties: &'static [Property],
    takes_goals: bool,
    can_start: fn(&Board) -> bool,
    /// Whether it tries again once more transitions are known to be dead.
    retries: bool,
}

const fn entry(engine: Engine, share: u64, properties: &'static [Property]) -> Entry {
    Entry { engine, share, properties, takes_goals: false, can_start: |_| true, retries: false }
}

impl Entry {
    const fn with_goals(self) -> Self {
        Self { takes_goals: true, ..self }
    }

    const fn retrying(self) -> Self {
        Self { retries: true, ..self }
    }

    const fn after_pairs(self) -> Self {
        Self { can_start: |board| board.pairs.get().is_some(), ..self }
    }
}

const THEOREMS: [Entry; 3] = [
    // In its own classes a theorem decides both ways, at any number of tokens.
    Entry { can_start: theorems::are_complete, ..entry(theorems::liveness, 64, &[Live]) },
    Entry { can_start: |board| !theorems::are_complete(board), ..entry(theorems::liveness, 4, &[Live]) },
    Entry { can_start: |board| board.value(Live) == Some(true), ..entry(theorems::reversibility, 16, &[Reversible]) },
];

const GENERAL: [Entry; 16] = [
    entry(pairs::run, 16, BEHAVIOUR).with_goals(),
    entry(|board, budget| walk::run(board, 1, budget), 4, &[Bounded, Safe, DeadlockFree, QuasiLive]).with_goals(),
    entry(stranded::run, 2, &[Live, Reversible]),
    entry(undo::run, 2, &[Reversible]),
    entry(novelty::run, 3, &[QuasiLive]),
    entry(saturation::with_best_order, 8, BEHAVIOUR).with_goals().after_pairs(),
    entry(invariants::bounds, 4, &[Bounded, Safe]).after_pairs().retrying(),
    entry(invariants::deadlock, 6, &[DeadlockFree]).after_pairs().retrying(),
    entry(invariants::reachability, 4, &[Safe, QuasiLive]).with_goals().after_pairs(),
    entry(backward::run, 3, &[Bounded, Safe, QuasiLive, Reversible]).after_pairs(),
    entry(home::run, 5, &[Reversible]).after_pairs(),
    Entry {
        can_start: |board| board.value(Reversible) == Some(false) || board.value(Bounded) == Some(false),
        ..entry(recurrence::run, 3, &[Live])
    },
    entry(explore::with_stubborn_sets, 2, &[Bounded, DeadlockFree, QuasiLive, Live, Reversible]),
    entry(explore::fully, 2, BEHAVIOUR).with_goals(),
    entry(saturation::with_other_orders, 3, BEHAVIOUR).with_goals().after_pairs(),
    entry(guided::run, 4, &[]).with_goals(),
];

/// Tried in turn before anything runs side by side, each for about a millisecond. Most nets that people type end here,
/// and so get the same witnesses every time.
const OPENING: [(Engine, u64); 6] = [
    (theorems::structure, 1_000_000),
    (theorems::liveness, 2_000_000),
    (theorems::reversibility, 1_000_000),
    (explore::fully, 400_000),
    (|board, budget| if board.is_busy() { walk::run(board, 0, budget) } else { Ok(()) }, 200_000),
    (unmarked_siphons, u64::MAX),
];

/// With `details`, a small net is searched even where the theorems have said all, for its exact bounds and the liveness
/// of each transition.
pub(super) fn schedule(
    scheduler: &Arc<Scheduler>,
    board: &Arc<Board>,
    earlier: Option<(Arc<Net>, Arc<Report>)>,
    details: bool,
) {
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
                if !details && !board.is_busy() && !board.wants_any(STRUCTURE) {
                    return Ok(());
                }
                // An overflow in one engine leaves the others their chance.
                if let Err(stop @ (Stop::Time | Stop::Cancelled | Stop::Work)) =
                    budget.within(effort, || engine(&board, budget))
                {
                    return Err(stop);
                }
            }
            add(&later, &board, &[entry(theorems::structure, 2, STRUCTURE)], None);
            if is_whole {
                schedule_behaviour(&later, &board, budget)?;
            }
            Ok(())
        },
    );
}

/// Properties are decided on the reduced net. Goals speak of the original's places, and so are decided there.
fn schedule_behaviour(scheduler: &Arc<Scheduler>, board: &Arc<Board>, budget: &Budget) -> Result<(), Stop> {
    add(scheduler, board, &THEOREMS, None);
    let mut reduced = None;
    if board.wants_any(BEHAVIOUR) {
        let dead = board.dead_transitions();
        let size = |net: &Net| net.places().len() + net.transitions().len();
        reduced = budget
            .within(30_000_000, || reduce(&board.net, &dead, budget))?
            .filter(|(net, _)| size(net) < size(&board.net));
    }
    let smaller =
        reduced.map(|(net, reduction)| Board::new(net, Vec::new(), Client::Original(Arc::clone(board), reduction)));
    add(scheduler, board, &GENERAL, smaller.as_ref());
    if let Some(smaller) = smaller {
        add(scheduler, &smaller, &THEOREMS, None);
        add(scheduler, &smaller, &GENERAL, None);
    }
    Ok(())
}

fn add(scheduler: &Arc<Scheduler>, board: &Arc<Board>, entries: &[Entry], reduced: Option<&Arc<Board>>) {
    for &entry in entries {
        Job { entry, board: Arc::clone(board), reduced: reduced.cloned(), tried_with: None }.add_to(scheduler);
    }
}

#[derive(Clone)]
struct Job {
    entry: Entry,
    board: Arc<Board>,
    /// Has the first go at each property. This job takes over where its answer did not carry back.
    reduced: Option<Arc<Board>>,
    /// The dead transitions that the last attempt knew of.
    tried_with: Option<Vec<bool>>,
}

impl Job {
    fn is_needed(&self) -> bool {
        let is_ours = |&property: &Property| {
            self.board.wants(property) && self.reduced.as_ref().is_none_or(|reduced| !reduced.wants(property))
        };
        (self.entry.properties.iter().any(is_ours) || self.entry.takes_goals && self.board.has_open_goals())
            && (self.entry.can_start)(&self.board)
            && self.tried_with.as_ref().is_none_or(|dead| *dead != self.board.dead_transitions())
    }

    fn add_to(self, scheduler: &Arc<Scheduler>) {
        let (Entry { engine, share, retries, .. }, job, later) = (self.entry, self.clone(), Arc::clone(scheduler));
        scheduler.add(
            share,
            move || self.is_needed(),
            move |budget| {
                let tried_with = Some(job.board.dead_transitions());
                engine(&job.board, budget)?;
                if retries {
                    Job { tried_with, ..job }.add_to(&later);
                }
                Ok(())
            },
        );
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
