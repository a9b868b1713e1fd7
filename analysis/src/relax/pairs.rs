//! Which two places may hold which counts at once, where a count is 0, 1 or "more". This is the concurrency relation of
//! Kovalyov and Esparza, or the h² of planning. Unlike the state equation it sees test and inhibitor arcs.

use petrel_net::{Net, PlaceId, Tokens, TransitionId};

use crate::Stop;
use crate::budget::{Budget, Lease};
use crate::structure::weight_on;
use crate::tuning::invariant::MOST_PAIR_PLACES;

const MORE: usize = 2;

/// What a transition does to one place: for each count before, a bit for each count after. No bit means disabled.
struct Touch {
    place: PlaceId,
    after: [u8; 3],
}

pub(crate) struct Pairs {
    places: usize,
    stride: usize,
    /// A symmetric matrix over atoms, which are a place with a count. The diagonal says that an atom may hold at all.
    rows: Vec<u64>,
    pub may_fire: Vec<bool>,
    _lease: Lease,
}

fn counts(bits: u8) -> impl Iterator<Item = usize> + Clone {
    (0..3).filter(move |count| bits >> count & 1 == 1)
}

fn touches(net: &Net, transition: TransitionId, bounds: &[Option<Tokens>]) -> Vec<Touch> {
    let (pre, effect, inhibitors) = (net.pre(transition), net.effect(transition), net.inhibitors(transition));
    let mut places: Vec<_> = pre.iter().chain(effect).chain(inhibitors).map(|arc| arc.place).collect();
    places.sort_unstable();
    places.dedup();
    let touch = |place| {
        let weight = |arcs: &[petrel_net::Arc]| weight_on(arcs, place).map(i128::from);
        let (change, bound): (i128, _) = (weight(effect).unwrap_or(0), bounds[place].map_or(i128::MAX / 2, i128::from));
        let most = weight(inhibitors).map_or(bound, |limit| bound.min(limit - 1)).min(bound - change);
        let after = [(0, 0), (1, 1), (2, most)].map(|(low, high)| {
            let (low, high) = (weight(pre).unwrap_or(0).max(low) + change, high.min(most) + change);
            if low > high { 0 } else { (low.min(2)..=high.min(2)).fold(0, |bits, count| bits | 1 << count) }
        });
        Touch { place, after }
    };
    places.into_iter().map(touch).collect()
}

impl Pairs {
    /// `bounds` must hold from `start` on. `None` where the net is too large.
    pub fn of(net: &Net, start: &[Tokens], bounds: &[Option<Tokens>], budget: &Budget) -> Result<Option<Self>, Stop> {
        let (places, stride) = (start.len(), (3 * start.len()).div_ceil(64));
        if places > MOST_PAIR_PLACES {
            return Ok(None);
        }
        let mut lease = budget.lease();
        lease.resize(24 * places * stride)?;
        let may_fire = vec![false; net.transitions().len()];
        let mut pairs = Self { places, stride, rows: vec![0; 3 * places * stride], may_fire, _lease: lease };
        let atoms: Vec<_> = start.iter().enumerate().map(|(place, &tokens)| pairs.atom(place, tokens)).collect();
        let mut possible = vec![0; stride];
        atoms.iter().for_each(|&atom| possible[atom / 64] |= 1 << (atom % 64));
        atoms.iter().for_each(|&atom| pairs.rows[atom * stride..][..stride].copy_from_slice(&possible));
        let touches: Vec<_> = net.transition_ids().map(|transition| touches(net, transition, bounds)).collect();
        budget.spend(places * stride + 60 * touches.len())?;
        let mut growth =
            Growth { possible, clock: 1, changed: vec![1; places], beside: vec![0; stride], scratch: vec![0; stride] };
        let mut visited = vec![0; touches.len()];
        loop {
            let before = growth.clock;
            for (transition, touches) in touches.iter().enumerate() {
                budget.spend(1 + touches.len())?;
                if touches.is_empty() || touches.iter().any(|touch| growth.changed[touch.place] > visited[transition]) {
                    visited[transition] = growth.clock;
                    budget.spend(pairs.fire(transition, touches, &mut growth))?;
                }
            }
            if growth.clock == before {
                return Ok(Some(pairs));
            }
        }
    }

    fn atom(&self, place: PlaceId, tokens: Tokens) -> usize {
        tokens.min(2) as usize * self.places + place
    }

    fn row(&self, atom: usize) -> &[u64] {
        &self.rows[atom * self.stride..][..self.stride]
    }

    fn together(&self, first: usize, second: usize) -> bool {
        self.row(first)[second / 64] >> (second % 64) & 1 == 1
    }

    /// Whether the two places may hold these counts at once. Every count from 2 on stands for them all.
    pub fn allows(&self, first: (PlaceId, Tokens), second: (PlaceId, Tokens)) -> bool {
        self.together(self.atom(first.0, first.1), self.atom(second.0, second.1))
    }

