//! A run and the marking that it ends in: which transitions are stuck there for good, and what fired when.

use petrel_net::{Arc, Marking, Net, PlaceId, Sequence, Tokens, TransitionId};

pub(super) struct Scene<'a> {
    pub net: &'a Net,
    pub start: &'a [Tokens],
    pub end: Marking,
    /// The firings as the run is written, where a block counts once. An index into this is a *moment*.
    pub firings: Vec<TransitionId>,
    /// For each transition, the moments at which it fires.
    moments: Vec<Vec<usize>>,
    /// For each place, the transitions that raise it and those that lower it. A test arc does neither.
    givers: Vec<Vec<TransitionId>>,
    takers: Vec<Vec<TransitionId>>,
    can_rise: Vec<bool>,
    can_fall: Vec<bool>,
}

impl<'a> Scene<'a> {
    pub fn new(net: &'a Net, start: &'a [Tokens], steps: &Sequence) -> Option<Self> {
        let end = net.replay(start, steps).ok()?;
        let (mut firings, mut moments) = (Vec::new(), vec![Vec::new(); net.transitions().len()]);
        steps.for_each_count(&mut |transition, _| {
            moments[transition].push(firings.len());
            firings.push(transition);
        });
        let (mut givers, mut takers) = (vec![Vec::new(); end.len()], vec![Vec::new(); end.len()]);
        for transition in net.transition_ids() {
            for arc in net.effect(transition) {
                let side = if arc.weight > 0 { &mut givers } else { &mut takers };
                side[arc.place].push(transition);
            }
        }
        let (can_rise, can_fall) = (vec![false; end.len()], vec![false; end.len()]);
        let mut scene = Self { net, start, end, firings, moments, givers, takers, can_rise, can_fall };
        scene.find_what_can_change();
        Some(scene)
    }

    /// A transition may fire again if all that it lacks can rise, and all that inhibits it can fall. Then the places
    /// that it changes can. No transition that this leaves out can be the first of them to fire, so none ever does.
    fn find_what_can_change(&mut self) {
        let net = self.net;
        let mut inhibited = vec![Vec::new(); self.end.len()];
        let mut obstacles = Vec::new();
        for transition in net.transition_ids() {
            self.excesses(transition).for_each(|arc| inhibited[arc.place].push(transition));
            obstacles.push(self.lacks(transition).count() + self.excesses(transition).count());
        }
        let mut free: Vec<_> = net.transition_ids().filter(|&transition| obstacles[transition] == 0).collect();
        while let Some(transition) = free.pop() {
            for &Arc { place, weight } in net.effect(transition) {
                let mut relieve = |other: TransitionId| {
                    obstacles[other] -= 1;
                    free.extend((obstacles[other] == 0).then_some(other));
                };
                if weight > 0 && !std::mem::replace(&mut self.can_rise[place], true) {
                    let lacking = net.consumers(place).iter().filter(|&&(_, needed)| self.end[place] < needed);
                    lacking.for_each(|&(other, _)| relieve(other));
                } else if weight < 0 && !std::mem::replace(&mut self.can_fall[place], true) {
                    inhibited[place].iter().for_each(|&other| relieve(other));
                }
            }
        }
    }

    /// The inputs that have too few tokens, and always will.
    pub fn lacks(&self, transition: TransitionId) -> impl Iterator<Item = Arc> {
        let is_short = |arc: &Arc| self.end[arc.place] < arc.weight && !self.can_rise[arc.place];
        self.net.pre(transition).iter().copied().filter(is_short)
    }

    /// The inhibitor arcs whose places have too many tokens, and always will.
    pub fn excesses(&self, transition: TransitionId) -> impl Iterator<Item = Arc> {
        let is_full = |arc: &Arc| self.end[arc.place] >= arc.weight && !self.can_fall[arc.place];
        self.net.inhibitors(transition).iter().copied().filter(is_full)
    }

    pub fn is_stuck(&self, transition: TransitionId) -> bool {
        self.lacks(transition).chain(self.excesses(transition)).next().is_some()
    }

    pub fn is_under_way(&self, place: PlaceId) -> bool {
        self.end[place] > self.start[place]
    }

    /// An input whose tokens nothing else will take, by preference one where they are under way.
    pub fn marked_input(&self, transition: TransitionId) -> Option<PlaceId> {
        let inputs = self.net.pre(transition).iter().map(|arc| arc.place);
        let marked = inputs.filter(|&place| self.end[place] > 0 && !self.can_fall[place]);
        marked.min_by_key(|&place| !self.is_under_way(place))
    }

    /// Whether a stuck transition is what a token under way waits for, or has all its tokens and is only inhibited.
    pub fn holds_up_a_token(&self, transition: TransitionId) -> bool {
        let has_all = self.net.pre(transition).iter().all(|arc| self.end[arc.place] >= arc.weight);
        has_all || self.marked_input(transition).is_some_and(|place| self.is_under_way(place))
    }

    pub fn givers(&self, place: PlaceId) -> impl ExactSizeIterator<Item = TransitionId> {
        self.givers[place].iter().copied()
    }

    pub fn takers(&self, place: PlaceId) -> impl ExactSizeIterator<Item = TransitionId> {
        self.takers[place].iter().copied()
    }

    /// The last moment before `moment` at which one of the transitions fires.
    pub fn last_before(&self, transitions: impl Iterator<Item = TransitionId>, moment: usize) -> Option<usize> {
        let last = |transition: TransitionId| {
            let moments = &self.moments[transition];
            moments[..moments.partition_point(|&other| other < moment)].last().copied()
        };
        transitions.filter_map(last).max()
    }

    pub fn last_taker(&self, place: PlaceId) -> Option<TransitionId> {
        self.last_before(self.takers(place), usize::MAX).map(|moment| self.firings[moment])
    }

    pub fn last_firing(&self) -> Option<TransitionId> {
        self.firings.last().copied()
    }
}
