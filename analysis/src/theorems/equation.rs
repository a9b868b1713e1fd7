//! The state equation and deadlocked siphons, as parts of an integer program.

use dashu_base::DivEuclid;
use dashu_int::IBig;
use petrel_net::{Net, PlaceId, Tokens};

use super::periods::Periods;
use crate::budget::{Budget, size};
use crate::linear::{Bound, Program, Var, common_divisor};
use crate::query::Stop;
use crate::structure::{incidence_rows, weight_on};
use crate::tuning::memory::NET_BYTES_FOR_EACH_ITEM;
use crate::tuning::theorems::WIDEST_PLAIN_TRANSITION;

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

    /// Asks for a siphon of starved places that holds `seed`, or any place with a consumer. No list of siphons is
    /// needed, and the clauses grow with the number of arcs.
    pub fn deadlock_a_siphon(
        &self,
        net: &Net,
        program: &mut Program,
        seed: Option<PlaceId>,
        budget: &Budget,
    ) -> Result<Flags, Stop> {
        let places: Vec<_> = net.place_ids().map(|p| (!net.consumers(p).is_empty()).then(|| program.flag())).collect();
        let any_of = |mut members: Vec<PlaceId>| -> Vec<_> {
            members.sort_by_key(|&place| (Some(place) != seed, net.initial_marking()[place]));
            members.into_iter().filter_map(|place| places[place]).map(|flag| Bound::at_least(flag, 1)).collect()
        };
        let unless = |flag: Var, bounds: Vec<Bound>| [Bound::at_most(flag, 0)].into_iter().chain(bounds).collect();
        let inputs_of = |transition| any_of(net.pre(transition).iter().map(|arc| arc.place).collect());
        program.clauses.push(any_of(seed.map_or_else(|| net.place_ids().collect(), |seed| vec![seed])));
        // To repeat all inputs for each output would be quadratic, so a wide transition says them once, under a flag.
        let mut transitions = vec![None; net.transitions().len()];
        for id in net.transition_ids().filter(|&id| net.pre(id).len().min(net.post(id).len()) > WIDEST_PLAIN_TRANSITION)
        {
            let flag = *transitions[id].insert(program.flag());
            program.clauses.push(unless(flag, inputs_of(id)));
        }
        for (place, flag) in places.iter().enumerate().filter_map(|(place, flag)| Some((place, (*flag)?))) {
            program.clauses.push(unless(flag, vec![self.starved(net, place)]));
            for &(producer, _) in net.producers(place).iter().filter(|arc| weight_on(net.pre(arc.0), place).is_none()) {
                let is_starved = transitions[producer].map(|flag| vec![Bound::at_least(flag, 1)]);
                let clause = is_starved.unwrap_or_else(|| inputs_of(producer));
                budget.spend(10 * (1 + clause.len()))?;
                program.clauses.push(unless(flag, clause));
            }
        }
        Ok(Flags { places, transitions })
    }

    /// Restates the siphon's clauses as rows, given bounds on the places. The relaxation then sees how choices add up,
    /// as where any half of many branches would have to be full.
    pub fn relax_siphon(
        &self,
        net: &Net,
        program: &mut Program,
        flags: &Flags,
        bounds: &[Option<Tokens>],
        budget: &Budget,
    ) -> Result<(), Stop> {
        let inputs_of = |transition| net.pre(transition).iter().filter_map(|arc| flags.places[arc.place]).collect();
        let implies_any = |program: &mut Program, flag: Var, others: Vec<Var>| {
            budget.spend(10 * (1 + others.len()))?;
            let row = program.row(others.into_iter().map(|other| (other, 1)).chain([(flag, -1)]));
            program.require(Bound::at_least(row, 0));
            Ok(())
        };
        for (transition, flag) in flags.transitions.iter().enumerate() {
            flag.iter().try_for_each(|&flag| implies_any(program, flag, inputs_of(transition)))?;
        }
        for (place, flag) in flags.places.iter().enumerate().filter_map(|(place, flag)| Some((place, (*flag)?))) {
            if let Some(bound) = bounds[place] {
                let (starved, full) = (self.starved(net, place), self.at_most(place, bound));
                let row = program.row([(full.var, IBig::ONE), (flag, &full.value - starved.value)]);
                program.require(Bound::at_most(row, full.value));
            }
            for &(producer, _) in net.producers(place) {
                let starved = flags.transitions[producer].map_or_else(|| inputs_of(producer), |flag| vec![flag]);
                implies_any(program, flag, starved)?;
            }
        }
        Ok(())
    }
}

/// The unknowns that choose a siphon.
pub(crate) struct Flags {
    /// For each place with a consumer, that it is in the siphon.
    places: Vec<Option<Var>>,
    /// For each wide transition, that one of its inputs is.
    transitions: Vec<Option<Var>>,
}

/// An empty program, once the budget has allowed for stating this net in it.
pub(super) fn program_for(net: &Net, budget: &Budget) -> Result<Program, Stop> {
    budget.make_room(NET_BYTES_FOR_EACH_ITEM * size(net))?;
    budget.spend(100 * size(net))?;
    Ok(Program::default())
}
