//! Branch and bound that learns from its leaves. A leaf is closed only by a Farkas vector that passed the checker.

use dashu_int::IBig;
use dashu_ratio::RBig;

use super::trail::Trail;
use super::{Bound, Program, Side, Tag, Var, farkas, lattice};
use crate::Stop;
use crate::budget::Budget;
use crate::tuning::linear::{FIRST_RADIUS, PLAIN_SPLITS, REDIRECTIONS_BEFORE_FENCE};

/// What to do at a node whose bounds can all hold.
enum Step {
    Decide(Bound),
    /// Take back all decisions, and keep what was learnt.
    Restart,
    Solved,
}

impl Program {
    /// A value for each variable, or `None` where it is proved that there is no solution.
    pub fn solve(self, budget: &Budget) -> Result<Option<Vec<IBig>>, Stop> {
        Search::new(self, budget).solve(budget)
    }
}

/// A search that can go on after [`Self::program`] has gained rows and clauses.
pub(crate) struct Search {
    pub program: Program,
    trail: Trail,
    loaded_rows: usize,
    loaded_clauses: usize,
    refuted: bool,
    /// The program's clauses with several bounds.
    choices: Vec<usize>,
    /// The variables that only take two values.
    flags: Vec<Var>,
    /// Sums to split on before the unknowns, the narrowest first, and all that ever were.
    directions: Vec<Var>,
    added: Vec<Var>,
    /// How often each variable was split on, and how often that was not for the first or second time.
    splits: Vec<usize>,
    relapses: usize,
    patience: usize,
    /// How often the search has run out of patience.
    redirections: usize,
    /// Bounds that keep the unknowns near zero, which are tried before any other decision, and their distance from it.
    fence: Vec<Bound>,
    radius: IBig,
}

impl Search {
    pub fn new(program: Program, budget: &Budget) -> Self {
        let patience = PLAIN_SPLITS + program.rows.len();
        Self {
            program,
            trail: Trail::new(budget),
            loaded_rows: 0,
            loaded_clauses: 0,
            refuted: false,
            choices: Vec::new(),
            flags: Vec::new(),
            directions: Vec::new(),
            added: Vec::new(),
            splits: Vec::new(),
            relapses: 0,
            patience,
            redirections: 0,
            fence: Vec::new(),
            radius: IBig::from(FIRST_RADIUS),
        }
    }

    pub fn solve(&mut self, budget: &Budget) -> Result<Option<Vec<IBig>>, Stop> {
        if !self.search(true, budget)? {
            return Ok(None);
        }
        let values: Vec<_> = (0..self.loaded_rows).map(|var| self.trail.simplex.floor(var)).collect();
        assert!(self.program.accepts(&values), "a solution failed its check");
        Ok(Some(values))
    }

    /// Like [`Self::solve`], but fractions may remain. `None` still proves that there is no whole solution.
    pub fn relax(&mut self, budget: &Budget) -> Result<Option<Vec<RBig>>, Stop> {
        let found = self.search(false, budget)?;
        Ok(found.then(|| (0..self.loaded_rows).map(|var| self.trail.simplex.value(var)).collect()))
    }

    fn search(&mut self, whole: bool, budget: &Budget) -> Result<bool, Stop> {
        self.load(budget)?;
        while !self.refuted {
            if let Some(conflict) = self.conflict(budget)? {
                self.refuted = !self.trail.learn(conflict, budget)?;
                continue;
            }
            match self.branch(whole, budget)? {
                Step::Decide(bound) => self.trail.decide(bound),
                Step::Restart => self.trail.back_to(0),
                Step::Solved => return budget.spend(30 * self.loaded_rows).map(|()| true),
            }
        }
        Ok(false)
    }

    fn load(&mut self, budget: &Budget) -> Result<(), Stop> {
        self.trail.back_to(0);
        self.load_rows(budget)?;
        while let Some(clause) = self.program.clauses.get(self.loaded_clauses) {
            budget.spend(20 * clause.len())?;
            self.refuted |= !self.trail.add(clause)?;
            self.choices.extend((clause.len() > 1).then_some(self.loaded_clauses));
            self.loaded_clauses += 1;
        }
        self.flags = (0..self.loaded_rows).filter(|&var| self.width(var) == Some(IBig::ONE)).collect();
        budget.spend(10 * self.loaded_rows)
    }

    fn load_rows(&mut self, budget: &Budget) -> Result<(), Stop> {
        while let Some(row) = self.program.rows.get(self.loaded_rows) {
            match row {
                Some(terms) => self.trail.simplex.row(terms.iter().cloned(), budget)?,
                None => self.trail.simplex.variable(),
            };
            self.loaded_rows += 1;
        }
        Ok(())
    }

    fn width(&self, var: Var) -> Option<IBig> {
        let simplex = &self.trail.simplex;
        Some(&simplex.limit(var, Side::Upper)?.0 - &simplex.limit(var, Side::Lower)?.0)
    }

