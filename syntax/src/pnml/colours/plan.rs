//! The order in which the variables of a transition get their values.
//!
//! As in a database's join, a tuple on an input arc takes its values from the colours that its place can hold. Each
//! part of the guard is tried as soon as its variables have values. Only a variable that nothing else settles runs
//! through its whole sort.

use std::cmp::Ordering;

use petrel_net::PlaceId;

use super::net::Transition;
use super::terms::{Axis, Fault, Meter, Scalar};
use crate::draft::ArcKind;

/// Each tuple has a plan with all the others in it. The rest are only checked once the binding is whole.
const MOST_PATTERNS: usize = 24;

/// A tuple that the transition needs in a place, under every binding.
#[derive(Clone, Copy)]
pub(super) struct Pattern<'t> {
    pub place: PlaceId,
    pub parts: &'t [(Scalar, Axis)],
}

/// How a colour of the place is fitted to a pattern. Each list has positions in the tuple.
pub(super) struct Match<'t> {
    pub pattern: Pattern<'t>,
    /// These have values before, and so select the colours to try.
    pub known: Vec<usize>,
    /// These give a slot its value, with the steps by which they are ahead of it.
    pub binding: Vec<(usize, usize, i64)>,
    /// These have values afterwards, which must be the colour's.
    pub checked: Vec<usize>,
    /// The table of the place's colours by the `known` positions.
    pub table: usize,
}

pub(super) enum Step<'t> {
    Require(Vec<&'t Scalar>),
    /// The guard says that the slot equals this.
    Assign(usize, &'t Scalar),
    Match(Match<'t>),
    TryAll(usize),
}

/// The first tuple of each arc comes before any second one.
pub(super) fn patterns(transition: &Transition) -> Vec<Pattern<'_>> {
    let mut ranked = Vec::new();
    for arc in transition.arcs.iter().filter(|arc| matches!(arc.kind, ArcKind::Input | ArcKind::Test)) {
        let mut tuples = Vec::new();
        arc.tokens.certain_tuples(&mut tuples);
        ranked.extend(tuples.into_iter().map(|parts| Pattern { place: arc.place, parts }).enumerate());
    }
    ranked.sort_by_key(|&(rank, _)| rank);
    ranked.into_iter().map(|(_, pattern)| pattern).take(MOST_PATTERNS).collect()
}

struct Planner<'m> {
    is_bound: Vec<bool>,
    meter: &'m mut Meter,
}

/// With patterns, the plan starts by matching the first.
pub(super) fn plan<'t>(
    transition: &'t Transition,
    mut patterns: Vec<Pattern<'t>>,
    meter: &mut Meter,
) -> Result<Vec<Step<'t>>, Fault> {
    let mut planner = Planner { is_bound: vec![false; transition.slots.len()], meter };
    let (mut steps, mut guard) = (Vec::new(), Vec::from_iter(&transition.guard));
    if !patterns.is_empty() {
        let first = planner.matching(patterns.remove(0))?;
        first.binding.iter().for_each(|&(_, slot, _)| planner.is_bound[slot] = true);
        steps.push(Step::Match(first));
    }
    loop {
        let mut ready = Vec::new();
        for part in std::mem::take(&mut guard) {
            if planner.has_value(part)? { &mut ready } else { &mut guard }.push(part);
        }
        steps.extend((!ready.is_empty()).then_some(Step::Require(ready)));
        let Some(step) = planner.next_step(&guard, &mut patterns)? else { return Ok(steps) };
        match &step {
            Step::Assign(slot, _) | Step::TryAll(slot) => planner.is_bound[*slot] = true,
            Step::Match(found) => found.binding.iter().for_each(|&(_, slot, _)| planner.is_bound[slot] = true),
            Step::Require(_) => {}
        }
        steps.push(step);
    }
}

impl Planner<'_> {
    fn open_slots(&mut self, scalar: &Scalar) -> Result<Vec<usize>, Fault> {
        let mut slots = Vec::new();
        scalar.slots(&mut slots);
        self.meter.spend(1 + slots.len() as u64)?;
        slots.retain(|&slot| !self.is_bound[slot]);
        Ok(slots)
    }

    fn has_value(&mut self, scalar: &Scalar) -> Result<bool, Fault> {
        Ok(self.open_slots(scalar)?.is_empty())
    }

    fn next_step<'t>(
        &mut self,
        guard: &[&'t Scalar],
        patterns: &mut Vec<Pattern<'t>>,
    ) -> Result<Option<Step<'t>>, Fault> {
        for part in guard {
            let Scalar::Is(Ordering::Equal, sides) = part else { continue };
            for (side, other) in [(&sides[0], &sides[1]), (&sides[1], &sides[0])] {
                if let Scalar::Slot(slot) = *side
                    && self.has_value(other)?
                {
                    return Ok(Some(Step::Assign(slot, other)));
                }
            }
        }
        let matches = patterns.iter().map(|&pattern| self.matching(pattern)).collect::<Result<Vec<_>, _>>()?;
        // A pattern that only checks is the cheapest, and then one whose known parts leave few colours to try.
        let cost = |found: &Match| (!found.binding.is_empty(), found.known.is_empty(), found.binding.len());
        let is_of_use = |found: &Match| !found.binding.is_empty() || found.known.len() == found.pattern.parts.len();
        let useful = matches.into_iter().enumerate().filter(|(_, found)| is_of_use(found));
        if let Some((position, best)) = useful.min_by_key(|(_, found)| cost(found)) {
            patterns.remove(position);
            return Ok(Some(Step::Match(best)));
        }
        // A variable of the guard comes first, so that the guard can cut the search short.
        let mut open = Vec::new();
        for part in guard {
            open.push(self.open_slots(part)?);
        }
        let in_guard = open.into_iter().min_by_key(Vec::len).and_then(|slots| slots.first().copied());
        Ok(in_guard.or_else(|| self.is_bound.iter().position(|is_bound| !is_bound)).map(Step::TryAll))
    }

    fn matching<'t>(&mut self, pattern: Pattern<'t>) -> Result<Match<'t>, Fault> {
        let mut found = Match { pattern, known: Vec::new(), binding: Vec::new(), checked: Vec::new(), table: 0 };
        let binds = |found: &Match, slot: usize| found.binding.iter().any(|&(_, bound, _)| bound == slot);
        let mut others = Vec::new();
        for (position, (part, _)) in pattern.parts.iter().enumerate() {
            match (self.open_slots(part)?, part.as_shifted_slot()) {
                (open, _) if open.is_empty() => found.known.push(position),
                (_, Some((slot, steps))) if !binds(&found, slot) => found.binding.push((position, slot, steps)),
                (open, _) => others.push((position, open)),
            }
        }
        others.retain(|(_, open)| open.iter().all(|&slot| binds(&found, slot)));
        found.checked = others.into_iter().map(|(position, _)| position).collect();
        Ok(found)
    }
}
