//! Evidence that is a set of places: siphons and traps.

use petrel_net::{PlaceId, Tokens, TransitionId};

use super::{Checked, Checker, require};
use crate::query::Blame;

impl Checker<'_> {
    fn members(&self, places: &[PlaceId]) -> Checked<Vec<bool>> {
        let mut inside = vec![false; self.net.places().len()];
        require(places.iter().all(|&place| place < inside.len()), "the set names a place that the net lacks")?;
        places.iter().for_each(|&place| inside[place] = true);
        Ok(inside)
    }

    /// For each transition, whether the set keeps it from ever firing from `marking` on.
    ///
    /// Call a transition blocked if it lacks tokens in a place of the set. If only blocked transitions add to the set,
    /// then no first firing ever does, and so they all stay blocked.
    pub fn starved_by(&self, marking: &[Tokens], starving: &[PlaceId]) -> Checked<Vec<bool>> {
        let (net, inside) = (self.net, self.members(starving)?);
        let is_blocked = |transition| {
            net.pre(transition).iter().any(|arc| inside[arc.place] && marking[arc.place] < arc.weight)
                || net.inhibitors(transition).iter().any(|arc| arc.weight == 0)
                || self.is_dead(transition)
        };
        let blocked: Vec<_> = net.transition_ids().map(is_blocked).collect();
        let feeds = |transition| net.effect(transition).iter().any(|arc| inside[arc.place] && arc.weight > 0);
        let is_sealed = net.transition_ids().all(|transition| blocked[transition] || !feeds(transition));
        require(is_sealed, "a transition that is not starved feeds the siphon").map(|()| blocked)
    }

    /// The transition is not enabled, and the set, where there is one, keeps it so.
    pub(super) fn stays_disabled(
        &self,
        marking: &[Tokens],
        transition: TransitionId,
        starving: Option<&[PlaceId]>,
    ) -> Checked {
        require(transition < self.net.transitions().len(), "the net has no such transition")?;
        let may_fire =
            self.net.is_enabled(marking, transition) && self.net.enabled_with_priorities(marking).contains(&transition);
        require(!may_fire, "the transition is enabled")?;
        let Some(starving) = starving else { return Ok(()) };
        require(self.starved_by(marking, starving)?[transition], "the siphon does not starve the transition")
    }

    pub(super) fn deadlocked_siphon(&self, marking: &[Tokens], blame: &Blame) -> Checked {
        let (net, inside) = (self.net, self.members(&blame.siphon)?);
        require(inside.get(blame.place) == Some(&true), "the place to blame is not in the siphon")?;
        require(!net.consumers(blame.place).is_empty(), "nothing waits for the place to blame")?;
        for transition in net.transition_ids() {
            let mut needs = net.pre(transition).iter().filter(|arc| inside[arc.place]).peekable();
            let feeds = net.post(transition).iter().any(|arc| inside[arc.place]);
            require(!feeds || needs.peek().is_some(), "the set is not a siphon")?;
            require(needs.all(|arc| marking[arc.place] < arc.weight), "the siphon is not deadlocked")?;
        }
        Ok(())
    }

    /// A trap never loses its last token, so it cannot return to being empty.
    pub(super) fn trap_bars_return(&self, marking: &[Tokens], trap: &[PlaceId]) -> Checked {
        let (net, inside) = (self.net, self.members(trap)?);
        require(trap.iter().all(|&place| net.initial_marking()[place] == 0), "the trap does not start empty")?;
        require(trap.iter().any(|&place| marking[place] > 0), "the trap is not marked")?;
        let touches = |arcs: &[petrel_net::Arc]| arcs.iter().any(|arc| inside[arc.place]);
        let leaks = |t| !self.is_dead(t) && touches(net.pre(t)) && !touches(net.post(t));
        require(!net.transition_ids().any(leaks), "the set is not a trap")
    }
}
