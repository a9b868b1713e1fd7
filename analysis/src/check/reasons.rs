//! Evidence that no reachable marking meets a condition: linear facts, and an argument that they rule it out.

use std::collections::BTreeMap;

use dashu_int::IBig;
use petrel_net::{Condition, PlaceId};

use super::{Checked, Checker, Refusal, require};
use crate::query::{Ground, Integer, Invariant, LinearFact};

/// Shows that some inequalities, and a choice from each of some disjunctions, cannot hold together.
///
/// The inequalities are numbered in the order in which they are taken on: the facts, and then those of the condition as
/// it is read from left to right, without what lies under a disjunction. The disjunctions are numbered likewise.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Argument {
    /// These inequalities, each times its factor, put a sum of tokens with no negative weight below zero.
    Sum(Vec<(usize, IBig)>),
    /// One argument for each part of a disjunction, with that part taken on as well.
    Cases { disjunction: usize, cases: Vec<Argument> },
}

/// The weighted sum is at most the limit.
struct Inequality {
    weights: Vec<(PlaceId, IBig)>,
    limit: IBig,
}

#[derive(Default)]
struct Assumptions<'a> {
    inequalities: Vec<Inequality>,
    disjunctions: Vec<&'a [Condition]>,
}

impl Checker<'_> {
    /// Each fact holds at every reachable marking, and no marking that meets them all meets the goal. The argument may
    /// also use the disjunctions of [`at_most_or_above`], one for each of the `splits`, which come after the goal's.
    pub fn rules_out(
        &self,
        goal: &Condition,
        facts: &[LinearFact],
        splits: &[(PlaceId, i128)],
        argument: &Argument,
    ) -> Checked {
        let splits: Vec<_> = splits.iter().map(|&(place, tokens)| at_most_or_above(place, tokens)).collect();
        let mut assumed = Assumptions::default();
        for fact in facts {
            assumed.inequalities.push(self.fact(fact)?);
        }
        [goal].into_iter().chain(&splits).for_each(|condition| assumed.take_on(condition));
        assumed.contradict(argument)
    }

    fn fact(&self, fact: &LinearFact) -> Checked<Inequality> {
        let times = |sign: i8| Invariant {
            weights: fact.weights.iter().map(|(place, weight)| (*place, Integer(&weight.0 * sign))).collect(),
            at_most: Integer(&fact.limit.0 * sign),
        };
        let sign = if fact.is_at_least { -1 } else { 1 };
        match fact.ground {
            Ground::Constant => self.invariant(&times(1)).and_then(|()| self.invariant(&times(-1)))?,
            Ground::Monotone => self.invariant(&times(sign))?,
            Ground::Trap => self.marked_trap(fact)?,
        }
        let Invariant { weights, at_most } = times(sign);
        Ok(Inequality { weights: weights.into_iter().map(|term| (term.0, term.1.0)).collect(), limit: at_most.0 })
    }

    fn marked_trap(&self, fact: &LinearFact) -> Checked {
        let (net, places) = (self.net, Vec::from_iter(fact.weights.iter().map(|term| term.0)));
        let are_ones = fact.limit.0.is_one() && fact.weights.iter().all(|term| term.1.0.is_one());
        require(are_ones && fact.is_at_least, "a trap only shows that its places hold a token between them")?;
        require(places.iter().all(|&place| place < net.places().len()), "a trap has a place that the net lacks")?;
        require(places.iter().any(|&place| net.initial_marking()[place] > 0), "the trap starts empty")?;
        let mut refills = vec![false; net.transitions().len()];
        places.iter().flat_map(|&place| net.producers(place)).for_each(|arc| refills[arc.0] = true);
        let mut takers = places.iter().flat_map(|&place| net.consumers(place));
        require(takers.all(|arc| refills[arc.0]), "a transition takes from the trap and gives nothing back")
    }
}

/// Holds at every marking, since tokens come in whole numbers.
pub(crate) fn at_most_or_above(place: PlaceId, tokens: i128) -> Condition {
    let at_most = Condition::AtMost { terms: vec![(place, 1)], bound: tokens };
    let above = at_most.negated();
    Condition::Any(vec![at_most, above])
}

impl<'a> Assumptions<'a> {
    fn take_on(&mut self, condition: &'a Condition) {
        match condition {
            Condition::AtMost { terms, bound } => {
                let weights = terms.iter().map(|&(place, factor)| (place, factor.into())).collect();
                self.inequalities.push(Inequality { weights, limit: IBig::from(*bound) });
            }
            Condition::All(parts) => parts.iter().for_each(|part| self.take_on(part)),
            Condition::Any(parts) => self.disjunctions.push(parts),
        }
    }

