use hashbrown::HashTable;
use petrel_net::{Arc, PlaceId, Tokens};

use crate::Stop;
use crate::budget::{Budget, Lease};

/// One place's share of a marking's hash. The shares add up, so a firing updates the hash by its effect.
pub(crate) fn fingerprint(place: PlaceId, tokens: Tokens) -> u64 {
    let mut factor = (place as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    factor = (factor ^ factor >> 31).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    (factor ^ factor >> 29 | 1).wrapping_mul(tokens as u64)
}

/// Some bits of a place's count. A count that outgrows its fields gets one more, so stored markings stay as they are.
#[derive(Clone, Copy)]
struct Field {
    word: u32,
    shift: u8,
    bits: u8,
}

#[inline]
fn unpack(words: &[u64], fields: &[Field]) -> Tokens {
    let join = |high: u64, field: &Field| {
        high << field.bits | words[field.word as usize] >> field.shift & ((1 << field.bits) - 1)
    };
    fields.iter().rev().fold(0, join) as Tokens
}

/// The table is split so that growing it never holds up a cancellation for long.
const SHARDS: usize = 64;

/// A set of bit-packed markings, numbered in the order of their arrival, with a cursor that the caller moves.
pub(crate) struct Store {
    fields: Vec<Vec<Field>>,
    next: Field,
    cursor: Vec<u64>,
    hash: u64,
    words: Vec<u64>,
    len: usize,
    shards: Vec<HashTable<(u32, u32)>>,
    /// What the caller keeps for each marking, counted against the memory limit.
    extra_bytes: usize,
    lease: Lease,
}

impl Store {
    /// The cursor is at `marking`, which is not yet stored.
    pub fn new(marking: &[Tokens], extra_bytes: usize, budget: &Budget) -> Result<Self, Stop> {
        let mut store = Self {
            fields: vec![Vec::new(); marking.len()],
            next: Field { word: 0, shift: 0, bits: 0 },
            cursor: vec![0],
            hash: 0,
            words: Vec::new(),
            len: 0,
            shards: (0..SHARDS).map(|_| HashTable::new()).collect(),
            extra_bytes,
            lease: budget.lease(),
        };
        budget.spend(200 + 12 * marking.len())?;
        for (place, &tokens) in marking.iter().enumerate() {
            store.widen(place, (64 - tokens.leading_zeros() as u8).max(1))?;
            store.set(place, 0, tokens)?;
        }
        Ok(store)
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// Moves the cursor from `marking` by an effect, or back by it, without changing `marking`.
    #[inline]
    pub fn step(&mut self, marking: &[Tokens], effect: &[Arc], forward: bool) -> Result<(), Stop> {
        for arc in effect {
            let here = marking[arc.place];
            let there = here.checked_add(arc.weight).ok_or(Stop::Overflow)?;
            if forward { self.set(arc.place, here, there)? } else { self.set(arc.place, there, here)? }
        }
        Ok(())
    }

    /// Moves the cursor from `marking` to a stored one, and writes that over `marking`.
    pub fn load(&mut self, id: usize, marking: &mut [Tokens]) {
        let stride = self.cursor.len();
        self.cursor.copy_from_slice(&self.words[id * stride..][..stride]);
        for (place, (fields, old)) in self.fields.iter().zip(marking).enumerate() {
            let tokens = unpack(&self.cursor, fields);
            if tokens != *old {
                self.hash = self.hash.wrapping_add(fingerprint(place, tokens - *old));
                *old = tokens;
            }
        }
    }

    /// The tokens of a stored marking, place by place.
    pub fn read(&self, id: usize) -> impl Iterator<Item = Tokens> {
        let words = &self.words[id * self.cursor.len()..];
        self.fields.iter().map(move |fields| unpack(words, fields))
    }

    /// The number of the marking under the cursor, and whether it is new.
    #[inline]
    pub fn insert(&mut self) -> Result<(usize, bool), Stop> {
        let stride = self.cursor.len();
        let mixed = (self.hash ^ self.hash >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let (tag, shard) = ((mixed >> 32) as u32, (mixed >> 26) as usize % SHARDS);
        let spread = |tag: u32| u64::from(tag) << 32 | u64::from(tag);
        let same =
            |&(other, id): &(u32, u32)| other == tag && self.words[id as usize * stride..][..stride] == self.cursor;
        if let Some(&(_, id)) = self.shards[shard].find(spread(tag), same) {
            return Ok((id as usize, false));
        }
        if self.len.is_multiple_of(256) {
            self.reserve(stride)?;
        }
        let id = u32::try_from(self.len).map_err(|_| Stop::Memory)?;
        self.shards[shard].insert_unique(spread(tag), (tag, id), |entry| spread(entry.0));
        self.words.extend_from_slice(&self.cursor);
        self.len += 1;
        Ok((self.len - 1, true))
    }

    /// The work of one `insert`, which grows once the table outgrows the caches.
    pub fn cost(&self) -> usize {
        self.cursor.len() + if self.len < 1 << 16 { 12 } else { 40 }
    }

    fn reserve(&mut self, words_each: usize) -> Result<(), Stop> {
        self.lease.resize((self.len + 256).saturating_mul(8 * words_each + 21 + self.extra_bytes))
    }

    #[inline]
    fn set(&mut self, place: PlaceId, before: Tokens, tokens: Tokens) -> Result<(), Stop> {
        self.hash = self.hash.wrapping_add(fingerprint(place, tokens - before));
        let mut rest = tokens as u64;
        for field in &self.fields[place] {
            let mask = (1 << field.bits) - 1;
            let word = &mut self.cursor[field.word as usize];
            *word = *word & !(mask << field.shift) | (rest & mask) << field.shift;
            rest >>= field.bits;
        }
        if rest == 0 {
            return Ok(());
        }
        let held: u8 = self.fields[place].iter().map(|field| field.bits).sum();
        self.widen(place, (64 - rest.leading_zeros() as u8).max(held + 1).min(63 - held))?;
        self.set(place, tokens, tokens)
    }

    fn widen(&mut self, place: PlaceId, bits: u8) -> Result<(), Stop> {
        if self.next.shift + bits > 64 {
            self.next = Field { word: self.next.word + 1, shift: 0, bits: 0 };
        }
        let old = self.cursor.len();
        if self.next.word as usize == old {
            // Once markings are stored, a wider stride means moving them all, so it grows by a quarter at least.
            let stride = old + if self.len == 0 { 1 } else { old.div_ceil(4) };
            self.reserve(stride)?;
            self.words.resize(self.len * stride, 0);
            for id in (0..self.len).rev() {
                self.words.copy_within(id * old..(id + 1) * old, id * stride);
                self.words[id * stride + old..(id + 1) * stride].fill(0);
            }
            self.cursor.resize(stride, 0);
        }
        self.fields[place].push(Field { bits, ..self.next });
        self.next.shift += bits;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;
    use crate::testing::budget;

    #[test]
    fn markings_keep_their_numbers_while_fields_and_strides_grow() {
        let (mut rng, mut marking) = (fastrand::Rng::with_seed(1), vec![0; 70]);
        let mut store = Store::new(&marking, 0, &budget(u64::MAX)).unwrap();
        let (mut numbers, mut markings) = (HashMap::new(), Vec::new());
        for _ in 0..5000 {
            let number = *numbers.entry(marking.clone()).or_insert(markings.len());
            assert_eq!(store.insert(), Ok((number, number == markings.len())));
            markings.extend((number == markings.len()).then(|| marking.clone()));
            if rng.u8(..4) == 0 {
                let earlier = rng.usize(..markings.len());
                store.load(earlier, &mut marking);
                assert_eq!(marking, markings[earlier]);
            } else {
                let (place, tokens) = (rng.usize(..70), rng.i64(0..=i64::MAX) >> rng.u32(..64).max(rng.u32(..64)));
                store.step(&marking, &[Arc { place, weight: tokens - marking[place] }], true).unwrap();
                marking[place] = tokens;
            }
        }
    }
}
