//! Terms, and their values under a binding.
//!
//! A value of a basic sort is an integer. A binding has one in a slot for each basic sort of each variable. A colour of
//! a place is the number of a tuple among all tuples of its sort, in lexicographic order.

use std::cmp::Ordering;
use std::rc::Rc;

use petrel_net::Tokens;
use rustc_hash::FxHashMap;

pub(super) type Colour = u64;
pub(super) type Multiset = Vec<(Colour, Tokens)>;

/// The values of a basic sort that has an end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Axis {
    pub first: i64,
    pub size: u64,
}

impl Axis {
    pub fn offset(self, value: i64) -> Option<u64> {
        (value >= self.first).then(|| value.abs_diff(self.first)).filter(|&offset| offset < self.size)
    }

    pub fn value(self, offset: u64) -> i64 {
        self.first.wrapping_add_unsigned(offset)
    }

    /// The value so many steps on, round the end.
    pub fn shifted(self, value: i64, steps: i64) -> Option<i64> {
        let offset = i128::from(self.offset(value)?) + i128::from(steps);
        Some(self.value(offset.rem_euclid(self.size.into()) as u64))
    }
}

/// Puts the values of a colour's tuple into `values`.
pub(super) fn decode(mut colour: Colour, axes: &[Axis], values: &mut Vec<i64>) {
    values.resize(axes.len(), 0);
    for (value, axis) in values.iter_mut().zip(axes).rev() {
        *value = axis.value(colour % axis.size);
        colour /= axis.size;
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fault {
    /// A division by zero, a negative count or a number outside its range. Such a binding does not exist.
    Undefined,
    Overflow,
    TooMuchWork,
    TooManyBindings,
    TooManyNodes,
    TooManyArcs,
}

/// The steps that are left.
pub(super) struct Meter(pub u64);

impl Meter {
    #[inline]
    pub fn spend(&mut self, steps: u64) -> Result<(), Fault> {
        self.0 = self.0.checked_sub(steps).ok_or(Fault::TooMuchWork)?;
        Ok(())
    }
}

/// `None` in place of [`Fault::Undefined`].
pub(super) fn if_defined<T>(outcome: Result<T, Fault>) -> Result<Option<T>, Fault> {
    match outcome {
        Err(Fault::Undefined) => Ok(None),
        other => other.map(Some),
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

/// A term of a basic sort. False is 0 and true is 1.
#[derive(Clone)]
pub(super) enum Scalar {
    Constant(i64),
    Slot(usize),
    Shifted {
        of: Box<Scalar>,
        steps: i64,
        axis: Axis,
    },
    ClassOf(Box<Scalar>, Rc<FxHashMap<i64, i64>>),
    Not(Box<Scalar>),
    All(Vec<Scalar>),
    Any(Vec<Scalar>),
    /// Whether the first compares so to the second.
    Is(Ordering, Box<[Scalar; 2]>),
    Arithmetic(Operation, Box<[Scalar; 2]>),
    Cardinality(Box<Bag>),
    /// How often the first has the only colour of the second.
    Multiplicity(Box<[Bag; 2]>),
    Contains(Box<[Bag; 2]>),
    Same(Box<[Bag; 2]>),
}

/// A term whose value is a multiset.
#[derive(Clone)]
pub(super) enum Bag {
    One(Vec<(Scalar, Axis)>),
    /// Once each colour of a sort of this size.
    All(u64),
    /// All tuples with a colour from each. The number is the size of that factor's sort.
    Product(Vec<(Bag, u64)>),
    Sum(Vec<Bag>),
    /// No count goes below zero.
    Difference(Box<[Bag; 2]>),
    Times(Scalar, Box<Bag>),
}

impl Scalar {
    pub fn negated(self) -> Self {
        if let Self::Not(inner) = self { *inner } else { Self::Not(Box::new(self)) }
    }

    pub fn value(&self, binding: &[i64], meter: &mut Meter) -> Result<i64, Fault> {
        meter.spend(1)?;
        Ok(match self {
            Self::Constant(value) => *value,
            Self::Slot(slot) => binding[*slot],
            Self::Shifted { of, steps, axis } => {
                axis.shifted(of.value(binding, meter)?, *steps).ok_or(Fault::Undefined)?
            }
            Self::ClassOf(of, classes) => *classes.get(&of.value(binding, meter)?).ok_or(Fault::Undefined)?,
            Self::Not(inner) => 1 - inner.value(binding, meter)?,
            Self::All(parts) | Self::Any(parts) => {
                let deciding = i64::from(matches!(self, Self::Any(_)));
                for part in parts {
                    if part.value(binding, meter)? == deciding {
                        return Ok(deciding);
                    }
                }
                1 - deciding
            }
            Self::Is(order, sides) => {
                (sides[0].value(binding, meter)?.cmp(&sides[1].value(binding, meter)?) == *order).into()
            }
            Self::Arithmetic(operation, sides) => {
                operation.apply(sides[0].value(binding, meter)?, sides[1].value(binding, meter)?)?
            }
            Self::Cardinality(bag) => total(&bag.value(binding, meter)?)?,
            Self::Multiplicity(bags) => {
                let (whole, one) = (bags[0].value(binding, meter)?, bags[1].value(binding, meter)?);
                one.first().map_or(0, |&(colour, _)| count_of(&whole, colour))
            }
            Self::Same(bags) => (bags[0].value(binding, meter)? == bags[1].value(binding, meter)?).into(),
            Self::Contains(bags) => {
                let (whole, part) = (bags[0].value(binding, meter)?, bags[1].value(binding, meter)?);
                part.iter().all(|&(colour, count)| count <= count_of(&whole, colour)).into()
            }
        })
    }

    /// Adds the slots that its value depends on.
    pub fn slots(&self, found: &mut Vec<usize>) {
        match self {
            Self::Constant(_) => {}
            Self::Slot(slot) => found.push(*slot),
            Self::Shifted { of, .. } | Self::ClassOf(of, _) | Self::Not(of) => of.slots(found),
            Self::All(parts) | Self::Any(parts) => parts.iter().for_each(|part| part.slots(found)),
            Self::Is(_, sides) | Self::Arithmetic(_, sides) => sides.iter().for_each(|side| side.slots(found)),
            Self::Cardinality(bag) => bag.slots(found),
            Self::Multiplicity(bags) | Self::Contains(bags) | Self::Same(bags) => {
                bags.iter().for_each(|bag| bag.slots(found))
            }
        }
    }

    /// The slot and the number of steps, if this is a variable or some successor or predecessor of one.
    pub fn as_shifted_slot(&self) -> Option<(usize, i64)> {
        match self {
            Self::Slot(slot) => Some((*slot, 0)),
            Self::Shifted { of, steps, .. } => of.as_shifted_slot().map(|(slot, inner)| (slot, inner + steps)),
            _ => None,
        }
    }
}

impl Operation {
    fn apply(self, left: i64, right: i64) -> Result<i64, Fault> {
        match self {
            Self::Divide | Self::Remainder if right == 0 => return Err(Fault::Undefined),
            Self::Add => left.checked_add(right),
            Self::Subtract => left.checked_sub(right),
            Self::Multiply => left.checked_mul(right),
            Self::Divide => left.checked_div_euclid(right),
            Self::Remainder => left.checked_rem_euclid(right),
        }
        .ok_or(Fault::Overflow)
    }
}

pub(super) fn total(multiset: &[(Colour, Tokens)]) -> Result<Tokens, Fault> {
    multiset.iter().try_fold(0, |sum: Tokens, &(_, count)| sum.checked_add(count)).ok_or(Fault::Overflow)
}

pub(super) fn count_of(multiset: &[(Colour, Tokens)], colour: Colour) -> Tokens {
    multiset.binary_search_by_key(&colour, |&(colour, _)| colour).map_or(0, |at| multiset[at].1)
}

impl Bag {
    /// Sorted, with each colour once and no count of zero.
    pub fn value(&self, binding: &[i64], meter: &mut Meter) -> Result<Multiset, Fault> {
        let mut entries = Multiset::new();
        self.add_to(&mut entries, 1, binding, meter)?;
        entries.sort_unstable();
        let mut has_overflowed = false;
        entries.dedup_by(|(colour, count), (kept, sum)| {
            if colour == kept {
                has_overflowed |= sum.checked_add(*count).map(|both| *sum = both).is_none();
            }
            colour == kept
        });
        if has_overflowed { Err(Fault::Overflow) } else { Ok(entries) }
    }

    fn add_to(&self, entries: &mut Multiset, times: Tokens, binding: &[i64], meter: &mut Meter) -> Result<(), Fault> {
        let scaled = |count: Tokens, times: Tokens| count.checked_mul(times).ok_or(Fault::Overflow);
        meter.spend(1)?;
        match self {
            Self::One(parts) => {
                let mut colour = 0;
                for (part, axis) in parts {
                    colour = colour * axis.size + axis.offset(part.value(binding, meter)?).ok_or(Fault::Undefined)?;
                }
                entries.push((colour, times));
            }
            Self::All(size) => {
                make_room(entries.len(), *size, meter)?;
                entries.extend((0..*size).map(|colour| (colour, times)));
            }
            Self::Product(factors) => {
                let mut tuples = vec![(0, times)];
                for (factor, size) in factors {
                    let factor = factor.value(binding, meter)?;
                    make_room(entries.len(), tuples.len() as u64 * factor.len() as u64, meter)?;
                    let pairs = tuples.iter().flat_map(|tuple| factor.iter().map(move |entry| (tuple, entry)));
                    let longer = pairs.map(|(tuple, entry)| Ok((tuple.0 * size + entry.0, scaled(tuple.1, entry.1)?)));
                    tuples = longer.collect::<Result<_, _>>()?;
                }
                entries.extend(tuples);
            }
            Self::Sum(parts) => parts.iter().try_for_each(|part| part.add_to(entries, times, binding, meter))?,
            Self::Difference(sides) => {
                let (whole, part) = (sides[0].value(binding, meter)?, sides[1].value(binding, meter)?);
                make_room(entries.len(), whole.len() as u64, meter)?;
                for (colour, count) in whole {
                    if let left @ 1.. = count - count_of(&part, colour) {
                        entries.push((colour, scaled(left, times)?));
                    }
                }
            }
            Self::Times(count, inner) => match count.value(binding, meter)? {
                ..0 => return Err(Fault::Undefined),
                0 => {}
                count => inner.add_to(entries, scaled(count, times)?, binding, meter)?,
            },
        }
        Ok(())
    }

    fn slots(&self, found: &mut Vec<usize>) {
        match self {
            Self::One(parts) => parts.iter().for_each(|(part, _)| part.slots(found)),
            Self::All(_) => {}
            Self::Product(factors) => factors.iter().for_each(|(factor, _)| factor.slots(found)),
            Self::Sum(parts) => parts.iter().for_each(|part| part.slots(found)),
            Self::Difference(sides) => sides.iter().for_each(|side| side.slots(found)),
            Self::Times(count, inner) => {
                count.slots(found);
                inner.slots(found);
            }
        }
    }

    /// Adds the tuples that are in its value under every binding.
    pub fn certain_tuples<'a>(&'a self, found: &mut Vec<&'a [(Scalar, Axis)]>) {
        match self {
            Self::One(parts) => found.push(parts),
            Self::Sum(parts) => parts.iter().for_each(|part| part.certain_tuples(found)),
            Self::Times(Scalar::Constant(1..), inner) => inner.certain_tuples(found),
            _ => {}
        }
    }
}

/// Counts the colours of a multiset before they are listed.
fn make_room(present: usize, more: u64, meter: &mut Meter) -> Result<(), Fault> {
    if more.saturating_add(present as u64) > crate::limits::ARCS as u64 {
        return Err(Fault::TooManyNodes);
    }
    meter.spend(more)
}
