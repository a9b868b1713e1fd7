//! The transformation Θ, after which one inequality says that a transition is not enabled, and its integer program.

use dashu_int::IBig;
use petrel_net::{Net, NetBuilder, PlaceId, Tokens, Transition};
use rustc_hash::FxHashSet;

use super::Obstacle;
use super::equation::{Amounts, Firings};
use super::periods::Periods;
use super::premises::{Connected, require_plain};
use crate::Stop;
use crate::budget::Budget;
use crate::linear::Program;
use crate::relax::place_bounds;

/// The net in which each unshared input of a synchronisation passes its tokens through a buffer of size one. It is
/// live, or can deadlock, iff the given net is or can. The new nodes follow the old ones, which keep their numbers.
pub fn theta_net(net: &Net) -> Result<Net, Obstacle> {
    require_plain(net)?;
    let places = net.places().iter().map(|place| place.name.clone());
    let mut taken: FxHashSet<_> = places.chain(net.transitions().iter().map(|t| t.name.clone())).collect();
    let mut fresh = |mut name: String| {
        while !taken.insert(name.clone()) {
            name.push('_');
        }
        name
    };
    let mut builder = NetBuilder::new(format!("{}_theta", net.name()));
    builder.places = net.places().to_vec();
    let mut feeders = Vec::new();
    for id in net.transition_ids() {
        let mut transition = Transition::new(&net.transitions()[id].name);
        transition.outputs = net.post(id).to_vec();
        for arc in net.pre(id) {
            if net.pre(id).len() == 1 || net.consumers(arc.place).len() > 1 {
                transition.inputs.push(*arc);
                continue;
            }
            let name = &net.places()[arc.place].name;
            let full = builder.place(fresh(format!("{name}_a")), 0);
            let empty = builder.place(fresh(format!("{name}_b")), 1);
            let feeder = Transition::new(fresh(format!("t_{name}")));
            feeders.push(feeder.input(arc.place, arc.weight).input(empty, 1).output(full, 1));
            transition = transition.input(full, 1).output(empty, 1);
        }
        builder.transition(transition);
    }
    builder.transitions.extend(feeders);
    builder.build().map_err(|_| Stop::Overflow.into())
}

/// A weighted sum of places that is at most `most` exactly where a transition is not enabled.
pub(super) struct Inequality {
    pub terms: Vec<(PlaceId, IBig)>,
    pub most: IBig,
}

/// Its solutions are the deadlocks that solve the state equation of the Θ net. There is none iff the net is live.
pub(super) struct ThetaProgram {
    pub net: Net,
    pub periods: Periods,
    /// One for each transition.
    pub inequalities: Vec<Inequality>,
    old_places: usize,
    old_transitions: usize,
}

impl ThetaProgram {
    pub fn new(class: Connected, budget: &Budget) -> Result<Self, Obstacle> {
        let old = class.net();
        let bounds = place_bounds(old, budget)?.into_iter().enumerate();
        let mut bounds: Vec<_> =
            bounds.map(|(p, bound)| bound.ok_or(Obstacle::NoBound(p))).collect::<Result<_, _>>()?;
        budget.spend(200 * super::size(old))?;
        let net = theta_net(old)?;
        bounds.resize(net.places().len(), 1);
        let inequalities = net.transition_ids().map(|transition| not_enabled(&net, transition, &bounds)).collect();
        let periods = Periods::of(&net, budget)?;
        Ok(Self {
            net,
            periods,
            inequalities,
            old_places: old.places().len(),
            old_transitions: old.transitions().len(),
        })
    }

    /// Firing counts of the given net that lead to a deadlock in its state equation.
    pub fn solve(&self, budget: &Budget) -> Result<Option<Vec<IBig>>, Stop> {
        let mut program = Program::default();
        let firings = Firings::new(&mut program, &self.periods);
        let amounts = Amounts::of(&self.net, &mut program, &firings, None);
        // Stating what the buffers' invariants imply makes the search branch on them first.
        (self.old_places..self.net.places().len()).for_each(|buffer| program.require(amounts.at_most(buffer, 1)));
        for Inequality { terms, most } in &self.inequalities {
            let bound = amounts.sum_at_most(&mut program, terms, most);
            program.require(bound);
        }
        Ok(program.solve(budget)?.map(|solution| firings.read(&solution)[..self.old_transitions].to_vec()))
    }
}

/// After Θ, at most one input can hold more than the transition needs. Every other input that is short outweighs it.
fn not_enabled(net: &Net, transition: usize, bounds: &[Tokens]) -> Inequality {
    let large = net.pre(transition).iter().find(|arc| bounds[arc.place] > arc.weight).map(|arc| arc.place);
    let factor = |place| IBig::from(large.filter(|&large| large != place).map_or(1, |large| bounds[large]));
    let needed: IBig = net.pre(transition).iter().map(|arc| factor(arc.place) * arc.weight).sum();
    Inequality {
        terms: net.pre(transition).iter().map(|arc| (arc.place, factor(arc.place))).collect(),
        most: needed - 1,
    }
}