    fn conflict(&mut self, budget: &Budget) -> Result<Option<Vec<Tag>>, Stop> {
        if let Some(conflict) = self.trail.propagate(budget)? {
            return Ok(Some(conflict));
        }
        if self.trail.simplex.check(budget)? {
            return Ok(None);
        }
        let culprits = self.trail.simplex.conflict();
        budget.spend(100 * culprits.len())?;
        let proof: Vec<_> =
            culprits.iter().map(|culprit| (self.trail.bound(culprit.tag), &culprit.multiplier)).collect();
        assert!(farkas::refutes(&self.program.rows, &proof), "a Farkas vector failed its check");
        Ok(Some(culprits.iter().map(|culprit| culprit.tag).collect()))
    }

    fn branch(&mut self, whole: bool, budget: &Budget) -> Result<Step, Stop> {
        if let Some(bound) = self.next_of_fence(budget)? {
            return Ok(Step::Decide(bound));
        }
        if let Some(bound) = self.open_choice(budget)? {
            return Ok(Step::Decide(bound));
        }
        if !whole {
            return Ok(Step::Solved);
        }
        budget.spend(2 * self.loaded_rows)?;
        if let Some(flag) = self.fractional(self.flags.iter().copied()) {
            return Ok(Step::Decide(Bound::at_least(flag, self.trail.simplex.floor(flag) + 1)));
        }
        let Some(unknown) = self.fractional((0..self.loaded_rows).filter(|&var| self.program.rows[var].is_none()))
        else {
            return Ok(Step::Solved);
        };
        if self.relapses > self.patience {
            self.redirect(budget)?;
            self.redirections += 1;
            if self.redirections > REDIRECTIONS_BEFORE_FENCE && !self.is_fenced_in() {
                self.move_fence();
                return Ok(Step::Restart);
            }
        }
        let var = self.fractional(self.directions.iter().copied()).unwrap_or(unknown);
        self.splits.resize(self.loaded_rows, 0);
        self.splits[var] += 1;
        if self.splits[var] > 2 {
            // The solution may be sliding along a face with no whole point. Every other time, it is pushed off.
            self.relapses += 1;
            if self.splits[var] % 2 == 1
                && let Some(bound) = self.trail.simplex.step_off_face(var)
            {
                return Ok(Step::Decide(bound));
            }
        }
        // The side towards zero comes first, as the other may have no end.
        let below = Bound::at_most(var, self.trail.simplex.floor(var));
        Ok(Step::Decide(if below.value < IBig::ZERO { below.negated() } else { below }))
    }

    /// A search that may go anywhere can slide along a face for ever, past solutions close by. Within a fence it must end.
    /// The fence is only decided, never assumed, so a search that finds nothing inside goes on outside. If it slides
    /// there, the fence moves out, and so in the end it holds any solution that there is.
    fn move_fence(&mut self) {
        self.radius *= 4;
        let unknowns = (0..self.loaded_rows).filter(|&var| self.program.rows[var].is_none());
        let sides = |var| [Bound::at_most(var, self.radius.clone()), Bound::at_least(var, -&self.radius)];
        self.fence = unknowns.flat_map(sides).collect();
    }

    fn is_fenced_in(&self) -> bool {
        !self.fence.is_empty() && self.fence.iter().all(|bound| self.trail.is_true(bound))
    }

    /// A side of the fence that is still to be put up, unless the search has been forced outside.
    fn next_of_fence(&self, budget: &Budget) -> Result<Option<Bound>, Stop> {
        budget.spend(4 * self.fence.len())?;
        let is_inside = self.fence.iter().all(|bound| self.trail.refuter(bound).is_none());
        Ok(self.fence.iter().find(|bound| is_inside && !self.trail.is_true(bound)).cloned())
    }

    fn fractional(&self, mut vars: impl Iterator<Item = Var>) -> Option<Var> {
        vars.find(|&var| !self.trail.simplex.is_whole(var))
    }

    /// A bound from the narrowest clause that the solution breaks.
    fn open_choice(&self, budget: &Budget) -> Result<Option<Bound>, Stop> {
        let simplex = &self.trail.simplex;
        let met = |bound: &Bound| simplex.compare(bound.var, &bound.value) != bound.side.beyond();
        let mut best: Option<(usize, &Bound)> = None;
        for clause in self.choices.iter().map(|&id| &self.program.clauses[id]) {
            budget.spend(3 * clause.len())?;
            if !clause.iter().any(met) {
                let open = || clause.iter().filter(|bound| self.trail.refuter(bound).is_none());
                let count = open().count();
                if best.is_none_or(|(fewest, _)| count < fewest) {
                    best = open().next().map(|bound| (count, bound));
                }
            }
        }
        Ok(best.map(|(_, bound)| bound.clone()))
    }

    fn redirect(&mut self, budget: &Budget) -> Result<(), Stop> {
        let forms = lattice::directions(&self.program, &self.added, &self.trail.simplex, budget)?;
        self.directions.clear();
        for form in forms {
            let known = self.added.iter().copied().find(|&var| self.program.rows[var].as_ref() == Some(&form));
            budget.spend(self.added.len())?;
            let var = match (known, &form[..]) {
                (Some(var), _) | (None, &[(var, _)]) => var,
                (None, _) => {
                    self.added.push(self.program.rows.len());
                    self.program.row(form)
                }
            };
            self.load_rows(budget)?;
            self.directions.push(var);
        }
        self.relapses = 0;
        self.patience += self.patience / 2;
        Ok(())
    }
}
