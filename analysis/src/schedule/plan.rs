//! The jobs for one net: an opening of quick tries, then a reduction, then all engines side by side.

use std::sync::Arc;

use petrel_net::Net;

use super::inquiry::Opening;
use super::job::{self, Job, Stage};
use super::roster::{Engine, GENERAL, MEANWHILE, OPENING, RANKED, RANKED_OPENING, STRUCTURAL, STRUCTURES, THEOREMS};
use super::{Report, earlier, focus, parts, plain};
use crate::board::{Asked, BEHAVIOUR, Board, Client};
use crate::budget::{Budget, allowed};
use crate::query::{Property, Stop};
use crate::reduce::reduce;
use crate::tuning::{self, share};

/// What an analysis does beyond answering its questions.
#[derive(Clone, Default)]
pub(super) struct Extras {
    /// An earlier version of the net with its report, whose evidence is tried first.
    pub earlier: Option<(Arc<Net>, Arc<Report>)>,
    /// Whether a small net is searched even where the theorems have said all, for its exact bounds and the liveness of
    /// each transition.
    pub details: bool,
}

/// The job from which all others for this net follow.
pub(super) fn opening(stage: &Stage, extras: Extras) -> Job {
    let later = stage.clone();
    let work = move |board: &Board, budget: &Budget| {
        if let Some((net, report)) = &extras.earlier {
            later.logged("earlier-evidence", board, budget, || earlier::retry(board, net, report, budget))?;
        }
        let (is_whole, is_ranked) = (board.net.unmodelled().is_none(), !board.net.priorities().is_empty());
        let first_tries = match (is_whole, is_ranked) {
            (true, _) => OPENING,
            (_, true) => RANKED_OPENING,
            // No engine can fire the transitions of a net whose source says more than it does.
            _ => &OPENING[..1],
        };
        for (engine, effort) in first_tries {
            if !extras.details && !board.is_busy() && !board.wants_any(STRUCTURAL) {
                return Ok(Vec::new());
            }
            try_briefly(engine, *effort, &later, budget)?;
        }
        let mut jobs = jobs_for(STRUCTURES, &later, None);
        if is_whole && board.is_busy() {
            jobs.extend(jobs_for(THEOREMS, &later, None));
            jobs.push(reduction(&later));
            jobs.extend(jobs_for(MEANWHILE, &later, None));
        } else if board.is_busy() {
            jobs.extend(jobs_for(if is_ranked { RANKED } else { &[] }, &later, None));
            budget.make_room(later.size.saturating_mul(tuning::memory::NET_BYTES_FOR_EACH_ITEM))?;
            budget.spend(20 * later.size)?;
            jobs.extend(
                plain::board_for(board, &budget.meter().limits).map(|plain| plain_opening(&Stage::new(plain, "plain"))),
            );
        }
        Ok(jobs)
    };
    Job::new(job::OPENING, stage, share::PREPARATION, work).brief()
}

/// Runs one engine of the opening, which has a row of its own in the statistics.
fn try_briefly(engine: &Engine, effort: u64, stage: &Stage, budget: &Budget) -> Result<(), Stop> {
    let board = stage.board.handle();
    let attempt = || budget.within(effort, || (engine.run)(&board, budget));
    match stage.logged(engine.name, &board, budget, attempt) {
        Err(stop @ (Stop::Time | Stop::Cancelled | Stop::Work)) => Err(stop),
        // An overflow or a lack of memory in one engine leaves the others their chance.
        _ => Ok(()),
    }
}

