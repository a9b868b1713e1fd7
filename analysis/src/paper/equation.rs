//! The state equation and deadlocked siphons, as parts of an integer program.

use dashu_base::DivEuclid;
use dashu_int::IBig;
use petrel_net::{Net, PlaceId, Tokens};

use super::periods::Periods;
use crate::linear::{Bound, Program, Var, common_divisor, incidence_rows};

/// The unknown firing counts. A balanced component can add whole periods for ever, on which no search would end. So
/// its counts may be negative, and its first is held to one period.
pub(crate) struct Firings<'a> {
    pub vars: Vec<Var>,
    periods: &'a Periods,
}

impl<'a> Firings<'a> {
    pub fn new(program: &mut Program, periods: &'a Periods) -> Self {
        let vars: Vec<_> = periods.counts.iter().map(|_| program.unknown()).collect();
        for component in &periods.components {
            let held = if component.balanced { &component.members[..1] } else { &component.members };
            held.iter().for_each(|&member| program.require(Bound::at_least(vars[member], 0)));
            if component.balanced {
                program.require(Bound::at_most(vars[held[0]], &periods.counts[held[0]] - 1));
            }
        }
        Self { vars, periods }
    }

    /// Each place's change, as a sum over the unknowns.
    pub fn changes(&self, net: &Net) -> Vec<Vec<(Var, IBig)>> {
        let over_unknowns =
            |row: Vec<(usize, Tokens)>| row.into_iter().map(|(t, c)| (self.vars[t], c.into())).collect();
        incidence_rows(net).into_iter().map(over_unknowns).collect()
    }

    /// The counts in a solution, with the fewest whole periods that leave none negative.
    pub fn read(&self, solution: &[IBig]) -> Vec<IBig> {
        let mut counts: Vec<_> = self.vars.iter().map(|&var| solution[var].clone()).collect();
        let period = &self.periods.counts;
        for component in self.periods.components.iter().filter(|component| component.balanced) {
            let spare =
                component.members.iter().map(|&t| (&counts[t]).div_euclid(&period[t])).min().unwrap_or_default();
            component.members.iter().for_each(|&t| counts[t] -= &spare * &period[t]);
        }
        counts
    }
}

/// An unknown marking: each place holds `base + step * row`. Dividing a row by its common divisor lets bounds round.
pub(crate) struct Amounts(Vec<Amount>);

struct Amount {
    base: IBig,
    step: IBig,
    row: Var,
}

impl Amounts {
    /// No place is negative, except perhaps `overdrawn`.
    pub fn new<T: Into<IBig>>(
        program: &mut Program,
        base: impl IntoIterator<Item = T>,
        changes: Vec<Vec<(Var, IBig)>>,
        overdrawn: Option<PlaceId>,
    ) -> Self {
        let amount = |(base, terms): (T, Vec<(Var, IBig)>)| {
            let step = common_divisor(terms.iter().map(|term| &term.1)).max(IBig::ONE);
            let row = program.row(terms.into_iter().map(|(var, weight)| (var, weight / &step)));
            Amount { base: base.into(), step, row }
        };
        let amounts = Self(base.into_iter().zip(changes).map(amount).collect());
        for place in (0..amounts.0.len()).filter(|&place| Some(place) != overdrawn) {
            program.require(amounts.at_least(place, 0));
        }
        amounts
    }

    /// The state equation of a net.
    pub fn of(net: &Net, program: &mut Program, firings: &Firings, overdrawn: Option<PlaceId>) -> Self {
        Self::new(program, net.initial_marking().iter().copied(), firings.changes(net), overdrawn)
    }

    pub fn at_most(&self, place: PlaceId, tokens: Tokens) -> Bound {
        let Amount { base, step, row } = &self.0[place];
        Bound::at_most(*row, (tokens - base).div_euclid(step))
    }

    pub fn at_least(&self, place: PlaceId, tokens: Tokens) -> Bound {
        self.at_most(place, tokens - 1).negated()
    }

    /// The place holds too little for its consumers, which all need the same.
    pub fn starved(&self, net: &Net, place: PlaceId) -> Bound {
        self.at_most(place, net.consumers(place)[0].1 - 1)
    }

    /// A weighted sum of places is at most `most`.
    pub fn sum_at_most(&self, program: &mut Program, terms: &[(PlaceId, IBig)], most: &IBig) -> Bound {
        let base: IBig = terms.iter().map(|(place, weight)| weight * &self.0[*place].base).sum();
        let terms: Vec<_> = terms.iter().map(|(p, weight)| (self.0[*p].row, weight * &self.0[*p].step)).collect();
        let step = common_divisor(terms.iter().map(|term| &term.1)).max(IBig::ONE);
        let row = program.row(terms.into_iter().map(|(var, weight)| (var, weight / &step)));
        Bound::at_most(row, (most - base).div_euclid(step))
    }

    /// Asks for a siphon of starved places that holds `seed`, or any place with a consumer, and gives each such
    /// place's flag. No list of siphons is needed.
    pub fn deadlock_a_siphon(&self, net: &Net, program: &mut Program, seed: Option<PlaceId>) -> Vec<Option<Var>> {
        let flags: Vec<_> = net.place_ids().map(|p| (!net.consumers(p).is_empty()).then(|| program.flag())).collect();
        let any_of = |mut places: Vec<PlaceId>| {
            places.sort_by_key(|&place| (Some(place) != seed, net.initial_marking()[place]));
            places.into_iter().filter_map(|place| flags[place]).map(|flag| Bound::at_least(flag, 1))
        };
        program.clauses.push(any_of(seed.map_or_else(|| net.place_ids().collect(), |seed| vec![seed])).collect());
        for (place, flag) in flags.iter().enumerate().filter_map(|(place, flag)| Some((place, (*flag)?))) {
            let outside = Bound::at_most(flag, 0);
            program.clauses.push(vec![outside.clone(), self.starved(net, place)]);
            for inputs in net.producers(place).iter().map(|&(producer, _)| net.pre(producer)) {
                if inputs.iter().all(|arc| arc.place != place) {
                    let starved_input = any_of(inputs.iter().map(|arc| arc.place).collect());
                    program.clauses.push([outside.clone()].into_iter().chain(starved_input).collect());
                }
            }
        }
        flags
    }

    /// Restates the siphon's clauses as rows, given bounds on the places. The relaxation then sees how choices add up,
    /// as where any half of many branches would have to be full.
    pub fn relax_siphon(&self, net: &Net, program: &mut Program, flags: &[Option<Var>], bounds: &[Option<Tokens>]) {
        for (place, flag) in flags.iter().enumerate().filter_map(|(place, flag)| Some((place, (*flag)?))) {
            if let Some(bound) = bounds[place] {
                let (starved, full) = (self.starved(net, place), self.at_most(place, bound));
                let row = program.row([(full.var, IBig::ONE), (flag, &full.value - starved.value)]);
                program.require(Bound::at_most(row, full.value));
            }
            for inputs in net.producers(place).iter().map(|&(producer, _)| net.pre(producer)) {
                let row = program.row(inputs.iter().filter_map(|arc| Some((flags[arc.place]?, 1))).chain([(flag, -1)]));
                program.require(Bound::at_least(row, 0));
            }
        }
    }
}
