//! Proves from invariants that no fair run stays in a region of markings for ever.
//!
//! A run that does either stops there, or covers one of its own markings again and again (Dickson's lemma). The firings
//! between two such markings take no tokens away, each of them fits within the region, and they can be chosen to hold one
//! of each fair group that the region keeps enabled. A linear program looks for such firings. The oracle then strikes out
//! those that cannot fit, until the program has no solution or one that it cannot fault.

use petrel_net::{Condition, Net, TransitionId};

use crate::board::Board;
use crate::budget::{Budget, size};
use crate::query::{Property, Stop, enabled};
use crate::relax::{Oracle, StateEquation};
use crate::search::Target;

/// Counts of firings that may repeat for ever: there is at least one, none is dead, and together they take nothing away.
pub(super) fn repeatable(board: &Board, budget: &Budget) -> Result<StateEquation, Stop> {
    let (net, dead) = (&board.net, board.dead_transitions());
    let mut equation = StateEquation::new(net, budget)?;
    equation.start_at(&vec![0; net.places().len()]);
    net.transition_ids().filter(|&transition| dead[transition]).for_each(|transition| equation.forbid(transition));
    require_one_of(&mut equation, net.transition_ids(), budget).map(|()| equation)
}

fn require_one_of(
    equation: &mut StateEquation,
    transitions: impl Iterator<Item = TransitionId>,
    budget: &Budget,
) -> Result<(), Stop> {
    let mut firings: Vec<_> = transitions.map(|transition| (equation.firings(transition), 1)).collect();
    firings.sort_unstable();
    firings.dedup();
    let total = equation.simplex.row(firings, budget)?;
    equation.simplex.at_least(total, 1, 0);
    Ok(())
}

pub(super) struct Prover<'p, 'a> {
    pub board: &'a Board,
    pub oracle: &'p mut Oracle<'a>,
    pub budget: &'a Budget,
}

impl Prover<'_, '_> {
    /// Whether the invariants show that no reachable marking meets all of the conditions.
    pub fn rules_out(&mut self, conditions: &[&Condition]) -> Result<bool, Stop> {
        self.budget.spend(conditions.iter().map(|condition| 10 * condition.cost()).sum())?;
        let meets =
            conditions.iter().map(|condition| self.oracle.implying(condition)).collect::<Result<Vec<_>, _>>()?;
        Ok(self.oracle.find(&meets)?.is_none())
    }

    /// Whether they show that no fair run keeps `kept` for ever from a marking that meets `start`.
    pub fn rules_out_staying(&mut self, start: &Condition, kept: &Condition) -> Result<bool, Stop> {
        let (board, net) = (self.board, &self.board.net);
        let region = Condition::All(vec![start.clone(), kept.clone()]);
        if !self.lasts(start, kept)? {
            return Ok(false);
        }
        let disabled =
            |transitions: &[_]| Condition::All(transitions.iter().map(|&id| enabled(net, id).negated()).collect());
        let is_deadlock_free = board.value(Property::DeadlockFree) == Some(true);
        if !is_deadlock_free && !self.rules_out(&[&region, &disabled(&Vec::from_iter(net.transition_ids()))])? {
            return Ok(false);
        }
        let mut equation = repeatable(board, self.budget)?;
        // Under priorities, tokens alone do not say that a group may fire.
        for fair in board.fairness.iter().filter(|_| net.priorities().is_empty()) {
            if self.rules_out(&[&region, &disabled(&fair.transitions)])? {
                require_one_of(&mut equation, fair.transitions.iter().copied(), self.budget)?;
            }
        }
        let mut may_fit = vec![false; net.transitions().len()];
        'programs: while equation.simplex.check(self.budget)? {
            self.budget.spend(10 * may_fit.len())?;
            let fires = |&id: &TransitionId| equation.simplex.compare(equation.firings(id), &0.into()).is_gt();
            for transition in net.transition_ids().filter(fires).filter(|&id| !may_fit[id]).collect::<Vec<_>>() {
                if self.rules_out(&[&region, &enabled(net, transition), &after(net, transition, &region)?])? {
                    equation.forbid(transition);
                    continue 'programs;
                }
                may_fit[transition] = true;
            }
            return Ok(false);
        }
        Ok(true)
    }

    /// Whether `start` goes on holding while `kept` does.
    fn lasts(&mut self, start: &Condition, kept: &Condition) -> Result<bool, Stop> {
        let (net, mut is_read) = (&self.board.net, vec![false; self.board.net.places().len()]);
        start.for_each_place(&mut |place| is_read[place] = true);
        self.budget.spend(size(net))?;
        for transition in net.transition_ids().filter(|&id| net.effect(id).iter().any(|arc| is_read[arc.place])) {
            let (lost, still_kept) = (after(net, transition, start)?.negated(), after(net, transition, kept)?);
            if !self.rules_out(&[start, kept, &enabled(net, transition), &lost, &still_kept])? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// Holds before the transition fires just where the condition holds after it.
fn after(net: &Net, transition: TransitionId, condition: &Condition) -> Result<Condition, Stop> {
    let each = |parts: &[Condition]| parts.iter().map(|part| after(net, transition, part)).collect::<Result<_, _>>();
    Ok(match condition {
        Condition::AtMost { terms, bound } => {
            let effect = net.effect(transition);
            let lower = |bound: i128, &(place, factor): &(usize, i128)| {
                let change = effect.binary_search_by_key(&place, |arc| arc.place).map_or(0, |at| effect[at].weight);
                bound.checked_sub(factor.checked_mul(change.into())?)
            };
            Condition::AtMost {
                terms: terms.clone(),
                bound: terms.iter().try_fold(*bound, lower).ok_or(Stop::Overflow)?,
            }
        }
        Condition::All(parts) => Condition::All(each(parts)?),
        Condition::Any(parts) => Condition::Any(each(parts)?),
    })
}
