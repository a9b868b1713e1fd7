//! One constraint that holds at every good marking and forbids some given bad ones, by a linear program.
//!
//! The good markings may be far too many to be rows. So the program knows only the corners that it has met: each
//! solution is maximised over the diagram, and a good marking that it would forbid becomes a new row.

use std::collections::HashMap;

use petrel_net::{Marking, PlaceId, Tokens};

use super::legal::Rules;
use crate::budget::Budget;
use crate::design::repair::Constraint;
use crate::engines::symbolic::regions::Landscape;
use crate::linear::{Optimum, Simplex, Var, whole_multiple};
use crate::query::Stop;
use crate::structure::weight_on;
use crate::tuning::repair::{MOST_CORNERS, MOST_ROUNDINGS};

/// Which constraints are allowed. Each shape allows more than the one before it, and is harder to read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    /// Positive weights on places that start empty, and no arc into an uncontrollable transition.
    Plain,
    /// Any weights, and no such arc.
    Signed,
    /// Any weights. No good marking leads to a bad one by an uncontrollable transition, so such an arc never blocks.
    Free,
}

/// Markings that no constraint of the shape tells apart.
pub(super) struct Tangle {
    /// Positions in the list of bad markings that was given.
    pub bad: Vec<usize>,
    pub good: Vec<Marking>,
}

pub(super) struct Separator<'a> {
    rules: &'a Rules<'a>,
    good: &'a Landscape,
    shape: Shape,
    budget: &'a Budget,
    simplex: Simplex,
    /// Each is at least 0, and adds to the weight of a place with a sign.
    unknowns: Vec<(Var, PlaceId, Tokens)>,
    /// What the monitor starts with.
    tokens: Var,
    /// Minus the sum of the unknowns.
    smallness: Var,
    /// The row of a marking is how far it is over the limit.
    corners: Vec<(Var, Marking)>,
    bad_rows: HashMap<Marking, Var>,
}

impl<'a> Separator<'a> {
    pub fn new(rules: &'a Rules<'a>, good: &'a Landscape, shape: Shape, budget: &'a Budget) -> Result<Self, Stop> {
        let (net, mut simplex, mut unknowns) = (rules.net, Simplex::new(budget), Vec::new());
        for place in net.place_ids() {
            let signs: &[Tokens] = match shape {
                Shape::Plain if net.initial_marking()[place] > 0 => &[],
                Shape::Plain => &[1],
                Shape::Signed | Shape::Free => &[1, -1],
            };
            unknowns.extend(signs.iter().map(|&sign| (simplex.variable(), place, sign)));
        }
        let tokens = simplex.variable();
        unknowns.iter().map(|unknown| unknown.0).chain([tokens]).for_each(|var| simplex.at_least(var, 0, 0));
        let smallness = simplex.row(unknowns.iter().map(|unknown| (unknown.0, -1)), budget)?;
        for &transition in rules.uncontrollable.iter().filter(|_| shape != Shape::Free) {
            let change = |&(var, place, sign): &(Var, PlaceId, Tokens)| {
                weight_on(net.effect(transition), place).map(|change| (var, sign * change))
            };
            let taken = simplex.row(unknowns.iter().filter_map(change), budget)?;
            simplex.at_most(taken, 0, 0);
        }
        let (corners, bad_rows) = Default::default();
        Ok(Self { rules, good, shape, budget, simplex, unknowns, tokens, smallness, corners, bad_rows })
    }

    fn row(&mut self, marking: &[Tokens]) -> Result<Var, Stop> {
        let start = self.rules.net.initial_marking();
        let terms = self.unknowns.iter().map(|&(var, place, sign)| (var, sign * (marking[place] - start[place])));
        self.simplex.row(terms.filter(|term| term.1 != 0).chain([(self.tokens, -1)]), self.budget)
    }

