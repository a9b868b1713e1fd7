//! Backward search for a marking that covers a demand (Abdulla, Čerāns, Jonsson and Tsay, "General decidability theorems
//! for infinite-state systems"), pruned by bounds and pairs. Every other round also prunes by the state equation
//! (Geffroy, Leroux and Sutre, "Occam's razor applied to the Petri net coverability problem").
//!
//! **Decides** whether a transition can fire, whether a place can hold two tokens, goals that only ask for enough
//! tokens, and the most tokens in some places, on unbounded nets too.
//!
//! **Sound** because more tokens never disable a transition, so the markings from which a demand can be met are all those
//! above a few minimal ones. It ignores inhibitor arcs, which only allows more runs: "never" stays true, and a path counts
//! only where it replays.
//!
//! **Costs** a search that always ends, by Dickson's lemma, but may be doubly exponential. Demands take turns with a
//! growing effort.

use petrel_net::{Arc, Condition, Marking, Sequence};

use crate::Property::*;
use crate::board::{Board, Fact, Peak};
use crate::budget::{Budget, size};
use crate::query::{Evidence, Method, Stop, at_least};
use crate::relax::StateEquation;
use crate::search::{Backward, Cover, Demand, Target, demands_of};
use crate::tuning::explicit::{FIRST_BACKWARD_EFFORT, MOST_DEMANDS};

const METHOD: Method = Method::BackwardSearch;

pub(crate) fn run(board: &Board, budget: &Budget) -> Result<(), Stop> {
    starting_with(FIRST_BACKWARD_EFFORT, board, budget)
}

/// `effort` is what each demand gets in the first round.
pub(crate) fn starting_with(effort: u64, board: &Board, budget: &Budget) -> Result<(), Stop> {
    let search = Backward::new(&board.net, board.known_pairs(), budget);
    let mut rounds = Rounds { board, budget, search, size: size(&board.net), effort, needs_another: false };
    loop {
        rounds.search.bounds = board.known().bounds.clone();
        rounds.goals()?;
        rounds.sums()?;
        rounds.first_firings()?;
        rounds.second_tokens()?;
        if !std::mem::take(&mut rounds.needs_another) {
            return Ok(());
        }
        rounds.effort = rounds.effort.saturating_mul(2);
        rounds.search.equation = match rounds.search.equation {
            None => Some(StateEquation::without(&board.net, &board.dead_transitions(), budget)?),
            Some(_) => None,
        };
    }
}

struct Rounds<'a> {
    board: &'a Board,
    budget: &'a Budget,
    search: Backward<'a>,
    size: usize,
    effort: u64,
    needs_another: bool,
}

impl Rounds<'_> {
    /// `None` where this round's effort was too little.
    fn attempt(&mut self, demands: &[Demand]) -> Result<Option<Cover>, Stop> {
        let outcome = self.budget.within(self.effort, || self.search.cover(demands))?;
        self.needs_another |= outcome.is_none();
        Ok(outcome)
    }

    fn end_of(&self, path: &Sequence) -> Result<Option<Marking>, Stop> {
        self.budget.spend(self.size)?;
        Ok(self.board.net.replay(self.board.net.initial_marking(), path).ok())
    }

    /// `None` too where the condition needs more than enough tokens, and the path does not happen to meet it.
    fn attempt_to_meet(&mut self, condition: &Condition) -> Result<Option<Cover>, Stop> {
        self.budget.spend_each(MOST_DEMANDS, condition.cost())?;
        let outcome = self.attempt(&demands_of(condition))?;
        let Some(Cover::After(path)) = &outcome else { return Ok(outcome) };
        let is_met = self.end_of(path)?.is_some_and(|end| condition.holds(&end) == Some(true));
        Ok(outcome.filter(|_| is_met))
    }

    fn goals(&mut self) -> Result<(), Stop> {
        let board = self.board;
        for goal in board.open_goals().into_iter().filter(|&goal| board.known().goals[goal].is_none()) {
            match self.attempt_to_meet(&board.goals[goal])? {
                Some(Cover::After(path)) => board.settle_goal(goal, METHOD, Some(path)),
                Some(Cover::Never) => board.settle_goal(goal, METHOD, None),
                None => {}
            }
        }
        Ok(())
    }

    /// Asks for one more than each floor. Other engines raise the floors far faster.
    fn sums(&mut self) -> Result<(), Stop> {
        let board = self.board;
        for sum in board.open_sums() {
            board.tell(Fact::Sum(sum, Peak::After(Sequence::new()), Method::InitialMarking));
            let Some(floor) = board.range(sum).floor() else { continue };
            let higher = floor.checked_add(1).and_then(|value| at_least(&board.sums[sum], value));
            match self.attempt_to_meet(&higher.ok_or(Stop::Overflow)?)? {
                Some(Cover::After(path)) => {
                    board.tell(Fact::Sum(sum, Peak::After(path), METHOD));
                    self.needs_another = true;
                }
                Some(Cover::Never) => board.tell(Fact::Sum(sum, Peak::AtMost(floor), METHOD)),
                None => {}
            }
        }
        Ok(())
    }

    fn first_firings(&mut self) -> Result<(), Stop> {
        let (board, budget) = (self.board, self.budget);
        for transition in board.doubtful_transitions() {
            // Dead transitions are worth knowing after the first, as other proofs can then leave them out.
            if board.wants_any(&[QuasiLive, Bounded, Reversible]) && board.known().can_fire[transition].is_none() {
                match self.attempt(&[board.net.pre(transition).to_vec()])? {
                    Some(Cover::After(path)) if board.fire_after(&path, transition, METHOD, budget)? => {
                        budget.encourage()
                    }
                    Some(Cover::Never) => board.tell(Fact::Dead(vec![transition], METHOD)),
                    _ => {}
                }
            }
        }
        Ok(())
    }

    fn second_tokens(&mut self) -> Result<(), Stop> {
        let board = self.board;
        for place in board.net.place_ids() {
            if board.wants(Safe) && board.known().bounds[place].is_none_or(|most| most > 1) {
                match self.attempt(&[vec![Arc { place, weight: 2 }]])? {
                    Some(Cover::After(sequence)) if self.end_of(&sequence)?.is_some() => {
                        board.refute(Safe, METHOD, Evidence::SecondToken { sequence, place });
                    }
                    Some(Cover::Never) => board.tell(Fact::Bounds(vec![(place, 1)], METHOD)),
                    _ => {}
                }
            }
        }
        Ok(())
    }
}
