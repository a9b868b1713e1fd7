//! Finds how a monitor's numbers follow the constants, so that it can say `n - 1` where the net has 4.
//!
//! For a nearby value of each constant, the least limit that forbids no good marking is worked out anew. A number that
//! moves in step with the constant gets a term for it. That is only a guess, which the trial of the text then tests.

use petrel_analysis::{Basis, Limits, RepairGoal};
use petrel_net::{Condition, PlaceId, Tokens};
use petrel_syntax::Value;

use super::numbers::Linear;
use super::rules::Rule;
use super::sentences::read_back;
use super::variants::{Variant, Variants, number, with};
use super::wish::Wish;
use crate::model::Model;

/// The tokens and the limit of one rule, or how much they change.
type Numbers = [Tokens; 2];

pub(super) struct Fit<'a> {
    pub model: &'a Model,
    pub wish: &'a Wish,
    pub basis: Option<Basis>,
    pub limits: &'a dyn Fn() -> Limits,
}

impl Fit<'_> {
    /// The rules with terms for the constants. `None` where no number follows any.
    pub fn of(&self, rules: &[Rule], variants: &Variants) -> Option<Vec<Rule>> {
        let mut fitted = rules.to_vec();
        for constant in self.model.map().symbols.iter().filter(|symbol| symbol.settable) {
            let Some(present) = constant.value.as_ref().and_then(number) else { continue };
            let near = variants.all.iter().filter(|variant| variant.constant == constant.name);
            let mut measured = near.filter_map(|variant| self.slopes(rules, variant));
            let Some(first) = measured.next().filter(|first| first.iter().any(|&slopes| slopes != [0, 0])) else {
                continue;
            };
            let second = measured.next().unwrap_or_else(|| first.clone());
            // A rule follows the constant only where two nearby values agree on the slopes.
            for ((rule, slopes), again) in fitted.iter_mut().zip(first).zip(second) {
                if slopes == again {
                    rule.tokens.follow(&constant.name, present, slopes[0]);
                    rule.limit.follow(&constant.name, present, slopes[1]);
                }
            }
        }
        for rule in &mut fitted {
            let is_clamped = self.can_be_negative(&rule.tokens);
            rule.limit.is_clamped = is_clamped && rule.limit == rule.tokens;
            rule.tokens.is_clamped = is_clamped;
        }
        (fitted != rules).then_some(fitted)
    }

    /// By how much the numbers of each rule should change for each step of the constant.
    fn slopes(&self, rules: &[Rule], variant: &Variant) -> Option<Vec<Numbers>> {
        let step = number(&variant.value)? - number(&variant.present)?;
        let slope = |wanted: Tokens, present: &Linear| {
            let change = Tokens::try_from(i128::from(wanted) - present.rest).ok()?;
            (change % step == 0).then_some(change / step)
        };
        let both = |(rule, [tokens, limit]): (&Rule, Numbers)| {
            Some([slope(tokens, &rule.tokens)?, slope(limit, &rule.limit)?])
        };
        Some(rules.iter().zip(self.wanted(rules, &variant.model)?).map(|pair| both(pair).unwrap_or([0, 0])).collect())
    }

    /// The numbers that each rule should have in another model.
    fn wanted(&self, rules: &[Rule], other: &Model) -> Option<Vec<Numbers>> {
        let (net, request) = (other.net()?, self.wish.request(other)?);
        let (mut sums, mut limits) = (Vec::new(), Vec::new());
        for turns in read_back(other, &other.text, rules)?.1 {
            let (terms, limit) = turns.into_iter().next()?;
            let claimed =
                if let RepairGoal::Always(claim) = &request.goal { claimed_limit(claim, &terms) } else { None };
            // A siphon needs its one token whatever the constants are.
            let known = claimed.or((self.basis != Some(Basis::Diagrams)).then_some(limit));
            limits.push(known.and_then(|limit| Tokens::try_from(limit).ok()));
            let fitting = terms.iter().map(|&(place, weight)| Some((place, Tokens::try_from(weight).ok()?)));
            sums.push(fitting.collect::<Option<Vec<_>>>()?);
        }
        let limits = limits.into_iter().collect::<Option<Vec<_>>>();
        let limits = limits.or_else(|| request.least_limits(net, &sums, &(self.limits)()))?;
        let numbers = |(sum, limit): (&Vec<(PlaceId, Tokens)>, Tokens)| {
            let spend = |left: Tokens, term: &(PlaceId, Tokens)| {
                left.checked_sub(term.1.checked_mul(net.initial_marking()[term.0])?)
            };
            Some([sum.iter().try_fold(limit, spend)?, limit])
        };
        sums.iter().zip(limits).map(numbers).collect()
    }

    /// Whether the text can be read for some values of the constants that make the number negative. Those tried are
    /// each constant just past the point where it does so, each at 0, and all at 0.
    fn can_be_negative(&self, expression: &Linear) -> bool {
        let present = |name: &String| self.model.map().constant(name)?.value.as_ref().and_then(number).map(i128::from);
        let now = expression.terms.iter().map(|(name, factor)| factor * present(name).unwrap_or(0));
        let now = now.sum::<i128>() + expression.rest;
        let reads = |settings: &[(&String, Value)]| with(self.model, settings).net().is_some();
        let alone = |(name, factor): &(String, i128)| {
            let present = present(name).unwrap_or(0);
            let first = present - factor.signum() * (now / factor.abs() + 1);
            let negative = [first, 0].into_iter().filter(|value| now + factor * (value - present) < 0);
            // To read a text with a far larger value could take long.
            *factor < 0
                || negative
                    .filter_map(|value| value.try_into().ok())
                    .any(|value| reads(&[(name, Value::Number(value))]))
        };
        let zeros: Vec<_> = expression.terms.iter().map(|(name, _)| (name, Value::Number(0))).collect();
        expression.terms.iter().any(alone) || expression.rest < 0 && reads(&zeros)
    }
}

/// The limit of the claim's comparison that has these terms.
fn claimed_limit(claim: &Condition, wanted: &[(PlaceId, i128)]) -> Option<i128> {
    match claim {
        Condition::AtMost { terms, bound } => {
            (terms.len() == wanted.len() && terms.iter().all(|term| wanted.contains(term))).then_some(*bound)
        }
        Condition::All(parts) | Condition::Any(parts) => parts.iter().find_map(|part| claimed_limit(part, wanted)),
    }
}
