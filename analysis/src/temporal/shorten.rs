//! Makes a run short enough to read. Each step proposes a shorter run, and keeps it only if it still shows the same.

use petrel_net::{Marking, Net, Tokens, TransitionId};
use rustc_hash::FxHashMap;

use super::run::{Run, Tail};
use crate::budget::{Budget, size};
use crate::query::Stop;
use crate::search::{Exactly, fingerprint, reach, shortest_path};
use crate::tuning::temporal::SHORTENING_EFFORT;

/// Whether a run is a fair run of the net that shows what is wanted.
pub(crate) type Judge<'a> = dyn Fn(&Run) -> Result<bool, Stop> + 'a;

pub(crate) fn shorten(net: &Net, run: Run, shows: &Judge, budget: &Budget) -> Result<Run, Stop> {
    let mut shortener = Shortener { net, run, shows, budget };
    let steps = [
        Shortener::cut_detours_of_the_turn,
        Shortener::go_straight,
        Shortener::cut_detours_of_the_stem,
        Shortener::drop_idle_firings,
        Shortener::go_straight,
    ];
    for step in steps {
        shortener.run.fold_stem_into_turn();
        // The run is whole wherever a step stops.
        match budget.within(SHORTENING_EFFORT, || step(&mut shortener)) {
            Ok(_) | Err(Stop::Overflow | Stop::Memory) => {}
            Err(stop) => return Err(stop),
        }
    }
    shortener.run.fold_stem_into_turn();
    Ok(shortener.run)
}

impl Run {
    /// The same firings in the same order, with the repetition starting as early as it can.
    fn fold_stem_into_turn(&mut self) {
        if let Tail::Loop(turn) | Tail::Pump(turn) = &mut self.tail {
            let shared = self.stem.iter().rev().zip(turn.iter().rev().cycle()).take_while(|(a, b)| a == b).count();
            self.stem.truncate(self.stem.len() - shared);
            let shift = shared.checked_rem(turn.len()).unwrap_or(0);
            turn.rotate_right(shift);
        }
    }

    fn with_turn(&self, stem: Vec<TransitionId>, turn: Vec<TransitionId>) -> Self {
        let tail = match self.tail {
            Tail::Open => Tail::Open,
            Tail::Loop(_) => Tail::Loop(turn),
            Tail::Pump(_) => Tail::Pump(turn),
        };
        Self { stem, tail }
    }
}

struct Shortener<'a> {
    net: &'a Net,
    run: Run,
    shows: &'a Judge<'a>,
    budget: &'a Budget,
}

impl Shortener<'_> {
    fn offer(&mut self, stem: Vec<TransitionId>, turn: Vec<TransitionId>) -> Result<bool, Stop> {
        self.budget.spend(stem.len() + turn.len())?;
        let mut other = self.run.with_turn(stem, turn);
        other.fold_stem_into_turn();
        let length = |run: &Run| run.stem.len() + 2 * run.turn().len();
        let is_better = length(&other) < length(&self.run) && (self.shows)(&other)?;
        if is_better {
            self.run = other;
        }
        Ok(is_better)
    }

    /// Fires those of the firings that can, and returns them.
    fn fire(&self, marking: &mut Marking, firings: &[TransitionId]) -> Result<Vec<TransitionId>, Stop> {
        self.budget.spend(8 * firings.len() + marking.len() / 4)?;
        Ok(firings.iter().copied().filter(|&transition| self.net.fire(marking, transition).is_ok()).collect())
    }

    /// A hash of the marking at each point of the firings, relative to the first. A collision only spoils a proposal.
    fn prints(&self, firings: &[TransitionId]) -> Result<Vec<u64>, Stop> {
        self.budget.spend(30 * firings.len())?;
        let mut prints = vec![0u64];
        for &transition in firings {
            let shares = self.net.effect(transition).iter().map(|arc| fingerprint(arc.place, arc.weight));
            prints.push(shares.fold(prints[prints.len() - 1], u64::wrapping_add));
        }
        Ok(prints)
    }

    /// The stretches of the firings that return to a marking, longest first.
    fn detours(&self, firings: &[TransitionId]) -> Result<Vec<std::ops::Range<usize>>, Stop> {
        let (mut seen, mut detours) = (FxHashMap::default(), Vec::new());
        for (end, print) in self.prints(firings)?.into_iter().enumerate() {
            detours.extend(seen.insert(print, end).map(|start| start..end));
        }
        detours.sort_by_key(|detour| std::cmp::Reverse(detour.len()));
        Ok(detours)
    }

    fn cut_detours_of_the_stem(&mut self) -> Result<(), Stop> {
        'again: loop {
            let Run { stem, .. } = self.run.clone();
            for detour in self.detours(&stem)? {
                if self.offer([&stem[..detour.start], &stem[detour.end..]].concat(), self.run.turn().to_vec())? {
                    continue 'again;
                }
            }
            return Ok(());
        }
    }

    /// A turn that passes a marking twice is two cycles, of which one may do.
    fn cut_detours_of_the_turn(&mut self) -> Result<(), Stop> {
        'again: loop {
            let (stem, turn) = (self.run.stem.clone(), self.run.turn().to_vec());
            for detour in self.detours(&turn)?.into_iter().filter(|detour| detour.len() < turn.len()) {
                let (before, after) = (&turn[..detour.start], &turn[detour.end..]);
                if self.offer(stem.clone(), [before, after].concat())?
                    || self.offer([&stem, before].concat(), turn[detour].to_vec())?
                {
                    continue 'again;
                }
            }
            return Ok(());
        }
    }

    /// Replaces the stem by a shortest way to where the turn can start, or else by a direct way to the same marking.
    fn go_straight(&mut self) -> Result<(), Stop> {
        let (net, start, turn) = (self.net, self.net.initial_marking(), self.run.turn().to_vec());
        if self.run.stem.is_empty() || size(net) as u64 > SHORTENING_EFFORT / 32 {
            return Ok(());
        }
        let mut end = start.to_vec();
        self.fire(&mut end, &self.run.stem)?;
        let is_end = |marking: &[Tokens]| marking == end;
        let shortest =
            self.budget.look_for(SHORTENING_EFFORT / 3, || shortest_path(net, start, &is_end, self.budget))?;
        let way = match shortest {
            Some(way) => Some(way),
            None => reach(net, start, &Exactly::new(net, &end), self.budget)?,
        };
        way.map_or(Ok(false), |way| self.offer(way, turn)).map(|_| ())
    }

    /// Drops each firing, with the later ones that depend on it, where the rest still shows the same.
    fn drop_idle_firings(&mut self) -> Result<(), Stop> {
        let without = |firings: &[TransitionId], at: usize| [&firings[..at], &firings[at + 1..]].concat();
        let mut at = 0;
        while at < self.run.stem.len() + self.run.turn().len() {
            let (stem, turn) = (&self.run.stem[..], self.run.turn());
            let mut marking = self.net.initial_marking().to_vec();
            let (stem, turn) = match at.checked_sub(turn.len()) {
                None => (self.fire(&mut marking, stem)?, self.fire(&mut marking, &without(turn, at))?),
                Some(at) => (self.fire(&mut marking, &without(stem, at))?, turn.to_vec()),
            };
            at += usize::from(!self.offer(stem, turn)?);
        }
        Ok(())
    }
}