    fn contradict(&mut self, argument: &Argument) -> Checked {
        const UNKNOWN: Refusal = Refusal::Wrong("the argument uses something that was not assumed");
        match argument {
            Argument::Sum(factors) => {
                let (mut weights, mut limit) = (BTreeMap::<PlaceId, IBig>::new(), IBig::ZERO);
                for (number, factor) in factors {
                    require(*factor >= IBig::ZERO, "a negative factor turns an inequality round")?;
                    let inequality = self.inequalities.get(*number).ok_or(UNKNOWN)?;
                    for (place, weight) in &inequality.weights {
                        *weights.entry(*place).or_default() += factor * weight;
                    }
                    limit += factor * &inequality.limit;
                }
                let is_absurd = limit < IBig::ZERO && weights.values().all(|weight| *weight >= IBig::ZERO);
                require(is_absurd, "the inequalities add up to no contradiction")
            }
            Argument::Cases { disjunction, cases } => {
                let parts = *self.disjunctions.get(*disjunction).ok_or(UNKNOWN)?;
                require(parts.len() == cases.len(), "the argument leaves out a case")?;
                let before = (self.inequalities.len(), self.disjunctions.len());
                parts.iter().zip(cases).try_for_each(|(part, case)| {
                    self.inequalities.truncate(before.0);
                    self.disjunctions.truncate(before.1);
                    self.take_on(part);
                    self.contradict(case)
                })
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::net;

    fn fact(weights: &[(PlaceId, i128)], is_at_least: bool, limit: i128, ground: Ground) -> LinearFact {
        let weights = weights.iter().map(|&(place, weight)| (place, weight.into())).collect();
        LinearFact { weights, is_at_least, limit: limit.into(), ground }
    }

    fn sum(factors: &[(usize, i64)]) -> Argument {
        Argument::Sum(factors.iter().map(|&(number, factor)| (number, factor.into())).collect())
    }

    fn refusal(goal: &Condition, facts: &[LinearFact], argument: &Argument) -> &'static str {
        let net = net("a=1 b c=2 d; go: a -> b; back: b -> a; use: c -> d");
        match Checker::of(&net).rules_out(goal, facts, &[], argument) {
            Ok(()) => "accepted",
            Err(Refusal::Wrong(why)) => why,
            Err(Refusal::Overflow) => "overflow",
        }
    }

    #[test]
    fn a_fact_that_may_fail_is_refused() {
        let judge = |fact| refusal(&Condition::at_least(0, 9), &[fact], &sum(&[(0, 1), (1, 1)]));
        assert_eq!(judge(fact(&[(0, 1), (1, 1)], false, 1, Ground::Constant)), "accepted");
        assert_eq!(judge(fact(&[(0, 1), (1, 1), (2, 1)], false, 3, Ground::Monotone)), "accepted");
        for (bad, why) in [
            (fact(&[(0, 1)], false, 1, Ground::Monotone), "raises"),
            (fact(&[(0, 1), (1, 1)], false, 0, Ground::Monotone), "initial marking"),
            (fact(&[(0, 1), (1, 1)], false, 2, Ground::Constant), "initial marking"),
            (fact(&[(0, 1), (1, 1), (2, 1)], false, 3, Ground::Constant), "raises"),
            (fact(&[(2, 1)], true, 2, Ground::Monotone), "raises"),
            (fact(&[(0, 1)], true, 1, Ground::Trap), "gives nothing back"),
            (fact(&[(3, 1)], true, 1, Ground::Trap), "starts empty"),
            (fact(&[(2, 1), (3, 1)], true, 2, Ground::Trap), "only shows"),
            (fact(&[(0, 1), (1, 1)], false, 1, Ground::Trap), "only shows"),
            (fact(&[(7, 1)], true, 1, Ground::Trap), "lacks"),
        ] {
            assert!(judge(bad.clone()).contains(why), "{bad:?}: {}", judge(bad.clone()));
        }
    }

    #[test]
    fn an_argument_with_a_gap_is_refused() {
        let facts = [fact(&[(0, 1), (1, 1)], false, 1, Ground::Constant)];
        let both = sum(&[(0, 1), (1, 1)]);
        let cases = |cases: &[&Argument]| Argument::Cases {
            disjunction: 0,
            cases: cases.iter().map(|&case| case.clone()).collect(),
        };
        let either = |second| Condition::Any(vec![Condition::at_least(0, 2), second]);
        assert_eq!(refusal(&either(Condition::at_least(1, 2)), &facts, &cases(&[&both, &both])), "accepted");
        for (goal, argument, why) in [
            (Condition::at_least(0, 1), both.clone(), "no contradiction"),
            (Condition::at_least(2, 2), both.clone(), "no contradiction"),
            (Condition::at_least(0, 2), sum(&[]), "no contradiction"),
            (Condition::at_most(0, 5), sum(&[(0, 1), (1, -1)]), "negative factor"),
            (either(Condition::at_least(1, 1)), both.clone(), "not assumed"),
            (either(Condition::at_least(1, 1)), cases(&[&both]), "leaves out a case"),
            (either(Condition::at_least(1, 1)), cases(&[&both, &both]), "no contradiction"),
            // What the first case assumed is gone in the second.
            (either(Condition::All(Vec::new())), cases(&[&both, &both]), "not assumed"),
        ] {
            assert!(refusal(&goal, &facts, &argument).contains(why), "{goal:?}, {argument:?}");
        }
    }
}