    /// Every row slows every pivot, so rows that were needed long ago are dropped.
    fn forget_old_rows(&mut self) -> Result<(), Stop> {
        if self.corners.len() > MOST_CORNERS {
            let latest = self.corners.split_off(self.corners.len() - MOST_CORNERS / 4);
            *self = Self::new(self.rules, self.good, self.shape, self.budget)?;
            for (_, corner) in latest {
                let row = self.row(&corner)?;
                self.corners.push((row, corner));
            }
        }
        Ok(())
    }

    /// A constraint with the least limit for its weights. With `tidies`, more work goes into making those small.
    pub fn separate(&mut self, bad: &[&Marking], tidies: bool) -> Result<Result<Constraint, Tangle>, Stop> {
        self.forget_old_rows()?;
        let mut rows = Vec::new();
        for &marking in bad {
            self.budget.spend(4 * marking.len())?;
            if !self.bad_rows.contains_key(marking) {
                let row = self.row(marking)?;
                self.bad_rows.insert(marking.clone(), row);
            }
            rows.push(self.bad_rows[marking]);
        }
        self.simplex.push();
        self.budget.spend(8 * self.corners.len())?;
        self.corners.iter().for_each(|corner| self.simplex.at_most(corner.0, 0, 0));
        rows.iter().for_each(|&row| self.simplex.at_least(row, 1, 0));
        let outcome = match self.solve()? {
            Some(found) if tidies => Ok(self.tidied(found)?),
            Some(found) => Ok(found),
            None => {
                let is_blamed = |row: Var| self.simplex.conflict().iter().any(|culprit| culprit.var == row);
                let good = self.corners.iter().filter(|corner| is_blamed(corner.0)).map(|corner| corner.1.clone());
                Err(Tangle { bad: (0..rows.len()).filter(|&at| is_blamed(rows[at])).collect(), good: good.collect() })
            }
        };
        self.simplex.pop();
        Ok(outcome)
    }

    /// The solution with the least weights, scaled to whole numbers.
    fn solve(&mut self) -> Result<Option<Constraint>, Stop> {
        while self.simplex.maximise(self.smallness, self.budget)? != Optimum::Infeasible {
            let vars = self.unknowns.iter().map(|unknown| unknown.0).chain([self.tokens]);
            let whole = whole_multiple(&vars.map(|var| self.simplex.value(var)).collect::<Vec<_>>(), self.budget)?;
            let whole = whole.iter().map(|value| Tokens::try_from(value).map_err(|_| Stop::Overflow));
            let whole = whole.collect::<Result<Vec<_>, _>>()?;
            let mut weights = vec![0; self.rules.net.places().len()];
            self.unknowns.iter().zip(&whole).for_each(|(&(_, place, sign), value)| weights[place] += sign * value);
            let (at_most, corner) = self.good.peak(&weights, self.budget)?;
            let weights = weights.into_iter().enumerate().filter(|term| term.1 != 0).collect();
            let constraint = Constraint { weights, at_most };
            if constraint.slack(self.rules.net.initial_marking()).ok_or(Stop::Overflow)? <= whole[whole.len() - 1] {
                return Ok(Some(constraint));
            }
            let row = self.row(&corner)?;
            self.simplex.at_most(row, 0, 0);
            self.corners.push((row, corner));
        }
        Ok(None)
    }

    /// Any multiple of a solution is one, so to round a weight up never makes the program infeasible.
    fn tidied(&mut self, mut best: Constraint) -> Result<Constraint, Stop> {
        let size = |constraint: &Constraint| constraint.terms().map(|term| term.1.abs()).sum::<i128>();
        for _ in 0..MOST_ROUNDINGS {
            let mut vars = self.unknowns.iter().map(|unknown| unknown.0);
            let Some(var) = vars.find(|&var| !self.simplex.is_whole(var)) else { break };
            self.simplex.at_least(var, self.simplex.floor(var) + 1, 0);
            let Some(found) = self.solve()? else { break };
            best = if size(&found) < size(&best) { found } else { best };
        }
        Ok(best)
    }
}
