//! What a course asks about a net beyond its verdicts. The graph answers where it can be listed, and the engines are
//! asked the rest.

use std::ops::RangeInclusive;

use petrel_net::{Net, Sequence, Sum};

use super::counts::with_effort;
use super::home::{Guess, Home};
use super::levels::{Level, Levels};
use super::listing::{Listing, NoGraph};
use super::space::StateSpace;
use crate::budget::{Budget, Limits};
use crate::query::{Quantity, Question, Stop};
use crate::schedule::{Options, Report, analyse};
use crate::tuning::states::{MOST_QUESTIONS, QUESTIONS_EFFORT, QUICK_LISTING, THOROUGH_LISTING};

/// How each node of a net behaves, as far as that was found out.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Profile {
    /// For each transition, the range that its highest level of liveness lies in. It is one level where that is known.
    pub levels: Vec<RangeInclusive<Level>>,
    /// For each place, the most tokens that it ever holds.
    pub most_tokens: Vec<Option<Quantity>>,
    pub home: Home,
}

/// Works out a net's profile, starting from what a report on the same net has.
pub fn profile(net: &Net, report: &Report, limits: &Limits) -> Profile {
    let (mut study, budget) = (Study::new(net, report), Budget::new(limits));
    // What is known when the limits end the study stays true.
    _ = study.by_the_graph(&budget).and_then(|()| study.by_other_means(&budget));
    study.finish()
}

/// What a net gets that is too large to list.
#[cfg(test)]
pub(super) fn without_the_graph(net: &Net, report: &Report, limits: &Limits) -> Profile {
    let mut study = Study::new(net, report);
    _ = study.by_other_means(&Budget::new(limits));
    study.finish()
}

struct Study<'a> {
    net: &'a Net,
    report: &'a Report,
    levels: Levels,
    most_tokens: Vec<Option<Quantity>>,
    home: Home,
}

impl<'a> Study<'a> {
    fn new(net: &'a Net, report: &'a Report) -> Self {
        let levels = Levels::from_report(net, report);
        let home = if levels.is_reversible { Home::After(Sequence::new()) } else { Home::Unknown };
        Self { net, report, levels, most_tokens: vec![None; net.places().len()], home }
    }

    fn finish(self) -> Profile {
        let levels = self.net.transition_ids().map(|id| self.levels.range(id)).collect();
        Profile { levels, most_tokens: self.most_tokens, home: self.home }
    }

    fn by_the_graph(&mut self, budget: &Budget) -> Result<(), Stop> {
        let net = self.net;
        let is_urgent = !self.levels.are_settled() || self.home == Home::Unknown || !self.levels.is_bounded;
        let effort = if is_urgent { THOROUGH_LISTING } else { QUICK_LISTING };
        match with_effort(effort, budget, || StateSpace::new(net, usize::MAX, budget)) {
            Ok(space) => self.read_off(&space, budget)?,
            Err(NoGraph::Inhibits { place, .. } | NoGraph::Outranks { place, .. }) => {
                self.most_tokens[place] = Some(Quantity::Unbounded);
            }
            Err(_) => {}
        }
        Ok(())
    }

    fn by_other_means(&mut self, budget: &Budget) -> Result<(), Stop> {
        self.levels.cap_by_the_state_equation(self.net, budget)?;
        self.look_for_drift(budget)?;
        self.ask_the_engines(budget)?;
        self.look_for_drift(budget)
    }

    fn read_off(&mut self, space: &StateSpace, budget: &Budget) -> Result<(), Stop> {
        self.levels.is_bounded = !space.listing.has_omega;
        if self.home == Home::Unknown {
            self.home = Home::read_off(space);
        }
        self.most_tokens = most_tokens(&space.listing, budget)?;
        self.levels.read_off(self.net, space, budget)
    }

    fn look_for_drift(&mut self, budget: &Budget) -> Result<(), Stop> {
        if self.home == Home::Unknown {
            self.home = Home::by_drift(self.net, &self.levels, budget)?;
        }
        Ok(())
    }

    fn ask_the_engines(&mut self, budget: &Budget) -> Result<(), Stop> {
        let (net, mut levels) = (self.net, self.levels.questions());
        levels.truncate(MOST_QUESTIONS);
        let guess = (self.home == Home::Unknown).then(|| Guess::new(net, self.report, budget)).transpose()?;
        let has_no_bound = |&place: &usize| {
            self.most_tokens[place].is_none() && self.report.bounds.get(place).is_none_or(Option::is_none)
        };
        let may_grow = net.place_ids().filter(|_| !self.levels.is_bounded).filter(has_no_bound);
        let places: Vec<_> = may_grow.take(MOST_QUESTIONS).collect();

        let formulas = levels.iter().map(|open| open.2.clone()).chain(guess.iter().flat_map(Guess::questions));
        let peaks = places.iter().map(|&place| Question::Most(Sum::new(vec![(place, 1)], 0)));
        let questions: Vec<_> = formulas.map(Question::Holds).chain(peaks).collect();
        if questions.is_empty() {
            return Ok(());
        }
        let mut limits = budget.meter().remaining();
        limits.work = Some(limits.work.unwrap_or(u64::MAX).min(QUESTIONS_EFFORT));
        let mut answers = analyse(net, &Options { questions, ..Options::only(&[], &limits) }).answers.into_iter();

        let mut holds = || answers.next()?.verdict()?.value;
        for (transition, level, _) in levels {
            holds().into_iter().for_each(|has_it| self.levels.learn(transition, level, has_it));
        }
        if let Some(guess) = guess {
            self.home = guess.judge([holds(), holds()]);
        }
        for (place, answer) in places.into_iter().zip(answers) {
            self.most_tokens[place] = answer.amount().and_then(|amount| amount.value.clone());
        }
        Ok(())
    }
}

fn most_tokens(listing: &Listing, budget: &Budget) -> Result<Vec<Option<Quantity>>, Stop> {
    let mut most = vec![Some(0); listing.places];
    for state in 0..listing.len() {
        budget.spend(20 + 4 * listing.places)?;
        for (most, tokens) in most.iter_mut().zip(listing.tokens(state)) {
            *most = most.zip(tokens).map(|(most, tokens)| tokens.max(most));
        }
    }
    let quantity =
        |most: Option<i64>| most.map_or(Quantity::Unbounded, |most| Quantity::Exactly(i128::from(most).into()));
    Ok(most.into_iter().map(quantity).map(Some).collect())
}
