//! How one attempt at a search makes its choices. No style suits all nets, so attempts differ.

use fastrand::Rng;

/// Which of the enabled transitions is tried first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Order {
    Random,
    /// By one random ranking. The choice then depends on the marking alone, so the run soon repeats itself.
    Ranked,
    /// The one that has waited longest, which makes runs fair.
    Stalest,
    /// The one that fired most lately, which keeps to a small cycle or piles tokens up.
    Habit,
    /// The one that was enabled last, which follows one process while the others stand still.
    Newest,
    /// As they are written, forwards or backwards from some point. Like steps of all processes then tend to go together.
    Written,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Style {
    pub seed: u64,
    /// The order up to the depth `turn`, and from there on.
    pub early: Order,
    pub late: Order,
    pub turn: usize,
    /// Up to the depth `turn`, the automaton stays in its state where it can.
    pub lingers: bool,
    /// Transitions that bring the automaton's next guard nearer go first.
    pub guided: bool,
    /// Transitions that could close the loop in which the automaton is to stay go last.
    pub careful: bool,
    pub stubborn: bool,
    /// An inner quantifier gets much of the work, rather than a little at many markings.
    pub patient: bool,
}

impl Style {
    /// A style for an attempt that may do so much `work`.
    pub fn random(seed: u64, work: u64) -> Self {
        use Order::*;
        let mut rng = Rng::with_seed(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let depth_bits = (work / 256).max(2).ilog2().min(24);
        let depth = 1 << rng.u32(..=depth_bits);
        Self {
            seed: rng.u64(..),
            early: [Random, Random, Random, Ranked, Stalest, Newest, Written][rng.usize(..7)],
            late: [Ranked, Ranked, Written, Written, Stalest, Habit, Random][rng.usize(..7)],
            turn: rng.usize(..depth),
            lingers: rng.bool(),
            guided: rng.bool(),
            careful: rng.u8(..3) == 0,
            stubborn: rng.u8(..3) == 0,
            patient: rng.bool(),
        }
    }
}
