//! Fetches the tokens that a transition lacks, one by one: to get a token, it picks a transition that gives one, and
//! first fetches what that lacks. It never goes back on a choice, but starts again with other random ones.
//!
//! **Shows** that transitions can fire. It proves no "never".
//!
//! **Sound** because it reports only what it has seen enabled after firing.
//!
//! **Costs** what the steps of each errand touch, however large the net and however many rivals a transition has. That
//! suits unfolded nets, where thousands of transitions each need a short run of their own.

use fastrand::Rng;
use petrel_net::{Marking, Net, PlaceId, TransitionId};

use crate::board::{Board, Fact};
use crate::budget::{Budget, size};
use crate::query::{Method, Stop};
use crate::search::distances_from;
use crate::tuning::explicit::{ERRANDS_FOR_A_REWARD, FIRST_ERRAND_STEPS, LONGEST_WALK, MOST_ERRAND_CHOICES};

pub(crate) fn run(board: &Board, budget: &Budget) -> Result<(), Stop> {
    let (mut runner, mut successes) = (Runner::new(&board.net, budget)?, 0);
    for round in 0u32.. {
        let doubtful = board.doubtful_transitions();
        if doubtful.is_empty() {
            break;
        }
        budget.spend(board.net.transitions().len())?;
        // Each limit on the steps gets about the same total time as every other.
        let steps = (FIRST_ERRAND_STEPS << (2 * (round + 1).trailing_zeros()).min(16)).min(LONGEST_WALK);
        runner.is_playful = round % 3 == 2;
        for transition in doubtful {
            if !runner.has_fired[transition] && board.known().can_fire[transition].is_none() {
                runner.enable(transition, steps)?;
                if !runner.firsts.is_empty() {
                    board.tell(Fact::Fire(std::mem::take(&mut runner.firsts), Method::Walk));
                }
                successes += usize::from(runner.has_fired[transition]);
                if successes == ERRANDS_FOR_A_REWARD {
                    successes = 0;
                    budget.encourage();
                }
            }
        }
    }
    Ok(())
}

struct Runner<'a> {
    net: &'a Net,
    budget: &'a Budget,
    rng: Rng,
    /// Whether it sometimes picks a transition at random, and not the nearest.
    is_playful: bool,
    distances: Vec<u64>,
    /// For each place, the transition that feeds it soonest from the initial marking.
    nearest_feeders: Vec<Option<TransitionId>>,
    marking: Marking,
    /// The places that may differ from the initial marking.
    touched: Vec<PlaceId>,
    /// Each of these transitions is to give a token to the one before it.
    pending: Vec<TransitionId>,
    is_pending: Vec<bool>,
    has_fired: Vec<bool>,
    firsts: Vec<TransitionId>,
}

impl<'a> Runner<'a> {
    fn new(net: &'a Net, budget: &'a Budget) -> Result<Self, Stop> {
        budget.spend(20 * size(net))?;
        let none = vec![false; net.transitions().len()];
        let mut runner = Self {
            net,
            budget,
            rng: Rng::with_seed(budget.attempt()),
            is_playful: false,
            distances: distances_from(net, net.initial_marking()),
            nearest_feeders: Vec::new(),
            marking: net.initial_marking().to_vec(),
            touched: Vec::new(),
            pending: Vec::new(),
            is_pending: none.clone(),
            has_fired: none,
            firsts: Vec::new(),
        };
        let lacks: Vec<_> = net.transition_ids().map(|transition| runner.lack(transition)).collect();
        let nearest = |place| net.producers(place).iter().map(|arc| arc.0).min_by_key(|&feeder| lacks[feeder]);
        runner.nearest_feeders = net.place_ids().map(nearest).collect();
        Ok(runner)
    }

    /// A guess at how far the transition is from being enabled.
    fn lack(&self, transition: TransitionId) -> u64 {
        let lacking = self.net.pre(transition).iter().filter(|arc| self.marking[arc.place] < arc.weight);
        lacking.map(|arc| 1 + self.distances[arc.place]).sum()
    }

    fn enable(&mut self, target: TransitionId, steps: usize) -> Result<(), Stop> {
        let net = self.net;
        self.touched.drain(..).for_each(|place| self.marking[place] = net.initial_marking()[place]);
        self.pending.drain(..).for_each(|transition| self.is_pending[transition] = false);
        self.plan(target);
        for _ in 0..steps {
            let Some(&next) = self.pending.last() else { break };
            self.budget.spend(20 + 2 * (net.pre(next).len() + net.post(next).len() + net.inhibitors(next).len()))?;
            if net.fire(&mut self.marking, next).is_ok() {
                self.touched.extend(net.effect(next).iter().map(|arc| arc.place));
                self.firsts.extend((!std::mem::replace(&mut self.has_fired[next], true)).then_some(next));
            } else if let Some(helper) = self.helper(next)? {
                self.plan(helper);
                continue;
            }
            self.is_pending[next] = false;
            self.pending.pop();
        }
        Ok(())
    }

    fn plan(&mut self, transition: TransitionId) {
        self.is_pending[transition] = true;
        self.pending.push(transition);
    }

    /// A transition that brings this one nearer, unless all that were looked at are pending themselves.
    fn helper(&mut self, transition: TransitionId) -> Result<Option<TransitionId>, Stop> {
        let (net, marking) = (self.net, &self.marking);
        let lacking = net.pre(transition).iter().filter(|arc| marking[arc.place] < arc.weight).map(|arc| arc.place);
        let salt = if self.rng.bool() { 0 } else { self.rng.u64(..) };
        let urgency =
            |&place: &PlaceId| if salt == 0 { self.distances[place] } else { salt.wrapping_mul(1 + place as u64) };
        let inhibiting = net.inhibitors(transition).iter().find(|arc| marking[arc.place] >= arc.weight);
        let (arcs, nearest) = match (lacking.max_by_key(urgency), inhibiting) {
            (Some(place), _) => (net.producers(place), self.nearest_feeders[place]),
            (None, Some(arc)) => (net.consumers(arc.place), None),
            (None, None) => return Ok(None),
        };
        let (before, after) = arcs.split_at(self.rng.usize(..arcs.len().max(1)));
        let sample = after.iter().chain(before).take(MOST_ERRAND_CHOICES).map(|arc| arc.0);
        let mut choices = sample.chain(nearest).filter(|&choice| !self.is_pending[choice]);
        self.budget.spend(choices.clone().map(|choice| 4 + net.pre(choice).len()).sum())?;
        if self.is_playful && self.rng.u8(..4) == 0 {
            return Ok(choices.next());
        }
        Ok(choices.min_by_key(|&choice| self.lack(choice)))
    }
}
