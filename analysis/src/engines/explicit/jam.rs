//! Two long runs that head for a deadlock. In a large net a deadlock may need every part to block at once, which takes
//! more steps than a random walk makes before it starts again.
//!
//! **Refutes** deadlock-free. It proves nothing.
//!
//! **Sound** because it reports only a run that it has fired. The checker replays that.
//!
//! **Costs** what each step touches, up to a fixed effort for each node and arc.

use fastrand::Rng;
use petrel_net::{Net, PlaceId, Tokens, TransitionId};

use crate::board::Board;
use crate::budget::{Budget, allowed};
use crate::query::{Evidence, Method, Property, Stop};
use crate::search::Stepper;
use crate::tuning::explicit::{JAM_EFFORT, JAM_TURN, LONGEST_JAM, MOST_JAM_CANDIDATES};

#[derive(Clone, Copy)]
enum Habit {
    /// Sends tokens where there are most already. That fills buffers, and makes all processes take the same turn.
    Herding,
    /// Stays near the last step, and leaves as few transitions enabled as it can. That builds a circular wait link by link.
    Narrowing,
}

pub(crate) fn run(board: &Board, budget: &Budget) -> Result<(), Stop> {
    let mut runs = [Habit::Herding, Habit::Narrowing].map(|habit| Run::new(&board.net, habit, budget.attempt()));
    for turn in 0..allowed(JAM_EFFORT, &board.net) / JAM_TURN {
        let run = &mut runs[turn as usize % 2];
        if run.jams_within(JAM_TURN, budget)? {
            board.refute(Property::DeadlockFree, Method::Walk, Evidence::deadlock(run.trace.iter().copied().collect()));
            break;
        }
    }
    Ok(())
}

struct Run<'a> {
    net: &'a Net,
    habit: Habit,
    stepper: Stepper<'a>,
    trace: Vec<TransitionId>,
    candidates: Vec<TransitionId>,
    rng: Rng,
    /// The work that the stepper has not counted.
    work: usize,
}

impl<'a> Run<'a> {
    fn new(net: &'a Net, habit: Habit, seed: u64) -> Self {
        let (stepper, rng) = (Stepper::new(net, net.initial_marking()), Rng::with_seed(seed));
        Self { net, habit, stepper, trace: Vec::new(), candidates: Vec::new(), rng, work: 0 }
    }

    fn jams_within(&mut self, effort: u64, budget: &Budget) -> Result<bool, Stop> {
        let end = budget.spent() + effort;
        while !self.stepper.enabled().is_empty() && budget.spent() < end {
            if self.trace.len() >= self.longest() {
                self.trace.clear();
                self.stepper.go_to(self.net.initial_marking());
            }
            let transition = match self.habit {
                Habit::Herding => self.fullest_step(),
                Habit::Narrowing => self.narrowest_step()?,
            };
            self.stepper.apply(transition, 1)?;
            self.trace.push(transition);
            budget.spend(20 + std::mem::take(&mut self.work) + self.stepper.take_work())?;
        }
        Ok(self.stepper.enabled().is_empty())
    }

    /// A greedy run that has passed over the whole net a few times is going round in circles.
    fn longest(&self) -> usize {
        match self.habit {
            Habit::Herding => LONGEST_JAM,
            Habit::Narrowing => 64 + 2 * self.net.transitions().len(),
        }
    }

    fn any_enabled(&mut self) -> TransitionId {
        let enabled = self.stepper.enabled();
        enabled[self.rng.usize(..enabled.len())]
    }

    /// Adds enabled transitions that take from the place. Where it has many, they are taken from a random one on.
    fn add_consumers(&mut self, place: PlaceId) {
        let consumers = self.net.consumers(place);
        let (before, after) = consumers.split_at(self.rng.usize(..consumers.len().max(1)));
        for &(transition, _) in after.iter().chain(before).take(4 * MOST_JAM_CANDIDATES) {
            self.work += 2;
            let is_new = self.stepper.is_enabled(transition) && !self.candidates.contains(&transition);
            if is_new && self.candidates.len() < MOST_JAM_CANDIDATES {
                self.candidates.push(transition);
            }
        }
    }

    fn add_rivals(&mut self, transition: TransitionId) {
        self.net.pre(transition).iter().for_each(|arc| self.add_consumers(arc.place));
    }

    fn fullest_step(&mut self) -> TransitionId {
        let first = self.any_enabled();
        // Without some chance, the last tokens that are free could follow each other round for ever.
        if self.rng.u8(..16) == 0 {
            return first;
        }
        self.candidates.clear();
        self.candidates.push(first);
        self.add_rivals(first);
        self.rng.shuffle(&mut self.candidates);
        self.work += self.candidates.iter().map(|&rival| 4 + self.net.effect(rival).len()).sum::<usize>();
        let crowd = |&transition: &TransitionId| {
            let gaining = self.net.effect(transition).iter().filter(|arc| arc.weight > 0);
            gaining.fold(0, |sum: Tokens, arc| sum.saturating_add(self.stepper.marking()[arc.place]))
        };
        self.candidates.iter().copied().max_by_key(crowd).unwrap_or(first)
    }

    fn narrowest_step(&mut self) -> Result<TransitionId, Stop> {
        self.candidates.clear();
        let outputs = self.trace.last().map_or(&[][..], |&last| self.net.post(last));
        outputs.iter().for_each(|arc| self.add_consumers(arc.place));
        (0..self.candidates.len()).for_each(|at| self.add_rivals(self.candidates[at]));
        let stranger = self.any_enabled();
        self.candidates.push(stranger);
        let mut best = (usize::MAX, stranger);
        for &transition in self.candidates.iter() {
            self.stepper.apply(transition, 1)?;
            let left = self.stepper.enabled().len();
            self.stepper.apply(transition, -1)?;
            // On a tie the later wins, so a rival that blocks the last step's successor goes before that successor.
            if left < best.0 || left == best.0 && transition != stranger {
                best = (left, transition);
            }
        }
        Ok(best.1)
    }
}