/// Properties are decided on the reduced net, and on its parts. Other questions speak of the original's nodes, and so
/// are decided there; each goal and sum also on a net that is reduced for it alone.
fn reduction(stage: &Stage) -> Job {
    let later = stage.clone();
    let work = move |board: &Board, budget: &Budget| {
        let smaller = if board.wants_any(BEHAVIOUR) { reduced(board, budget)? } else { None };
        let mut jobs = jobs_for(GENERAL, &later, smaller.as_ref());
        let smaller = smaller.map(|board| Stage::new(board, if later.net.is_empty() { "reduced" } else { later.net }));
        if let Some(stage) = &smaller {
            jobs.extend([THEOREMS, GENERAL].into_iter().flat_map(|engines| jobs_for(engines, stage, None)));
        }
        let whole = smaller.as_ref().unwrap_or(&later);
        jobs.insert(0, with_inquiries("parts", whole, share::PARTS, parts::run, |board| board.wants_any(BEHAVIOUR)));
        if later.net != focus::LABEL {
            jobs.push(with_inquiries("focus", &later, share::FOCUS, focus::run, |board| {
                board.has_open_goals() || board.has_open_sums()
            }));
        }
        Ok(jobs)
    };
    Job::new("reduction", stage, share::PREPARATION, work).brief()
}

/// A job that starts whole analyses of smaller nets.
fn with_inquiries(
    name: &'static str,
    stage: &Stage,
    share: u64,
    run: fn(&Board, Opening, &Budget) -> Result<(), Stop>,
    is_needed: fn(&Board) -> bool,
) -> Job {
    let board = stage.board.clone();
    let work = move |board: &Board, budget: &Budget| run(board, plain_opening, budget).map(|()| Vec::new());
    Job::new(name, stage, share, work).needed_while(move || is_needed(&board))
}

pub(super) fn plain_opening(stage: &Stage) -> Job {
    opening(stage, Extras::default())
}

/// A board for the reduced net, where that is smaller.
fn reduced(board: &Board, budget: &Budget) -> Result<Option<Board>, Stop> {
    let nodes = |net: &Net| net.places().len() + net.transitions().len();
    match budget
        .within(allowed(tuning::reduce::EFFORT, &board.net), || reduce(&board.net, &board.dead_transitions(), budget))
    {
        Ok(Some((net, reduction))) if nodes(&net) < nodes(&board.net) => {
            board.tell(reduction.constant_places());
            Ok(Some(Board::new(net, Asked::default(), Client::Original(board.handle(), Box::new(reduction)))))
        }
        Ok(_) | Err(Stop::Memory | Stop::Overflow) => Ok(None),
        Err(stop) => Err(stop),
    }
}

fn jobs_for(engines: &[Engine], stage: &Stage, reduced: Option<&Board>) -> Vec<Job> {
    let assign = |&engine| Assignment { engine, stage: stage.clone(), reduced: reduced.cloned(), tried_with: None };
    engines.iter().map(assign).map(Assignment::into_job).collect()
}

/// One engine on one net.
#[derive(Clone)]
struct Assignment {
    engine: Engine,
    stage: Stage,
    /// Has the first go at each property. This engine takes over where that answer did not carry back.
    reduced: Option<Board>,
    /// How many transitions the last attempt knew to be dead.
    tried_with: Option<usize>,
}

impl Assignment {
    fn is_needed(&self) -> bool {
        let board = &self.stage.board;
        let is_ours = |&property: &Property| {
            board.wants(property) && self.reduced.as_ref().is_none_or(|reduced| !reduced.wants(property))
        };
        (self.engine.properties.iter().any(is_ours) || self.engine.has_other_questions(board))
            && (self.engine.can_start)(board)
            && self.tried_with.is_none_or(|dead| dead < board.known().tally.dead)
    }

    fn into_job(self) -> Job {
        let (Engine { name, run, share, retries, .. }, again) = (self.engine, self.clone());
        let work = move |board: &Board, budget: &Budget| {
            let tried_with = Some(board.known().tally.dead);
            run(board, budget)?;
            Ok(retries.then(|| Assignment { tried_with, ..again.clone() }.into_job()).into_iter().collect())
        };
        Job::new(name, &self.stage, share, work).needed_while(move || self.is_needed())
    }
}
