//! Follows a plan, and gives each binding that passes all its steps.

use std::ops::ControlFlow;

use rustc_hash::FxHashMap;

use super::net::{Net, Place, Transition};
use super::plan::{Match, Step};
use super::terms::{Axis, Colour, Fault, Meter, Scalar, decode, if_defined};

/// The colours that one place can hold, by their values at some positions.
pub(super) struct Table {
    pub known: Vec<usize>,
    pub rows: FxHashMap<u64, Vec<Colour>>,
}

impl Table {
    pub fn insert(&mut self, colour: Colour, values: &[i64], axes: &[Axis]) {
        let digit = |key, &at: &usize| key * axes[at].size + values[at].abs_diff(axes[at].first);
        self.rows.entry(self.known.iter().fold(0, digit)).or_default().push(colour);
    }
}

type Outcome = Result<ControlFlow<()>, Fault>;

const GO_ON: Outcome = Ok(ControlFlow::Continue(()));

pub(super) struct Search<'s, Found> {
    slots: &'s [Axis],
    tables: &'s [Table],
    places: &'s [Place],
    meter: &'s mut Meter,
    binding: Vec<i64>,
    found: Found,
}

impl<'s, Found: FnMut(&[i64], &mut Meter) -> Outcome> Search<'s, Found> {
    pub fn new(net: &'s Net, of: &'s Transition, tables: &'s [Table], meter: &'s mut Meter, found: Found) -> Self {
        Self { slots: &of.slots, tables, places: &net.places, meter, binding: vec![0; of.slots.len()], found }
    }

    /// Only the bindings that give the first step's pattern this colour.
    pub fn with_colour(&mut self, steps: &[Step], colour: Colour) -> Outcome {
        let [Step::Match(first), rest @ ..] = steps else { return GO_ON };
        let mut values = Vec::new();
        decode(colour, &self.places[first.pattern.place].axes, &mut values);
        let fits = self.agrees(first, &first.known, &values)? && self.bind(first, &values)?;
        if fits { self.run(rest) } else { GO_ON }
    }

    pub fn run(&mut self, steps: &[Step]) -> Outcome {
        self.meter.spend(1)?;
        let Some((step, rest)) = steps.split_first() else { return (self.found)(&self.binding, self.meter) };
        match step {
            Step::Require(parts) => {
                for part in parts {
                    if self.value(part)? != Some(1) {
                        return GO_ON;
                    }
                }
                self.run(rest)
            }
            Step::Assign(slot, value) => {
                let Some(value) = self.value(value)?.filter(|&value| self.slots[*slot].offset(value).is_some()) else {
                    return GO_ON;
                };
                self.binding[*slot] = value;
                self.run(rest)
            }
            Step::TryAll(slot) => {
                let axis = self.slots[*slot];
                for offset in 0..axis.size {
                    self.binding[*slot] = axis.value(offset);
                    if self.run(rest)?.is_break() {
                        return Ok(ControlFlow::Break(()));
                    }
                }
                GO_ON
            }
            Step::Match(found) => self.each_colour(found, rest),
        }
    }

    fn each_colour(&mut self, found: &Match, rest: &[Step]) -> Outcome {
        let mut key = 0;
        for (part, axis) in found.known.iter().map(|&position| &found.pattern.parts[position]) {
            let Some(offset) = self.value(part)?.and_then(|value| axis.offset(value)) else { return GO_ON };
            key = key * axis.size + offset;
        }
        let mut values = Vec::new();
        for &colour in self.tables[found.table].rows.get(&key).into_iter().flatten() {
            if !found.binding.is_empty() {
                decode(colour, &self.places[found.pattern.place].axes, &mut values);
            }
            if self.bind(found, &values)? && self.run(rest)?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        GO_ON
    }

    fn value(&mut self, scalar: &Scalar) -> Result<Option<i64>, Fault> {
        if_defined(scalar.value(&self.binding, self.meter))
    }

    /// Gives the pattern's open slots their values, and tells whether the colour then fits.
    fn bind(&mut self, found: &Match, values: &[i64]) -> Result<bool, Fault> {
        self.meter.spend(1 + found.binding.len() as u64)?;
        for &(position, slot, steps) in &found.binding {
            let Some(value) = self.slots[slot].shifted(values[position], -steps) else { return Ok(false) };
            self.binding[slot] = value;
        }
        self.agrees(found, &found.checked, values)
    }

    fn agrees(&mut self, found: &Match, positions: &[usize], values: &[i64]) -> Result<bool, Fault> {
        for &position in positions {
            if self.value(&found.pattern.parts[position].0)? != Some(values[position]) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
