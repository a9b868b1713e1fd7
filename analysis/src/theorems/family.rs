//! Liveness of an H1S-WMG≤ for whole ranges of a number `k` on which its marking depends linearly. Liveness is not
//! monotonic, so every range rests on a program that speaks of all its values.

use dashu_int::IBig;
use petrel_net::{Net, PlaceId, Tokens};

use super::equation::{Amounts, Firings, program_for};
use super::liveness::without_shared_place;
use super::periods::Periods;
use super::premises::{Connected, H1sWmg};
use super::{Liveness, allowed};
use crate::budget::Budget;
use crate::linear::{Bound, Program, gcd};
use crate::tuning::theorems::FAMILY_PROGRAM;
use crate::tuning::theorems::LONGEST_STRIDE;
use crate::tuning::theorems::SHORT_FAMILY;
use crate::tuning::theorems::STRIDES;
use crate::{Classes, Stop};

/// The markings `base + k * slope`, for the values up to `last`, where none is negative. `None` is no end.
pub(crate) struct Line<'a> {
    class: H1sWmg<'a>,
    base: &'a [Tokens],
    slope: &'a [Tokens],
    last: Option<i64>,
    periods: Periods,
    /// A stretch of values that are not live, and a stride by which each of them leads to another.
    recurring: Option<(i64, i64, i64)>,
    budget: &'a Budget,
}

