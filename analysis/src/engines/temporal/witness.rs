//! Sees to it that an answer which one run settles reaches the board with that run, and that the run goes on for ever.

use petrel_net::Formula;

use crate::board::{Board, Fact, Unfinished};
use crate::budget::Budget;
use crate::check::{Checker, end_of};
use crate::polish::{Telling, polish};
use crate::query::{Finding, Method, Property, Stop, needs_whole_run};
use crate::temporal::{Attempt, Explorer, Run, Tail};
use crate::tuning::temporal::{FIRST_COMPLETIONS, MOST_BOUNDED_COMPLETIONS, MOST_COMPLETIONS};

pub(super) struct Witnesses<'a> {
    board: &'a Board,
    budget: &'a Budget,
    explorer: Option<Explorer<'a>>,
}

impl<'a> Witnesses<'a> {
    pub fn new(board: &'a Board, budget: &'a Budget) -> Self {
        Self { board, budget, explorer: None }
    }

    /// Answers a claim by a run. With `only_end_matters`, any way to the marking at its end shows the same.
    pub fn present(
        &mut self,
        claim: usize,
        value: bool,
        method: Method,
        run: Run,
        only_end_matters: bool,
    ) -> Result<(), Stop> {
        if run.tail == Tail::Open && needs_whole_run(&self.board.claims[claim], value) {
            return self.finish(claim, Unfinished { value, method, stem: run.stem });
        }
        self.tell(claim, Finding::new(value, method), run, only_end_matters)
    }

    /// Makes a few quick attempts to continue a run. Where they fail, the answer waits on the board for more.
    pub fn finish(&mut self, claim: usize, unfinished: Unfinished) -> Result<(), Stop> {
        let mut notes = self.board.notes();
        (notes.claims[claim].unfinished, notes.claims[claim].attempts) = (Some(unfinished.clone()), 0);
        drop(notes);
        for attempt in 0..FIRST_COMPLETIONS {
            if self.try_to_finish(claim, &unfinished, attempt)? {
                break;
            }
        }
        Ok(())
    }

    /// Whether this attempt has given the claim its answer.
    pub fn try_to_finish(&mut self, claim: usize, unfinished: &Unfinished, attempt: u64) -> Result<bool, Stop> {
        let (board, Unfinished { value, method, stem }) = (self.board, unfinished.clone());
        let explorer = self.explorer.get_or_insert_with(|| Explorer::new(&board.net, &board.fairness));
        explorer.is_bounded = board.value(Property::Bounded) == Some(true);
        self.budget.spend(10 * stem.len())?;
        let end = end_of(&board.net, &stem.iter().copied().collect()).map_err(|_| Stop::Overflow)?;
        // A run that grows for ever need not repeat itself, and any run may take too long to. Its start must do then.
        let is_unbounded = board.value(Property::Bounded) == Some(false);
        let gives_up = attempt >= if is_unbounded { MOST_COMPLETIONS } else { MOST_BOUNDED_COMPLETIONS };
        let run = match explorer.any_run(&end, Attempt::number(attempt, &board.net), self.budget) {
            Ok(Some(rest)) => rest.after(stem),
            Ok(None) if !gives_up => return Ok(false),
            Ok(None) | Err(Stop::Overflow | Stop::Memory) => Run::open(stem),
            Err(stop) => return Err(stop),
        };
        self.tell(claim, Finding::new(value, method), run, false).map(|()| true)
    }

    /// A deadlock that another engine has found may settle a claim about all reachable markings, or about some.
    pub fn try_known_deadlock(&self, claim: usize) -> Result<(), Stop> {
        let (board, formula) = (self.board, &self.board.claims[claim]);
        let Some(deadlock) = board.known().verdicts.get(&Property::DeadlockFree).cloned() else { return Ok(()) };
        let value = matches!(formula, Formula::SomeRun(_));
        let shows = |finding: &Finding| Checker::of(&board.net).claim(formula, &board.fairness, finding).is_ok();
        self.budget.spend(4 * crate::budget::size(&board.net))?;
        if !needs_whole_run(formula, value) && shows(&Finding { value, ..deadlock.clone() }) {
            let polished = polish(&board.net, Property::DeadlockFree, deadlock.clone(), self.budget);
            let candidates = [polished, deadlock].map(|finding| Finding { value, ..finding });
            candidates.into_iter().find(shows).into_iter().for_each(|finding| board.tell(Fact::Claim(claim, finding)));
        }
        Ok(())
    }

    fn tell(&self, claim: usize, finding: Finding, run: Run, only_end_matters: bool) -> Result<(), Stop> {
        let (board, budget) = (self.board, self.budget);
        let telling =
            Telling { net: &board.net, fairness: &board.fairness, claim: &board.claims[claim], finding, budget };
        board.tell(Fact::Claim(claim, telling.with_run(run, only_end_matters)?));
        Ok(())
    }
}
