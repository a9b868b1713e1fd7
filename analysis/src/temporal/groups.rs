//! Fairness as sets of bits, one for each group, so that a search for a cycle pays a word for 64 groups.

use petrel_net::{Fairness, Net, TransitionId};

use super::position::{Firing, transition_of};

pub(crate) struct Groups {
    /// For each transition, the groups that it is in. Empty where there is no fairness.
    of_transition: Vec<Vec<u32>>,
    strong: Vec<u64>,
}

impl Groups {
    pub fn new(net: &Net, fairness: &[Fairness]) -> Self {
        let mut of_transition = vec![Vec::new(); if fairness.is_empty() { 0 } else { net.transitions().len() }];
        let mut strong = vec![0; fairness.len().div_ceil(64)];
        for (group, fair) in fairness.iter().enumerate() {
            fair.transitions.iter().for_each(|&transition| of_transition[transition].push(group as u32));
            strong[group / 64] |= u64::from(fair.strong) << (group % 64);
        }
        Self { of_transition, strong }
    }

    /// The length of a set of groups.
    #[inline]
    pub fn words(&self) -> usize {
        self.strong.len()
    }

    pub fn any_is_strong(&self) -> bool {
        self.strong.iter().any(|&word| word != 0)
    }

    /// Appends the set of the groups that have one of these transitions.
    #[inline]
    pub fn push_set(&self, transitions: impl IntoIterator<Item = TransitionId>, sets: &mut Vec<u64>) {
        if self.words() > 0 {
            let start = sets.len();
            sets.resize(start + self.words(), 0);
            for &group in transitions.into_iter().flat_map(|transition| &self.of_transition[transition]) {
                sets[start + group as usize / 64] |= 1 << (group % 64);
            }
        }
    }

    #[inline]
    fn of(&self, firing: Firing) -> &[u32] {
        transition_of(firing).and_then(|transition| self.of_transition.get(transition)).map_or(&[], Vec::as_slice)
    }
}

#[derive(Clone, Copy)]
struct Word {
    fired: u64,
    always_enabled: u64,
    ever_enabled: u64,
}

/// What a cycle does that takes some steps and visits some markings, as far as acceptance and fairness care.
#[derive(Clone)]
pub(crate) struct Tally {
    always_postponed: u64,
    words: Vec<Word>,
}

impl Tally {
    pub fn new(groups: &Groups) -> Self {
        let nothing = Word { fired: 0, always_enabled: u64::MAX, ever_enabled: 0 };
        Self { always_postponed: u64::MAX, words: vec![nothing; groups.words()] }
    }

    #[inline]
    pub fn visit(&mut self, enabled: &[u64]) {
        for (word, enabled) in self.words.iter_mut().zip(enabled) {
            word.always_enabled &= enabled;
            word.ever_enabled |= enabled;
        }
    }

    #[inline]
    pub fn take(&mut self, groups: &Groups, firing: Firing, postponed: u64) {
        self.always_postponed &= postponed;
        groups.of(firing).iter().for_each(|&group| self.words[group as usize / 64].fired |= 1 << (group % 64));
    }

    pub fn add(&mut self, other: &Self) {
        self.always_postponed &= other.always_postponed;
        for (word, other) in self.words.iter_mut().zip(&other.words) {
            word.fired |= other.fired;
            word.always_enabled &= other.always_enabled;
            word.ever_enabled |= other.ever_enabled;
        }
    }

    /// Whether the cycle accepts and is weakly fair. Where it is not, no cycle made of its steps is.
    #[inline]
    pub fn is_weakly_fair(&self) -> bool {
        self.always_postponed == 0 && self.words.iter().all(|word| word.always_enabled & !word.fired == 0)
    }

    /// Whether the cycle accepts and is fair.
    pub fn is_fair(&self, groups: &Groups) -> bool {
        self.is_weakly_fair() && self.passed_over(groups).all(|word| word == 0)
    }

    /// Whether a marking enables a strongly fair group that the cycle never fires.
    pub fn must_avoid(&self, groups: &Groups, enabled: &[u64]) -> bool {
        self.passed_over(groups).zip(enabled).any(|(passed_over, enabled)| passed_over & enabled != 0)
    }

    /// Whether a step to a marking with the groups `enabled` mends something that the cycle lacks.
    pub fn gains(&self, groups: &Groups, firing: Firing, postponed: u64, enabled: &[u64]) -> bool {
        let owed = |at: usize| {
            let word = self.words[at];
            (word.always_enabled | word.ever_enabled & groups.strong[at]) & !word.fired
        };
        self.always_postponed & !postponed != 0
            || groups.of(firing).iter().any(|&group| owed(group as usize / 64) >> (group % 64) & 1 == 1)
            || enabled.iter().enumerate().any(|(at, enabled)| owed(at) & !groups.strong[at] & !enabled != 0)
    }

    fn passed_over(&self, groups: &Groups) -> impl Iterator<Item = u64> {
        self.words.iter().zip(&groups.strong).map(|(word, strong)| word.ever_enabled & strong & !word.fired)
    }
}
