use fastrand::Rng;
use petrel_net::{Net, Sequence, Tokens, TransitionId};

use super::Stepper;
use crate::Stop;
use crate::budget::Budget;
use crate::tuning::explicit::LONGEST_WALK;

/// How a run picks among the enabled transitions. Each finds markings that the others seldom do.
#[derive(Clone, Copy, PartialEq)]
enum Style {
    Uniform,
    LeastFired,
    /// Follows one process far while the others stand still.
    Newest,
    /// Ranks the transitions at random for the whole run.
    Ranked,
    /// Keeps to what has already fired in this run, which piles tokens up.
    Habit,
}

const STYLES: [Style; 7] =
    [Style::LeastFired, Style::Uniform, Style::Ranked, Style::Newest, Style::LeastFired, Style::Ranked, Style::Habit];

/// Seeded random runs from the initial marking.
pub(crate) struct Walker<'net> {
    net: &'net Net,
    pub stepper: Stepper<'net>,
    rng: Rng,
    /// Each step of this run, with how often it fired in a row.
    pub trace: Vec<(TransitionId, Tokens)>,
    /// How often each transition was picked, over all runs.
    picked: Vec<u32>,
    last_run: Vec<usize>,
    run: usize,
    style: Style,
    salt: u64,
    in_blocks: bool,
    length: usize,
}

impl<'net> Walker<'net> {
    pub fn new(net: &'net Net, seed: u64) -> Self {
        let (stepper, count) = (Stepper::new(net, net.initial_marking()), net.transitions().len());
        let (picked, last_run, rng) = (vec![0; count], vec![0; count], Rng::with_seed(seed));
        let (style, trace) = (Style::Uniform, Vec::new());
        Self { net, stepper, rng, trace, picked, last_run, run: 0, style, salt: 0, in_blocks: false, length: 0 }
    }

    /// Starts a run with the given steps. Each length gets about the same total time as every other.
    pub fn restart(&mut self, prefix: &[(TransitionId, Tokens)]) -> Result<(), Stop> {
        // After a short run in a large net, it is quicker to take the steps back than to look at every place.
        if 16 * self.trace.len() < self.net.places().len() {
            self.trace.iter().rev().try_for_each(|&(transition, times)| self.stepper.apply(transition, -times))?;
        } else {
            self.stepper.go_to(self.net.initial_marking());
        }
        self.trace.clear();
        prefix.iter().try_for_each(|&(transition, times)| self.fire(transition, times))?;
        self.style = STYLES[self.run % STYLES.len()];
        let round = self.run / STYLES.len() + 1;
        let base = 32 + self.net.transitions().len() / 2;
        self.length = prefix.len() + (base << round.trailing_zeros().min(16)).min(LONGEST_WALK);
        self.run += 1;
        self.salt = self.rng.u64(..) | 1;
        self.in_blocks = self.rng.bool();
        Ok(())
    }

    /// Fires one more step of the run; `None` at its end.
    #[inline]
    pub fn step(&mut self, budget: &Budget) -> Result<Option<(TransitionId, Tokens)>, Stop> {
        budget.spend(12 + self.stepper.take_work())?;
        if self.stepper.enabled().is_empty() || self.trace.len() >= self.length {
            return Ok(None);
        }
        let transition = self.pick();
        let times = match self.in_blocks.then(|| self.stepper.degree(transition)).flatten() {
            // All of it empties places, and a part of it leaves some for the competitors.
            Some(degree @ 2..) if self.rng.u8(..4) == 0 => self.rng.i64(1..=degree),
            Some(degree) => degree,
            None => 1,
        };
        self.picked[transition] = self.picked[transition].saturating_add(1);
        self.last_run[transition] = self.run;
        // A run that would overflow just ends, as the next may keep to smaller numbers.
        Ok(self.fire(transition, times).ok().map(|()| (transition, times)))
    }

    pub fn fire(&mut self, transition: TransitionId, times: Tokens) -> Result<(), Stop> {
        let overflows = |arc: &petrel_net::Arc| {
            arc.weight.checked_mul(times).and_then(|gain| self.stepper.marking()[arc.place].checked_add(gain)).is_none()
        };
        if self.net.effect(transition).iter().any(overflows) {
            return Err(Stop::Overflow);
        }
        self.trace.push((transition, times));
        self.stepper.apply(transition, times)
    }

    #[inline]
    fn pick(&mut self) -> TransitionId {
        let (enabled, rng) = (self.stepper.enabled(), &mut self.rng);
        if self.style == Style::Uniform || enabled.len() == 1 || rng.u8(..32) == 0 {
            return enabled[rng.usize(..enabled.len())];
        }
        if self.style == Style::Newest {
            return enabled[enabled.len() - 1 - rng.usize(..enabled.len().min(3)).min(rng.usize(..3))];
        }
        let key = |&transition: &TransitionId| match self.style {
            Style::LeastFired => self.picked[transition].into(),
            Style::Habit => u64::from(self.last_run[transition] != self.run),
            _ => super::fingerprint(transition, 1).wrapping_mul(self.salt),
        };
        let offset = rng.usize(..enabled.len());
        let sample = enabled[offset..].iter().chain(&enabled[..offset]).copied().take(16);
        sample.min_by_key(key).unwrap_or(enabled[0])
    }

    /// Some steps of this run.
    pub fn sequence(
        &self,
        steps: impl std::slice::SliceIndex<[(TransitionId, Tokens)], Output = [(TransitionId, Tokens)]>,
    ) -> Sequence {
        let mut sequence = Sequence::new();
        for &(transition, times) in &self.trace[steps] {
            match times {
                1 => sequence.push(transition),
                _ => sequence.repeat(times as u64, Sequence::from_iter([transition])),
            }
        }
        sequence
    }
}
