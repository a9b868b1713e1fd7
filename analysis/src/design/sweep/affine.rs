//! How far a verdict carries when only the marking changes, and linearly.

use petrel_net::{Net, Tokens};

use super::{Judge, Stretch, earlier, never_hold_back};
use crate::board::{Premise, follows};
use crate::check::Checker;
use crate::query::{Evidence, Property, Stop};
use crate::structure::{Class, Classes, programs};
use crate::theorems::{Line, liveness};

pub(super) struct Affine<'a> {
    net: &'a Net,
    classes: Classes,
    base: &'a [Tokens],
    slope: &'a [Tokens],
    /// The values between which no place is negative.
    first: i128,
    last: Option<i64>,
    /// Whether every sequence that fires for one value fires for all larger ones.
    rising: bool,
    line: Option<Line<'a>>,
    /// The latest range of one value of liveness.
    liveness: Option<(Option<i64>, bool)>,
    /// How many values have been checked one by one.
    single_values: u64,
    judge: &'a Judge,
}

impl<'a> Affine<'a> {
    pub fn new(net: &'a Net, [base, slope]: [&'a [Tokens]; 2], to: Option<i64>, judge: &'a Judge) -> Self {
        let (mut first, mut last) = (i128::MIN, to);
        for (base, slope) in base.iter().zip(slope).map(|(&base, &slope)| (i128::from(base), i128::from(slope))) {
            match slope {
                1.. => first = first.max(-base.div_euclid(slope)),
                0 if base < 0 => first = i128::MAX,
                0 => {}
                _ => last = earlier(last, Some(base.div_euclid(-slope) as i64)),
            }
        }
        let classes = Classes::of(net);
        let line = Line::new(net, &classes, [base, slope], last, &judge.budget).ok().flatten();
        let rising = !net.has_inhibitors() && net.unmodelled().is_none() && slope.iter().all(|&slope| slope >= 0);
        Self { net, classes, base, slope, first, last, rising, line, liveness: None, single_values: 0, judge }
    }

    pub fn stretch(&mut self, k: i64) -> Result<Stretch, Stop> {
        if i128::from(k) < self.first {
            return Ok(((self.first - 1).try_into().ok(), None));
        }
        if self.last.is_some_and(|last| k > last) {
            return Ok((None, None));
        }
        let tokens = |(&base, &slope): (&Tokens, &Tokens)| i128::from(base) + i128::from(k) * i128::from(slope);
        let marking = self.base.iter().zip(self.slope).map(tokens).map(Tokens::try_from);
        let Ok(marking) = marking.collect::<Result<Vec<_>, _>>() else { return Ok((Some(k), None)) };
        let net = self.net.with_marking(&marking);
        if let Some(stretch) = self.by_liveness(k, &net)? {
            return Ok(stretch);
        }
        let value = self.judge.value(&net);
        let lasts = value.map_or(Ok(false), |value| self.lasts(value))?;
        self.single_values += 1;
        let is_worth_asking = value.is_some() && self.single_values.is_power_of_two() && self.last != Some(k);
        Ok((if lasts || is_worth_asking && self.has_plenty(&net) { self.last } else { Some(k) }, value))
    }

    /// Whether the places that gain tokens have all that they can use, and the property does not count them.
    fn has_plenty(&self, net: &Net) -> bool {
        use Property::{Bounded, DeadlockFree, Live, QuasiLive, Reversible};
        let growing: Vec<_> = net.place_ids().filter(|&place| self.slope[place] != 0).collect();
        [Bounded, DeadlockFree, Live, QuasiLive, Reversible].contains(&self.judge.property)
            && self.slope.iter().all(|&slope| slope >= 0)
            && never_hold_back(net, &growing, &self.judge.share())
    }

    /// Whether this value of the property holds for all larger `k` too. What a run shows, more tokens cannot undo.
    fn lasts(&self, value: bool) -> Result<bool, Stop> {
        Ok(match (self.judge.property, value) {
            _ if self.slope.iter().all(|&slope| slope == 0) => true,
            (Property::StructurallyBounded | Property::Conservative | Property::Consistent, _) => true,
            (Property::Bounded, true) => {
                follows(Property::Bounded, self.structural(Property::StructurallyBounded)?) == Some(true)
            }
            (Property::Bounded | Property::Safe, false) | (Property::QuasiLive, true) => self.rising,
            (Property::Live, true) => self.rising && self.classes.contains(Class::ChoiceFree),
            _ => false,
        })
    }

    /// What follows from a range on which an H1S-WMG≤ is live, or is not.
    fn by_liveness(&mut self, k: i64, net: &Net) -> Result<Option<Stretch>, Stop> {
        use Property::{DeadlockFree, Live, QuasiLive, Reversible};
        let property = self.judge.property;
        if ![Live, DeadlockFree, QuasiLive, Reversible].contains(&property) || net.transitions().is_empty() {
            return Ok(None);
        }
        let Some((end, live)) = self.liveness_from(k, net)? else { return Ok(None) };
        // Each premise holds on the whole range, and so does what follows from them.
        let mut given = vec![Premise::Is(Live, live), Premise::HasTransitions(true)];
        if !live && self.line.as_ref().is_some_and(Line::fails_by_deadlock) {
            given.push(Premise::LossIsDeadlock);
        }
        if self.rising && net.enabled(net.initial_marking()).next().is_some() {
            given.push(Premise::Starts(true));
        }
        if live && property == Reversible {
            given.extend(self.structural(Property::Consistent)?);
        }
        Ok(match follows(property, given) {
            Some(value) => Some((end, Some(value))),
            // The T-sequence of this value fires for all the larger ones.
            None if live && property == Reversible && self.rising => {
                let value = self.judge.value(net);
                Some((if value == Some(true) { end } else { Some(k) }, value))
            }
            None => None,
        })
    }

    /// The verdict on a structural property, which is the same for every `k`.
    fn structural(&self, property: Property) -> Result<Vec<Premise>, Stop> {
        let finding = programs::decide(self.net, property, &self.judge.budget)?;
        let checked = finding.filter(|finding| Checker::of(self.net).verdict(property, finding).is_ok());
        Ok(checked.map(|finding| Premise::Is(property, finding.value)).into_iter().collect())
    }

    fn liveness_from(&mut self, k: i64, net: &Net) -> Result<Option<(Option<i64>, bool)>, Stop> {
        let Some(line) = &mut self.line else { return Ok(None) };
        if self.liveness.is_none_or(|(end, _)| end.is_some_and(|end| end < k)) {
            let Some(finding) = liveness(net, &self.classes, &self.judge.budget)? else { return Ok(None) };
            let end = match &finding.evidence {
                Evidence::Starved { blame, .. } => line.dead_until(k, &blame.siphon),
                _ if self.rising && self.classes.contains(Class::ChoiceFree) => Ok(self.last),
                _ => line.live_until(k),
            };
            self.liveness = Some((if end == Err(Stop::Overflow) { Some(k) } else { end? }, finding.value));
        }
        Ok(self.liveness)
    }
}
