//! For which values of a constant a property holds.

mod affine;
mod plenty;
#[cfg(test)]
mod tests;

use petrel_net::{Net, Tokens};

use super::share_of;
use crate::budget::Budget;
use crate::tuning::design::{MOST_SINGLE_VALUES, MOST_SPANS, SHARES};
use crate::{Limits, Options, Property, Stop, analyse};
use affine::Affine;
pub use plenty::never_hold_back;

/// What each value is charged, which is enough to look at the clock.
const VALUE_WORK: usize = 1 << 16;

/// A net for each whole number `k`.
#[non_exhaustive]
pub enum Family<'a> {
    /// The net with the marking `base + k * slope`, where no count is negative. Whole ranges can be proved.
    Affine { net: &'a Net, base: &'a [Tokens], slope: &'a [Tokens] },
    /// Any net, or `None` where there is none. Values are checked one by one.
    Any(&'a mut dyn FnMut(i64) -> Option<Net>),
}

/// A range of values, with both its ends, on which a property is true, false or unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Span {
    pub from: i64,
    /// `None` covers every larger value.
    pub to: Option<i64>,
    pub value: Option<bool>,
}

/// The maximal ranges from `from` to `to`, in order. What the limits leave open is unknown, and without a `to` so is
/// all that follows the first 100 values that had to be checked one by one.
///
/// # Panics
/// If an affine family does not have one base and one slope for each place.
pub fn sweep(family: Family, property: Property, from: i64, to: Option<i64>, limits: &Limits) -> Vec<Span> {
    let judge = Judge { property, budget: Budget::new(limits) };
    match family {
        Family::Affine { net, base, slope } => {
            assert!(base.len() == net.places().len() && slope.len() == base.len(), "not a family of markings");
            let mut affine = Affine::new(net, [base, slope], to, &judge);
            collect(from, to, &judge, |k| affine.stretch(k))
        }
        Family::Any(net_at) => {
            collect(from, to, &judge, |k| Ok((Some(k), net_at(k).and_then(|net| judge.value(&net)))))
        }
    }
}

/// The last value of a range that starts at a given one, and the property's value there.
type Stretch = (Option<i64>, Option<bool>);

fn collect(
    from: i64,
    to: Option<i64>,
    judge: &Judge,
    mut stretch: impl FnMut(i64) -> Result<Stretch, Stop>,
) -> Vec<Span> {
    let mut spans: Vec<Span> = Vec::new();
    let (mut next, mut single_values) = (Some(from), 0);
    while let Some(from) = next.filter(|&next| to.is_none_or(|to| next <= to)) {
        let full = to.is_none() && (spans.len() + 1 >= MOST_SPANS || single_values >= MOST_SINGLE_VALUES);
        let found = if full { None } else { judge.budget.spend(VALUE_WORK).and_then(|()| stretch(from)).ok() };
        let (end, value) = found.unwrap_or((to, None));
        let end = earlier(end, to);
        single_values += usize::from(end == Some(from));
        match spans.last_mut() {
            Some(last) if last.value == value => last.to = end,
            _ => spans.push(Span { from, to: end, value }),
        }
        next = end.and_then(|end| end.checked_add(1));
    }
    spans
}

/// The earlier of two ends, of which `None` is the latest.
fn earlier(a: Option<i64>, b: Option<i64>) -> Option<i64> {
    a.into_iter().chain(b).min()
}

/// Decides the property for single nets.
struct Judge {
    property: Property,
    budget: Budget,
}

impl Judge {
    /// The limits for one analysis.
    fn share(&self) -> Limits {
        let mut limits = share_of(&self.budget);
        limits.work = limits.work.map(|work| work / u64::from(SHARES));
        limits
    }

    fn value(&self, net: &Net) -> Option<bool> {
        let limits = self.share();
        let value = analyse(net, &Options::only(&[self.property], &limits)).value(self.property);
        if value.is_none() {
            // A stop that this causes is seen at the next value.
            _ = self.budget.spend_wide(limits.work.unwrap_or(0));
        }
        value
    }
}