impl<'a> Line<'a> {
    /// `None` outside the class.
    pub fn new(
        net: &'a Net,
        classes: &Classes,
        [base, slope]: [&'a [Tokens]; 2],
        last: Option<i64>,
        budget: &'a Budget,
    ) -> Result<Option<Self>, Stop> {
        let Ok(class) = H1sWmg::new(net, classes) else { return Ok(None) };
        Ok(Some(Self { class, base, slope, last, periods: Periods::of(net, budget)?, recurring: None, budget }))
    }

    /// Whether the net can deadlock wherever it is not live.
    pub fn fails_by_deadlock(&self) -> bool {
        Connected::new(self.class).is_ok()
    }

    fn marking(&self, k: i128) -> impl Iterator<Item = IBig> {
        self.base.iter().zip(self.slope).map(move |(&base, &slope)| IBig::from(k) * slope + base)
    }

    /// The end of the range of live values that starts with the live value `k`.
    pub fn live_until(&self, k: i64) -> Result<Option<i64>, Stop> {
        let seed = self.only_siphons_of(k)?;
        let Some(mut dead) = self.dead_value(k, self.last, seed)? else { return Ok(self.last) };
        let (mut live, mut halve) = (k, false);
        // The first solution is often the least, so every other question is whether it is.
        while live + 1 < dead {
            let upto = if halve { live.midpoint(dead) } else { dead - 1 };
            match self.dead_value(live + 1, Some(upto), seed)? {
                Some(earlier) => dead = earlier,
                None => live = upto,
            }
            halve = !halve;
        }
        Ok(Some(live))
    }

    /// The shared place, if the rest is live from `k` on. More tokens never harm a marked graph.
    fn only_siphons_of(&self, k: i64) -> Result<Option<PlaceId>, Stop> {
        let Some(shared) = self.class.shared() else { return Ok(None) };
        let least = self.marking(k.into()).zip(self.marking(self.last.unwrap_or(k).into())).map(|(a, b)| a.min(b));
        let least: Vec<_> = least.map(|tokens| tokens.try_into().unwrap_or(Tokens::MAX)).collect();
        let rest = without_shared_place(&self.class.net().with_marking(&least), shared, self.budget)?;
        Ok(matches!(rest, Liveness::Live).then_some(shared))
    }

    /// Some value in a range at which a solution of the state equation deadlocks a siphon.
    fn dead_value(&self, from: i64, to: Option<i64>, seed: Option<PlaceId>) -> Result<Option<i64>, Stop> {
        let net = self.class.net();
        let mut program = program_for(net, self.budget)?;
        let k = program.unknown();
        program.require(Bound::at_least(k, from));
        to.into_iter().for_each(|to| program.require(Bound::at_most(k, to)));
        let mut changes = Firings::new(&mut program, &self.periods).changes(net);
        changes.iter_mut().zip(self.slope).for_each(|(terms, &slope)| terms.push((k, slope.into())));
        Amounts::new(&mut program, self.marking(0), changes, seed).deadlock_a_siphon(
            net,
            &mut program,
            seed,
            self.budget,
        )?;
        program.solve(self.budget)?.map(|solution| i64::try_from(&solution[k]).map_err(|_| Stop::Overflow)).transpose()
    }

    /// How far from `k`, where a run deadlocks this siphon, the net is proved not to be live.
    pub fn dead_until(&mut self, k: i64, siphon: &[PlaceId]) -> Result<Option<i64>, Stop> {
        let stride = self.endless_stride(siphon)?;
        if stride == Some(1) {
            return Ok(self.last);
        }
        let last = self.last.unwrap_or(i64::MAX - 1);
        let mut end = self.covered(k, siphon, 1, last)?;
        for stride in (2..=STRIDES).chain(self.common_weight()) {
            if end.saturating_sub(k) < SHORT_FAMILY && end < last {
                end = end.max(self.covered(k, siphon, stride, last)?);
            }
        }
        let earlier = self.recurring.take().filter(|&(_, until, _)| until + 1 == k);
        self.recurring = stride.map(|stride| {
            let joined = earlier.and_then(|(from, _, other)| Some((from, end, lcm(stride, other)?)));
            joined.unwrap_or((k, end, stride))
        });
        let recurs = self.recurring.is_some_and(|(from, until, stride)| until.saturating_sub(from) >= stride - 1);
        Ok(if recurs { self.last } else { Some(end) })
    }

    fn common_weight(&self) -> Option<i64> {
        let net = self.class.net();
        let mut weights = net.transition_ids().flat_map(|t| net.effect(t)).map(|arc| arc.weight.abs());
        weights.try_fold(1, lcm).filter(|weight| (STRIDES + 1..=LONGEST_STRIDE).contains(weight))
    }

    /// A stride `m` for which some firings `D` use up what `m` more of `k` add to the siphon. Then each solution `Y`
    /// that deadlocks it starts an endless family `Y + j * D`.
    fn endless_stride(&self, siphon: &[PlaceId]) -> Result<Option<i64>, Stop> {
        let at_most = |most: Option<i64>| {
            let mut program = program_for(self.class.net(), self.budget)?;
            let stride = program.unknown();
            program.require(Bound::at_least(stride, 1));
            most.into_iter().for_each(|most| program.require(Bound::at_most(stride, most)));
            let mut changes = Firings::new(&mut program, &self.periods).changes(self.class.net());
            changes.iter_mut().zip(self.slope).for_each(|(terms, &slope)| terms.push((stride, slope.into())));
            let growth = Amounts::new(&mut program, self.base.iter().map(|_| 0), changes, self.class.shared());
            siphon.iter().for_each(|&place| program.require(growth.at_most(place, 0)));
            Ok(self.attempt(program)?.and_then(|solution| i64::try_from(&solution[stride]).ok()))
        };
        let Some(stride) = at_most(None)? else { return Ok(None) };
        Ok(Some(at_most(Some(1))?.unwrap_or(stride)))
    }

    /// The end of the range from `k` that families of this stride cover, one for each remainder.
    fn covered(&self, k: i64, siphon: &[PlaceId], stride: i64, last: i64) -> Result<i64, Stop> {
        let (k, stride) = (i128::from(k), i128::from(stride));
        let mut end = i128::from(last);
        for start in k..k + stride {
            let most = (end - start).div_euclid(stride);
            // `members` is the length of the longest family found, and `beyond` a length that has none.
            let (mut members, mut beyond) = (0, most + 2);
            while members + 1 < beyond {
                let length = if start > k && beyond == most + 2 { most + 1 } else { members.midpoint(beyond) };
                let length =
                    if start == k { length.min(members.saturating_mul(members).saturating_add(1)) } else { length };
                if self.has_family(start, siphon, stride, length - 1)? {
                    members = length;
                } else {
                    beyond = length;
                }
            }
            end = end.min(start + members * stride - 1);
        }
        Ok(end.max(k) as i64)
    }

    /// Whether some `Y + j * D` deadlocks the siphon at `start + j * stride` for `j` from 0 to `steps`. All the
    /// conditions are linear in `j`, so the two ends are enough.
    fn has_family(&self, start: i128, siphon: &[PlaceId], stride: i128, steps: i128) -> Result<bool, Stop> {
        let net = self.class.net();
        let mut program = program_for(self.class.net(), self.budget)?;
        let [first, step] = [(); 2].map(|()| Firings::new(&mut program, &self.periods).changes(net));
        let mut last = first.clone();
        for (terms, step) in last.iter_mut().zip(step) {
            terms.extend(step.into_iter().map(|(var, weight)| (var, weight * steps)));
        }
        for (k, changes) in [(start, first), (start + steps * stride, last)] {
            let amounts = Amounts::new(&mut program, self.marking(k), changes, self.class.shared());
            siphon.iter().for_each(|&place| program.require(amounts.starved(net, place)));
        }
        Ok(self.attempt(program)?.is_some())
    }

    /// A solution, where one is found soon.
    fn attempt(&self, program: Program) -> Result<Option<Vec<IBig>>, Stop> {
        self.budget.look_for(allowed(FAMILY_PROGRAM, self.class.net()), || program.solve(self.budget))
    }
}

fn lcm(a: i64, b: i64) -> Option<i64> {
    a.checked_mul(b / gcd(a as u64, b as u64) as i64)
}
