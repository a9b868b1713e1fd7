use petrel_net::{Net, PlaceId, Tokens, TransitionId};

use crate::Stop;
use crate::budget::Budget;
use crate::linear::{Simplex, Tag, Var};
use crate::structure::incidence_rows;

/// The tag of the bounds that always hold.
pub(crate) const GIVEN: Tag = usize::MAX;

/// Firing counts that are not negative, and the change that they make to each place, over the rationals.
pub(crate) struct StateEquation {
    pub simplex: Simplex,
    transitions: usize,
}

impl StateEquation {
    /// With no limit on the changes.
    pub fn new(net: &Net, budget: &Budget) -> Result<Self, Stop> {
        let mut simplex = Simplex::new(budget);
        for _ in net.transition_ids() {
            budget.spend(20)?;
            let firings = simplex.variable();
            simplex.at_least(firings, 0, GIVEN);
        }
        for row in incidence_rows(net) {
            simplex.row(row, budget)?;
        }
        Ok(Self { simplex, transitions: net.transitions().len() })
    }

    /// From the initial marking, and without the transitions that are `dead`.
    pub fn without(net: &Net, dead: &[bool], budget: &Budget) -> Result<Self, Stop> {
        let mut equation = Self::new(net, budget)?;
        equation.start_at(net.initial_marking());
        net.transition_ids().filter(|&transition| dead[transition]).for_each(|transition| equation.forbid(transition));
        Ok(equation)
    }

    pub fn firings(&self, transition: TransitionId) -> Var {
        transition
    }

    pub fn change(&self, place: PlaceId) -> Var {
        self.transitions + place
    }

    pub fn place_of(&self, var: Var) -> Option<PlaceId> {
        var.checked_sub(self.transitions)
    }

    /// Keeps every place from going below zero, starting at `marking`.
    pub fn start_at(&mut self, marking: &[Tokens]) {
        for (place, &tokens) in marking.iter().enumerate() {
            self.simplex.at_least(self.change(place), -tokens, GIVEN);
        }
    }

    pub fn forbid(&mut self, transition: TransitionId) {
        self.simplex.at_most(self.firings(transition), 0, GIVEN);
    }
}
