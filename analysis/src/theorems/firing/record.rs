//! Finds the stretches of a run that can fire again, and fires them again at once.
//!
//! A round is tried by itself. Rounds gather in a window that restarts at doubling lengths, as in Brent's cycle
//! finding, and what one window has repeated gathers in the next. So blocks nest to a fixed depth, which matters
//! because a replay costs two to the power of the depth.

use petrel_net::{Marking, Sequence};

use super::Block;
use crate::Stop;
use crate::budget::{Budget, Lease};

const LEVELS: usize = 4;
const BYTES_A_STEP: usize = 96;

#[derive(Default)]
struct Window {
    block: Block,
    events: u64,
    restarts: u32,
}

pub(super) struct Record {
    pub marking: Marking,
    /// For each transition, the firings that are still to be made.
    pub owed: Vec<u64>,
    pub fired: Vec<u128>,
    /// How often a stretch was found that can fire for ever.
    pub endless: u32,
    /// Whether such a stretch held every transition.
    pub covered: bool,
    windows: [Window; LEVELS],
    /// How often the outermost window has repeated. It grows choosier, and so comes to wait for the true period.
    outermost: u32,
    pumps: u32,
    steps: Sequence,
    bytes: usize,
    lease: Lease,
}

impl Record {
    pub fn new(marking: Marking, transitions: usize, budget: &Budget) -> Self {
        Self {
            marking,
            owed: vec![0; transitions],
            fired: vec![0; transitions],
            endless: 0,
            covered: false,
            windows: Default::default(),
            outermost: 0,
            pumps: 0,
            steps: Sequence::new(),
            bytes: 0,
            lease: budget.lease(),
        }
    }

    /// Takes a round that has just fired. It is repeated by itself only if it is `whole`.
    pub fn add(&mut self, mut block: Block, whole: bool, budget: &Budget) -> Result<(), Stop> {
        self.bytes += BYTES_A_STEP * block.counts.len();
        self.lease.resize(self.bytes)?;
        if whole {
            self.accelerate(&mut block, 1, budget)?;
        }
        let mut is_event = true;
        for level in 0..LEVELS {
            let mut window = std::mem::take(&mut self.windows[level]);
            budget.spend(2 * block.work())?;
            window.block.append(block);
            window.events += u64::from(is_event);
            let last = level + 1 == LEVELS;
            let least = if last { 2 << (self.outermost / 4).min(60) } else { 2 };
            let repeated = is_event && window.events > 1 && self.accelerate(&mut window.block, least, budget)?;
            if !repeated && window.events < 2 << window.restarts {
                self.windows[level] = window;
                return Ok(());
            }
            self.windows[level].restarts = if repeated { 0 } else { window.restarts + 1 };
            self.outermost += u32::from(repeated && last);
            (block, is_event) = (window.block, repeated);
        }
        self.steps.append(block.steps);
        Ok(())
    }

    /// Repeats a block that has just fired, if it can fire at least `least` more times.
    fn accelerate(&mut self, block: &mut Block, least: u64, budget: &Budget) -> Result<bool, Stop> {
        budget.spend(block.work())?;
        let more = match block.repeats(&self.marking, &self.owed) {
            Some(more) if more >= least => more,
            Some(_) => return Ok(false),
            None => {
                self.endless = self.endless.saturating_add(1);
                self.covered |= block.counts.len() == self.fired.len();
                if self.covered || !block.gains() {
                    return Ok(false);
                }
                // Whoever waits for the gain gets it after a number of pumps that is logarithmic in the need.
                self.pumps += 1;
                (1_u64 << (self.pumps / 2).min(63)) - 1
            }
        };
        for (label, &count) in &block.counts {
            let added = count.saturating_mul(more.into());
            self.fired[label.transition] = self.fired[label.transition].saturating_add(added);
            if label.owed {
                self.owed[label.transition] -= added as u64;
            }
        }
        block.repeat(&mut self.marking, more).map(|()| more > 0)
    }

    /// Everything that has fired, as blocks code it.
    pub fn steps(&self) -> Sequence {
        let mut steps = self.steps.clone();
        self.windows.iter().rev().for_each(|window| steps.append(window.block.steps.clone()));
        steps
    }
}