    /// Whether the two places may hold at least these counts at once.
    pub fn allows_covering(&self, first: (PlaceId, Tokens), second: (PlaceId, Tokens)) -> bool {
        (first.1.min(2)..=2).any(|a| (second.1.min(2)..=2).any(|b| self.allows((first.0, a), (second.0, b))))
    }

    /// Pairs of places whose counts in `marking` never occur together, at most one for each place.
    pub fn clashes<'a>(&'a self, marking: &'a [Tokens]) -> impl Iterator<Item = (PlaceId, PlaceId)> + 'a {
        let mut present = vec![0u64; self.stride];
        let atoms = marking.iter().enumerate().map(|(place, &tokens)| self.atom(place, tokens));
        atoms.clone().for_each(|atom| present[atom / 64] |= 1 << (atom % 64));
        atoms.enumerate().filter_map(move |(place, atom)| {
            if !self.together(atom, atom) {
                return Some((place, place));
            }
            let missing = self.row(atom).iter().zip(&present).map(|(allowed, present)| present & !allowed);
            let (word, bits) = missing.enumerate().find(|&(_, bits)| bits != 0)?;
            Some((place, (64 * word + bits.trailing_zeros() as usize) % self.places))
        })
    }

    pub fn bound(&self, place: PlaceId) -> Option<Tokens> {
        let occurs = |count| self.allows((place, count), (place, count));
        (!occurs(MORE as Tokens)).then(|| occurs(1).into())
    }

    /// Adds what one firing can lead to, and gives the work that it took.
    fn fire(&mut self, transition: TransitionId, touches: &[Touch], growth: &mut Growth) -> usize {
        let places = self.places;
        let atom = |touch: &Touch, count: usize| count * places + touch.place;
        let enabling =
            |touch: &Touch| (0..3).filter(|&count| touch.after[count] != 0).fold(0, |bits, count| bits | 1 << count);
        let mut work = 0;
        growth.beside.copy_from_slice(&growth.possible);
        for touch in touches {
            growth.scratch.fill(0);
            for count in counts(enabling(touch)) {
                growth.scratch.iter_mut().zip(self.row(atom(touch, count))).for_each(|(any, bits)| *any |= bits);
            }
            growth.beside.iter_mut().zip(&growth.scratch).for_each(|(all, any)| *all &= any);
            work += 8 + self.stride;
        }
        // For each touched place, the counts that it can have while all the others enable the transition.
        let mut before = Vec::with_capacity(touches.len());
        for touch in touches {
            let mut bits = 0u8;
            for count in 0..3 {
                let (word, bit) = (&mut growth.beside[atom(touch, count) / 64], 1 << (atom(touch, count) % 64));
                bits |= u8::from(*word & bit != 0 && touch.after[count] != 0) << count;
                *word &= !bit;
            }
            if bits == 0 {
                return work;
            }
            before.push(bits);
        }
        self.may_fire[transition] = true;
        for (touch, &bits) in touches.iter().zip(&before) {
            for count in counts(bits).filter(|&count| touch.after[count] != 1 << count) {
                let source = atom(touch, count);
                for (word, (row, beside)) in growth.scratch.iter_mut().zip(self.row(source).iter().zip(&growth.beside))
                {
                    *word = row & beside;
                }
                for (other, &bits) in touches.iter().zip(&before).filter(|(other, _)| other.place != touch.place) {
                    let fitting = counts(bits).filter(|&count| self.together(source, atom(other, count)));
                    for result in counts(fitting.fold(0, |bits, count| bits | other.after[count])) {
                        growth.scratch[atom(other, result) / 64] |= 1 << (atom(other, result) % 64);
                    }
                }
                for result in counts(touch.after[count]) {
                    work += 4 * touches.len() + self.join(atom(touch, result), growth);
                }
            }
        }
        work
    }

    /// Lets `atom` hold together with itself and with each atom in the scratch row.
    fn join(&mut self, atom: usize, growth: &mut Growth) -> usize {
        let (word, bit) = (atom / 64, 1 << (atom % 64));
        growth.possible[word] |= bit;
        let mut work = self.stride;
        for at in 0..self.stride {
            let mut fresh =
                (growth.scratch[at] | if at == word { bit } else { 0 }) & !self.rows[atom * self.stride + at];
            if fresh != 0 {
                self.rows[atom * self.stride + at] |= fresh;
                growth.clock += 1;
                growth.changed[atom % self.places] = growth.clock;
            }
            while fresh != 0 {
                let other = 64 * at + fresh.trailing_zeros() as usize;
                self.rows[other * self.stride + word] |= bit;
                let wrapped = usize::from(other >= self.places) + usize::from(other >= 2 * self.places);
                growth.changed[other - wrapped * self.places] = growth.clock;
                fresh &= fresh - 1;
                work += 2;
            }
        }
        work
    }
}

/// The working state of the fixpoint.
struct Growth {
    possible: Vec<u64>,
    clock: u64,
    /// When a row of each place last grew.
    changed: Vec<u64>,
    /// The atoms of untouched places that may hold while the transition is enabled.
    beside: Vec<u64>,
    scratch: Vec<u64>,
}
